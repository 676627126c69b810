//! Other ways to mesh, each with a guarantee of its own.

pub(crate) mod bisection;
pub(crate) mod force;
pub(crate) mod minmax;
pub(crate) mod nonobtuse;
pub(crate) mod overlay;
pub(crate) mod recombine;
pub(crate) mod voronoi;
