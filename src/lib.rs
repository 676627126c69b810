//! Circum is a Delaunay mesh generator for solvers.
//!
//! Describe a [`Domain`], choose [`Options`] and any [`Size`]s, and call [`triangulate`] or
//! [`generate`]. The [`Mesh`] has flat arrays, adjacency and a [`Report`].
//!
//! Every call ends, keeps no global state and gives the same mesh for the same input. Bad input is
//! an [`Error`] that names the cause and the place.

// The unit tests leave out the C entry points, which would have the whole library compiled a second time.
#![cfg_attr(test, allow(dead_code))]

mod check;
mod crew;
mod curved;
mod distributed;
mod domain;
mod edit;
mod elevate;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod geometry;
mod improve;
mod io;
mod jobs;
mod kernel;
mod layout;
mod memory;
mod mesh;
mod methods;
mod options;
mod patches;
mod planar;
mod repair;
mod restricted;
mod size;
mod solid;
mod sorting;
mod watch;

pub use check::{Defect, DefectKind, Defects, Severity};
pub use distributed::{CellGraph, Group};
pub use domain::{Curve, Domain, Facet, Item, Patch, Shape, Source};
pub use error::{Error, ErrorKind, Result};
pub use geometry::complex::Kind;
pub use io::{Colouring, Cut, View};
pub use jobs::{approximate_surface, approximate_volume, generate, triangulate};
pub use layout::{Layout, Material};
pub use mesh::{
    BadCell, Bound, Cause, CellClass, Changes, Measure, Mesh, NONE, Report, Unmet, Voronoi, WorstCell,
};
pub use mesh::{Basis, Contact, Locations, Numbering, OnCurve, Renumbering, Transfer};
pub use options::{OptionInfo, Options, Size};
