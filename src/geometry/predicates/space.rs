//! The predicates of space.

use robust::Coord3D;

use super::numbers::{Double, Magnitude, Ring, expansions_hold, integer, integer_offsets, sign};
use super::plane::orientation;
use super::{Lanes, UNDERFLOW, integers};
use crate::geometry::vector::{Point3, dot, sub};

/// The square of the power test's error, over the fifth power of the sum of its lifts.
///
/// Shewchuk's bound is (16 + 224ε)ε times the permanent, and a weight adds 2ε. The permanent is at
/// most 2/√3 |a||b||c||d|(|a| + |b| + |c| + |d|), and so 2/√3 of an eighth of that sum to the 2.5.
const POWER_BOUND: f64 = 1e-31;

/// A number with the sign of `det(b - a, c - a, d - a)`.
#[inline(always)]
pub(crate) fn orientation_3d(a: Point3, b: Point3, c: Point3, d: Point3) -> f64 {
    let (u, v, w) = (sub(b, a), sub(c, a), sub(d, a));
    let determinant = triple(&u, &v, &w);
    // Shewchuk's bound is (7 + 56ε)ε times the permanent, which is at most 2/√3 |u||v||w|.
    if determinant * determinant > 8.2e-31 * (dot(u, u) * dot(v, v)) * dot(w, w) + UNDERFLOW {
        determinant
    } else {
        exact_orientation([[a[0], a[1], a[2]], [b[0], b[1], b[2]], [c[0], c[1], c[2]], [d[0], d[1], d[2]]])
    }
}

/// Positive if the last of five weighted points is in conflict with the first four, which are
/// positively oriented; without weights, if it is inside their sphere. Zero is a tie.
#[inline(always)]
pub(crate) fn power(points: [&Point3; 5], weights: Option<[f64; 5]>) -> f64 {
    let [a, b, c, d, e] = points;
    let rows = [sub(*a, *e), sub(*b, *e), sub(*c, *e), sub(*d, *e)];
    let mut lifts =
        [dot(rows[0], rows[0]), dot(rows[1], rows[1]), dot(rows[2], rows[2]), dot(rows[3], rows[3])];
    let mut sum = (lifts[0] + lifts[1]) + (lifts[2] + lifts[3]);
    if let Some(weights) = weights {
        for (lift, weight) in lifts.iter_mut().zip(weights) {
            *lift -= weight - weights[4];
            sum += 4.0 * (weight - weights[4]).abs();
        }
    }
    let determinant = lifted(&rows, &lifts);
    if determinant * determinant > POWER_BOUND * (sum * sum) * (sum * sum) * sum + UNDERFLOW {
        determinant
    } else {
        exact_power(points, weights.unwrap_or_default())
    }
}

/// The filter of [`power`] for a cell in each lane and one point. `excess` is by how much the weight at a
/// corner of each exceeds the point's.
///
/// The result has a bit for each cell that is certainly in conflict, and whose corners are all within the root
/// of `room` from the point; and a bit for each that is certainly not in conflict.
#[inline(always)]
pub(crate) fn filtered_powers<L: Lanes<N>, const N: usize>(
    corners: [[&Point3; N]; 4],
    excess: Option<[[f64; N]; 4]>,
    point: &Point3,
    room: f64,
) -> [u32; 2] {
    #[inline(always)]
    fn row<L: Lanes<N>, const N: usize>(corners: [&Point3; N], point: &Point3) -> ([L; 3], L) {
        let [x, y, z] = L::of_points(corners);
        let [x, y, z] = [x - L::of([point[0]; N]), y - L::of([point[1]; N]), z - L::of([point[2]; N])];
        ([x, y, z], (x * x).plus(&y, &y).plus(&z, &z))
    }
    let ((a, aa), (b, bb)) = (row::<L, N>(corners[0], point), row::<L, N>(corners[1], point));
    let ((c, cc), (d, dd)) = (row::<L, N>(corners[2], point), row::<L, N>(corners[3], point));
    let (zero, farthest) = (L::of([0.0; N]), aa.most(bb).most(cc.most(dd)));
    let (mut lifts, mut sum) = ([aa, bb, cc, dd], (aa + bb) + (cc + dd));
    if let Some(excess) = excess {
        for at in 0..4 {
            let excess = L::of(excess[at]);
            (lifts[at], sum) = (lifts[at] - excess, sum.plus(&L::of([4.0; N]), &excess.most(zero - excess)));
        }
    }
    let determinant = lifted(&[a, b, c, d], &lifts);
    let bound = L::of([UNDERFLOW; N]).plus(&(L::of([POWER_BOUND; N]) * sum), &((sum * sum) * (sum * sum)));
    let (certain, inside) = ((determinant * determinant).exceeds(bound), determinant.exceeds(zero));
    [certain & inside & L::of([room; N]).exceeds(farthest), certain & !inside]
}

