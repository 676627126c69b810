//! Insertion of segments, however they cross, touch or overlap.
//!
//! A segment is traced from one end. A vertex on it splits it in two, and so does a wall across
//! it: that wall is lifted, and all four halves are inserted again through the crossing. As a
//! crossing is rounded to doubles, the halves bend a little and may meet other walls in turn. That
//! ends, because a crossing within rounding of a vertex takes that vertex in place of a new one,
//! and a detour through a vertex always replaces a piece by two shorter ones.

use super::insert::Cavity;
use super::store::{Origin, Side, Triangulation, Vertex};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::frame::rounding;
use crate::geometry::hilbert;
use crate::geometry::predicates::{is_nearer, orientation, strictly_between};
use crate::geometry::vector::{Point2, distance, lerp, magnitude, segment_distance};
use crate::memory;
use crate::mesh::Cleanup;
use crate::options::Settings;
use crate::watch;

/// A part of an input segment that is still to be inserted.
#[derive(Clone, Copy, Debug)]
struct Piece {
    ends: [Vertex; 2],
    origin: Origin,
}

/// What a trace along a piece finds first.
enum Trace {
    /// The piece is an edge already; this side runs its way or the other.
    Edge(Side),
    /// A vertex lies on the piece.
    Through(Vertex),
    /// This subsegment crosses the piece.
    Wall(usize),
    /// Only free sides cross the piece; `Inserter::crossed` lists them.
    Clear,
}

struct Inserter<'a> {
    cdt: &'a mut Triangulation,
    input: &'a Complex,
    /// The vertex of each input point.
    vertices: &'a [Vertex],
    settings: &'a Settings<'a>,
    cleanup: &'a mut Cleanup,
    pieces: Vec<Piece>,
    crossed: Vec<Side>,
    cavity: Cavity,
    /// An input segment through each new vertex.
    crossings: Vec<u32>,
    /// Whether a wall was lifted, which can leave edges that are not Delaunay.
    lifted: bool,
}

impl Triangulation {
    /// Inserts the input's segments; `vertices` has the vertex of each input point. The result has an
    /// input segment through each new vertex.
    pub(super) fn insert_segments(
        &mut self,
        input: &Complex,
        vertices: &[Vertex],
        settings: &Settings,
        cleanup: &mut Cleanup,
    ) -> Result<Vec<u32>> {
        self.start_anchors()?;
        let (pieces, crossed, cavity, crossings) = Default::default();
        let mut inserter = Inserter {
            cdt: self,
            input,
            vertices,
            settings,
            cleanup,
            pieces,
            crossed,
            cavity,
            crossings,
            lifted: false,
        };
        let count = input.count(Kind::Segments);
        // Segments that are inserted in a row, across long thin cells, redo each other's work.
        let mut order = memory::collect(0..count as u32)?;
        hilbert::into_rounds(&mut order)?;
        for (step, &segment) in order.iter().enumerate() {
            watch::step("segments", step, count)?;
            inserter.insert(segment)?;
        }
        let Inserter { lifted, crossings, .. } = inserter;
        self.stop_anchors();
        if lifted {
            self.legalise_all()?;
        }
        Ok(crossings)
    }
}

