//! Planar meshing through the Rust API. The tests assert properties, never a stored mesh.

mod adapt;
mod checks;
mod curve_fuzz;
mod curves;
mod defects;
mod edit;
mod edit_lattices;
#[path = "../elements/mod.rs"]
mod elements;
mod fields;
mod fuzz;
#[path = "../gather/mod.rs"]
mod gather;
mod given;
mod improve;
mod lattices;
mod limits;
mod methods;
mod mirror;
mod orders;
mod parts;
mod read_back;
mod recombine;
mod refine;
mod renumber;
mod repair;
#[path = "../seeds/mod.rs"]
mod seeds;
mod shapes;
mod simplify;
mod sizes;
mod threads;
mod triangulate;
