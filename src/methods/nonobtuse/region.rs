//! The bounds on the angles, and the quadratic program that moves a vertex within them.

use std::array::from_fn;

use crate::geometry::vector::{Point3, advance, cross_3d, dot, larger, smaller, sub};

/// The cosine of 30.001 degrees, so that no way of measuring an angle makes it less than 30.
pub(super) const MOST_COSINE: f64 = 0.866_016_677;
/// The products of edges are exact while their squares are at most so many square quanta.
const EXACT: f64 = (1u64 << 52) as f64;

/// Whether all angles are from 30 to 90 degrees in exact arithmetic, for coordinates that are multiples of a quantum.
#[inline]
pub(super) fn is_within_bounds([a, b, c]: [Point3; 3], quantum: f64) -> bool {
    let sides = [sub(c, b), sub(a, c), sub(b, a)];
    let squares = sides.map(|side| dot(side, side));
    let longest = larger(larger(squares[0], squares[1]), squares[2]);
    let least = if longest <= EXACT * quantum * quantum { 0.0 } else { 1e-14 * longest };
    [[0, 1], [1, 2], [2, 0]].into_iter().all(|[first, second]| {
        let product = -dot(sides[first], sides[second]);
        product >= least && product * product < MOST_COSINE * MOST_COSINE * squares[first] * squares[second]
    })
}

/// The cosines of the angles of a triangle, each with its gradient as the first corner moves.
#[inline]
pub(super) fn cosines([own, a, b]: [Point3; 3]) -> [(f64, Point3); 3] {
    let sides = [sub(own, a), sub(own, b), sub(b, a)];
    let inverses @ [over_a, over_b, _] = sides.map(|side| 1.0 / larger(dot(side, side), 1e-300).sqrt());
    let [u, v, across] = from_fn(|at| sides[at].map(|x| x * inverses[at]));
    let (here, at_a, at_b) = (dot(u, v), dot(u, across), -dot(v, across));
    [
        (here, from_fn(|axis| (v[axis] - here * u[axis]) * over_a + (u[axis] - here * v[axis]) * over_b)),
        (at_a, from_fn(|axis| (across[axis] - at_a * u[axis]) * over_a)),
        (at_b, from_fn(|axis| (-across[axis] - at_b * v[axis]) * over_b)),
    ]
}

/// The steps `x` with `dot(normal, x) >= least`.
#[derive(Clone, Copy, Default)]
pub(super) struct HalfSpace {
    pub(super) normal: Point3,
    pub(super) least: f64,
}

/// A weighted sum of squares of linear functions of a step.
#[derive(Clone, Copy, Default)]
pub(super) struct Quadric {
    matrix: [Point3; 3],
    vector: Point3,
    constant: f64,
}

impl Quadric {
    /// Adds `weight * (dot(direction, x) + offset)²`.
    #[inline]
    pub(super) fn add(&mut self, weight: f64, direction: Point3, offset: f64) {
        for axis in 0..3 {
            self.matrix[axis] = advance(self.matrix[axis], weight * direction[axis], direction);
        }
        self.vector = advance(self.vector, weight * offset, direction);
        self.constant += weight * offset * offset;
    }

    /// Adds `weight * |x - target|²`.
    pub(super) fn add_point(&mut self, weight: f64, target: Point3) {
        (0..3).for_each(|axis| self.matrix[axis][axis] += weight);
        self.vector = advance(self.vector, -weight, target);
        self.constant += weight * dot(target, target);
    }

    pub(super) fn at(&self, step: Point3) -> f64 {
        dot(step, advance(self.matrix.map(|row| dot(row, step)), 2.0, self.vector)) + self.constant
    }

    /// The step of least value within some half-spaces, which hold the step 0. The quadric must be definite.
    ///
    /// This is Seidel's method for few dimensions (1991): if the best step so far breaks the next constraint, the best
    /// step lies in its plane, which leaves a problem of one dimension less.
    pub(super) fn minimum(&self, constraints: &[HalfSpace]) -> Point3 {
        let [a, b, c] = self.matrix;
        let scale = 1.0 / dot(a, cross_3d(b, c));
        let inverse = [cross_3d(b, c), cross_3d(c, a), cross_3d(a, b)];
        let solve = |right: Point3| inverse.map(|row| scale * dot(row, right));
        let mut step = solve(self.vector).map(|x| -x);
        let (free, tolerance) = (step, 1e-18 * dot(step, step));
        let lack = |step: Point3, wall: &HalfSpace| wall.least - dot(wall.normal, step);
        let breaks = |step: Point3, wall: &HalfSpace| {
            let lack = lack(step, wall);
            lack > 0.0 && lack * lack > tolerance * dot(wall.normal, wall.normal)
        };
        for (before, first) in constraints.iter().enumerate() {
            if !breaks(step, first) {
                continue;
            }
            let way = solve(first.normal);
            let in_plane = advance(free, lack(free, first) / dot(first.normal, way), way);
            step = in_plane;
            for (before, second) in constraints[..before].iter().enumerate() {
                if !breaks(step, second) {
                    continue;
                }
                let within =
                    advance(solve(second.normal), -dot(second.normal, way) / dot(first.normal, way), way);
                let on_line = advance(in_plane, lack(in_plane, second) / dot(second.normal, within), within);
                let (line, mut range) = (cross_3d(first.normal, second.normal), [f64::MIN, f64::MAX]);
                step = on_line;
                for third in &constraints[..before] {
                    if breaks(step, third) {
                        let slope = dot(third.normal, line);
                        let end = lack(on_line, third) / slope;
                        range = if slope > 0.0 {
                            [larger(range[0], end), range[1]]
                        } else {
                            [range[0], smaller(range[1], end)]
                        };
                        step = advance(on_line, smaller(larger(0.0, range[0]), range[1]), line);
                    }
                }
            }
        }
        if dot(step, step).is_finite() { step } else { [0.0; 3] }
    }
}

#[test]
fn no_step_within_the_constraints_is_better_than_the_minimum() {
    let mut random = crate::geometry::random::Random::default();
    let mut vector = || [0; 3].map(|_| random.below(2001) as f64 / 1000.0 - 1.0);
    for count in (0..300).map(|case| case % 12) {
        let mut quadric = Quadric::default();
        quadric.add_point(0.1, vector());
        (0..3).for_each(|_| quadric.add(1.0, vector(), 3.0 * vector()[0]));
        let walls =
            Vec::from_iter((0..count).map(|_| HalfSpace { normal: vector(), least: -vector()[0].abs() }));
        let holds = |step: Point3| walls.iter().all(|wall| dot(wall.normal, step) >= wall.least - 1e-7);
        let best = quadric.minimum(&walls);
        assert!(holds(best));
        let mut others = (0..200).map(|_| advance(best, 0.05, vector())).filter(|&other| holds(other));
        assert!(others.all(|other| quadric.at(other) >= quadric.at(best) - 1e-6));
    }
}
