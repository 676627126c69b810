//! Surfaces and volumes that are sampled anew.

mod checks;
mod criteria;
mod images;
mod implicit;
mod lattices;
mod limits;
mod surfaces;
mod triangles;
