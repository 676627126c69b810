//! Writes surfaces: the constraints of a domain, the walls of a solid mesh, or a mesh of polygons.

use std::path::Path;

use super::groups::write_name;
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{Point3, magnitude, norm, normal};
use crate::io::output::{Output, write_file};
use crate::io::source::in_file;
use crate::io::{outline, polygons};
use crate::memory;
use crate::mesh::Mesh;

/// Polygons on the points of a complex. One of two nodes is a segment.
pub(in crate::io) struct Surface<'a> {
    complex: &'a Complex,
    faces: Vec<(&'a [u32], i32)>,
    segments: Vec<(&'a [u32], i32)>,
}

type Writer = fn(&Surface, &mut Output) -> Result<()>;

/// A surface keeps its creases if the format `has_lines` that all its readers expect. Those of OFF
/// and PLY make meshio refuse the file.
pub(in crate::io) fn mesh(mesh: &Mesh, path: &Path, write: Writer, has_lines: bool) -> Result<()> {
    let walls = match mesh.cell_kind() {
        Kind::Triangles => None,
        _ if mesh.is_mixed() => Some(outline::mixed_walls(mesh)?),
        _ => Some(outline::walls(mesh, &[])?.complex),
    };
    let complex = walls.as_ref().unwrap_or(&mesh.complex);
    let segments =
        if has_lines && mesh.is_surface() { elements(complex, Kind::Segments)? } else { Vec::new() };
    let mut faces = elements(complex, Kind::Triangles)?;
    memory::append(&mut faces, &elements(complex, Kind::Quadrilaterals)?)?;
    let surface = Surface { complex, faces, segments };
    write_file(path, |output| write(&surface, output).map_err(|error| in_file(path, error)))
}

/// A facet that is one polygon stays so if the format `has_polygons`; the others become triangles.
pub(in crate::io) fn domain(domain: &Domain, path: &Path, write: Writer, has_polygons: bool) -> Result<()> {
    if domain.dimension() != 3 {
        refuse!(
            Unsupported,
            "{}: the format holds surfaces in space, but the domain is planar; write a .poly file",
            path.display()
        );
    }
    let complex = &domain.complex;
    let (mut faces, mut pieces) = (elements(complex, Kind::Triangles)?, Vec::new());
    for (index, facet) in domain.facets().enumerate() {
        if has_polygons && matches!(facet.sizes, &[size] if size > 2) && facet.holes.is_empty() {
            memory::push(&mut faces, (facet.nodes, facet.marker))?;
        } else {
            let triangles = polygons::triangles(domain, index).map_err(|error| in_file(path, error))?;
            triangles.into_iter().try_for_each(|nodes| memory::push(&mut pieces, (nodes, facet.marker)))?;
        }
    }
    pieces.iter().try_for_each(|(nodes, marker)| memory::push(&mut faces, (nodes, *marker)))?;
    let surface = Surface { complex, faces, segments: elements(complex, Kind::Segments)? };
    write_file(path, |output| write(&surface, output).map_err(|error| in_file(path, error)))
}

fn elements(complex: &Complex, kind: Kind) -> Result<Vec<(&[u32], i32)>> {
    let nodes = complex.nodes[kind as usize].chunks(kind.node_count());
    memory::collect(nodes.zip(complex.markers[kind as usize].iter().copied()))
}

impl Surface<'_> {
    fn points(&self) -> impl Iterator<Item = Point3> {
        (0..self.complex.count(Kind::Points) as u32).map(|point| self.complex.spatial(point))
    }

    /// The unit normal of a triangle, which is zero if it is flat, and then its corners.
    fn stl_record(&self, nodes: &[u32]) -> [Point3; 4] {
        let [a, b, c] = [0, 1, 2].map(|corner| self.complex.spatial(nodes[corner]));
        let normal = normal([a, b, c]);
        let scaled = normal.map(|x| x / magnitude(normal).max(f64::MIN_POSITIVE));
        [scaled.map(|x| x / norm(scaled).max(f64::MIN_POSITIVE) + 0.0), a, b, c]
    }

    fn needs_faces(&self) -> Result<()> {
        if self.faces.is_empty() {
            refuse!(
                Unsupported,
                "STL holds triangles only, and there are none; write an .obj or a .poly file"
            );
        }
        Ok(())
    }
}

