//! The one error type of the library.

use std::borrow::Cow;

/// The result of a call that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is malformed: a wrong length, an index out of range, a NaN.
    Argument,
    /// An option is unknown or out of range, or the call cannot honour it.
    Option,
    /// The geometry cannot be meshed, or the given mesh is not valid.
    Geometry,
    /// The request clearly exceeds `max_points`, or the range of 32-bit indices.
    Limit,
    /// An allocation failed.
    Memory,
    /// A size function failed, or returned a size that is not positive.
    Callback,
    /// The progress callback asked to stop.
    Cancelled,
    /// A file could not be opened, read or written.
    Io,
    /// A file's content is malformed, or its format is unknown.
    Format,
    /// The request is well formed, but Circum does not do it.
    Unsupported,
    /// A fault in Circum itself.
    Internal,
}

/// Why a call was refused. The call changed nothing.
///
/// The message names the cause, the offending index or file line, and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    /// An error of the given kind; size functions use it to say why they failed.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: Cow::Owned(message.into()) }
    }

    /// An error that takes no memory to make.
    pub(crate) const fn fixed(kind: ErrorKind, message: &'static str) -> Self {
        Self { kind, message: Cow::Borrowed(message) }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Not a failure: a block of the mesh leaves a step for later, since it reaches too far.
    #[cold]
    pub(crate) fn deferral() -> Self {
        Self::new(ErrorKind::Internal, String::new())
    }

    pub(crate) fn is_deferral(&self) -> bool {
        self.kind == ErrorKind::Internal && self.message.is_empty()
    }
}

/// Returns an error of the named kind, with a formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)*) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)*)))
    };
}
pub(crate) use refuse;
