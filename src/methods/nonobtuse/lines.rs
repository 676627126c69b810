//! Exact tests of triangles against lines along the axes.
//!
//! Every point that is asked about counts as moved by (ε, ε², ε³), so no line meets an edge, no point lies on a
//! triangle, and all three axes agree on the side that a point is on.

use crate::geometry::predicates::{orientation, orientation_3d};
use crate::geometry::vector::{Point2, Point3};

/// The other two axes, in counter-clockwise order around one.
pub(super) fn others(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

fn seen_along(axis: usize, point: Point3) -> Point2 {
    others(axis).map(|other| point[other])
}

fn first_sign(terms: impl IntoIterator<Item = f64>) -> i32 {
    terms.into_iter().find(|&term| term != 0.0).map_or(0, |term| if term > 0.0 { 1 } else { -1 })
}

/// 1 if the line through a point leaves by the front of a triangle, -1 if by its back, and 0 if it passes by.
pub(super) fn passage(corners: [Point3; 3], axis: usize, point: Point3) -> i32 {
    let ([a, b, c], point) = (corners.map(|corner| seen_along(axis, corner)), seen_along(axis, point));
    let side = |from: Point2, to: Point2| {
        let slopes = [from[1] - to[1], to[0] - from[0]];
        let larger = usize::from(axis == 1);
        first_sign([orientation(from, to, point), slopes[larger], slopes[1 - larger]])
    };
    let sign = side(a, b);
    if side(b, c) == sign && side(c, a) == sign { sign } else { 0 }
}

/// 1 if a point is in front of the plane of a triangle, and -1 if it is behind.
pub(super) fn side(corners @ [a, b, c]: [Point3; 3], point: Point3) -> i32 {
    let slopes = (0..3).map(|axis| {
        let [a, b, c] = corners.map(|corner| seen_along(axis, corner));
        orientation(a, b, c)
    });
    first_sign([orientation_3d(a, b, c, point)].into_iter().chain(slopes))
}
