//! A header of text, with a named field on each line.

use std::path::{Path, PathBuf};

use super::stream::Stream;
use crate::error::{Error, ErrorKind, Result};
use crate::io::encoding::decode;
use crate::io::numbers::is_tight_comma;
use crate::io::scanner::{is_separator, without_remark};
use crate::io::source::{at_place, in_file, malformed, quote};
use crate::memory;

/// Only remarks are longer, and they are cut.
pub(super) const LONGEST_LINE: usize = 4096;

/// Far more than either format defines.
const MOST_FIELDS: usize = 1024;

pub(super) struct Header {
    path: PathBuf,
    /// The number of the last line, and whether it was cut.
    last: (usize, bool),
    /// The [`key`], the line and the value. Of those with one key, the last applies.
    fields: Vec<(String, usize, String)>,
}

impl Header {
    /// Reads the first line that is not empty, which must start with `magic`.
    pub(super) fn start(path: &Path, stream: &mut Stream, magic: &str) -> Result<Self> {
        let mut header = Self { path: path.to_owned(), last: (0, false), fields: Vec::new() };
        stream.begin_text()?;
        stream.until(|byte| !is_separator(byte), 0, &mut Vec::new())?;
        let line = header.line(stream)?.unwrap_or_default();
        if !line.starts_with(magic) {
            return stream.fail(format!(
                "the file starts with {}, not with {magic:?}; check that its extension names its format",
                quote(line.as_bytes())
            ));
        }
        Ok(header)
    }

    /// The next line, without its remark and the blanks around it.
    pub(super) fn line(&mut self, stream: &mut Stream) -> Result<Option<String>> {
        let (mut line, number) = (Vec::new(), stream.line);
        let is_there = stream.next_line(LONGEST_LINE, &mut line)?;
        self.last = (number, line.len() == LONGEST_LINE);
        is_there.then(|| decode(without_remark(line.trim_ascii()))).transpose()
    }

    /// Takes the last line as a name and a value.
    pub(super) fn add(&mut self, line: &str, separator: char) -> Result<()> {
        let (number, is_cut) = self.last;
        let Some((name, value)) = line.split_once(separator).filter(|_| self.fields.len() < MOST_FIELDS)
        else {
            let message = format!(
                "expected a field or the end of the header, but found {}; correct the line",
                quote(line.as_bytes())
            );
            return Err(self.locate(number, malformed(message)));
        };
        // The mark keeps the start of a long value from being taken for all of it.
        let mut value = memory::copied_text(value.trim())?;
        memory::append_text(&mut value, if is_cut { "…" } else { "" })?;
        memory::push(&mut self.fields, (key(name), number, value))
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.field(name).map(|(.., value)| value.as_str())
    }

    fn field(&self, name: &str) -> Option<&(String, usize, String)> {
        let key = key(name);
        self.fields.iter().rfind(|field| field.0 == key)
    }

    /// What `parse` makes of a field in lower case, if it is there. `what` completes "it must be ...".
    pub(super) fn optional<T>(
        &self,
        name: &str,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.text(name) else { return Ok(None) };
        let wrong = || {
            let has_comma = (0..value.len()).any(|at| is_tight_comma(value.as_bytes(), at));
            let advice = if has_comma { ", with no decimal commas" } else { "" };
            malformed(format!("{name:?} is {}; it must be {what}{advice}", quote(value.as_bytes())))
        };
        let plain = Vec::from_iter(value.split_whitespace()).join(" ").to_ascii_lowercase();
        parse(&plain).map(Some).ok_or_else(|| self.at(name, wrong()))
    }

    pub(super) fn required<T>(
        &self,
        name: &str,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T> {
        let missing = || malformed(format!("the header has no field {name:?}; add it, with {what}"));
        self.optional(name, what, parse)?.ok_or_else(|| self.at(name, missing()))
    }

    /// Gives an error the place of a field.
    pub(super) fn at(&self, name: &str, error: Error) -> Error {
        match self.field(name) {
            Some(&(_, line, _)) => self.locate(line, error),
            None => in_file(&self.path, error),
        }
    }

    pub(super) fn unsupported<T>(&self, name: &str, message: &str) -> Result<T> {
        Err(self.at(name, Error::new(ErrorKind::Unsupported, message)))
    }

    fn locate(&self, line: usize, error: Error) -> Error {
        at_place(&self.path, &format!("line {line}"), error)
    }
}

/// A name in lower case and without blanks, cut where it is longer than any that has a meaning.
pub(super) fn key(name: &str) -> String {
    name.split_whitespace().flat_map(str::chars).take(32).map(|letter| letter.to_ascii_lowercase()).collect()
}
