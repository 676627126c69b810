//! Where a new point goes: at a circumcentre (Shewchuk, "Tetrahedral mesh generation by Delaunay
//! refinement", 1998), or short of it, so that the element on the smallest side comes out ideal
//! (Engwirda, "Locally optimal Delaunay-refinement and optimisation-based mesh generation", 2014).

use crate::geometry::tetrahedron::{EDGES, FACES};
use crate::geometry::vector::{
    Point3, advance, cross_3d, distance, distance_squared, dot, larger, lerp, norm, normal, smaller, sub,
};

/// New edges are at most this many times as long as the shortest one that they stand on.
const GROWTH: f64 = 2.0;

/// A simplex's smallest circumscribed ball and the extremes of its edges, all squared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub(super) centre: Point3,
    pub(super) radius_squared: f64,
    pub(super) shortest_squared: f64,
    pub(super) longest_squared: f64,
}

impl Ball {
    #[inline(always)]
    pub(super) fn of_cell([a, b, c, d]: [Point3; 4]) -> Self {
        let (u, v, w) = (sub(b, a), sub(c, a), sub(d, a));
        let squares = [
            dot(u, u),
            dot(v, v),
            dot(w, w),
            distance_squared(b, c),
            distance_squared(b, d),
            distance_squared(c, d),
        ];
        let across = cross_3d(v, w);
        let sum = advance(
            advance(advance([0.0; 3], squares[0], across), squares[1], cross_3d(w, u)),
            squares[2],
            cross_3d(u, v),
        );
        // The floor keeps the centre of a flat cell finite.
        let least = 1e-18 * (squares[0] * squares[1] * squares[2]).sqrt() + 1e-150;
        Self::around(a, advance([0.0; 3], 0.5 / larger(dot(u, across), least), sum), &squares)
    }

    #[inline]
    pub(super) fn of_face([a, b, c]: [Point3; 3]) -> Self {
        let (u, v) = (sub(b, a), sub(c, a));
        let (facing, squares) = (cross_3d(u, v), [dot(u, u), dot(v, v), distance_squared(b, c)]);
        let sum = cross_3d(advance(v.map(|x| x * squares[0]), -squares[1], u), facing);
        Self::around(a, sum.map(|x| x * 0.5 / dot(facing, facing).max(1e-250)), &squares)
    }

    #[inline(always)]
    fn around(corner: Point3, offset: Point3, squares: &[f64]) -> Self {
        Self {
            centre: advance(corner, 1.0, offset),
            radius_squared: dot(offset, offset),
            shortest_squared: squares.iter().copied().fold(f64::INFINITY, smaller),
            longest_squared: squares.iter().copied().fold(0.0, larger),
        }
    }
}

/// The corners at the ends of the shortest and of the longest edge of a simplex.
pub(super) fn extreme_edges(corners: &[Point3]) -> [[usize; 2]; 2] {
    let edges = EDGES.into_iter().filter(|edge| edge[1] < corners.len());
    let order = |a: &[usize; 2], b: &[usize; 2]| {
        distance_squared(corners[a[0]], corners[a[1]])
            .total_cmp(&distance_squared(corners[b[0]], corners[b[1]]))
    };
    [edges.clone().min_by(order), edges.max_by(order)].map(Option::unwrap_or_default)
}

/// The point towards the centre that makes new edges of a size on the shortest one, or shorter
/// edges if the triangle would be skinny.
pub(super) fn off_edge(corners: &[Point3], ball: &Ball, size: f64) -> Point3 {
    let ([a, b], shortest) = (extreme_edges(corners)[0].map(|at| corners[at]), ball.shortest_squared.sqrt());
    let (middle, length) = (lerp(a, b, 0.5), size.min(GROWTH * shortest).max(0.8 * shortest));
    let (height, room) =
        ((length * length - 0.25 * ball.shortest_squared).sqrt(), distance(middle, ball.centre));
    if height < room { lerp(middle, ball.centre, height / room) } else { ball.centre }
}

/// The point towards the centre that makes new edges of a size on a cell's smallest face, if that
/// face is of about this size.
pub(super) fn off_face(corners: [Point3; 4], ball: &Ball, size: f64) -> Option<Point3> {
    let faces = FACES.map(|face| face.map(|at| corners[at])).map(|face| (face, Ball::of_face(face)));
    let (face, base) = faces.into_iter().min_by(|a, b| a.1.radius_squared.total_cmp(&b.1.radius_squared))?;
    let inward = normal(face).map(|x| -x / norm(normal(face)));
    let (height, room) =
        ((size * size - base.radius_squared).max(0.0).sqrt(), dot(inward, sub(ball.centre, base.centre)));
    let fits = height * height > 0.4 * size * size && size * size < GROWTH * GROWTH * ball.shortest_squared;
    fits.then(|| if height < room { advance(base.centre, height, inward) } else { ball.centre })
}
