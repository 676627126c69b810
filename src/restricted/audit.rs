//! What no single facet shows: the topology, and the distance both ways.

use super::Sampler;
use super::complex::{FAR_COUNT, Facet, State};
use super::criteria::Form;
use super::insertion::Candidate;
use super::loops::loops;
use super::oracle::{Patch, Site};
use super::patches::characteristics;
use super::umbrellas::Umbrellas;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::random::Random;
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{
    Point3, advance, distance, distance_squared, is_near_triangle, lerp, triangle_distance, unit,
};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::{Bound, NONE};
use crate::size::{BATCH, LONGEST_EDGE};
use crate::solid::edges_of;
use crate::sorting;
use crate::watch;

/// The search for a facet near a witness goes past at most this many vertices that are in none.
const MOST_IDLE: usize = 16;
/// The witnesses of one task.
const WITNESSES_AT_ONCE: usize = 4096;

/// What an audit finds, and what it would do about it.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// Each with its urgency.
    pub(super) candidates: Vec<(f64, Candidate)>,
    /// Balls that are in the way.
    pub(super) balls: Vec<Vertex>,
    /// Where a bound is missed.
    pub(super) faults: Vec<(Point3, Bound)>,
}

impl Sampler<'_> {
    pub(super) fn audit(&mut self) -> Result<Findings> {
        watch::report("audit", 0.0)?;
        let (umbrellas, mut findings) = (Umbrellas::of(&self.complex)?, Findings::default());
        self.check_witnesses(&umbrellas, &mut findings)?;
        self.check_vertices(&umbrellas, &mut findings)?;
        self.check_facets(&mut findings)?;
        if findings.candidates.is_empty() && findings.balls.is_empty() {
            self.check_characteristics(&mut findings)?;
        }
        // Within a power of two, they stay in spatial order.
        sorting::sort_stably(&mut findings.candidates, |candidate| {
            std::cmp::Reverse(candidate.0.max(0.0).to_bits() >> 52)
        })?;
        findings.balls.sort_unstable();
        findings.balls.dedup();
        Ok(findings)
    }

    /// Asks for a point at the centre of a facet; or, if that is small beside a ball, for a smaller ball.
    fn refine(&self, at: u32, floor: f64, findings: &mut Findings) -> Result<()> {
        let facet = &self.complex.facets[at as usize];
        if facet.power > self.floor_at(facet, floor, self.rim).powi(2).max(self.least_power)
            && facet.failures < 2
        {
            return memory::push(&mut findings.candidates, (facet.power, Candidate::at_centre(at, facet)));
        }
        self.largest_ball(facet.corners)
            .into_iter()
            .try_for_each(|ball| memory::push(&mut findings.balls, ball))
    }

    fn check_vertices(&mut self, umbrellas: &Umbrellas, findings: &mut Findings) -> Result<()> {
        let mut spokes = Vec::new();
        for vertex in (FAR_COUNT..self.complex.samples.len() as u32).map(Vertex) {
            watch::tick(vertex.index())?;
            // A point in no facet does no harm. If one should be there, a witness says so.
            let is_idle = umbrellas.at(vertex).is_empty() && !self.is_ball(vertex);
            if is_idle
                || self.complex.is_sound[vertex.index()]
                || self.is_sound(vertex, umbrellas.at(vertex), &mut spokes)?
            {
                self.complex.is_sound[vertex.index()] = true;
                continue;
            }
            memory::push(&mut findings.faults, (self.complex.mesh.point(vertex), Bound::Topology))?;
            match self.complex.largest_facet_at(vertex)? {
                Some(at) if self.is_hopeless(&self.complex.facets[at as usize]) => {}
                Some(at) => self.refine(at, self.plan.depth.finest, findings)?,
                None => memory::push(&mut findings.balls, vertex)?,
            }
        }
        Ok(())
    }

    /// A witness that is all but a vertex, and yet far from any facet, is on a part that is too small or
    /// too thin for the Voronoi edges to cut. Points around it, ever nearer, lead to more of that part.
    fn find_company(
        &mut self,
        point: Point3,
        near: Vertex,
        reach: f64,
        findings: &mut Findings,
    ) -> Result<()> {
        let mut radius = reach;
        while radius > self.plan.depth.finest {
            let directions =
                [0; 14].map(|_| unit([0; 3].map(|_| self.complex.random.below(2001) as f64 - 1000.3)));
            let places = directions.map(|direction| advance(point, radius, direction));
            let mut has_found = false;
            for site in self.oracle.sites_between(&places)? {
                let (gap, (_, power)) =
                    (distance(site.point, point), self.complex.nearest(site.point, near)?);
                if power > 0.02 * radius * radius && gap > 0.1 * radius {
                    let candidate = Candidate::near(near, site, 0.5 * power);
                    memory::push(&mut findings.candidates, (power, candidate))?;
                    has_found = true;
                }
            }
            radius *= if has_found { 0.0 } else { 0.5 };
        }
        Ok(())
    }

    /// Whether a facet may stand for a witness. Between labels, it need only bound one of its materials.
    fn stands_for(&self, facet: &Facet, patch: Patch) -> bool {
        facet.patch == patch
            || self.oracle.sides(patch).zip(self.oracle.sides(facet.patch)).is_some_and(|(wanted, found)| {
                wanted.iter().any(|label| *label != 0 && found.contains(label))
            })
    }

    /// From the surface to the facets. A witness is checked again only when its facet has gone.
    fn check_witnesses(&mut self, umbrellas: &Umbrellas, findings: &mut Findings) -> Result<()> {
        let mut guards = std::mem::take(&mut self.guards);
        let stretches = guards.chunks_mut(WITNESSES_AT_ONCE).zip((0..).step_by(WITNESSES_AT_ONCE));
        let unguarded = self
            .settings
            .crew
            .map(stretches, |(guards, first)| self.find_guards(umbrellas, guards, first))?;
        let mut strays = Vec::new();
        for (step, &(at, near)) in unguarded.iter().flatten().enumerate() {
            watch::step("audit", 8 * step, 8 * guards.len())?;
            let site = self.survey.witnesses[at];
            let (near, power) = self.complex.nearest(site.point, near)?;
            let nearest = self.nearest_facet(site, near, umbrellas)?;
            guards[at] =
                nearest.filter(|&(gap, _)| gap <= self.criteria.distance).map_or(NONE, |(_, facet)| facet);
            if guards[at] == NONE {
                memory::push(&mut findings.faults, (site.point, Bound::Distance))?;
                memory::push(&mut strays, (site, (near, power), nearest))?;
            }
        }
        self.guards = guards;
        // The farthest from each vertex go first. The others would crowd around it, and may not be needed.
        let mut farthest = memory::filled(self.complex.samples.len(), f64::NEG_INFINITY)?;
        for &(_, (near, power), _) in &strays {
            farthest[near.index()] = farthest[near.index()].max(power);
        }
        for (step, (site, (near, power), nearest)) in strays.into_iter().enumerate() {
            watch::tick(step)?;
            if power >= 0.25 * farthest[near.index()] || farthest[near.index()] <= 0.0 {
                self.approach(site, (near, power), nearest, findings)?;
            }
        }
        Ok(())
    }

    /// Looks for the guards of the witnesses from the `first` on, at the vertices that a descent comes to. It
    /// returns the witnesses that have none there, each with a vertex near it.
    fn find_guards(
        &self,
        umbrellas: &Umbrellas,
        guards: &mut [u32],
        first: usize,
    ) -> Result<Vec<(usize, Vertex)>> {
        let (complex, witnesses) = (&self.complex, &self.survey.witnesses);
        watch::report("audit", first as f64 / witnesses.len() as f64)?;
        let (mut near, mut last, mut random, mut unguarded) =
            (Vertex(0), NONE, Random::default(), Vec::new());
        for (guard, at) in guards.iter_mut().zip(first..) {
            if complex.facets.get(*guard as usize).is_some_and(|facet| facet.state == State::Audited) {
                continue;
            }
            let (Site { point, patch }, start) = (witnesses[at], near);
            let is_guard = |&number: &u32| {
                let facet = &complex.facets[number as usize];
                self.stands_for(facet, patch)
                    && is_near_triangle(point, complex.mesh.positions(facet.corners), self.criteria.distance)
            };
            let mut descend = |from: Vertex| {
                near = umbrellas.descend(complex, from, point);
                umbrellas.at(near).iter().copied().find(is_guard).ok_or(near)
            };
            let found = Some(last)
                .filter(|last| *last != NONE && is_guard(last))
                .map_or_else(|| descend(start), Ok)
                .or_else(|stuck| {
                    // The descent may be on another sheet.
                    let cell = complex.mesh.locate(
                        point,
                        complex.mesh.anchor(stuck).or(complex.mesh.anchor(Vertex(0))).unwrap_or_default(),
                        &mut random,
                    );
                    let corners =
                        complex.mesh.vertices(cell).into_iter().filter(|&corner| corner != Vertex::GHOST);
                    descend(
                        corners
                            .min_by_key(|&corner| {
                                distance_squared(point, complex.mesh.point(corner)).to_bits()
                            })
                            .unwrap_or(stuck),
                    )
                });
            match found {
                Ok(facet) => (*guard, last) = (facet, facet),
                Err(near) => memory::push(&mut unguarded, (at, near))?,
            }
        }
        Ok(unguarded)
    }

    /// Of the facets at the neighbours of a vertex, the nearest that may stand for a witness, after its
    /// distance. The search goes on past some neighbours that have none.
    fn nearest_facet(
        &mut self,
        site: Site,
        near: Vertex,
        umbrellas: &Umbrellas,
    ) -> Result<Option<(f64, u32)>> {
        let (mut vertices, mut expanded) = (vec![near], 0);
        for at in 0.. {
            let Some(&vertex) = vertices.get(at).filter(|_| expanded < MOST_IDLE) else { break };
            if at == 0 || umbrellas.at(vertex).is_empty() {
                let (complex, star) = self.complex.star(vertex)?;
                let mut others = memory::collect(star.iter().flat_map(|&cell| complex.mesh.vertices(cell)))?;
                others.sort_unstable();
                others.dedup();
                others.retain(|other| {
                    (FAR_COUNT..Vertex::GHOST.0).contains(&other.0) && !vertices.contains(other)
                });
                vertices.extend(others);
                expanded += 1;
            }
        }
        let facets = vertices
            .iter()
            .flat_map(|&vertex| umbrellas.at(vertex))
            .map(|&at| (at, &self.complex.facets[at as usize]));
        let gaps = facets.filter(|(_, facet)| self.stands_for(facet, site.patch)).map(|(at, facet)| {
            (triangle_distance(site.point, self.complex.mesh.positions(facet.corners)), at)
        });
        Ok(gaps.min_by(|a, b| a.0.total_cmp(&b.0)))
    }

    /// Brings the facets nearer to a witness, which has a power at its nearest vertex.
    fn approach(
        &mut self,
        site: Site,
        (near, power): (Vertex, f64),
        nearest: Option<(f64, u32)>,
        findings: &mut Findings,
    ) -> Result<()> {
        let (urgency, mut facet) = nearest.map_or((power, None), |(gap, at)| (gap * gap, Some(at)));
        let power_of = |sampler: &Self, facet: Option<u32>| {
            facet.map_or(0.0, |at| sampler.complex.facets[at as usize].power)
        };
        if let Some(at) = facet.filter(|_| power_of(self, facet) < urgency) {
            // Its ball does not reach the witness. A larger one next to it may.
            for corner in self.complex.facets[at as usize].corners {
                let other = self.complex.largest_facet_at(corner)?;
                facet = if power_of(self, other) > power_of(self, facet) { other } else { facet };
            }
        }
        let (facet_power, weight) = (power_of(self, facet), self.complex.weight(near));
        // The witness itself mends most, but close to a vertex it would leave a short edge.
        if power > (0.35 * facet_power).max(0.1 * weight).max(self.plan.depth.finest * self.plan.depth.finest)
        {
            let candidate = Candidate {
                ball: (facet_power > 0.1 * urgency).then_some((site.point, power)),
                ..Candidate::near(near, site, 0.6 * power)
            };
            memory::push(&mut findings.candidates, (urgency, candidate))
        } else if power < 0.1 * weight && facet_power < weight {
            memory::push(&mut findings.balls, near)
        } else if let Some(at) = facet.filter(|_| facet_power > 0.05 * urgency) {
            self.refine(at, self.plan.depth.finest, findings)
        } else {
            self.find_company(site.point, near, urgency.sqrt().max(self.criteria.distance), findings)
        }
    }

    /// From the facets to the surface, at their centroids and the midpoints of their edges; and the
    /// sizes there.
    fn check_facets(&mut self, findings: &mut Findings) -> Result<()> {
        let fresh = memory::collect(
            self.complex.walls().filter(|(_, facet)| facet.state != State::Audited).map(|(at, _)| at),
        )?;
        let least = if self.oracle.is_concurrent() { 256 } else { BATCH * BATCH };
        for batch in fresh.chunks(BATCH / 4) {
            watch::beat()?;
            let (mut samples, mut owners) = (Vec::new(), Vec::new());
            for &at in batch {
                let facet = &mut self.complex.facets[at as usize];
                let (corners, face) = (self.complex.mesh.positions(facet.corners), facet.corners);
                let form = Form::of(corners);
                facet.state = State::Audited;
                // A curve is as near to its pieces as need be.
                let edges = edges_of(face)
                    .into_iter()
                    .zip(form.squares)
                    .filter(|&(edge, _)| self.varies || edge[0] < edge[1] && self.curve_of(edge).is_none());
                let middles = edges
                    .map(|(edge, square)| (self.complex.mesh.positions(edge), square))
                    .map(|([a, b], square)| (lerp(a, b, 0.5), square));
                for (point, square) in middles.chain([(face_centroid(corners), 0.0)]) {
                    memory::push(&mut samples, [point, unit(form.normal)])?;
                    memory::push(&mut owners, (at, square))?;
                }
            }
            let are_near = self
                .settings
                .crew
                .share(&samples, least, |samples| self.oracle.are_near(samples, self.criteria.distance))?;
            let sizes = self.criteria.sizes_at(&memory::collect(samples.iter().map(|sample| sample[0]))?)?;
            for (((at, square), is_near), size) in owners.into_iter().zip(are_near).zip(sizes) {
                let facet = &self.complex.facets[at as usize];
                let is_long = square > (0.99 * LONGEST_EDGE * size).powi(2);
                if (is_long || !is_near) && facet.state == State::Audited {
                    let centroid = face_centroid(self.complex.mesh.positions(facet.corners));
                    memory::push(
                        &mut findings.faults,
                        (centroid, if is_long { Bound::Size } else { Bound::Distance }),
                    )?;
                    self.refine(at, if is_long { 0.0 } else { self.plan.depth.finest }, findings)?;
                    self.complex.facets[at as usize].state = State::Settled;
                }
            }
        }
        Ok(())
    }

    /// Where a patch has the wrong Euler characteristic, a hole or a handle is too small for the
    /// sampling, or the sampling has one in a thin part.
    fn check_characteristics(&mut self, findings: &mut Findings) -> Result<()> {
        let wanted = &self.survey.characteristics;
        if wanted.is_empty() {
            return Ok(());
        }
        let found = characteristics(
            self.complex.walls().map(|(_, facet)| (facet.corners, facet.patch)),
            wanted.len(),
        )?;
        let is_wrong = |facet: &Facet| found[facet.patch.0 as usize] != wanted[facet.patch.0 as usize];
        let (suspects, mesh) =
            (memory::collect(self.complex.walls().filter(|(_, facet)| is_wrong(facet)))?, &self.complex.mesh);
        let tree =
            BoxTree::new(suspects.iter().map(|(_, facet)| Bounds::of(mesh.positions(facet.corners), 0.0)))?;
        let (mut cleared, known) = (Vec::new(), findings.faults.len());
        for (step, &(at, facet)) in suspects.iter().enumerate().filter(|(_, suspect)| !suspect.1.is_cleared) {
            watch::step("audit", 16 * step, 16 * suspects.len())?;
            let (centre, corners) = (facet.centre, mesh.positions(facet.corners));
            let radius = corners.into_iter().map(|corner| distance(corner, centre)).fold(0.0, f64::max);
            // Where the ball's own rim makes a loop, it does so at one radius only.
            let mut differs = true;
            for radius in [2.0 * radius, 3.0 * radius] {
                let mut faces = Vec::new();
                tree.overlapping(&Bounds::around(centre, radius), |other| {
                    let other = suspects[other].1;
                    if other.patch == facet.patch { memory::push(&mut faces, other.corners) } else { Ok(()) }
                })?;
                differs = self.oracle.loops(facet.patch, centre, radius)?
                    != loops(faces, &mesh.points, centre, radius)?;
                if !differs {
                    break;
                }
            }
            if differs {
                memory::push(&mut findings.faults, (centre, Bound::Topology))?;
                self.refine(at, self.plan.depth.finest, findings)?;
            } else {
                memory::push(&mut cleared, at)?;
            }
        }
        if let Some((_, facet)) = suspects.first().filter(|_| findings.faults.len() == known) {
            memory::push(&mut findings.faults, (facet.centre, Bound::Topology))?;
        }
        cleared.into_iter().for_each(|at| self.complex.facets[at as usize].is_cleared = true);
        Ok(())
    }
}
