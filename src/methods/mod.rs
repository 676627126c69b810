//! Other ways to mesh, each with a guarantee of its own.

pub(crate) mod recombine;
