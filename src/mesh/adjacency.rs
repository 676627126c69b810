//! Neighbours, sides, and the cells behind constraints.
//!
//! A side is an edge of a triangle or a face of a tetrahedron. It has `D` nodes if the cells have `D`
//! dimensions, and is written as `4 * cell + side`.

use std::array::from_fn;

use super::index::{Index, sorted};
use super::{MOST_SIDES, Mesh, NONE, by_dimension};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::FACES;
use crate::memory;
use crate::watch;

/// The nodes of a triangle's sides, in the direction that has the triangle on its left.
const SIDES: [[usize; 2]; 3] = [[1, 2], [2, 0], [0, 1]];

impl Mesh {
    /// The nodes of a side, in the order that makes it face out of its cell.
    #[inline]
    pub(crate) fn side<const D: usize>(&self, side: u32) -> [u32; D] {
        let (cell, side) = (side as usize / 4, side as usize % 4);
        let nodes = &self.complex.nodes[D][(D + 1) * cell..][..=D];
        from_fn(|at| nodes[if D == 2 { SIDES[side][at] } else { FACES[side][at] }])
    }

    /// The nodes of a side of a planar mesh, with its cell on the left.
    pub(crate) fn nodes_of_side(&self, side: u32) -> [u32; 2] {
        self.side(side)
    }

    /// The numbers of the cells, if `each` entries for every one can be counted in 32 bits.
    pub(super) fn cell_range(&self, each: u32) -> Result<std::ops::Range<u32>> {
        let (count, most) = (self.cell_count(), u32::MAX / each);
        if count > most as usize {
            refuse!(Limit, "the mesh has {count} cells; adjacency is limited to {most}");
        }
        Ok(0..count as u32)
    }

    /// The sides of all cells, each after its nodes.
    fn sides<const D: usize>(&self) -> Result<impl Iterator<Item = ([u32; D], u32)> + Clone> {
        debug_assert!(!self.is_mixed());
        let sides = self.cell_range(4)?.flat_map(|cell| 4 * cell..4 * cell + D as u32 + 1);
        Ok(sides.map(|side| (self.side(side), side)))
    }

    /// The sides of all cells, by their nodes.
    pub(super) fn side_index<const D: usize>(&self) -> Result<Index<D>> {
        Index::new(self.count(Kind::Points), self.sides()?)
    }

    /// For each side of each cell, the side behind it, or [`NONE`]. Only a surface may have more than
    /// two at an edge, and then none is behind another.
    pub(crate) fn side_twins(&self) -> Result<&[u32]> {
        if let Some(twins) = self.derived.twins.get() {
            return Ok(twins);
        }
        let twins = by_dimension!(self.pair_sides())?;
        Ok(self.derived.twins.get_or_init(|| twins))
    }

    fn pair_sides<const D: usize>(&self) -> Result<Vec<u32>> {
        let mut twins = memory::filled((D + 1) * self.cell_count(), NONE)?;
        let slot = |side: u32| (D + 1) * (side as usize / 4) + side as usize % 4;
        for (step, (_, sides)) in self.side_index::<D>()?.groups().enumerate() {
            watch::tick(step)?;
            match sides.len() {
                1 => {}
                2 => {
                    twins[slot(sides.label(0))] = sides.label(1);
                    twins[slot(sides.label(1))] = sides.label(0);
                }
                _ if self.is_surface() => {}
                _ => return Err(self.crowded_side(sides)),
            }
        }
        Ok(twins)
    }

    /// [`side_twins`](Self::side_twins) of a planar mesh, cell by cell.
    pub(crate) fn twins(&self) -> Result<&[[u32; 3]]> {
        debug_assert_eq!(self.dimension(), 2);
        Ok(self.side_twins()?.as_chunks().0)
    }

    /// One side on each edge of a planar mesh or each face of a solid one, with the side behind it.
    pub(crate) fn edge_sides(&self) -> Result<impl Iterator<Item = (u32, u32)>> {
        debug_assert!(!self.is_surface());
        let cells = self.side_twins()?.chunks_exact(self.dimension() + 1).zip(0u32..);
        let sides = cells.flat_map(|(twins, cell)| (4 * cell..).zip(twins.iter().copied()));
        Ok(sides.filter(|(side, twin)| side < twin))
    }

    /// The nodes of each of the [`edge_sides`](Self::edge_sides).
    pub(super) fn side_nodes<const D: usize>(&self) -> Result<Vec<u32>> {
        Ok(memory::collect(self.edge_sides()?.map(|(side, _)| self.side::<D>(side)))?.into_flattened())
    }

