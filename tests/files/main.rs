//! The file formats, through the public API.

mod damage;
mod defects;
mod domains;
mod gmsh;
mod images;
mod medit;
mod pictures;
mod round_trip;
mod saving;
mod shapes;
mod sizes;
mod solids;
mod support;
mod surface_meshes;
mod surfaces;
mod tetgen;
mod triangle;
mod views;
mod vtk;
mod writing;
