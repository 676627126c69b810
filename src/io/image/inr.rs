//! INRIMAGE-4: lines of `NAME=value` between two marks, and then the voxels.

use std::path::Path;

use super::header::Header;
use super::samples::Samples;
use super::several_values;
use super::stream::Stream;
use crate::domain::ImageBuilder;
use crate::error::Result;
use crate::io::binary::{Endian, Scalar};
use crate::io::numbers::{parse_count, parse_real};

pub(super) fn open(path: &Path) -> Result<Samples> {
    let mut stream = Stream::open(path)?;
    let mut header = Header::start(path, &mut stream, "#INRIMAGE-4#{")?;
    loop {
        match header.line(&mut stream)?.as_deref() {
            None => return stream.fail("the header does not end with \"##}\"; the file is cut short"),
            Some("##}") => break,
            Some(line) if line.is_empty() || line.starts_with('#') => {}
            Some(line) => header.add(line, '=')?,
        }
    }
    let count = |name| header.optional(name, "a count", parse_count);
    if let Some(values) = count("VDIM")?.filter(|&values| values != 1) {
        return Err(header.at("VDIM", several_values(&format!("{values} values for each voxel"))));
    }
    let needed = |name| header.required(name, "a count", parse_count);
    let counts = [needed("XDIM")?, needed("YDIM")?, count("ZDIM")?.unwrap_or(1)];
    if let Some(axis) = vector(&header, 'R', 0.0)?.iter().position(|&angle| angle != 0.0) {
        let message = "the image is rotated, which Circum does not read from INR; save it as NRRD or NIfTI";
        return header.unsupported(["RX", "RY", "RZ"][axis], message);
    }
    let axes = ImageBuilder::upright_axes(vector(&header, 'V', 1.0)?);
    let image = stream.here(ImageBuilder::new(counts, vector(&header, 'T', 0.0)?, axes))?;
    Ok(Samples { stream, image, binary: Some(sample_type(&header)?), scale: None })
}

/// The three fields that are named by a letter and an axis.
fn vector(header: &Header, letter: char, default: f64) -> Result<[f64; 3]> {
    let number =
        |axis| header.optional(&format!("{letter}{axis}"), "a number", |text| parse_real(text.as_bytes()));
    Ok([number('X')?, number('Y')?, number('Z')?].map(|value| value.unwrap_or(default)))
}

fn sample_type(header: &Header) -> Result<(Scalar, Endian)> {
    let width = header.required("PIXSIZE", "8, 16, 32 or 64 bits", |text| {
        let bits = parse_count(text.trim_end_matches("bits").trim())?;
        [8, 16, 32, 64].contains(&bits).then_some(bits / 8)
    })?;
    let types = "\"unsigned fixed\", \"signed fixed\", or \"float\" of 32 or 64 bits";
    let scalar = header.required("TYPE", types, |text| match (text, width) {
        ("unsigned fixed", _) => Some(Scalar::Unsigned(width)),
        ("signed fixed", _) => Some(Scalar::Signed(width)),
        ("float", 4) => Some(Scalar::Float),
        ("float", 8) => Some(Scalar::Double),
        _ => None,
    })?;
    if width == 1 {
        return Ok((scalar, Endian::Little));
    }
    let endian =
        header.required("CPU", "the byte order, as decm, alpha, pc, sun or sgi", |text| match text {
            "decm" | "alpha" | "pc" => Some(Endian::Little),
            "sun" | "sgi" => Some(Endian::Big),
            _ => None,
        })?;
    Ok((scalar, endian))
}
