//! Planning the insertion of a point into a cell, a subfacet or a piece of a segment.
//!
//! The cavity is that of Bowyer and Watson, which walls bound. In a constrained Delaunay mesh the
//! point sees all of its faces. The mesh may be only nearly that, or a facet only nearly flat, so
//! the cavity is then cut back until it does. The result is valid in any mesh.

use super::body::Body;
use super::features::{Edge, Locus};
use super::insert::Rim;
use super::patch::Patch;
use super::store::{EDGES, Face, edges_of, undirected};
use crate::error::Result;
use crate::geometry::frame::rounding;
use crate::geometry::predicates::orientation_3d;
use crate::geometry::vector::{Point3, cross_3d, dot, magnitude, normal, sub};
use crate::kernel::{Cell, Owner, Side, Vertex};
use crate::memory;

/// What a new point lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Host {
    Cell(Cell),
    Wall(usize),
    Piece(Edge),
}

/// How far a cavity reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// As far as the cells whose spheres hold the point.
    Delaunay,
    /// Only as far as the cells that touch the point.
    Least,
}

/// An insertion that is being planned. The patch's `seen` has the cells of its cavity.
struct Plan<'a> {
    body: &'a Body,
    patch: &'a mut Patch,
    vertex: Vertex,
    /// The piece that is split.
    piece: Option<Edge>,
    /// The facets that the point lies in.
    facets: Vec<u32>,
    /// How many of the first cells touch the point, and so cannot stay.
    doomed: usize,
}

/// What is wrong with a cavity.
enum Fault {
    None,
    /// Some cells were taken out of it.
    Mended,
    Fatal,
}

impl Body {
    /// Adds a vertex and plans its cells. If the patch is not applied, the caller drops the vertex.
    /// None, with no new vertex, if the point cannot be inserted.
    pub(crate) fn plan_insertion(
        &mut self,
        patch: &mut Patch,
        point: Point3,
        host: Host,
        reach: Reach,
    ) -> Result<Option<Vertex>> {
        patch.clear();
        patch.work = 0;
        if let Host::Piece(_) = host {
            self.mesh.require_whole()?;
        }
        let (locus, size) = self.describe(host);
        let vertex = self.add_vertex(point, locus, size)?;
        if let (Host::Cell(cell), Reach::Delaunay) = (host, reach)
            && self.plan_whole_cavity(patch, cell, vertex)?
        {
            return Ok(Some(vertex));
        }
        let mut plan = Plan { body: self, patch, vertex, piece: None, facets: Vec::new(), doomed: 0 };
        if !plan.run(host, reach)? {
            self.drop_last_vertex()?;
            return Ok(None);
        }
        let outer_walls = |edge: Edge| {
            let walls = patch
                .old_walls
                .iter()
                .map(|&wall| &self.mesh.subfacets[wall])
                .filter(|wall| wall.sides.contains(&None));
            walls
                .filter_map(|wall| self.mesh.corners_of(wall))
                .filter(|face| edge.iter().all(|end| face.contains(end)))
                .count()
        };
        if matches!(host, Host::Piece(edge) if outer_walls(edge) > 2) {
            memory::reserve_entries(&mut self.pinched, 1)?;
            self.pinched.insert(vertex, Vec::new());
        }
        Ok(Some(vertex))
    }

    /// The locus of a point in a host, and a guess at the size there.
    fn describe(&self, host: Host) -> (Locus, f32) {
        let mean = |corners: &[Vertex]| {
            corners.iter().map(|corner| self.sizes[corner.index()]).sum::<f32>() / corners.len() as f32
        };
        match host {
            Host::Cell(cell) => (Locus::Free, mean(&self.mesh.vertices(cell))),
            Host::Wall(index) => {
                let wall = &self.mesh.subfacets[index];
                (Locus::Facet(wall.facet), mean(&self.mesh.corners_of(wall).unwrap_or_default()))
            }
            Host::Piece(edge) => {
                (self.features.segment_of(edge).map_or(Locus::Free, Locus::Segment), mean(&edge))
            }
        }
    }

