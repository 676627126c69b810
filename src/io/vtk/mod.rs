//! VTK's legacy `.vtk` files and its XML `.vtu` and `.pvtu` files. All are read into one [`dataset`], and
//! written from one list of arrays.
//!
//! Markers are the cell and point arrays named `marker`. The name of a marker is an array of field
//! data that holds the marker and its dimension, as meshio has it.

mod dataset;
pub(super) mod legacy;
pub(super) mod markup;
mod payload;
pub(super) mod pieces;
pub(super) mod write;
pub(super) mod xml;

/// The arrays of a piece with the numbers of its points and cells in the whole, and with 1 for those that it does not own.
const GLOBAL_IDS: &str = "vtkGlobalIds";
const GHOSTS: &str = "vtkGhostType";

/// The array of points with the weights of Bézier cells, and the attribute of `PointData` that names it.
const WEIGHTS: &str = "RationalWeights";

const VERTEX: u8 = 1;
const POLY_VERTEX: u8 = 2;
const LINE: u8 = 3;
const POLY_LINE: u8 = 4;
const TRIANGLE: u8 = 5;
const TRIANGLE_STRIP: u8 = 6;
const POLYGON: u8 = 7;
const PIXEL: u8 = 8;
const QUAD: u8 = 9;
const TETRA: u8 = 10;
const VOXEL: u8 = 11;
const HEXAHEDRON: u8 = 12;
const WEDGE: u8 = 13;
const PYRAMID: u8 = 14;
const CUBIC_LINE: u8 = 35;

/// The types of the elements, by their kinds from segments on. Only simplices can be curved.
const LINEAR: [u8; 7] = [LINE, TRIANGLE, TETRA, QUAD, HEXAHEDRON, WEDGE, PYRAMID];
const QUADRATIC: [u8; 3] = [21, 22, 24];
const LAGRANGE: [u8; 3] = [68, 69, 71];
const BEZIER: [u8; 3] = [75, 76, 78];
