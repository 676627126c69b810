//! Writes unstructured grids. The cells come first, so that they keep their indices; the
//! constraints follow, as polygons and lines.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{BEZIER, GHOSTS, GLOBAL_IDS, LAGRANGE, LINEAR, QUADRATIC, WEIGHTS};
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::io::lattice::Convention;
use crate::io::listing::Listing;
use crate::io::names::escape;
use crate::io::output::{Field, Output, write_file};
use crate::mesh::{Basis, Mesh};

const ELEMENTS: [Kind; 7] = [
    Kind::Tetrahedra,
    Kind::Hexahedra,
    Kind::Prisms,
    Kind::Pyramids,
    Kind::Triangles,
    Kind::Quadrilaterals,
    Kind::Segments,
];

/// The legacy format has no weights, so VTK would take a rational cell for another, polynomial one.
pub(in crate::io) fn without_weights(mesh: &Mesh) -> Result<Listing<'_>> {
    if mesh.weights().iter().all(|&weight| weight == 1.0) {
        Listing::exact(mesh)
    } else {
        Listing::lagrange(mesh)
    }
}

/// Version 4.2 of the legacy format, as text.
pub(in crate::io) fn legacy(listing: &Listing, path: &Path) -> Result<()> {
    let (complex, slots) = (listing.complex, slots(listing));
    write_file(path, |output| {
        let (points, cells, nodes) = sizes(listing);
        output.line("# vtk DataFile Version 4.2\nCircum\nASCII\nDATASET UNSTRUCTURED_GRID");
        output.field("POINTS").field(points).line("double");
        (0..points as u32).for_each(|point| output.fields(listing.spatial(point)).end_line());
        output.field("CELLS").field(cells).line(cells + nodes);
        elements(listing, &slots).for_each(|nodes| output.field(nodes.len()).fields(nodes).end_line());
        output.field("CELL_TYPES").line(cells);
        types(listing).for_each(|cell_type| output.line(u32::from(cell_type)));
        // Gmsh refuses a file with field data before its points.
        if names(complex).next().is_some() {
            output.field("FIELD FieldData").line(names(complex).count());
        }
        for (name, [marker, dimension]) in names(complex) {
            // A name that starts as a keyword does would be read as one.
            let starts_as = |keyword: &str| {
                name.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
            };
            let reserved =
                if starts_as("METADATA") || starts_as("NULL_ARRAY") { " \"#,;MmNn" } else { " \"#,;" };
            output.field("").letters(escape(name, reserved)).line("1 2 int");
            output.field(marker).line(dimension);
        }
        if cells > 0 {
            output.field("CELL_DATA").line(cells);
            scalars(output, "marker", "int", cell_markers(complex));
        }
        output.field("POINT_DATA").line(points);
        scalars(output, "marker", "int", listing.markers.iter());
        attributes(listing).for_each(|(name, values)| scalars(output, &name, "double", values));
        Ok(())
    })
}

fn scalars(output: &mut Output, name: &str, scalar: &str, values: impl Iterator<Item: Field>) {
    output.fields(["SCALARS", name, scalar]).line("1\nLOOKUP_TABLE default");
    values.for_each(|value| output.line(value));
}

/// The XML format, with base64 arrays: exact, quick, and still well-formed XML.
pub(in crate::io) fn xml(listing: &Listing, path: &Path) -> Result<()> {
    write_file(path, |output| {
        piece(output, listing, None);
        Ok(())
    })
}

fn start_file(output: &mut Output, kind: &str) {
    output.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    output.line(format!(
        r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    ));
}

