//! Repairing the vertices that have a bad valence, or cannot reach the surface for some other reason.
//!
//! Li (2006) removes those with too few neighbours, by a few patterns. Here every flip, collapse and split around
//! such a vertex is ranked by what it does to the valences, and the first that lowers the cost of the fit is kept.

use super::fit::Fitter;
use super::trials::Change;
use crate::error::Result;
use crate::geometry::vector::distance;
use crate::{memory, watch};

/// A vertex that is so many edges from the surface or from its anchor is stuck.
const STUCK: f64 = 0.1;
/// A change must gain so much, and a collapse more, as it saves the cost of two triangles by itself.
const LEAST_GAIN: f64 = 0.1;
const LEAST_GAIN_OF_COLLAPSE: f64 = 1.0;
/// No edge is split that is shorter than this share of the mean.
const SHORTEST_SPLIT: f64 = 0.8;

impl Fitter<'_> {
    /// Whether a change was worth keeping.
    fn try_out(&mut self, change: Change) -> Result<bool> {
        let least = if matches!(change, Change::Collapse(_)) { LEAST_GAIN_OF_COLLAPSE } else { LEAST_GAIN };
        if self.begin(change)?
            && let Some(changed) = self.settle()
            && self.increase(&changed, Self::cost) < -least
        {
            return self.conclude(&changed);
        }
        self.net.undo();
        Ok(false)
    }

    /// Takes the teeth and the notches out of the borders that the grid has left, before they are pressed flat.
    pub(super) fn straighten_borders(&mut self) -> Result<()> {
        let borders =
            memory::collect(self.net.vertices().filter(|&vertex| self.net.knot(vertex).is_on_border))?;
        for (step, &vertex) in borders.iter().chain(&borders).enumerate() {
            watch::tick(16 * step)?;
            if self.net.knot(vertex).is_on_border && self.net.badness(vertex) > 0 {
                self.try_out(Change::Straighten(vertex))?;
            }
        }
        Ok(())
    }

    /// Tries each flip that brings the valences nearer to six.
    pub(super) fn even_out(&mut self) -> Result<()> {
        for (step, vertex) in memory::collect(self.net.vertices())?.into_iter().enumerate() {
            watch::tick(16 * step)?;
            if watch::is_due(16 * step) && watch::must_stop() {
                break;
            }
            let edges =
                self.net.ring(vertex).iter().filter(|&&other| other > vertex).map(|&other| [vertex, other]);
            if let Some((..0, edge)) = edges.filter_map(|edge| Some((self.net.flip_cost(edge)?, edge))).min()
            {
                self.try_out(Change::Flip(edge))?;
            }
        }
        Ok(())
    }

    /// Tries up to so many changes at each vertex that has a bad valence, or that is stuck if those count.
    pub(super) fn repair(&mut self, tries: usize, frees_stuck: bool, max_points: usize) -> Result<()> {
        for (step, vertex) in memory::collect(self.net.vertices())?.into_iter().enumerate() {
            watch::tick(16 * step)?;
            let (knot, net) = (*self.net.knot(vertex), &self.net);
            let is_stuck = || {
                self.attraction(vertex, net.facing(vertex)).0.at([0.0; 3])
                    > self.weight * (STUCK * self.length).powi(2)
            };
            // Two triangles make a straight border only with two right angles, but they do suit a corner.
            let is_suspect = net.badness(vertex) > 0 || knot.is_on_border && net.excess(vertex) < 0;
            if knot.ring().is_empty() || !(is_suspect || frees_stuck && is_stuck()) {
                continue;
            } else if watch::must_stop() {
                break;
            }
            let spokes = || knot.ring().iter().map(|&other| [vertex, other]);
            let is_long =
                |&[a, b]: &[u32; 2]| distance(net.point(a), net.point(b)) > SHORTEST_SPLIT * self.length;
            let splits = spokes()
                .chain(knot.rim())
                .filter(|edge| net.count < max_points && is_long(edge))
                .map(Change::Split);
            let changes = spokes()
                .chain(knot.rim())
                .map(Change::Flip)
                .chain(spokes().map(Change::Collapse))
                .chain(splits);
            let changes = changes.chain(knot.is_on_border.then_some(Change::Straighten(vertex)));
            let mut ranked = Vec::new();
            for change in Vec::from_iter(changes) {
                if self.begin(change)? {
                    let unevenness = |own: &Self, vertices: &[u32]| {
                        let cost =
                            |&vertex: &u32| own.net.excess(vertex).pow(2) + 2 * own.net.badness(vertex);
                        f64::from(vertices.iter().map(cost).sum::<i32>())
                    };
                    ranked.push((self.increase(&self.net.changed(), unevenness) as i32, change));
                }
                self.net.undo();
            }
            ranked.sort_by_key(|own| own.0);
            for (_, change) in ranked.into_iter().take(tries) {
                if self.try_out(change)? {
                    break;
                }
            }
        }
        Ok(())
    }
}
