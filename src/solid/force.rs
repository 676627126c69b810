//! Boundary recovery by flips, which keeps the input's triangles whole but not the empty spheres.
//!
//! Flips remove the faces that cross a missing edge, and then the edges that cross a missing
//! triangle (George, Hecht and Saltel, "Automatic mesh generator with specified boundary", 1991).
//! Where they cannot, a vertex goes where the two cross, which always makes progress; `remove`
//! later takes those vertices off the boundary.

use super::flips::Flip;
use super::intersect::pierces;
use super::marks::Marks;
use super::recovery::{Recovery, Step, Stuck};
use super::refill::{is_flat, is_solid, solidity};
use super::segments::{Piece, Steiner};
use super::store::{EDGES, Face, edges_of, face_of, undirected};
use super::surface::Triangle;
use crate::error::Result;
use crate::geometry::predicates::orientation_3d;
use crate::geometry::vector::{Point3, cross_3d, dot, normal, sub};
use crate::kernel::{Cell, Side, Vertex};
use crate::memory;
use crate::watch;

/// How many edges deep the removal of one may go in removing others.
pub(super) const DEEPEST: usize = 2;
/// The steps towards one edge after which it must have fewer obstacles at each doubling.
const FIRST_COUNT: usize = 256;

type Edge = [Vertex; 2];

/// What is being recovered.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Edge(Edge),
    /// A facet's triangles, and the vertices on it.
    Facet(&'a [Triangle], &'a Marks),
}

/// What crosses the target: a face, or an edge with one of its cells.
#[derive(Clone, Copy)]
enum Obstacle {
    Face(Side),
    Edge(Edge, Cell),
}

/// Of some obstacles in order from both ends, the last edge, or else the last face.
fn midmost(obstacles: &[Obstacle]) -> Option<Obstacle> {
    obstacles
        .iter()
        .rev()
        .find(|obstacle| matches!(obstacle, Obstacle::Edge(..)))
        .or(obstacles.last())
        .copied()
}

