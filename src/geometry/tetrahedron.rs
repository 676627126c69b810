//! Measures of a tetrahedron.

use super::predicates::orientation_3d;
use super::vector::{Point3, advance, cross_3d, distance_squared, dot, larger, magnitude, norm, normal, sub};

/// The corners of the face opposite each corner, counter-clockwise as seen from outside.
pub(crate) const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// The ends of each edge. Edge `5 - i` is opposite edge `i`.
pub(crate) const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// More than rounding can put into a determinant whose entries are within ±1.
const NOISE: f64 = 1e-14;

/// A tetrahedron in a unit of its own, in which no product of its lengths overflows or underflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tetrahedron {
    /// The corners, in that unit.
    corners: [Point3; 4],
    unit: f64,
    six_volumes: f64,
}

impl Tetrahedron {
    pub(crate) fn of(corners: [Point3; 4]) -> Self {
        let (corners @ [a, b, c, d], unit) = normalised(corners);
        let mut six_volumes = dot(normal([a, b, c]), sub(d, a));
        if six_volumes.abs() < NOISE {
            // The volume of a valid sliver must not come out as zero or negative.
            six_volumes = orientation_3d(a, b, c, d).clamp(-NOISE, NOISE);
        }
        Self { corners, unit, six_volumes }
    }

    /// Negative if the tetrahedron is inverted.
    pub(crate) fn volume(&self) -> f64 {
        self.six_volumes / 6.0 * self.unit * self.unit * self.unit
    }

    /// The lengths of the [`EDGES`].
    pub(crate) fn lengths(&self) -> [f64; 6] {
        self.edges_squared().map(|squared| squared.sqrt() * self.unit)
    }

    /// 6√2 times the volume over the cube of the root mean square of the edges: 1 for a regular
    /// tetrahedron and 0 for a flat one.
    pub(crate) fn volume_length_ratio(&self) -> f64 {
        let mean = self.edges_squared().iter().sum::<f64>() / 6.0;
        std::f64::consts::SQRT_2 * self.six_volumes / larger(mean * mean.sqrt(), f64::MIN_POSITIVE)
    }

    /// The circumradius over the shortest edge; infinite for a flat tetrahedron.
    pub(crate) fn radius_edge_ratio(&self) -> f64 {
        self.own_circumradius() / self.edges_squared().into_iter().fold(f64::INFINITY, f64::min).sqrt()
    }

    /// Three times the inradius over the circumradius: 1 for a regular tetrahedron and 0 for a flat one.
    pub(crate) fn radius_ratio(&self) -> f64 {
        let twice_surface: f64 = FACES.iter().map(|face| norm(normal(face.map(|at| self.corners[at])))).sum();
        3.0 * self.six_volumes / larger(twice_surface, f64::MIN_POSITIVE) / self.own_circumradius()
    }

    /// The solid angles at the corners, in steradians, by the formula of Van Oosterom and Strackee.
    pub(crate) fn solid_angles(&self) -> [f64; 4] {
        std::array::from_fn(|corner| {
            let [u, v, w] = FACES[corner].map(|at| sub(self.corners[at], self.corners[corner]));
            let [a, b, c] = [u, v, w].map(norm);
            2.0 * self.six_volumes.abs().atan2(a * b * c + a * dot(v, w) + b * dot(w, u) + c * dot(u, v))
        })
    }

    /// The circumradius in the tetrahedron's own unit. In a sliver so flat that rounding decides
    /// it, it is still at least half the longest edge.
    fn own_circumradius(&self) -> f64 {
        if self.six_volumes == 0.0 {
            return f64::INFINITY;
        }
        let corners = self.corners.map(|corner| sub(corner, self.corners[0]));
        let centre = Self { corners, unit: 1.0, ..*self }.circumcentre();
        norm(centre).max(0.5 * self.edges_squared().into_iter().fold(0.0, larger).sqrt())
    }

    /// The dihedral angles at the [`EDGES`], in degrees.
    pub(crate) fn angles(&self) -> [f64; 6] {
        let (normals, squared) =
            (FACES.map(|face| normal(face.map(|at| self.corners[at]))), self.edges_squared());
        std::array::from_fn(|edge| {
            // The faces at an edge are opposite the ends of the opposite edge. The cross product
            // of their normals is the edge times six volumes.
            let [left, right] = EDGES[5 - edge].map(|face| normals[face]);
            (self.six_volumes.abs() * squared[edge].sqrt()).atan2(0.0 - dot(left, right)).to_degrees()
        })
    }

    /// The centre of the sphere through the corners. It loses as many digits as the
    /// [ratio](Self::volume_length_ratio) has leading zeros, and is not finite if they are coplanar.
    pub(crate) fn circumcentre(&self) -> Point3 {
        let [u, v, w] = [1, 2, 3].map(|at| sub(self.corners[at], self.corners[0]));
        let terms = [(u, v, w), (v, w, u), (w, u, v)];
        let sum = terms.into_iter().fold([0.0; 3], |sum, (a, b, c)| advance(sum, dot(a, a), cross_3d(b, c)));
        advance(self.corners[0], 0.5 / self.six_volumes, sum).map(|x| x * self.unit)
    }

    fn edges_squared(&self) -> [f64; 6] {
        EDGES.map(|[from, to]| distance_squared(self.corners[from], self.corners[to]))
    }
}

/// Six times the signed volume of a tetrahedron of moderate size.
#[inline(always)]
pub(crate) fn six_volumes([a, b, c, d]: [Point3; 4]) -> f64 {
    dot(normal([a, b, c]), sub(d, a))
}

/// [`Tetrahedron::volume_length_ratio`], for one of moderate size that is not all but flat.
#[inline(always)]
pub(crate) fn volume_length_ratio(corners: [Point3; 4]) -> f64 {
    let mean =
        EDGES.iter().map(|&[from, to]| distance_squared(corners[from], corners[to])).sum::<f64>() / 6.0;
    std::f64::consts::SQRT_2 * six_volumes(corners) / (mean * mean.sqrt())
}

pub(crate) fn centroid([a, b, c, d]: [Point3; 4]) -> Point3 {
    [b, c, d].into_iter().fold(a, |sum, corner| advance(sum, 0.25, sub(corner, a)))
}

#[inline]
pub(crate) fn face_centroid([a, b, c]: [Point3; 3]) -> Point3 {
    advance(advance(a, 1.0 / 3.0, sub(b, a)), 1.0 / 3.0, sub(c, a))
}

/// The area of a triangle in space.
pub(crate) fn face_area(corners: [Point3; 3]) -> f64 {
    let (corners, unit) = normalised(corners);
    0.5 * norm(normal(corners)) * unit * unit
}

/// Some points in a unit that brings their offsets from the first within ±1, and that unit. It is
/// a power of two, so nothing is rounded.
pub(crate) fn normalised<const N: usize>(points: [Point3; N]) -> ([Point3; N], f64) {
    // The floor keeps the largest coordinates finite in the new unit.
    let extent = points.iter().fold(1e-200, |most, &point| larger(most, magnitude(sub(point, points[0]))));
    let unit = 2.0 * f64::from_bits(extent.to_bits() & (0x7ff << 52));
    let inward = 1.0 / unit;
    (points.map(|point| point.map(|x| x * inward)), unit)
}
