//! Predicates, measures and spatial structures. Nothing here knows about a triangulation.

pub(crate) mod box_tree;
pub(crate) mod cells;
pub(crate) mod complex;
pub(crate) mod element;
pub(crate) mod elementary;
pub(crate) mod exact;
pub(crate) mod frame;
pub(crate) mod hilbert;
pub(crate) mod jacobian;
pub(crate) mod loose_tree;
pub(crate) mod minimise;
pub(crate) mod names;
pub(crate) mod path;
pub(crate) mod predicates;
pub(crate) mod random;
pub(crate) mod segment_tree;
pub(crate) mod sets;
pub(crate) mod spline;
pub(crate) mod tetrahedron;
pub(crate) mod triangle;
mod trilinear;
pub(crate) mod vector;
