//! Marking cells for refinement.

use super::Mesh;
use crate::error::{Result, refuse};
use crate::geometry::tetrahedron::Tetrahedron;
use crate::geometry::triangle::Shape;
use crate::memory;

impl Mesh {
    /// Has the next [`refine`](Self::refine) leave, in the place of each of these cells, cells of at most
    /// `share` of its area or volume. `share` is above 0 and below 1. The cells are numbered from the mesh's
    /// [`index_base`](Self::index_base), and may repeat.
    ///
    /// This lowers their [limits](Self::set_cell_limits). Of several calls, the smallest share counts.
    pub fn mark_cells<I: Copy + Into<i64>>(&mut self, cells: &[I], share: f64) -> Result<()> {
        self.refuse_surface("cannot be refined; add any tetrahedra first, or sample it with a size")?;
        self.refuse_mixed(super::REMESHING)?;
        if !(share > 0.0 && share < 1.0) {
            refuse!(Argument, "the share is {share}; it must be above 0 and below 1");
        }
        let (base, count) = (self.index_base() as i64, self.cell_count() as i64);
        for (cell, mark) in cells.iter().map(|&cell| cell.into()).zip(base..) {
            if !(base..base + count).contains(&cell) {
                refuse!(
                    Argument,
                    "mark {mark} refers to cell {cell}, but there are {count} cells, numbered from {base}; \
                     check the index base"
                );
            }
            if self.content((cell - base) as usize) < 0.0 {
                let place = &self.centroid((cell - base) as usize)[..self.dimension()];
                refuse!(Geometry, "cell {cell} at {place:?} is inverted; swap two of its nodes");
            }
        }
        if self.cell_limits.is_empty() && !cells.is_empty() {
            self.cell_limits = memory::filled(self.cell_count(), f64::INFINITY)?;
        }
        for cell in cells.iter().map(|&cell| (cell.into() - base) as usize) {
            // A limit of 0 would be read back from a file as none.
            let limit = (share * self.content(cell)).max(f64::MIN_POSITIVE);
            self.cell_limits[cell] = self.cell_limits[cell].min(limit);
        }
        Ok(())
    }

    /// The signed area or volume of a cell.
    pub(crate) fn content(&self, cell: usize) -> f64 {
        if self.dimension() == 2 {
            0.5 * Shape::of(self.corners(cell)).twice_area
        } else {
            Tetrahedron::of(self.solid_corners(cell)).volume()
        }
    }
}
