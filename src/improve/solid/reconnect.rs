//! Flips that remove a poor cell.

use super::Improver;
use crate::error::Result;
use crate::kernel::Cell;
use crate::solid::{EDGES, Patch, Tetrahedron};

/// A step must lower the penalty by this share.
pub(super) const LEAST_GAIN: f64 = 0.01;

impl Improver<'_> {
    /// The penalty of a cell that is planned, or infinity if it is below `floor`.
    #[inline(never)]
    pub(super) fn cost(&self, cell: Tetrahedron, floor: f32) -> f64 {
        let quality = self.settings.quality.of(self.body.mesh.positions(cell));
        if quality >= floor { self.penalty(quality) } else { f64::INFINITY }
    }

    /// Removes one of a cell's edges or faces. False if none pays.
    pub(super) fn flip(&mut self, cell: Cell) -> Result<bool> {
        let mut patch = std::mem::take(&mut self.patch);
        let pays = self.plan_flip(&mut patch, cell);
        self.patch = patch;
        if pays? { self.commit().map(|()| true) } else { Ok(false) }
    }

    fn plan_flip(&self, patch: &mut Patch, cell: Cell) -> Result<bool> {
        let (body, vertices) = (&self.body, self.body.mesh.vertices(cell));
        for [a, b, ..] in EDGES {
            let edge = [vertices[a], vertices[b]];
            if body.gather_edge(patch, cell, edge, self.effort.ring) {
                let (floor, before) = self.standard(&patch.old);
                let plan = body.plan_edge_removal(patch, edge, (1.0 - LEAST_GAIN) * before, |cell| {
                    self.cost(cell, floor)
                })?;
                if plan.is_some() && self.admits(patch)? {
                    return Ok(true);
                }
            }
        }
        let (floor, before) = self.standard(&[cell]);
        for side in cell.faces() {
            let change = body.plan_face_removal(
                patch,
                side,
                |cell| self.penalty(self.quality(cell)),
                |cell| self.cost(cell, floor),
            );
            if change < -LEAST_GAIN * before && self.admits(patch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
