//! The tetrahedra that a cell would replace.

use super::faces::{Faces, OPEN, Quadrilateral, side_towards};
use crate::error::Result;
use crate::geometry::cells::{CellShape, edges, sides};
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::{EDGES, normalised, six_volumes};
use crate::memory;
use crate::mesh::NONE;
use crate::watch;

pub(super) struct Interior<'a> {
    faces: &'a Faces<'a>,
    /// For each point, whether a cell may swallow it.
    is_loose: Vec<bool>,
    /// For each tetrahedron, whether it is among the present ones.
    is_inside: Vec<bool>,
    pub(super) tetrahedra: Vec<u32>,
    /// The cell's own, with their nodes.
    pub(super) quadrilaterals: Vec<([u32; 4], Quadrilateral)>,
    /// The sides that face out of the cell.
    skin: Vec<u32>,
}

impl<'a> Interior<'a> {
    pub(super) fn new(faces: &'a Faces, is_loose: Vec<bool>) -> Result<Self> {
        let is_inside = memory::filled(faces.mesh.count(Kind::Tetrahedra), false)?;
        Ok(Self {
            faces,
            is_loose,
            is_inside,
            tetrahedra: Vec::new(),
            quadrilaterals: Vec::new(),
            skin: Vec::new(),
        })
    }

    /// Finds those of a cell. It is false if the cell's Jacobian is not positive everywhere, or if the cell would
    /// swallow a wall, a segment or a point that must stay.
    pub(super) fn find(&mut self, kind: Kind, nodes: &[u32]) -> Result<bool> {
        self.tetrahedra.drain(..).for_each(|cell| self.is_inside[cell as usize] = false);
        if !CellShape::of(&self.faces.mesh.complex, kind, nodes).is_valid()
            || self.find_skin(kind, nodes).is_none()
            || !self.faces_outwards(nodes)
        {
            return Ok(false);
        }
        let (faces, mut next) = (self.faces, 0);
        (0..self.skin.len()).try_for_each(|at| self.add(self.skin[at] / 4))?;
        let is_own = |a: u32, b: u32| {
            edges(kind)
                .iter()
                .map(|ends| ends.map(|end| nodes[end]))
                .any(|ends| ends == [a, b] || ends == [b, a])
        };
        while let Some(&cell) = self.tetrahedra.get(next) {
            watch::tick(next)?;
            next += 1;
            let corners = faces.mesh.tetrahedra()[cell as usize];
            let is_lost = |&[a, b]: &[usize; 2]| {
                faces.is_segment(corners[a], corners[b]) && !is_own(corners[a], corners[b])
            };
            if corners.iter().any(|corner| !nodes.contains(corner) && !self.is_loose[*corner as usize])
                || EDGES.iter().any(is_lost)
            {
                return Ok(false);
            }
            for side in 4 * cell..4 * cell + 4 {
                if self.skin.contains(&side) {
                    continue;
                } else if faces.walls[side as usize] != OPEN {
                    return Ok(false);
                }
                self.add(faces.twins[side as usize] / 4)?;
            }
        }
        Ok(true)
    }

    /// The tetrahedra on the four nodes of a face. They are not part of the cell, but it leaves them no room.
    pub(super) fn slivers(&self) -> impl Iterator<Item = u32> {
        self.quadrilaterals.iter().map(|(_, face)| face.sliver).filter(|&sliver| sliver != NONE)
    }

    /// Whether a tetrahedron that is left has three nodes of a face which the boundary or another cell closes, as across
    /// a thin cavity. Only a contact could join those two, and it needs the whole face.
    pub(super) fn leaves_loose_triangle(&self, is_left: impl Fn(u32) -> bool) -> bool {
        let faces = self.faces;
        let stays = |side: u32| side != NONE && !self.is_inside[side as usize / 4] && is_left(side / 4);
        self.quadrilaterals.iter().any(|(nodes, face)| {
            let is_loose = |first: usize| {
                let [a, b, c] = [0, 1, 2].map(|step| nodes[(first + step) % 4]);
                side_towards(faces.ring(a, c), b)
                    .is_some_and(|side| stays(side) || stays(faces.twins[side as usize]))
            };
            face.sliver == NONE && !stays(faces.twins[face.sides[0] as usize]) && (0..4).any(is_loose)
        })
    }

    fn add(&mut self, cell: u32) -> Result<()> {
        let is_known = std::mem::replace(&mut self.is_inside[cell as usize], true);
        if is_known { Ok(()) } else { memory::push(&mut self.tetrahedra, cell) }
    }

    fn find_skin(&mut self, kind: Kind, nodes: &[u32]) -> Option<()> {
        self.skin.clear();
        self.quadrilaterals.clear();
        for &side in sides(kind) {
            if let &[a, b, c, d] = side {
                let own = [a, b, c, d].map(|at| nodes[at]);
                let face = self.faces.quadrilateral(own)?;
                self.skin.extend(face.sides);
                self.quadrilaterals.push((own, face));
            } else {
                self.skin.push(self.faces.behind([0, 1, 2].map(|at| nodes[side[at]]))?);
            }
        }
        Some(())
    }

    /// The triangles of a much twisted cell can be inside out, and would then have the rest of the mesh behind them.
    fn faces_outwards(&self, nodes: &[u32]) -> bool {
        let mesh = self.faces.mesh;
        let inward =
            1.0 / normalised(mesh.places(std::array::from_fn::<_, 8, _>(|at| nodes[at % nodes.len()]))).1;
        let cone = |&side: &u32| {
            let [a, b, c] = mesh.side(side);
            six_volumes(mesh.places([nodes[0], a, b, c]).map(|place| place.map(|x| x * inward)))
        };
        self.skin.iter().map(cone).sum::<f64>() > 0.0
    }
}