    /// The usual case: an inner point whose cavity needs no cutting back.
    fn plan_whole_cavity(&self, patch: &mut Patch, cell: Cell, vertex: Vertex) -> Result<bool> {
        let Patch { cavity, seen_vertices, old, new, rim, corners, is_cavity, work, .. } = patch;
        self.mesh.dig(cavity, cell, vertex)?;
        *work += cavity.cells().len();
        seen_vertices.clear();
        seen_vertices.fit(self.mesh.points.len())?;
        memory::grow_to(corners, cavity.cells().len() + 3, vertex)?;
        let mut count = 0;
        cavity.vertices(&self.mesh).for_each(|corner| {
            corners[count] = corner;
            count += usize::from(seen_vertices.insert(corner.index()));
        });
        corners.truncate(count);
        // A sphere of f triangles has f / 2 + 2 vertices; any others would be lost inside it.
        *is_cavity = count == cavity.rim().len() / 2 + 2
            && cavity.rim().iter().all(|rim| self.sees(vertex, rim.face))
            && !(self.features.has_loose_pieces
                && cavity.cells().iter().any(|&cell| self.pieces_of(cell).next().is_some()));
        if *is_cavity {
            memory::reserve(old, cavity.cells().len())?;
            memory::reserve(rim, cavity.rim().len())?;
            memory::reserve(new, cavity.rim().len())?;
            old.extend_from_slice(cavity.cells());
            rim.extend_from_slice(cavity.rim());
            let part = self.mesh.part(cell) as u32;
            new.extend(rim.iter().map(|&Rim { face: [a, b, c], .. }| ([vertex, a, b, c], part)));
        }
        Ok(*is_cavity)
    }

    /// Whether a vertex is behind a face, by more than rounding.
    #[inline(always)]
    fn sees(&self, vertex: Vertex, face: Face) -> bool {
        let (point, [a, b, c]) = (self.mesh.point(vertex), self.mesh.positions(face));
        let (u, v, w) = (sub(b, a), sub(c, a), sub(a, point));
        let volume = dot(cross_3d(u, v), w);
        // This is far above both the error of the volume and the margin that it needs.
        volume * volume.abs() > 1e-24 * dot(u, u) * dot(v, v) * (dot(w, w) + dot(point, point)) + 1e-280
            || self.barely_sees(vertex, face)
    }

    #[cold]
    fn barely_sees(&self, vertex: Vertex, face: Face) -> bool {
        let (point, corners @ [a, b, c]) = (self.mesh.point(vertex), self.mesh.positions(face));
        let (volume, base) = (orientation_3d(a, c, b, point), normal(corners));
        volume > 0.0
            && volume * volume > rounding(4.0 * magnitude(a).max(magnitude(point))).powi(2) * dot(base, base)
    }

    /// The edges of a cell that are pieces.
    pub(super) fn pieces_of(&self, cell: Cell) -> impl Iterator<Item = Edge> {
        let vertices = self.mesh.vertices(cell);
        let edges = EDGES.into_iter().map(move |[a, b, ..]| undirected([vertices[a], vertices[b]]));
        edges.filter(|&edge| self.features.segment_of(edge).is_some())
    }
}

