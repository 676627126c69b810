//! A manifold surface as the ring of neighbours around each vertex, with a journal that can undo changes.

use super::region::is_within_bounds;
use crate::error::Result;
use crate::geometry::vector::{Point3, advance, distance, normal, unit};
use crate::{memory, sorting, watch};

/// A flat ring with more neighbours would have an angle below 30 degrees.
pub(super) const MOST_NEIGHBOURS: usize = 12;

pub(super) type Triangle = [u32; 3];

/// A vertex. One with no neighbours is gone.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub(super) point: Point3,
    /// The triangle of the given surface that it was last found to stand for.
    pub(super) foot: u32,
    ring: [u32; MOST_NEIGHBOURS],
    valence: u8,
    /// If so, there is no triangle between its last neighbour and its first.
    pub(super) is_on_border: bool,
}

impl Knot {
    pub(super) fn at(point: Point3, foot: u32) -> Self {
        Self { point, foot, ring: [0; MOST_NEIGHBOURS], valence: 0, is_on_border: false }
    }

    /// Counter-clockwise.
    pub(super) fn ring(&self) -> &[u32] {
        &self.ring[..self.valence.into()]
    }

    /// The far side of each of its triangles.
    pub(super) fn rim(&self) -> impl Iterator<Item = [u32; 2]> + Clone {
        let ring = self.ring();
        (1..ring.len() + usize::from(!self.is_on_border))
            .map(|at| [ring[at - 1], ring[if at == ring.len() { 0 } else { at }]])
    }

    /// The same vertex with another rim, if that is a single path or a circle which passes no vertex twice.
    fn with_rim(mut self, rim: &[[u32; 2]]) -> Option<Self> {
        let loose = rim.iter().find(|side| rim.iter().all(|other| other[1] != side[0]));
        let valence = rim.len() + usize::from(loose.is_some());
        (self.valence, self.is_on_border) = (0, loose.is_some());
        let Some(&[mut next, _]) = loose.or(rim.first()) else { return Some(self) };
        for _ in 0..valence {
            if self.ring().contains(&next) || self.ring().len() == MOST_NEIGHBOURS {
                return None;
            }
            self.ring[usize::from(self.valence)] = next;
            self.valence += 1;
            next = rim.iter().find(|side| side[0] == next).map_or(next, |side| side[1]);
        }
        (self.rim().all(|side| rim.contains(&side)) && rim.len() + 2 * usize::from(self.is_on_border) > 2)
            .then_some(self)
    }
}

pub(super) struct Net {
    pub(super) knots: Vec<Knot>,
    /// Of the vertices that are not gone.
    pub(super) count: usize,
    /// See [`Grid`](super::grid::Grid).
    pub(super) quantum: f64,
    journal: Vec<(u32, Knot)>,
    /// The numbers of knots and of vertices when the journal was last emptied.
    kept: [usize; 2],
}

impl Net {
    /// Where two borders touch at a vertex, its triangles are left out.
    pub(super) fn new(mut knots: Vec<Knot>, triangles: Vec<Triangle>, quantum: f64) -> Result<Self> {
        let turns = |[a, b, c]: Triangle| [[a, b, c], [b, c, a], [c, a, b]];
        let mut corners = memory::collect(triangles.into_iter().flat_map(turns))?;
        sorting::sort(&mut corners)?;
        let (mut is_out, mut rim) = (memory::filled(knots.len(), false)?, Vec::new());
        let mut pending = memory::collect((0..knots.len() as u32).rev())?;
        while let Some(vertex) = pending.pop() {
            watch::tick(pending.len())?;
            let own = &corners[corners.partition_point(|corner| corner[0] < vertex)..];
            let own = own.iter().take_while(|corner| corner[0] == vertex);
            rim.clear();
            rim.extend(
                own.filter(|nodes| nodes.iter().all(|&node| !is_out[node as usize])).map(|&[_, a, b]| [a, b]),
            );
            match knots[vertex as usize].with_rim(&rim) {
                Some(knot) => knots[vertex as usize] = knot,
                None => {
                    is_out[vertex as usize] = true;
                    memory::push(&mut pending, vertex)?;
                    memory::append(&mut pending, rim.as_flattened())?;
                }
            }
        }
        Ok(Self::of(knots, quantum))
    }

