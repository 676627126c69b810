//! Planar meshing through the Rust API. The tests assert properties, never a stored mesh.

mod checks;
mod fuzz;
mod given;
mod improve;
mod limits;
mod read_back;
mod refine;
mod shapes;
mod sizes;
mod threads;
mod triangulate;
