//! Several doubles that go through the same operations: two on any processor, and four where it has AVX2.
//!
//! Only filters use them. Which lanes a filter is sure of may differ between the two, but no sign does.

#![allow(unsafe_code)]

use std::ops::{Add, Mul, Sub};

use super::numbers::Ring;
use crate::geometry::vector::{Point3, larger};

pub(crate) trait Lanes<const N: usize>: Ring + Copy {
    fn of(values: [f64; N]) -> Self;

    /// The lanes of each coordinate.
    #[inline(always)]
    fn of_points(points: [&Point3; N]) -> [Self; 3] {
        std::array::from_fn(|axis| Self::of(std::array::from_fn(|lane| points[lane][axis])))
    }

    fn most(self, other: Self) -> Self;

    /// A bit for each lane that is greater.
    fn exceeds(self, other: Self) -> u32;

    /// Whether all of some indices are below a count.
    #[inline(always)]
    fn are_below(indices: &[[u32; 4]; N], count: usize) -> bool {
        indices.as_flattened().iter().all(|&index| (index as usize) < count)
    }

    /// The words at some places.
    #[inline(always)]
    fn pick(words: [u32; 4], places: &[u32; 4]) -> [u32; 4] {
        std::array::from_fn(|at| words[places[at] as usize % 4])
    }
}

/// Work that can be done with any lanes.
pub(crate) trait Batch {
    type Output;

    /// This must be inlined, to be compiled for the lanes' instructions.
    fn run<L: Lanes<N>, const N: usize>(self) -> Self::Output;
}

/// The lanes to use. By default, they are the widest that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    has_quads: bool,
}

impl Default for Width {
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self {
            has_quads: is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("fma")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        Self::NARROW
    }
}

impl Width {
    #[cfg(any(test, not(target_arch = "x86_64")))]
    pub(crate) const NARROW: Self = Self { has_quads: false };

    /// Runs scalar code with the same instructions, which take three operands and so save most moves between
    /// registers. The results are the same, as the compiler never fuses or reorders arithmetic. Only what is
    /// inlined into `work` gains.
    #[inline(always)]
    pub(crate) fn compile<R>(self, work: impl FnOnce() -> R) -> R {
        struct Scalar<F>(F);
        impl<R, F: FnOnce() -> R> Batch for Scalar<F> {
            type Output = R;

            #[inline(always)]
            fn run<L: Lanes<N>, const N: usize>(self) -> R {
                self.0()
            }
        }
        self.run(Scalar(work))
    }

    #[inline(always)]
    pub(crate) fn run<B: Batch>(self, batch: B) -> B::Output {
        #[inline(never)]
        fn in_pairs<B: Batch>(batch: B) -> B::Output {
            batch.run::<Pair, 2>()
        }
        match self.has_quads {
            // SAFETY: the processor has the instructions.
            #[cfg(target_arch = "x86_64")]
            true => unsafe { quads::run(batch) },
            _ => in_pairs(batch),
        }
    }
}

/// The compiler makes one vector instruction of each operation.
#[derive(Clone, Copy)]
struct Pair([f64; 2]);

macro_rules! lanewise {
    ($($operation:ident $method:ident),*) => {$(
        impl $operation for Pair {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self([self.0[0].$method(other.0[0]), self.0[1].$method(other.0[1])])
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul);

impl Ring for Pair {}

impl Lanes<2> for Pair {
    #[inline(always)]
    fn of(values: [f64; 2]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn most(self, other: Self) -> Self {
        Self([larger(self.0[0], other.0[0]), larger(self.0[1], other.0[1])])
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> u32 {
        u32::from(self.0[0] > other.0[0]) | u32::from(self.0[1] > other.0[1]) << 1
    }
}

/// SAFETY, throughout: the type is private to this module, and only [`run`](quads::run) puts it to work.
#[cfg(target_arch = "x86_64")]
mod quads {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Add, Batch, Lanes, Mul, Point3, Ring, Sub};

    #[target_feature(enable = "avx2,fma,bmi2,popcnt")]
    pub(super) fn run<B: Batch>(batch: B) -> B::Output {
        batch.run::<Quad, 4>()
    }

    #[derive(Clone, Copy)]
    struct Quad(__m256d);

    macro_rules! lanewise {
        ($($operation:ident $method:ident $instruction:ident),*) => {$(
            impl $operation for Quad {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(unsafe { $instruction(self.0, other.0) })
                }
            }
        )*};
    }
    lanewise!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);

    impl Ring for Quad {
        #[inline(always)]
        fn plus(self, a: &Self, b: &Self) -> Self {
            Self(unsafe { _mm256_fmadd_pd(a.0, b.0, self.0) })
        }

        #[inline(always)]
        fn minus(self, a: &Self, b: &Self) -> Self {
            Self(unsafe { _mm256_fnmadd_pd(a.0, b.0, self.0) })
        }
    }

    impl Lanes<4> for Quad {
        #[inline(always)]
        fn of([a, b, c, d]: [f64; 4]) -> Self {
            Self(unsafe { _mm256_set_pd(d, c, b, a) })
        }

        #[inline(always)]
        fn of_points([a, b, c, d]: [&Point3; 4]) -> [Self; 3] {
            unsafe {
                let even = _mm256_loadu2_m128d(c.as_ptr(), a.as_ptr());
                let odd = _mm256_loadu2_m128d(d.as_ptr(), b.as_ptr());
                [
                    Self(_mm256_unpacklo_pd(even, odd)),
                    Self(_mm256_unpackhi_pd(even, odd)),
                    Self::of([a[2], b[2], c[2], d[2]]),
                ]
            }
        }

        #[inline(always)]
        fn most(self, other: Self) -> Self {
            Self(unsafe { _mm256_max_pd(self.0, other.0) })
        }

        #[inline(always)]
        fn exceeds(self, other: Self) -> u32 {
            unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(self.0, other.0)) as u32 }
        }

        #[inline(always)]
        fn are_below(indices: &[[u32; 4]; 4], count: usize) -> bool {
            unsafe {
                let [a, b, c, d] = transmute::<[[u32; 4]; 4], [__m128i; 4]>(*indices);
                let most = _mm_max_epu32(_mm_max_epu32(a, b), _mm_max_epu32(c, d));
                let count = _mm_set1_epi32(count.min(u32::MAX as usize) as i32);
                _mm_movemask_epi8(_mm_cmpeq_epi32(_mm_max_epu32(most, count), most)) == 0
            }
        }

        #[inline(always)]
        fn pick(words: [u32; 4], places: &[u32; 4]) -> [u32; 4] {
            unsafe {
                let (words, places) =
                    (transmute::<[u32; 4], __m128>(words), transmute::<[u32; 4], __m128i>(*places));
                transmute::<__m128, [u32; 4]>(_mm_permutevar_ps(words, places))
            }
        }
    }
}
