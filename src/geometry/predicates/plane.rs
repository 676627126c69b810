//! The predicates of the plane.

use num_bigint::BigInt;
use robust::Coord;

use super::numbers::{expansions_hold, integer_offsets, sign};
use super::{UNDERFLOW, integers};
use crate::geometry::vector::{Point2, sub};

/// Like [`UNDERFLOW`], for each of the two factors of a bound.
const TINY: f64 = 1e-140;

/// Positive if `a`, `b`, `c` turn counter-clockwise, negative if clockwise, zero if collinear.
#[inline(always)]
pub(crate) fn orientation(a: Point2, b: Point2, c: Point2) -> f64 {
    let (u, v) = (sub(a, c), sub(b, c));
    let (left, right) = (u[0] * v[1], u[1] * v[0]);
    let determinant = left - right;
    // Shewchuk's bound is (3 + 16ε)ε times the permanent, with ε = 2⁻⁵³. If the two products
    // differ in sign, the determinant's sign is certain whatever the bound.
    if determinant.abs() > 3.4e-16 * (left + right).abs() + UNDERFLOW {
        determinant
    } else {
        exact_orientation(a[0], a[1], b[0], b[1], c[0], c[1])
    }
}

/// Positive if `d` is inside the circle through the counter-clockwise `a`, `b`, `c`, negative if
/// it is outside, and zero if it is on the circle.
#[inline(always)]
pub(crate) fn in_circle(a: Point2, b: Point2, c: Point2, d: Point2) -> f64 {
    // The determinant compares the angles at which `c` and `d` see the edge (Cline and Renka, "A
    // storage-efficient method for construction of a Thiessen triangulation", 1984). This form
    // takes few operations, and does each for both points at once.
    let offsets = |point: Point2, axis: usize| [point[axis] - c[axis], point[axis] - d[axis]];
    let (ax, ay, bx, by) = (offsets(a, 0), offsets(a, 1), offsets(b, 0), offsets(b, 1));
    let sines = [ax[0] * by[0] - ay[0] * bx[0], ax[1] * by[1] - ay[1] * bx[1]];
    let cosines = [ax[0] * bx[0] + ay[0] * by[0], ax[1] * bx[1] + ay[1] * by[1]];
    let determinant = cosines[0] * sines[1] - sines[0] * cosines[1];
    // A sine or cosine is off by at most 4ε times the product of its two lengths, which is at most
    // the sum of their magnitudes. With the last two roundings, that makes 10ε.
    let sizes = [sines[0].abs() + cosines[0].abs() + TINY, sines[1].abs() + cosines[1].abs() + TINY];
    if determinant.abs() > 1.2e-15 * (sizes[0] * sizes[1]) {
        determinant
    } else {
        exact_in_circle(a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1])
    }
}

/// Whether `point`, which is collinear with `a` and `b`, lies strictly between them.
pub(crate) fn strictly_between(point: Point2, a: Point2, b: Point2) -> bool {
    let axis = usize::from(a[0] == b[0]);
    a[axis].min(b[axis]) < point[axis] && point[axis] < a[axis].max(b[axis])
}

/// Whether `point` is strictly nearer to `far` than `near` is.
pub(crate) fn is_nearer(point: Point2, near: Point2, far: Point2) -> bool {
    // This form of the difference of the squares stays accurate when the point is very close to `near`.
    let terms = [0, 1].map(|axis| {
        let (step, reach) = (point[axis] - near[axis], far[axis] - near[axis]);
        (step * (reach - 0.5 * step), step.abs() * (reach.abs() + step.abs()))
    });
    let gain = terms[0].0 + terms[1].0;
    if gain.abs() > 1e-15 * (terms[0].1 + terms[1].1) + UNDERFLOW {
        return gain > 0.0;
    }
    let [new, old] = integer_offsets([point, near], far).map(|[x, y]| &x * &x + &y * &y);
    new < old
}

/// The exact stages take scalars: arrays would pass through memory on the filters' path too.
#[cold]
fn exact_orientation(ax: f64, ay: f64, bx: f64, by: f64, cx: f64, cy: f64) -> f64 {
    let [a, b, c] = [[ax, ay], [bx, by], [cx, cy]];
    if expansions_hold([a, b, c].as_flattened()) {
        return robust::orient2d(coord(a), coord(b), coord(c));
    }
    let [u, v] = integer_offsets([a, b], c);
    sign(integer_cross(&u, &v))
}

