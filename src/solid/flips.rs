//! Flips: removing a face, or an edge with all the faces around it.

use super::insert::Rim;
use super::refill::{Glue, Tetrahedron, is_solid, solidity};
use super::store::{Face, Triangulation};
use crate::error::Result;
use crate::geometry::vector::{Point3, cross_3d, dot, sub};
use crate::kernel::{Cell, Side, Vertex};

/// Edges with more cells around them than this are left alone.
const LONGEST_RING: usize = 64;

/// A flip that is ready to be made.
#[derive(Debug, Default)]
pub(super) struct Flip {
    pub(super) old: Vec<Cell>,
    /// The edges whose removal waits for this flip.
    pub(super) working: Vec<[Vertex; 2]>,
    rim: Vec<Rim>,
    pub(super) new: Vec<Tetrahedron>,
    /// The vertices around the edge to remove.
    pub(super) ring: Vec<Vertex>,
    /// For two of those, the best triangulation between them: its cost, its worst cell's solidity,
    /// and its apex.
    table: Vec<(i32, f64, usize)>,
    /// The ring's points, and the triangles of their triangulations that part the ends of the edge.
    points: Vec<Point3>,
    triangles: Vec<[u8; 3]>,
}

impl Flip {
    /// Plans to replace the two cells at a free side by three. The result is their common edge.
    pub(super) fn plan_face(&mut self, mesh: &Triangulation, side: Side) -> Option<[Vertex; 2]> {
        let behind = mesh
            .link(side)
            .open()
            .filter(|behind| !mesh.is_ghost(behind.cell()) && !mesh.is_ghost(side.cell()))?;
        let (near, far) = (mesh.apex(side), mesh.apex(behind));
        let [a, b, c] = mesh.face(side);
        let cells = [[near, far, a, b], [near, far, b, c], [near, far, c, a]];
        if !cells.iter().all(|&cell| is_solid(mesh.positions(cell))) {
            return None;
        }
        self.new.clear();
        self.new.extend(cells);
        self.old.clear();
        self.old.extend([side.cell(), behind.cell()]);
        self.rim.clear();
        let outer =
            self.old.iter().flat_map(|cell| cell.faces()).filter(|&other| other != side && other != behind);
        self.rim.extend(outer.map(|side| mesh.rim_at(side)));
        Some([near, far])
    }

    /// Gathers the cells around an edge of `cell`. False if it is on a wall or the hull, or has too
    /// many.
    pub(super) fn gather(&mut self, mesh: &Triangulation, cell: Cell, edge: [Vertex; 2]) -> bool {
        self.old.clear();
        self.ring.clear();
        for wedge in mesh.ring(cell, edge) {
            let is_free = mesh.link(mesh.side_opposite(wedge.cell, wedge.from)).open().is_some();
            if !is_free || mesh.is_ghost(wedge.cell) || self.old.len() == LONGEST_RING {
                return false;
            }
            self.old.push(wedge.cell);
            self.ring.push(wedge.from);
        }
        true
    }

    /// Lists those triangles, the shortest spans first. None if there are none, as is usual, so that no cost is
    /// worked out in vain.
    fn find_triangles(&mut self, mesh: &Triangulation, edge: [Vertex; 2]) -> Option<()> {
        let ([p, q], count) = (mesh.positions(edge), self.ring.len());
        self.points.clear();
        self.points.extend(self.ring.iter().map(|&vertex| mesh.point(vertex)));
        self.triangles.clear();
        // For each vertex, bits for the later and the earlier ones that a triangulated span reaches.
        let (mut onwards, mut back) = ([0u64; LONGEST_RING], [0u64; LONGEST_RING]);
        (1..count).for_each(|j| (onwards[j - 1], back[j]) = (1 << j, 1 << (j - 1)));
        for span in 2..count {
            for (i, j) in (0..count - span).zip(span..) {
                let (mut apexes, start) = (onwards[i] & back[j], self.points[i]);
                if apexes == 0 {
                    continue;
                }
                let [above, below] = [
                    cross_3d(sub(self.points[j], start), sub(q, start)),
                    cross_3d(sub(p, start), sub(self.points[j], start)),
                ];
                while apexes != 0 {
                    let k = apexes.trailing_zeros() as usize;
                    let offset = sub(self.points[k], start);
                    if (dot(above, offset) > 0.0) & (dot(below, offset) > 0.0) {
                        (onwards[i], back[j]) = (onwards[i] | 1 << j, back[j] | 1 << i);
                        self.triangles.push([i as u8, k as u8, j as u8]);
                    }
                    apexes &= apexes - 1;
                }
            }
        }
        if onwards[0] >> (count - 1) & 1 == 0 {
            return None;
        }
        let mut needed = [0u64; LONGEST_RING];
        needed[0] = 1 << (count - 1);
        for &[i, k, j] in self.triangles.iter().rev() {
            let is_needed = needed[usize::from(i)] >> j & 1;
            needed[usize::from(i)] |= is_needed << k;
            needed[usize::from(k)] |= is_needed << j;
        }
        self.triangles.retain(|&[i, _, j]| needed[usize::from(i)] >> j & 1 == 1);
        Some(())
    }

