//! Exact tests for simplices that meet other than in the vertices and edges that they share.

use super::surface::Surface;
use crate::domain::{Item, Source};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::predicates::{are_collinear, orientation, orientation_3d};
use crate::geometry::vector::{Point2, Point3};
use crate::kernel::Vertex;
use crate::memory;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

const PLANES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];

/// A triangle, or a segment or a point with its last vertex repeated.
struct Simplex {
    vertices: [Vertex; 3],
    item: Item,
    /// The flat group of triangles that it is part of or lies in.
    group: Option<u32>,
}

impl Simplex {
    /// Whether the two are pieces of one facet, or a wire and the facet that it lies in.
    fn fits_with(&self, other: &Self) -> bool {
        let is_wire = |simplex: &Self| simplex.vertices[1] == simplex.vertices[2];
        self.group.is_some()
            && self.group == other.group
            && (self.item == other.item || is_wire(self) != is_wire(other))
    }
}

impl Surface {
    /// The pairs of items that intersect, in order.
    pub(super) fn intersections(&self, settings: &Settings) -> Result<Vec<[Item; 2]>> {
        let triangles = self.triangles.iter().map(|t| Simplex {
            vertices: t.corners,
            item: t.item,
            group: Some(t.group),
        });
        let wires = self.wires.iter().map(|w| Simplex {
            vertices: [w.ends[0], w.ends[1], w.ends[1]],
            item: w.item,
            group: w.host,
        });
        let points = self.loose_vertices()?.into_iter().map(|vertex| Simplex {
            vertices: [vertex; 3],
            item: Item { source: Source::Point, index: self.numbering.inputs[vertex.index()] },
            group: None,
        });
        let simplices = memory::collect(triangles.chain(wires).chain(points))?;
        let corners = |simplex: &Simplex| simplex.vertices.map(|vertex| self.points[vertex.index()]);
        let bounds = memory::collect(simplices.iter().map(|simplex| Bounds::of(corners(simplex), 0.0)))?;
        let tree = BoxTree::new(bounds.iter().copied())?;
        let mut pairs = settings.crew.gather(simplices.len(), |rank, pairs| {
            watch::step("checking", rank, simplices.len())?;
            let at = tree.order()[rank] as usize;
            let first = &simplices[at];
            tree.overlapping_from(rank + 1, &bounds[at], |other| {
                let second = &simplices[other];
                let apart = !bounds[at].touches(&bounds[other]) || first.fits_with(second);
                // Vertices are distinct points by now, so coordinates tell which are shared.
                if !apart && triangles_meet(corners(first), corners(second)) {
                    memory::push(pairs, [first.item.min(second.item), first.item.max(second.item)])?;
                }
                Ok(())
            })
        })?;
        sorting::sort(&mut pairs)?;
        pairs.dedup();
        Ok(pairs)
    }
}

/// Whether two triangles, or lower simplices, meet other than in the corners and the edge that they share.
pub(crate) fn triangles_meet(first: [Point3; 3], second: [Point3; 3]) -> bool {
    reaches(first, second) || reaches(second, first)
}

/// Whether an edge of the first simplex meets the second improperly.
fn reaches([a, b, c]: [Point3; 3], other: [Point3; 3]) -> bool {
    let edges = [[a, b], [b, c], [c, a]];
    edges[..if b == c { 1 } else { 3 }].iter().any(|&[p, q]| match (other.contains(&p), other.contains(&q)) {
        (true, true) => false,
        (true, false) => enters(p, q, other),
        (false, true) => enters(q, p, other),
        (false, false) if other[1] == other[2] => segments_meet([p, q], [other[0], other[1]]),
        (false, false) => pierces([p, q], other),
    })
}

/// Whether the edge from a corner of a simplex to `point` starts within that simplex.
fn enters(corner: Point3, point: Point3, mut simplex: [Point3; 3]) -> bool {
    if simplex[1] == simplex[2] {
        let end = simplex[usize::from(simplex[0] == corner)];
        let same_way = |axis: usize| {
            (end[axis] > corner[axis]) == (point[axis] > corner[axis])
                && (end[axis] < corner[axis]) == (point[axis] < corner[axis])
        };
        return (0..3).all(same_way) && are_collinear(corner, end, point);
    }
    while simplex[0] != corner {
        simplex.rotate_left(1);
    }
    let [a, b, c] = simplex;
    orientation_3d(a, b, c, point) == 0.0
        && flattened([a, b, c, point, point])
            .is_some_and(|[a, b, c, p, _]| orientation(a, b, p) >= 0.0 && orientation(a, c, p) <= 0.0)
}

/// Whether a closed segment meets a closed triangle.
#[inline]
pub(crate) fn pierces([p, q]: [Point3; 2], [a, b, c]: [Point3; 3]) -> bool {
    let (at_p, at_q) = (orientation_3d(a, b, c, p), orientation_3d(a, b, c, q));
    if at_p > 0.0 && at_q > 0.0 || at_p < 0.0 && at_q < 0.0 {
        return false;
    }
    if at_p == 0.0 && at_q == 0.0 {
        return flattened([a, b, c, p, q]).is_some_and(|[a, b, c, p, q]| {
            let sides = [[a, b], [b, c], [c, a]];
            sides.iter().all(|&[from, to]| orientation(from, to, p) >= 0.0)
                || sides.iter().any(|&side| cross_in_plane([p, q], side))
        });
    }
    let (first, second) = (orientation_3d(p, q, a, b), orientation_3d(p, q, b, c));
    if first > 0.0 && second < 0.0 || first < 0.0 && second > 0.0 {
        return false;
    }
    let turns = [first, second, orientation_3d(p, q, c, a)];
    turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0)
}

/// Coplanar points in a coordinate plane in which the first three are counter-clockwise.
fn flattened(points: [Point3; 5]) -> Option<[Point2; 5]> {
    let views = PLANES
        .into_iter()
        .flat_map(|[x, y]| [[x, y], [y, x]])
        .map(|[x, y]| points.map(|point| [point[x], point[y]]));
    { views }.find(|&[a, b, c, ..]| orientation(a, b, c) > 0.0)
}

/// Whether two closed segments meet. If they are coplanar, some coordinate plane keeps them apart
/// unless they do.
fn segments_meet([p, q]: [Point3; 2], [a, b]: [Point3; 2]) -> bool {
    let meet =
        |[x, y]: [usize; 2]| cross_in_plane([[p[x], p[y]], [q[x], q[y]]], [[a[x], a[y]], [b[x], b[y]]]);
    orientation_3d(p, q, a, b) == 0.0 && PLANES.into_iter().all(meet)
}

fn cross_in_plane([p, q]: [Point2; 2], [a, b]: [Point2; 2]) -> bool {
    let straddle = |x: f64, y: f64| !(x > 0.0 && y > 0.0 || x < 0.0 && y < 0.0);
    let overlap = |axis: usize| {
        p[axis].min(q[axis]) <= a[axis].max(b[axis]) && a[axis].min(b[axis]) <= p[axis].max(q[axis])
    };
    overlap(0)
        && overlap(1)
        && straddle(orientation(p, q, a), orientation(p, q, b))
        && straddle(orientation(a, b, p), orientation(a, b, q))
}
