//! The loop of sampling: refine, audit, and start again where protecting balls were too large.

use rustc_hash::FxHashMap;

use super::complex::{Complex, FAR_COUNT, Facet, Role, Sample};
use super::criteria::Criteria;
use super::oracle::{Oracle, Survey};
use super::protect::{Ball, Cover, Protector, Ward};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::frame::shortest_edge;
use crate::geometry::vector::{Point3, distance, magnitude};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::{Bound, Cause, NONE};
use crate::options::Settings;
use crate::size::SizeField;
use crate::solid::{Face, Queue, undirected};

/// Next to a ball, a facet is refined down to this share of its radius, times the opening of its wedge.
const BESIDE_BALL: f64 = 0.3;
/// The most audits, and the most times that the balls are placed anew.
const AUDITS: usize = 400;
const COVERS: usize = 24;
/// At a fold, each new point makes new faults. The audits stop if there are far more than there were
/// this many audits ago.
const PATIENCE: usize = 24;
/// The points within this many radii of a ball that has changed are placed anew.
const WAKE: f64 = 3.0;

/// How far a sampling goes for the sake of topology.
#[derive(Clone, Copy, Debug)]
pub(super) struct Depth {
    /// Facets that are suspect are refined down to this radius...
    pub(super) fine: f64,
    /// ...and those that are wrong down to this...
    pub(super) finest: f64,
    /// ...while the audits have added no more than this many points for each that the first
    /// refinement made, and so many besides.
    pub(super) budget: [usize; 2],
    /// The shortest piece of a curve.
    pub(super) piece: f64,
}

/// What one run of sampling aims at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub(super) depth: Depth,
    /// About how many points the sizes need, and how many there may be.
    pub(super) expected: usize,
    pub(super) most_points: usize,
    /// That of the smallest angle.
    pub(super) sine_squared: f64,
}

pub(super) struct Sampler<'a> {
    pub(super) complex: Complex,
    pub(super) oracle: &'a dyn Oracle,
    pub(super) survey: &'a Survey,
    pub(super) criteria: &'a Criteria<'a>,
    pub(super) settings: &'a Settings<'a>,
    pub(super) cover: Cover,
    /// The curve of each piece.
    pieces: FxHashMap<[Vertex; 2], u32>,
    /// For each corner, how many curves with known patches end there.
    pub(super) degrees: Vec<usize>,
    pub(super) front: Queue,
    pub(super) waiting: Queue,
    /// For each witness, a facet that is near enough to it.
    pub(super) guards: Vec<u32>,
    pub(super) plan: Plan,
    /// No point goes nearer than this to another, squared.
    pub(super) least_power: f64,
    /// The audits refine next to a ball down to this share of what the front does.
    pub(super) rim: f64,
    pub(super) is_labelled: bool,
    pub(super) varies: bool,
    pub(super) bounds_area: bool,
    /// The vertices from here on have no size and no facets yet.
    pub(super) measured: usize,
    /// The budget that ran out, if one did.
    pub(super) spent: Option<Cause>,
    /// Where the last audit found a bound missed.
    pub(super) faults: Vec<(Point3, Bound)>,
}

enum Attempt<'a> {
    Done(Box<Sampler<'a>>),
    /// The audits after this one made things worse.
    BestAt(usize),
}

impl<'a> Sampler<'a> {
    pub(super) fn run(
        (oracle, survey): (&'a dyn Oracle, &'a Survey),
        criteria: &'a Criteria<'a>,
        settings: &'a Settings<'a>,
        plan: Plan,
    ) -> Result<Self> {
        // Sampling is deterministic, so a second run gets back to where the first was at its best.
        let mut last_audit = AUDITS;
        loop {
            match Self::attempt((oracle, survey), criteria, settings, plan, last_audit)? {
                Attempt::Done(sampler) => return Ok(*sampler),
                Attempt::BestAt(audit) => last_audit = audit,
            }
        }
    }

