//! Quadrilaterals, hexahedra, prisms and pyramids: their parts, their measures and their validity.

use std::array::from_fn;

use super::complex::{Complex, Kind};
use super::predicates::{orientation, orientation_3d};
use super::tetrahedron::{normalised, six_volumes};
use super::trilinear::{is_hexahedron_positive, is_prism_positive};
use super::vector::{Point2, Point3, cross_3d, dot, larger, lerp, norm, normal, smaller, sub, unit};

/// The sides of a cell. In the plane they have the cell on their left, and in space they run counter-clockwise as
/// seen from outside. Side `i` of a simplex is opposite its node `i`; that of a quadrilateral starts there.
pub(crate) fn sides(kind: Kind) -> &'static [&'static [usize]] {
    match kind {
        Kind::Points | Kind::Segments => &[],
        Kind::Triangles => &[&[1, 2], &[2, 0], &[0, 1]],
        Kind::Quadrilaterals => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
        Kind::Tetrahedra => &[&[1, 2, 3], &[0, 3, 2], &[0, 1, 3], &[0, 2, 1]],
        Kind::Hexahedra => {
            &[&[0, 3, 2, 1], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7], &[4, 5, 6, 7]]
        }
        Kind::Prisms => &[&[0, 2, 1], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5], &[3, 4, 5]],
        Kind::Pyramids => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    }
}

/// The ends of each edge of an element.
pub(crate) fn edges(kind: Kind) -> &'static [[usize; 2]] {
    match kind {
        Kind::Points => &[],
        Kind::Segments => &[[0, 1]],
        Kind::Triangles => &[[1, 2], [2, 0], [0, 1]],
        Kind::Quadrilaterals => &[[0, 1], [1, 2], [2, 3], [3, 0]],
        Kind::Tetrahedra => &super::tetrahedron::EDGES,
        Kind::Hexahedra => {
            &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]]
        }
        Kind::Prisms => &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
        Kind::Pyramids => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
    }
}

/// Each node of a solid cell at which three edges meet, and then their other ends: a positive tetrahedron.
pub(crate) fn corners(kind: Kind) -> &'static [[usize; 4]] {
    match kind {
        Kind::Tetrahedra => &[[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3], [3, 0, 2, 1]],
        Kind::Hexahedra => &[
            [0, 1, 3, 4],
            [1, 2, 0, 5],
            [2, 3, 1, 6],
            [3, 0, 2, 7],
            [4, 7, 5, 0],
            [5, 4, 6, 1],
            [6, 5, 7, 2],
            [7, 6, 4, 3],
        ],
        Kind::Prisms => &[[0, 1, 2, 3], [1, 2, 0, 4], [2, 0, 1, 5], [3, 5, 4, 0], [4, 3, 5, 1], [5, 4, 3, 2]],
        Kind::Pyramids => &[[0, 1, 3, 4], [1, 2, 0, 4], [2, 3, 1, 4], [3, 0, 2, 4]],
        _ => &[],
    }
}

/// The determinant of the unit edges at a corner of the cell whose faces are regular.
pub(crate) fn ideal_corner(kind: Kind) -> f64 {
    match kind {
        Kind::Triangles | Kind::Prisms => 0.75f64.sqrt(),
        Kind::Tetrahedra | Kind::Pyramids => std::f64::consts::FRAC_1_SQRT_2,
        _ => 1.0,
    }
}

/// Whether a quadrilateral turns left at every corner, in exact arithmetic.
pub(crate) fn is_convex(points: [Point2; 4]) -> bool {
    (0..4).all(|at| orientation(points[at], points[(at + 1) % 4], points[(at + 2) % 4]) > 0.0)
}

/// A straight cell of any kind in a unit of its own, in which no product of its lengths overflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellShape {
    kind: Kind,
    /// A polygon in the plane has a sign; in space it faces along its own mean normal.
    is_planar: bool,
    points: [Point3; 8],
    unit: f64,
}

