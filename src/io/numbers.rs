//! Numbers as people and programs spell them, and the values that files may give.

use super::source::malformed;
use crate::error::Result;
use crate::geometry::complex::LARGEST_COORDINATE;

/// The largest whole number up to which doubles hold all of them.
const LARGEST_WHOLE: f64 = 9_007_199_254_740_992.0;

/// The exact decimals of any double take fewer bytes.
pub(super) const LONGEST_NUMBER: usize = 2048;

/// Whether the byte at `at` is a comma between digits.
pub(super) fn is_tight_comma(bytes: &[u8], at: usize) -> bool {
    matches!(bytes.get(at.wrapping_sub(1)..at + 2), Some([b'0'..=b'9', b',', b'0'..=b'9']))
}

pub(super) fn starts_number(bytes: &[u8]) -> bool {
    let unsigned = ["-", "+", "\u{2212}"].iter().find_map(|sign| bytes.strip_prefix(sign.as_bytes()));
    matches!(unsigned.unwrap_or(bytes), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

pub(super) fn parse_real(token: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(token).ok().filter(|text| text.len() < LONGEST_NUMBER)?;
    text.parse().ok().or_else(|| parse_unusual_real(text))
}

/// Reads Fortran's `1.5D+00` and `0.15-100`, the typographic minus, and `1.#INF` of Windows.
#[cold]
fn parse_unusual_real(text: &str) -> Option<f64> {
    if let Some((sign, name)) = text.split_once("1.#") {
        return format!("{sign}{}", if name.starts_with("INF") { "inf" } else { "nan" }).parse().ok();
    }
    let mut text = text.replace(['D', 'd', 'Q', 'q'], "e").replace('\u{2212}', "-");
    if text.contains('.') && matches!(text.as_bytes(), [.., b'0'..=b'9' | b'.', b'+' | b'-', _, _, _]) {
        text.insert(text.len() - 4, 'e');
    }
    text.parse().ok()
}

/// Whether a `#` and what follows it end a number, as Windows spells infinity and NaN.
pub(super) fn continues_number(token: &[u8], rest: &[u8]) -> bool {
    token.ends_with(b"1.")
        && ["#INF", "#IND", "#QNAN", "#SNAN"].iter().any(|end| rest.starts_with(end.as_bytes()))
}

/// A whole number, also when it is written as `3.0` or `3e+00`.
#[inline]
pub(super) fn parse_integer(token: &[u8]) -> Option<i64> {
    if (1..=15).contains(&token.len()) && token.iter().all(u8::is_ascii_digit) {
        return Some(token.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')));
    }
    parse_real(token).and_then(whole)
}

/// A whole number that is not negative.
pub(super) fn parse_count(text: &str) -> Option<usize> {
    parse_integer(text.as_bytes())?.try_into().ok()
}

/// The value as an integer, if it is exactly one.
pub(super) fn whole(value: f64) -> Option<i64> {
    (value.abs() <= LARGEST_WHOLE && value as i64 as f64 == value).then_some(value as i64)
}

pub(super) fn checked_coordinate(value: f64) -> Result<f64> {
    if value.abs() <= LARGEST_COORDINATE {
        return Ok(value);
    }
    Err(malformed(format!("a coordinate is {value:e}; it must be finite and within ±{LARGEST_COORDINATE:e}")))
}

pub(super) fn checked_marker(value: f64) -> Result<i32> {
    let marker = whole(value).and_then(|marker| i32::try_from(marker).ok());
    marker.ok_or_else(|| malformed(format!("a marker is {value}; it must be a whole number of 32 bits")))
}
