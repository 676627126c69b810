//! Improvement of a finished mesh.

pub(crate) mod planar;
pub(crate) mod solid;
pub(crate) mod surface;
