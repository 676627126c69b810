//! Planar domains with curves, and the networks of curves that patches have too.
//!
//! A curve is followed by a fine polyline, its *track*. The *network* cuts tracks into *strands*, which meet only at
//! their ends. Those are sampled into *pieces*, whose hulls are *separated*. The chords of the pieces are the
//! *outline*, an ordinary domain whose segments know their curves.

mod crossings;
mod drawing;
mod guarding;
mod level_set;
mod marching;
mod network;
mod outline;
mod runs;
mod sampling;
mod separation;
mod tracing;
mod track;
mod transfinite;

pub(crate) use drawing::Drawing;
pub(crate) use guarding::guard;
pub(crate) use network::{Network, Strand};
pub(crate) use outline::Outline;
pub(crate) use runs::runs;
pub(crate) use sampling::{Fineness, curvature_sizes};
pub(crate) use tracing::traced;
pub(crate) use track::Track;
pub(crate) use transfinite::Grid;
