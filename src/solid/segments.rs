//! Segment recovery: splitting each segment until its pieces are edges of the regular triangulation.
//!
//! A constrained Delaunay triangulation then exists (Shewchuk, "A condition guaranteeing the
//! existence of higher-dimensional constrained Delaunay triangulations", 1998). A piece is split
//! opposite the vertex that keeps it out, on a sphere around the end that their segments share if
//! they share one (Si and Gärtner, "Meshing piecewise linear complexes by constrained Delaunay
//! tetrahedralizations", 2005), so that segments at a small angle do not split each other for ever.

use rustc_hash::FxHashMap;

use super::insert::Cavity;
use super::recovery::{Recovery, Step, Stuck};
use super::store::{EDGES, edges_of, undirected};
use crate::error::Result;
use crate::geometry::frame::shortest_edge;
use crate::geometry::vector::{Point3, distance, distance_squared, dot, lerp, norm, projection, sub};
use crate::kernel::{Cell, Vertex};
use crate::memory;
use crate::sorting;
use crate::watch;

/// A split leaves pieces of at least this share of the piece, and this many times the gap to the
/// vertex that it faces; a shorter one would only be a new small feature.
const LEAST_SHARE: f64 = 0.05;
const LEAST_GAPS: f64 = 0.5;

/// How many cells the splits may replace, for each vertex of the budget. Points that crowd along a
/// few lines have ever larger cavities, so their number alone does not bound the time.
const CELLS_PER_VERTEX: usize = 50;

/// A subsegment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) segment: u32,
    /// A cell that had it as an edge when last seen; None while it is missing.
    pub(super) cell: Option<Cell>,
}

pub(super) type Pieces = FxHashMap<[Vertex; 2], Piece>;

/// A vertex on a segment, at a fraction of the way along it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steiner {
    pub(super) segment: u32,
    pub(super) along: f64,
    /// The ends of the piece that it split.
    pub(super) between: [Vertex; 2],
}