impl Inserter<'_> {
    fn insert(&mut self, segment: u32) -> Result<()> {
        let ends = self.input_ends(segment);
        if ends[0] == ends[1] {
            self.cleanup.degenerate_segments += 1;
            return Ok(());
        }
        let marker = self.input.markers[Kind::Segments as usize][segment as usize];
        self.pieces.push(Piece { ends, origin: Origin::of(segment as usize, marker) });
        // Far more than any segment takes. It guards the argument above against rounding.
        for _ in 0..64 * (self.cdt.points.len() + self.cdt.subsegments.len()) {
            let Some(piece) = self.pieces.pop() else { return Ok(()) };
            match self.trace(piece.ends)? {
                Trace::Edge(side) => self.constrain(side, piece)?,
                Trace::Through(vertex) => {
                    self.cleanup.junctions += usize::from(!self.is_computed(vertex));
                    self.detour(piece, vertex)?;
                }
                Trace::Wall(subsegment) => self.cross(piece, subsegment)?,
                Trace::Clear => self.force(piece)?,
            }
        }
        self.fail(ends)
    }

    fn input_ends(&self, segment: u32) -> [Vertex; 2] {
        let nodes = &self.input.nodes[Kind::Segments as usize][2 * segment as usize..];
        [0, 1].map(|end| self.vertices[nodes[end] as usize])
    }

    fn is_computed(&self, vertex: Vertex) -> bool {
        vertex.index() >= self.vertices.len()
    }

    fn fail<T>(&self, ends: [Vertex; 2]) -> Result<T> {
        let point = |end: Vertex| self.vertices.iter().position(|&vertex| vertex == end);
        let near = ends.into_iter().find_map(point).unwrap_or(0) + self.input.index_base;
        refuse!(Internal, "a segment near point {near} could not be inserted; please report this input")
    }

    fn constrain(&mut self, side: Side, piece: Piece) -> Result<()> {
        let along = if self.cdt.ends(side) == piece.ends { Some(side) } else { self.cdt.twin(side) };
        self.cleanup.overlaps += usize::from(self.cdt.constrain(along.unwrap_or(side), piece.origin)?);
        Ok(())
    }

    fn force(&mut self, piece: Piece) -> Result<()> {
        let mut cells = Vec::new();
        let Some(side) = self.cdt.force_edge(&self.crossed, &mut cells)? else {
            return self.fail(piece.ends);
        };
        self.constrain(side, piece)?;
        let mut suspects = memory::collect(cells.iter().flat_map(|cell| cell.sides()))?;
        self.cdt.legalise(&mut suspects, |_| Ok(()))
    }

    /// Replaces a piece by two that meet at `vertex`, unless that is one of its ends.
    fn detour(&mut self, piece: Piece, vertex: Vertex) -> Result<()> {
        memory::reserve(&mut self.pieces, 2)?;
        let halves = [[vertex, piece.ends[1]], [piece.ends[0], vertex]];
        self.pieces
            .extend(halves.into_iter().filter(|ends| ends[0] != ends[1]).map(|ends| Piece { ends, ..piece }));
        Ok(())
    }

    fn lift(&mut self, subsegment: usize) -> Piece {
        self.lifted = true;
        let old = self.cdt.release(subsegment);
        Piece { ends: old.ends, origin: old.origin }
    }

    fn trace(&mut self, ends: [Vertex; 2]) -> Result<Trace> {
        let Some((mut side, ends)) = self.set_out(ends) else { return self.fail(ends) };
        let [a, b] = self.cdt.positions(ends);
        let [right, left] = self.cdt.ends(side);
        if right == ends[1] || left == ends[1] {
            let edge = if right == ends[1] { side.previous() } else { side.next() };
            let apexes =
                [Some(edge), self.cdt.twin(edge)].into_iter().flatten().map(|side| self.cdt.apex(side));
            return Ok({ apexes }
                .find(|&apex| self.lies_on(apex, ends))
                .map_or(Trace::Edge(edge), Trace::Through));
        }
        if let Some(vertex) = [right, left].into_iter().find(|&vertex| self.lies_on(vertex, ends)) {
            return Ok(Trace::Through(vertex));
        }
        self.crossed.clear();
        loop {
            memory::push(&mut self.crossed, side)?;
            let link = self.cdt.link(side);
            let Some(entry) = link.open() else {
                return link.wall().map_or_else(|| self.fail(ends), |wall| Ok(Trace::Wall(wall.index)));
            };
            let apex = self.cdt.apex(entry);
            if apex == ends[1] {
                return Ok(Trace::Clear);
            }
            if self.lies_on(apex, ends) {
                return Ok(Trace::Through(apex));
            }
            side =
                if orientation(a, b, self.cdt.point(apex)) > 0.0 { entry.next() } else { entry.previous() };
        }
    }

    /// The corner at one end that the piece leaves through, and the ends from that one on. It turns
    /// around both ends in step, so that a vertex of very high degree costs nothing.
    fn set_out(&self, [a, b]: [Vertex; 2]) -> Option<(Side, [Vertex; 2])> {
        let cdt = &*self.cdt;
        let mut corners = [cdt.anchor(a)?, cdt.anchor(b)?];
        for _ in 0..cdt.cells.len() {
            for (corner, ends) in corners.iter_mut().zip([[a, b], [b, a]]) {
                if !cdt.is_ghost(corner.cell()) {
                    let ([from, to], [right, left]) = (cdt.positions(ends), cdt.positions(cdt.ends(*corner)));
                    if orientation(from, right, to) >= 0.0 && orientation(from, left, to) <= 0.0 {
                        return Some((*corner, ends));
                    }
                }
                *corner = cdt.twin(corner.next())?.next();
            }
        }
        None
    }

    /// Whether a vertex lies inside a piece: exactly, or within rounding if one of the three is a
    /// crossing, whose true place is only known that well.
    fn lies_on(&self, vertex: Vertex, ends: [Vertex; 2]) -> bool {
        if vertex == Vertex::GHOST {
            return false;
        }
        let ([a, b], point) = (self.cdt.positions(ends), self.cdt.point(vertex));
        if orientation(a, b, point) == 0.0 {
            return strictly_between(point, a, b);
        }
        [vertex, ends[0], ends[1]].into_iter().any(|vertex| self.is_computed(vertex))
            && within_rounding(point, [a, b])
    }

    /// Resolves the crossing of a piece and a subsegment.
    fn cross(&mut self, piece: Piece, subsegment: usize) -> Result<()> {
        let near = self.cdt.subsegments[subsegment].live_sides().next().unwrap_or_default();
        let other = self.lift(subsegment);
        if self.settings.preserve_boundary {
            let [a, b] = [piece, other].map(|piece| piece.origin.segment as usize + self.input.index_base);
            refuse!(
                Geometry,
                "segment {} crosses segment {}, so preserve_boundary cannot be honoured; \
                 split them where they cross, or triangulate without it and then refine with it",
                a.min(b),
                a.max(b)
            );
        }
        self.cleanup.crossings += 1;
        let [first, second] = [piece, other].map(|piece| self.cdt.positions(piece.ends));
        // The end that is nearest to the crossing shortens the other piece, by the triangle
        // inequality, so there always is such a detour.
        let detours = [(piece.ends, second), (other.ends, first)]
            .into_iter()
            .flat_map(|(ends, line)| ends.map(|end| (end, line)));
        let cost = |&(end, [a, b]): &(Vertex, [Point2; 2])| {
            (!shortens(self.cdt.point(end), [a, b]), segment_distance(self.cdt.point(end), a, b).to_bits())
        };
        let (end, line) = detours.min_by_key(cost).unwrap_or((piece.ends[0], second));
        let point = self.crossing_point([piece, other]);
        let fits = |point: Point2| shortens(point, first) && shortens(point, second);
        let vertex = if within_rounding(self.cdt.point(end), line) || !fits(point) {
            end
        } else {
            self.insert_crossing(point, piece.origin.segment, near, fits)?
        };
        self.detour(piece, vertex)?;
        self.detour(other, vertex)
    }

    /// Where two pieces cross. The input segments give it where they agree with the pieces, so
    /// that rounding does not build up along a segment with many crossings.
    fn crossing_point(&self, pieces: [Piece; 2]) -> Point2 {
        let [first, second] = pieces.map(|piece| self.cdt.positions(piece.ends));
        let [whole_first, whole_second] =
            pieces.map(|piece| self.cdt.positions(self.input_ends(piece.origin.segment)));
        let point = intersection(whole_first, whole_second);
        if within_rounding(point, first) && within_rounding(point, second) {
            point
        } else {
            intersection(first, second)
        }
    }

    /// The vertex for a crossing: one within rounding of it that `fits`, or else a new one.
    fn insert_crossing(
        &mut self,
        point: Point2,
        segment: u32,
        near: Side,
        fits: impl Fn(Point2) -> bool,
    ) -> Result<Vertex> {
        let cell = self.cdt.locate(point, near.cell());
        let close = |at: Point2| distance(at, point) <= rounding(magnitude(point)) && fits(at);
        let mut corners = self.cdt.vertices(cell).into_iter().filter(|&vertex| vertex != Vertex::GHOST);
        if let Some(vertex) = corners.find(|&vertex| close(self.cdt.point(vertex))) {
            return Ok(vertex);
        }
        if self.cdt.points.len() >= self.settings.max_points {
            refuse!(
                Limit,
                "the crossings of the segments need more than max_points = {}; raise it",
                self.settings.max_points
            );
        }
        watch::step("crossings", self.cdt.points.len(), self.settings.max_points)?;
        let vertex = self.cdt.new_vertex(point)?;
        memory::push(&mut self.crossings, segment)?;
        for side in cell.sides() {
            if let Some(wall) = self.cdt.link(side).wall() {
                let [a, b] = self.cdt.positions(self.cdt.ends(side));
                if orientation(a, b, point) == 0.0 {
                    let piece = self.lift(wall.index);
                    self.detour(piece, vertex)?;
                }
            }
        }
        self.cdt.dig(&mut self.cavity, cell, point)?;
        self.cdt.fill(&mut self.cavity, vertex)?;
        self.cavity.rim().iter().for_each(|edge| self.cdt.anchor_cell(edge.cell));
        Ok(vertex)
    }
}