    /// Plans to remove the edge that was gathered, by the triangulation of its ring that costs
    /// least, and of those has the best worst cell (Klincsek, "Minimal triangulations of polygonal
    /// domains", 1980). Each new face and each new edge has a cost; the result is their sum.
    pub(super) fn plan_edge(
        &mut self,
        mesh: &Triangulation,
        [p, q]: [Vertex; 2],
        face_cost: impl Fn(Face) -> i32,
        edge_cost: impl Fn([Vertex; 2]) -> i32,
    ) -> Option<i32> {
        const NONE: (i32, f64, usize) = (i32::MAX, 0.0, 0);
        self.find_triangles(mesh, [p, q])?;
        let (ring, count) = (&self.ring, self.ring.len());
        let cells =
            |i: usize, k: usize, j: usize| [[ring[i], ring[k], ring[j], q], [ring[i], ring[j], ring[k], p]];
        self.table.clear();
        self.table.resize(count * count, NONE);
        (1..count).for_each(|j| self.table[(j - 1) * count + j] = (0, f64::INFINITY, 0));
        for run in self.triangles.chunk_by(|a, b| (a[0], a[2]) == (b[0], b[2])) {
            let (mut best, [i, _, j]) = (NONE, run[0].map(usize::from));
            for k in run.iter().map(|triangle| usize::from(triangle[1])) {
                let (left, right) = (self.table[i * count + k], self.table[k * count + j]);
                if left.0 == i32::MAX || right.0 == i32::MAX || left.0 + right.0 > best.0 {
                    continue;
                }
                let [upper, lower] = cells(i, k, j);
                let worst = solidity(mesh.positions(upper))
                    .min(solidity(mesh.positions(lower)))
                    .min(left.1)
                    .min(right.1);
                if worst > 0.0 {
                    let cost = left.0 + right.0 + face_cost([ring[i], ring[k], ring[j]]);
                    best = if (cost, -worst) < (best.0, -best.1) { (cost, worst, k) } else { best };
                }
            }
            if best.0 != i32::MAX && j - i < count - 1 {
                best.0 += edge_cost([ring[i], ring[j]])
                    + face_cost([ring[i], ring[j], p])
                    + face_cost([ring[i], ring[j], q]);
            }
            self.table[i * count + j] = best;
        }
        let cost = Some(self.table[count - 1].0).filter(|&cost| cost != i32::MAX)?;
        self.new.clear();
        let (mut spans, mut height) = ([(0, count - 1); LONGEST_RING], 1);
        while height > 0 {
            height -= 1;
            let (i, j) = spans[height];
            if j - i >= 2 {
                let k = self.table[i * count + j].2;
                self.new.extend(cells(i, k, j));
                (spans[height], spans[height + 1], height) = ((i, k), (k, j), height + 2);
            }
        }
        self.rim.clear();
        self.rim.extend(
            self.old.iter().flat_map(|&cell| [p, q].map(|end| mesh.rim_at(mesh.side_opposite(cell, end)))),
        );
        Some(cost)
    }

    /// Makes the flip that was planned last.
    pub(super) fn apply(&self, mesh: &mut Triangulation, glue: &mut Glue) -> Result<()> {
        mesh.replace(&self.old, &self.rim, &self.new, glue)
    }
}
