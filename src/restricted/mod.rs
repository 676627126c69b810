//! Surfaces and volumes sampled from an oracle, as restricted Delaunay triangulations (Boissonnat
//! and Oudot, "Provably good sampling and meshing of surfaces", 2005).

mod account;
mod audit;
mod clearance;
mod complex;
mod criteria;
mod curves;
mod front;
mod geometry;
mod insertion;
mod junctions;
mod loops;
mod materials;
mod meetings;
mod oracle;
mod patches;
mod probing;
mod protect;
mod sampler;
mod sampling;
mod sheets;
mod shell;
mod sizes;
mod skin;
mod stratum;
mod strides;
mod support;
mod tangles;
mod triangles;
mod umbrellas;

pub(crate) use criteria::{Criteria, Form, Limits};
pub(crate) use curves::Curve;
pub(crate) use geometry::{DEFAULT_DISTANCE, Geometry};
pub(crate) use oracle::{Patch, Site};
pub(crate) use patches::orient;
use sampler::{Plan, Sampler};
use sampling::Sampling;
pub(crate) use sheets::Sheets;
pub(crate) use shell::Shell;
pub(crate) use skin::Skin;

use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::elementary::sine;
use crate::mesh::Cause;
use crate::options::{Fill, Settings};
use crate::size::SizeField;
use crate::solid::size_for_volume;

/// Refinement is sure to reach the last of these angles. It tries for each of the others, as far as
/// `min_angle` asks, with up to so many times the points.
const ANGLES: [f64; 3] = [34.0, 32.0, 30.0];
const DEARER: usize = 4;

/// Samples the surface of a geometry, with triangles that suit its cells if it `is_filled`.
pub(crate) fn sample<'a>(
    geometry: &Geometry<'a>,
    domain: &'a Domain,
    settings: &Settings<'a>,
    is_filled: bool,
) -> Result<(Sampling, Criteria<'a>)> {
    if settings.fill == Some(Fill::Hull) {
        refuse!(
            Option,
            "option fill=hull cannot be honoured: sampling meshes only what the surface encloses"
        );
    }
    let mut criteria = geometry.criteria(domain, settings)?;
    criteria.is_filled = is_filled;
    let for_volume =
        |limit: f64| if is_filled { size_for_volume(limit.min(settings.max_volume)) } else { f64::INFINITY };
    criteria.coarsest = criteria.coarsest.min(for_volume(f64::INFINITY) * geometry.frame.inward);
    if settings.resolution.or(settings.edges_per_circle).or(settings.grading).is_some() {
        let cones = geometry.sample(&criteria, settings)?.derived_sizes()?;
        criteria.sizing.add(cones);
    }
    let sampling = geometry.sample(&criteria, settings)?.finish(geometry, domain, settings)?;
    // Which regions a patch of triangles bounds shows only once it is sampled.
    let has_sizes = !(domain.region_markers().is_empty() && settings.sizes.is_empty());
    for (patch, region) in sampling.borders().filter(|_| geometry.triangles.is_some() && has_sizes) {
        let size =
            criteria.sizing.in_region(region.marker).min(for_volume(region.limit)) * geometry.frame.inward;
        if size < criteria.limits(&*geometry.oracle, patch).size {
            crate::memory::reserve_entries(&mut criteria.by_patch, 1)?;
            criteria.by_patch.insert(patch, size);
        }
    }
    if criteria.by_patch.is_empty() || sampling.record.spent == Some(Cause::TimeLimit) {
        return Ok((sampling, criteria));
    }
    drop(sampling);
    Ok((geometry.sample(&criteria, settings)?.finish(geometry, domain, settings)?, criteria))
}

impl Geometry<'_> {
    fn sample<'a>(&'a self, criteria: &'a Criteria<'a>, settings: &'a Settings<'a>) -> Result<Sampler<'a>> {
        let witnesses = &self.survey.witnesses;
        let sites = Vec::from_iter(witnesses.iter().step_by(witnesses.len() / 1024 + 1));
        let mut sizes = criteria.sizes_at(&Vec::from_iter(sites.iter().map(|site| site.point)))?;
        sizes
            .iter_mut()
            .zip(sites)
            .for_each(|(size, site)| *size = size.min(criteria.limits(&*self.oracle, site.patch).size));
        sizes.sort_unstable_by(f64::total_cmp);
        // A point stands for two equilateral triangles. Witnesses crowd where the input is fine, so the
        // median says more of the whole than the mean would.
        let size = sizes[sizes.len() / 2];
        let needed = self.survey.area / (0.75f64.sqrt() * size * size);
        let everywhere = (settings.size * self.frame.inward).min(criteria.coarsest);
        let in_all = needed + if criteria.is_filled { self.survey.volume / everywhere.powi(3) } else { 0.0 };
        if in_all > 2.0 * settings.max_points as f64 {
            refuse!(
                Limit,
                "the bounds on size need about {in_all:.1e} points, far more than max_points = {}; \
                 ask for larger ones, or raise max_points",
                settings.max_points
            );
        }
        let run = |angle: f64, most_points: usize| {
            let sine_squared = criteria.sine_squared.min(sine(angle).powi(2) * (1.0 + 1e-9));
            let plan = Plan { depth: self.depth(size), expected: needed as usize, most_points, sine_squared };
            Sampler::run((&*self.oracle, &self.survey), criteria, settings, plan)
        };
        let safe = run(ANGLES[2], settings.max_points)?;
        let most_points = (DEARER * safe.complex.samples.len() + 1000).min(settings.max_points);
        for pair in ANGLES.windows(2).filter(|pair| settings.min_angle > pair[1] && safe.spent.is_none()) {
            let finer = run(pair[0], most_points)?;
            if finer.spent.is_none() {
                return Ok(finer);
            }
        }
        Ok(safe)
    }
}
