//! What a fork of either triangulation may change, by the rule in [`blocks`](super::blocks).

use super::{Cell, Vertex};
use crate::error::{Error, Result};

/// A triangulation or a fork of one, whose cells have `N` vertices.
pub(crate) trait Owner<const N: usize> {
    fn is_fork(&self) -> bool;

    /// Whether a vertex is in the territory, or is the ghost.
    fn holds(&self, vertex: Vertex) -> bool;

    fn vertices_of(&self, cell: Cell) -> [Vertex; N];

    #[inline(always)]
    fn owns_vertex(&self, vertex: Vertex) -> bool {
        !self.is_fork() || self.holds(vertex)
    }

    #[inline(always)]
    fn owns(&self, cell: Cell) -> bool {
        !self.is_fork()
            || self.vertices_of(cell).into_iter().fold(true, |all, vertex| all & self.holds(vertex))
    }

    /// Defers the step unless a cell is this fork's own.
    #[inline(always)]
    fn require(&self, cell: Cell) -> Result<()> {
        if self.owns(cell) { Ok(()) } else { Err(Error::deferral()) }
    }

    #[inline(always)]
    fn require_vertex(&self, vertex: Vertex) -> Result<()> {
        if self.owns_vertex(vertex) { Ok(()) } else { Err(Error::deferral()) }
    }

    /// Defers a step that no fork can take.
    #[inline(always)]
    fn require_whole(&self) -> Result<()> {
        if self.is_fork() { Err(Error::deferral()) } else { Ok(()) }
    }
}
