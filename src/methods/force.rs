//! Points at rest under the forces of their edges, by Persson and Strang, "A simple mesh generator in MATLAB" (2004),
//! after Machado (2008).
//!
//! Each edge is a bar that only pushes. A point takes Euler steps along the sum of its forces, less the part that a
//! wall takes up, and flips keep the mesh Delaunay. The paper starts from a lattice that is thinned at random, and
//! needs ever more steps to carry points to where they are missing. Here Delaunay refinement sows them, so all motion is
//! local, and only points that still move cost time.

use crate::error::Result;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::{
    Point2, advance, distance, larger, lerp, norm, perpendicular, projection, smaller, sub,
};
use crate::mesh::{Bound, Cause, Unmet};
use crate::options::{Method, Settings};
use crate::planar::{self, Criteria, Side, Star, Triangulation, Vertex};
use crate::{memory, sorting, watch};

/// A bar is unstressed at this many times the length that it should have.
const OVERSIZE: f64 = 1.2;
const TIME_STEP: f64 = 0.2;
/// A point is at rest if a step would move it by less than this share of its size.
const AT_REST: f64 = 1e-3;
/// The default of `max_iterations`.
const STEPS: usize = 2000;
/// No step takes a radius ratio below this, and a cell that is below it pushes its corners back.
const FAIR_SHAPE: f64 = 0.8;
/// Flips change the forces by jumps, which can go on for ever, so a point takes part in no more than this many.
const MOST_FLIPS: u8 = 24;
/// The most times that refinement mends a bound after the points have moved.
const ROUNDS: usize = 3;

/// Fills a constrained Delaunay triangulation with points at rest, and returns the cells that miss a bound.
pub(crate) fn equilibrate(
    cdt: &mut Triangulation,
    criteria: &Criteria,
    settings: &Settings,
) -> Result<Vec<Unmet>> {
    let sowing = &Settings { method: Method::Frontal, ..*settings };
    let mut outcome = planar::refine(cdt, criteria, sowing)?;
    let (mut steps, mut moving) = (0..settings.max_iterations.unwrap_or(STEPS), Vec::new());
    for _ in 0..ROUNDS {
        moving = Truss::new(cdt, criteria)?.relax(&mut steps)?;
        cdt.legalise_all()?;
        let count = cdt.live_cells().count();
        if outcome.shortfall.is_none() && !watch::must_stop() {
            outcome = watch::muted(|| planar::refine(cdt, criteria, sowing))?;
        }
        if !moving.is_empty() || cdt.live_cells().count() == count {
            break;
        }
    }
    let mut unmet = outcome.unmet(cdt, criteria, settings)?;
    let cause = if watch::is_cut_short() { Cause::TimeLimit } else { Cause::MaxIterations };
    for cell in cdt.live_cells().filter(|_| !moving.is_empty()) {
        if cdt.vertices(cell).iter().any(|vertex| moving.binary_search(vertex).is_ok()) {
            memory::push(&mut unmet, Unmet { cell: cell.0, bound: Bound::Equilibrium, cause })?;
        }
    }
    sorting::sort_by_key(&mut unmet, |miss| (miss.cell, miss.bound as u8))?;
    Ok(unmet)
}

#[derive(Clone, Copy, Default)]
struct Joint {
    /// Where it started. Walls are known by these, so that rounding does not build up as points slide.
    home: Point2,
    /// The length that its bars should have.
    size: f64,
    flips: u8,
    /// Whether its forces have changed since its last step.
    is_due: bool,
}

struct Truss<'a> {
    cdt: &'a mut Triangulation,
    criteria: &'a Criteria<'a>,
    joints: Vec<Joint>,
    star: Star,
    due: Vec<Vertex>,
    suspects: Vec<Side>,
}

impl<'a> Truss<'a> {
    fn new(cdt: &'a mut Triangulation, criteria: &'a Criteria<'a>) -> Result<Self> {
        cdt.start_anchors()?;
        let joint = |(&home, size): (&Point2, f64)| Joint { home, size, ..Joint::default() };
        let joints = memory::collect(cdt.points.iter().zip(sizes(cdt, criteria)?).map(joint))?;
        let mut truss =
            Self { cdt, criteria, joints, star: Star::default(), due: Vec::new(), suspects: Vec::new() };
        (0..truss.joints.len() as u32).try_for_each(|vertex| truss.wake(Vertex(vertex)))?;
        Ok(truss)
    }

    fn wake(&mut self, vertex: Vertex) -> Result<()> {
        let joint = &mut self.joints[vertex.index()];
        if joint.is_due || self.cdt.is_fixed(vertex) {
            return Ok(());
        }
        joint.is_due = true;
        memory::push(&mut self.due, vertex)
    }

    /// Takes steps until all points are at rest, or none is left. The result has those that would still move, sorted.
    fn relax(mut self, steps: &mut std::ops::Range<usize>) -> Result<Vec<Vertex>> {
        let count = self.due.len().max(1) as f64;
        let mut done = 0.0;
        while !self.due.is_empty() && !watch::must_stop() && steps.next().is_some() {
            done = larger(done, 1.0 - self.due.len() as f64 / count);
            watch::report("forces", done)?;
            sorting::sort(&mut self.due)?;
            for (at, vertex) in std::mem::take(&mut self.due).into_iter().enumerate() {
                watch::tick(at)?;
                self.joints[vertex.index()].is_due = false;
                if let Some(place) = self.step(vertex)? {
                    self.settle(vertex, place)?;
                }
            }
        }
        let mut moving = Vec::new();
        for (at, vertex) in std::mem::take(&mut self.due).into_iter().enumerate() {
            watch::tick(at)?;
            if self.step(vertex)?.is_some() {
                memory::push(&mut moving, vertex)?;
            }
        }
        self.cdt.stop_anchors();
        sorting::sort(&mut moving)?;
        Ok(moving)
    }

