//! Point location by walking.

use std::hint::select_unpredictable;

use super::store::{Cell, Side, Triangulation, Vertex};
use crate::geometry::predicates::orientation;
use crate::geometry::random::Random;
use crate::geometry::vector::Point2;
use crate::kernel::Owner;

/// Where a walk inside the walls ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sight {
    /// The cell holds the point, perhaps on its border.
    Inside(Cell),
    /// The wall on this side hides the point.
    Hidden(Side),
    /// The walk went round in circles, as it can where rounding has spoilt the empty circles. Or it has
    /// left a fork's territory.
    Lost,
}

impl Triangulation {
    /// The cell that holds `point`, or a ghost cell whose hull edge sees it. The triangulation must
    /// still have its ghost cells. Walls do not stop the walk.
    ///
    /// This is the remembering stochastic walk of Devillers, Pion and Teillaud, "Walking in a
    /// triangulation" (2002). Only a triangulation that is not Delaunay needs its randomness, so
    /// that starts once a walk is long.
    pub(super) fn locate(&self, point: Point2, start: Cell) -> Cell {
        self.locate_within(point, start).unwrap_or(start)
    }

    /// The same for a fork, from a cell of its own. None if the walk comes to one that is not.
    #[inline(always)]
    pub(super) fn locate_within(&self, point: Point2, start: Cell) -> Option<Cell> {
        let across = |side: Side| self.link(side).open().or_else(|| self.twin(side)).unwrap_or(side);
        let mut entry = start.side(0);
        if self.is_ghost(start) {
            entry = start
                .sides()
                .into_iter()
                .find(|&side| self.apex(side) == Vertex::GHOST)
                .map_or(entry, across);
        }
        let [from, to] = self.positions(self.ends(entry));
        if orientation(from, to, point) < 0.0 {
            entry = across(entry);
        }
        let mut random = Random::default();
        for step in 0usize.. {
            let apex = self.apex(entry);
            if apex == Vertex::GHOST {
                break;
            }
            let ([from, to], apex) = (self.positions(self.ends(entry)), self.point(apex));
            if !self.territory.holds(&apex) {
                return None;
            }
            let beyond_next = orientation(to, apex, point) < 0.0;
            let beyond_previous = orientation(apex, from, point) < 0.0;
            if !(beyond_next | beyond_previous) {
                break;
            }
            let takes_next = beyond_next & (!beyond_previous | (step < 16 || random.below(2) == 0));
            entry = across(select_unpredictable(takes_next, entry.next(), entry.previous()));
        }
        Some(entry.cell())
    }

    /// Walks to a point that lies in the circumcircle of `start`, without crossing a wall.
    ///
    /// Such a point is beyond at most one side of the cell, and in the circumcircle of the cell
    /// behind that side, so the path is unique.
    #[inline]
    pub(super) fn look_for(&self, point: Point2, start: Cell) -> Sight {
        let mut cell = start;
        for _ in 0..self.cells.len() {
            let [a, b, c] = self.corners(cell);
            let beyond = [
                orientation(b, c, point) < 0.0,
                orientation(c, a, point) < 0.0,
                orientation(a, b, point) < 0.0,
            ];
            if !(beyond[0] | beyond[1] | beyond[2]) {
                return Sight::Inside(cell);
            }
            let side = cell.side(select_unpredictable(beyond[0], 0, 2 - usize::from(beyond[1])));
            match self.link(side).open() {
                Some(behind) if !self.owns_vertex(self.apex(behind)) => break,
                Some(behind) => cell = behind.cell(),
                None => return Sight::Hidden(side),
            }
        }
        Sight::Lost
    }

    /// The vertex of a cell that lies exactly at `point`.
    #[inline(always)]
    pub(super) fn vertex_at(&self, cell: Cell, point: Point2) -> Option<Vertex> {
        let [a, b, c] = self.vertices(cell);
        let is_at = |vertex: Vertex| {
            self.points.get(vertex.index()).is_some_and(|at| (at[0] == point[0]) & (at[1] == point[1]))
        };
        if is_at(a) | is_at(b) | is_at(c) {
            [a, b, c].into_iter().find(|&vertex| is_at(vertex))
        } else {
            None
        }
    }
}
