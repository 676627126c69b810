//! Carrying fields from one mesh to another.

use super::finder::along_curve;
use super::overlap::Overlap;
use super::{Finder, Mesh, NONE, blend};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::geometry::complex::Kind;
use crate::memory;

/// What a field's values belong to, and how [`Mesh::transfer`] carries them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transfer {
    /// Values at points, linear on each cell. The banks of a slit keep their own.
    Points = 0,
    /// Values of cells. A cell takes those of the cell under its centroid.
    Cells = 1,
    /// Values of cells in the plane, as densities. A cell takes their mean over the part of it that the source
    /// covers, so the integral is kept where both meshes cover the same area.
    CellsConservative = 2,
}

impl Mesh {
    /// Carries a field of this mesh to `target`. `values` has `components` interleaved numbers for each point
    /// or cell of this mesh, and the result has as many for each of the target's.
    ///
    /// Outside this mesh, the nearest values apply. No result is beyond the range of the values that it comes
    /// from. This mesh must not be a surface or mixed, but the target may be either, or have only points.
    pub fn transfer(
        &self,
        target: &Mesh,
        method: Transfer,
        components: usize,
        values: &[f64],
    ) -> Result<Vec<f64>> {
        if target.dimension() != self.dimension() {
            let (from, to) = (self.dimension(), target.dimension());
            refuse!(
                Argument,
                "the source mesh has {from} dimensions, but the target has {to}; they must agree"
            );
        }
        if method == Transfer::CellsConservative && self.dimension() == 3 {
            refuse!(
                Unsupported,
                "conservative transfer is for planar meshes; in 3 dimensions, transfer cells by their centroids"
            );
        }
        if method == Transfer::CellsConservative {
            let reason = "conservative transfer is for triangles; transfer cells by their centroids";
            target.refuse_mixed(reason).map_err(|error| blame("target", error))?;
        }
        if components == 0 {
            refuse!(Argument, "components is 0; a field must have at least 1");
        }
        let finder = Finder::new(self).map_err(|error| blame("source", error))?;
        let (kind, count) =
            (if method == Transfer::Points { Kind::Points } else { self.cell_kind() }, method.count(self));
        if components.checked_mul(count) != Some(values.len()) {
            refuse!(
                Argument,
                "there are {} values, but the source mesh has {count} {}; give {components} for each",
                values.len(),
                kind.plural()
            );
        }
        let mut results = memory::filled(components.saturating_mul(method.count(target)), 0.0)?;
        let put = |item: usize, terms: &[(u32, f64)]| {
            for (column, result) in results[components * item..][..components].iter_mut().enumerate() {
                *result = blend(terms.iter().copied(), |from| values[components * from + column]);
            }
        };
        match method {
            Transfer::Points => self.weigh_points(&finder, target, put),
            Transfer::Cells => weigh_centroids(&finder, target, put),
            Transfer::CellsConservative => self.weigh_overlaps(&finder, target, put),
        }?;
        Ok(results)
    }

    /// Tells `put` which points of this mesh each point of the target is a mean of.
    fn weigh_points(
        &self,
        finder: &Finder,
        target: &Mesh,
        mut put: impl FnMut(usize, &[(u32, f64)]),
    ) -> Result<()> {
        let mut cells = memory::filled(target.count(Kind::Points), NONE)?;
        target.all_cells().enumerate().for_each(|(cell, (_, nodes))| {
            nodes.iter().for_each(|&node| cells[node as usize] = cell as u32);
        });
        along_curve(target.dimension(), target.points(), |at, point| {
            let found = match cells[at] {
                NONE => finder.find(point),
                cell => finder.find_corner(point, target.centroid(cell as usize)),
            }?;
            let nodes = self.cell_nodes(found.cell);
            put(at, &[0, 1, 2, 3].map(|at| (nodes[at % nodes.len()], found.weights[at])));
            Ok(())
        })
    }

    fn weigh_overlaps(
        &self,
        finder: &Finder,
        target: &Mesh,
        mut put: impl FnMut(usize, &[(u32, f64)]),
    ) -> Result<()> {
        target.check_orientations().map_err(|error| blame("target", error))?;
        let mut overlap = Overlap::new(self)?;
        along_curve(2, &target.centroids()?, |cell, centroid| {
            put(cell, overlap.shares(target.corners(cell), finder.find(centroid)?.cell)?);
            Ok(())
        })
    }

    /// The centroids of the cells, interleaved as the points are.
    pub(super) fn centroids(&self) -> Result<Vec<f64>> {
        let mut centroids = memory::with_capacity(self.dimension() * self.cell_count())?;
        for cell in 0..self.cell_count() {
            centroids.extend_from_slice(&self.centroid(cell)[..self.dimension()]);
        }
        Ok(centroids)
    }
}

impl Transfer {
    /// The number of items of a mesh that have values.
    pub(crate) fn count(self, mesh: &Mesh) -> usize {
        if self == Self::Points { mesh.count(Kind::Points) } else { mesh.cell_count() }
    }
}

fn weigh_centroids(finder: &Finder, target: &Mesh, mut put: impl FnMut(usize, &[(u32, f64)])) -> Result<()> {
    along_curve(target.dimension(), &target.centroids()?, |cell, centroid| {
        put(cell, &[(finder.find(centroid)?.cell as u32, 1.0)]);
        Ok(())
    })
}

/// Says which of the two meshes a fault is in.
fn blame(role: &str, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Memory => error,
        kind => Error::new(kind, format!("in the {role}: {error}")),
    }
}