/// The list of a `.pvtu` file, whose pieces have these names and the arrays of `listing`.
pub(super) fn list(
    output: &mut Output,
    listing: &Listing,
    names: impl Iterator<Item = Result<String>>,
) -> Result<()> {
    let array = |scalar: &str, name: &str| format!(r#"<PDataArray type="{scalar}" Name="{name}"/>"#);
    let common = [array("Int32", "marker"), array(r#"Int64" IdType="1"#, GLOBAL_IDS), array("UInt8", GHOSTS)]
        .join("\n");
    start_file(output, "PUnstructuredGrid");
    output.line("<PUnstructuredGrid GhostLevel=\"0\">\n<PPoints>");
    output.line("<PDataArray type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/>\n</PPoints>");
    output.line(format!("<PCellData Scalars=\"marker\" GlobalIds=\"{GLOBAL_IDS}\">\n{common}"));
    output.line(array("Int32", "rank"));
    let weights = weights_attribute(listing);
    output.line(format!("</PCellData>\n<PPointData GlobalIds=\"{GLOBAL_IDS}\"{weights}>\n{common}"));
    if !listing.weights.is_empty() {
        output.line(array("Float64", WEIGHTS));
    }
    attributes(listing).for_each(|(name, _)| output.line(array("Float64", &name)));
    output.line("</PPointData>");
    for name in names {
        output.line(format!(r#"<Piece Source="{}"/>"#, quick_xml::escape::escape(name?)));
    }
    output.line("</PUnstructuredGrid>\n</VTKFile>");
    Ok(())
}

/// The arrays that join the items of some kinds to those of other parts. The numbers of each kind follow on from those
/// of the kind before, as in a file of the whole mesh. Only a whole mesh has `further` nodes after its points.
fn joining_arrays(output: &mut Output, part: &Mesh, kinds: &[Kind], further: usize) {
    let own: usize = kinds.iter().map(|&kind| part.count(kind)).sum();
    let count = own + further;
    let numbers = kinds.iter().enumerate().flat_map(|(at, &kind)| {
        let first: u64 = kinds[..at].iter().map(|&kind| part.global_count(kind)).sum();
        part.global_numbers(kind).map(move |number| (first + number).to_le_bytes())
    });
    let numbers = numbers.chain((own as u64..count as u64).map(u64::to_le_bytes));
    array(output, "Int64", &format!(r#"IdType="1" Name="{GLOBAL_IDS}""#), count, numbers);
    let owners = || kinds.iter().flat_map(|&kind| part.owners(kind));
    let ghosts = owners()
        .map(|owner| [u8::from(owner as usize != part.rank())])
        .chain(std::iter::repeat_n([0], further));
    array(output, "UInt8", &format!(r#"Name="{GHOSTS}""#), count, ghosts);
    if kinds != [Kind::Points] {
        array(output, "Int32", r#"Name="rank""#, count, owners().map(u32::to_le_bytes));
    }
}

/// A `.vtu` file, which may be the piece of a `part`.
pub(super) fn piece(output: &mut Output, listing: &Listing, part: Option<&Mesh>) {
    let (complex, slots) = (listing.complex, slots(listing));
    let (points, cells, nodes) = sizes(listing);
    let ids = part.map_or(String::new(), |_| format!(r#" GlobalIds="{GLOBAL_IDS}""#));
    start_file(output, "UnstructuredGrid");
    output.line("<UnstructuredGrid>\n<FieldData>");
    for (name, values) in names(complex) {
        output.put(r#"<DataArray type="Int32" Name=""#);
        for letter in escape(name, "") {
            output.put(&*quick_xml::escape::escape(&*letter.encode_utf8(&mut [0; 4])));
        }
        output.put(r#"" NumberOfTuples="2""#);
        end_array(output, 2, values.into_iter().map(i32::to_le_bytes));
    }
    output.line(format!(
        "</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>"
    ));
    let coordinates = (0..points as u32).flat_map(|point| listing.spatial(point));
    array(
        output,
        "Float64",
        r#"Name="Points" NumberOfComponents="3""#,
        3 * points,
        coordinates.map(f64::to_le_bytes),
    );
    output.line("</Points>\n<Cells>");
    let connectivity = elements(listing, &slots).flatten();
    array(output, "Int32", r#"Name="connectivity""#, nodes, connectivity.map(|node| node.to_le_bytes()));
    let offsets = elements(listing, &slots).scan(0, |end, nodes| {
        *end += nodes.len() as i64;
        Some(end.to_le_bytes())
    });
    array(output, "Int64", r#"Name="offsets""#, cells, offsets);
    array(output, "UInt8", r#"Name="types""#, cells, types(listing).map(|cell_type| [cell_type]));
    output.line(format!("</Cells>\n<CellData Scalars=\"marker\"{ids}>"));
    array(
        output,
        "Int32",
        r#"Name="marker""#,
        cells,
        cell_markers(complex).map(|marker| marker.to_le_bytes()),
    );
    part.inspect(|part| joining_arrays(output, part, &ELEMENTS, 0));
    output.line(format!("</CellData>\n<PointData{ids}{}>", weights_attribute(listing)));
    let markers = listing.markers.iter();
    array(output, "Int32", r#"Name="marker""#, points, markers.map(|marker| marker.to_le_bytes()));
    part.inspect(|part| joining_arrays(output, part, &[Kind::Points], points - part.count(Kind::Points)));
    if !listing.weights.is_empty() {
        let weights = listing.weights.iter().map(|weight| weight.to_le_bytes());
        array(output, "Float64", &format!(r#"Name="{WEIGHTS}""#), points, weights);
    }
    for (name, values) in attributes(listing) {
        array(output, "Float64", &format!(r#"Name="{name}""#), points, values.map(f64::to_le_bytes));
    }
    output.line("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");
}

fn weights_attribute(listing: &Listing) -> String {
    if listing.weights.is_empty() { String::new() } else { format!(r#" {WEIGHTS}="{WEIGHTS}""#) }
}

/// A `DataArray` of `count` values.
fn array<const N: usize>(
    output: &mut Output,
    scalar: &str,
    label: &str,
    count: usize,
    values: impl Iterator<Item = [u8; N]>,
) {
    output.put(format!(r#"<DataArray type="{scalar}" {label}"#));
    end_array(output, count, values);
}

/// Ends the tag of an array, and writes its values after their length in bytes.
fn end_array<const N: usize>(output: &mut Output, count: usize, values: impl Iterator<Item = [u8; N]>) {
    // A multiple of 3, so that no piece is padded, and of every N, so that it is met exactly.
    const PIECE_BYTES: usize = 24 << 9;
    output.put(r#" format="binary">"#);
    let mut bytes = ((count * N) as u64).to_le_bytes().to_vec();
    values.for_each(|value| {
        bytes.extend_from_slice(&value);
        if bytes.len() == PIECE_BYTES {
            output.put(STANDARD.encode(&bytes));
            bytes.clear();
        }
    });
    output.put(STANDARD.encode(&bytes)).line("</DataArray>");
}

/// The numbers of points, of elements, and of the elements' nodes.
fn sizes(listing: &Listing) -> (usize, usize, usize) {
    let cells = ELEMENTS.iter().map(|&kind| listing.complex.count(kind)).sum();
    let nodes = ELEMENTS.iter().map(|&kind| listing.complex.count(kind) * listing.width(kind)).sum();
    (listing.node_count(), cells, nodes)
}

fn slots(listing: &Listing) -> [Vec<usize>; ELEMENTS.len()] {
    ELEMENTS.map(|kind| Convention::Vtk.slots(kind, listing.order))
}

/// The nodes of each element, in the order of its [`slots`].
fn elements(
    listing: &Listing,
    slots: &[Vec<usize>; ELEMENTS.len()],
) -> impl Iterator<Item = impl ExactSizeIterator<Item = u32>> {
    ELEMENTS.into_iter().zip(slots).flat_map(|(kind, slots)| {
        listing.elements(kind).map(move |nodes| slots.iter().map(|&slot| nodes[slot]))
    })
}

fn types(listing: &Listing) -> impl Iterator<Item = u8> {
    let types: &[u8] = match (listing.basis, listing.order) {
        (_, 1) => &LINEAR,
        (Basis::Lagrange, 2) => &QUADRATIC,
        (Basis::Lagrange, _) => &LAGRANGE,
        (Basis::Bezier, _) => &BEZIER,
    };
    ELEMENTS
        .into_iter()
        .filter(|&kind| listing.complex.count(kind) > 0)
        .flat_map(move |kind| std::iter::repeat_n(types[kind as usize - 1], listing.complex.count(kind)))
}

fn cell_markers(complex: &Complex) -> impl Iterator<Item = &i32> {
    ELEMENTS.into_iter().flat_map(|kind| &complex.markers[kind as usize])
}

fn attributes(listing: &Listing) -> impl Iterator<Item = (String, impl Iterator<Item = f64>)> {
    (0..listing.complex.attribute_count).map(move |at| {
        let values = (0..listing.node_count()).map(move |node| listing.attributes(node)[at]);
        (format!("attribute_{}", at + 1), values)
    })
}

/// Each name, with its marker and dimension. An array cannot have an empty name.
fn names(complex: &Complex) -> impl Iterator<Item = (&str, [i32; 2])> {
    complex
        .names
        .iter()
        .filter(|(.., name)| !name.is_empty())
        .map(|(kind, marker, name)| (name, [marker, kind as i32]))
}
