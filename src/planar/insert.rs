//! Point insertion (Bowyer, Watson), in two steps: `dig` reads, and `fill` writes.
//!
//! Between the two, refinement inspects the cavity and may drop the point.
//!
//! A planar cavity has no inner vertex, so its cells form a tree and the search needs no marks.
//! Each step of it equals one of Lawson's flips, so the result is a valid triangulation even if the
//! one before was not Delaunay.

use super::segments::within_rounding;
use super::store::{Cell, Link, Side, Triangulation, Vertex, Wall};
use crate::error::{Error, Result};
use crate::geometry::predicates::{Width, in_circle, orientation, strictly_between};
use crate::geometry::vector::Point2;
use crate::memory;

/// An edge of a cavity, with the cavity on its left.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rim {
    pub(super) from: Vertex,
    pub(super) to: Vertex,
    pub(super) behind: Link,
    /// A cell of the cavity, and after `fill` the new cell on this edge. The cavity has fewer cells
    /// than edges, so until then the first edges all have the first cell.
    pub(super) cell: Cell,
}

/// The cells that a new point destroys. After `fill`, each edge of the rim has a new cell, with the
/// new vertex first.
#[derive(Debug, Default)]
pub(super) struct Cavity {
    /// Room for the rim, of which `count` edges are in use.
    edges: Vec<Rim>,
    count: usize,
    /// The edges that the search started with.
    first_count: usize,
    /// Room for the edges still to test: where each ends, and what is behind it.
    pending: Vec<(Vertex, Link)>,
    pub(super) width: Width,
}

impl Cavity {
    /// The edges, counter-clockwise.
    #[inline(always)]
    pub(super) fn rim(&self) -> &[Rim] {
        &self.edges[..self.count]
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let room = (4 * self.edges.len()).max(32);
        (self.edges, self.pending) =
            (memory::filled(room, Rim::default())?, memory::filled(room, Default::default())?);
        Ok(())
    }
}

impl Triangulation {
    /// Finds the cavity of a point that lies in `cell`, but on none of its vertices or walls.
    pub(super) fn dig(&self, cavity: &mut Cavity, cell: Cell, [x, y]: Point2) -> Result<()> {
        cavity.width.compile(
            #[inline(always)]
            || self.dig_inline(cavity, cell, [x, y]),
        )
    }

    #[inline(always)]
    pub(super) fn dig_inline(&self, cavity: &mut Cavity, cell: Cell, [x, y]: Point2) -> Result<()> {
        while !self.dig_through::<3>(cavity, cell.side(0), x, y).ok_or_else(Error::deferral)? {
            cavity.grow()?;
        }
        Ok(())
    }

    /// Finds the cavity that opens behind `N` consecutive sides of a cell, depth first, which meets
    /// the rim in counter-clockwise order. False if it needs more room, and None if it leaves a fork's territory.
    #[inline(always)]
    fn dig_through<const N: usize>(
        &self,
        cavity: &mut Cavity,
        mut side: Side,
        x: f64,
        y: f64,
    ) -> Option<bool> {
        let edges = &mut cavity.edges[..];
        let (Some(pending), true) = (cavity.pending.get_mut(..edges.len()), edges.len() >= N) else {
            return Some(false);
        };
        let (mut from, cells) = (self.ends(side)[0], self.cells.reader());
        for at in (0..N).rev() {
            (pending[at], edges[at].cell) = ((self.ends(side)[1], self.link(side)), side.cell());
            side = side.next();
        }
        // Each cell of the cavity adds one edge, so `total` is always `count + height`.
        let (mut count, mut total, mut height) = (0, N, N);
        while height > 0 {
            height -= 1;
            let (mut to, mut behind) = pending[height];
            while let Some(side) = behind.open() {
                let apex = self.apex(side);
                // The cells beyond come next, for this point or soon after. Past the ghost, they may be another fork's.
                if from.max(to) < Vertex::GHOST {
                    cells.prefetch(Side(self.link(side.next()).0).cell().index());
                    cells.prefetch(Side(self.link(side.previous()).0).cell().index());
                }
                if !self.conflicts(to, from, apex, [x, y]) {
                    break;
                }
                let Some(edge) = edges.get_mut(total) else { return Some(false) };
                if self.points.get(apex.index()).is_some_and(|apex| !self.territory.holds(apex)) {
                    return None;
                }
                (edge.cell, pending[height]) = (side.cell(), (to, self.link(side.previous())));
                (to, behind) = (apex, self.link(side.next()));
                (total, height) = (total + 1, height + 1);
            }
            edges[count] = Rim { from, to, behind, ..edges[count] };
            (from, count) = (to, count + 1);
        }
        (cavity.count, cavity.first_count) = (count, N);
        Some(true)
    }

    /// Whether `point` is strictly inside the circumcircle of a cell. That of a ghost cell is the
    /// open half-plane beyond its hull edge, and the inside of that edge.
    #[inline(always)]
    fn conflicts(&self, a: Vertex, b: Vertex, c: Vertex, point: Point2) -> bool {
        // The ghost's index is beyond all points, so the bounds checks find it for free.
        match (self.points.get(a.index()), self.points.get(b.index()), self.points.get(c.index())) {
            (Some(&a), Some(&b), Some(&c)) => in_circle(a, b, c, point) > 0.0,
            _ => self.ghost_conflicts(a, b, c, point[0], point[1]),
        }
    }

    #[cold]
    fn ghost_conflicts(&self, a: Vertex, b: Vertex, c: Vertex, x: f64, y: f64) -> bool {
        let (mut vertices, point) = ([a, b, c], [x, y]);
        while vertices[2] != Vertex::GHOST {
            vertices.rotate_left(1);
        }
        let [a, b] = self.positions([vertices[0], vertices[1]]);
        let side = orientation(a, b, point);
        side > 0.0 || side == 0.0 && strictly_between(point, a, b)
    }

