//! Percent escapes, which keep any name one piece of text in formats that have no escapes.

use super::encoding::decode;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::memory;

/// Escapes control characters, those in `reserved`, and a `%` that would read as an escape.
pub(super) fn escape<'a>(name: &'a str, reserved: &'a str) -> impl Iterator<Item = char> + 'a {
    let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
    name.char_indices().flat_map(move |(at, letter)| {
        let rest = &name.as_bytes()[at..];
        // Some readers end a line at the first two, and XML forbids the others.
        let unprintable =
            letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
        let is_plain = !unprintable && !reserved.contains(letter) && escaped_byte(rest).is_none();
        let bytes = rest[..if is_plain { 0 } else { letter.len_utf8() }].iter();
        bytes
            .flat_map(move |byte| ['%', digit(byte >> 4), digit(byte & 15)])
            .chain(is_plain.then_some(letter))
    })
}

pub(super) fn unescape(mut text: &[u8]) -> Result<String> {
    let mut bytes = memory::with_capacity(text.len())?;
    while let Some(&first) = text.first() {
        let (byte, length) = escaped_byte(text).map_or((first, 1), |byte| (byte, 3));
        bytes.push(byte);
        text = &text[length..];
    }
    String::from_utf8(bytes).or_else(|other| decode(other.as_bytes()))
}

fn escaped_byte(text: &[u8]) -> Option<u8> {
    let &[b'%', high, low, ..] = text else { return None };
    Some((char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?) as u8)
}

/// The simplices, by dimension. Formats tell the names of markers apart by it.
pub(super) const KINDS: [Kind; 4] = [Kind::Points, Kind::Segments, Kind::Triangles, Kind::Tetrahedra];

pub(super) fn kind_of_dimension(dimension: i64) -> Option<Kind> {
    KINDS.get(usize::try_from(dimension).ok()?).copied()
}
