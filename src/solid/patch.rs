//! Local changes to a body. Each is planned as a patch, which can be judged before it is applied,
//! and several can be tried and then undone.

use super::body::Body;
use super::features::Edge;
use super::insert::{Cavity, Rim};
use super::marks::Marks;
use super::refill::Tetrahedron;
use super::split::Host;
use super::store::{Face, Wedge, canonical, face_of, reversed, undirected};
use crate::error::Result;
use crate::geometry::predicates::Width;
use crate::geometry::vector::Point3;
use crate::kernel::{Cell, Link, Owner, Vertex, Wall};
use crate::memory;

/// Cells, walls and pieces, with others that fill the same space; and room for planning them.
#[derive(Debug, Default)]
pub(crate) struct Patch {
    pub(crate) old: Vec<Cell>,
    /// Each with its part.
    pub(crate) new: Vec<(Tetrahedron, u32)>,
    pub(crate) old_walls: Vec<usize>,
    /// Each with its facet.
    pub(crate) new_walls: Vec<(Face, u32)>,
    pub(crate) old_pieces: Vec<Edge>,
    /// Each with its segment.
    pub(crate) new_pieces: Vec<(Edge, u32)>,
    /// Once it is applied, the slots of the new cells and of the new walls.
    pub(crate) made: Vec<Cell>,
    pub(super) made_walls: Vec<usize>,
    /// The faces around the old cells.
    pub(super) rim: Vec<Rim>,
    /// For an insertion, the vertices of those, each once.
    pub(super) corners: Vec<Vertex>,
    /// Whether the patch is `cavity` as it was dug, with a new cell on each face.
    pub(super) is_cavity: bool,
    /// Whether the cavity was cut back, so that the new cells may not be Delaunay.
    pub(super) is_trimmed: bool,
    /// The first constraint that hid a part of the cavity.
    pub(super) obstacle: Option<Host>,
    /// How many cells the plan of an insertion went over.
    pub(super) work: usize,
    pub(super) cavity: Cavity,
    pub(crate) seen: Marks,
    pub(super) seen_vertices: Marks,
    pub(super) ring: Vec<Wedge>,
    /// For two vertices of a ring, the cost of the best triangulation between them, and its apex.
    pub(super) table: Vec<(f64, usize)>,
}

impl Patch {
    pub(crate) fn width(&self) -> Width {
        self.cavity.width
    }

    pub(super) fn clear(&mut self) {
        self.old.clear();
        self.new.clear();
        self.old_walls.clear();
        self.new_walls.clear();
        self.old_pieces.clear();
        self.new_pieces.clear();
        self.rim.clear();
        (self.is_cavity, self.is_trimmed, self.obstacle) = (false, false, None);
    }
}

/// A step that can be undone. Free slots are taken last in, first out, so undoing the steps in
/// reverse puts every cell and wall back in its own slot.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    FreedCell([u32; 8], u32),
    MadeCell(Cell),
    FreedWall(u32),
    MadeWall(usize),
    /// An edge, and the segment that it was a piece of.
    Piece(Edge, Option<u32>),
    Moved(Vertex, Point3),
}

impl Body {
    pub(crate) fn apply(&mut self, patch: &mut Patch) -> Result<()> {
        patch.made.clear();
        patch.made_walls.clear();
        memory::reserve(&mut patch.made, patch.new.len())?;
        if patch.is_cavity && self.journal.is_none() {
            self.fill_cavity(patch)?
        } else {
            self.replace(patch)?
        }
        self.kept = if self.journal.is_none() { self.added.len() } else { self.kept };
        Ok(())
    }

    /// Defers a patch that a fork has no slots for, or that changes what all forks have in common.
    fn require_means(&self, patch: &Patch) -> Result<()> {
        let mut corners = patch.old.iter().flat_map(|&cell| self.mesh.vertices(cell));
        let is_pinched = self.mesh.is_fork
            && !self.pinched.is_empty()
            && corners.any(|corner| self.pinched.contains_key(&corner));
        if is_pinched || !patch.old_pieces.is_empty() || !patch.new_pieces.is_empty() {
            self.mesh.require_whole()?;
        }
        self.mesh.require_slots(
            patch.new.len().saturating_sub(patch.old.len()),
            patch.new_walls.len().saturating_sub(patch.old_walls.len()),
        )
    }

