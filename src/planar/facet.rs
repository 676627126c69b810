//! The triangles of a polygonal facet in space.

use super::Planar;
use crate::domain::{Domain, Facet};
use crate::error::{ErrorKind, Result};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{Point3, advance, cross_3d, dot, magnitude, normal, sub};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::{Job, Options};
use crate::watch;

/// A planar mesh with a point for each of a facet's nodes, and then one for each place where its
/// sides cross. Its triangles turn as the largest polygon does. None if the facet has no area.
///
/// The facet is seen along an axis. That projection is exact, and needs no more than a rough plane.
pub(crate) fn triangulate_facet(complex: &Complex, facet: &Facet) -> Result<Option<Mesh>> {
    let (flat, options) = (flattened(complex, facet)?, Options::new());
    let crew = options.crew();
    let settings = options.settings(Job::Triangulate, 2, &crew)?;
    match watch::muted(|| Planar::from_domain(&flat, &settings)) {
        Ok(mut planar) if flat.count(Kind::Segments) > 0 => {
            planar.snap()?;
            planar.into_mesh(&flat.complex, Vec::new(), false, &crew).map(Some)
        }
        Err(error) if error.kind() != ErrorKind::Geometry => Err(error),
        _ => Ok(None),
    }
}

/// The sides of a polygon. One of two nodes has one, and one of a single node none.
pub(crate) fn sides(nodes: &[u32]) -> impl Iterator<Item = [u32; 2]> + '_ {
    let count = if nodes.len() > 2 { nodes.len() } else { nodes.len().saturating_sub(1) };
    (0..count).map(move |at| [nodes[at], nodes[(at + 1) % nodes.len()]])
}

/// A facet as a planar domain with a point for each node, seen along the axis nearest its normal.
fn flattened(complex: &Complex, facet: &Facet) -> Result<Domain> {
    let (origin, facing) = (complex.spatial(facet.nodes[0]), facing(complex, facet));
    let axis = (0..3).rfind(|&axis| facing[axis].abs() == magnitude(facing)).unwrap_or(2);
    let across = if facing[axis] < 0.0 { [2, 1] } else { [1, 2] }.map(|step| (axis + step) % 3);
    let mut flat = Domain::new(2)?;
    for &node in facet.nodes {
        flat.add_points(&across.map(|axis| complex.spatial(node)[axis]), None)?;
    }
    let corners = memory::collect(0..facet.nodes.len() as u32)?;
    for ends in (Facet { nodes: &corners, ..*facet }).polygons().flat_map(sides) {
        flat.add_segments(&ends, None)?;
    }
    // A hole's seed need not lie in the plane; it counts where it falls on it.
    let unit = facing.map(|x| x / magnitude(facing).max(f64::MIN_POSITIVE));
    for &seed in facet.holes.as_chunks::<3>().0.iter().filter(|_| unit != [0.0; 3]) {
        let foot = advance(seed, -dot(sub(seed, origin), unit) / dot(unit, unit), unit);
        flat.add_holes(&across.map(|axis| foot[axis]))?;
    }
    Ok(flat)
}

/// The normal of a facet's largest polygon or, if it is made of segments, of three of its points.
fn facing(complex: &Complex, facet: &Facet) -> Point3 {
    let origin = complex.spatial(facet.nodes[0]);
    let longest = |most: Point3, next: Point3| if magnitude(next) > magnitude(most) { next } else { most };
    let area = |nodes: &[u32]| {
        let parts = sides(nodes)
            .filter(|_| nodes.len() > 2)
            .map(|[a, b]| normal([origin, complex.spatial(a), complex.spatial(b)]));
        parts.fold([0.0; 3], |sum, part| advance(sum, 1.0, part))
    };
    let largest = facet.polygons().map(area).fold([0.0; 3], longest);
    if largest != [0.0; 3] {
        return largest;
    }
    let offsets = || facet.nodes.iter().map(|&node| sub(complex.spatial(node), origin));
    let farthest = offsets().fold([0.0; 3], longest);
    offsets().map(|offset| cross_3d(farthest, offset)).fold([0.0; 3], longest)
}
