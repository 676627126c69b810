//! Collapsing edges within the bounds on the angles, the cheapest first by the quadrics of Garland and Heckbert (1997).
//!
//! Li (2006) keeps one queue up to date. Here the edges are ranked a round at a time, and the mesh is fitted again
//! between rounds, which gives the next its slack.

use super::fit::Fitter;
use super::region::Quadric;
use super::trials::Change;
use crate::error::Result;
use crate::geometry::vector::{distance_squared, lerp, norm, normal, perpendiculars, sub, unit};
use crate::{memory, sorting, watch};

/// A round removes at most this share of the vertices.
const SHARE: f64 = 0.2;
/// For `improve` at 1 and 2: a round that removes the first share of them is brisk, and one that removes no more than
/// the second has stalled.
const BRISK: [f64; 2] = [0.15, 0.05];
const STALLED: [f64; 2] = [0.03, 0.005];
/// Every edge costs as much as if the surface turned by about the root of this along it, so that flat parts
/// coarsen evenly.
const LEAST_BEND: f64 = 1e-3;
/// Each collapse that fails at a vertex makes its edges so many times dearer, until its triangles change.
const DEARER: f64 = 1.5;
const STIFFNESS: f64 = 100.0;
/// The limit on the distance starts at so many edges, and rises by a factor after each round that is not brisk. At
/// the last it would hold nothing back, and goes.
const FIRST_LIMIT: f64 = 0.4;
const RISE: f64 = 1.25;
const LAST_LIMIT: f64 = 0.6;

/// What a collapse may leave behind. Each level is for when the last has stalled.
#[derive(Clone, Copy)]
struct Level {
    /// Of a vertex that loses neighbours. A vertex with too few makes a dent.
    least_excess: i32,
    /// How much it may add to the cost of the fit.
    most_cost: f64,
}

const LEVELS: [Level; 3] = [
    Level { least_excess: -1, most_cost: 25.0 },
    Level { least_excess: -2, most_cost: 100.0 },
    Level { least_excess: -3, most_cost: f64::INFINITY },
];

impl Fitter<'_> {
    /// Removes vertices until so many are left, or until no more can go.
    pub(super) fn decimate(&mut self, target: usize, effort: usize) -> Result<()> {
        let (first, stalled, mut level) = (self.net.count, STALLED[effort - 1], 0);
        // Dents are worth it only to reach a target.
        let levels = if target > 0 { LEVELS.len() } else { 1 };
        // Towards a target, the limit on the distance rises only as it has to, so that the error stays even.
        let most = self.cover.limit;
        let capped = |limit: f64| Some(limit.min(most.unwrap_or(limit)));
        if target > 0 {
            self.cover.limit = capped(FIRST_LIMIT * self.length);
        }
        let mut failures = memory::filled(self.net.knots.len(), 0u8)?;
        while self.net.count > target && level < levels && !watch::must_stop() {
            let before = self.net.count;
            watch::report("decimation", (first - before) as f64 / (first - target) as f64)?;
            self.survey()?;
            self.set_stiffness(STIFFNESS);
            let goal = target.max(before - (SHARE * before as f64).ceil() as usize);
            let mut is_merged = memory::filled(self.net.knots.len(), false)?;
            let edges = self.ranked_edges(&failures)?;
            // The dearer edges wait, unless the cheapest third has nothing to give.
            for (step, &(_, edge @ [a, b])) in edges.iter().enumerate() {
                watch::tick(64 * step)?;
                let removed = (before - self.net.count) as f64;
                let has_enough = 3 * step > edges.len() && removed > stalled * before as f64;
                if self.net.count <= goal || has_enough || watch::must_stop() {
                    break;
                } else if is_merged[a as usize] || is_merged[b as usize] || !self.net.ring(a).contains(&b) {
                    continue;
                }
                match self.collapse(edge, LEVELS[level])? {
                    Some(changed) => {
                        changed.into_iter().for_each(|vertex| failures[vertex as usize] = 0);
                        (is_merged[a as usize], is_merged[b as usize]) = (true, true);
                    }
                    None => edge
                        .into_iter()
                        .for_each(|end| failures[end as usize] = failures[end as usize].saturating_add(1)),
                }
            }
            let share = (before - self.net.count) as f64 / before as f64;
            if self.net.count > goal && share < BRISK[effort - 1] {
                let is_rising = |limit: &f64| self.cover.limit != most && *limit < LAST_LIMIT * self.length;
                match self.cover.limit.filter(is_rising) {
                    Some(limit) => self.cover.limit = capped(RISE * limit),
                    None => (self.cover.limit, level) = (most, level + usize::from(share <= stalled)),
                }
            }
            self.sweep(effort)?;
        }
        Ok(())
    }

    /// The vertices that have changed, if the collapse is kept.
    fn collapse(&mut self, edge: [u32; 2], level: Level) -> Result<Option<Vec<u32>>> {
        let dents = |own: &Self, vertices: &[u32]| {
            vertices.iter().filter(|&&vertex| own.net.excess(vertex) < level.least_excess).count() as f64
        };
        if self.begin(Change::Collapse(edge))?
            && self.increase(&self.net.changed(), dents) <= 0.0
            && let Some(changed) = self.settle()
            && self.increase(&changed, Self::cost) < level.most_cost
        {
            return Ok(self.conclude(&changed)?.then_some(changed));
        }
        self.net.undo();
        Ok(None)
    }

    /// The edges with the bits of their costs, in order.
    fn ranked_edges(&self, failures: &[u8]) -> Result<Vec<(u64, [u32; 2])>> {
        let net = &self.net;
        // Each is about its own vertex. A border has the planes along it, too.
        let quadrics = memory::collect((0..net.knots.len() as u32).map(|vertex| {
            let (knot, mut quadric) = (net.knot(vertex), Quadric::default());
            let normals = net.star(vertex).map(|triangle| normal(net.corners(triangle)));
            let area: f64 = normals.clone().map(norm).sum();
            normals.for_each(|facing| quadric.add(norm(facing) / area, unit(facing), 0.0));
            if let ([first, .., last], true) = (knot.ring(), knot.is_on_border) {
                let across = [first, last].map(|&end| perpendiculars(sub(net.point(end), knot.point)));
                across.as_flattened().iter().for_each(|&across| quadric.add(0.5, across, 0.0));
            }
            quadric
        }))?;
        let edges =
            net.vertices().flat_map(|a| net.ring(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
        let mut edges = memory::collect(edges.map(|edge @ [a, b]| {
            let [from, to] = edge.map(|end| net.point(end));
            let error = |share: f64| {
                let place = lerp(from, to, share);
                quadrics[a as usize].at(sub(place, from)) + quadrics[b as usize].at(sub(place, to))
            };
            let least = [0.0, 0.5, 1.0].map(error).into_iter().fold(f64::INFINITY, f64::min);
            let tries = (i32::from(failures[a as usize]) + i32::from(failures[b as usize])).min(30);
            let gap = self.cover.gaps[a as usize].max(self.cover.gaps[b as usize]);
            let cost =
                (least.max(0.0) + LEAST_BEND * distance_squared(from, to) + gap * gap) * DEARER.powi(tries);
            (cost.to_bits(), edge)
        }))?;
        sorting::sort(&mut edges).map(|()| edges)
    }
}
