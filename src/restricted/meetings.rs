//! The points of a plane at which three or more states of shapes meet.
//!
//! A search follows the border between two states through a lattice of triangles until it comes to a
//! third, and then halves the lattice. It
//! asks for one state at each step, and finds the tip of a narrow wedge as well as any other.

use super::materials::{Materials, State, mix};
use crate::error::Result;
use crate::geometry::vector::{Point3, advance, distance, lerp, normal, perpendiculars, sub, unit};
use crate::memory;
use crate::watch;

/// A search gives up after this many steps in one lattice, which a wedge of about a degree takes.
const MOST_STEPS: u32 = 128;
/// A ring is sampled in this many sectors, which are halved so often where the state changes.
const SECTORS: usize = 8;
const RING_HALVINGS: usize = 8;
/// So many searches run side by side.
const CHUNK: usize = 4096;

/// A point of a curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meeting {
    pub(super) point: Point3,
    /// It stands for the set of the states there.
    pub(super) key: u64,
    /// How many materials those are, with the outside.
    pub(super) labels: usize,
    /// The angle of the narrowest of them, in degrees, in the plane of the search.
    pub(super) narrowest: f64,
}

/// A circle, by its centre and two radii at a right angle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ring(Point3, [Point3; 2]);

impl Ring {
    pub(super) fn around(centre: Point3, axis: Point3, radius: f64) -> Self {
        Self(centre, perpendiculars(axis).map(|direction| direction.map(|x| x * radius)))
    }

    /// The point so many sectors along. An octagon stands in for the angle.
    fn point(&self, turn: f64) -> Point3 {
        const ROOT: f64 = std::f64::consts::FRAC_1_SQRT_2;
        const COSINES: [f64; SECTORS] = [1.0, ROOT, 0.0, -ROOT, -1.0, -ROOT, 0.0, ROOT];
        // The offset keeps the samples off the planes of symmetry.
        let turn = turn + SECTORS as f64 + 0.137;
        let node = |at: usize| [COSINES[at % SECTORS], COSINES[(at + 6) % SECTORS], 0.0];
        let [x, y, _] = unit(lerp(node(turn as usize), node(turn as usize + 1), turn.fract()));
        advance(advance(self.0, x, self.1[0]), y, self.1[1])
    }
}

/// Where a state begins on a ring.
#[derive(Clone, Copy, Debug)]
struct Border {
    ring: usize,
    turn: f64,
    state: State,
}

/// A search in progress.
#[derive(Clone, Copy, Debug)]
pub(super) struct Walk {
    /// The first two have these states, and the last has any other...
    corners: [Point3; 3],
    states: [State; 2],
    /// ...but for this one, which is not known yet. With none, the lattice is halved next.
    open: Option<usize>,
    steps: u32,
}

impl Walk {
    /// From a triangle with three different states, of which these are the first.
    pub(super) fn from_triangle(corners: [Point3; 3], states: [State; 2]) -> Self {
        Self { corners, states, open: None, steps: 0 }
    }

    /// Inwards from a ring, along the border between its widest neighbours.
    fn from_ring(ring: &Ring, borders: &[Border]) -> Option<Self> {
        let count = borders.len();
        let width = |at: usize| span(borders[at % count].turn, borders[(at + 1) % count].turn).min(1.0);
        let room = |at: &usize| width(*at).min(width(at + 1));
        let at = (0..count).max_by(|a, b| room(a).total_cmp(&room(b)))?;
        let (before, after) = (borders[at], borders[(at + 1) % count]);
        let [a, b] = [-0.5, 0.5].map(|share| ring.point(after.turn + share * room(&at)));
        let middle = lerp(a, b, 0.5);
        let apex = advance(middle, 0.866 * distance(a, b), unit(sub(ring.0, middle)));
        Some(Self { corners: [a, b, apex], states: [before.state, after.state], open: Some(2), steps: 0 })
    }

    fn question(&self) -> Point3 {
        self.open.map_or(lerp(self.corners[0], self.corners[1], 0.5), |open| self.corners[open])
    }

    fn answer(&mut self, state: State) {
        let class = self.states.iter().position(|&other| other == state).unwrap_or(2);
        let (point, [a, b, c]) = (self.question(), self.corners);
        self.steps = self.open.map_or(0, |_| self.steps + 1);
        match self.open {
            Some(open) if open == class => self.open = None,
            Some(open) => {
                let stride = sub(self.corners[3 - open - class], self.corners[class]);
                (self.corners[class], self.corners[open]) = (point, advance(point, 1.0, stride));
            }
            None if class == 0 => (self.corners, self.open) = ([point, b, lerp(b, c, 0.5)], Some(2)),
            None if class == 1 => (self.corners, self.open) = ([a, point, lerp(a, c, 0.5)], Some(2)),
            // The third state reaches through the first edge, so the three meet behind that.
            None => (self.corners, self.open) = ([a, advance(point, 0.5, sub(a, c)), point], Some(1)),
        }
    }
}

fn span(from: f64, to: f64) -> f64 {
    (to - from).rem_euclid(SECTORS as f64)
}

/// The key of the states around a ring, if they are three or more, each in one sector, and not all of
/// one material.
fn key_of(borders: &[Border]) -> Option<u64> {
    let is_single =
        |(at, border): (usize, &Border)| borders[..at].iter().all(|other| other.state != border.state);
    let hash = |border: &Border| mix(mix(1, border.state.0 as u64), border.state.1);
    ((3..=16).contains(&borders.len())
        && borders.iter().any(|border| border.state.0 != borders[0].state.0)
        && borders.iter().enumerate().all(is_single))
    .then(|| borders.iter().map(hash).fold(0, u64::wrapping_add))
}