    fn of(knots: Vec<Knot>, quantum: f64) -> Self {
        let count = knots.iter().filter(|knot| knot.valence > 0).count();
        Self { kept: [knots.len(), count], knots, count, quantum, journal: Vec::new() }
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self::of(memory::copied(&self.knots)?, self.quantum))
    }

    pub(super) fn knot(&self, vertex: u32) -> &Knot {
        &self.knots[vertex as usize]
    }

    pub(super) fn point(&self, vertex: u32) -> Point3 {
        self.knot(vertex).point
    }

    pub(super) fn ring(&self, vertex: u32) -> &[u32] {
        self.knot(vertex).ring()
    }

    pub(super) fn corners(&self, triangle: Triangle) -> [Point3; 3] {
        triangle.map(|vertex| self.point(vertex))
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = u32> {
        (0..self.knots.len() as u32).filter(|&vertex| self.knot(vertex).valence > 0)
    }

    /// The triangles at a vertex, each starting with it.
    pub(super) fn star(&self, vertex: u32) -> impl Iterator<Item = Triangle> + Clone {
        self.knot(vertex).rim().map(move |[a, b]| [vertex, a, b])
    }

    /// Those of them in which it has the lowest number.
    pub(super) fn owned(&self, vertex: u32) -> impl Iterator<Item = Triangle> {
        self.star(vertex).filter(|[own, a, b]| own < a.min(b))
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Triangle> {
        self.vertices().flat_map(|vertex| self.owned(vertex))
    }

    /// The triangles at some vertices, each once.
    pub(super) fn stars(&self, vertices: &[u32]) -> impl Iterator<Item = Triangle> + Clone {
        vertices.iter().enumerate().flat_map(move |(at, &vertex)| {
            self.star(vertex)
                .filter(move |[_, a, b]| !vertices[..at].iter().any(|other| other == a || other == b))
        })
    }

    /// The third corner of the triangle to the left of an edge.
    pub(super) fn apex(&self, [from, to]: [u32; 2]) -> Option<u32> {
        self.knot(from).rim().find(|side| side[0] == to).map(|side| side[1])
    }

    pub(super) fn facing(&self, vertex: u32) -> Point3 {
        unit(
            self.star(vertex)
                .fold([0.0; 3], |sum, triangle| advance(sum, 1.0, normal(self.corners(triangle)))),
        )
    }

    /// The mean length of the edges at a vertex.
    pub(super) fn length(&self, vertex: u32) -> f64 {
        let ring = self.ring(vertex);
        ring.iter().map(|&other| distance(self.point(vertex), self.point(other))).sum::<f64>()
            / ring.len() as f64
    }

    pub(super) fn is_good(&self, triangle: Triangle) -> bool {
        is_within_bounds(self.corners(triangle), self.quantum)
    }

    /// Moves a vertex to the nearest multiples of the quantum.
    pub(super) fn place(&mut self, vertex: u32, point: Point3, foot: u32) {
        // Adding this rounds to a whole number, without a call.
        const LARGE: f64 = (3u64 << 51) as f64;
        let point = point.map(|x| (x / self.quantum + LARGE - LARGE) * self.quantum);
        self.write(vertex, Knot { point, foot, ..*self.knot(vertex) });
    }

    fn write(&mut self, vertex: u32, knot: Knot) {
        let old = std::mem::replace(&mut self.knots[vertex as usize], knot);
        self.count = self.count + usize::from(knot.valence > 0) - usize::from(old.valence > 0);
        self.journal.push((vertex, old));
    }

    /// A new vertex, in no triangle yet.
    pub(super) fn add(&mut self, point: Point3, foot: u32) -> Result<u32> {
        let vertex = self.knots.len() as u32;
        memory::push(&mut self.knots, Knot::at(point, foot))?;
        self.place(vertex, point, foot);
        Ok(vertex)
    }

    /// Puts some triangles in the place of others, which one vertex may be `free` to leave. It fails, and is to be
    /// undone, unless every other ring stays the circle or the path that it was.
    /// For a collapse, that is the link condition.
    pub(super) fn replace(&mut self, old: &[Triangle], new: &[Triangle], free: Option<u32>) -> bool {
        let mut vertices = [old.as_flattened(), new.as_flattened()].concat();
        vertices.sort_unstable();
        vertices.dedup();
        let mut rim = Vec::with_capacity(2 * MOST_NEIGHBOURS);
        vertices.into_iter().all(|vertex| {
            let side = |triangle: &Triangle| {
                let at = triangle.iter().position(|&corner| corner == vertex)?;
                Some([triangle[(at + 1) % 3], triangle[(at + 2) % 3]])
            };
            let before = *self.knot(vertex);
            rim.clear();
            rim.extend(before.rim().filter(|&own| !old.iter().filter_map(side).any(|other| other == own)));
            rim.extend(new.iter().filter_map(side));
            let Some(after) = before.with_rim(&rim) else { return false };
            self.write(vertex, after);
            before.valence == 0
                || free == Some(vertex)
                || after.valence > 0 && after.is_on_border == before.is_on_border
        })
    }

    /// The vertices that have changed since changes were last kept, in order.
    pub(super) fn changed(&self) -> Vec<u32> {
        let mut vertices = Vec::from_iter(self.journal.iter().map(|entry| entry.0));
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Shows the net as it was before those changes. A second call shows it as it is again.
    pub(super) fn toggle(&mut self) {
        self.journal.reverse();
        self.journal
            .iter_mut()
            .for_each(|(vertex, knot)| std::mem::swap(knot, &mut self.knots[*vertex as usize]));
    }

    pub(super) fn keep(&mut self) {
        self.journal.clear();
        self.kept = [self.knots.len(), self.count];
    }

    /// Takes back all changes since the last were kept.
    pub(super) fn undo(&mut self) {
        while let Some((vertex, knot)) = self.journal.pop() {
            self.knots[vertex as usize] = knot;
        }
        self.knots.truncate(self.kept[0]);
        self.count = self.kept[1];
    }
}
