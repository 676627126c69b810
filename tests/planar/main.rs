//! Planar meshing through the Rust API. The tests assert properties, never a stored mesh.

mod checks;
mod fuzz;
mod given;
mod improve;
mod lattices;
mod limits;
mod read_back;
mod refine;
#[path = "../seeds/mod.rs"]
mod seeds;
mod shapes;
mod sizes;
mod threads;
mod triangulate;
