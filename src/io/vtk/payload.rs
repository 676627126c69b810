//! The bytes of an array in a `.vtu` file: base64, a header, and zlib blocks.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::{Decompress, FlushDecompress, Status};

use crate::error::{Result, refuse};
use crate::io::binary::{Endian, Scalar};
use crate::io::input::{self, MOST_GROWTH, USUAL_GROWTH};
use crate::io::source::malformed;
use crate::memory;

/// How a file stores its binary arrays.
pub(super) struct Packing {
    pub(super) endian: Endian,
    pub(super) header: Scalar,
    pub(super) compressed: bool,
    /// The bytes that further values may take.
    budget: usize,
}

impl Packing {
    pub(super) fn new(file_size: usize) -> Self {
        let budget = input::allowance(file_size as u64).try_into().unwrap_or(usize::MAX);
        Self { endian: Endian::Little, header: Scalar::Unsigned(4), compressed: false, budget }
    }

    /// The values of the array that `bytes` starts with.
    pub(super) fn unpack(&mut self, mut bytes: &[u8], scalar: Scalar) -> Result<Vec<f64>> {
        let inflated;
        let data = if self.compressed {
            inflated = self.inflate(bytes, scalar)?;
            &inflated
        } else {
            let length = self.length(&mut bytes)?;
            self.spend(length, scalar)?;
            take(&mut bytes, length)?
        };
        if !data.len().is_multiple_of(scalar.width()) {
            refuse!(
                Format,
                "the array has {} bytes, which is no whole number of values; check its type",
                data.len()
            );
        }
        memory::collect(data.chunks_exact(scalar.width()).map(|value| scalar.decode(value, self.endian)))
    }

    /// The header gives the number of blocks, the size of a full one and of the last, and then
    /// each one's compressed size.
    fn inflate(&mut self, mut bytes: &[u8], scalar: Scalar) -> Result<Vec<u8>> {
        let (blocks, full, last) =
            (self.length(&mut bytes)?, self.length(&mut bytes)?, self.length(&mut bytes)?);
        let mut sizes = take(&mut bytes, blocks.saturating_mul(self.header.width()))?;
        let last = if last == 0 { full } else { last };
        let total =
            blocks.checked_sub(1).map_or(0, |others| others.saturating_mul(full).saturating_add(last));
        self.spend(total, scalar)?;
        if total as u64 > (bytes.len() as u64).saturating_mul(MOST_GROWTH) {
            refuse!(
                Format,
                "the array announces {total} bytes, but only {} compressed ones follow; the file is cut short, or a \
                 size is wrong",
                bytes.len()
            );
        }
        let mut data = memory::filled(total, 0)?;
        let mut inflater = Decompress::new(true);
        for block in 0..blocks {
            let packed = take(&mut bytes, self.length(&mut sizes)?)?;
            let target = &mut data[block * full..][..if block + 1 < blocks { full } else { last }];
            inflater.reset(true);
            let status = inflater.decompress(packed, target, FlushDecompress::Finish);
            if !matches!(status, Ok(Status::StreamEnd)) || inflater.total_out() != target.len() as u64 {
                refuse!(
                    Format,
                    "a compressed block is damaged, or not of the announced size; save the file again"
                );
            }
        }
        Ok(data)
    }

    fn length(&self, bytes: &mut &[u8]) -> Result<usize> {
        Ok(self.header.decode(take(bytes, self.header.width())?, self.endian) as usize)
    }

    /// Counts some bytes against the budget, as the doubles that they become.
    pub(super) fn spend(&mut self, bytes: usize, scalar: Scalar) -> Result<()> {
        let Some(left) = self.budget.checked_sub((bytes / scalar.width()).saturating_mul(size_of::<f64>()))
        else {
            refuse!(
                Format,
                "the array announces {bytes} bytes, which takes the data beyond {USUAL_GROWTH} times the size of \
                 the file; if that is true, save the file without compression"
            );
        };
        self.budget = left;
        Ok(())
    }
}

fn take<'a>(bytes: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    let left = bytes.len();
    bytes.split_off(..count).ok_or_else(|| {
        malformed(format!(
            "the array needs {count} more bytes, but has {left}; the file is cut short, or a size is wrong"
        ))
    })
}

/// Decodes base64 that may be wrapped, and may be several padded pieces: VTK encodes a header on
/// its own.
pub(super) fn from_base64<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<u8>> {
    let mut letters = Vec::new();
    texts.into_iter().try_for_each(|text| memory::append(&mut letters, text))?;
    letters.retain(|letter| !letter.is_ascii_whitespace());
    let mut bytes = memory::with_capacity(letters.len() / 4 * 3 + 8)?;
    let mut rest = &letters[..];
    while !rest.is_empty() {
        let end =
            memchr::memchr(b'=', rest).map_or(rest.len(), |padding| (padding / 4 * 4 + 4).min(rest.len()));
        if STANDARD.decode_vec(take(&mut rest, end)?, &mut bytes).is_err() {
            refuse!(
                Format,
                "the array is not whole base64; the file is damaged or cut short, so save it again"
            );
        }
    }
    Ok(bytes)
}