impl Recovery<'_> {
    /// Recovers every segment, with no more than `budget` vertices in all.
    pub(super) fn force_segments(&mut self, budget: usize) -> Step<()> {
        let (mut missing, mut flip) = (self.find_pieces()?, Flip::default());
        // Each sweep works harder, on a mesh that the easier edges have opened up.
        for depth in 0..=DEEPEST {
            let round = std::mem::take(&mut missing);
            for (step, &edge) in round.iter().enumerate() {
                watch::step("segments", step, round.len())?;
                if self.force_edge(&mut flip, edge, depth)?.is_some() {
                    memory::push(&mut missing, edge)?;
                }
            }
        }
        // Both halves of a split go next, before work on another edge can put more in their way.
        while let Some(edge) = missing.pop() {
            match self.force_edge(&mut flip, edge, DEEPEST)? {
                None => {}
                Some(_) if self.mesh.points.len() >= budget => return Err(Stuck::Budget),
                Some(obstacle) => self.bisect(edge, obstacle, &mut missing)?,
            }
        }
        Ok(())
    }

    fn stuck_at(&self, edge: Edge) -> Stuck {
        self.pieces
            .get(&edge)
            .map_or(Stuck::Budget, |piece| Stuck::At(self.complex.segments[piece.segment as usize].item))
    }

    /// The cell at `from` through which the line to `to` leaves it.
    fn cell_towards(&mut self, [from, to]: Edge) -> Option<Cell> {
        let (mut cell, target) = (self.mesh.anchor(from)?, self.mesh.point(to));
        if self.mesh.is_ghost(cell) {
            cell = self.mesh.twin(self.mesh.side_opposite(cell, Vertex::GHOST))?.cell();
        }
        for _ in 0..self.mesh.cells.len() {
            let (vertices, first) = (self.mesh.vertices(cell), self.random.below(4));
            if vertices.contains(&to) {
                return Some(cell);
            }
            let is_beyond = |&index: &usize| {
                vertices[index] != from && {
                    let [a, b, c] = self.mesh.positions(face_of(vertices, index));
                    orientation_3d(a, b, c, target) > 0.0
                }
            };
            let Some(exit) = (0..4).map(|step| (first + step) % 4).find(is_beyond) else { return Some(cell) };
            cell =
                self.mesh.twin(cell.side(exit)).map(Side::cell).filter(|&cell| !self.mesh.is_ghost(cell))?;
        }
        None
    }

    /// Whether a face meets a missing edge, other than at its ends.
    #[inline(always)]
    fn touches(&self, edge: Edge, face: Face) -> bool {
        !face.contains(&edge[0])
            && !face.contains(&edge[1])
            && pierces(self.mesh.positions(edge), self.mesh.positions(face))
    }

    /// 1 if a missing edge passes through the inside of a face.
    #[inline(always)]
    fn face_cost(&self, target: Target, face: Face) -> i32 {
        let Target::Edge(edge) = target else { return 0 };
        i32::from(
            self.touches(edge, face)
                && !edges_of(face).into_iter().any(|edge| self.edge_cost(target, edge) > 0),
        )
    }

    /// The cost of an edge that crosses the target. One that a missing edge meets, to within
    /// rounding, counts for more than a face, whatever the number of faces around it.
    fn edge_cost(&self, target: Target, edge: Edge) -> i32 {
        match target {
            Target::Facet(triangles, members) => i32::from(
                !edge.iter().any(|end| members.contains(end.index()))
                    && triangles.iter().any(|triangle| {
                        pierces(self.mesh.positions(edge), self.mesh.positions(triangle.corners))
                    }),
            ),
            Target::Edge(other) if other.contains(&edge[0]) || other.contains(&edge[1]) => 0,
            Target::Edge(other) => {
                let corners @ [a, b, p, q] = self.mesh.positions([other[0], other[1], edge[0], edge[1]]);
                let apart = |[a, b]: [Point3; 2], [p, q]: [Point3; 2]| {
                    dot(normal([a, b, p]), normal([a, b, q])) < 0.0
                };
                8 * i32::from(is_flat(corners) && apart([a, b], [p, q]) && apart([p, q], [a, b]))
            }
        }
    }

    /// Flips until the mesh has an edge. If it does not, the result is an obstacle in the middle.
    fn force_edge(&mut self, flip: &mut Flip, edge: Edge, depth: usize) -> Step<Option<Obstacle>> {
        let (mut obstacles, mut reach, mut tries) = (Vec::new(), 2, 2 * depth);
        let (mut steps, mut before) = (0usize, usize::MAX);
        loop {
            // Within rounding of the edge, gains can undo each other. So the obstacles are counted now and then.
            steps += 1;
            let is_counted = steps >= FIRST_COUNT && steps.is_power_of_two();
            let is_whole =
                self.find_obstacles(edge, if is_counted { usize::MAX } else { reach }, &mut obstacles)?;
            if obstacles.is_empty()
                || is_counted && std::mem::replace(&mut before, obstacles.len()) <= obstacles.len()
            {
                return Ok(midmost(&obstacles));
            }
            watch::tick(64 * steps)?;
            let (mut gained, flips) = (false, self.flip_count);
            for depth in [0, depth].into_iter().take(1 + usize::from(is_whole && tries > 0)) {
                let first = if depth > 0 { self.random.below(obstacles.len()) } else { 0 };
                for at in 0..obstacles.len() {
                    if self.flip_count == flips {
                        gained = self.clear(
                            flip,
                            Target::Edge(edge),
                            obstacles[(first + at) % obstacles.len()],
                            depth,
                        )?;
                    }
                }
            }
            if is_whole && self.flip_count == flips {
                return Ok(midmost(&obstacles));
            }
            tries -= usize::from(is_whole && !gained);
            reach = if gained { 2 } else { usize::MAX };
        }
    }

    /// Lists what crosses an edge, from its ends inwards, through no more than `reach` cells. The
    /// result says whether that is all.
    fn find_obstacles(
        &mut self,
        edge @ [a, b]: Edge,
        reach: usize,
        obstacles: &mut Vec<Obstacle>,
    ) -> Step<bool> {
        let mut cells = Vec::new();
        obstacles.clear();
        self.seen.clear();
        self.seen.fit(self.mesh.cells.len())?;
        for ends in [[a, b], [b, a]] {
            let cell = self.cell_towards(ends).ok_or_else(|| self.stuck_at(edge))?;
            if self.mesh.has(cell, edge) {
                self.pieces.entry(edge).and_modify(|piece| piece.cell = Some(cell));
                return Ok(true);
            }
            self.seen.insert(cell.index());
            cells.push(cell);
        }
        let mut at = 0;
        while let Some(&cell) = cells.get(at).filter(|&&cell| at < reach && !self.mesh.is_ghost(cell)) {
            at += 1;
            for side in cell.faces() {
                let behind = self
                    .mesh
                    .twin(side)
                    .map(Side::cell)
                    .filter(|behind| !cells[..at].iter().rev().take(12).any(|done| done == behind));
                let Some(behind) = behind.filter(|_| self.touches(edge, self.mesh.face(side))) else {
                    continue;
                };
                let met = edges_of(self.mesh.face(side))
                    .into_iter()
                    .find(|&other| self.edge_cost(Target::Edge(edge), other) > 0)
                    .map(undirected);
                if !obstacles
                    .iter()
                    .rev()
                    .take(8)
                    .any(|known| matches!(known, Obstacle::Edge(known, _) if Some(*known) == met))
                {
                    memory::push(
                        obstacles,
                        met.map_or(Obstacle::Face(side), |met| Obstacle::Edge(met, cell)),
                    )?;
                }
                if self.seen.insert(behind.index()) {
                    memory::push(&mut cells, behind)?;
                }
            }
        }
        if obstacles.is_empty() { Err(self.stuck_at(edge)) } else { Ok(at == cells.len() || at < reach) }
    }

    /// Removes an obstacle, if that lessens the crossings. Other flips may make way for that, to a
    /// `depth`; they stay if it fails.
    fn clear(&mut self, flip: &mut Flip, target: Target, obstacle: Obstacle, depth: usize) -> Result<bool> {
        let (edges, cell) = match obstacle {
            Obstacle::Edge(edge, cell) => ([Some(edge), None, None], cell),
            Obstacle::Face(side) if self.remove_face(flip, target, side, -1)? => return Ok(true),
            Obstacle::Face(side) => (self.blockers(side), side.cell()),
        };
        for edge in edges.into_iter().flatten() {
            if self.mesh.has(cell, edge) && self.work_loose(flip, target, (edge, cell), -1, depth)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The edges of a side that keep it from being flipped: where its two cells are not convex.
    fn blockers(&self, side: Side) -> [Option<Edge>; 3] {
        let Some(behind) = self.mesh.twin(side).filter(|behind| !self.mesh.is_ghost(behind.cell())) else {
            return [None; 3];
        };
        let (near, far) = (self.mesh.apex(side), self.mesh.apex(behind));
        edges_of(self.mesh.face(side))
            .map(|[a, b]| (!is_solid(self.mesh.positions([near, far, a, b]))).then_some([a, b]))
    }

    /// Removes an edge. While its ring has no triangulation, the faces around it go one by one: by
    /// a flip, or by removing the other edge that blocks that flip (Si, "TetGen, a Delaunay-based
    /// quality tetrahedral mesh generator", 2015, section 4.3).
    pub(super) fn work_loose(
        &mut self,
        flip: &mut Flip,
        target: Target,
        (edge, mut cell): (Edge, Cell),
        loss: i32,
        depth: usize,
    ) -> Result<bool> {
        if self.pieces.contains_key(&undirected(edge)) {
            return Ok(false);
        }
        let mut tried = Vec::new();
        loop {
            if self.remove_edge(flip, target, edge, cell, loss)? {
                return Ok(true);
            }
            let mut changed = false;
            while !changed && depth > 0 && tried.len() < 40 {
                let next = self
                    .mesh
                    .ring(cell, edge)
                    .find(|wedge| !tried.contains(&wedge.from) && !self.mesh.is_ghost(wedge.cell));
                let Some(wedge) = next else { break };
                tried.push(wedge.from);
                let (side, flips) = (self.mesh.side_opposite(wedge.cell, wedge.to), self.flip_count);
                self.remove_face(flip, target, side, 0)?;
                for other in if self.flip_count == flips { self.blockers(side) } else { [None; 3] }
                    .into_iter()
                    .flatten()
                {
                    if self.flip_count == flips
                        && undirected(other) != undirected(edge)
                        && !flip.working.contains(&undirected(other))
                    {
                        flip.working.push(undirected(edge));
                        let result = self.work_loose(flip, target, (other, wedge.cell), 0, depth - 1);
                        flip.working.pop();
                        result?;
                    }
                }
                changed = self.flip_count != flips;
            }
            if !changed {
                return Ok(false);
            }
            match Some(cell).filter(|&cell| self.mesh.has(cell, edge)).or_else(|| self.cell_towards(edge)) {
                Some(found) if self.mesh.has(found, edge) => cell = found,
                _ => return Ok(false),
            }
        }
    }

    /// Flips a face away, if that adds no more than `loss` crossings.
    fn remove_face(&mut self, flip: &mut Flip, target: Target, side: Side, loss: i32) -> Result<bool> {
        let Some(edge @ [near, far]) = flip.plan_face(&self.mesh, side) else { return Ok(false) };
        let face = self.mesh.face(side);
        let new = self.edge_cost(target, edge)
            + face.iter().map(|&corner| self.face_cost(target, [near, far, corner])).sum::<i32>();
        let is_worth = new - self.face_cost(target, face) <= loss;
        if is_worth {
            flip.apply(&mut self.mesh, &mut self.glue)?;
            self.flip_count += 1;
        }
        Ok(is_worth)
    }

    /// Flips a free edge away, if that adds no more than `loss` crossings.
    fn remove_edge(
        &mut self,
        flip: &mut Flip,
        target: Target,
        edge: Edge,
        cell: Cell,
        loss: i32,
    ) -> Result<bool> {
        if !flip.gather(&self.mesh, cell, edge) {
            return Ok(false);
        }
        let Some(new) = flip.plan_edge(
            &self.mesh,
            edge,
            |face| self.face_cost(target, face),
            |edge| self.edge_cost(target, edge),
        ) else {
            return Ok(false);
        };
        let old = self.edge_cost(target, edge)
            + flip.ring.iter().map(|&corner| self.face_cost(target, [edge[0], edge[1], corner])).sum::<i32>();
        if new - old <= loss {
            flip.apply(&mut self.mesh, &mut self.glue)?;
            self.flip_count += 1;
        }
        Ok(new - old <= loss)
    }

    /// Splits a piece where an obstacle crosses it, and lists its halves as `missing`.
    fn bisect(&mut self, edge: Edge, obstacle: Obstacle, missing: &mut Vec<Edge>) -> Step<()> {
        let (stuck, [a, b]) = (self.stuck_at(edge), self.mesh.positions(edge));
        let (cell, facing, origin) = match obstacle {
            Obstacle::Face(side) => (
                side.cell(),
                normal(self.mesh.positions(self.mesh.face(side))),
                self.mesh.point(self.mesh.face(side)[0]),
            ),
            Obstacle::Edge(other, cell) => {
                let [p, q] = self.mesh.positions(other);
                (cell, cross_3d(sub(q, p), cross_3d(sub(q, p), sub(b, a))), p)
            }
        };
        let share = dot(facing, sub(origin, a)) / dot(facing, sub(b, a));
        // Rounding decides where edges that are all but parallel cross.
        let share = if 0.0 < share && share < 1.0 { share } else { 0.5 };
        let Piece { segment, .. } = self.pieces.remove(&edge).ok_or(stuck.clone())?;
        let [from, to] = edge.map(|end| self.along(end, segment));
        let along = from + share * (to - from);
        let vertex = self.insert_nearby(self.point_along(segment, along), cell)?.ok_or(stuck)?;
        memory::push(&mut self.steiner, Steiner { segment, along, between: edge })?;
        memory::reserve_entries(&mut self.pieces, 2)?;
        self.pieces.extend(edge.map(|end| ([end, vertex], Piece { segment, cell: None })));
        Ok(edge.into_iter().try_for_each(|end| memory::push(missing, [end, vertex]))?)
    }

    /// Inserts a point of a cell into a mesh that need not be Delaunay. Its cavity grows across each
    /// face that it all but lies in. None if that would cost a vertex, a piece or a wall.
    pub(super) fn insert_nearby(&mut self, point: Point3, cell: Cell) -> Result<Option<Vertex>> {
        match self.insert_in_view(point, cell, solidity)? {
            // Beside a constraint that is a hair away, only cells that are all but flat will fit.
            None => self.insert_in_view(point, cell, |[a, b, c, d]| orientation_3d(a, b, c, d)),
            vertex => Ok(vertex),
        }
    }

    /// Inserts a point with a cavity that grows until `view` is positive for each new cell.
    fn insert_in_view(
        &mut self,
        point: Point3,
        cell: Cell,
        view: fn([Point3; 4]) -> f64,
    ) -> Result<Option<Vertex>> {
        let (mut old, mut sides, mut at) = (vec![cell], Vec::new(), 0);
        self.seen.clear();
        self.seen.fit(self.mesh.cells.len())?;
        self.seen.insert(cell.index());
        while let Some(&cell) = old.get(at) {
            at += 1;
            for side in cell.faces() {
                let [a, b, c] = self.mesh.positions(self.mesh.face(side));
                match self.mesh.link(side).open().map(Side::cell) {
                    _ if view([point, a, b, c]) > 0.0 => memory::push(&mut sides, side)?,
                    Some(behind) if self.mesh.is_ghost(behind) => return Ok(None),
                    Some(behind) if self.seen.insert(behind.index()) => memory::push(&mut old, behind)?,
                    Some(_) => {}
                    None => return Ok(None),
                }
            }
        }
        sides.retain(|&side| {
            !self.mesh.link(side).open().is_some_and(|behind| self.seen.contains(behind.cell().index()))
        });
        let rim = memory::collect(sides.into_iter().map(|side| self.mesh.rim_at(side)))?;
        let survives =
            |kept: &[Vertex]| rim.iter().any(|rim| kept.iter().all(|vertex| rim.face.contains(vertex)));
        for vertices in old.iter().map(|&cell| self.mesh.vertices(cell)) {
            let mut edges = EDGES.into_iter().map(|[a, b, ..]| undirected([vertices[a], vertices[b]]));
            if !vertices.iter().all(|&vertex| survives(&[vertex]))
                || edges.any(|edge| self.pieces.contains_key(&edge) && !survives(&edge))
            {
                return Ok(None);
            }
        }
        let vertex = self.mesh.new_vertex(point, 0.0)?;
        let new = memory::collect(rim.iter().map(|rim| [vertex, rim.face[0], rim.face[1], rim.face[2]]))?;
        self.mesh.replace(&old, &rim, &new, &mut self.glue)?;
        Ok(Some(vertex))
    }
}
