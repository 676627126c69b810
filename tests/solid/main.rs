//! Meshing in three dimensions through the Rust API. The tests assert properties.

mod checks;
mod constrained;
mod defects;
mod fuzz;
mod generate;
mod given;
mod merging;
mod points;
mod sampling;
mod shapes;
mod sizes;
mod threads;
