//! Text in the encodings that editors save, as UTF-8.

use crate::error::{Result, refuse};
use crate::memory;

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// What Windows puts at 0x80 to 0x9f, where Latin-1 has no letters.
const WINDOWS_LETTERS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads a unit of UTF-16 in one byte order.
type Unit = fn([u8; 2]) -> u16;

/// How to read a unit, if a file that starts so is in UTF-16. Every format starts with ASCII, so a
/// zero byte gives away UTF-16 that has no mark.
pub(super) fn utf16_order(start: &[u8]) -> Result<Option<Unit>> {
    Ok(match start {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0x7f, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0x7f, ..] => {
            refuse!(Format, "the file is in UTF-32, or is not text; save it as UTF-8")
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(u16::from_be_bytes),
        _ => None,
    })
}

pub(super) fn from_utf16(bytes: &[u8], unit: Unit) -> Result<Vec<u8>> {
    let letters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)));
    text_of(letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))).map(String::into_bytes)
}

/// Text in UTF-8 or, failing that, in Latin-1 as Windows has it.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    let letter = |&byte: &u8| match byte {
        0x80..=0x9f => WINDOWS_LETTERS.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    match std::str::from_utf8(bytes) {
        Ok(text) => memory::copied_text(text),
        Err(_) => text_of(bytes.iter().map(letter)),
    }
}

fn text_of(letters: impl Iterator<Item = char>) -> Result<String> {
    let mut text = String::new();
    for letter in letters {
        memory::append_text(&mut text, letter.encode_utf8(&mut [0; 4]))?;
    }
    Ok(text)
}