    /// Fills a cavity with a fan of cells around `vertex`.
    pub(super) fn fill(&mut self, cavity: &mut Cavity, vertex: Vertex) -> Result<()> {
        self.fill_inline(cavity, vertex)
    }

    #[inline(always)]
    pub(super) fn fill_inline(&mut self, cavity: &mut Cavity, vertex: Vertex) -> Result<()> {
        let edges = &mut cavity.edges[..cavity.count];
        let (home, region) = (edges[0].cell, self.region(edges[0].cell));
        for edge in &mut edges[1..cavity.first_count] {
            edge.cell = self.new_cell()?;
        }
        let (mut previous, mut cells) = (edges[edges.len() - 1].cell, self.cells.writer());
        for (at, edge) in edges.iter().enumerate() {
            let next = edges.get(at + 1).map_or(home, |edge| edge.cell);
            let (Rim { from, to, behind, cell }, base) = (*edge, edge.cell.side(0));
            cells.set(
                cell.index(),
                [vertex.0, from.0, to.0, behind.0, next.side(2).0, previous.side(1).0, region as u32],
            );
            match behind.wall() {
                None => cells.set_words(Side(behind.0).cell().index(), 3 + Side(behind.0).index(), [base.0]),
                Some(wall) => self.subsegments[wall.index].sides[wall.hand] = Some(base),
            }
            previous = edge.cell;
        }
        Ok(())
    }

    /// Finds the cavities, on its left and its right, of a point that splits a subsegment. The
    /// point may be off the subsegment, by rounding or on its curve; false if that would invert a cell.
    pub(super) fn dig_split(
        &self,
        cavities: &mut [Cavity; 2],
        subsegment: usize,
        point: Point2,
    ) -> Result<bool> {
        for (cavity, side) in cavities.iter_mut().zip(self.subsegments[subsegment].sides) {
            let Some(side) = side else {
                cavity.count = 0;
                continue;
            };
            let ([from, to], apex) = (self.positions(self.ends(side)), self.point(self.apex(side)));
            let is_off = self.subsegments[subsegment].origin.is_bent && !within_rounding(point, [from, to]);
            if is_off && orientation(from, to, point) < 0.0 && in_circle(from, to, apex, point) <= 0.0 {
                // No cell goes, and the chord stays as the far side of a new one.
                let [from, to] = self.ends(side);
                cavity.edges.is_empty().then(|| cavity.grow()).transpose()?;
                cavity.edges[0] = Rim { from: to, to: from, behind: side.into(), cell: side.cell() };
                (cavity.count, cavity.first_count) = (1, 1);
                continue;
            }
            if !is_off && (orientation(to, apex, point) <= 0.0 || orientation(apex, from, point) <= 0.0) {
                return Ok(false);
            }
            while self.dig_through::<2>(cavity, side.next(), point[0], point[1]) == Some(false) {
                cavity.grow()?;
            }
            let is_hidden =
                |edge: &Rim| orientation(self.point(edge.from), self.point(edge.to), point) <= 0.0;
            // If the point lies beyond the cell at the wall, the rim can wind around it twice.
            let passes_end = |edge: &&Rim| {
                let [before, after] =
                    [edge.from, edge.to].map(|end| orientation(point, self.point(end), from));
                before > 0.0 && after <= 0.0
            };
            let rim = cavity.rim();
            if is_off && (rim.iter().any(is_hidden) || rim.iter().filter(passes_end).count() > 1) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same with only the cells at the subsegment. In a mesh that is not Delaunay, a larger cavity could close around
    /// a vertex.
    pub(super) fn dig_split_in_place(
        &self,
        cavities: &mut [Cavity; 2],
        subsegment: usize,
        point: Point2,
    ) -> Result<bool> {
        for (cavity, side) in cavities.iter_mut().zip(self.subsegments[subsegment].sides) {
            cavity.count = 0;
            let Some(side) = side else { continue };
            while cavity.edges.len() < 2 {
                cavity.grow()?;
            }
            for (edge, side) in cavity.edges.iter_mut().zip([side.next(), side.previous()]) {
                let [from, to] = self.ends(side);
                if orientation(self.point(from), self.point(to), point) <= 0.0 {
                    return Ok(false);
                }
                *edge = Rim { from, to, behind: self.link(side), cell: side.cell() };
            }
            (cavity.count, cavity.first_count) = (2, 2);
        }
        Ok(true)
    }

    /// Splits a subsegment at `vertex`. It keeps its first half; the second half is the result.
    pub(super) fn fill_split(
        &mut self,
        cavities: &mut [Cavity; 2],
        subsegment: usize,
        vertex: Vertex,
    ) -> Result<usize> {
        let old = self.subsegments[subsegment];
        let halves = [subsegment, self.new_subsegment([vertex, old.ends[1]], [None; 2], old.origin)?];
        self.subsegments[subsegment].ends[1] = vertex;
        for (hand, cavity) in cavities.iter_mut().enumerate().filter(|(_, cavity)| cavity.count > 0) {
            if cavity.count == 1 {
                let (region, cell) = (self.region(cavity.edges[0].cell), self.new_cell()?);
                self.set_region(cell, region);
                cavity.edges[0].cell = cell;
            }
            self.fill(cavity, vertex)?;
            // The fan is open: its first and last sides face the halves, not each other.
            let (first, last) = (cavity.edges[0].cell, cavity.edges[cavity.count - 1].cell);
            self.join(first.side(2), Wall { index: halves[1 - hand], hand }.into());
            self.join(last.side(1), Wall { index: halves[hand], hand }.into());
        }
        Ok(halves[1])
    }
}
