//! Point location in batches.

use super::finder::along_curve;
use super::{Finder, Mesh};
use crate::error::{Result, refuse};
use crate::memory;

/// Where some points lie in a mesh, in the order of the points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Locations {
    /// The cell that holds each point, from 0. Of several it is the lowest, and of none the nearest.
    pub cells: Vec<u32>,
    /// Barycentric coordinates, one for each node of that cell. They sum to 1, and none is negative: for a
    /// point outside, they are those of the nearest point of the mesh.
    pub weights: Vec<f64>,
    /// Whether each point is in no cell, in exact arithmetic. One on the boundary is inside.
    pub outside: Vec<bool>,
}

impl Mesh {
    /// Finds points with interleaved coordinates, which may come in any order. Unless cells overlap, the
    /// answer for a point depends on nothing but that point. A surface or a mixed mesh is refused.
    ///
    /// The mesh keeps what the search needs, so later batches cost only what their points do.
    ///
    /// ```
    /// use circum::{Kind, Mesh};
    ///
    /// let mut mesh = Mesh::new(2)?;
    /// mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], None)?;
    /// mesh.add_elements(Kind::Triangles, &[0, 1, 2], None)?;
    /// let found = mesh.locate(&[0.25, 0.5, 3.0, 0.0])?;
    /// assert_eq!(found.weights, [0.25, 0.25, 0.5, 0.0, 1.0, 0.0]);
    /// assert_eq!(found.outside, [false, true]);
    /// # Ok::<(), circum::Error>(())
    /// ```
    pub fn locate(&self, coordinates: &[f64]) -> Result<Locations> {
        let count = self.complex.check_coordinates("query point", 0, coordinates)?;
        if u32::try_from(count).is_err() {
            refuse!(Limit, "{count} points are beyond the range of 32-bit indices; locate them in parts");
        }
        let (finder, width) = (Finder::new(self)?, self.dimension() + 1);
        let mut locations = Locations {
            cells: memory::filled(count, 0)?,
            weights: memory::filled(width * count, 0.0)?,
            outside: memory::filled(count, false)?,
        };
        along_curve(self.dimension(), coordinates, |at, point| {
            let found = finder.find(point)?;
            (locations.cells[at], locations.outside[at]) = (found.cell as u32, found.is_outside);
            locations.weights[width * at..][..width].copy_from_slice(&found.weights[..width]);
            Ok(())
        })?;
        Ok(locations)
    }
}