impl CellShape {
    /// The cell with these nodes of a complex.
    pub(crate) fn of(complex: &Complex, kind: Kind, nodes: &[u32]) -> Self {
        Self::new(kind, complex.dimension, |at| complex.spatial(nodes[at]))
    }

    /// The cell that has each node at a place. In 2 dimensions the third coordinate is 0.
    #[inline]
    pub(crate) fn new(kind: Kind, dimension: usize, place: impl Fn(usize) -> Point3) -> Self {
        let (points, unit) = normalised(from_fn(|at| place(if at < kind.node_count() { at } else { 0 })));
        Self { kind, is_planar: dimension == 2, points, unit }
    }

    /// The area or the volume, with bilinear faces. It is negative if the cell is inverted, except for a polygon in
    /// space. There the area of a warped quadrilateral is by quadrature.
    pub(crate) fn measure(&self) -> f64 {
        let [a, b, c, d, ..] = self.points;
        let area = |normal: Point3| if self.is_planar { normal[2] } else { norm(normal) };
        let own = match self.kind {
            Kind::Points | Kind::Segments => 0.0,
            Kind::Triangles => 0.5 * area(normal([a, b, c])),
            Kind::Quadrilaterals => {
                let gauss = [-1.0, 1.0].map(|sign| 0.5 + sign / 12f64.sqrt());
                let along = gauss.map(|v| lerp(sub(b, a), sub(c, d), v));
                let across = gauss.map(|u| lerp(sub(d, a), sub(c, b), u));
                (0..4).map(|at| 0.25 * area(cross_3d(along[at / 2], across[at % 2]))).sum()
            }
            _ => sides(self.kind).iter().map(|side| self.cone(side)).sum::<f64>() * self.unit,
        };
        own * self.unit * self.unit
    }

    /// The volume between the first node and a face. For a bilinear one, it is the mean over both diagonals.
    fn cone(&self, face: &[usize]) -> f64 {
        let over = |first: usize| {
            let [b, c, d] = from_fn(|at| self.points[face[(first + at) % face.len()]]);
            six_volumes([self.points[0], b, c, d])
        };
        if face.len() == 3 { over(0) / 6.0 } else { (0..4).map(over).sum::<f64>() / 12.0 }
    }

    /// The least determinant of the unit edges at a corner, over that of [the ideal cell](ideal_corner), within ±1.
    /// A polygon's normal is its third edge, so a warped quadrilateral has less than its angles would give.
    pub(crate) fn scaled_jacobian(&self) -> f64 {
        let edge = |from: usize, to: usize| unit(sub(self.points[to], self.points[from]));
        let least = if self.kind.dimension() == 3 {
            let corner = |&[a, b, c, d]: &[usize; 4]| dot(cross_3d(edge(a, b), edge(a, c)), edge(a, d));
            corners(self.kind).iter().map(corner).fold(1.0, smaller)
        } else {
            let (count, [a, b, c, d, ..]) = (self.kind.node_count(), self.points);
            // For a triangle, `d` repeats `a`.
            let facing = if self.is_planar { [0.0, 0.0, 1.0] } else { unit(cross_3d(sub(c, a), sub(d, b))) };
            let rim: [Point3; 4] = from_fn(|at| edge(at % count, (at + 1) % count));
            (0..count).map(|at| dot(cross_3d(rim[at], rim[(at + 1) % count]), facing)).fold(1.0, smaller)
        };
        larger(smaller(least / ideal_corner(self.kind), 1.0), -1.0)
    }

