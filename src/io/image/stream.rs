//! The bytes of an image file, read in order and inflated on the way. A scan can take most of the
//! memory, so the file is never held whole.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::as_fault_of_file;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::io::source::{in_file, malformed};

const GZIP: &[u8] = b"\x1f\x8b";

/// Deflate spends at least two bits on a run of 258 bytes.
const MOST_GROWTH: u64 = 1032;

/// Compressed data may go on for this many bytes after the voxels.
const MOST_PADDING: u64 = 1 << 20;

pub(super) struct Stream {
    path: PathBuf,
    reader: Box<dyn BufRead>,
    /// The most bytes that can still come. It is exact for a plain file.
    left: u64,
    inflates: bool,
}

impl Stream {
    /// A file that starts with a header, which tells it from gzip.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let mut stream = Self::raw(path)?;
        if stream.peek()?.starts_with(GZIP) { stream.inflated() } else { Ok(stream) }
    }

    /// A file of voxels alone, which a header has named.
    pub(super) fn detached(path: &Path) -> Result<Self> {
        // A pipe or a device could keep the call waiting for ever.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            refuse!(Io, "cannot read voxels from {}: it is not a regular file", path.display());
        }
        Self::raw(path)
    }

    fn raw(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        let length =
            file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        let reader = Box::new(BufReader::new(file));
        Ok(Self { path: path.to_owned(), reader, left: length.unwrap_or(u64::MAX), inflates: false })
    }

    /// What the rest inflates to.
    pub(super) fn inflated(mut self) -> Result<Self> {
        if self.peek()?.first() != GZIP.first() {
            return self.fail("the voxels are announced as gzip, but are not; correct the header");
        }
        let reader = Box::new(BufReader::new(MultiGzDecoder::new(self.reader)));
        Ok(Self { path: self.path, reader, left: self.left.saturating_mul(MOST_GROWTH), inflates: true })
    }

    /// Gives a failure the name of the file.
    pub(super) fn here<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| in_file(&self.path, as_fault_of_file(error)))
    }

    pub(super) fn fail<T>(&self, message: impl Into<String>) -> Result<T> {
        self.here(Err(malformed(message)))
    }

    /// Refuses `bytes` of `what` that the rest cannot hold.
    pub(super) fn check_room(&self, bytes: u64, what: &str) -> Result<()> {
        if bytes > self.left {
            return self.fail(format!(
                "{what} take {bytes} bytes, but {} {} follow; the file is cut short, or its header is wrong",
                if self.inflates { "at most" } else { "only" },
                self.left
            ));
        }
        Ok(())
    }

    /// Fills the buffer, unless the file ends first, and gives the number of bytes.
    pub(super) fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            let bytes = self.peek()?;
            let count = bytes.len().min(buffer.len() - filled);
            if count == 0 {
                break;
            }
            buffer[filled..][..count].copy_from_slice(&bytes[..count]);
            self.consume(count);
            filled += count;
        }
        Ok(filled)
    }

    /// Replaces `text` by the bytes before the next one that `ends` it, or by the first `most` of
    /// them. It says whether the file had any byte left.
    pub(super) fn until(
        &mut self,
        ends: impl Fn(u8) -> bool,
        most: usize,
        text: &mut Vec<u8>,
    ) -> Result<bool> {
        text.clear();
        let has_more = !self.peek()?.is_empty();
        loop {
            let bytes = self.peek()?;
            let end = bytes.iter().position(|&byte| ends(byte));
            let count = end.unwrap_or(bytes.len());
            text.extend_from_slice(&bytes[..count.min(most - text.len())]);
            self.consume(count + usize::from(end.is_some()));
            if end.is_some() || count == 0 {
                return Ok(has_more);
            }
        }
    }

    pub(super) fn skip(&mut self, bytes: u64) -> Result<()> {
        let mut left = bytes;
        while left > 0 {
            let count = left.min(self.peek()?.len() as u64);
            if count == 0 {
                return self.fail(format!(
                    "the file ends within the {bytes} bytes before the voxels; it is cut short, or its \
                     header is wrong"
                ));
            }
            self.consume(count as usize);
            left -= count;
        }
        Ok(())
    }

    /// Skips all but the last `bytes`.
    pub(super) fn skip_to_last(&mut self, bytes: u64) -> Result<()> {
        if self.inflates {
            return self
                .fail("a byte skip of -1 needs raw data that is not compressed; give the number of bytes");
        }
        self.skip(self.left.saturating_sub(bytes))
    }

    /// Reads compressed data to its end, where its checksum is.
    pub(super) fn finish(mut self) -> Result<()> {
        if self.inflates {
            let rest = io::copy(&mut self.reader.by_ref().take(MOST_PADDING), &mut io::sink());
            if rest.map_err(|error| damaged(&self.path, &error))? == MOST_PADDING {
                return self.fail(
                    "the compressed data goes on far beyond the last voxel; check the counts and the type \
                     in the header",
                );
            }
        }
        Ok(())
    }

    /// Some of the next bytes; none at the end.
    fn peek(&mut self) -> Result<&[u8]> {
        while let Err(error) = self.reader.fill_buf() {
            match error.kind() {
                io::ErrorKind::Interrupted => {}
                _ if self.inflates => return Err(damaged(&self.path, &error)),
                _ => return Err(unreadable(&self.path, &error)),
            }
        }
        self.reader.fill_buf().map_err(|error| unreadable(&self.path, &error))
    }

    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
        self.left = self.left.saturating_sub(count as u64);
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    let message = format!("cannot read {}: {error}; check the path and its permissions", path.display());
    Error::new(ErrorKind::Io, message)
}

fn damaged(path: &Path, error: &io::Error) -> Error {
    in_file(
        path,
        malformed(format!("the compressed data is damaged or cut short ({error}); copy the file again")),
    )
}