impl Recovery<'_> {
    /// Makes each segment one piece, and returns those that are no edge.
    pub(super) fn find_pieces(&mut self) -> Result<Vec<[Vertex; 2]>> {
        let segments = &self.complex.segments;
        memory::reserve_entries(&mut self.pieces, 2 * segments.len())?;
        watch::for_each(segments.iter().zip(0..), |(known, segment)| {
            self.pieces.insert(undirected(known.ends), Piece { segment, cell: None });
        })?;
        for (step, cell) in self.mesh.live_cells().enumerate() {
            watch::tick(step)?;
            let vertices = self.mesh.vertices(cell);
            for [a, b, ..] in EDGES {
                if let Some(piece) = self.pieces.get_mut(&undirected([vertices[a], vertices[b]])) {
                    piece.cell = Some(cell);
                }
            }
        }
        let mut missing = memory::collect(
            self.pieces.iter().filter(|(_, piece)| piece.cell.is_none()).map(|(&ends, _)| ends),
        )?;
        self.sort_by_length(&mut missing)?;
        Ok(missing)
    }

    fn sort_by_length(&self, edges: &mut [[Vertex; 2]]) -> Result<()> {
        sorting::sort_by_key(edges, |&[a, b]| {
            (distance_squared(self.mesh.point(a), self.mesh.point(b)).to_bits(), a, b)
        })
    }

    /// Recovers every segment, with no more than `budget` vertices in all.
    pub(super) fn recover_segments(&mut self, budget: usize) -> Step<()> {
        let (mut missing, mut cavity) = (self.find_pieces()?, Cavity::default());
        let mut replaced = 0;
        while !missing.is_empty() {
            let mut round = std::mem::take(&mut missing);
            self.sort_by_length(&mut round)?;
            for ends in round {
                let Some(&Piece { segment, cell: None }) = self.pieces.get(&ends) else { continue };
                watch::step(
                    "segments",
                    self.steiner.len(),
                    self.steiner.len() + self.complex.segments.len() / 4,
                )?;
                if self.mesh.points.len() >= budget {
                    return Err(Stuck::Budget);
                }
                if replaced / CELLS_PER_VERTEX > budget {
                    return Err(Stuck::Effort);
                }
                self.split(ends, segment, &mut cavity, &mut missing)?;
                replaced += cavity.cells().len();
            }
        }
        Ok(())
    }

    /// How far along a segment one of its vertices is.
    pub(super) fn along(&self, vertex: Vertex, segment: u32) -> f64 {
        self.steiner_of(vertex).map_or_else(
            || f64::from(self.complex.segments[segment as usize].ends[1] == vertex),
            |steiner| steiner.along,
        )
    }

    /// The point of a segment, from the nearer of its own ends, so that rounding does not build up.
    pub(super) fn point_along(&self, segment: u32, along: f64) -> Point3 {
        let [a, b] = self.mesh.positions(self.complex.segments[segment as usize].ends);
        if along <= 0.5 { lerp(a, b, along) } else { lerp(b, a, 1.0 - along) }
    }

    fn split(
        &mut self,
        ends: [Vertex; 2],
        segment: u32,
        cavity: &mut Cavity,
        missing: &mut Vec<[Vertex; 2]>,
    ) -> Step<()> {
        let stuck = Stuck::At(self.complex.segments[segment as usize].item);
        let [from, to] = ends.map(|end| self.along(end, segment));
        let start = self.mesh.anchor(ends[1]).ok_or(stuck.clone())?;
        let middle = self.mesh.locate(self.point_along(segment, 0.5 * (from + to)), start, &mut self.random);
        let along = self.split_place(ends, segment, middle, [from.min(to), from.max(to)]);
        let point = self.point_along(segment, along);
        let home = self.mesh.locate(point, middle, &mut self.random);
        let corners =
            self.mesh.vertices(home).into_iter().filter(|&corner| corner != Vertex::GHOST).chain(ends);
        let (gap, nearest) = corners
            .map(|corner| (distance(point, self.mesh.point(corner)), corner))
            .fold((f64::INFINITY, ends[0]), |a, b| if b.0 < a.0 { b } else { a });
        let weight = self.weights.draw(gap, self.mesh.weights[nearest.index()], &mut self.random);
        let vertex = self.mesh.new_vertex(point, weight)?;
        memory::push(&mut self.steiner, Steiner { segment, along, between: ends })?;
        if gap < shortest_edge(point) || !self.mesh.conflicts(home, vertex) {
            return Err(stuck);
        }
        self.pieces.remove(&ends);
        memory::reserve_entries(&mut self.pieces, 2)?;
        memory::reserve(missing, 2)?;
        let first = missing.len();
        missing.extend(ends.map(|end| [end, vertex]));
        self.pieces.extend(ends.map(|end| ([end, vertex], Piece { segment, cell: None })));
        self.mesh.dig(cavity, home, vertex)?;
        // Every piece among the cavity's edges is lost, unless it is on the rim.
        for vertices in cavity.cells().iter().map(|&cell| self.mesh.vertices(cell)) {
            for edge in EDGES.map(|[a, b, ..]| undirected([vertices[a], vertices[b]])) {
                if self.pieces.get_mut(&edge).is_some_and(|piece| piece.cell.take().is_some()) {
                    memory::push(missing, edge)?;
                }
            }
        }
        self.mesh.fill(cavity, vertex)?;
        for (&cell, rim) in cavity.cells().iter().zip(cavity.rim()) {
            self.mesh.anchor_cell(cell);
            let spokes = ends.into_iter().filter(|end| rim.face.contains(end)).map(|end| [end, vertex]);
            for edge in edges_of(rim.face).into_iter().filter(|[a, b]| a < b).chain(spokes) {
                if let Some(piece) = self.pieces.get_mut(&edge) {
                    piece.cell = Some(cell);
                }
            }
        }
        let mut at = first;
        while let Some(edge) = missing.get(at) {
            if self.pieces[edge].cell.is_some() { _ = missing.swap_remove(at) } else { at += 1 }
        }
        Ok(())
    }

    /// Where to split a missing piece, whose midpoint lies in `middle`, as a fraction of its segment.
    fn split_place(&self, ends: [Vertex; 2], segment: u32, middle: Cell, [low, high]: [f64; 2]) -> f64 {
        let (half, [p, q]) = (0.5 * (low + high), self.mesh.positions(ends));
        let cosine = |vertex: Vertex| {
            let (u, v) = (sub(p, self.mesh.point(vertex)), sub(q, self.mesh.point(vertex)));
            dot(u, v) / (norm(u) * norm(v))
        };
        let others = self
            .mesh
            .vertices(middle)
            .into_iter()
            .filter(|vertex| *vertex != Vertex::GHOST && !ends.contains(vertex));
        let Some(blocker) =
            others.min_by(|&a, &b| cosine(a).total_cmp(&cosine(b))).filter(|&blocker| cosine(blocker) < 0.0)
        else {
            return half;
        };
        let own = self.complex.segments[segment as usize].ends;
        let ([a, b], point) = (self.mesh.positions(own), self.mesh.point(blocker));
        let shares = |end: Vertex| match self.steiner_of(blocker) {
            Some(steiner) => self.complex.segments[steiner.segment as usize].ends.contains(&end),
            None => false,
        };
        let along = match own.map(shares) {
            [true, _] => distance(a, point) / distance(a, b),
            [_, true] => 1.0 - distance(b, point) / distance(a, b),
            _ => projection(point, a, b),
        };
        let gap = distance(self.point_along(segment, along), point) / distance(a, b);
        if (along - low).min(high - along) > (LEAST_GAPS * gap).max(LEAST_SHARE * (high - low)) {
            along
        } else {
            half
        }
    }
}
