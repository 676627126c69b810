//! The exact stage for points that are close together, as those of a lattice or a sphere are.
//!
//! Their offsets are then whole multiples of one unit, in 60 bits. A determinant of those takes a few dozen
//! integer products and no branch, where expansions would take thousands of operations to reach zero.

use std::array::from_fn;

use super::numbers::Double;
use crate::geometry::vector::{Point2, Point3, larger};

/// Long numbers have digits of this many bits, so that 128 hold a sum of eight products.
const DIGIT: u32 = 61;

/// The offsets of some points from another, as multiples of a unit; and that unit.
#[inline(always)]
fn offsets<const N: usize, const D: usize>(
    points: [[f64; D]; N],
    origin: [f64; D],
) -> Option<([[i64; D]; N], f64)> {
    let offsets: [[Double; D]; N] =
        from_fn(|at| from_fn(|axis| Double::sum(points[at][axis], -origin[axis])));
    let most = offsets.as_flattened().iter().fold(0.0, |most, offset| larger(most, offset.0.abs()));
    if !(1e-60..1e60).contains(&most) {
        return None;
    }
    let exponent = most.to_bits() >> 52;
    let [unit, scale] =
        [exponent - 59, 2 * 1023 + 59 - exponent].map(|exponent| f64::from_bits(exponent << 52));
    let is_rounded = offsets.as_flattened().iter().fold(false, |any, offset| any | (offset.1 != 0.0));
    let (mut rows, mut are_whole) = ([[0; D]; N], true);
    for (whole, offset) in rows.as_flattened_mut().iter_mut().zip(offsets.as_flattened()) {
        *whole = (offset.0 * scale) as i64;
        are_whole &= *whole as f64 * unit == offset.0;
    }
    for (whole, offset) in
        rows.as_flattened_mut().iter_mut().zip(offsets.as_flattened()).filter(|_| is_rounded)
    {
        let rest = (offset.1 * scale) as i64;
        are_whole &= rest as f64 * unit == offset.1;
        *whole = whole.wrapping_add(rest);
    }
    are_whole.then_some((rows, unit))
}

#[inline(always)]
fn times(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// The digits of a sum of columns, the lowest first. Only the last has a sign.
#[inline(always)]
fn digits<const N: usize, const M: usize>(columns: [i128; N]) -> [i64; M] {
    let mut carry = 0;
    from_fn(|at| {
        let sum = carry + columns.get(at).unwrap_or(&0);
        carry = sum >> DIGIT;
        if at + 1 < M { sum as i64 & ((1 << DIGIT) - 1) } else { sum as i64 }
    })
}

/// The sign of a sum of products of long numbers.
#[inline(always)]
fn sign_of_sum<const N: usize, const A: usize>(terms: [([i64; 2], [i64; A]); N]) -> f64 {
    let mut columns = [0; 4];
    for (first, second) in terms {
        for (at, digit) in second.into_iter().enumerate() {
            columns[at] += times(first[0], digit);
            columns[at + 1] += times(first[1], digit);
        }
    }
    let (mut carry, mut lower) = (0, 0);
    for column in &columns[..3] {
        lower |= (carry + column) as i64 & ((1 << DIGIT) - 1);
        carry = (carry + column) >> DIGIT;
    }
    let top = carry + columns[3];
    if top < 0 { -1.0 } else { f64::from(top > 0 || lower > 0) }
}

#[inline(always)]
fn lift<const D: usize>(row: &[i64; D]) -> [i64; 2] {
    digits([row.iter().map(|&x| times(x, x)).sum()])
}

#[inline(always)]
fn minor<const D: usize>(u: &[i64; D], v: &[i64; D]) -> [i64; 2] {
    digits([times(u[0], v[1]) - times(v[0], u[1])])
}

/// The sum of three numbers, each times a minor.
#[inline(always)]
fn expand(terms: [(i64, [i64; 2]); 3]) -> [i64; 3] {
    digits::<2, 3>(from_fn(|at| terms.iter().map(|(factor, minor)| times(*factor, minor[at])).sum()))
}

pub(super) fn in_circle([a, b, c, d]: [Point2; 4]) -> Option<f64> {
    let ([u, v, w], _) = &offsets([a, b, c], d)?;
    Some(sign_of_sum([(lift(u), minor(v, w)), (lift(v), minor(w, u)), (lift(w), minor(u, v))]))
}

/// The determinant itself, rounded.
pub(super) fn orientation_3d([a, b, c, d]: [Point3; 4]) -> Option<f64> {
    let ([u, v, w], unit) = &offsets([b, c, d], a)?;
    let [low, middle, high] = expand([(u[2], minor(v, w)), (v[2], minor(w, u)), (w[2], minor(u, v))]);
    if low | middle | high == 0 {
        return Some(0.0);
    }
    let upper = (i128::from(high) << DIGIT) + i128::from(middle);
    let value = if upper.unsigned_abs() >> DIGIT == 0 {
        ((upper << DIGIT) + i128::from(low)) as f64
    } else {
        upper as f64 * (1u64 << DIGIT) as f64
    };
    Some(value * unit * unit * unit)
}

pub(super) fn in_sphere([a, b, c, d, e]: [Point3; 5]) -> Option<f64> {
    let ([a, b, c, d], _) = &offsets([a, b, c, d], e)?;
    let (ab, ac, ad, bc, bd, cd) =
        (minor(a, b), minor(a, c), minor(a, d), minor(b, c), minor(b, d), minor(c, d));
    Some(sign_of_sum([
        (lift(a), expand([(b[2], cd), (-c[2], bd), (d[2], bc)])),
        (lift(b), expand([(-a[2], cd), (c[2], ad), (-d[2], ac)])),
        (lift(c), expand([(a[2], bd), (-b[2], ad), (d[2], ab)])),
        (lift(d), expand([(-a[2], bc), (b[2], ac), (-c[2], ab)])),
    ]))
}
