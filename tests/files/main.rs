//! The file formats, through the public API.

mod allocator;
mod bombs;
mod curved;
mod damage;
mod defects;
mod domains;
mod drawing_faults;
mod drawings;
mod fuzz;
mod gmsh;
mod held;
mod images;
mod layouts;
mod maps;
mod medit;
mod mixed;
#[path = "../mixed/mod.rs"]
mod mixed_samples;
mod orders;
mod pictures;
mod pieces;
#[path = "../../src/bin/circum/ranks.rs"]
mod ranks;
mod round_trip;
mod samples;
mod saving;
mod scarcity;
mod shapes;
mod sizes;
mod solids;
mod stored;
mod support;
mod surface_meshes;
mod surfaces;
mod tetgen;
mod triangle;
mod views;
mod vtk;
mod writing;