    fn attempt(
        (oracle, survey): (&'a dyn Oracle, &'a Survey),
        criteria: &'a Criteria<'a>,
        settings: &'a Settings<'a>,
        plan @ Plan { depth, expected, .. }: Plan,
        last_audit: usize,
    ) -> Result<Attempt<'a>> {
        let shortest =
            64.0 * shortest_edge([magnitude(survey.bounds[0]).max(magnitude(survey.bounds[1]))]).max(1e-14);
        let mut protector =
            Protector::new(survey, oracle, criteria, settings, depth.piece.max(16.0 * shortest))?;
        let mut degrees = memory::filled(survey.network.corners.len(), 0)?;
        let known = survey.network.curves.iter().filter(|curve| !curve.seam.patches.is_empty());
        known.flat_map(|curve| curve.ends).flatten().for_each(|end| degrees[end as usize] += 1);
        let cover = protector.cover()?;
        let (pieces, front, waiting, guards, faults) = Default::default();
        let mut sampler = Self {
            complex: Complex::new(survey.bounds, &cover, &[], settings)?,
            oracle,
            survey,
            criteria,
            settings,
            cover,
            pieces,
            degrees,
            front,
            waiting,
            guards,
            plan,
            least_power: shortest * shortest,
            rim: 1.0,
            is_labelled: oracle.labels(&[])?.is_some(),
            varies: criteria.sizing.varies(),
            bounds_area: criteria.area_limits.1.is_finite() || !criteria.area_limits.0.is_empty(),
            measured: 0,
            spent: None,
            faults,
        };
        sampler.start()?;
        sampler.sow()?;
        sampler.build_scaffold()?;
        sampler.advance()?;
        let most = (depth.budget[0] + 1) * sampler.complex.samples.len().max(expected) + depth.budget[1];
        let (mut covers, mut best) = (1, (f64::INFINITY, 0));
        for audit in 0..=last_audit {
            let findings = sampler.audit()?;
            sampler.faults = findings.faults;
            let weight = |fault: &(Point3, Bound)| if fault.1 == Bound::Topology { 1.0 } else { 4.0 };
            let harm = sampler.faults.iter().map(weight).sum::<f64>();
            best = if harm < 0.9 * best.0 && sampler.complex.walls().next().is_some() {
                (harm, audit)
            } else {
                best
            };
            let is_last = audit == last_audit || sampler.complex.samples.len() > most;
            if sampler.spent == Some(Cause::TimeLimit) {
                break;
            } else if last_audit == AUDITS
                && harm > 1.5 * best.0 + 50.0
                && (is_last || audit > best.1 + PATIENCE)
            {
                return Ok(Attempt::BestAt(best.1));
            } else if is_last {
                break;
            }
            let candidates =
                memory::collect(findings.candidates.into_iter().map(|(_, candidate)| candidate))?;
            let added = sampler.insert_all(&candidates)?;
            // New balls undo the work near them, so they do not wait for all of it to be done.
            let mut shrinks = false;
            for ball in
                findings.balls.into_iter().filter(|_| covers < COVERS && (added == 0 || audit % 4 == 3))
            {
                shrinks |= protector.shrink(sampler.ball(ball))?;
            }
            if shrinks && sampler.spent.is_none() {
                // At the tip of a pleat, a smaller ball has the same rim; only finer points there help.
                (covers, sampler.rim) = (covers + 1, 0.5 * sampler.rim);
                sampler.change_cover(protector.cover()?)?;
            } else if added == 0 {
                break;
            }
            sampler.advance()?;
        }
        Ok(Attempt::Done(Box::new(sampler)))
    }

    /// Sets up all that depends on the complex and the cover.
    fn start(&mut self) -> Result<()> {
        self.pieces.clear();
        memory::reserve_entries(&mut self.pieces, self.cover.pieces.len())?;
        let ends = |ends: [u32; 2]| undirected(ends.map(|end| Vertex(end + FAR_COUNT)));
        self.pieces.extend(self.cover.pieces.iter().map(|piece| (ends(piece.ends), piece.curve)));
        self.guards = memory::filled(self.survey.witnesses.len(), NONE)?;
        (self.front, self.waiting, self.measured) = (Queue::default(), Queue::default(), FAR_COUNT as usize);
        Ok(())
    }

    /// Triangulates new balls with the points that are clear of all those that have changed.
    fn change_cover(&mut self, cover: Cover) -> Result<()> {
        let mut all = memory::collect(self.cover.balls.iter().chain(&cover.balls))?;
        all.sort_unstable_by_key(|ball| ball.key());
        let changed = memory::collect(
            all.chunk_by(|a, b| a.key() == b.key()).filter(|run| run.len() == 1).map(|run| *run[0]),
        )?;
        let tree = BoxTree::new(changed.iter().map(|ball| Bounds::around(ball.centre, WAKE * ball.radius)))?;
        let is_clear = |&(point, sample): &(Point3, Sample)| {
            let depth = |at: usize| {
                if distance(point, changed[at].centre) < WAKE * changed[at].radius { 0.0 } else { 1.0 }
            };
            matches!(sample.role, Role::Surface(_)) && tree.search(point, f64::MIN_POSITIVE, depth) > 0.0
        };
        let samples = self.complex.mesh.points.iter().copied().zip(self.complex.samples.iter().copied());
        let kept = memory::collect(samples.filter(is_clear))?;
        (self.complex, self.cover) = (Complex::new(self.survey.bounds, &cover, &kept, self.settings)?, cover);
        self.start()?;
        self.build_scaffold()
    }

    pub(super) fn ball(&self, vertex: Vertex) -> &Ball {
        &self.cover.balls[(vertex.0 - FAR_COUNT) as usize]
    }

    pub(super) fn is_ball(&self, vertex: Vertex) -> bool {
        (vertex.0.wrapping_sub(FAR_COUNT) as usize) < self.cover.balls.len()
    }

    /// The curve that an edge is a piece of.
    #[inline]
    pub(super) fn curve_of(&self, edge @ [a, b]: [Vertex; 2]) -> Option<u32> {
        if self.is_ball(a) && self.is_ball(b) { self.pieces.get(&undirected(edge)).copied() } else { None }
    }

    pub(super) fn largest_ball(&self, corners: Face) -> Option<Vertex> {
        let balls = corners.into_iter().filter(|&corner| self.is_ball(corner));
        balls.max_by(|&a, &b| self.ball(a).radius.total_cmp(&self.ball(b).radius))
    }

    /// The radius below which a facet is not refined, but for its size and shape.
    pub(super) fn floor_at(&self, facet: &Facet, floor: f64, rim: f64) -> f64 {
        let network = &self.survey.network;
        self.largest_ball(facet.corners).map(|ball| self.ball(ball)).map_or(floor, |ball| {
            let opening = match ball.ward {
                Ward::Corner(at) => network.corners[at as usize].opening,
                Ward::Curve(at) => network.curves[at as usize].opening,
            };
            (BESIDE_BALL * (rim * opening).max(0.01) * ball.radius).max(self.plan.depth.finest.min(floor))
        })
    }
}
