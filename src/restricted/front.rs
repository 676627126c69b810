//! Frontal-Delaunay refinement of the facets (Engwirda, "Locally optimal Delaunay-refinement and
//! optimisation-based mesh generation", 2014; the order is that of Engwirda and Ivers, 2016).
//!
//! A bad facet waits until it borders a settled one or a curve. A round then takes all such facets
//! with edges of one scale, finds their points in one batch, and inserts those that still have room.

use super::Sampler;
use super::complex::{Complex, FAR_COUNT, Facet, Role, Sample, State};
use super::criteria::Form;
use super::oracle::{Probe, Site};
use crate::error::Result;
use crate::geometry::vector::{
    Point3, advance, cross_3d, distance, distance_squared, dot, lerp, norm, smaller, sub, unit,
};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::NONE;
use crate::options::Method;
use crate::solid::{Queue, edges_of, order_in_space};

/// A facet is large if its circumradius is over this many sizes, and its longest edge over this many.
const LARGEST_RADIUS: f64 = 0.75;
const LARGEST_EDGE: f64 = 1.25;
/// Before the front starts, the facets are brought down to this many sizes. That keeps cavities small.
const SCAFFOLD: f64 = 8.0;
/// The edges of a new triangle are at most this many times as long as the edge that it stands on.
const GROWTH: f64 = 1.35;
/// A point of the front needs this share of its edges' length free around it.
const ROOM: f64 = 0.72;
/// A point for the sake of shape needs this share of the spacing: next to a ball, and elsewhere.
const LEAST_GAPS: [f64; 2] = [0.4, 0.25];
/// Next to a ball, it also needs this share of the radius.
const AT_RIM: f64 = 0.45;

/// A point is mirrored onto a sheet that is within this share of its edges, if the image has this share
/// of its power to the nearest vertex.
const MIRROR: f64 = 0.7;
const MIRROR_ROOM: f64 = 0.3;
/// Mirror images make flat cells, so a part that is filled has them only if it is under so many sizes thick.
const THINNEST: f64 = 1.0 / 30.0;

/// What is wrong with a facet, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Large,
    /// Its Voronoi edge meets the surface twice, or a corner is on another patch.
    Tangled,
    Far,
    Skinny,
}

/// A point that is to be inserted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) site: Site,
    /// The least power that any vertex may have at it.
    pub(super) room: f64,
    /// The least squared distance to any vertex, whatever its weight.
    pub(super) clearance: f64,
    /// The least spacing that it gets.
    pub(super) spacing: f32,
    /// The facet that calls for it, if any, and a vertex near it.
    pub(super) origin: (u32, Vertex),
    /// A ball that must still be empty, as its centre and power.
    pub(super) ball: Option<(Point3, f64)>,
}

impl Candidate {
    pub(super) fn at_centre(number: u32, facet: &Facet) -> Self {
        let site = Site { point: facet.centre, patch: facet.patch_at_centre };
        Self { origin: (number, facet.corners[0]), ..Self::near(facet.corners[0], site, 0.9 * facet.power) }
    }

    pub(super) fn near(vertex: Vertex, site: Site, room: f64) -> Self {
        Self { site, room, clearance: 0.0, spacing: 0.0, origin: (NONE, vertex), ball: None }
    }
}

/// A point of the surface is sought at a distance from `origin`, in the plane of two unit vectors.
#[derive(Clone, Copy, Debug)]
struct Stride {
    origin: Point3,
    length: f64,
    ahead: Point3,
    up: Point3,
    /// The candidate that it is for, and what that becomes if it is found.
    candidate: usize,
    clearance: f64,
    ball: Option<(Point3, f64)>,
}

