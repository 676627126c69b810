//! Stanford's PLY: a header that describes tables, then the tables in text or binary.

use std::path::Path;

use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::io::binary::{Endian, Scalar};
use crate::io::content::{Content, Purpose};
use crate::io::numbers::checked_marker;
use crate::io::scanner::Scanner;
use crate::io::source::Source;
use crate::memory;

/// What the rows of a table are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rows {
    Points,
    Edges,
    Faces,
    Strips,
    Other,
}

/// What a column means to Circum.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Coordinate(usize),
    Nodes,
    Marker,
    Other,
}

struct Column {
    role: Role,
    scalar: Scalar,
    /// The type of the length, if each value is a list.
    length: Option<Scalar>,
}

struct Table {
    rows: Rows,
    count: i64,
    columns: Vec<Column>,
}

pub(in crate::io) fn read(path: &Path, purpose: Purpose) -> Result<Content> {
    let source = Source::open(path)?;
    let scanner = &mut source.scanner();
    let (endian, tables) = header(scanner)?;
    let mut content = super::empty(0, purpose)?;
    // Faces may come first, and are then read when their points are known.
    let mut early = Vec::new();
    for table in &tables {
        let waits = table.rows != Rows::Points && content.count(Kind::Points) == 0;
        if waits {
            memory::push(&mut early, (table, scanner.clone()))?;
        }
        table.read(scanner, endian, (!waits).then_some(&mut content))?;
    }
    if endian.is_some() { scanner.end_binary(1, "elements") } else { scanner.end_file("elements") }?;
    for (table, mut scanner) in early {
        table.read(&mut scanner, endian, Some(&mut content))?;
    }
    Ok(content)
}

fn header(scanner: &mut Scanner) -> Result<(Option<Endian>, Vec<Table>)> {
    scanner.keyword("ply")?;
    let (mut endian, mut tables) = (None, Vec::<Table>::new());
    loop {
        let word = scanner.lower_case_token("a line of the header, or end_header")?;
        match (word.as_str(), tables.last_mut()) {
            ("format", _) => {
                endian = match scanner.lower_case_token("the format")?.as_str() {
                    "ascii" => None,
                    "binary_little_endian" => Some(Endian::Little),
                    "binary_big_endian" => Some(Endian::Big),
                    other => {
                        return scanner.unexpected(
                            "ascii, binary_little_endian or binary_big_endian",
                            other.as_bytes(),
                        );
                    }
                }
            }
            ("element", _) => {
                let rows = match &name(scanner, "the name of an element")?[..] {
                    b"vertex" => Rows::Points,
                    b"edge" => Rows::Edges,
                    b"face" => Rows::Faces,
                    b"tristrips" => Rows::Strips,
                    _ => Rows::Other,
                };
                let count = scanner.integer("the number of elements")?;
                scanner.check_count(count, "elements", 1)?;
                memory::push(&mut tables, Table { rows, count, columns: Vec::new() })?;
            }
            ("property", Some(table)) => memory::push(&mut table.columns, column(scanner)?)?,
            ("property", None) => return scanner.fail("a property comes before any element; move it"),
            ("end_header", _) => break,
            _ => {}
        }
        scanner.rest_of_line();
    }
    for table in tables.iter().filter(|table| table.count > 0) {
        let has = |role| table.columns.iter().any(|column| column.role == role);
        match table.rows {
            Rows::Points if !(0..3).all(|axis| has(Role::Coordinate(axis))) => {
                return scanner.fail("the vertices lack one of the properties x, y and z; add it");
            }
            Rows::Faces | Rows::Strips if !has(Role::Nodes) => {
                return scanner.fail("the faces lack the property vertex_indices; add it");
            }
            _ => {}
        }
    }
    scanner.end_text();
    Ok((endian, tables))
}

