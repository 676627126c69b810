//! Medit's `.mesh` files as text, and sizes in its `.sol` files. A reference is a marker.

use std::path::Path;

use super::content::{Content, Purpose};
use super::higher::other_elements;
use super::lattice::Convention;
use super::listing::Listing;
use super::output::write_file;
use super::scanner::Scanner;
use super::source::Source;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::complex::{KIND_COUNT, Kind};
use crate::memory;
use crate::mesh::Basis;

/// Version 2 declares doubles. Gmsh looks for the dimension on a line of its own.
const OPENING: &str = "MeshVersionFormatted 2\n\nDimension\n";
/// By [`Kind`].
const KEYWORDS: [&str; KIND_COUNT] =
    ["Vertices", "Edges", "Triangles", "Tetrahedra", "Quadrilaterals", "Hexahedra", "Prisms", "Pyramids"];
/// How the keywords of curved elements start, other than those of simplices.
const OTHERS: [&str; 6] = ["quadrilateralsq", "hexahedra", "hexaedra", "pentahedra", "prisms", "pyramids"];

pub(super) fn read(path: &Path, purpose: Purpose) -> Result<Content> {
    let mut content = Content::with_purpose(1, purpose)?;
    sections(&Source::open(path)?, |scanner, keyword, dimension| {
        match keyword {
            "vertices" => {
                for _ in 0..scanner.count("vertices", dimension + 1)? {
                    let mut point = [0.0; 3];
                    for x in &mut point[..dimension] {
                        *x = scanner.coordinate()?;
                    }
                    let marker = scanner.marker()?;
                    scanner.here(content.add_point(point, marker))?;
                }
            }
            "edges" => elements::<2>(scanner, &mut content, keyword, Kind::Segments)?,
            "triangles" => elements::<3>(scanner, &mut content, keyword, Kind::Triangles)?,
            "tetrahedra" => elements::<4>(scanner, &mut content, keyword, Kind::Tetrahedra)?,
            "hexahedra" | "hexaedra" => elements::<8>(scanner, &mut content, keyword, Kind::Hexahedra)?,
            "prisms" | "pentahedra" => elements::<6>(scanner, &mut content, keyword, Kind::Prisms)?,
            "pyramids" => elements::<5>(scanner, &mut content, keyword, Kind::Pyramids)?,
            "edgesp2" => elements::<3>(scanner, &mut content, keyword, Kind::Segments)?,
            "trianglesp2" => elements::<6>(scanner, &mut content, keyword, Kind::Triangles)?,
            "tetrahedrap2" => elements::<10>(scanner, &mut content, keyword, Kind::Tetrahedra)?,
            "corners" => {
                for _ in 0..scanner.count(keyword, 1)? {
                    let [point] = content.read_nodes(scanner)?;
                    content.domain.add_corners(&[point + 1])?;
                }
            }
            "quadrilaterals" | "quadrangles" => {
                for _ in 0..scanner.count(keyword, 5)? {
                    let added = content.add_quadrilateral(content.read_nodes(scanner)?, scanner.marker()?);
                    scanner.here(added)?;
                }
            }
            _ => {
                let is_one_of = |stems: &[&str]| stems.iter().any(|stem| keyword.starts_with(stem));
                if !is_one_of(&["edgesp", "trianglesp", "tetrahedrap"]) && !is_one_of(&OTHERS) {
                    return Ok(false);
                }
                if scanner.count(keyword, 1)? > 0 {
                    return scanner.here(Err(match keyword {
                        _ if is_one_of(&OTHERS) => other_elements(keyword),
                        _ => Error::new(
                            ErrorKind::Unsupported,
                            format!(
                                "the file has {keyword}, but Circum reads Medit's elements up to order 2, with their \
                                 nodes in the usual order; save a .msh or .vtu file"
                            ),
                        ),
                    }));
                }
            }
        }
        Ok(true)
    })?;
    Ok(content)
}

fn elements<const N: usize>(
    scanner: &mut Scanner,
    content: &mut Content,
    items: &str,
    kind: Kind,
) -> Result<()> {
    let form = (kind, if N == kind.node_count() { 1 } else { 2 }, Basis::Lagrange);
    for _ in 0..scanner.count(items, N + 1)? {
        let (nodes, marker) = (content.read_nodes::<N>(scanner)?, scanner.marker()?);
        scanner.here(content.add_of_order(form, Convention::Vtk, &nodes, marker))?;
    }
    Ok(())
}

