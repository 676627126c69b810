//! NRRD, after Teem's "Definition of NRRD File Format". The voxels follow the header, or lie in a
//! file that it names.

use std::path::Path;

use super::header::{Header, LONGEST_LINE, key};
use super::samples::Samples;
use super::stream::Stream;
use super::{as_fault_of_file, several_values, too_few_axes};
use crate::domain::ImageBuilder;
use crate::error::Result;
use crate::geometry::vector::Point3;
use crate::io::binary::{Endian, Scalar};
use crate::io::numbers::{parse_count, parse_real};
use crate::io::scanner::is_separator;
use crate::io::source::in_file;

/// The [`key`] of each field that the format defines.
const FIELDS: &str = "axismaxs axismins blocksize byteskip centerings centers content datafile dimension \
                      encoding endian kinds labels lineskip max measurementframe min number oldmax oldmin \
                      sampleunits sizes space spacedimension spacedirections spaceorigin spaceunits spacings \
                      thicknesses type units";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Raw,
    Gzip,
    Text,
}

pub(super) fn open(path: &Path) -> Result<Samples> {
    let mut stream = Stream::open(path)?;
    let header = header(path, &mut stream)?;
    let (counts, origin, axes) = lattice(&header)?;
    let image =
        ImageBuilder::new(counts, origin, axes).map_err(|error| in_file(path, as_fault_of_file(error)))?;
    let (scalar, encoding) = (sample_type(&header)?, encoding(&header)?);
    let endian = match encoding == Encoding::Text || scalar.width() == 1 {
        true => Endian::Little,
        false => header.required("endian", "little or big", |text| match text {
            "little" => Some(Endian::Little),
            "big" => Some(Endian::Big),
            _ => None,
        })?,
    };
    if let Some(name) = header.text("data file") {
        if name.split_whitespace().next() == Some("LIST") || name.contains('%') && name.contains(' ') {
            return header.unsupported("data file", "the voxels are in several files; save them in one");
        }
        let data = path.parent().unwrap_or(path).join(name);
        stream = Stream::raw(&data).map_err(|error| header.at("data file", error))?;
        if encoding == Encoding::Text {
            stream.begin_text()?;
        }
    }

    // Lines are skipped before inflating, and bytes after.
    for _ in 0..header.optional("line skip", "a count", parse_count)?.unwrap_or(0) {
        if !stream.next_line(0, &mut Vec::new())? {
            return stream.fail("the file ends within the lines to skip; correct \"line skip\"");
        }
    }
    if encoding == Encoding::Gzip {
        stream = stream.inflated()?;
    }
    match header.text("byte skip") {
        Some("-1") if encoding != Encoding::Text => {
            stream.skip_to_last(image.missing() as u64 * scalar.width() as u64)?;
        }
        _ => stream.skip(header.optional("byte skip", "a count", parse_count)?.unwrap_or(0) as u64)?,
    }
    Ok(Samples {
        stream,
        image,
        binary: (encoding != Encoding::Text).then_some((scalar, endian)),
        scale: None,
    })
}

/// An empty line ends the header, unless a field comes next.
fn header(path: &Path, stream: &mut Stream) -> Result<Header> {
    let (mut header, mut next_field) = (Header::start(path, stream, "NRRD00")?, 0);
    while let Some(line) = header.line(stream)? {
        if line.is_empty() && stream.line > next_field {
            let (number, end) = (stream.line, char::from(stream.line_end));
            let is_text = encoding(&header).is_ok_and(|encoding| encoding == Encoding::Text);
            let Some(between) = lines_before_field(stream.look(LONGEST_LINE)?, end, is_text) else { break };
            next_field = number + between;
        } else if !line.is_empty() && !line.starts_with('#') && !is_pair(&line) {
            header.add(&line, ':')?;
        }
    }
    Ok(header)
}

/// Whether a line holds a key and a value of the writer's own.
fn is_pair(line: &str) -> bool {
    line.split_once(':').is_some_and(|(_, value)| value.starts_with('='))
}

/// Counts the remarks and empty lines at the start, if a field follows them. Binary voxels can look
/// like a pair, so that counts as a field only if the voxels are text.
fn lines_before_field(bytes: &[u8], line_end: char, is_text: bool) -> Option<usize> {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_LINE)]);
    let is_passed = |line: &str| line.is_empty() || line.starts_with('#') || is_pair(line) && !is_text;
    let (count, line) = text.split(line_end).map(str::trim).enumerate().find(|(_, line)| !is_passed(line))?;
    let (name, value) = line.split_once(':')?;
    let is_known = value.starts_with([' ', '\t']) && FIELDS.split(' ').any(|field| field == key(name));
    (is_known || is_pair(line)).then_some(count)
}

