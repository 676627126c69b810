//! Reads legacy `.vtk` files of versions 1 to 5.1, as text or binary.

use std::path::Path;

use super::dataset::{Array, Cells, Dataset, Owner};
use super::{POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP};
use crate::error::{Result, refuse};
use crate::io::binary::{Endian, Scalar};
use crate::io::content::{Content, Purpose};
use crate::io::names::unescape;
use crate::io::scanner::{Scanner, is_separator};
use crate::io::source::{Source, quote};
use crate::memory;
use crate::options::Size;

/// A file of `POLYDATA` or an `UNSTRUCTURED_GRID`.
pub(in crate::io) fn file(path: &Path, purpose: Purpose) -> Result<Content> {
    let source = Source::open(path)?;
    let reader = Reader::read(&source, &["POLYDATA", "UNSTRUCTURED_GRID"])?;
    reader.dataset.into_content(purpose).map_err(|error| source.name(error))
}

/// The sizes in a file of `STRUCTURED_POINTS`.
pub(in crate::io) fn size_grid(path: &Path) -> Result<Size> {
    let source = Source::open(path)?;
    Reader::read(&source, &["STRUCTURED_POINTS"])?.into_size().map_err(|error| source.name(error))
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    /// `None` in a text file.
    endian: Option<Endian>,
    dataset: Dataset,
    /// What the next arrays belong to, and how many of those there are.
    owner: (Owner, usize),
    counts: [usize; 3],
    origin: [f64; 3],
    spacing: [f64; 3],
}

impl<'a> Reader<'a> {
    fn read(source: &'a Source, datasets: &[&str]) -> Result<Self> {
        let mut scanner = source.scanner();
        let endian = preamble(&mut scanner)?;
        let mut reader = Self {
            scanner,
            endian,
            dataset: Dataset::default(),
            owner: (Owner::Dataset, 0),
            counts: [0; 3],
            origin: [0.0; 3],
            spacing: [1.0; 3],
        };
        reader.scanner.keyword("DATASET")?;
        let found = reader.scanner.token("the type of the dataset")?;
        if !datasets.iter().any(|name| name.as_bytes().eq_ignore_ascii_case(found)) {
            return reader.scanner.fail(format!(
                "the dataset is {}; save it as {}",
                quote(found),
                datasets.join(" or ")
            ));
        }
        while reader.scanner.has_more() {
            reader.section()?;
        }
        Ok(reader)
    }

    fn section(&mut self) -> Result<()> {
        let what = "a keyword of VTK";
        let token = self.scanner.token(what)?;
        match self.scanner.lower_case(token, what)?.as_str() {
            "points" => {
                let count = self.scanner.count("points", 1)?;
                self.dataset.points = self.typed_values(3 * count, "coordinates")?;
            }
            "vertices" => self.cells(0, Some(POLY_VERTEX))?,
            "lines" => self.cells(1, Some(POLY_LINE))?,
            "polygons" => self.cells(2, Some(POLYGON))?,
            "triangle_strips" => self.cells(3, Some(TRIANGLE_STRIP))?,
            "cells" => self.cells(0, None)?,
            "cell_types" => {
                let count = self.scanner.count("cell types", 1)?;
                self.dataset.cells[0].types = self.values(Scalar::Signed(4), count, "cell types")?;
            }
            "point_data" => self.owner = (Owner::Points, self.length("points")?),
            "cell_data" => self.owner = (Owner::Cells, self.length("cells")?),
            "dimensions" => {
                self.counts = [self.length("nodes")?, self.length("nodes")?, self.length("nodes")?]
            }
            "origin" => self.origin = self.scanner.point()?,
            "spacing" | "aspect_ratio" => self.spacing = self.scanner.point()?,
            "field" => self.field()?,
            "metadata" => self.skip_metadata(),
            "scalars" => self.attribute(None)?,
            "global_ids" | "pedigree_ids" | "edge_flags" => self.attribute(Some(1))?,
            "vectors" | "normals" => self.attribute(Some(3))?,
            "tensors6" => self.attribute(Some(6))?,
            "tensors" => self.attribute(Some(9))?,
            "texture_coordinates" => {
                let (name, components) = (self.name()?, self.length("components")?);
                let scalar = self.scalar()?;
                self.array(name, scalar, components, self.owner.1)?;
            }
            keyword @ ("color_scalars" | "lookup_table") => {
                let (_, count) = (self.name()?, self.length("colours")?);
                let count = count.saturating_mul(if keyword == "lookup_table" { 4 } else { self.owner.1 });
                self.values(
                    if self.endian.is_some() { Scalar::Unsigned(1) } else { Scalar::Float },
                    count,
                    "colours",
                )?;
            }
            _ => return self.scanner.unexpected(what, token),
        }
        Ok(())
    }

