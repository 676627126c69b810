//! The sizes of a sampling: the caller's, and those that a first sampling shows.

use std::sync::Arc;

use super::complex::{FAR_COUNT, Role};
use super::criteria::{Criteria, Form};
use super::geometry::Geometry;
use super::oracle::Probe;
use super::sampler::Sampler;
use super::triangles::Triangles;
use super::umbrellas::Umbrellas;
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::elementary::sine;
use crate::geometry::vector::{advance, distance, distance_squared, dot, norm, spatial, sub, unit};
use crate::kernel::Vertex;
use crate::memory;
use crate::options::{Settings, SizeSource};
use crate::size::{Cones, SizeField, Sizing};

/// Without `grading`, sizes from the surface's own form grow with the distance at this rate.
const DEFAULT_SLOPE: f64 = 0.3;
/// Where nothing asks for a size, it is this share of the diagonal.
const COARSEST: f64 = 0.2;

/// Values at the points of a surface, as they are at the nearest place on it.
struct OnSurface<'a>(Arc<Triangles>, &'a [f64]);

impl SizeField for OnSurface<'_> {
    fn lower(&self, _: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        for (size, point) in sizes.iter_mut().zip(points.chunks_exact(3)) {
            *size = size.min(
                self.0.blend(spatial(point)).into_iter().map(|(input, weight)| weight * self.1[input]).sum(),
            );
        }
        Ok(())
    }
}

impl<'a> Geometry<'a> {
    /// The bounds that the options ask for.
    pub(crate) fn criteria(&self, domain: &'a Domain, settings: &Settings<'a>) -> Result<Criteria<'a>> {
        let outline = if settings.sizes.is_empty() { Complex::new(3, 0)? } else { self.outline(domain)? };
        let labels = self
            .survey
            .witnesses
            .iter()
            .filter(|_| !settings.sizes.is_empty())
            .filter_map(|witness| self.oracle.sides(witness.patch));
        let unseeded = self.triangles.as_ref().map(|_| 0);
        let regions = memory::collect(
            labels
                .flatten()
                .filter(|&label| label != 0)
                .chain(domain.region_markers().iter().copied())
                .chain(unseeded),
        )?;
        let mut sizing = Sizing::bind(&Settings { sizes: &[], ..*settings }, &outline, &regions, None)?;
        for size in settings.sizes {
            match (&*size.0, &self.triangles) {
                (SizeSource::AtPoints(_), None) => refuse!(
                    Option,
                    "sizes at points cannot be honoured: shapes have no points; give a function or a grid"
                ),
                (SizeSource::AtPoints(sizes), Some(triangles))
                    if sizes.len() == domain.count(Kind::Points) =>
                {
                    sizing.add(OnSurface(triangles.clone(), sizes))
                }
                (SizeSource::AtPoints(sizes), _) => refuse!(
                    Option,
                    "there are {} sizes for {} points; give one for each",
                    sizes.len(),
                    domain.count(Kind::Points)
                ),
                _ => sizing.add(Sizing::bind(
                    &Settings { sizes: std::slice::from_ref(size), ..*settings },
                    &outline,
                    &regions,
                    None,
                )?),
            }
        }
        let diagonal = distance(self.survey.bounds[0], self.survey.bounds[1]);
        Ok(Criteria {
            frame: self.frame,
            coarsest: if settings.size.is_finite() { diagonal } else { COARSEST * diagonal },
            sizing,
            by_patch: Default::default(),
            area_limits: (&domain.facet_limits, settings.max_area),
            is_filled: false,
            distance: self.distance,
            // The margin covers the rounding of the angles, however they are computed.
            sine_squared: sine(settings.min_angle).powi(2) * (1.0 + 1e-9),
        })
    }

    /// The domain's points and segments, and its surface as triangles with their markers. That of shapes
    /// is known only at the witnesses.
    fn outline(&self, domain: &Domain) -> Result<Complex> {
        let mut outline = Complex::new(3, 0)?;
        outline.add_points(domain.points(), Some(domain.markers(Kind::Points)))?;
        outline.add_elements(
            Kind::Segments,
            domain.elements(Kind::Segments),
            Some(domain.markers(Kind::Segments)),
        )?;
        let triangles = match &self.triangles {
            Some(triangles) => {
                let soup = &triangles.soup;
                memory::collect(soup.triangles.iter().map(|triangle| {
                    (triangle.corners.map(|corner| soup.inputs[corner.index()]), triangle.marker)
                }))?
            }
            None => {
                let (witnesses, first) = (&self.survey.witnesses, domain.count(Kind::Points) as u32);
                outline.add_points(
                    &memory::collect(
                        witnesses.iter().flat_map(|witness| witness.point.map(|x| x * self.frame.outward)),
                    )?,
                    None,
                )?;
                memory::collect(
                    witnesses
                        .iter()
                        .zip(first..)
                        .map(|(witness, at)| ([at; 3], self.oracle.marker(witness.patch))),
                )?
            }
        };
        outline.nodes[Kind::Triangles as usize] =
            memory::collect(triangles.iter().flat_map(|triangle| triangle.0))?;
        outline.markers[Kind::Triangles as usize] =
            memory::collect(triangles.iter().map(|triangle| triangle.1))?;
        Ok(outline)
    }
}

