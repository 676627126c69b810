//! Straight walks from a vertex, and walls along them.

use std::iter::successors;

use super::store::{Origin, Side, Triangulation, Vertex};
use crate::error::Result;
use crate::geometry::predicates::orientation;
use crate::geometry::vector::Point2;
use crate::memory;

impl Triangulation {
    /// The corners at the apex of `corner` that no wall parts from it, counter-clockwise.
    pub(crate) fn sector(&self, corner: Side) -> impl Iterator<Item = Side> {
        let mut first = corner;
        while let Some(previous) = self.turn_right(first).filter(|&previous| previous != corner) {
            first = previous;
        }
        successors(Some(first), move |&corner| self.turn_left(corner).filter(move |&next| next != first))
    }

    /// The sides that a ray from the apex of `corner` crosses, up to the first wall; none unless it leaves through
    /// that corner's sector. It passes a vertex in its way on the right, which is the first end of each side.
    pub(crate) fn ray(&self, corner: Side, towards: Point2) -> impl Iterator<Item = Side> {
        let origin = self.point(self.apex(corner));
        let is_left = move |vertex: Vertex| orientation(origin, towards, self.point(vertex)) >= 0.0;
        let first = self.sector(corner).find(|&corner| self.ends(corner).map(is_left) == [false, true]);
        successors(first, move |&side| {
            let entry = self.link(side).open()?;
            Some(if is_left(self.apex(entry)) { entry.next() } else { entry.previous() })
        })
    }

    /// Adds a wall from the apex of `corner` to a vertex that it sees through its sector, and returns its index.
    pub(crate) fn add_wall(&mut self, corner: Side, target: Vertex) -> Result<Option<usize>> {
        let ([from, to], mut crossed) = (self.positions([self.apex(corner), target]), Vec::new());
        let is_in_line = |side: Side| orientation(from, to, self.point(self.ends(side)[1])) == 0.0;
        let mut last = None;
        for side in self.ray(corner, to) {
            if is_in_line(side) {
                last = Some(side);
                break;
            }
            memory::push(&mut crossed, side)?;
        }
        let Some(last) = last.filter(|&side| self.ends(side)[1] == target) else { return Ok(None) };
        let mut cells = Vec::new();
        let edge =
            if crossed.is_empty() { Some(last.next()) } else { self.force_edge(&crossed, &mut cells)? };
        let Some(edge) = edge.filter(|&edge| self.link(edge).open().is_some()) else { return Ok(None) };
        self.constrain(edge, Origin::BOUNDARY)?;
        self.legalise(&mut memory::collect(cells.iter().flat_map(|cell| cell.sides()))?, |_| Ok(()))?;
        Ok(Some(self.subsegments.len() - 1))
    }
}
