//! The edges of a mesh.

use super::index::{Index, sorted};
use super::{MOST_SIDES, Mesh, NONE};
use crate::error::Result;
use crate::geometry::cells;
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::EDGES;
use crate::memory;

impl Mesh {
    /// The number of [`edges`](Self::edges).
    pub fn edge_count(&self) -> Result<usize> {
        Ok(match (self.dimension(), self.is_mixed()) {
            (2, false) => self.edge_sides()?.count(),
            (2, true) => self.mixed_edge_sides()?.count(),
            _ => self.spatial_edges()?.len(),
        })
    }

    /// The two nodes of every edge, constrained or not. In the plane, an edge of the boundary has
    /// the mesh on its left. In three dimensions, each has its lower node first, and they are sorted.
    pub fn edges(&self) -> Result<Vec<u32>> {
        match (self.dimension(), self.is_mixed()) {
            (2, false) => self.side_nodes::<2>(),
            (2, true) => memory::collect(
                self.mixed_edge_sides()?.flat_map(|side| self.rim(side).0.into_iter().take(2)),
            ),
            _ => memory::copied(self.spatial_edges()?.as_flattened()),
        }
    }

    /// The marker of each of the [`edges`](Self::edges): that of the segment on it, or 0.
    pub fn edge_markers(&self) -> Result<Vec<i32>> {
        if self.dimension() == 2 {
            return if self.is_mixed() { self.mixed_edge_markers() } else { self.side_markers() };
        }
        let mut markers = memory::filled(self.edge_count()?, 0)?;
        for (&ends, &marker) in self.segments().iter().zip(self.markers(Kind::Segments)) {
            if let Some(edge) = self.find_spatial_edge(ends)? {
                markers[edge] = marker;
            }
        }
        Ok(markers)
    }

    fn mixed_edge_markers(&self) -> Result<Vec<i32>> {
        let (constraints, sides) = (&self.mixed_sides()?.constraints, self.mixed_edge_sides()?);
        let mut by_side = memory::filled(MOST_SIDES as usize * self.cell_count(), 0)?;
        for (pair, &marker) in constraints.iter().zip(self.markers(Kind::Segments)) {
            pair.iter().filter(|&&side| side != NONE).for_each(|&side| by_side[side as usize] = marker);
        }
        memory::collect(sides.map(|side| by_side[side as usize]))
    }

    /// The place among the edges of a mesh in space of the one that joins two nodes.
    pub(super) fn find_spatial_edge(&self, ends: [u32; 2]) -> Result<Option<usize>> {
        Ok(self.spatial_edges()?.binary_search(&sorted(ends).0).ok())
    }

    /// The tetrahedra, by the ends of their edges.
    pub(super) fn edge_index(&self) -> Result<Index<2>> {
        let cells = self.tetrahedra().iter().zip(self.cell_range(6)?);
        let edges = cells.flat_map(|(nodes, cell)| EDGES.map(|ends| (ends.map(|end| nodes[end]), cell)));
        Index::new(self.count(Kind::Points), edges)
    }

    fn mixed_edge_index(&self) -> Result<Index<2>> {
        let cells = self.all_cells().zip(self.cell_range(cells::edges(Kind::Hexahedra).len() as u32)?);
        let edges = cells.flat_map(|((kind, nodes), cell)| {
            cells::edges(kind).iter().map(move |ends| (ends.map(|end| nodes[end]), cell))
        });
        Index::new(self.count(Kind::Points), edges)
    }

    fn spatial_edges(&self) -> Result<&[[u32; 2]]> {
        if let Some(edges) = self.derived.edges.get() {
            return Ok(edges);
        }
        let index = match (self.is_mixed(), self.is_surface()) {
            (true, _) => self.mixed_edge_index()?,
            (false, true) => self.side_index()?,
            (false, false) => self.edge_index()?,
        };
        let edges = memory::collect(index.groups().map(|(ends, _)| ends))?;
        Ok(self.derived.edges.get_or_init(|| edges))
    }
}