    /// A list of cells. Those of `POLYDATA` have one type for each list.
    fn cells(&mut self, list: usize, cell_type: Option<u8>) -> Result<()> {
        let (count, length) = (self.scanner.count("cells", 1)?, self.scanner.count("numbers", 1)?);
        let header = self.scanner.clone();
        let mut cells = Cells::default();
        if self.scanner.accept("OFFSETS") {
            cells.offsets = self.typed_values(count, "offsets")?;
            cells.offsets.drain(..count.min(1));
            self.scanner.keyword("CONNECTIVITY")?;
            cells.connectivity = self.typed_values(length, "point numbers")?;
        } else {
            // Each cell is its number of points, and then the points.
            let numbers = self.values(Scalar::Signed(4), length, "point numbers")?;
            let mut rest = &numbers[..];
            cells.connectivity = memory::with_capacity(length)?;
            while let Some((cell, after)) =
                rest.split_first().and_then(|(&n, rest)| rest.split_at_checked(n as usize))
            {
                cells.connectivity.extend_from_slice(cell);
                memory::push(&mut cells.offsets, cells.connectivity.len() as f64)?;
                rest = after;
            }
            if !rest.is_empty() || cells.offsets.len() != count {
                return header.fail(format!(
                    "the {length} numbers that follow are not {count} cells; correct the counts"
                ));
            }
        }
        if let Some(cell_type) = cell_type {
            cells.types = memory::filled(cells.offsets.len(), f64::from(cell_type))?;
        }
        self.dataset.cells[list] = cells;
        Ok(())
    }

    /// An array with a value for each point or cell. Only `SCALARS` give their components.
    fn attribute(&mut self, components: Option<usize>) -> Result<()> {
        self.scanner.begin_record("the name of an array")?;
        let (name, scalar) = (self.name()?, self.scalar()?);
        let given =
            if components.is_none() && self.scanner.has_number() { self.length("components")? } else { 1 };
        self.scanner.end_record("the header of an array")?;
        if components.is_none() && self.scanner.accept("LOOKUP_TABLE") {
            self.name()?;
        }
        self.array(name, scalar, components.unwrap_or(given), self.owner.1)
    }

    fn field(&mut self) -> Result<()> {
        self.name()?;
        for _ in 0..self.scanner.count("arrays", 1)? {
            if self.scanner.accept("NULL_ARRAY") {
                continue;
            }
            let name = self.name()?;
            let (components, count) = (self.length("components")?, self.length("values")?);
            if self.scanner.accept("string") {
                self.skip_strings(components.saturating_mul(count))?;
            } else {
                let scalar = self.scalar()?;
                self.array(name, scalar, components, count)?;
            }
            if self.scanner.accept("METADATA") {
                self.skip_metadata();
            }
        }
        Ok(())
    }

    fn array(&mut self, name: String, scalar: Scalar, components: usize, count: usize) -> Result<()> {
        let values = self.values(scalar, components.saturating_mul(count), "values")?;
        let array = Array { owner: self.owner.0, name, components, is_integer: scalar.is_integer(), values };
        memory::push(&mut self.dataset.arrays, array)
    }

    /// Values that follow the name of their type.
    fn typed_values(&mut self, count: usize, items: &str) -> Result<Vec<f64>> {
        let scalar = self.scalar()?;
        // Files that people write often declare integer points, and go on with fractions.
        self.values(if self.endian.is_some() { scalar } else { Scalar::Double }, count, items)
    }

    fn values(&mut self, scalar: Scalar, count: usize, items: &str) -> Result<Vec<f64>> {
        let width = if self.endian.is_some() { scalar.width() } else { 2 };
        self.scanner.check_count(count.try_into().unwrap_or(i64::MAX), items, width)?;
        if self.endian.is_some() {
            self.scanner.rest_of_line();
        }
        let what = format!("one of {count} {items}");
        let mut values = memory::with_capacity(count)?;
        for _ in 0..count {
            values.push(self.scanner.number(scalar, self.endian, &what)?);
        }
        Ok(values)
    }