    fn replace(&mut self, patch: &mut Patch) -> Result<()> {
        self.find_rim(patch)?;
        self.require_means(patch)?;
        for &cell in &patch.old {
            self.record(Change::FreedCell(self.mesh.cells[cell.index()], self.mesh.part(cell) as u32))?;
            self.mesh.free_cell(cell)?;
        }
        for &wall in &patch.old_walls {
            self.record(Change::FreedWall(self.mesh.subfacets[wall].facet))?;
            self.mesh.free_subfacet(wall)?;
        }
        memory::reserve_entries(
            &mut self.glue,
            patch.rim.len() + 2 * (patch.new.len() + patch.new_walls.len()),
        )?;
        for &(face, facet) in &patch.new_walls {
            let index = self.mesh.new_subfacet(facet)?;
            self.record(Change::MadeWall(index))?;
            memory::push(&mut patch.made_walls, index)?;
            self.glue.extend(
                [(face, 0), (reversed(face), 1)]
                    .map(|(face, hand)| (canonical(face), Wall { index, hand }.into())),
            );
        }
        for rim in &patch.rim {
            // Where a flat cell is peeled off, the cell behind it comes to lie on a new wall.
            let facing_in = canonical(reversed(rim.face));
            match (rim.behind.open(), self.glue.get(&facing_in).filter(|link| link.wall().is_some())) {
                (Some(behind), Some(&wall)) => self.mesh.join(behind, wall),
                _ => _ = self.glue.insert(canonical(rim.face), rim.behind),
            }
        }
        for &(vertices, part) in &patch.new {
            let cell = self.mesh.glue_cell(vertices, part, &mut self.glue)?;
            self.record(Change::MadeCell(cell))?;
            memory::push(&mut patch.made, cell)?;
        }
        debug_assert!(self.glue.values().all(|link| link.wall().is_some()));
        debug_assert!(patch.made_walls.iter().all(|&wall| self.mesh.subfacets[wall].sides != [None; 2]));
        for &(face, _) in &patch.new_walls {
            self.glue.remove(&canonical(face));
            self.glue.remove(&canonical(reversed(face)));
        }
        for &wall in &patch.made_walls {
            self.mesh.subfacets[wall]
                .sides
                .into_iter()
                .flatten()
                .for_each(|side| self.mesh.anchor_at(side.cell(), self.mesh.face(side)));
            self.register_wall(wall)?;
        }
        patch.old_pieces.iter().try_for_each(|&edge| self.set_piece(edge, None))?;
        patch.new_pieces.iter().try_for_each(|&(edge, segment)| self.set_piece(edge, Some(segment)))
    }

    /// Whether the faces of a patch pair off: with each other, with its rim, or with one new wall.
    /// Geometry ensures that, except where facets all but coincide.
    pub(super) fn closes_up(&self, patch: &mut Patch) -> Result<bool> {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        enum Owner {
            NewWall,
            OldWall,
            Cell,
        }
        self.find_rim(patch)?;
        let sides = patch
            .new
            .iter()
            .flat_map(|&(cell, _)| [0, 1, 2, 3].map(|opposite| (face_of(cell, opposite), Owner::Cell)));
        let rim = patch
            .rim
            .iter()
            .map(|rim| (reversed(rim.face), rim.behind.wall().map_or(Owner::Cell, |_| Owner::OldWall)));
        let walls = patch.new_walls.iter().map(|&(face, _)| (face, Owner::NewWall));
        let mut faces = memory::collect(sides.chain(rim).chain(walls).map(|(face, owner)| {
            let [a, b, c] = canonical(face);
            ([a, b.min(c), b.max(c)], owner, b < c)
        }))?;
        faces.sort_unstable();
        Ok(faces.chunk_by(|a, b| a.0 == b.0).all(|run| match *run {
            [(_, Owner::NewWall, _), (_, Owner::Cell, _)] => true,
            [(_, Owner::NewWall, _), (_, Owner::Cell, first), (_, Owner::Cell, second)]
            | [(_, _, first), (_, Owner::Cell, second)] => first != second,
            _ => false,
        }))
    }