/// Text, which keeps every bit of a double, with a solid for each marker.
pub(in crate::io) fn stl(surface: &Surface, output: &mut Output) -> Result<()> {
    surface.needs_faces()?;
    let mut order = memory::collect(surface.faces.iter().map(|face| face.1).zip(0usize..))?;
    order.sort_unstable();
    for solid in order.chunk_by(|a, b| a.0 == b.0) {
        write_name(output.field("solid"), surface.complex, Kind::Triangles, solid[0].0);
        for &(_, face) in solid {
            let [normal, corners @ ..] = surface.stl_record(surface.faces[face].0);
            output.field("facet normal").fields(normal).put("\n outer loop").end_line();
            corners.iter().for_each(|corner| output.field("  vertex").fields(corner).end_line());
            output.line(" endloop\nendfacet");
        }
        write_name(output.field("endsolid"), surface.complex, Kind::Triangles, solid[0].0);
    }
    Ok(())
}

/// Binary, in single precision and without markers.
pub(in crate::io) fn stl_binary(surface: &Surface, output: &mut Output) -> Result<()> {
    surface.needs_faces()?;
    let Ok(count) = u32::try_from(surface.faces.len()) else {
        refuse!(Limit, "there are too many triangles for binary STL; write it as text");
    };
    output.put(format!("{:80}", "Circum")).put(count.to_le_bytes());
    for (nodes, _) in &surface.faces {
        for &x in surface.stl_record(nodes).as_flattened() {
            if !(x as f32).is_finite() {
                refuse!(Unsupported, "the coordinate {x:e} is beyond single precision; write STL as text");
            }
            output.put((x as f32).to_le_bytes());
        }
        output.put([0u8; 2]);
    }
    Ok(())
}

pub(in crate::io) fn off(surface: &Surface, output: &mut Output) -> Result<()> {
    output.line("OFF");
    output
        .fields([surface.complex.count(Kind::Points), surface.faces.len() + surface.segments.len(), 0])
        .end_line();
    surface.points().for_each(|point| output.fields(point).end_line());
    for &(nodes, _) in surface.faces.iter().chain(&surface.segments) {
        output.field(nodes.len()).fields(nodes).end_line();
    }
    Ok(())
}

/// With a group for each marker.
pub(in crate::io) fn obj(surface: &Surface, output: &mut Output) -> Result<()> {
    output.line("# Circum");
    surface.points().for_each(|point| output.field("v").fields(point).end_line());
    for (statement, kind, elements) in
        [("f", Kind::Triangles, &surface.faces), ("l", Kind::Segments, &surface.segments)]
    {
        for group in elements.chunk_by(|a, b| a.1 == b.1) {
            write_name(output.field("g"), surface.complex, kind, group[0].1);
            for (nodes, _) in group {
                output.field(statement).fields(nodes.iter().map(|node| node + 1)).end_line();
            }
        }
    }
    Ok(())
}

/// Text, with each marker as a property.
pub(in crate::io) fn ply(surface: &Surface, output: &mut Output) -> Result<()> {
    let (markers, Surface { faces, segments, .. }) =
        (&surface.complex.markers[Kind::Points as usize], surface);
    output.field("ply\nformat ascii 1.0\nelement vertex").line(markers.len());
    output.line("property double x\nproperty double y\nproperty double z\nproperty int marker");
    output.field("element face").line(faces.len());
    let length = if faces.iter().all(|face| face.0.len() <= u8::MAX.into()) { "uchar" } else { "int" };
    output.field("property list").field(length).line("int vertex_indices\nproperty int marker");
    if !segments.is_empty() {
        output.field("element edge").line(segments.len());
        output.line("property int vertex1\nproperty int vertex2\nproperty int marker");
    }
    output.line("end_header");
    surface.points().zip(markers).for_each(|(point, marker)| output.fields(point).line(marker));
    faces.iter().for_each(|&(nodes, marker)| output.field(nodes.len()).fields(nodes).line(marker));
    segments.iter().for_each(|&(ends, marker)| output.fields(ends).line(marker));
    Ok(())
}