    fn scalar(&mut self) -> Result<Scalar> {
        let what = "a type of number, such as double";
        let token = self.scanner.token(what)?;
        let name = self.scanner.lower_case(token, what)?;
        let unsigned = name.strip_prefix("unsigned_").or(name.strip_prefix("vtktypeu"));
        let width = match unsigned.or(name.strip_prefix("vtktype")).unwrap_or(&name) {
            "float" | "float32" => return Ok(Scalar::Float),
            "double" | "float64" => return Ok(Scalar::Double),
            "char" | "signed_char" | "int8" => 1,
            "short" | "int16" => 2,
            "int" | "vtkidtype" | "int32" => 4,
            "long" | "int64" => 8,
            _ => return self.scanner.unexpected(what, token),
        };
        Ok(if unsigned.is_some() { Scalar::Unsigned(width) } else { Scalar::Signed(width) })
    }

    fn name(&mut self) -> Result<String> {
        self.scanner.word("a name").and_then(unescape)
    }

    /// A count that need not be followed by as many values.
    fn length(&mut self, items: &str) -> Result<usize> {
        self.scanner.count(items, 0)
    }

    /// Metadata ends at an empty line, unless more of it follows.
    fn skip_metadata(&mut self) {
        loop {
            self.scanner.rest_of_line();
            while !self.scanner.rest_of_line().trim_ascii().is_empty() {}
            if !self.scanner.has_more() || !is_metadata(self.scanner.clone().label()) {
                return;
            }
        }
    }

    /// As text, each string is a line. In binary it follows its length, whose first two bits say
    /// how many bytes that takes.
    fn skip_strings(&mut self, count: usize) -> Result<()> {
        self.scanner.rest_of_line();
        for _ in 0..self.scanner.check_count(count.try_into().unwrap_or(i64::MAX), "strings", 1)? {
            if self.endian.is_none() {
                self.scanner.rest_of_line();
                continue;
            }
            let first = self.scanner.take(1, "a string")?[0];
            let rest = self.scanner.take((8 >> (first >> 6)) - 1, "a string")?;
            let length =
                rest.iter().fold(usize::from(first & 0x3f), |length, &byte| length << 8 | usize::from(byte));
            self.scanner.take(length, "the end of a string")?;
        }
        Ok(())
    }

    fn into_size(self) -> Result<Size> {
        let scalars = || {
            self.dataset.arrays.iter().filter(|array| array.owner == Owner::Points && array.components == 1)
        };
        let only = scalars().next().filter(|_| scalars().count() == 1);
        let Some(sizes) = only.or_else(|| scalars().find(|array| array.name == "size")) else {
            refuse!(
                Format,
                "the grid has {} scalar arrays of point data; give one, or name one \"size\"",
                scalars().count()
            );
        };
        let axes = if self.counts[2] > 1 { 3 } else { 2 };
        Size::on_grid(&self.origin[..axes], &self.spacing[..axes], &self.counts[..axes], &sizes.values)
    }
}

/// Whether a line is one of metadata, and not the header of an array with a name such as `DATA`.
fn is_metadata(line: &[u8]) -> bool {
    let mut words = line.split(|&byte| is_separator(byte)).filter(|word| !word.is_empty());
    match [(); 4].map(|()| words.next().unwrap_or_default()) {
        [b"NAME", _, b"LOCATION", _] => true,
        [b"INFORMATION" | b"DATA", _, _, fourth] => !fourth.first().is_some_and(u8::is_ascii_alphabetic),
        _ => false,
    }
}

/// Reads the signature, the title and the encoding.
fn preamble(scanner: &mut Scanner) -> Result<Option<Endian>> {
    scanner.skip_blanks();
    let signature = scanner.rest_of_line();
    let has = |word: &[u8]| signature.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word));
    if !has(b"vtk") || !has(b"DataFile") {
        return scanner.unexpected("\"# vtk DataFile Version\"", signature);
    }
    // The title is one line, but it may be missing, or have blank lines around it.
    let encoding = |scanner: &mut Scanner| {
        let mut ahead = scanner.clone();
        let endian = if ahead.accept("BINARY") { Some(Endian::Big) } else { None };
        let found = (endian.is_some() || ahead.accept("ASCII")) && ahead.clone().accept("DATASET");
        found.then(|| *scanner = ahead).map(|()| endian)
    };
    if let Some(endian) = encoding(scanner) {
        return Ok(endian);
    }
    scanner.text_line("the title")?;
    if let Some(endian) = encoding(scanner) {
        return Ok(endian);
    }
    let what = "ASCII or BINARY, and then DATASET";
    let token = scanner.token(what)?;
    scanner.unexpected(what, token)
}
