//! The pipelines in the plane.

use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::improve::planar as improvement;
use crate::memory;
use crate::mesh::{Background, Cleanup, Mesh, NONE, Unmet};
use crate::options::{Method, Settings};
use crate::planar::{self, Criteria, Planar};
use crate::size::Sizing;
use crate::watch;

/// How many times coarser than the real mesh the one is that samples sizes for `grading`.
const SAMPLING_COARSENESS: f64 = 2.0;

pub(super) fn triangulate(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    let input = &domain.complex;
    let planar = Planar::from_domain(domain, settings)?;
    let background =
        (input.attribute_count > 0).then(|| planar.background(input, settings.crew)).transpose()?;
    finish(planar, input, background.as_ref(), Vec::new(), settings)
}

pub(super) fn generate(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    let input = &domain.complex;
    let mut planar = Planar::from_domain(domain, settings)?;
    let interpolates = input.attribute_count > 0 || Sizing::needs_background(settings);
    if !settings.preserve_boundary {
        planar.snap()?;
    }
    let background = interpolates.then(|| planar.background(input, settings.crew)).transpose()?;
    let unmet = meet_bounds(&mut planar, input, background.as_ref(), settings)?;
    finish(planar, input, background.as_ref(), unmet, settings)
}

pub(super) fn refine(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    let input = &mesh.complex;
    let mut planar = Planar::from_mesh(mesh)?;
    if !settings.preserve_boundary {
        planar.snap()?;
    }
    let background = Background::of_mesh(mesh);
    let unmet = meet_bounds(&mut planar, input, Some(&background), settings)?;
    finish(planar, input, Some(&background), unmet, settings)
}

pub(super) fn improve(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    // There is no bound on the angle to keep, only the smallest angle itself.
    let (input, settings) = (&mesh.complex, &Settings { min_angle: 0.0, ..*settings });
    let mut planar = Planar::from_mesh(mesh)?;
    let sizing = bind_sizes(&planar, input, None, settings)?;
    let criteria = Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?;
    improvement::improve_given(&mut planar.cdt, mesh.markers(Kind::Points), &criteria, settings)?;
    let moved = planar.moved_points(mesh)?;
    let mut improved = finish(planar, &moved, Some(&Background::of_mesh(mesh)), Vec::new(), settings)?;
    planar::inherit_segments(&mut improved, mesh)?;
    improved.inherit_cell_limits(mesh)?;
    // Repeated segments are all still there.
    improved.history.cleanup = Cleanup::default();
    Ok(improved)
}

/// Refines and improves a triangulation, and returns the cells that still miss a bound.
fn meet_bounds<'a>(
    planar: &mut Planar,
    input: &Complex,
    background: Option<&'a Background<'a>>,
    settings: &Settings<'a>,
) -> Result<Vec<Unmet>> {
    let sizing = bind_sizes(planar, input, background, settings)?;
    let mut criteria = Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?;
    if let Some(background) = background {
        criteria = criteria.with_cell_limits(&background.mesh)?;
    }
    let outcome = planar::refine(&mut planar.cdt, &criteria, settings)?;
    improvement::improve(&mut planar.cdt, &criteria, settings)?;
    outcome.unmet(&planar.cdt, &criteria, settings)
}

/// The sizes that the options ask for, and those that `uniform` and `grading` derive from them.
fn bind_sizes<'a>(
    planar: &Planar,
    input: &Complex,
    background: Option<&'a Background<'a>>,
    settings: &Settings<'a>,
) -> Result<Sizing<'a>> {
    let Planar { cdt, frame, .. } = planar;
    let regions = memory::collect(cdt.regions.iter().map(|region| region.marker))?;
    let mut sizing = Sizing::bind(settings, input, &regions, background)?;
    let has_size = settings.size.min(settings.max_area).is_finite()
        || !settings.sizes.is_empty()
        || settings.resolution.is_some();
    if settings.method == Method::Uniform && !has_size {
        sizing.add_constant(cdt.uniform_size(settings.max_points)? * frame.outward);
    }
    if let Some(grading) = settings.grading {
        let coarse = Criteria::new(cdt, *frame, settings, &sizing, SAMPLING_COARSENESS)?;
        let cones = planar::limit_gradient(cdt, &coarse, SAMPLING_COARSENESS, settings, 1.0 / grading)?;
        sizing.add(cones);
    }
    Ok(sizing)
}

fn finish(
    planar: Planar,
    input: &Complex,
    background: Option<&Background>,
    unmet: Vec<Unmet>,
    settings: &Settings,
) -> Result<Mesh> {
    watch::report("output", 0.0)?;
    let mut mesh = planar.into_mesh(input, unmet, settings.drop_unused, settings.crew)?;
    if let Some(background) = background.filter(|_| input.attribute_count > 0) {
        // Under drop_unused, the points that are left are those that are first to map to an index.
        let mut next = 0;
        let is_kept = |&point: &usize| {
            let index = mesh.point_map()[point];
            let is_first = index != NONE && index == next;
            next += u32::from(is_first);
            is_first || !settings.drop_unused
        };
        let kept = memory::collect((0..input.count(Kind::Points)).filter(is_kept))?;
        background.carry_attributes(input, kept.into_iter(), &mut mesh)?;
    }
    Ok(mesh)
}
