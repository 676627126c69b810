//! The triangles around each vertex, and whether they lie as the surface does there.

use super::Sampler;
use super::complex::{Complex, Facet, Role};
use super::oracle::Patch;
use super::protect::Ward;
use crate::error::Result;
use crate::geometry::vector::{Point3, distance_squared};
use crate::kernel::Vertex;
use crate::memory;
use crate::watch;

/// For each vertex, the facets of the result that have it.
pub(super) struct Umbrellas {
    starts: Vec<u32>,
    facets: Vec<u32>,
}

impl Umbrellas {
    pub(super) fn of(complex: &Complex) -> Result<Self> {
        let mut starts = memory::filled(complex.samples.len() + 2, 0u32)?;
        complex
            .walls()
            .flat_map(|(_, facet)| facet.corners)
            .for_each(|corner| starts[corner.index() + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut facets = memory::filled(starts[starts.len() - 1] as usize, 0)?;
        for (step, (number, facet)) in complex.walls().enumerate() {
            watch::tick(step)?;
            for corner in facet.corners {
                facets[starts[corner.index() + 1] as usize] = number;
                starts[corner.index() + 1] += 1;
            }
        }
        Ok(Self { starts, facets })
    }

    pub(super) fn at(&self, vertex: Vertex) -> &[u32] {
        &self.facets[self.starts[vertex.index()] as usize..self.starts[vertex.index() + 1] as usize]
    }

    /// Goes from a vertex to ever nearer neighbours on the surface.
    pub(super) fn descend(&self, complex: &Complex, mut vertex: Vertex, point: Point3) -> Vertex {
        let mut least = distance_squared(complex.mesh.point(vertex), point);
        loop {
            let start = vertex;
            for other in self.at(start).iter().flat_map(|&facet| complex.facets[facet as usize].corners) {
                let gap = distance_squared(complex.mesh.point(other), point);
                (vertex, least) = if gap < least { (other, gap) } else { (vertex, least) };
            }
            if vertex == start {
                return vertex;
            }
        }
    }
}

/// An edge at the vertex that is being checked, with one of its facets and that facet's third corner.
pub(super) type Spoke = (Vertex, Patch, Vertex);

impl Sampler<'_> {
    /// Whether a facet is plainly not what a fine sampling would have in its place.
    pub(super) fn is_tangled(&self, facet: &Facet) -> bool {
        // Where patches meet along a curve that is not known, facets are tangled at every scale.
        if !self.survey.has_all_curves && self.largest_ball(facet.corners).is_none() {
            return false;
        }
        let network = &self.survey.network;
        let touches = |patches: &[Patch]| patches.is_empty() || patches.binary_search(&facet.patch).is_ok();
        let is_on_patch = |corner: &Vertex| match self.complex.samples[corner.index()].role {
            Role::Surface(patch) => patch == facet.patch,
            Role::Ball(Ward::Curve(at)) => touches(&network.curves[at as usize].seam.patches),
            Role::Ball(Ward::Corner(at)) => touches(&network.corners[at as usize].patches),
            Role::Far => false,
        };
        !(facet.is_single && facet.corners.iter().all(is_on_patch))
    }

    /// Whether the surface passes through itself near a facet.
    pub(super) fn is_hopeless(&self, facet: &Facet) -> bool {
        let reach = || 1.5 * distance_squared(facet.centre, self.complex.mesh.point(facet.corners[0])).sqrt();
        self.survey.tangles.as_ref().is_some_and(|tangles| tangles.are_within(facet.centre, reach()))
    }

    /// Whether the facets at a vertex form a disc; or on a curve, the right half discs between its pieces.
    pub(super) fn is_sound(&self, vertex: Vertex, umbrella: &[u32], spokes: &mut Vec<Spoke>) -> Result<bool> {
        let (network, role) = (&self.survey.network, self.complex.samples[vertex.index()].role);
        spokes.clear();
        memory::reserve(spokes, 2 * umbrella.len())?;
        if self.is_labelled {
            return Ok(self.bounds_materials(vertex, umbrella, spokes));
        }
        for facet in umbrella.iter().map(|&at| &self.complex.facets[at as usize]) {
            if self.survey.has_all_curves
                && role != Role::Surface(facet.patch)
                && self.is_tangled(&Facet { corners: [vertex; 3], is_single: true, ..*facet })
            {
                return Ok(false);
            }
            spokes.extend(spokes_of(facet, vertex));
        }
        spokes.sort_unstable();
        let mut met = 0;
        for run in spokes.chunk_by(|a, b| a.0 == b.0) {
            let seam =
                self.curve_of([vertex, run[0].0]).map(|curve| &network.curves[curve as usize].seam.patches);
            met += usize::from(seam.is_some_and(|patches| !patches.is_empty()));
            let fits = match seam {
                Some(patches) => patches.is_empty() || run.iter().map(|spoke| &spoke.1).eq(patches),
                None => matches!(run, [a, b] if a.1 == b.1 || !self.survey.has_all_curves),
            };
            if !fits {
                return Ok(false);
            }
        }
        let (wanted, fans) = match role {
            Role::Ball(Ward::Curve(at)) if network.curves[at as usize].seam.patches.is_empty() => (0, None),
            Role::Ball(Ward::Curve(_)) => (2, Some(1)),
            Role::Ball(Ward::Corner(at)) => (self.degrees[at as usize], network.corners[at as usize].fans),
            _ => (0, Some(1)),
        };
        Ok(met == wanted && fans.is_none_or(|fans| fans == count_fans(spokes)))
    }

    /// Whether the facets at a vertex form a disc for each material. On a curve, one may touch itself.
    fn bounds_materials(&self, vertex: Vertex, umbrella: &[u32], spokes: &mut Vec<Spoke>) -> bool {
        let facets = || umbrella.iter().map(|&at| &self.complex.facets[at as usize]);
        let sides = |facet: &Facet| self.oracle.sides(facet.patch).unwrap_or_default();
        let is_plain = facets().all(|facet| facet.patch == self.complex.facets[umbrella[0] as usize].patch);
        let firsts = facets()
            .enumerate()
            .filter(|&(at, facet)| facets().take(at).all(|other| other.patch != facet.patch));
        let mut labels =
            firsts.flat_map(|(_, facet)| sides(facet)).take(if is_plain { 1 } else { usize::MAX });
        self.is_ball(vertex)
            || labels.all(|label| {
                spokes.clear();
                spokes.extend(
                    facets()
                        .filter(|facet| sides(facet).contains(&label))
                        .flat_map(|facet| spokes_of(facet, vertex)),
                );
                spokes.sort_unstable();
                spokes.chunk_by(|a, b| a.0 == b.0).all(|run| run.len() == 2) && count_fans(spokes) == 1
            })
    }
}

fn spokes_of(facet: &Facet, vertex: Vertex) -> [Spoke; 2] {
    let at = facet.corners.iter().position(|&corner| corner == vertex).unwrap_or(0);
    let [b, c] = [1, 2].map(|step| facet.corners[(at + step) % 3]);
    [(b, facet.patch, c), (c, facet.patch, b)]
}

/// The connected parts of the link, whose edges are listed both ways and sorted. It is used up.
fn count_fans(spokes: &mut [Spoke]) -> u32 {
    let (mut count, mut pending) = (0, Vec::new());
    while let Some(first) = spokes.iter().find(|spoke| spoke.2 != Vertex::DEAD) {
        let mut next = Some(first.0);
        while let Some(from) = next.take().or_else(|| pending.pop()) {
            let start = spokes.partition_point(|spoke| spoke.0 < from);
            for spoke in spokes[start..]
                .iter_mut()
                .take_while(|spoke| spoke.0 == from)
                .filter(|spoke| spoke.2 != Vertex::DEAD)
            {
                pending.extend(next.replace(std::mem::replace(&mut spoke.2, Vertex::DEAD)));
            }
        }
        count += 1;
    }
    count
}