impl Sampler<'_> {
    /// The gravest flaw that a point at the facet's centre may mend.
    pub(super) fn flaw(&self, facet: &Facet) -> Option<Flaw> {
        let (corners, size) = (self.complex.mesh.positions(facet.corners), f64::from(facet.size));
        let form = Form::of(corners);
        let is_wide = form.radius_squared() > (LARGEST_RADIUS * size).powi(2)
            && form.longest_squared() > (LARGEST_EDGE * size).powi(2);
        let content = if self.bounds_area {
            self.criteria.limits(self.oracle, facet.patch).content
        } else {
            f64::INFINITY
        };
        let height = dot(form.normal, sub(facet.centre, corners[0]));
        if facet.power <= self.least_power {
            None
        } else if is_wide && facet.power > 0.25 * size * size
            || form.breaks(size, content) && facet.power > 0.01 * size * size
            || facet.power > size * size
        {
            Some(Flaw::Large)
        } else if self.is_tangled(facet)
            && facet.power > self.floor_at(facet, self.plan.depth.fine).powi(2)
            && !self.is_hopeless(facet)
        {
            Some(Flaw::Tangled)
        } else if height * height > self.criteria.distance.powi(2) * dot(form.normal, form.normal)
            && facet.power > self.floor_at(facet, self.plan.depth.fine).powi(2)
        {
            Some(Flaw::Far)
        } else {
            let is_skinny = facet.is_wall && form.sine_squared() < self.plan.sine_squared;
            // Points that crowd at the rim of a ball make skinny triangles with it, and so ever more points.
            let balls = facet.corners.into_iter().filter(|&corner| self.is_ball(corner));
            let floor = || match balls.map(|ball| self.ball(ball).radius).reduce(f64::min) {
                Some(radius) => {
                    (AT_RIM * radius).max(LEAST_GAPS[0] * f64::from(self.spacing_of(facet, &form)))
                }
                None => LEAST_GAPS[1] * f64::from(self.spacing_of(facet, &form)),
            };
            (is_skinny && facet.power > floor().powi(2)).then_some(Flaw::Skinny)
        }
    }

    /// The spacing at a facet's shortest edge.
    fn spacing_of(&self, facet: &Facet, form: &Form) -> f32 {
        let [a, b] = edges_of(facet.corners)[form.shortest_edge()]
            .map(|end| self.complex.samples[end.index()].spacing);
        a.min(b).min(facet.size)
    }

    /// Finds the new facets, with their sizes.
    fn restrict(&mut self) -> Result<Vec<u32>> {
        let found = self.complex.restrict(self.oracle)?;
        let Complex { mesh, samples, facets, .. } = &mut self.complex;
        let mut local = Vec::new();
        let first = std::mem::replace(&mut self.measured, samples.len());
        if self.varies {
            let sizes = self.criteria.sizes_at(&mesh.points[first..])?;
            samples[first..].iter_mut().zip(sizes).for_each(|(sample, size)| sample.size = size as f32);
            local = self
                .criteria
                .sizes_at(&memory::collect(found.iter().map(|&at| facets[at as usize].centre))?)?;
        }
        let mut last = None;
        for (at, &number) in found.iter().enumerate() {
            let facet = &mut facets[number as usize];
            last = last
                .filter(|&(patch, _)| patch == facet.patch)
                .or_else(|| Some((facet.patch, self.criteria.limits(self.oracle, facet.patch))));
            let least = facet
                .corners
                .iter()
                .map(|corner| 2.0 * samples[corner.index()].size)
                .fold(f32::INFINITY, f32::min);
            let size = last
                .map_or(f64::INFINITY, |last| last.1.size)
                .min(local.get(at).copied().unwrap_or(f64::INFINITY));
            facet.size = least.min(size as f32);
        }
        Ok(found)
    }

    /// Brings the facets down to a multiple of their sizes, by their centres.
    pub(super) fn build_scaffold(&mut self) -> Result<()> {
        loop {
            let mut round = self.restrict()?;
            let facets = &self.complex.facets;
            round.retain(|&at| {
                facets[at as usize].power > (SCAFFOLD * f64::from(facets[at as usize].size)).powi(2)
            });
            order_in_space(&mut round, |at| facets[at as usize].centre)?;
            let candidates =
                memory::collect(round.into_iter().map(|at| Candidate::at_centre(at, &facets[at as usize])))?;
            if self.insert_all(&candidates)? == 0 {
                break;
            }
        }
        let live = (0..).zip(&self.complex.facets).filter(|(_, facet)| facet.state != State::Dead);
        self.judge(&memory::collect(live.map(|(at, _)| at))?, 0)
    }

    /// Sorts new facets into the settled, those of the front and those that wait. All the facets at the
    /// vertices from `first` on are among them.
    fn judge(&mut self, fresh: &[u32], first: usize) -> Result<()> {
        for &at in fresh {
            let is_bad = self.flaw(&self.complex.facets[at as usize]).is_some();
            self.complex.facets[at as usize].state = if is_bad { State::Waiting } else { State::Settled };
        }
        for &at in fresh {
            match self.complex.facets[at as usize].state {
                State::Waiting => self.enqueue(at)?,
                State::Settled if self.settings.method == Method::Frontal => {
                    let edges = edges_of(self.complex.facets[at as usize].corners);
                    for edge in edges.into_iter().filter(|edge| edge[0].max(edge[1]).index() < first) {
                        let waits =
                            |&other: &u32| self.complex.facets[other as usize].state == State::Waiting;
                        let next = self.complex.neighbours(at, edge).find(waits);
                        next.into_iter().try_for_each(|other| self.enqueue(other))?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn enqueue(&mut self, at: u32) -> Result<()> {
        let facet = &self.complex.facets[at as usize];
        let (form, size) = (Form::of(self.complex.mesh.positions(facet.corners)), f64::from(facet.size));
        let bucket = Queue::bucket(form.shortest_squared().min(0.4 * size * size));
        if self.settings.method == Method::Ruppert || self.front_edge(at, &form).is_some() {
            self.complex.facets[at as usize].state = State::Queued;
            return self.front.push(bucket, at);
        }
        self.waiting.push(Queue::bucket(form.shortest_squared()), at)
    }

    /// The shortest edge of a facet that borders a settled one or lies on a curve.
    fn front_edge(&self, at: u32, form: &Form) -> Option<usize> {
        let (facet, mut order) = (&self.complex.facets[at as usize], [0, 1, 2]);
        order.sort_unstable_by_key(|&edge| form.squares[edge].to_bits());
        let is_settled =
            |other: u32| matches!(self.complex.facets[other as usize].state, State::Settled | State::Audited);
        order.into_iter().take_while(|&edge| form.squares[edge] < (2.0 * f64::from(facet.size)).powi(2)).find(
            |&edge| {
                let ends = edges_of(facet.corners)[edge];
                self.curve_of(ends).is_some() || self.complex.neighbours(at, ends).any(is_settled)
            },
        )
    }

    /// Refines until no facet has a flaw that can be mended.
    pub(super) fn advance(&mut self) -> Result<()> {
        loop {
            let (first, fresh) = (self.measured, self.restrict()?);
            self.judge(&fresh, first)?;
            let facets = &mut self.complex.facets;
            let mut round = match self.front.pop_round() {
                Some((_, round)) => round,
                // A new front starts at the shortest edge.
                None => match std::iter::from_fn(|| self.waiting.pop())
                    .find(|&at| facets[at as usize].state == State::Waiting)
                {
                    Some(at) => {
                        facets[at as usize].state = State::Queued;
                        vec![at]
                    }
                    None => return Ok(()),
                },
            };
            round.retain(|&at| facets[at as usize].state == State::Queued);
            order_in_space(&mut round, |at| {
                self.complex.mesh.point(self.complex.facets[at as usize].corners[0])
            })?;
            let candidates = self.candidates(&round)?;
            self.insert_all(&candidates)?;
            // A facet that is still there tries its centre next, and is then given up.
            for at in round {
                let facet = &mut self.complex.facets[at as usize];
                if facet.state == State::Queued {
                    facet.failures += 1;
                    facet.state = if facet.failures > 1 { State::Settled } else { State::Queued };
                    if facet.state == State::Queued {
                        self.front.push(0, at)?;
                    }
                }
            }
        }
    }

    fn candidates(&self, round: &[u32]) -> Result<Vec<Candidate>> {
        let (mut candidates, mut strides) = (memory::with_capacity(round.len())?, Vec::new());
        for &at in round {
            let facet = &self.complex.facets[at as usize];
            let (form, flaw) = (Form::of(self.complex.mesh.positions(facet.corners)), self.flaw(facet));
            let spacing = if flaw == Some(Flaw::Skinny) { self.spacing_of(facet, &form) } else { 0.0 };
            if self.settings.method == Method::Frontal
                && facet.failures == 0
                && let Some(stride) = self.stride(at, &form, flaw, candidates.len())
            {
                memory::push(&mut strides, stride)?;
            }
            candidates.push(Candidate { spacing, ..Candidate::at_centre(at, facet) });
        }
        // A tangent of the circle stands in for it, and is laid again where it was hit too far out.
        for attempt in 0..3 {
            let probe = |stride: &Stride| {
                Probe::through(
                    advance(stride.origin, stride.length, stride.ahead),
                    stride.up.map(|x| x * stride.length),
                )
            };
            let hits = self.oracle.intersect(&memory::collect(strides.iter().map(probe))?)?;
            let mut hits = hits.into_iter();
            strides.retain_mut(|stride| {
                let candidate: &mut Candidate = &mut candidates[stride.candidate];
                let Some(hit) = hits.next().flatten().filter(|hit| hit.site.patch == candidate.site.patch)
                else {
                    return false;
                };
                let reached = sub(hit.site.point, stride.origin);
                if norm(reached) < if attempt == 2 { 1.15 } else { 1.02 } * stride.length {
                    let Stride { clearance, ball, .. } = *stride;
                    *candidate =
                        Candidate { site: hit.site, room: 0.2 * clearance, clearance, ball, ..*candidate };
                    return false;
                }
                (stride.ahead, stride.up) =
                    (unit(reached), cross_3d(cross_3d(stride.ahead, stride.up), unit(reached)));
                true
            });
        }
        Ok(candidates)
    }

    /// The way to the point that makes a good triangle on an edge of a facet, unless its centre is nearer.
    fn stride(&self, at: u32, form: &Form, flaw: Option<Flaw>, candidate: usize) -> Option<Stride> {
        let facet = &self.complex.facets[at as usize];
        let is_large = flaw == Some(Flaw::Large);
        let edge = self.front_edge(at, form).filter(|_| is_large).unwrap_or(form.shortest_edge());
        let (ends, base) = (edges_of(facet.corners)[edge], form.squares[edge].sqrt());
        let [a, b] = self.complex.mesh.positions(ends);
        let local = 0.5
            * f64::from(
                self.complex.samples[ends[0].index()].size + self.complex.samples[ends[1].index()].size,
            );
        let patch = if self.varies {
            self.criteria.limits(self.oracle, facet.patch).size
        } else {
            f64::from(facet.size)
        };
        // The size where the new edges will be, between that at the edge and that at the centre.
        let share = (0.45 * local / distance(a, facet.centre)).min(1.0);
        let size = if local < patch {
            local + share * (f64::from(facet.size) - local)
        } else {
            f64::from(facet.size).max(patch.min(local) * (1.0 - share))
        };
        let ball = (!is_large).then_some((facet.centre, facet.power));
        if base > 2.0 * size {
            let ahead = unit(sub(facet.centre, a));
            let up = unit(advance(form.normal, -dot(form.normal, ahead), ahead));
            let is_start = self.complex.weight(ends[0]) == 0.0 && facet.power > 4.0 * size * size;
            return is_start.then_some(Stride {
                origin: a,
                length: size,
                ahead,
                up,
                candidate,
                clearance: (ROOM * size).powi(2),
                ball,
            });
        }
        let side = if is_large {
            size.min(self.growth() * base)
        } else {
            size.min(self.growth() * base).max(1.02 * base)
        };
        let (middle, along) = (lerp(a, b, 0.5), unit(sub(b, a)));
        let inwards = sub(facet.centre, middle);
        let (inwards, length) = (
            advance(inwards, -dot(inwards, along), along),
            (side * side - 0.25 * base * base).max(0.25 * base * base).sqrt(),
        );
        let clearance = (if is_large { ROOM * side } else { base }).powi(2);
        let is_ahead = dot(cross_3d(along, inwards), form.normal) > 0.0;
        (is_ahead && length < norm(inwards)).then(|| {
            let ahead = unit(inwards);
            Stride { origin: middle, length, ahead, up: cross_3d(along, ahead), candidate, clearance, ball }
        })
    }

    /// The most that the edges of a new triangle may grow, for its apex to keep the angle bound.
    fn growth(&self) -> f64 {
        GROWTH.min(0.95 / self.plan.sine_squared.sqrt()).max(1.0)
    }

    /// Inserts those of some points that have room, and returns how many.
    pub(super) fn insert_all(&mut self, candidates: &[Candidate]) -> Result<usize> {
        let first = self.complex.samples.len();
        for candidate in candidates {
            let Some(gap) = self.insert(candidate, first, Vertex::DEAD)? else { continue };
            // Where two sheets run side by side, the Voronoi cells of each would cut the other until the
            // points were as close as the sheets. Those of mirror images meet midway instead.
            let (site, vertex) = (candidate.site, Vertex(self.complex.samples.len() as u32 - 1));
            let local = self
                .complex
                .facets
                .get(candidate.origin.0 as usize)
                .map_or(f32::INFINITY, |facet| facet.size);
            let size = self.criteria.limits(self.oracle, site.patch).size.min(local.into());
            let is_void = |image: &Site| {
                !self.criteria.is_filled
                    || distance(site.point, image.point) < THINNEST * size
                    || !self.oracle.encloses(lerp(site.point, image.point, 0.5))
            };
            if let Some(image) = self.oracle.opposite(site, MIRROR * gap.sqrt().min(size)).filter(is_void) {
                let spacing = self.complex.samples[vertex.index()].spacing;
                let image = Candidate { spacing, ..Candidate::near(vertex, image, MIRROR_ROOM * gap) };
                self.insert(&image, first, vertex)?;
            }
        }
        Ok(self.complex.samples.len() - first)
    }

    /// Inserts a point if it has room from all vertices but its `twin`, and none from `first` on is in
    /// its ball. The result is the least power of those at it.
    fn insert(
        &mut self,
        &Candidate { site, room, clearance, spacing, origin, ball }: &Candidate,
        first: usize,
        twin: Vertex,
    ) -> Result<Option<f64>> {
        let (count, least_power, mut gap) = (self.complex.samples.len(), self.least_power, 0.0);
        if count >= self.plan.most_points + FAR_COUNT as usize {
            self.is_exhausted = true;
            return Ok(None);
        }
        let is_in = self.complex.insert(site.point, origin, |complex| {
            let corners =
                || complex.cavity.rim().iter().flat_map(|rim| rim.face).filter(|&corner| corner != twin);
            gap = corners().map(|corner| complex.power(corner, site.point)).fold(f64::INFINITY, smaller);
            let is_stale = ball.is_some_and(|(centre, power)| {
                corners().any(|corner| corner.index() >= first && complex.power(corner, centre) < power)
            });
            let sample = Sample {
                role: Role::Surface(site.patch),
                size: f32::INFINITY,
                spacing: spacing.max(gap.sqrt() as f32),
            };
            let is_clear = gap >= clearance
                || corners()
                    .all(|corner| distance_squared(complex.mesh.point(corner), site.point) >= clearance);
            (gap >= room.max(least_power) && is_clear && !is_stale).then_some(sample)
        })?;
        if is_in {
            self.settings.monitor.step(
                "sampling",
                8 * count,
                8 * self.plan.expected.max(count + count / 8),
            )?;
        }
        Ok(is_in.then_some(gap))
    }

    /// Spreads a few witnesses over the surface, as far apart as the scaffold's vertices.
    pub(super) fn sow(&mut self) -> Result<()> {
        let witnesses = &self.survey.witnesses;
        let sites = memory::collect(witnesses.iter().step_by(witnesses.len() / 512 + 1).copied())?;
        let sizes = self.criteria.sizes_at(&memory::collect(sites.iter().map(|site| site.point))?)?;
        let widest = distance(self.survey.bounds[0], self.survey.bounds[1]) / 5.0;
        let candidates = memory::collect(sites.into_iter().zip(sizes).map(|(site, local)| {
            let size = local.min(self.criteria.limits(self.oracle, site.patch).size);
            let room = (SCAFFOLD * size).min(widest).max(size).powi(2);
            Candidate::near(Vertex(0), site, room)
        }))?;
        self.insert_all(&candidates).map(|_| ())
    }
}
