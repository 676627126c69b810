//! The values of voxels, as bytes or as text.

use super::stream::Stream;
use crate::domain::{Image, ImageBuilder};
use crate::error::Result;
use crate::io::binary::{Endian, Scalar};
use crate::io::scanner::parse_real;
use crate::io::source::quote;
use crate::memory;

/// The voxels that are converted at a time, which stay in the cache.
const BATCH: usize = 8192;

const LONGEST_NUMBER: usize = 1024;

/// `scale` is a factor and an offset for each stored value.
pub(super) fn binary(
    mut stream: Stream,
    mut image: ImageBuilder,
    (scalar, endian): (Scalar, Endian),
    scale: Option<[f64; 2]>,
) -> Result<Image> {
    let width = scalar.width();
    stream.check_room(image.missing() as u64 * width as u64, &format!("{} voxels", image.missing()))?;
    let (mut buffer, mut values) = (memory::filled(BATCH * width, 0)?, memory::with_capacity(BATCH)?);
    while image.missing() > 0 {
        let bytes = &mut buffer[..width * image.missing().min(BATCH)];
        let filled = stream.fill(bytes)?;
        if filled < bytes.len() {
            return cut_short(&stream, &image, filled / width);
        }
        let added = if scalar == Scalar::Unsigned(1) && scale.is_none() {
            image.extend(bytes)
        } else {
            let [factor, offset] = scale.unwrap_or([1.0, 0.0]);
            values.clear();
            values.extend(
                bytes.chunks_exact(width).map(|value| factor * scalar.decode(value, endian) + offset),
            );
            image.extend(&values)
        };
        stream.here(added)?;
    }
    stream.finish()?;
    Ok(image.finish())
}

pub(super) fn text(mut stream: Stream, mut image: ImageBuilder) -> Result<Image> {
    stream.check_room(2 * image.missing() as u64 - 1, &format!("{} voxels", image.missing()))?;
    let (mut word, mut values) = (Vec::new(), memory::with_capacity(BATCH)?);
    while image.missing() > 0 {
        values.clear();
        while values.len() < image.missing().min(BATCH) {
            if !next_word(&mut stream, &mut word)? {
                return cut_short(&stream, &image, values.len());
            }
            let Some(value) = parse_real(&word) else {
                let voxel = image.next_name(values.len());
                return stream.fail(format!("{voxel} is {}; it must be a number", quote(&word)));
            };
            values.push(value);
        }
        stream.here(image.extend(&values))?;
    }
    if next_word(&mut stream, &mut word)? {
        return stream.fail(format!(
            "{} follows the last voxel; check the sizes, and that numbers have decimal points",
            quote(&word)
        ));
    }
    Ok(image.finish())
}

fn next_word(stream: &mut Stream, word: &mut Vec<u8>) -> Result<bool> {
    while stream.until(|byte| matches!(byte, b' ' | b'\t'..=b'\r' | b','), LONGEST_NUMBER, word)? {
        if !word.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn cut_short(stream: &Stream, image: &ImageBuilder, read: usize) -> Result<Image> {
    let voxel = image.next_name(read);
    stream.fail(format!("{voxel} is missing; the file is cut short, or its header is wrong"))
}
