//! The number types of the later stages, in which one formula is evaluated again.

use std::ops::{Add, Mul, Sub};

use num_bigint::{BigInt, Sign};

/// What a determinant needs of its entries.
pub(crate) trait Ring: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `self + a * b`, perhaps with one rounding.
    #[inline(always)]
    fn plus(self, a: &Self, b: &Self) -> Self {
        self + a.clone() * b.clone()
    }

    /// `self - a * b`, likewise.
    #[inline(always)]
    fn minus(self, a: &Self, b: &Self) -> Self {
        self - a.clone() * b.clone()
    }
}

impl Ring for f64 {}
impl Ring for Magnitude {}
impl Ring for Double {}
impl Ring for BigInt {}

/// A magnitude. Differences add, so a determinant of these is the permanent that bounds its error.
#[derive(Clone, Copy)]
pub(super) struct Magnitude(pub(super) f64);

/// The unevaluated sum of two doubles, with about 104 bits (Dekker, "A floating-point technique for
/// extending the available precision", 1971). A sum's error is relative to its operands.
#[derive(Clone, Copy)]
pub(super) struct Double(pub(super) f64, pub(super) f64);

impl Add for Magnitude {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Magnitude {
    type Output = Self;
    #[allow(clippy::suspicious_arithmetic_impl)]
    fn sub(self, other: Self) -> Self {
        self + other
    }
}

impl Mul for Magnitude {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Double {
    /// `a + b`, exactly.
    #[inline(always)]
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let part = sum - a;
        Self(sum, (a - (sum - part)) + (b - part))
    }
}

impl Add for Double {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + (self.1 + other.1))
    }
}

impl Sub for Double {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self(-other.0, -other.1)
    }
}

impl Mul for Double {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let halves = |x: f64| {
            let scaled = 134_217_729.0 * x;
            let high = scaled - (scaled - x);
            (high, x - high)
        };
        let (product, (a, b), (c, d)) = (self.0 * other.0, halves(self.0), halves(other.0));
        let error = ((a * c - product) + a * d + b * c) + b * d;
        Self::sum(product, error + (self.0 * other.1 + self.1 * other.0))
    }
}

/// Whether each value is zero or so moderate that no bit of a product of five leaves the range of
/// doubles.
#[inline]
pub(super) fn expansions_hold(values: &[f64]) -> bool {
    values.iter().fold(true, |all, &x| all & ((x == 0.0) | ((x.abs() > 1e-44) & (x.abs() < 1e55))))
}

/// A double, in units of the smallest positive one.
pub(super) fn integer(x: f64) -> BigInt {
    let (exponent, fraction) = ((x.to_bits() >> 52) & 0x7ff, x.to_bits() & ((1 << 52) - 1));
    let magnitude = match exponent {
        0 => BigInt::from(fraction),
        _ => BigInt::from(fraction | 1 << 52) << (exponent - 1),
    };
    if x < 0.0 { -magnitude } else { magnitude }
}

/// The offsets of `points` from `origin`, as [`integer`]s.
#[cold]
pub(super) fn integer_offsets<const N: usize, const D: usize>(
    points: [[f64; D]; N],
    origin: [f64; D],
) -> [[BigInt; D]; N] {
    points.map(|point| std::array::from_fn(|axis| integer(point[axis]) - integer(origin[axis])))
}

pub(super) fn sign(value: BigInt) -> f64 {
    match value.sign() {
        Sign::Minus => -1.0,
        Sign::NoSign => 0.0,
        Sign::Plus => 1.0,
    }
}
