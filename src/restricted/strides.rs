//! Where the front puts its points: on the surface, at the apex of a good triangle on a settled edge.

use super::Sampler;
use super::criteria::Form;
use super::front::Flaw;
use super::insertion::Candidate;
use super::oracle::Probe;
use crate::error::Result;
use crate::geometry::vector::{Point3, advance, cross_3d, distance, dot, lerp, norm, sub, unit};
use crate::memory;
use crate::options::Method;
use crate::solid::edges_of;

/// The edges of a new triangle are at most this many times as long as the edge that it stands on.
const GROWTH: f64 = 1.35;
/// A point of the front needs this share of its edges' length free around it.
const ROOM: f64 = 0.72;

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
    /// The point that each of some bad facets calls for.
    pub(super) fn candidates(&self, round: &[u32]) -> Result<Vec<Candidate>> {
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
}