    /// Whether the Jacobian is positive everywhere in the cell, whatever the rounding. The answer is exact except
    /// for hexahedra, prisms and quadrilaterals in space, which also fail if they are within rounding of invalid.
    pub(crate) fn is_valid(&self) -> bool {
        let [a, b, c, d, e, f, ..] = self.points;
        let flat = |[x, y, _]: Point3| [x, y];
        match self.kind {
            Kind::Points | Kind::Segments => true,
            Kind::Triangles if self.is_planar => orientation(flat(a), flat(b), flat(c)) > 0.0,
            Kind::Triangles => !super::predicates::are_collinear(a, b, c),
            Kind::Quadrilaterals if self.is_planar => is_convex([a, b, c, d].map(flat)),
            // The normal's component along any one direction is linear, and so least at a corner.
            Kind::Quadrilaterals => self.scaled_jacobian() > 1e-14,
            Kind::Hexahedra => is_hexahedron_positive(&self.points),
            Kind::Prisms => is_prism_positive([a, b, c, d, e, f]),
            // A pyramid's Jacobian is bilinear on its base, and constant along each line to its apex.
            Kind::Tetrahedra | Kind::Pyramids => corners(self.kind).iter().all(|corner| {
                let [a, b, c, d] = corner.map(|at| self.points[at]);
                orientation_3d(a, b, c, d) > 0.0
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOLIDS: [Kind; 4] = [Kind::Tetrahedra, Kind::Hexahedra, Kind::Prisms, Kind::Pyramids];

    /// The cell with unit edges and regular faces, and its measure.
    fn ideal(kind: Kind) -> (Vec<Point3>, f64) {
        let (high, root) = (0.75f64.sqrt(), 0.5f64.sqrt());
        let triangle = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.5, high, 0.0]];
        let square = vec![[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        let extruded =
            |base: &[Point3]| [base, &Vec::from_iter(base.iter().map(|p| [p[0], p[1], 1.0]))].concat();
        match kind {
            Kind::Triangles => (triangle, high / 2.0),
            Kind::Quadrilaterals => (square, 1.0),
            Kind::Tetrahedra => ([triangle, vec![[0.5, high / 3.0, root / high]]].concat(), root / 6.0),
            Kind::Hexahedra => (extruded(&square), 1.0),
            Kind::Prisms => (extruded(&triangle), high / 2.0),
            _ => ([square, vec![[0.5, 0.5, root]]].concat(), root / 3.0),
        }
    }

    #[test]
    fn ideal_cells_measure_as_they_should_at_any_scale_and_fail_in_a_mirror() {
        let polygons =
            [Kind::Triangles, Kind::Quadrilaterals].into_iter().flat_map(|kind| [(kind, 2), (kind, 3)]);
        for (kind, dimension) in polygons.chain(SOLIDS.map(|kind| (kind, 3))) {
            for (scale, mirror) in [(1.0, 1.0), (1e-90, 1.0), (1e90, 1.0), (1.0, -1.0)] {
                let (points, measure) = ideal(kind);
                let place =
                    |at: usize| [mirror * points[at][0], points[at][1], points[at][2]].map(|x| x * scale);
                let shape = CellShape::new(kind, dimension, place);
                let sign = if kind.dimension() == dimension { mirror } else { 1.0 };
                let measure = measure * scale.powi(kind.dimension() as i32);
                assert!((shape.measure() / measure - sign).abs() < 1e-14, "{kind:?}");
                assert!((shape.scaled_jacobian() - sign).abs() < 1e-14, "{kind:?}");
                assert_eq!(shape.is_valid(), sign > 0.0, "{kind:?}");
            }
        }
    }

    #[test]
    fn the_sides_run_along_each_edge_once_in_each_direction() {
        for kind in SOLIDS {
            let rims = sides(kind)
                .iter()
                .flat_map(|side| (0..side.len()).map(|at| [side[at], side[(at + 1) % side.len()]]));
            let (mut rims, mut both) = (
                Vec::from_iter(rims),
                Vec::from_iter(edges(kind).iter().flat_map(|&[a, b]| [[a, b], [b, a]])),
            );
            rims.sort_unstable();
            both.sort_unstable();
            assert_eq!(rims, both, "{kind:?}");
            assert!(
                corners(kind).iter().all(|corner| (1..4).all(|at| both.contains(&[corner[0], corner[at]])))
            );
        }
    }
}
