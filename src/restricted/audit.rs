//! What no single facet shows: the topology, and the distance both ways.

use super::Sampler;
use super::complex::{FAR_COUNT, Facet, Role, State};
use super::criteria::Form;
use super::front::Candidate;
use super::oracle::{Patch, Probe, Site};
use super::patches::characteristics;
use super::umbrellas::Umbrellas;
use crate::error::Result;
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{Point3, advance, is_near_triangle, lerp, sub, triangle_distance, unit};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::{Bound, NONE};
use crate::size::{BATCH, LONGEST_EDGE};
use crate::solid::edges_of;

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
        self.settings.monitor.report("audit", 0.0)?;
        let (umbrellas, mut findings) = (Umbrellas::of(&self.complex)?, Findings::default());
        self.check_vertices(&umbrellas, &mut findings)?;
        self.check_witnesses(&umbrellas, &mut findings)?;
        self.check_facets(&mut findings)?;
        if findings.candidates.is_empty() && findings.balls.is_empty() {
            self.check_characteristics(&mut findings)?;
        }
        findings.candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        findings.balls.sort_unstable();
        findings.balls.dedup();
        Ok(findings)
    }

    /// Asks for a point at the centre of a facet; or, if that is small beside a ball, for a smaller ball.
    fn refine(&self, at: u32, floor: f64, findings: &mut Findings) -> Result<()> {
        let facet = &self.complex.facets[at as usize];
        if facet.power > self.floor_at(facet, floor).powi(2).max(self.least_power) && facet.failures < 2 {
            return memory::push(&mut findings.candidates, (facet.power, Candidate::at_centre(at, facet)));
        }
        self.largest_ball(facet.corners)
            .into_iter()
            .try_for_each(|ball| memory::push(&mut findings.balls, ball))
    }

    fn check_vertices(&mut self, umbrellas: &Umbrellas, findings: &mut Findings) -> Result<()> {
        let (mut spokes, mut lonely) = (Vec::new(), Vec::new());
        for vertex in (FAR_COUNT..self.complex.samples.len() as u32).map(Vertex) {
            if self.is_sound(vertex, umbrellas.at(vertex), &mut spokes)? {
                continue;
            }
            let is_ball = matches!(self.complex.samples[vertex.index()].role, Role::Ball(_));
            if is_ball || !umbrellas.at(vertex).is_empty() {
                memory::push(&mut findings.faults, (self.complex.mesh.point(vertex), Bound::Topology))?;
            }
            let (complex, star) = self.complex.star(vertex)?;
            let sides =
                star.iter().flat_map(|cell| cell.faces()).filter(|&side| complex.mesh.apex(side) != vertex);
            let power = |at: &u32| complex.facets[*at as usize].power;
            match sides.filter_map(|side| complex.facet_on(side)).max_by(|a, b| power(a).total_cmp(&power(b)))
            {
                Some(at) => self.refine(at, self.finest, findings)?,
                None if is_ball => memory::push(&mut findings.balls, vertex)?,
                None => {
                    let (point, others) = (
                        complex.mesh.point(vertex),
                        star.iter().flat_map(|&cell| complex.mesh.vertices(cell)),
                    );
                    let gap = others
                        .filter(|&other| other != vertex)
                        .map(|other| complex.power(other, point))
                        .fold(f64::INFINITY, f64::min);
                    memory::push(&mut lonely, (vertex, gap.max(0.0).sqrt()))?;
                }
            }
        }
        self.find_company(lonely, findings)
    }

    /// A vertex with no facet is on a part that is too small for its Voronoi cell to cut. Ever smaller
    /// octahedra around it find more of that part.
    fn find_company(&mut self, mut lonely: Vec<(Vertex, f64)>, findings: &mut Findings) -> Result<()> {
        const AXES: [Point3; 3] = [[0.6, 0.64, 0.48], [-0.8, 0.48, 0.36], [0.0, -0.6, 0.8]];
        let widest = self.criteria.coarsest;
        lonely.iter_mut().for_each(|(_, radius)| *radius = radius.min(widest));
        loop {
            lonely.iter_mut().for_each(|(_, radius)| *radius *= 0.6);
            lonely.retain(|&(_, radius)| radius > self.finest);
            if lonely.is_empty() {
                return Ok(());
            }
            let probes = memory::collect(lonely.iter().flat_map(|&(vertex, radius)| {
                let point = self.complex.mesh.point(vertex);
                (0..12).map(move |edge: usize| {
                    let tip = |axis: usize, bit: usize| {
                        advance(point, if edge >> bit & 1 == 1 { radius } else { -radius }, AXES[axis % 3])
                    };
                    let (a, b) = (tip(edge / 4, 0), tip(edge / 4 + 1, 1));
                    Probe::through(lerp(a, b, 0.5), sub(b, a).map(|x| 0.5 * x))
                })
            }))?;
            let (hits, mut left) = (self.oracle.intersect(&probes)?, Vec::new());
            for (&(vertex, radius), hits) in lonely.iter().zip(hits.chunks(12)) {
                for hit in hits.iter().flatten() {
                    let candidate = Candidate {
                        site: hit.site,
                        room: 0.4 * radius * radius,
                        spacing: 0.0,
                        origin: (NONE, vertex),
                        ball: None,
                    };
                    memory::push(&mut findings.candidates, (candidate.room, candidate))?;
                }
                if hits.iter().all(Option::is_none) {
                    memory::push(&mut left, (vertex, radius))?;
                }
            }
            lonely = left;
        }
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
        let (distance, mut near, mut last) = (self.criteria.distance, Vertex(0), NONE);
        for (at, &Site { point, patch }) in self.survey.witnesses.iter().enumerate() {
            self.settings.monitor.step("audit", at + 1, self.guards.len())?;
            if self
                .complex
                .facets
                .get(self.guards[at] as usize)
                .is_some_and(|facet| facet.state == State::Audited)
            {
                continue;
            }
            let guards = |sampler: &Self, number: u32| {
                let facet = &sampler.complex.facets[number as usize];
                sampler.stands_for(facet, patch)
                    && is_near_triangle(point, sampler.complex.mesh.positions(facet.corners), distance)
            };
            let guard_at = |sampler: &Self, vertex: Vertex| {
                umbrellas.at(vertex).iter().copied().find(|&number| guards(sampler, number))
            };
            let mut guard = Some(last).filter(|&last| last != NONE && guards(self, last)).or_else(|| {
                near = umbrellas.descend(&self.complex, near, point);
                guard_at(self, near)
            });
            if guard.is_none() {
                let power;
                (near, power) = self.complex.nearest(point, near)?;
                let cell = self.complex.locate(point, near);
                let starts = self
                    .complex
                    .mesh
                    .vertices(cell)
                    .into_iter()
                    .chain([near])
                    .flat_map(|vertex| umbrellas.at(vertex));
                let around = starts.flat_map(|&number| self.complex.facets[number as usize].corners);
                guard = around.clone().find_map(|vertex| guard_at(self, vertex));
                if guard.is_none() {
                    self.approach(Site { point, patch }, (near, power), umbrellas, findings)?;
                }
            }
            (self.guards[at], last) = (guard.unwrap_or(NONE), guard.unwrap_or(last));
        }
        Ok(())
    }

    /// Brings the facets nearer to a witness, which has a power at its nearest vertex.
    fn approach(
        &self,
        site: Site,
        (near, power): (Vertex, f64),
        umbrellas: &Umbrellas,
        findings: &mut Findings,
    ) -> Result<()> {
        memory::push(&mut findings.faults, (site.point, Bound::Distance))?;
        let facets = umbrellas.at(near).iter().map(|&at| (at, &self.complex.facets[at as usize]));
        let gaps = facets.map(|(at, facet)| {
            (triangle_distance(site.point, self.complex.mesh.positions(facet.corners)), at, facet.power)
        });
        let (gap, facet, facet_power) =
            gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((power.max(0.0).sqrt(), NONE, 0.0));
        let weight = self.complex.weight(near);
        // The witness itself mends most, but close to a vertex it would leave a short edge.
        if power > (0.35 * facet_power).max(0.1 * weight).max(self.finest * self.finest) {
            let ball = Some((site.point, power));
            let candidate = Candidate {
                site,
                room: 0.6 * power,
                spacing: 0.0,
                origin: (NONE, near),
                ball: ball.filter(|_| facet != NONE),
            };
            memory::push(&mut findings.candidates, (gap * gap, candidate))
        } else if power < 0.1 * weight && facet_power < weight {
            memory::push(&mut findings.balls, near)
        } else if facet != NONE {
            self.refine(facet, self.finest, findings)
        } else {
            Ok(())
        }
    }

    /// From the facets to the surface, at their centroids and the midpoints of their edges; and the
    /// sizes there.
    fn check_facets(&mut self, findings: &mut Findings) -> Result<()> {
        let fresh = memory::collect(
            self.complex.walls().filter(|(_, facet)| facet.state != State::Audited).map(|(at, _)| at),
        )?;
        for batch in fresh.chunks(BATCH / 4) {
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
            let are_near = self.oracle.are_near(&samples, self.criteria.distance)?;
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
                    self.refine(at, if is_long { 0.0 } else { self.finest }, findings)?;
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
        let is_wrong = |facet: &Facet| {
            facet.state != State::Dead && found[facet.patch.0 as usize] != wanted[facet.patch.0 as usize]
        };
        let suspects = memory::collect((0..).zip(&self.complex.facets).filter(|(_, facet)| is_wrong(facet)))?;
        let mut culprits = memory::collect(suspects.iter().filter(|(_, facet)| !facet.is_single))?;
        for suspect in suspects.iter().filter(|(_, facet)| facet.is_single) {
            let Facet { centre, patch, corners, .. } = *suspect.1;
            let radius = corners
                .into_iter()
                .map(|corner| crate::geometry::vector::distance(self.complex.mesh.point(corner), centre))
                .fold(0.0, f64::max);
            if self.oracle.has_hole(patch, centre, 1.2 * radius)? {
                memory::push(&mut culprits, suspect)?;
            }
        }
        for &&(at, facet) in &culprits {
            memory::push(&mut findings.faults, (facet.centre, Bound::Topology))?;
            self.refine(at, self.finest, findings)?;
        }
        match suspects.first().filter(|_| findings.faults.is_empty()) {
            Some((_, facet)) => memory::push(&mut findings.faults, (facet.centre, Bound::Topology)),
            None => Ok(()),
        }
    }
}