/// The counts, the origin and the steps of the three axes in space.
fn lattice(header: &Header) -> Result<([usize; 3], Point3, [Point3; 3])> {
    let dimension: usize = header.required("dimension", "the number of axes", parse_count)?;
    let each = |item: &str| format!("{item} for each of the {dimension} axes");
    let sizes: Vec<usize> =
        header.required("sizes", &each("a count"), |text| words(text, dimension, parse_count))?;
    let directions = header.optional("space directions", &each("(x,y,z) or none"), |text| {
        vectors(text).filter(|vectors| vectors.len() == dimension)
    })?;
    let is_spatial = header.optional("kinds", &each("a kind"), |text| {
        words(text, dimension, |kind| Some(["domain", "space", "none", "???"].contains(&kind)))
    })?;
    let spatial: Vec<usize> = (0..dimension)
        .filter(|&axis| match (&directions, &is_spatial) {
            (Some(directions), _) => directions[axis].is_some(),
            (_, Some(is_spatial)) => is_spatial[axis],
            _ => true,
        })
        .collect();
    let Some(&spatial) = spatial.first_chunk::<3>() else {
        return Err(header.at("dimension", too_few_axes(spatial.len())));
    };
    if let Some(other) = (0..dimension).find(|axis| !spatial.contains(axis) && sizes[*axis] != 1) {
        return Err(header.at("sizes", several_values(&format!("a further axis of length {}", sizes[other]))));
    }
    let counts = spatial.map(|axis| sizes[axis]);
    let origin = header.optional("space origin", "(x,y,z)", |text| match vectors(text)?[..] {
        [origin] => origin,
        _ => None,
    })?;
    if let Some(directions) = directions {
        return Ok((
            counts,
            origin.unwrap_or_default(),
            spatial.map(|axis| directions[axis].unwrap_or_default()),
        ));
    }

    // Without directions, each axis has a spacing, or a range. NaN stands for an unknown number.
    let numbers = |name| {
        let numbers = header.optional(name, &each("a number"), |text| reals(text, dimension))?;
        Ok(spatial.map(|axis| numbers.as_ref().map_or(f64::NAN, |numbers| numbers[axis])))
    };
    let (mut spacing, lows, highs) = (numbers("spacings")?, numbers("axis mins")?, numbers("axis maxs")?);
    let centring = if header.text("centers").is_some() { "centers" } else { "centerings" };
    let at_nodes = header
        .optional(centring, &each("cell or node"), |text| words(text, dimension, |x| Some(x == "node")))?;
    let mut first = [0.0; 3];
    for x in 0..3 {
        let margin = if at_nodes.as_ref().is_some_and(|at_nodes| at_nodes[spatial[x]]) { 0.0 } else { 0.5 };
        let from_range = (highs[x] - lows[x]) / (counts[x] as f64 - 1.0 + 2.0 * margin);
        spacing[x] = [spacing[x], from_range].into_iter().find(|step| !step.is_nan()).unwrap_or(1.0);
        if !lows[x].is_nan() {
            first[x] = lows[x] + margin * spacing[x];
        }
    }
    Ok((counts, origin.unwrap_or(first), ImageBuilder::upright_axes(spacing)))
}

fn words<T>(text: &str, count: usize, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    let words = text.split(separates).filter(|word| !word.is_empty());
    words.map(parse).collect::<Option<Vec<T>>>().filter(|items| items.len() == count)
}

fn reals(text: &str, count: usize) -> Option<Vec<f64>> {
    words(text, count, |word| parse_real(word.as_bytes()))
}

fn separates(letter: char) -> bool {
    letter.try_into().is_ok_and(is_separator)
}

/// A list of `(x, y, z)` and `none`.
fn vectors(mut text: &str) -> Option<Vec<Option<Point3>>> {
    let mut vectors = Vec::new();
    while !text.is_empty() {
        let (vector, rest) = match text.strip_prefix("none") {
            Some(rest) => (None, rest),
            None => {
                let (inner, rest) = text.strip_prefix('(')?.split_once(')')?;
                (Some(reals(inner, 3)?.try_into().ok()?), rest)
            }
        };
        vectors.push(vector);
        text = rest.trim_start_matches(separates);
    }
    Some(vectors)
}

fn sample_type(header: &Header) -> Result<Scalar> {
    header.required("type", "a type of number, such as uint8, int16 or float", |text| {
        Some(match text.strip_suffix("_t").unwrap_or(text) {
            "int8" | "signed char" => Scalar::Signed(1),
            "uint8" | "uchar" | "unsigned char" => Scalar::Unsigned(1),
            "int16" | "short" | "short int" | "signed short" | "signed short int" => Scalar::Signed(2),
            "uint16" | "ushort" | "unsigned short" | "unsigned short int" => Scalar::Unsigned(2),
            "int32" | "int" | "signed int" => Scalar::Signed(4),
            "uint32" | "uint" | "unsigned int" => Scalar::Unsigned(4),
            "int64" | "longlong" | "long long" | "long long int" => Scalar::Signed(8),
            "signed long long" | "signed long long int" => Scalar::Signed(8),
            "uint64" | "ulonglong" | "unsigned long long" | "unsigned long long int" => Scalar::Unsigned(8),
            "float" => Scalar::Float,
            "double" => Scalar::Double,
            _ => return None,
        })
    })
}

fn encoding(header: &Header) -> Result<Encoding> {
    let known = header.required("encoding", "raw, gzip or ascii", |text| match text {
        "raw" => Some(Some(Encoding::Raw)),
        "gzip" | "gz" => Some(Some(Encoding::Gzip)),
        "ascii" | "text" | "txt" => Some(Some(Encoding::Text)),
        "hex" | "bzip2" | "bz2" => Some(None),
        _ => None,
    })?;
    let message = "Circum does not read the encodings hex and bzip2; save the image as raw, gzip or ascii";
    known.map_or_else(|| header.unsupported("encoding", message), Ok)
}
