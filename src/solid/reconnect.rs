//! Planning flips that lower a cost which is a sum over cells: the removal of an edge, inside the
//! domain or in a facet, and of the faces between two vertices (Shewchuk, "Two discrete
//! optimization algorithms for the topological improvement of tetrahedral meshes", 2002).
//!
//! The cost of a cell must be infinite unless it is positively oriented.

use super::body::Body;
use super::features::Edge;
use super::patch::Patch;
use super::refill::Tetrahedron;
use super::store::{Wedge, edges_of};
use crate::error::Result;
use crate::kernel::{Cell, Owner, Side, Vertex};
use crate::memory;

/// An edge with more cells around it than this is left alone; the work grows with their cube.
const LONGEST_RING: usize = 24;
/// How many faces away from the first the removal of faces reaches.
const DEEPEST: usize = 3;

impl Body {
    /// Sets the patch's old cells and walls to those at an edge of `cell`. False if the edge must
    /// stay, or has more than `most` cells.
    pub(crate) fn gather_edge(
        &self,
        patch: &mut Patch,
        cell: Cell,
        edge @ [p, q]: Edge,
        most: usize,
    ) -> bool {
        let (mesh, most) = (&self.mesh, most.min(LONGEST_RING));
        patch.clear();
        patch.ring.clear();
        if self.features.segment_of(edge).is_some() {
            return false;
        }
        patch.ring.extend(mesh.ring(cell, edge).take(most + 1));
        if patch.ring.len() <= most && patch.ring[0].from != patch.ring[patch.ring.len() - 1].to {
            let first = mesh.ring(cell, [q, p]).take(most + 1).last().map_or(cell, |wedge| wedge.cell);
            patch.ring.clear();
            patch.ring.extend(mesh.ring(first, edge).take(most + 1));
        }
        if patch.ring.len() > most {
            return false;
        }
        let wall_before = |wedge: &Wedge| mesh.link(mesh.side_opposite(wedge.cell, wedge.to)).wall();
        let first = patch.ring.iter().position(|wedge| wall_before(wedge).is_some());
        patch.ring.rotate_left(first.unwrap_or(0));
        patch.old.extend(patch.ring.iter().map(|wedge| wedge.cell));
        if first.is_some() {
            let last = patch.ring[patch.ring.len() - 1];
            let walls = patch
                .ring
                .iter()
                .map(wall_before)
                .chain([mesh.link(mesh.side_opposite(last.cell, last.from)).wall()]);
            patch.old_walls.extend(walls.flatten().map(|wall| wall.index).take(2));
        }
        true
    }

    /// Plans the cheapest cells without the edge that was gathered (Klincsek, "Minimal
    /// triangulations of polygonal domains", 1980). The result is their cost, if under `limit`.
    pub(crate) fn plan_edge_removal(
        &self,
        patch: &mut Patch,
        edge: Edge,
        limit: f64,
        cost: impl Fn(Tetrahedron) -> f64,
    ) -> Result<Option<f64>> {
        let count = patch.ring.len();
        if patch.old_walls.is_empty() {
            return self.plan_sector(patch, 0..count, edge, limit, &cost);
        }
        if !self.plan_wall_flip(patch, edge) {
            return Ok(None);
        }
        let is_after_wall =
            |wedge: &Wedge| self.mesh.link(self.mesh.side_opposite(wedge.cell, wedge.to)).wall().is_some();
        let middle = (1..count).find(|&at| is_after_wall(&patch.ring[at])).unwrap_or(count);
        let mut total = 0.0;
        for sector in [0..middle, middle..count].into_iter().filter(|sector| !sector.is_empty()) {
            // A cell that has both walls is peeled off, which its other faces must allow.
            let cell = patch.ring[sector.start].cell;
            if sector.len() == 1
                && edge.iter().any(|&end| self.mesh.link(self.mesh.side_opposite(cell, end)).wall().is_some())
            {
                return Ok(None);
            }
            let Some(more) = self.plan_sector(patch, sector, edge, limit - total, &cost)? else {
                return Ok(None);
            };
            total += more;
        }
        Ok(self.closes_up(patch)?.then_some(total))
    }

    /// Plans the two walls on the other diagonal. False if their quadrilateral is not convex.
    fn plan_wall_flip(&self, patch: &mut Patch, [p, q]: Edge) -> bool {
        let &[first, second] = &patch.old_walls[..] else { return false };
        let walls = [first, second].map(|index| &self.mesh.subfacets[index]);
        let [Some(mut left), Some(mut right)] = walls.map(|wall| self.mesh.corners_of(wall)) else {
            return false;
        };
        if !edges_of(left).contains(&[p, q]) {
            (left, right) = (right, left);
        }
        let [a, b] = [left, right]
            .map(|face| face.into_iter().find(|&corner| corner != p && corner != q).unwrap_or(p));
        patch.new_walls.extend([[p, b, a], [q, a, b]].map(|face| (face, walls[0].facet)));
        patch
            .new_walls
            .iter()
            .all(|&(face, facet)| self.features.faces_forwards(self.mesh.positions(face), facet))
    }

