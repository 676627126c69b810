//! Numbers that a format stores either as text or as bytes.

use super::numbers::whole;
use super::scanner::Scanner;
use crate::error::Result;

/// The type of a binary number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    /// With its width in bytes.
    Signed(usize),
    Unsigned(usize),
    Float,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Endian {
    Little,
    Big,
}

impl Scalar {
    pub(super) fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) => width,
            Self::Float => 4,
            Self::Double => 8,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }

    /// The value of [`width`](Self::width) bytes. Doubles hold every count and index that fits in
    /// memory, so one type serves all.
    pub(super) fn decode(self, bytes: &[u8], endian: Endian) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match endian {
            Endian::Little => bytes.iter().rev().fold(0, append),
            Endian::Big => bytes.iter().fold(0, append),
        };
        match self {
            Self::Signed(width) => ((bits << (64 - 8 * width)) as i64 >> (64 - 8 * width)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Float => f64::from(f32::from_bits(bits as u32)),
            Self::Double => f64::from_bits(bits),
        }
    }
}

impl Scanner<'_> {
    /// The next number: binary if `endian` is given, and text otherwise.
    pub(super) fn number(&mut self, scalar: Scalar, endian: Option<Endian>, what: &str) -> Result<f64> {
        match endian {
            Some(endian) => Ok(scalar.decode(self.take(scalar.width(), what)?, endian)),
            None if scalar.is_integer() => Ok(self.integer(what)? as f64),
            None => self.real(what),
        }
    }

    /// The next [`number`](Self::number), which must be whole.
    pub(super) fn whole_number(&mut self, scalar: Scalar, endian: Option<Endian>, what: &str) -> Result<i64> {
        let value = self.number(scalar, endian, what)?;
        whole(value).map_or_else(|| self.unexpected(what, value.to_string().as_bytes()), Ok)
    }
}
