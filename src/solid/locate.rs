//! Point location by walking (Devillers, Pion and Teillaud, "Walking in a triangulation", 2002).

use std::hint::select_unpredictable;

use super::store::{Triangulation, face_of};
use crate::geometry::predicates::{filtered_volumes, orientation_3d};
use crate::geometry::random::Random;
use crate::geometry::vector::Point3;
use crate::kernel::{Cell, Owner, Side, Vertex};

/// Only in a mesh that is not Delaunay can a walk circle, so it turns at random once it is this long.
const GREEDY_STEPS: usize = 64;

impl Triangulation {
    /// The cell that holds `point`, or a ghost cell whose hull face sees it. The triangulation must still have
    /// its ghost cells. A fork starts at a cell of its own, and stops at the first that is not.
    pub(crate) fn locate(&self, point: Point3, cell: Cell, random: &mut Random) -> Cell {
        self.walk_to(point, cell, random)
    }

    #[inline(always)]
    pub(super) fn walk_to(&self, point: Point3, mut cell: Cell, random: &mut Random) -> Cell {
        let across = |side: Side| self.link(side).open().or_else(|| self.twin(side)).unwrap_or(side);
        let mut exit = self.is_ghost(cell).then(|| self.side_opposite(cell, Vertex::GHOST));
        for step in 0usize.. {
            if let Some(entry) = exit.map(across) {
                cell = entry.cell();
                if self.apex(entry) == Vertex::GHOST || !self.owns_vertex(self.apex(entry)) {
                    break;
                }
            }
            exit = self.exit(cell, point, step, random);
            if exit.is_none() {
                break;
            }
        }
        cell
    }

    /// A side of a cell that a point lies beyond, at some step of a walk.
    #[inline(always)]
    pub(super) fn exit(&self, cell: Cell, point: Point3, step: usize, random: &mut Random) -> Option<Side> {
        let ([a, b, c, d], error) = filtered_volumes(self.corners(cell), point);
        let lower = |x: (f64, usize), y: (f64, usize)| select_unpredictable(y.0 < x.0, y, x);
        let (least, index) = lower(lower((a, 0), (b, 1)), lower((c, 2), (d, 3)));
        if least * least > error && step < GREEDY_STEPS {
            return (least < 0.0).then(|| cell.side(index));
        }
        let (vertices, first) = (self.vertices(cell), random.below(4));
        let is_beyond = |&index: &usize| {
            let ([p, q, r], volume) = (self.positions(face_of(vertices, index)), [a, b, c, d][index]);
            if volume * volume > error { volume < 0.0 } else { orientation_3d(p, q, r, point) > 0.0 }
        };
        (first..first + 4).map(|index| index % 4).find(is_beyond).map(|index| cell.side(index))
    }
}
