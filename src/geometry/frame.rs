//! The units that the kernels work in, and the limit of precision.

use super::vector::{larger, magnitude};
use crate::error::{Result, refuse};

/// A geometry that is smaller than this has volumes that underflow.
const SMALLEST_EXTENT: f64 = 1e-100;

/// An exact scaling by a power of two that brings every coordinate within ±1.
///
/// Constructions can then multiply several lengths without overflow or underflow, and the mesh of
/// a domain does not depend on the exponent of its units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    /// Kernel units in one of the caller's.
    pub(crate) inward: f64,
    /// The caller's units in one of the kernel's.
    pub(crate) outward: f64,
}

impl Frame {
    /// The frame of some finite coordinates.
    pub(crate) fn of(coordinates: &[f64]) -> Result<Self> {
        let (mut least, mut most) = (f64::INFINITY, 0.0);
        for size in coordinates.iter().map(|x| x.abs()) {
            most = larger(most, size);
            least = if size > 0.0 && size < least { size } else { least };
        }
        if most == 0.0 {
            return Ok(Self { inward: 1.0, outward: 1.0 });
        }
        if most < SMALLEST_EXTENT {
            refuse!(
                Geometry,
                "the largest coordinate is {most:e}; scale the geometry to at least {SMALLEST_EXTENT:e}"
            );
        }
        let outward = 2.0 * f64::from_bits(most.to_bits() & (0x7ff << 52));
        let inward = 1.0 / outward;
        if least * inward < f64::MIN_POSITIVE && outward > 1.0 {
            // Scaling down would round a tiny coordinate. Moderate geometry needs no scaling.
            if outward > LARGEST_UNSCALED {
                refuse!(
                    Geometry,
                    "the coordinates range from {least:e} to {most:e} in magnitude; round the smallest to 0"
                );
            }
            return Ok(Self { inward: 1.0, outward: 1.0 });
        }
        Ok(Self { inward, outward })
    }
}

/// No coordinate exceeds this in kernel units; nearly always they are within ±1.
pub(crate) const LARGEST_UNSCALED: f64 = (1u64 << 32) as f64;

/// How far rounding may have moved a computed point of this magnitude: a few units in the last
/// place.
#[inline]
pub(crate) fn rounding(magnitude: f64) -> f64 {
    4.0 * f64::EPSILON * magnitude
}

/// The shortest edge that refinement makes at a point. Below it, rounding decides the angles.
#[inline]
pub(crate) fn shortest_edge<const D: usize>(point: [f64; D]) -> f64 {
    4.0 * rounding(magnitude(point)) + 1e-30
}