    fn fill_cavity(&mut self, patch: &mut Patch) -> Result<()> {
        let ([vertex, ..], part) = patch.new[0];
        self.mesh.fill(&mut patch.cavity, vertex)?;
        memory::append(&mut patch.made, patch.cavity.cells())?;
        for (&cell, rim) in patch.made.iter().zip(patch.cavity.rim()) {
            self.mesh.anchor_at(cell, rim.face);
            self.mesh.parts[cell.index()] = part;
        }
        self.mesh.anchor_at(patch.made[0], [vertex]);
        Ok(())
    }

    fn find_rim(&self, patch: &mut Patch) -> Result<()> {
        let Patch { old, old_walls, rim, seen, .. } = patch;
        old.iter().try_for_each(|&cell| self.mesh.require(cell))?;
        seen.clear();
        seen.fit(self.mesh.cells.len())?;
        old.iter().for_each(|cell| _ = seen.insert(cell.index()));
        old_walls.sort_unstable();
        let is_inner = |link: Link| match link.open() {
            Some(behind) => seen.contains(behind.cell().index()),
            None => link.wall().is_some_and(|wall| old_walls.binary_search(&wall.index).is_ok()),
        };
        rim.clear();
        memory::reserve(rim, 4 * old.len())?;
        let sides = old.iter().flat_map(|cell| cell.faces());
        rim.extend(sides.filter(|&side| !is_inner(self.mesh.link(side))).map(|side| self.mesh.rim_at(side)));
        Ok(())
    }

    fn set_piece(&mut self, edge: Edge, segment: Option<u32>) -> Result<()> {
        let pieces = &mut self.features.pieces;
        memory::reserve_entries(pieces, 1)?;
        let before = match segment {
            Some(segment) => pieces.insert(undirected(edge), segment),
            None => pieces.remove(&undirected(edge)),
        };
        self.record(Change::Piece(edge, before))
    }

    pub(crate) fn move_vertex(&mut self, vertex: Vertex, point: Point3) -> Result<()> {
        let before = std::mem::replace(&mut self.mesh.points[vertex.index()], point);
        self.record(Change::Moved(vertex, before))
    }

    #[inline]
    fn record(&mut self, change: Change) -> Result<()> {
        self.journal.as_mut().map_or(Ok(()), |journal| memory::push(journal, change))
    }

    /// Starts to record the changes, until they are kept or undone.
    pub(crate) fn start_trial(&mut self) {
        self.journal = Some(Vec::new());
    }

    pub(crate) fn keep_trial(&mut self) {
        (self.journal, self.kept) = (None, self.added.len());
    }

    /// Undoes the changes of the trial. Its new vertices are left in no cell.
    pub(crate) fn undo_trial(&mut self) -> Result<()> {
        for change in self.journal.take().unwrap_or_default().into_iter().rev() {
            match change {
                Change::MadeCell(cell) => self.mesh.free_cell(cell)?,
                Change::MadeWall(index) => self.mesh.free_subfacet(index)?,
                Change::FreedWall(facet) => _ = self.mesh.new_subfacet(facet)?,
                Change::FreedCell(record, part) => self.restore_cell(record, part)?,
                Change::Piece(edge, segment) => self.set_piece(edge, segment)?,
                Change::Moved(vertex, point) => self.move_vertex(vertex, point)?,
            }
        }
        Ok(())
    }

    fn restore_cell(&mut self, record: [u32; 8], part: u32) -> Result<()> {
        let cell = self.mesh.new_cell()?;
        (self.mesh.cells[cell.index()], self.mesh.parts[cell.index()]) = (record, part);
        self.mesh.anchor_cell(cell);
        for side in cell.faces() {
            let link = self.mesh.link(side);
            self.mesh.join(side, link);
            if let Some(wall) = link.wall() {
                self.register_wall(wall.index)?;
            }
        }
        Ok(())
    }
}
