//! Opens the files that are read, and bounds what compressed data may grow to.

use std::fs::File;
use std::io::{self, Read, Take};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result, refuse};

/// Deflate spends at least two bits on a run of 258 bytes.
pub(super) const MOST_GROWTH: u64 = 1032;

/// Data is trusted to grow to this many times the size of its file, beyond [`FREE_BYTES`]. That of a
/// regular lattice grows about ten times.
pub(super) const USUAL_GROWTH: u64 = 64;
const FREE_BYTES: u64 = 16 << 20;

/// The bytes that the data in a file of this length is trusted to take.
pub(super) fn allowance(length: u64) -> u64 {
    length.saturating_mul(USUAL_GROWTH).saturating_add(FREE_BYTES)
}

/// A regular file, with its length as the limit. A pipe or a device might never answer, or never end.
pub(super) fn open(path: &Path) -> Result<Take<File>> {
    let metadata = path.metadata().map_err(|error| unreadable(path, &error))?;
    if !metadata.is_file() {
        let (what, remedy) = match metadata.is_dir() {
            true => ("a directory", "name a file in it"),
            false => ("a pipe or a device", "save its data in one"),
        };
        refuse!(Io, "cannot read {}: it is {what}, not a regular file; {remedy}", path.display());
    }
    Ok(File::open(path).map_err(|error| unreadable(path, &error))?.take(metadata.len()))
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    let message = format!("cannot read {}: {error}; check the path and its permissions", path.display());
    Error::new(ErrorKind::Io, message)
}

/// An extension in lower case, in upper case, and with a capital.
pub(super) fn spellings(extension: &str) -> [String; 3] {
    let upper = extension.to_ascii_uppercase();
    let capitalised = format!("{}{}", &upper[..1], &extension[1..]);
    [extension.to_owned(), upper, capitalised]
}