impl Plan<'_> {
    fn run(&mut self, host: Host, reach: Reach) -> Result<bool> {
        self.start(host)?;
        if !self.add_touching_cells()? {
            return Ok(false);
        }
        if reach == Reach::Delaunay {
            self.add_conflicts()?;
        }
        let checks = [Self::check_rim, Self::check_walls, Self::check_losses];
        let mut next = 0;
        while let Some(check) = checks.get(next) {
            match check(self)? {
                Fault::None => next += 1,
                Fault::Fatal => return Ok(false),
                Fault::Mended => {
                    let Patch { old, seen, .. } = &mut *self.patch;
                    old.retain(|cell| seen.contains(cell.index()));
                    (next, self.patch.is_trimmed) = (0, true);
                }
            }
        }
        if let (Some(edge), Locus::Segment(segment)) = (self.piece, self.body.features.locus(self.vertex)) {
            self.patch.old_pieces.push(edge);
            self.patch.new_pieces.extend(edge.map(|end| ([end, self.vertex], segment)));
        }
        Ok(!self.patch.new.is_empty() && self.body.closes_up(self.patch)?)
    }

    /// Starts the cavity with the cells of the host.
    fn start(&mut self, host: Host) -> Result<()> {
        let (mesh, Patch { old, seen, .. }) = (&self.body.mesh, &mut *self.patch);
        match host {
            Host::Cell(cell) => old.push(cell),
            Host::Wall(index) => {
                old.extend(mesh.subfacets[index].sides.into_iter().flatten().map(Side::cell));
                self.facets.push(mesh.subfacets[index].facet);
            }
            Host::Piece(edge) => {
                self.body.gather_cells_at(edge, seen, old)?;
                let sides =
                    old.iter().flat_map(|cell| cell.faces()).filter(|&side| !edge.contains(&mesh.apex(side)));
                self.facets = memory::collect(
                    sides.filter_map(|side| Some(mesh.subfacets[mesh.link(side).wall()?.index].facet)),
                )?;
                self.piece = Some(undirected(edge));
            }
        }
        old.iter().try_for_each(|&cell| mesh.require(cell))?;
        seen.clear();
        seen.fit(mesh.cells.len())?;
        old.iter().for_each(|cell| _ = seen.insert(cell.index()));
        Ok(())
    }

    /// The subfacet at a side, if it is in a facet that the point is in.
    fn own_wall(&self, side: Side) -> Option<usize> {
        let index = self.body.mesh.link(side).wall()?.index;
        self.facets.contains(&self.body.mesh.subfacets[index].facet).then_some(index)
    }

    fn holds(&self, cell: Cell) -> bool {
        self.patch.seen.contains(cell.index())
    }

    fn add(&mut self, cell: Cell) -> Result<()> {
        self.body.mesh.require(cell)?;
        if self.patch.seen.insert(cell.index()) { memory::push(&mut self.patch.old, cell) } else { Ok(()) }
    }

    /// Grows the cavity across each face that the point all but lies in. False at another facet.
    fn add_touching_cells(&mut self) -> Result<bool> {
        let mesh = &self.body.mesh;
        while let Some(&cell) = self.patch.old.get(self.doomed) {
            self.doomed += 1;
            for side in cell.faces() {
                let is_own = self.own_wall(side).is_some();
                if is_own || !self.body.sees(self.vertex, mesh.face(side)) {
                    if !is_own && mesh.link(side).wall().is_some() {
                        return Ok(false);
                    }
                    mesh.twin(side).into_iter().try_for_each(|twin| self.add(twin.cell()))?;
                }
            }
        }
        Ok(true)
    }

    fn add_conflicts(&mut self) -> Result<()> {
        let mesh = &self.body.mesh;
        for side in (0..self.doomed).flat_map(|at| [0, 1, 2, 3].map(|index| (at, index))) {
            let behind = mesh.link(self.patch.old[side.0].side(side.1)).open().map(Side::cell);
            if let Some(behind) =
                behind.filter(|&behind| !self.holds(behind) && mesh.conflicts(behind, self.vertex))
            {
                mesh.dig(&mut self.patch.cavity, behind, self.vertex)?;
                (0..self.patch.cavity.cells().len())
                    .try_for_each(|at| self.add(self.patch.cavity.cells()[at]))?;
            }
        }
        Ok(())
    }

    /// Takes a cell out of the cavity, if it may stay.
    fn spare(&mut self, cell: Cell) -> bool {
        let may_stay = !self.patch.old[..self.doomed].contains(&cell);
        if may_stay {
            self.patch.seen.remove(cell.index());
        }
        may_stay
    }

    /// Lists the new cells and the old walls. The point must see each face of the rim.
    fn check_rim(&mut self) -> Result<Fault> {
        let (mesh, mut fault) = (&self.body.mesh, Fault::None);
        self.patch.work += self.patch.old.len();
        self.patch.rim.clear();
        self.patch.new.clear();
        self.patch.old_walls.clear();
        for at in 0..self.patch.old.len() {
            let cell = self.patch.old[at];
            for side in cell.faces() {
                let (wall, twin) = (self.own_wall(side), mesh.twin(side));
                let is_inner = twin.is_none_or(|twin| self.holds(twin.cell()));
                let face @ [a, b, c] = mesh.face(side);
                match wall {
                    Some(index) if is_inner => memory::push(&mut self.patch.old_walls, index)?,
                    None if is_inner && mesh.link(side).open().is_some() => {}
                    None if self.body.sees(self.vertex, face) => {
                        memory::push(&mut self.patch.rim, mesh.rim_at(side))?;
                        memory::push(&mut self.patch.new, ([self.vertex, a, b, c], mesh.part(cell) as u32))?;
                    }
                    _ if self.spare(cell) => {
                        self.patch.obstacle =
                            self.patch.obstacle.or(mesh.link(side).wall().map(|wall| Host::Wall(wall.index)));
                        fault = Fault::Mended;
                    }
                    _ => return Ok(Fault::Fatal),
                }
            }
        }
        self.patch.old_walls.sort_unstable();
        self.patch.old_walls.dedup();
        Ok(fault)
    }

    /// Lists the new walls: a fan over the outline of the old ones, which the point must see.
    fn check_walls(&mut self) -> Result<Fault> {
        let Body { mesh, features, .. } = self.body;
        let with_edges = |&index: &usize| {
            let wall = &mesh.subfacets[index];
            edges_of(mesh.corners_of(wall).unwrap_or_default()).map(|edge| (edge, wall.facet, index))
        };
        let mut edges = memory::collect(self.patch.old_walls.iter().flat_map(with_edges))?;
        edges.sort_unstable();
        self.patch.new_walls.clear();
        for &(edge @ [a, b], facet, index) in &edges {
            let has_twin = edges.binary_search_by_key(&([b, a], facet), |other| (other.0, other.1)).is_ok();
            if self.piece == Some(undirected(edge)) || has_twin && features.segment_of(edge).is_none() {
                continue;
            }
            if !features.faces_forwards(mesh.positions([a, b, self.vertex]), facet) {
                self.patch.obstacle =
                    self.patch.obstacle.or(features.segment_of(edge).map(|_| Host::Piece(edge)));
                return Ok(self.spare_wall(index));
            }
            memory::push(&mut self.patch.new_walls, ([a, b, self.vertex], facet))?;
        }
        let kept = &mut self.patch.seen_vertices;
        kept.clear();
        kept.fit(mesh.points.len())?;
        self.patch
            .new_walls
            .iter()
            .flat_map(|wall| wall.0)
            .for_each(|corner| _ = kept.insert(corner.index()));
        let mut losing = edges
            .iter()
            .filter(|edge| !kept.contains(edge.0[0].index()))
            .map(|edge| edge.2)
            .collect::<Vec<_>>()
            .into_iter();
        Ok(if losing.len() == 0 {
            Fault::None
        } else if losing.any(|index| matches!(self.spare_wall(index), Fault::Mended)) {
            Fault::Mended
        } else {
            Fault::Fatal
        })
    }

    fn spare_wall(&mut self, index: usize) -> Fault {
        let sides = self.body.mesh.subfacets[index].sides;
        if sides.into_iter().flatten().all(|side| self.spare(side.cell())) {
            Fault::Mended
        } else {
            Fault::Fatal
        }
    }

    /// Every vertex and piece of the cavity must be on its rim.
    fn check_losses(&mut self) -> Result<Fault> {
        let (body, kept) = (self.body, &mut self.patch.seen_vertices);
        kept.clear();
        self.patch.corners.clear();
        for corner in
            self.patch.rim.iter().flat_map(|rim| rim.face).filter(|corner| kept.insert(corner.index()))
        {
            memory::push(&mut self.patch.corners, corner)?;
        }
        let is_on_rim =
            |edge: Edge| self.patch.rim.iter().any(|rim| edge.iter().all(|end| rim.face.contains(end)));
        let loses = |&cell: &Cell| {
            body.mesh.vertices(cell).iter().any(|vertex| !kept.contains(vertex.index()))
                || body.features.has_loose_pieces
                    && body.pieces_of(cell).any(|edge| Some(edge) != self.piece && !is_on_rim(edge))
        };
        Ok(match self.patch.old.iter().rev().copied().find(loses) {
            None => Fault::None,
            Some(cell) if self.spare(cell) => Fault::Mended,
            Some(_) => Fault::Fatal,
        })
    }
}