    /// Where a step takes a point, unless it is at rest. It leaves the point's star gathered.
    fn step(&mut self, vertex: Vertex) -> Result<Option<Point2>> {
        let Some(anchor) = self.cdt.anchor(vertex) else { return Ok(None) };
        self.star.gather(self.cdt, anchor)?;
        if self.star.is_bent {
            return Ok(None);
        }
        let (place, size) = (self.cdt.point(vertex), self.joints[vertex.index()].size);
        let mut force = [0.0; 2];
        for &other in &self.star.neighbours {
            let bar = sub(place, self.cdt.point(other));
            let unstressed = OVERSIZE * 0.5 * (size + self.joints[other.index()].size);
            force = advance(force, larger(unstressed / norm(bar) - 1.0, 0.0), bar);
        }
        let (mut worst, mut sine_squared) = (FAIR_SHAPE, self.criteria.sine_squared);
        for (&[a, b], shape) in self.star.ring.iter().zip(self.star.shapes(place)) {
            let ratio = shape.radius_ratio();
            if ratio < FAIR_SHAPE {
                let apex = advance(lerp(a, b, 0.5), 0.75f64.sqrt(), perpendicular(sub(b, a)));
                force = advance(force, smaller(8.0 * (FAIR_SHAPE - ratio), 1.0), sub(apex, place));
            }
            (worst, sine_squared) = (smaller(worst, ratio), smaller(sine_squared, shape.sine_squared()));
        }
        let is_allowed = |(&side, shape): (&Side, Shape)| {
            shape.radius_ratio() >= worst
                && shape.sine_squared() >= sine_squared
                && self.criteria.admits_at(self.cdt, side, &shape)
        };
        let mut time = TIME_STEP;
        loop {
            let mut target = advance(place, time, force);
            if let Some(rail) = self.star.rail {
                let [a, b] = rail.map(|end| self.joints[end.index()].home);
                target = lerp(a, b, projection(target, a, b).clamp(0.0, 1.0));
            }
            if distance(target, place) < AT_REST * size || time < AT_REST || !target[0].is_finite() {
                return Ok(None);
            }
            if self.star.sides.iter().zip(self.star.shapes(target)).all(is_allowed)
                && self.star.is_valid(target)
            {
                return Ok(Some(target));
            }
            time *= 0.25;
        }
    }

    /// Moves the centre of the star, and flips around it.
    fn settle(&mut self, vertex: Vertex, place: Point2) -> Result<()> {
        self.cdt.points[vertex.index()] = place;
        self.wake(vertex)?;
        (0..self.star.neighbours.len()).try_for_each(|at| self.wake(self.star.neighbours[at]))?;
        self.star
            .sides
            .iter()
            .try_for_each(|&side| memory::append(&mut self.suspects, &[side, side.next()]))?;
        while let Some(side) = self.suspects.pop() {
            let Some(behind) = self.cdt.illegal(side) else { continue };
            let ([a, b], apexes) = (self.cdt.ends(side), [side, behind].map(|side| self.cdt.apex(side)));
            let corners = [a, b, apexes[0], apexes[1]];
            if corners.iter().all(|corner| self.joints[corner.index()].flips < MOST_FLIPS) {
                for diagonal in self.cdt.flip(side, behind) {
                    memory::append(&mut self.suspects, &[diagonal.next(), diagonal.previous()])?;
                }
                for corner in corners {
                    self.joints[corner.index()].flips += 1;
                    self.wake(corner)?;
                }
            }
        }
        Ok(())
    }
}

/// For each vertex, the length that its bars should have: the size there, or the mean length around it where the
/// geometry has asked for shorter edges. All are scaled alike, so that the points can fill the domain.
fn sizes(cdt: &Triangulation, criteria: &Criteria) -> Result<Vec<f64>> {
    let edges =
        || cdt.live_cells().flat_map(|cell| cell.sides()).map(|side| cdt.ends(side).map(Vertex::index));
    let length = |[a, b]: [usize; 2]| distance(cdt.points[a], cdt.points[b]);
    let means = |value: &dyn Fn([usize; 2]) -> f64| -> Result<Vec<f64>> {
        let mut sums = memory::filled(cdt.points.len(), [0.0; 2])?;
        watch::for_each(edges(), |ends| {
            let value = value(ends);
            ends.into_iter().for_each(|end| sums[end] = [sums[end][0] + value, sums[end][1] + 1.0]);
        })?;
        memory::collect(sums.into_iter().map(|[sum, count]| sum / larger(count, 1.0)))
    };
    let mut sizes = means(&length)?;
    sizes = means(&|[a, b]| (sizes[a] * sizes[b]).sqrt())?;
    for (size, asked) in sizes.iter_mut().zip(criteria.vertex_sizes(cdt)?) {
        *size = smaller(asked, 1.05 * *size);
    }
    // The paper weighs each bar by its length, which would leave the fine parts of a graded mesh no say.
    let (mut sum, mut count) = (0.0, 0.0);
    watch::for_each(edges(), |ends @ [a, b]| {
        (sum, count) = (sum + (2.0 * length(ends) / (sizes[a] + sizes[b])).powi(2), count + 1.0)
    })?;
    sizes.iter_mut().for_each(|size| *size *= (sum / count).sqrt());
    Ok(sizes)
}
