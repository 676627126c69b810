//! Which of the points that refinement calls for go in, and their mirror images.

use super::Sampler;
use super::complex::{FAR_COUNT, Facet, Role, Sample};
use super::oracle::Site;
use crate::error::Result;
use crate::geometry::vector::{Point3, distance, distance_squared, lerp, smaller};
use crate::kernel::Vertex;
use crate::mesh::{Cause, NONE};
use crate::watch;

/// A point is mirrored onto a sheet that is within this share of its edges, if the image has this share
/// of its power to the nearest vertex.
const MIRROR: f64 = 0.7;
const MIRROR_ROOM: f64 = 0.3;
/// Mirror images make flat cells, so a part that is filled has them only if it is under so many sizes thick.
const THINNEST: f64 = 1.0 / 30.0;
/// The time limit leaves this many points besides the balls, as fewer may enclose nothing.
const FEWEST_POINTS: usize = 1000;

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

impl Sampler<'_> {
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
            self.spent = Some(Cause::MaxPoints);
        } else if self.spent.is_none()
            && count >= self.cover.balls.len() + FEWEST_POINTS
            && watch::must_stop()
        {
            self.spent = Some(Cause::TimeLimit);
        }
        if self.spent.is_some() {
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
            watch::step("sampling", 8 * count, 8 * self.plan.expected.max(count + count / 8))?;
        }
        Ok(is_in.then_some(gap))
    }
}
