//! The tokeniser that all readers share.
//!
//! Blanks, commas and semicolons separate fields, and `#` starts a comment. The scanner works on
//! bytes, so comments may be in any encoding and binary blocks may follow text.

use std::ops::Range;

use super::numbers::{
    checked_coordinate, checked_marker, continues_number, is_tight_comma, parse_integer, parse_real,
    starts_number,
};
use super::source::{Source, malformed, quote};
use crate::error::{Error, Result};

/// A position in a file. The `what` of each method names the expected item, with its article.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    source: &'a Source,
    bytes: &'a [u8],
    position: usize,
    /// Where the last item starts; errors point there.
    mark: usize,
    /// Commas before this offset are known to be separators.
    commas_checked: usize,
    /// Inside a record, fields must come from its line.
    in_record: bool,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source, range: Range<usize>) -> Self {
        let Range { start, end } = range;
        let bytes = &source.bytes[..end];
        Self { source, bytes, position: start, mark: start, commas_checked: start, in_record: false }
    }

    /// Gives an error the place of the last item.
    pub(super) fn locate(&self, error: Error) -> Error {
        self.source.locate(self.mark, error)
    }

    /// Gives a failure the place of the last item.
    pub(super) fn here<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.locate(error))
    }

    /// Refuses the last item as malformed.
    #[cold]
    pub(super) fn fail<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(self.locate(malformed(message)))
    }

    /// Moves to the next field, and says whether there is one.
    pub(super) fn has_more(&mut self) -> bool {
        while let Some(&byte) = self.bytes.get(self.position) {
            match byte {
                b'\n' | b'\r' if self.in_record => return false,
                b'#' => self.position = self.line_end(),
                _ if is_separator(byte) => self.position += 1,
                _ => return true,
            }
        }
        false
    }

    /// Moves past blanks and empty lines, but not past a comment.
    pub(super) fn skip_blanks(&mut self) {
        self.take_until(|byte| !is_separator(byte));
    }

    /// Whether the next field starts as a number does.
    pub(super) fn has_number(&mut self) -> bool {
        self.has_more() && starts_number(&self.bytes[self.position..])
    }

    pub(super) fn token(&mut self, what: &str) -> Result<&'a [u8]> {
        self.expect_more(what)?;
        let token = self.take_until(|byte| is_separator(byte) || byte == b'#');
        if self.position >= self.commas_checked && is_tight_comma(self.bytes, self.position) {
            self.check_commas()?;
        }
        Ok(token)
    }

    /// Everything up to the next blank, for names that may hold commas.
    pub(super) fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.expect_more(what)?;
        Ok(self.take_until(|byte| byte.is_ascii_whitespace()))
    }

    /// Takes the next field if it is this keyword, in any case.
    pub(super) fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let found =
            ahead.has_more() && ahead.take_until(is_separator).eq_ignore_ascii_case(keyword.as_bytes());
        if found {
            *self = ahead;
        }
        found
    }

    /// Takes this keyword, in any case.
    pub(super) fn keyword(&mut self, keyword: &str) -> Result<()> {
        let token = self.token(keyword)?;
        if token.eq_ignore_ascii_case(keyword.as_bytes()) { Ok(()) } else { self.unexpected(keyword, token) }
    }

    /// A token in lower case, if it can be a keyword.
    pub(super) fn lower_case(&self, token: &[u8], what: &str) -> Result<String> {
        let plain =
            token.len() <= 64 && token.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !plain || starts_number(token) {
            return self.unexpected(what, token);
        }
        Ok(token.iter().map(|byte| char::from(byte.to_ascii_lowercase())).collect())
    }

    /// The next field, which must be a keyword, in lower case.
    pub(super) fn lower_case_token(&mut self, what: &str) -> Result<String> {
        let token = self.token(what)?;
        self.lower_case(token, what)
    }

    /// The rest of the line as it stands. The scanner moves to the start of the next.
    pub(super) fn rest_of_line(&mut self) -> &'a [u8] {
        let line = self.take_until(is_line_end);
        let rest = &self.bytes[self.position..];
        self.position += if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) };
        line
    }

    /// The next text up to the end of its line, or what lies in its double quotes.
    pub(super) fn text_line(&mut self, what: &str) -> Result<&'a [u8]> {
        self.expect_more(what)?;
        let line = self.rest_of_line().trim_ascii();
        let quoted = line.strip_prefix(b"\"").and_then(|rest| Some(&rest[..memchr::memrchr(b'"', rest)?]));
        Ok(quoted.unwrap_or_else(|| without_remark(line)))
    }

    /// Moves past the next place where `end` stands.
    pub(super) fn skip_past(&mut self, end: &str) -> Result<()> {
        match memchr::memmem::find(&self.bytes[self.position..], end.as_bytes()) {
            Some(at) => self.take(at + end.len(), end).map(drop),
            None => self.fail(format!("{} is missing; the file is cut short", quote(end.as_bytes()))),
        }
    }

    /// Bytes of binary data.
    pub(super) fn take(&mut self, count: usize, what: &str) -> Result<&'a [u8]> {
        self.mark = self.position;
        let Some(bytes) = self.bytes[self.position..].get(..count) else { return self.cut_short(what) };
        self.position += count;
        Ok(bytes)
    }

    /// Starts a record: until [`end_record`](Self::end_record), all fields are from one line.
    pub(super) fn begin_record(&mut self, what: &str) -> Result<()> {
        self.expect_more(what)?;
        self.mark = self.position;
        self.in_record = true;
        Ok(())
    }

    /// Ends a record. Words may follow it as a remark, but a further number would be lost.
    pub(super) fn end_record(&mut self, what: &str) -> Result<()> {
        if self.has_number() {
            let extra = quote(self.token(what)?);
            return self.fail(format!(
                "{extra} is one field too many for {what}; check the counts in the headers, and that \
                 numbers have decimal points"
            ));
        }
        self.skip_record();
        Ok(())
    }

    /// Ends a record, whatever is left of it.
    pub(super) fn skip_record(&mut self) {
        self.position = self.line_end();
        self.in_record = false;
    }

    /// Goes on with a record on the next line.
    pub(super) fn continue_record(&mut self, what: &str) -> Result<()> {
        self.skip_record();
        self.begin_record(what)
    }

    /// What is left of the line, as a name.
    pub(super) fn label(&mut self) -> &'a [u8] {
        let line = without_remark(self.take_until(is_line_end));
        &line[line.iter().take_while(|&&byte| is_separator(byte)).count()..]
    }

    /// Moves past the end of the line that binary data follows. That data may start with a line
    /// feed, so a carriage return stands alone if the line before ended with a lone one too.
    pub(super) fn end_text(&mut self) {
        let lone = !self.bytes[..self.position].contains(&b'\n');
        self.take_until(is_line_end);
        if lone {
            self.position = self.bytes.len().min(self.position + 1);
        } else {
            self.rest_of_line();
        }
    }

    /// Refuses anything but padding, if there is enough of it to be an item of `bytes` bytes.
    pub(super) fn end_binary(&mut self, bytes: usize, last: &str) -> Result<()> {
        let rest = &self.bytes[self.position..];
        if rest.len() >= bytes && rest.iter().any(|&byte| byte != 0 && !is_separator(byte)) {
            self.mark = self.position;
            return self
                .fail(format!("{} bytes follow the last of the {last}; check their count", rest.len()));
        }
        Ok(())
    }

    /// Refuses anything but comments from here on.
    pub(super) fn end_file(&mut self, last: &str) -> Result<()> {
        if self.has_more() {
            let extra = quote(self.token(last)?);
            return self.fail(format!("{extra} follows the last of the {last}; check their count"));
        }
        Ok(())
    }

    /// Any number, infinity and NaN included.
    pub(super) fn real(&mut self, what: &str) -> Result<f64> {
        let mut token = self.token(what)?;
        if matches!(self.bytes.get(self.position), Some(b',' | b'#')) {
            token = self.end_real(token);
        }
        parse_real(token).map_or_else(|| self.unexpected(what, token), Ok)
    }

    /// A comma or a `#` may be a part of the number before it.
    fn end_real(&mut self, token: &'a [u8]) -> &'a [u8] {
        if is_tight_comma(self.bytes, self.position) && !token.contains(&b'.') {
            self.source.before_comma.get_or_init(|| self.mark..self.position);
        }
        if !continues_number(token, &self.bytes[self.position..]) {
            return token;
        }
        self.position = self.mark;
        self.take_until(is_separator)
    }

    pub(super) fn coordinate(&mut self) -> Result<f64> {
        let value = self.real("a coordinate")?;
        self.here(checked_coordinate(value))
    }

    pub(super) fn point(&mut self) -> Result<[f64; 3]> {
        Ok([self.coordinate()?, self.coordinate()?, self.coordinate()?])
    }

    pub(super) fn size(&mut self) -> Result<f64> {
        match self.real("a size")? {
            size if size > 0.0 && size.is_finite() => Ok(size),
            other => self.fail(format!("a size is {other}; it must be positive and finite")),
        }
    }

    /// A whole number, also when it is written as `3.0` or `3e+00`.
    pub(super) fn integer(&mut self, what: &str) -> Result<i64> {
        let token = self.token(what)?;
        parse_integer(token).map_or_else(|| self.unexpected(what, token), Ok)
    }

    pub(super) fn marker(&mut self) -> Result<i32> {
        let value = self.integer("a whole number as a marker")?;
        self.here(checked_marker(value as f64))
    }

    /// The number of some `items` that follow, each of at least `fields` fields.
    pub(super) fn count(&mut self, items: &str, fields: usize) -> Result<usize> {
        let count = self.integer(&format!("the number of {items}"))?;
        self.check_count(count, items, 2 * fields)
    }

    /// Refuses a count of items, each of at least `bytes` bytes, that the file is too short for.
    pub(super) fn check_count(&self, count: i64, items: &str, bytes: usize) -> Result<usize> {
        let left = self.bytes.len() - self.position;
        match usize::try_from(count) {
            Ok(count) if count.saturating_mul(bytes) <= left => Ok(count),
            Ok(_) => self.fail(format!(
                "{count} {items} are announced, but only {left} bytes follow; the file is cut short, \
                 or the count is wrong"
            )),
            Err(_) => self.fail(format!("the number of {items} is {count}; it must not be negative")),
        }
    }

    #[cold]
    pub(super) fn unexpected<T>(&self, what: &str, token: &[u8]) -> Result<T> {
        self.fail(format!(
            "expected {what}, but found {}; correct it, or the count that comes before it",
            quote(token)
        ))
    }

    fn expect_more(&mut self, what: &str) -> Result<()> {
        if self.has_more() {
            Ok(())
        } else if self.position < self.bytes.len() {
            self.fail(format!("the line ends before {what}; add it, or correct the counts in the headers"))
        } else {
            self.cut_short(what)
        }
    }

    fn cut_short<T>(&self, what: &str) -> Result<T> {
        self.fail(format!("the data ends before {what}; the file is cut short, or a count is wrong"))
    }

    fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|&byte| stop(byte)).unwrap_or(rest.len());
        self.mark = self.position;
        self.position += length;
        &rest[..length]
    }

    fn line_end(&self) -> usize {
        let rest = &self.bytes[self.position..];
        self.position + rest.iter().position(|&byte| is_line_end(byte)).unwrap_or(rest.len())
    }

    /// A comma between digits is a separator only if the line's numbers have no other.
    fn check_commas(&mut self) -> Result<()> {
        let before = &self.bytes[self.commas_checked..self.position];
        let opens = |&byte: &u8| is_line_end(byte) || byte == b'>';
        let start = self.commas_checked + before.iter().rposition(opens).map_or(0, |at| at + 1);
        self.commas_checked = self.line_end();
        let line = self.bytes[start..self.commas_checked].split(|byte| b"#\"".contains(byte)).next();
        let groups = line.unwrap_or_default().split(|&byte| is_separator(byte) && byte != b',');
        if groups.filter(|group| starts_number(group)).count() < 2 {
            return Ok(());
        }
        self.position = self.mark;
        let group = quote(self.take_until(|byte| is_separator(byte) && byte != b','));
        self.fail(format!(
            "the comma in {group} may be a decimal comma or a separator; write decimal points, and \
             separate all fields in the same way"
        ))
    }
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// 0x1a is the end-of-file mark of DOS.
pub(super) fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | b',' | b';' | 0x1a)
}

/// A line without its remark. Names may hold a `#`, so only one between blanks starts a remark.
pub(super) fn without_remark(line: &[u8]) -> &[u8] {
    let opens = |bytes: &[u8]| matches!(bytes, [b' ' | b'\t', b'#', b' ' | b'\t']);
    let line = &line[..line.windows(3).position(opens).unwrap_or(line.len())];
    line.strip_suffix(b"\x1a").unwrap_or(line).trim_ascii()
}