impl Sampler<'_> {
    /// The sizes that `resolution`, `edges_per_circle` and `grading` ask for, as this sampling shows them.
    ///
    /// The medial axis is at the *poles* of a vertex, which are its farthest Voronoi vertices on both
    /// sides (Amenta and Bern, "Surface reconstruction by Voronoi filtering", 1999).
    pub(super) fn derived_sizes(&mut self) -> Result<Cones> {
        let (umbrellas, Settings { resolution, edges_per_circle, grading, .. }) =
            (Umbrellas::of(&self.complex)?, *self.settings);
        let mut sizes = memory::filled(self.complex.samples.len(), f64::INFINITY)?;
        let (mut probes, mut owners) = (Vec::new(), Vec::new());
        for vertex in (FAR_COUNT..sizes.len() as u32).map(Vertex) {
            let (complex, star) = self.complex.star(vertex)?;
            let (point, sample) = (complex.mesh.point(vertex), complex.samples[vertex.index()]);
            let facets = || umbrellas.at(vertex).iter().map(|&at| &complex.facets[at as usize]);
            let size = &mut sizes[vertex.index()];
            if grading.is_some() {
                *size = facets()
                    .map(|facet| self.criteria.limits(self.oracle, facet.patch).size)
                    .fold(sample.size.into(), f64::min);
            }
            if !matches!(sample.role, Role::Surface(_)) || facets().len() == 0 {
                *size = size.min(if grading.is_some() { sample.spacing.into() } else { f64::INFINITY });
                continue;
            }
            let normal = unit(facets().fold([0.0; 3], |sum, facet| {
                advance(sum, 1.0, Form::of(complex.mesh.positions(facet.corners)).normal)
            }));
            if let Some(resolution) = resolution {
                let mut poles = [0.0f64; 2];
                for offset in star.iter().map(|cell| sub(complex.centres[cell.index()].point, point)) {
                    let side = usize::from(dot(offset, normal) > 0.0);
                    poles[side] = poles[side].max(norm(offset));
                }
                let pole = poles[0].min(poles[1]).max(0.1 * f64::from(sample.spacing));
                *size = size.min(pole / resolution);
                for sign in [-1.0, 1.0] {
                    let ends = [0.03, 2.0].map(|share| advance(point, sign * share * pole, normal));
                    memory::push(&mut probes, Probe { ends, labels: None, away_from: None })?;
                    memory::push(&mut owners, (vertex, resolution))?;
                }
            }
            if let Some(edges) = edges_per_circle {
                // The circle that touches the surface here and goes through a neighbour. Opposite
                // neighbours are averaged, so that an error in the normal cancels.
                let others = || {
                    facets()
                        .flat_map(|facet| facet.corners)
                        .filter(|&other| other != vertex)
                        .map(|other| complex.mesh.point(other))
                };
                let bend = |other| 2.0 * dot(normal, sub(other, point)) / distance_squared(other, point);
                let alignment = |far, other| dot(unit(sub(far, point)), sub(other, point));
                let across =
                    |other| others().min_by(|&a, &b| alignment(a, other).total_cmp(&alignment(b, other)));
                let curvature = others()
                    .map(|other| 0.5 * (bend(other) + across(other).map_or(0.0, bend)).abs())
                    .fold(0.0, f64::max);
                *size = size.min(std::f64::consts::TAU / (edges * curvature));
            }
        }
        // The poles of a thin part that is coarsely sampled are too far. The axis is at most half way across.
        for ((vertex, resolution), hit) in owners.into_iter().zip(self.oracle.intersect(&probes)?) {
            let across =
                hit.map_or(f64::INFINITY, |hit| distance(hit.site.point, self.complex.mesh.point(vertex)));
            sizes[vertex.index()] = sizes[vertex.index()].min(0.5 * across / resolution);
        }
        let (mesh, outward) = (&self.complex.mesh, self.criteria.frame.outward);
        let sources = self.complex.walls().filter_map(|(_, facet)| {
            let known =
                facet.corners.map(|corner| sizes[corner.index()]).into_iter().filter(|size| size.is_finite());
            let (count, inverse) =
                known.fold((0.0, 0.0), |(count, sum), size| (count + 1.0, sum + 1.0 / size));
            (count > 0.0).then(|| {
                (
                    mesh.positions(facet.corners).map(|point| point.map(|x| x * outward)),
                    outward * count / inverse,
                )
            })
        });
        Cones::new(memory::collect(sources)?, grading.map_or(DEFAULT_SLOPE, |grading| 1.0 / grading))
    }
}