#[cold]
#[allow(clippy::too_many_arguments)]
fn exact_in_circle(ax: f64, ay: f64, bx: f64, by: f64, cx: f64, cy: f64, dx: f64, dy: f64) -> f64 {
    let [a, b, c, d] = [[ax, ay], [bx, by], [cx, cy], [dx, dy]];
    if let Some(sign) = integers::in_circle([a, b, c, d]) {
        return sign;
    }
    if expansions_hold([a, b, c, d].as_flattened()) {
        return robust::incircle(coord(a), coord(b), coord(c), coord(d));
    }
    let [u, v, w] = integer_offsets([a, b, c], d);
    let lift = |p: &[BigInt; 2]| &p[0] * &p[0] + &p[1] * &p[1];
    sign(
        lift(&u) * integer_cross(&v, &w)
            + lift(&v) * integer_cross(&w, &u)
            + lift(&w) * integer_cross(&u, &v),
    )
}

fn coord([x, y]: Point2) -> Coord<f64> {
    Coord { x, y }
}

fn integer_cross(u: &[BigInt; 2], v: &[BigInt; 2]) -> BigInt {
    &u[0] * &v[1] - &u[1] * &v[0]
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The sign of the determinant whose rows are the points' offsets from the last one, with their
    /// squared lengths if there are four points.
    fn exact_sign(points: &[Point2]) -> f64 {
        let rational = |x: f64| BigRational::from_float(x).unwrap();
        let (origin, others) = points.split_last().unwrap();
        let rows: Vec<_> = others
            .iter()
            .map(|point| [0, 1].map(|axis| rational(point[axis]) - rational(origin[axis])))
            .collect();
        let minor = |i: usize, j: usize| &rows[i][0] * &rows[j][1] - &rows[i][1] * &rows[j][0];
        let lifted = |i: usize| {
            (&rows[i][0] * &rows[i][0] + &rows[i][1] * &rows[i][1]) * minor((i + 1) % 3, (i + 2) % 3)
        };
        let determinant = if rows.len() == 2 { minor(0, 1) } else { (0..3).map(lifted).sum() };
        f64::from(i8::from(determinant.is_positive()) - i8::from(determinant.is_negative()))
    }

    /// Points on a line, a circle or a lattice, at any scale and offset, nudged by a few bits.
    fn near_degenerate(random: &mut ChaCha8Rng) -> [Point2; 4] {
        let (kind, slope) = (random.random_range(0..4), random.random_range(-3.0..3.0));
        let scale = if random.random() { 1.0 } else { 2f64.powi(random.random_range(-1060..330)) };
        let offset = [0.0, 0.1, 1e6][random.random_range(0..3)];
        let bits = random.random_range(0..2) * 10i64.pow(random.random_range(0..3));
        [0; 4].map(|_| {
            let t: f64 = random.random_range(-3.0..3.0);
            let point = match kind {
                0 => [t, slope * t],
                1 => [t.cos(), t.sin()],
                2 => [t.round(), random.random_range(0..2).into()],
                _ => [t, slope * t].map(|x| x * 0.5f64.powi(100 * random.random_range(0..4))),
            };
            point.map(|x| {
                let x = (x + offset) * scale;
                f64::from_bits(x.abs().to_bits().saturating_add_signed(random.random_range(-bits..=bits)))
                    .copysign(x)
            })
        })
    }

    #[test]
    fn signs_equal_those_of_exact_rationals() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut zeros = [0; 2];
        for _ in 0..10_000 {
            let points @ [a, b, c, d] = near_degenerate(&mut random);
            for (at, found) in [orientation(a, b, c), in_circle(a, b, c, d)].into_iter().enumerate() {
                let found = if found == 0.0 { 0.0 } else { found.signum() };
                assert_eq!(found, exact_sign(&points[..3 + at]), "{points:?}");
                zeros[at] += usize::from(found == 0.0);
            }
        }
        assert!(zeros.iter().all(|&count| count > 200), "too few ties were tested: {zeros:?}");
    }
}
