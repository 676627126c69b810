//! Surfaces and volumes that are sampled anew.

mod checks;
mod criteria;
mod images;
mod implicit;
mod limits;
mod surfaces;
mod triangles;
