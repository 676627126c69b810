//! Gmsh's `.msh` files, versions 2.2 and 4.1. A marker is the tag of a physical group.
//!
//! Version 4.1 writes a negative tag for an entity that is reversed in its group. A negative tag
//! is therefore a marker of its own only if `$PhysicalNames` lists it, and the writer lists each
//! one, under its number if it has no name.

pub(super) mod read;
pub(super) mod write;

use crate::geometry::complex::Kind;

/// The element types of a point, a segment, a triangle and a tetrahedron, for each order from 1.
const SIMPLEX_TYPES: [[i64; 4]; 5] =
    [[15, 1, 2, 4], [15, 8, 9, 11], [15, 26, 21, 29], [15, 27, 23, 30], [15, 28, 25, 31]];

/// Those of the other kinds, whose nodes are in Gmsh's order too.
const OTHER_TYPES: [(Kind, i64); 4] =
    [(Kind::Quadrilaterals, 3), (Kind::Hexahedra, 5), (Kind::Prisms, 6), (Kind::Pyramids, 7)];
