//! A header of text, with a named field on each line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::stream::Stream;
use crate::error::{Error, ErrorKind, Result};
use crate::io::source::{decode, in_file, malformed, quote};

/// Only remarks are longer, and they are cut.
const LONGEST_LINE: usize = 4096;

/// Far more than either format defines.
const MOST_FIELDS: usize = 1024;

pub(super) struct Header {
    path: PathBuf,
    lines: usize,
    /// The line and the value, by the name in lower case and without blanks.
    fields: BTreeMap<String, (usize, String)>,
}

impl Header {
    /// Reads the first line, which must start with `magic`.
    pub(super) fn start(path: &Path, stream: &mut Stream, magic: &str) -> Result<Self> {
        let mut header = Self { path: path.to_owned(), lines: 0, fields: BTreeMap::new() };
        let line = header.line(stream)?.unwrap_or_default();
        if !line.trim_start_matches('\u{feff}').starts_with(magic) {
            return stream.fail(format!(
                "the file starts with {}, not with {magic:?}; check that its extension names its format",
                quote(line.as_bytes())
            ));
        }
        Ok(header)
    }

    /// The next line, without the blanks around it.
    pub(super) fn line(&mut self, stream: &mut Stream) -> Result<Option<String>> {
        let mut line = Vec::new();
        self.lines += 1;
        Ok(stream.until(|byte| byte == b'\n', LONGEST_LINE, &mut line)?.then(|| decode(line.trim_ascii())))
    }

    /// Takes the last line as a name and a value.
    pub(super) fn add(&mut self, line: &str, separator: char) -> Result<()> {
        let Some((name, value)) = line.split_once(separator).filter(|_| self.fields.len() < MOST_FIELDS)
        else {
            let message = format!(
                "expected a field or the end of the header, but found {}; correct the line",
                quote(line.as_bytes())
            );
            return Err(self.locate(self.lines, malformed(message)));
        };
        self.fields.insert(key(name), (self.lines, value.trim().to_owned()));
        Ok(())
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.fields.get(&key(name)).map(|(_, value)| value.as_str())
    }

    /// What `parse` makes of a field in lower case, if it is there. `what` completes "it must be ...".
    pub(super) fn optional<T>(
        &self,
        name: &str,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.text(name) else { return Ok(None) };
        let wrong = || malformed(format!("{name:?} is {}; it must be {what}", quote(value.as_bytes())));
        parse(&value.to_ascii_lowercase()).map(Some).ok_or_else(|| self.at(name, wrong()))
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
        match self.fields.get(&key(name)) {
            Some(&(line, _)) => self.locate(line, error),
            None => in_file(&self.path, error),
        }
    }

    pub(super) fn unsupported<T>(&self, name: &str, message: &str) -> Result<T> {
        Err(self.at(name, Error::new(ErrorKind::Unsupported, message)))
    }

    fn locate(&self, line: usize, error: Error) -> Error {
        Error::new(error.kind(), format!("{}, line {line}: {error}", self.path.display()))
    }
}

fn key(name: &str) -> String {
    name.replace(' ', "").to_ascii_lowercase()
}