    /// Adds the cheapest cells for some wedges of the ring, if they cost less than `limit`.
    fn plan_sector(
        &self,
        patch: &mut Patch,
        sector: std::ops::Range<usize>,
        [p, q]: Edge,
        limit: f64,
        cost: &impl Fn(Tetrahedron) -> f64,
    ) -> Result<Option<f64>> {
        let Patch { ring, table, new, old_walls, .. } = patch;
        let (wedges, mut polygon) = (&ring[sector], [p; LONGEST_RING + 1]);
        wedges
            .iter()
            .enumerate()
            .for_each(|(at, wedge)| [polygon[at], polygon[at + 1]] = [wedge.from, wedge.to]);
        let count = wedges.len() + usize::from(!old_walls.is_empty());
        let cells = |i: usize, k: usize, j: usize| {
            [[polygon[i], polygon[k], polygon[j], q], [polygon[i], polygon[j], polygon[k], p]]
        };
        table.clear();
        table.resize(count * count, (0.0, 0));
        for (i, j) in (2..count).flat_map(|span| (0..count - span).map(move |i| (i, i + span))) {
            let mut best = (f64::INFINITY, 0);
            for k in i + 1..j {
                let (mut total, bound) = (table[i * count + k].0 + table[k * count + j].0, best.0.min(limit));
                for cell in cells(i, k, j) {
                    total += if total < bound { cost(cell) } else { 0.0 };
                }
                best = if total < bound { (total, k) } else { best };
            }
            table[i * count + j] = best;
        }
        let Some(total) = Some(table[count - 1].0).filter(|&total| total < limit) else { return Ok(None) };
        let (part, mut spans) = (self.mesh.part(wedges[0].cell) as u32, vec![(0, count - 1)]);
        memory::reserve(new, 2 * count)?;
        while let Some((i, j)) = spans.pop() {
            if j - i >= 2 {
                let k = table[i * count + j].1;
                new.extend(cells(i, k, j).map(|cell| (cell, part)));
                spans.extend([(i, k), (k, j)]);
            }
        }
        Ok(Some(total))
    }

    /// Plans an edge through a free side, and through as many faces beside it as pays. The result
    /// is what the new cells cost over the old ones.
    pub(crate) fn plan_face_removal(
        &self,
        patch: &mut Patch,
        side: Side,
        old_cost: impl Fn(Cell) -> f64,
        cost: impl Fn(Tetrahedron) -> f64,
    ) -> f64 {
        patch.clear();
        let Some(behind) = self.mesh.link(side).open() else { return f64::INFINITY };
        let sandwich =
            Sandwich { body: self, ends: [self.mesh.apex(side), self.mesh.apex(behind)], old_cost, cost };
        let pair = [side.cell(), behind.cell()];
        patch.old.extend(pair);
        let mut total = -pair.iter().map(|&cell| (sandwich.old_cost)(cell)).sum::<f64>();
        for edge in edges_of(self.mesh.face(side)) {
            total += if total.is_finite() { sandwich.close(patch, edge, pair, DEEPEST) } else { 0.0 };
        }
        total
    }
}

/// The faces that have a cell with each of two vertices.
struct Sandwich<'a, O, C> {
    body: &'a Body,
    ends: Edge,
    old_cost: O,
    cost: C,
}

impl<O: Fn(Cell) -> f64, C: Fn(Tetrahedron) -> f64> Sandwich<'_, O, C> {
    /// Plans the cells at an edge of a face that goes, whose cells are `pair`: one on that edge, or
    /// those that follow if the face beyond it goes too. The result is their net cost.
    fn close(&self, patch: &mut Patch, edge @ [a, b]: Edge, pair: [Cell; 2], depth: usize) -> f64 {
        let (mesh, cell) = (&self.body.mesh, [self.ends[0], self.ends[1], a, b]);
        let kept = (self.cost)(cell);
        if let Some((beyond, next)) =
            self.beyond(edge, pair).filter(|(_, next)| depth > 0 && !patch.old.contains(&next[0]))
        {
            let lengths = (patch.old.len(), patch.new.len());
            patch.old.extend(next);
            let mut total = -next.iter().map(|&cell| (self.old_cost)(cell)).sum::<f64>();
            for edge in [[a, beyond], [beyond, b]] {
                total += if total < kept { self.close(patch, edge, next, depth - 1) } else { f64::INFINITY };
            }
            if total < kept {
                return total;
            }
            patch.old.truncate(lengths.0);
            patch.new.truncate(lengths.1);
        }
        patch.new.push((cell, mesh.part(pair[0]) as u32));
        kept
    }

    /// The far corner and the cells of the next face of the sandwich, across a free edge.
    fn beyond(&self, edge: Edge, pair: [Cell; 2]) -> Option<(Vertex, [Cell; 2])> {
        let mesh = Some(&self.body.mesh).filter(|mesh| mesh.owns(pair[1]))?;
        let inner = mesh
            .vertices(pair[0])
            .into_iter()
            .find(|vertex| *vertex != self.ends[0] && !edge.contains(vertex))?;
        let [near, far] = [
            mesh.link(mesh.side_opposite(pair[0], inner)).open()?,
            mesh.link(mesh.side_opposite(pair[1], inner)).open()?,
        ];
        let is_next = mesh.apex(near) == mesh.apex(far)
            && mesh.link(mesh.side_opposite(near.cell(), self.ends[0])).open().is_some()
            && self.body.features.segment_of(edge).is_none();
        is_next.then(|| (mesh.apex(near), [near.cell(), far.cell()]))
    }
}