fn column(scanner: &mut Scanner) -> Result<Column> {
    let length = if scanner.accept("list") { Some(scalar(scanner)?) } else { None };
    let scalar = scalar(scanner)?;
    let role = match (&name(scanner, "the name of a property")?[..], length) {
        (&[axis @ b'x'..=b'z'], None) => Role::Coordinate(usize::from(axis - b'x')),
        (b"vertex_indices" | b"vertex_index", Some(_)) | (b"vertex1" | b"vertex2", None) => Role::Nodes,
        (b"marker", None) => Role::Marker,
        _ => Role::Other,
    };
    Ok(Column { role, scalar, length })
}

/// In lower case, and cut where it is longer than any that has a meaning.
fn name(scanner: &mut Scanner, what: &str) -> Result<Vec<u8>> {
    Ok(scanner.token(what)?.iter().take(32).map(u8::to_ascii_lowercase).collect())
}

fn scalar(scanner: &mut Scanner) -> Result<Scalar> {
    let what = "the type of a property";
    Ok(match scanner.lower_case_token(what)?.as_str() {
        "char" | "int8" => Scalar::Signed(1),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "short" | "int16" => Scalar::Signed(2),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "int" | "int32" => Scalar::Signed(4),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "int64" => Scalar::Signed(8),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float,
        "double" | "float64" => Scalar::Double,
        other => return scanner.unexpected(what, other.as_bytes()),
    })
}

impl Table {
    /// Reads the rows into `content`, or past them.
    fn read(
        &self,
        scanner: &mut Scanner,
        endian: Option<Endian>,
        mut content: Option<&mut Content>,
    ) -> Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let width = |scalar: Scalar| if endian.is_some() { scalar.width() } else { 1 };
        let least = self.columns.iter().map(|column| width(column.length.unwrap_or(column.scalar))).sum();
        let mut numbers = Vec::new();
        let mut nodes = Vec::new();
        for _ in 0..scanner.check_count(self.count, "elements", least)? {
            if endian.is_none() {
                scanner.begin_record("the last element")?;
            }
            let (mut point, mut marker) = ([0.0; 3], 0.0);
            numbers.clear();
            for column in &self.columns {
                let length = column
                    .length
                    .map_or(Ok(1), |length| scanner.whole_number(length, endian, "the length of a list"))?;
                for _ in 0..scanner.check_count(
                    length,
                    "values",
                    if column.length.is_some() { width(column.scalar) } else { 0 },
                )? {
                    match column.role {
                        Role::Coordinate(axis) => {
                            point[axis] = scanner.number(column.scalar, endian, "a coordinate")?
                        }
                        Role::Marker => marker = scanner.number(column.scalar, endian, "a marker")?,
                        Role::Nodes => memory::push(
                            &mut numbers,
                            scanner.whole_number(column.scalar, endian, "the number of a point")?,
                        )?,
                        Role::Other if endian.is_some() => {
                            scanner.take(column.scalar.width(), "a property").map(drop)?
                        }
                        Role::Other => scanner.token("a property").map(drop)?,
                    }
                }
            }
            if let Some(content) = content.as_deref_mut() {
                scanner.here(self.add(content, point, &numbers, marker, &mut nodes))?;
            }
            if endian.is_none() {
                scanner.end_record("an element")?;
            }
        }
        Ok(())
    }

    fn add(
        &self,
        content: &mut Content,
        point: [f64; 3],
        numbers: &[i64],
        marker: f64,
        nodes: &mut Vec<u32>,
    ) -> Result<()> {
        match self.rows {
            Rows::Points => content.add_point(point, checked_marker(marker)?),
            Rows::Edges | Rows::Faces => {
                content.nodes(numbers, nodes)?;
                content.add_face(nodes, checked_marker(marker)?)
            }
            Rows::Strips => numbers.split(|&number| number == -1).try_for_each(|strip| {
                content.nodes(strip, nodes)?;
                content.add_strip(nodes, checked_marker(marker)?)
            }),
            Rows::Other => Ok(()),
        }
    }
}