    /// For each of the [`edge_sides`](Self::edge_sides), the marker of the constraint on it, or 0.
    pub(super) fn side_markers(&self) -> Result<Vec<i32>> {
        let constraints = self.segment_sides()?;
        let mut by_side = memory::filled(4 * self.cell_count(), 0)?;
        for (sides, &marker) in constraints.iter().zip(self.markers(self.side_kind())) {
            for &side in sides.iter().filter(|&&side| side != NONE) {
                by_side[side as usize] = marker;
            }
        }
        memory::collect(self.edge_sides()?.map(|(side, _)| by_side[side as usize]))
    }

    /// For each cell, the cell behind each of its sides, or [`NONE`] at the boundary. On a surface,
    /// it is also [`NONE`] at an edge where more than two triangles meet.
    ///
    /// Each cell has [`sides_per_cell`](Self::sides_per_cell) entries, and those beyond its own sides are [`NONE`].
    /// Of the two cells behind a [contact](Self::nonconforming_contacts), the lower is given.
    pub fn neighbours(&self) -> Result<Vec<u32>> {
        if self.is_mixed() {
            return memory::collect(
                self.mixed_sides()?.twins()?.iter().map(|&twin| parts(twin, MOST_SIDES)[0]),
            );
        }
        memory::collect(self.side_twins()?.iter().map(|&twin| cell_of(twin)))
    }

    /// The number of [`faces`](Self::faces).
    pub fn face_count(&self) -> Result<usize> {
        if self.has_faces()? { Ok(self.edge_sides()?.count()) } else { Ok(0) }
    }

    /// The three nodes of every face of the tetrahedra, constrained or not; a mesh of triangles has
    /// none. A face points out of the first cell that has it, so one on the boundary points outwards.
    /// A mixed solid is refused.
    pub fn faces(&self) -> Result<Vec<u32>> {
        if self.has_faces()? { self.side_nodes::<3>() } else { Ok(Vec::new()) }
    }

    /// The marker of each of the [`faces`](Self::faces): that of the constrained triangle on it, or 0.
    pub fn face_markers(&self) -> Result<Vec<i32>> {
        if self.has_faces()? { self.side_markers() } else { Ok(Vec::new()) }
    }

    fn has_faces(&self) -> Result<bool> {
        if self.cell_kind() == Kind::Triangles {
            return Ok(false);
        }
        self.refuse_mixed(
            "a list of triangles cannot hold its faces; take those from its cells and their neighbours",
        )?;
        Ok(true)
    }

    /// The two cells at each constraint; then, in the same layout, which side of those cells it is.
    /// Both are [`NONE`] where there is no cell.
    ///
    /// In the plane, they are the cells on the left and the right of each segment. So they are on a
    /// surface, seen from the front; where it branches, each is the last such triangle. Tetrahedra
    /// and other solid cells are those behind and in front of each constrained triangle, and then of each quadrilateral.
    pub fn constraint_cells(&self) -> Result<(Vec<u32>, Vec<u32>)> {
        let (sides, each) = match self.is_mixed() {
            true => (memory::copied(&self.mixed_sides()?.constraints)?, MOST_SIDES),
            false => (self.segment_sides()?, 4),
        };
        let part =
            |at: usize| memory::collect(sides.as_flattened().iter().map(|&side| parts(side, each)[at]));
        Ok((part(0)?, part(1)?))
    }

    /// For each constraint between cells, the side that faces as it does and the side that faces the
    /// other way, or [`NONE`].
    pub(crate) fn segment_sides(&self) -> Result<Vec<[u32; 2]>> {
        by_dimension!(self.find_constraints())
    }

    fn find_constraints<const D: usize>(&self) -> Result<Vec<[u32; 2]>> {
        let constraints = self.elements(self.side_kind()).as_chunks::<D>().0;
        if constraints.is_empty() {
            return Ok(Vec::new());
        }
        // Few sides have all their nodes on constraints, and only those need an index.
        let constrained = self.points_of(self.side_kind())?;
        let sides =
            self.sides::<D>()?.filter(|(nodes, _)| nodes.iter().all(|&node| constrained[node as usize]));
        let index = Index::new(constrained.len(), sides)?;
        memory::collect(constraints.iter().map(|&nodes| {
            let mut sides = [NONE; 2];
            for side in index.find(nodes).labels() {
                sides[usize::from(sorted(self.side(side)) != sorted(nodes))] = side;
            }
            sides
        }))
    }
}

/// The cell of the side `each * cell + side`, and which of its sides it is; [`NONE`] stays.
fn parts(side: u32, each: u32) -> [u32; 2] {
    if side == NONE { [NONE; 2] } else { [side / each, side % each] }
}

/// The cell of a side; [`NONE`] stays.
pub(super) fn cell_of(side: u32) -> u32 {
    if side == NONE { NONE } else { side / 4 }
}
