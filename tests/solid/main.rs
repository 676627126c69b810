//! Meshing in three dimensions through the Rust API. The tests assert properties.

mod adapt;
mod checks;
mod constrained;
mod defects;
#[path = "../elements/mod.rs"]
mod elements;
mod fields;
mod fuzz;
#[path = "../gather/mod.rs"]
mod gather;
mod generate;
mod given;
mod lattices;
mod layouts;
mod limits;
mod merging;
mod mixed;
#[path = "../mixed/mod.rs"]
mod mixed_samples;
mod nonobtuse;
mod parts;
mod patch_fuzz;
mod patches;
mod points;
mod quality;
mod read_back;
mod recombine;
mod repair;
mod sampling;
#[path = "../seeds/mod.rs"]
mod seeds;
mod shapes;
mod sizes;
mod surface_read_back;
mod survey;
mod threads;
mod voronoi;
