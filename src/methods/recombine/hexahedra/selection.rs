//! The chosen cells. Two of them share nothing, or a node, an edge or a face of both.

use super::super::{add, without};
use super::faces::{CROWD, Faces};
use super::interior::Interior;
use crate::error::Result;
use crate::geometry::cells::{edges, sides};
use crate::geometry::complex::{Complex, Kind};
use crate::memory;
use crate::mesh::index::sorted;
use crate::mesh::{Mesh, NONE};

/// The owner of a sliver, which has gone into a face.
const GONE: u32 = NONE - 1;

pub(super) struct Selection<'a> {
    mesh: &'a Mesh,
    cells: Vec<(Kind, [u32; 8])>,
    /// For each tetrahedron, its cell, or [`GONE`] or [`NONE`].
    owners: Vec<u32>,
    /// Lists of the cells at each point, as `8 * cell + corner`: the first entry, and the one after each.
    firsts: Vec<u32>,
    nexts: Vec<u32>,
    /// The length of each list.
    counts: Vec<u32>,
    /// For each constrained triangle, the quadrilateral that replaces it, or [`NONE`].
    heirs: Vec<u32>,
    quadrilaterals: Vec<[u32; 4]>,
    /// By kind and by a set of corners, whether those are all that a node, an edge or a face has.
    is_part: [[bool; 256]; 3],
}

fn slot(kind: Kind) -> usize {
    kind as usize - Kind::Hexahedra as usize
}

impl<'a> Selection<'a> {
    pub(super) fn new(mesh: &'a Mesh) -> Result<Self> {
        let is_part = [Kind::Hexahedra, Kind::Prisms, Kind::Pyramids].map(|kind| {
            let mut is_part = std::array::from_fn(|set: usize| set.is_power_of_two());
            for part in edges(kind).iter().map(|ends| &ends[..]).chain(sides(kind).iter().copied()) {
                is_part[part.iter().map(|corner| 1 << corner).sum::<usize>()] = true;
            }
            is_part
        });
        Ok(Self {
            mesh,
            cells: Vec::new(),
            owners: memory::filled(mesh.count(Kind::Tetrahedra), NONE)?,
            firsts: memory::filled(mesh.count(Kind::Points), NONE)?,
            nexts: Vec::new(),
            counts: memory::filled(mesh.count(Kind::Points), 0)?,
            heirs: memory::filled(mesh.count(Kind::Triangles), NONE)?,
            quadrilaterals: Vec::new(),
            is_part,
        })
    }

    /// For each side, whether a tetrahedron is left on either hand.
    pub(super) fn open_sides(&self, twins: &[u32]) -> Result<Vec<bool>> {
        let is_left = |side: usize| self.owners.get(side / 4) == Some(&NONE);
        memory::collect(twins.iter().enumerate().map(|(side, &twin)| is_left(side) || is_left(twin as usize)))
    }

    /// Whether a cell fits those that were chosen. A pyramid must also close the face of one, or stand on the
    /// boundary: anywhere else it would save one cell at the price of a nonconforming contact.
    pub(super) fn admits(&self, faces: &Faces, kind: Kind, nodes: &[u32]) -> bool {
        let mut shares_quadrilateral = false;
        // A cell that shares several nodes is met at any of them, so the longest list is not needed.
        let hub = nodes.iter().max_by_key(|&&node| self.counts[node as usize]);
        for &node in nodes.iter().filter(|&node| Some(node) != hub) {
            if self.counts[node as usize] as usize > CROWD {
                return false;
            }
            let mut entry = self.firsts[node as usize];
            while entry != NONE {
                let (other_kind, others) = &self.cells[entry as usize / 8];
                let (mut own, mut theirs) = (0, 0);
                for (at, node) in nodes.iter().enumerate() {
                    let matches =
                        (0..8).fold(0, |set, other| set | usize::from(others[other] == *node) << other);
                    (own, theirs) = (own | usize::from(matches != 0) << at, theirs | matches);
                }
                if !self.is_part[slot(kind)][own] || !self.is_part[slot(*other_kind)][theirs] {
                    return false;
                }
                if own.count_ones() == 4 {
                    if !is_behind(face(kind, nodes, own), face(*other_kind, others, theirs)) {
                        return false;
                    }
                    shares_quadrilateral = true;
                }
                entry = self.nexts[entry as usize];
            }
        }
        kind != Kind::Pyramids
            || shares_quadrilateral
            || faces.is_on_boundary([0, 1, 2, 3].map(|at| nodes[at]))
    }

