//! Frontal-Delaunay refinement of the facets (Engwirda, "Locally optimal Delaunay-refinement and
//! optimisation-based mesh generation", 2014; the order is that of Engwirda and Ivers, 2016).
//!
//! A bad facet waits until it borders a settled one or a curve. A round then takes all such facets
//! with edges of one scale, finds their points a batch at a time, and inserts those that still have room.

use super::Sampler;
use super::complex::{Complex, Facet, State};
use super::criteria::Form;
use super::insertion::Candidate;
use crate::error::Result;
use crate::geometry::vector::{distance, dot, sub};
use crate::kernel::Vertex;
use crate::memory;
use crate::options::Method;
use crate::solid::{Queue, edges_of, order_in_space};

/// A facet is large if its circumradius is over this many sizes, and its longest edge over this many.
const LARGEST_RADIUS: f64 = 0.75;
const LARGEST_EDGE: f64 = 1.25;
/// Before the front starts, the facets are brought down to this many sizes. That keeps cavities small.
const SCAFFOLD: f64 = 8.0;
/// A stretch of the front advances by up to about this many layers before the next has its turn.
const LAYERS: usize = 30;
/// A point for the sake of shape needs this share of the spacing: next to a ball, and elsewhere.
const LEAST_GAPS: [f64; 2] = [0.4, 0.25];
/// Next to a ball, it also needs this share of the radius.
const AT_RIM: f64 = 0.45;

/// What is wrong with a facet, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Large,
    /// Its Voronoi edge meets the surface twice, or a corner is on another patch.
    Tangled,
    Far,
    Skinny,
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
            && facet.power > self.floor_at(facet, self.plan.depth.fine, 1.0).powi(2)
            && !self.is_hopeless(facet)
        {
            Some(Flaw::Tangled)
        } else if height * height > self.criteria.distance.powi(2) * dot(form.normal, form.normal)
            && facet.power > self.floor_at(facet, self.plan.depth.fine, 1.0).powi(2)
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
    pub(super) fn spacing_of(&self, facet: &Facet, form: &Form) -> f32 {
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
            let sizes = self.criteria.sizes_at(&mesh.points.as_slice()[first..])?;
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
    pub(super) fn front_edge(&self, at: u32, form: &Form) -> Option<usize> {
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
        self.update()?;
        loop {
            let facets = &mut self.complex.facets;
            let (bucket, mut round) = match self.front.pop_round() {
                Some(round) => round,
                // A new front starts at the shortest edge.
                None => match std::iter::from_fn(|| self.waiting.pop())
                    .find(|&at| facets[at as usize].state == State::Waiting)
                {
                    Some(at) => {
                        facets[at as usize].state = State::Queued;
                        (0, vec![at])
                    }
                    None => return Ok(()),
                },
            };
            round.retain(|&at| facets[at as usize].state == State::Queued);
            self.order(&mut round)?;
            for batch in round.chunks(self.batch()) {
                self.push_on(batch, bucket)?;
            }
        }
    }

    /// Orders facets in space, and drops repeats.
    fn order(&self, round: &mut Vec<u32>) -> Result<()> {
        order_in_space(round, |at| self.complex.mesh.point(self.complex.facets[at as usize].corners[0]))
    }

    /// Advances one stretch of the front by some layers, as far as its edges stay in their bucket. The
    /// cells and the input there are then in the cache.
    fn push_on(&mut self, batch: &[u32], bucket: u16) -> Result<()> {
        let mut front = std::mem::take(&mut self.front);
        self.step(batch)?;
        let mut budget = LAYERS * batch.len();
        while let Some((own, mut round)) = self.front.pop_round() {
            if own <= bucket && round.len() <= budget {
                budget -= round.len();
                self.order(&mut round)?;
                self.step(&round)?;
            } else {
                round.into_iter().try_for_each(|at| front.push(own, at))?;
            }
        }
        self.front = front;
        Ok(())
    }

    /// How many points go in before their facets are found. Few keep the work in the cache, but a callback
    /// is better asked about many.
    fn batch(&self) -> usize {
        if self.is_labelled || self.varies { 2048 } else { 32 }
    }

    /// Inserts the points of those facets that are still queued.
    fn step(&mut self, batch: &[u32]) -> Result<()> {
        let is_queued = |at: &u32| self.complex.facets[*at as usize].state == State::Queued;
        let batch = memory::collect(batch.iter().copied().filter(is_queued))?;
        self.insert_all(&self.candidates(&batch)?)?;
        // A facet that is still there tries its centre next, and is then given up.
        for at in batch {
            let facet = &mut self.complex.facets[at as usize];
            if facet.state == State::Queued {
                facet.failures += 1;
                facet.state = if facet.failures > 1 { State::Settled } else { State::Queued };
                if facet.state == State::Queued {
                    self.front.push(0, at)?;
                }
            }
        }
        self.update()
    }

    /// Finds and judges the facets of the new points.
    fn update(&mut self) -> Result<()> {
        let (first, fresh) = (self.measured, self.restrict()?);
        self.judge(&fresh, first)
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
