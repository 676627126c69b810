//! The values of voxels, as bytes or as text.

use super::stream::Stream;
use crate::domain::{Image, ImageBuilder};
use crate::error::Result;
use crate::io::binary::{Endian, Scalar};
use crate::io::input::USUAL_GROWTH;
use crate::io::numbers::{LONGEST_NUMBER, parse_real};
use crate::io::scanner::is_separator;
use crate::io::source::{blame_comma, malformed, quote};
use crate::memory;

/// The voxels that are converted at a time, which stay in the cache.
const BATCH: usize = 8192;

/// So many voxels may shrink to any size. The mask of an organ in a scan of 512 × 512 × 2048 shrinks
/// as far as a bomb does.
const FREE_VOXELS: u64 = 1 << 29;

/// Enough for a double in text, and the blanks around it.
const TEXT_BYTES: u64 = 32;

/// The voxels that a header announces, with the stream at the first.
pub(super) struct Samples {
    pub(super) stream: Stream,
    pub(super) image: ImageBuilder,
    /// `None` for text.
    pub(super) binary: Option<(Scalar, Endian)>,
    /// A factor and an offset for each binary value.
    pub(super) scale: Option<[f64; 2]>,
}

/// Data that grows more than is usual is inflated twice: first to see that it is all there, and only
/// then into memory.
pub(super) fn read(open: impl Fn() -> Result<Samples>) -> Result<Image> {
    let mut samples = open()?;
    if !samples.admit()? {
        samples.rehearse()?;
        samples = open()?;
        samples.admit()?;
    }
    match samples.binary {
        Some(form) => samples.read_binary(form)?,
        None => samples.read_text()?,
    }
    Ok(samples.image.finish())
}

impl Samples {
    fn least_bytes(&self) -> u64 {
        let voxels = self.image.missing() as u64;
        self.binary.map_or(2 * voxels - 1, |(scalar, _)| voxels * scalar.width() as u64)
    }

    /// Lets the stream give the voxels, and says whether it was trusted to give that much before.
    fn admit(&mut self) -> Result<bool> {
        let (voxels, bytes, trusted) =
            (self.image.missing() as u64, self.least_bytes(), self.stream.allowance);
        if self.binary.is_some() && self.stream.is_recoded {
            return self.stream.fail("binary voxels cannot be in a file of UTF-16; save the image again");
        }
        self.stream.check_room(bytes, &format!("{voxels} voxels"))?;
        if voxels > FREE_VOXELS.max(trusted) {
            return self.stream.fail(format!(
                "{voxels} voxels are announced, which is over {FREE_VOXELS} and over {USUAL_GROWTH} times the \
                 size of the file; if that is true, save the image without compression"
            ));
        }
        let most = if self.binary.is_some() { bytes } else { voxels * TEXT_BYTES };
        self.stream.allowance = trusted.saturating_add(most);
        Ok(bytes <= trusted)
    }

    fn rehearse(&mut self) -> Result<()> {
        let (bytes, mut is_blank) = (self.least_bytes(), true);
        let found = self.stream.pass(bytes, |piece| {
            is_blank = is_blank && piece[0] == 0 && piece[1..] == piece[..piece.len() - 1];
        })?;
        if found < bytes {
            return self.cut_short((found / self.binary.map_or(2, |form| form.0.width() as u64)) as usize);
        }
        if is_blank {
            return self.stream.fail(format!(
                "the voxels inflate to {bytes} bytes that are all 0; check that the file is the one you meant"
            ));
        }
        if self.binary.is_some() { self.stream.finish() } else { Ok(()) }
    }

    fn read_binary(&mut self, (scalar, endian): (Scalar, Endian)) -> Result<()> {
        let width = scalar.width();
        let (mut buffer, mut values) = (memory::filled(BATCH * width, 0)?, memory::with_capacity(BATCH)?);
        while self.image.missing() > 0 {
            let bytes = &mut buffer[..width * self.image.missing().min(BATCH)];
            let filled = self.stream.fill(bytes)?;
            if filled < bytes.len() {
                return self.cut_short(filled / width);
            }
            let added = if scalar == Scalar::Unsigned(1) && self.scale.is_none() {
                self.image.extend(bytes)
            } else {
                let [factor, offset] = self.scale.unwrap_or([1.0, 0.0]);
                values.clear();
                values.extend(
                    bytes.chunks_exact(width).map(|value| factor * scalar.decode(value, endian) + offset),
                );
                self.image.extend(&values)
            };
            self.stream.here(added)?;
        }
        self.stream.finish()
    }

    fn read_text(&mut self) -> Result<()> {
        let (mut word, mut values, mut before_comma) = (Vec::new(), memory::with_capacity(BATCH)?, None);
        while self.image.missing() > 0 {
            values.clear();
            while values.len() < self.image.missing().min(BATCH) {
                if !next_word(&mut self.stream, &mut word)? {
                    return self.cut_short(values.len());
                }
                let Some(value) = parse_real(&word) else {
                    let voxel = self.image.next_name(values.len());
                    let message = format!("{voxel} is {}; it must be a number", quote(&word));
                    return Err(self.stream.locate(malformed(message)));
                };
                if before_comma.is_none() && matches!(self.stream.look(2)?, [b',', b'0'..=b'9', ..]) {
                    before_comma = Some((word.clone(), format!("line {}", self.stream.line)));
                }
                values.push(value);
            }
            self.stream.here(self.image.extend(&values))?;
        }
        if next_word(&mut self.stream, &mut word)? {
            let error = malformed(format!("{} follows the last voxel; check the sizes", quote(&word)));
            let blamed =
                before_comma.iter().fold(error, |error, (word, line)| blame_comma(error, word, line));
            return Err(self.stream.locate(blamed));
        }
        Ok(())
    }

    fn cut_short(&self, read: usize) -> Result<()> {
        let voxel = self.image.next_name(read);
        self.stream.fail(format!("{voxel} is missing; the file is cut short, or its header is wrong"))
    }
}

fn next_word(stream: &mut Stream, word: &mut Vec<u8>) -> Result<bool> {
    loop {
        stream.until(|byte| !is_separator(byte), 0, word)?;
        if !stream.look(1)?.starts_with(b"#") {
            break;
        }
        stream.next_line(0, word)?;
    }
    stream.until(is_separator, LONGEST_NUMBER, word)?;
    Ok(!word.is_empty())
}
