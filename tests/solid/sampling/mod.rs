//! Surfaces and volumes that are sampled anew.

pub(crate) mod checks;
mod criteria;
mod images;
mod implicit;
mod lattices;
mod limits;
pub(crate) mod surfaces;
mod triangles;