/// Six times the volume of a cell with a point in place of each corner, and the square of their error.
#[inline(always)]
pub(crate) fn filtered_volumes([a, b, c, d]: [Point3; 4], point: Point3) -> ([f64; 4], f64) {
    let rows @ [a, b, c, d] = [sub(a, point), sub(b, point), sub(c, point), sub(d, point)];
    // The bound of `orientation_3d`, where a product of three squares is at most their mean, cubed.
    let sum = (dot(a, a) + dot(b, b)) + (dot(c, c) + dot(d, d));
    (volumes(&rows), 3.1e-32 * sum * (sum * sum) + UNDERFLOW)
}

/// The point at which four weighted points, which are not coplanar, have the same power. It is a
/// construction, but for a flat cell it needs the wider numbers of the predicates.
#[inline]
pub(crate) fn orthocentre(points: [Point3; 4], weights: [f64; 4]) -> Point3 {
    use std::array::from_fn;
    #[inline(always)]
    fn solve<T: Ring + Copy>(rows @ [u, v, w]: [[T; 3]; 3], weights: [T; 3]) -> ([T; 3], T) {
        let lifts: [T; 3] = from_fn(|at| {
            rows[at][0] * rows[at][0] + rows[at][1] * rows[at][1] + rows[at][2] * rows[at][2] - weights[at]
        });
        let cross = |a: [T; 3], b: [T; 3]| {
            [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
        };
        let (vw, wu, uv) = (cross(v, w), cross(w, u), cross(u, v));
        (
            from_fn(|axis| lifts[0] * vw[axis] + lifts[1] * wu[axis] + lifts[2] * uv[axis]),
            u[0] * vw[0] + u[1] * vw[1] + u[2] * vw[2],
        )
    }
    let rows @ [u, v, w] = from_fn(|at| sub(points[at + 1], points[0]));
    let (mut offset, mut volume) = solve(rows, from_fn(|at| weights[at + 1] - weights[0]));
    if volume * volume < 1e-12 * dot(u, u) * dot(v, v) * dot(w, w) {
        let rows = from_fn(|at| from_fn(|axis| Double::sum(points[at + 1][axis], -points[0][axis])));
        let wide = solve(rows, from_fn(|at| Double::sum(weights[at + 1], -weights[0])));
        (offset, volume) = (wide.0.map(|x| x.0), wide.1.0);
    }
    from_fn(|axis| points[0][axis] + if volume == 0.0 { 0.0 } else { 0.5 * offset[axis] / volume })
}

/// Whether three points lie on one line.
pub(crate) fn are_collinear(a: Point3, b: Point3, c: Point3) -> bool {
    [[0, 1], [1, 2], [2, 0]]
        .into_iter()
        .all(|[x, y]| orientation([a[x], a[y]], [b[x], b[y]], [c[x], c[y]]) == 0.0)
}

#[inline(always)]
fn minor<T: Ring>(u: &[T; 3], v: &[T; 3]) -> T {
    (u[0].clone() * v[1].clone()).minus(&v[0], &u[1])
}

#[inline(always)]
fn triple<T: Ring>(u: &[T; 3], v: &[T; 3], w: &[T; 3]) -> T {
    (u[2].clone() * minor(v, w)).plus(&v[2], &minor(w, u)).plus(&w[2], &minor(u, v))
}

/// For each of four points, the volume with the origin in its place.
#[inline(always)]
fn volumes<T: Ring>([a, b, c, d]: &[[T; 3]; 4]) -> [T; 4] {
    let (ab, ac, ad, bc, bd, cd) =
        (minor(a, b), minor(a, c), minor(a, d), minor(b, c), minor(b, d), minor(c, d));
    [
        (b[2].clone() * cd.clone()).minus(&c[2], &bd).plus(&d[2], &bc),
        (c[2].clone() * ad.clone()).minus(&a[2], &cd).minus(&d[2], &ac),
        (a[2].clone() * bd).minus(&b[2], &ad).plus(&d[2], &ab),
        (b[2].clone() * ac).minus(&a[2], &bc).minus(&c[2], &ab),
    ]
}

/// The sum, over four points, of each one's lift times the volume with the origin in its place.
#[inline(always)]
fn lifted<T: Ring>(rows: &[[T; 3]; 4], lifts: &[T; 4]) -> T {
    let [a, b, c, d] = volumes(rows);
    (a * lifts[0].clone()).plus(&b, &lifts[1]) + (c * lifts[2].clone()).plus(&d, &lifts[3])
}

/// The power determinant from the offsets of four points, and of their weights, from the fifth.
#[inline(always)]
fn weighted<T: Ring>(rows: &[[T; 3]; 4], weights: [T; 4]) -> T {
    let square = |x: &T| x.clone() * x.clone();
    lifted(
        rows,
        &std::array::from_fn(|at| {
            square(&rows[at][0]) + square(&rows[at][1]) + square(&rows[at][2]) - weights[at].clone()
        }),
    )
}

#[cold]
fn exact_orientation(points: [Point3; 4]) -> f64 {
    let [a, b, c, d] = points;
    // In a plane of a lattice, or a face of a box.
    if (0..3).any(|axis| (a[axis] == b[axis]) & (a[axis] == c[axis]) & (a[axis] == d[axis])) {
        return 0.0;
    }
    if let Some(volume) = integers::orientation_3d(points) {
        return volume;
    }
    if expansions_hold(points.as_flattened()) {
        return -robust::orient3d(coord(a), coord(b), coord(c), coord(d));
    }
    let [u, v, w] = integer_offsets([b, c, d], a);
    sign(triple(&u, &v, &w))
}

#[cold]
fn exact_power(points: [&Point3; 5], weights: [f64; 5]) -> f64 {
    use std::array::from_fn;
    let all @ [a, b, c, d, e] = points.map(|point| *point);
    let is_plain = weights == [weights[4]; 5];
    if is_plain && let Some(sign) = integers::in_sphere(all) {
        return sign;
    }
    if expansions_hold(all.as_flattened()) {
        if is_plain {
            return -robust::insphere(coord(a), coord(b), coord(c), coord(d), coord(e));
        }
        let (rows, offsets) = (from_fn(|at| sub(all[at], e)), from_fn(|at| weights[at] - weights[4]));
        let size = |x: f64| Magnitude(x.abs());
        let permanent = weighted(&rows.map(|row| row.map(size)), offsets.map(size)).0;
        let determinant = weighted(&rows, offsets);
        if determinant.abs() > 2.1e-15 * permanent + UNDERFLOW {
            return determinant;
        }
        let rows = from_fn(|at| from_fn(|axis| Double::sum(all[at][axis], -e[axis])));
        let determinant = weighted(&rows, from_fn(|at| Double::sum(weights[at], -weights[4]))).0;
        if determinant.abs() > 1e-29 * permanent + UNDERFLOW {
            return determinant;
        }
    }
    // A weight is a squared length, so it takes the integers' unit twice.
    sign(weighted(
        &integer_offsets([a, b, c, d], e),
        from_fn(|at| (integer(weights[at]) - integer(weights[4])) << 1074),
    ))
}

fn coord([x, y, z]: Point3) -> Coord3D<f64> {
    Coord3D { x, y, z }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::{Batch, Width};
    use super::*;

    /// The filter, with a cell in the second lane.
    struct Filter([Point3; 5], [f64; 5]);

    impl Batch for Filter {
        type Output = [u32; 2];

        #[inline(always)]
        fn run<L: Lanes<N>, const N: usize>(self) -> [u32; 2] {
            let Self(points, weights) = &self;
            let corners =
                [0, 1, 2, 3].map(|at| std::array::from_fn(|lane| &points[if lane == 1 { at } else { 0 }]));
            let excess = [0, 1, 2, 3].map(|at| [weights[at] - weights[4]; N]);
            filtered_powers::<L, N>(corners, Some(excess), &points[4], f64::INFINITY)
        }
    }

    fn determinant(rows: &[Vec<BigRational>]) -> BigRational {
        if rows.len() == 1 {
            return rows[0][0].clone();
        }
        let cofactor = |at: usize| {
            let others: Vec<_> =
                (0..rows.len()).filter(|&row| row != at).map(|row| rows[row][1..].to_vec()).collect();
            let term = &rows[at][0] * determinant(&others);
            if at.is_multiple_of(2) { term } else { -term }
        };
        (0..rows.len()).map(cofactor).sum()
    }

    /// The sign of the determinant of the offsets from the last point; lifted, if there are five.
    fn exact_sign(points: &[Point3], weights: [f64; 5]) -> f64 {
        let rational = |x: f64| BigRational::from_float(x).unwrap();
        let (origin, others) = points.split_last().unwrap();
        let row = |(point, weight): (&Point3, f64)| {
            let mut row: Vec<_> = (0..3).map(|axis| rational(point[axis]) - rational(origin[axis])).collect();
            row.push(
                row.iter().map(|x| x * x).sum::<BigRational>() - rational(weight) + rational(weights[4]),
            );
            row[..others.len()].to_vec()
        };
        let value = determinant(&others.iter().zip(weights).map(row).collect::<Vec<_>>());
        f64::from(i8::from(value.is_negative()) - i8::from(value.is_positive()))
    }

    #[test]
    fn signs_equal_those_of_exact_rationals() {
        let (mut random, mut zeros) = (ChaCha8Rng::seed_from_u64(1), [0; 2]);
        for _ in 0..3000 {
            let (kind, offset) = (random.random_range(0..4), [0.0, 0.1, 1e6][random.random_range(0..3)]);
            let scale = if random.random_bool(0.8) { 1.0 } else { 2f64.powi(random.random_range(-500..150)) };
            let bits = random.random_range(0..2) * 10i64.pow(random.random_range(0..3));
            let points: [Point3; 5] = [0; 5].map(|_| {
                let [s, t]: [f64; 2] = [0; 2].map(|_| random.random_range(-1.5..1.5));
                let point = match kind {
                    0 => [s, t, 0.3 * s - 0.7 * t],
                    1 => [s.cos() * t.cos(), s.sin() * t.cos(), t.sin()],
                    2 => [0.6 * s.cos(), s.sin(), 0.8 * s.cos()],
                    _ => [0; 3].map(|_| random.random_range(0..2).into()),
                };
                let nudge = |x: f64| {
                    f64::from_bits(x.abs().to_bits().saturating_add_signed(random.random_range(-bits..=bits)))
                        .copysign(x)
                };
                point.map(|x| (x + offset) * scale).map(nudge)
            });
            let weight = [0.0, 1e-30, 1e-16, 1e-12, 0.25, 1e6][random.random_range(0..6)] * scale * scale;
            let weights = [0; 5].map(|_| weight * f64::from(random.random_range(0..2)));
            let [a, b, c, d, _] = points;
            let found =
                [orientation_3d(a, b, c, d), power(points.each_ref(), (weight > 0.0).then_some(weights))];
            for width in [Width::NARROW, Width::default()] {
                let [inside, outside] = width.run(Filter(points, weights));
                assert!(inside & 2 == 0 || found[1] > 0.0, "{points:?} {weights:?}");
                assert!(outside & 2 == 0 || found[1] < 0.0, "{points:?} {weights:?}");
            }
            let (volumes, error) = filtered_volumes([a, b, c, d], points[4]);
            for (at, volume) in volumes.into_iter().enumerate().filter(|(_, volume)| volume * volume > error)
            {
                let [a, b, c, d] =
                    std::array::from_fn(|corner| points[if corner == at { 4 } else { corner }]);
                assert!(volume.signum() * orientation_3d(a, b, c, d) > 0.0, "{points:?}");
            }
            for (at, found) in found.into_iter().enumerate() {
                let found = if found == 0.0 { 0.0 } else { found.signum() };
                assert_eq!(found, exact_sign(&points[..4 + at], weights), "{points:?} {weights:?}");
                zeros[at] += usize::from(found == 0.0);
            }
        }
        assert!(zeros.iter().all(|&count| count > 100), "too few ties were tested: {zeros:?}");
    }
}
