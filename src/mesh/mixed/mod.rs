//! Meshes that have quadrilaterals, hexahedra, prisms or pyramids.
//!
//! Those of simplices alone keep to code of their own, which knows the number of nodes of a side in advance.

mod measures;
mod sides;
mod split;
mod validate;

pub(super) use measures::Polytope;
pub use sides::Contact;
pub(crate) use sides::{MOST_SIDES, Sides};

use super::Mesh;
use crate::error::{Result, refuse};
use crate::geometry::cells;
use crate::geometry::complex::Kind;
use crate::memory;

impl Mesh {
    /// The kinds that the cells may have, in the order in which they are numbered: triangles and quadrilaterals, or
    /// tetrahedra, hexahedra, prisms and pyramids.
    pub fn cell_kinds(&self) -> &'static [Kind] {
        self.cell_kind().peers()
    }

    /// The number of cells of all kinds.
    pub fn cell_count(&self) -> usize {
        self.cell_kinds().iter().map(|&kind| self.count(kind)).sum()
    }

    /// The most sides that a cell of this mesh has, which is the room for each among the
    /// [`neighbours`](Self::neighbours).
    pub fn sides_per_cell(&self) -> usize {
        let present = self.cell_kinds().iter().filter(|&&kind| self.count(kind) > 0);
        present.map(|&kind| cells::sides(kind).len()).fold(self.cell_kind().node_count(), usize::max)
    }

    /// The first kind of element that it has which is no simplex.
    fn other_kind(&self) -> Option<Kind> {
        let kinds = [Kind::Hexahedra, Kind::Prisms, Kind::Pyramids, Kind::Quadrilaterals];
        kinds.into_iter().find(|&kind| self.count(kind) > 0)
    }

    pub(crate) fn is_mixed(&self) -> bool {
        self.other_kind().is_some()
    }

    /// Refuses a mixed mesh. `reason` completes "the mesh has hexahedra, and ...".
    pub(crate) fn refuse_mixed(&self, reason: &str) -> Result<()> {
        match self.other_kind() {
            Some(kind) => refuse!(Unsupported, "the mesh has {}, and {reason}", kind.plural()),
            None => Ok(()),
        }
    }

    /// The kind and the nodes of a cell.
    pub(crate) fn cell(&self, cell: usize) -> (Kind, &[u32]) {
        let (kind, at) = self.complex.place_among_peers(self.cell_kind(), cell);
        (kind, &self.elements(kind)[kind.node_count() * at..][..kind.node_count()])
    }

    /// The kind and the nodes of each cell.
    pub(crate) fn all_cells(&self) -> impl Iterator<Item = (Kind, &[u32])> + Clone {
        self.elements_of(self.cell_kinds())
    }

    pub(crate) fn elements_of(&self, kinds: &'static [Kind]) -> impl Iterator<Item = (Kind, &[u32])> + Clone {
        let of_kind = |&kind: &Kind| {
            self.elements(kind).chunks_exact(kind.node_count()).map(move |nodes| (kind, nodes))
        };
        kinds.iter().flat_map(of_kind)
    }

    pub(crate) fn cell_marker(&self, cell: usize) -> i32 {
        let (kind, at) = self.complex.place_among_peers(self.cell_kind(), cell);
        self.markers(kind)[at]
    }

    /// The nodes of all cells, one after another.
    pub(crate) fn nodes_of_cells(&self) -> impl Iterator<Item = &u32> {
        self.cell_kinds().iter().flat_map(|&kind| self.elements(kind))
    }

    /// For each point, whether a cell has it.
    pub(crate) fn used_points(&self) -> Result<Vec<bool>> {
        let mut used = memory::filled(self.count(Kind::Points), false)?;
        self.nodes_of_cells().for_each(|&node| used[node as usize] = true);
        Ok(used)
    }

    /// The singular and the plural noun for the cells.
    pub(crate) fn cell_nouns(&self) -> [&'static str; 2] {
        if self.is_mixed() { ["cell", "cells"] } else { [self.cell_kind().noun(), self.cell_kind().plural()] }
    }
}
