//! Points all over the given surface, which the mesh has to come near.

use super::reference::Reference;
use crate::error::Result;
use crate::geometry::vector::{Point3, distance, lerp, norm, normal};
use crate::{memory, watch};

/// How many there are to the side of a cell: along a crease or a border, and elsewhere.
const ON_CREASES: f64 = 3.0;
const ELSEWHERE: f64 = 1.2;
/// An edge is a crease if the cosine between its triangles is below this.
const CREASE: f64 = 0.8;

#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub(super) point: Point3,
    pub(super) triangle: u32,
}

/// Points along a segment that is longer than a step, about so far apart. They are staggered by the number of their
/// triangle, so that those of a long tube do not lie in rings.
fn between([a, b]: [Point3; 2], step: f64, triangle: u32) -> impl Iterator<Item = Point3> {
    let (count, stagger) = ((distance(a, b) / step).ceil(), (0.618_034 * f64::from(triangle)).fract() - 0.5);
    (1..count as u32).map(move |at| lerp(a, b, (f64::from(at) + stagger) / count))
}

/// Every vertex, and more points where the triangles are larger than the cells of a grid.
pub(super) fn witnesses(reference: &Reference, spacing: f64) -> Result<Vec<Witness>> {
    let (mut witnesses, mut is_listed) = (Vec::new(), memory::filled(reference.soup.points.len(), false)?);
    for &triangle in reference.tree.order() {
        let (at, mut corners) = (triangle as usize, reference.corners[triangle as usize]);
        let vertices = reference.soup.triangles[at].corners.into_iter().zip(corners);
        let fresh = vertices.filter(|(vertex, _)| !std::mem::replace(&mut is_listed[vertex.index()], true));
        let on_edges = reference.bends(at).flat_map(|(ends, cosine)| {
            between(ends, spacing / if cosine < CREASE { ON_CREASES } else { ELSEWHERE }, triangle)
        });
        // Rows run along the longest side, so that a sliver has one.
        let length = |side: &usize| distance(corners[*side], corners[(side + 1) % 3]).to_bits();
        let longest = (0..3).max_by_key(length).unwrap_or(0);
        corners.rotate_left(longest);
        let ([a, b, c], step) = (corners, spacing / ELSEWHERE);
        let rows = (norm(normal(corners)) / distance(a, b) / step).ceil();
        let inner = (0..rows as u32).flat_map(|row| {
            let share = (f64::from(row) + 0.5) / rows;
            between([lerp(a, c, share), lerp(b, c, share)], step, triangle)
        });
        for point in fresh.map(|vertex| vertex.1).chain(on_edges).chain(inner) {
            watch::tick(witnesses.len())?;
            if !reference.is_buried(triangle, point)? {
                memory::push(&mut witnesses, Witness { point, triangle })?;
            }
        }
    }
    Ok(witnesses)
}
