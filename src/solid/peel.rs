//! Peeling off the flat cells that rounding leaves between the convex hull and facets on it.

use super::merge::HALF_SLAB;
use super::store::{Subfacet, Triangulation};
use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::frame::rounding;
use crate::geometry::vector::{distance, dot, magnitude, norm, normal, sub};
use crate::kernel::{Side, Vertex, Wall};
use crate::memory;

impl Triangulation {
    /// Removes cells from the hull inwards, as deep as facets that are merged may move, or as
    /// rounding reaches if they `may_merge` not. No facet or vertex is lost, and no cell at a
    /// vertex that `is_kept`.
    pub(super) fn peel_hull(&mut self, may_merge: bool, is_kept: impl Fn(Vertex) -> bool) -> Result<()> {
        let hull = self.subfacets.iter().filter(|wall| wall.facet == Subfacet::HULL);
        let mut pending = memory::collect(hull.filter_map(|wall| Some((wall.sides[0]?, 0.0))))?;
        if pending.is_empty() {
            return Ok(());
        }
        let mut counts = memory::filled(self.points.len(), 0u32)?;
        self.live_cells().flat_map(|cell| self.vertices(cell)).for_each(|vertex| counts[vertex.index()] += 1);
        let [low, high] = Bounds::of(self.walls().flat_map(|wall| self.positions(wall.0)), 0.0).corners();
        let noise = 4.0 * rounding(magnitude(low).max(magnitude(high)));
        let deepest = if may_merge { noise.max(HALF_SLAB * distance(low, high)) } else { noise };
        while let Some((side, above)) = pending.pop() {
            let cell = side.cell();
            if !self.is_alive(cell) {
                continue;
            }
            let (corners, vertices) = (self.positions(self.face(side)), self.vertices(cell));
            // Rounding decides which way a needle faces, and its cell may reach far into the domain.
            let (facing, length) =
                (normal(corners), distance(corners[0], corners[1]).max(distance(corners[0], corners[2])));
            if norm(facing) <= 16.0 * noise * length {
                continue;
            }
            let depth =
                above + dot(facing, sub(corners[0], self.point(self.apex(side)))).abs() / norm(facing);
            let holds_facet = |side: Side| {
                self.link(side).wall().is_some_and(|wall| self.subfacets[wall.index].facet != Subfacet::HULL)
                    && self.twin(side).is_none()
            };
            let is_needed = vertices.iter().any(|&vertex| counts[vertex.index()] == 1 || is_kept(vertex))
                || cell.faces().into_iter().any(holds_facet);
            if depth <= deepest && !is_needed {
                for behind in cell.faces().map(|side| self.link(side).open()).into_iter().flatten() {
                    let index = self.new_subfacet(Subfacet::HULL)?;
                    self.join(behind, Wall { index, hand: 0 }.into());
                    memory::push(&mut pending, (behind, depth))?;
                }
                vertices.iter().for_each(|vertex| counts[vertex.index()] -= 1);
                self.remove_cell(cell)?;
            }
        }
        Ok(())
    }
}