    /// Takes a cell that it [admits](Self::admits), unless one of its tetrahedra is taken or those left would not fit.
    pub(super) fn take(&mut self, kind: Kind, nodes: &[u32], interior: &Interior) -> Result<()> {
        let is_left = |cell: u32| self.owners[cell as usize] == NONE;
        if !interior.tetrahedra.iter().copied().all(is_left) || interior.leaves_loose_triangle(is_left) {
            return Ok(());
        }
        let cell = self.cells.len() as u32;
        interior.tetrahedra.iter().for_each(|&own| self.owners[own as usize] = cell);
        interior.slivers().for_each(|sliver| self.owners[sliver as usize] = GONE);
        memory::push(&mut self.cells, (kind, std::array::from_fn(|at| *nodes.get(at).unwrap_or(&NONE))))?;
        memory::grow_to(&mut self.nexts, 8 * self.cells.len(), NONE)?;
        for (&node, entry) in nodes.iter().zip(8 * cell..) {
            self.nexts[entry as usize] = std::mem::replace(&mut self.firsts[node as usize], entry);
            self.counts[node as usize] += 1;
        }
        for &(own, face) in &interior.quadrilaterals {
            let Some(halves) = face.constraints.filter(|halves| self.heirs[halves[0] as usize] == NONE)
            else {
                continue;
            };
            halves.iter().for_each(|&half| self.heirs[half as usize] = self.quadrilaterals.len() as u32);
            // It faces as its triangles did.
            let half = sorted(self.mesh.triangles()[halves[0] as usize]);
            let agrees = (0..4).any(|first| sorted([0, 1, 2].map(|at| own[(first + at) % 4])) == half);
            memory::push(
                &mut self.quadrilaterals,
                if agrees { own } else { [0, 3, 2, 1].map(|at| own[at]) },
            )?;
        }
        Ok(())
    }

    /// Each new element takes the place and the marker of the first simplex that it replaces.
    pub(super) fn into_complex(mut self) -> Result<Complex> {
        let mut complex = without(&self.mesh.complex, &[Kind::Triangles, Kind::Tetrahedra])?;
        let tetrahedra = self.mesh.tetrahedra().iter().zip(self.mesh.markers(Kind::Tetrahedra));
        for ((nodes, &marker), &owner) in tetrahedra.zip(&self.owners) {
            if owner == NONE {
                add(&mut complex, Kind::Tetrahedra, nodes, marker)?;
            } else if let Some((kind, nodes)) =
                self.cells.get_mut(owner as usize).filter(|cell| cell.1[0] != NONE)
            {
                add(&mut complex, *kind, &nodes[..kind.node_count()], marker)?;
                nodes[0] = NONE;
            }
        }
        let triangles = self.mesh.triangles().iter().zip(self.mesh.markers(Kind::Triangles));
        for ((nodes, &marker), &heir) in triangles.zip(&self.heirs) {
            if heir == NONE {
                add(&mut complex, Kind::Triangles, nodes, marker)?;
            } else if let Some(nodes) =
                self.quadrilaterals.get_mut(heir as usize).filter(|nodes| nodes[0] != NONE)
            {
                add(&mut complex, Kind::Quadrilaterals, nodes, marker)?;
                nodes[0] = NONE;
            }
        }
        Ok(complex)
    }
}

/// The quadrilateral of a cell that has a set of its corners.
fn face(kind: Kind, nodes: &[u32], set: usize) -> [u32; 4] {
    let side =
        sides(kind).iter().find(|side| side.len() == 4 && side.iter().all(|corner| set >> corner & 1 == 1));
    side.map_or([NONE; 4], |side| std::array::from_fn(|at| nodes[side[at]]))
}

/// Whether two quadrilaterals on the same nodes have the same edges, in opposite directions.
fn is_behind(own: [u32; 4], other: [u32; 4]) -> bool {
    (0..4).any(|first| (0..4).all(|at| own[at] == other[(first + 4 - at) % 4]))
}