pub(super) struct Finder<'a> {
    pub(super) materials: &'a Materials<'a>,
    /// The longest step of the probing grid.
    pub(super) step: f64,
    pub(super) precision: f64,
}

impl Finder<'_> {
    fn states(&self, points: impl Iterator<Item = Point3>) -> Result<Vec<State>> {
        watch::report("junctions", 0.0)?;
        self.materials.states(&memory::collect(points)?, Some(3.0 * self.step))
    }

    /// The borders of some rings, in order. Bisection also finds a thin state between two others.
    fn borders(&self, rings: &[Ring]) -> Result<Vec<Border>> {
        let nodes = rings.iter().flat_map(|ring| (0..SECTORS).map(|at| ring.point(at as f64)));
        let states = self.states(nodes)?;
        // Each arc has the state at its start, and that at its end as a border there.
        let arcs = states.iter().enumerate().map(|(at, &first)| {
            let (ring, next) = (at / SECTORS, at % SECTORS + 1);
            (first, Border { ring, turn: next as f64, state: states[ring * SECTORS + next % SECTORS] })
        });
        let changes = |arc: &(State, Border)| arc.0 != arc.1.state;
        let (mut arcs, mut length) = (memory::collect(arcs.filter(changes))?, 1.0);
        for _ in 0..RING_HALVINGS {
            if arcs.len() > 2 * SECTORS * rings.len() {
                break;
            }
            length *= 0.5;
            let middles =
                self.states(arcs.iter().map(|(_, end)| rings[end.ring].point(end.turn - length)))?;
            let halves = arcs.iter().zip(middles).flat_map(|(&(first, end), state)| {
                [(first, Border { turn: end.turn - length, state, ..end }), (state, end)]
            });
            arcs = memory::collect(halves.filter(changes))?;
        }
        memory::collect(arcs.into_iter().map(|(_, end)| end))
    }

    /// Where each of some searches ends. Each comes with the radius of the ring that says what meets there,
    /// and ends within a `share` of that.
    pub(super) fn finish(&self, walks: &[(Walk, f64)], share: f64) -> Result<Vec<Option<Meeting>>> {
        let mut meetings = memory::filled(walks.len(), None)?;
        for (walks, meetings) in walks.chunks(CHUNK).zip(meetings.chunks_mut(CHUNK)) {
            let (mut open, mut ended) = (
                memory::collect(walks.iter().map(|walk| walk.0).enumerate())?,
                memory::with_capacity(walks.len())?,
            );
            while !open.is_empty() {
                let mut states = self.states(open.iter().map(|(_, walk)| walk.question()))?.into_iter();
                open.retain_mut(|(at, walk)| {
                    walk.answer(states.next().unwrap_or_default());
                    let [a, b, c] = walk.corners;
                    let has_ended = walk.open.is_none()
                        && distance(a, b).max(distance(a, c)) < self.precision.max(share * walks[*at].1);
                    if has_ended {
                        let axis = normal(walks[*at].0.corners);
                        ended.push((*at, Ring::around(lerp(a, lerp(b, c, 0.5), 0.67), axis, walks[*at].1)));
                    }
                    !has_ended && walk.steps < MOST_STEPS
                });
            }
            let rings = memory::collect(ended.iter().map(|end| end.1))?;
            for borders in self.borders(&rings)?.chunk_by(|a, b| a.ring == b.ring) {
                let (at, Ring(point, _)) = ended[borders[0].ring];
                meetings[at] = key_of(borders).map(|key| {
                    let before = borders.iter().cycle().skip(borders.len() - 1);
                    let changes = borders.iter().zip(before).filter(|(a, b)| a.state.0 != b.state.0);
                    let turns = Vec::from_iter(changes.map(|(border, _)| border.turn));
                    let spans = turns.iter().zip(turns.iter().cycle().skip(1)).map(|(&a, &b)| span(a, b));
                    let narrowest = spans.fold(f64::INFINITY, f64::min) * 360.0 / SECTORS as f64;
                    Meeting { point, key, labels: turns.len(), narrowest }
                });
            }
        }
        Ok(meetings)
    }

    /// For each ring, the point of the one curve that goes through it, to a `share` of its radius.
    pub(super) fn within(&self, rings: &[Ring], share: f64) -> Result<Vec<Option<Meeting>>> {
        let mut meetings = memory::filled(rings.len(), None)?;
        for (rings, meetings) in rings.chunks(CHUNK).zip(meetings.chunks_mut(CHUNK)) {
            let (mut owners, mut walks) = (Vec::new(), Vec::new());
            for borders in self.borders(rings)?.chunk_by(|a, b| a.ring == b.ring) {
                let ring = &rings[borders[0].ring];
                let radius = distance(ring.0, ring.point(0.0));
                if let Some((key, walk)) = key_of(borders).zip(Walk::from_ring(ring, borders)) {
                    memory::push(&mut owners, (borders[0].ring, key, radius))?;
                    memory::push(&mut walks, (walk, 0.25 * radius))?;
                }
            }
            for ((at, key, radius), found) in owners.into_iter().zip(self.finish(&walks, share)?) {
                meetings[at] =
                    found.filter(|found| found.key == key && distance(found.point, rings[at].0) < radius);
            }
        }
        Ok(meetings)
    }
}