/// The one scalar at each vertex in a `.sol` file.
pub(super) fn read_values(path: &Path) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    sections(&Source::open(path)?, |scanner, keyword, _| {
        if keyword != "solatvertices" {
            return Ok(false);
        }
        let count = scanner.count("values", 1)?;
        if [scanner.integer("the number of fields")?, scanner.integer("the type of a field")?] != [1, 1] {
            return scanner.fail("the file holds other than one scalar field; give one size for each vertex");
        }
        for _ in 0..count {
            memory::push(&mut values, scanner.size()?)?;
        }
        Ok(true)
    })?;
    Ok(values)
}

/// Writes one scalar at each vertex as a `.sol` file.
pub(super) fn write_values(dimension: usize, values: &[f64], path: &Path) -> Result<()> {
    write_file(path, |output| {
        output.put(OPENING).line(dimension);
        output.put("\nSolAtVertices\n").line(values.len());
        output.line("1 1");
        values.iter().for_each(|value| output.line(value));
        output.line("\nEnd");
        Ok(())
    })
}

/// Calls `read` with each keyword in lower case, and the dimension. It says whether it took the
/// section; the others, such as `Normals`, hold no geometry and are passed over. So is `Ridges`,
/// which picks some of the edges: every one of them is kept as a segment.
fn sections(source: &Source, mut read: impl FnMut(&mut Scanner, &str, usize) -> Result<bool>) -> Result<()> {
    let scanner = &mut source.scanner();
    scanner.keyword("MeshVersionFormatted")?;
    scanner.integer("the version")?;
    let mut dimension = 3;
    loop {
        let what = "a keyword, or End";
        let token = scanner.token(what)?;
        match scanner.lower_case(token, what)?.as_str() {
            "end" => return Ok(()),
            "dimension" => match scanner.integer("the dimension")? {
                given @ 2..=3 => dimension = given as usize,
                other => return scanner.fail(format!("the dimension is {other}; it must be 2 or 3")),
            },
            "identifier" | "geometry" | "meshsupportofvertices" => drop(scanner.text_line("a name")?),
            keyword => {
                if !read(scanner, keyword, dimension)? {
                    while scanner.has_number() {
                        scanner.token(what)?;
                    }
                }
            }
        }
    }
}

pub(super) fn write(listing: &Listing, corners: &[u32], path: &Path) -> Result<()> {
    let (complex, is_linear) = (listing.complex, listing.order == 1);
    write_file(path, |output| {
        output.put(OPENING).line(complex.dimension);
        if listing.node_count() > 0 {
            output.put("\n").line(KEYWORDS[Kind::Points as usize]);
            output.line(listing.node_count());
        }
        for (node, marker) in listing.markers.iter().enumerate() {
            output.fields(listing.place(node)).line(marker);
        }
        let kinds = [Kind::Segments, Kind::Triangles, Kind::Tetrahedra].into_iter().flat_map(Kind::peers);
        for &kind in kinds.filter(|&&kind| complex.count(kind) > 0) {
            output.put("\n").put(KEYWORDS[kind as usize]).line(if is_linear { "" } else { "P2" });
            output.line(complex.count(kind));
            let slots = if is_linear { Convention::Gmsh } else { Convention::Vtk }.slots(kind, listing.order);
            for (nodes, marker) in listing.elements(kind).zip(&complex.markers[kind as usize]) {
                output.fields(slots.iter().map(|&slot| nodes[slot] + 1)).line(marker);
            }
        }
        if !corners.is_empty() {
            output.put("\nCorners\n").line(corners.len());
            corners.iter().for_each(|corner| output.line(corner + 1));
        }
        // The segments of a surface are its creases, which other programs keep only as ridges. Those
        // name `Edges`, which are linear.
        let segments = complex.count(Kind::Segments);
        if is_linear && complex.dimension == 3 && !complex.has_solids() && segments > 0 {
            output.put("\nRidges\n").line(segments);
            (1..=segments).for_each(|segment| output.line(segment));
        }
        output.line("\nEnd");
        Ok(())
    })
}
