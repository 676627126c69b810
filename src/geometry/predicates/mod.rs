//! Exact geometric predicates.
//!
//! Each is an inlined floating-point filter, with short integers and then `robust` (Shewchuk, "Adaptive Precision
//! Floating-Point Arithmetic and Fast Robust Geometric Predicates", 1997) behind it. Expansions
//! are exact only while no product overflows or underflows, so big integers take the rare
//! arguments whose exponents are too far out. The sign is right for all finite doubles.

mod envelope;
mod integers;
mod lanes;
mod numbers;
mod plane;
mod space;

pub(crate) use envelope::{Fence, Heights, is_lower};
pub(crate) use lanes::{Batch, Lanes, Width};
pub(crate) use plane::{in_circle, is_nearer, orientation, strictly_between};
pub(crate) use space::{
    are_collinear, filtered_powers, filtered_volumes, orientation_3d, orthocentre, power,
};

/// Added to every error bound, to cover products that underflow.
const UNDERFLOW: f64 = 1e-290;