/// Whether both legs of a detour through `point` are shorter than the segment. It is exact, or two vertices
/// side by side could each be a detour from the other.
fn shortens(point: Point2, [a, b]: [Point2; 2]) -> bool {
    is_nearer(point, a, b) && is_nearer(point, b, a)
}

/// Whether a point of the segment's inside could have been rounded to `point`.
pub(super) fn within_rounding(point: Point2, [a, b]: [Point2; 2]) -> bool {
    segment_distance(point, a, b) <= rounding(magnitude(a).max(magnitude(b))) && shortens(point, [a, b])
}

/// The point where two lines meet, measured from the nearest of the four ends. A line along an
/// axis keeps its coordinate exactly.
fn intersection(first: [Point2; 2], second: [Point2; 2]) -> Point2 {
    let candidates = [(first, second), (second, first)].map(|([a, b], [c, d])| {
        let (at_a, at_b) = (orientation(c, d, a), orientation(c, d, b));
        let (near, far, t) = if at_a.abs() <= at_b.abs() {
            (a, b, at_a / (at_a - at_b))
        } else {
            (b, a, at_b / (at_b - at_a))
        };
        (t.abs() * distance(a, b), lerp(near, far, t))
    });
    let mut point = candidates[usize::from(candidates[1].0 < candidates[0].0)].1;
    for ([a, b], axis) in [(first, 0), (first, 1), (second, 0), (second, 1)] {
        if a[axis] == b[axis] {
            point[axis] = a[axis];
        }
    }
    point
}
