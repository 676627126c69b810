//! The pipelines in the plane.

use super::{order, zones};
use crate::curved::{Fineness, runs};
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::improve::planar as improvement;
use crate::memory;
use crate::mesh::{Background, Basis, Cleanup, Mesh, NONE, Unmet};
use crate::methods::{bisection, force, minmax, overlay};
use crate::options::{Method, Settings};
use crate::planar::{self, Criteria, Outcome, Planar, Triangulation, Vertex};
use crate::size::Sizing;
use crate::watch;

/// How many times coarser than the real mesh the one is that samples sizes for `grading`.
const SAMPLING_COARSENESS: f64 = 2.0;

pub(super) fn triangulate(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    triangulate_on(Planar::from_domain(domain, settings)?, &domain.complex, settings)
}

pub(super) fn triangulate_on(mut planar: Planar, input: &Complex, settings: &Settings) -> Result<Mesh> {
    if settings.method == Method::MinmaxAngle {
        minmax::minimise_angles(&mut planar.cdt)?;
    }
    let background =
        (input.attribute_count > 0).then(|| planar.background(input, settings.crew)).transpose()?;
    finish(planar, input, background.as_ref(), Vec::new(), settings)
}

pub(super) fn generate(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    generate_on(Planar::from_domain(domain, settings)?, &domain.complex, settings)
}

pub(super) fn generate_on(mut planar: Planar, input: &Complex, settings: &Settings) -> Result<Mesh> {
    let interpolates = input.attribute_count > 0 || Sizing::needs_background(settings);
    prepare_walls(&mut planar, settings)?;
    let background = interpolates.then(|| planar.background(input, settings.crew)).transpose()?;
    let unmet = meet_bounds(&mut planar, input, background.as_ref(), settings)?;
    finish(planar, input, background.as_ref(), unmet, settings)
}

pub(super) fn refine(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    let input = &mesh.complex;
    let mut planar = Planar::from_mesh(mesh)?;
    prepare_walls(&mut planar, settings)?;
    let background = Background::of_mesh(mesh);
    let unmet = meet_bounds(&mut planar, input, Some(&background), settings)?;
    finish(planar, input, Some(&background), unmet, settings)
}

pub(super) fn improve(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    // There is no bound on the angle to keep, only the smallest angle itself.
    let (input, settings) = (&mesh.complex, &Settings { min_angle: 0.0, ..*settings });
    let mut planar = Planar::from_mesh(mesh)?;
    if settings.method == Method::MinmaxAngle {
        minmax::minimise_angles(&mut planar.cdt)?;
    } else {
        let sizing = bind_sizes(&planar, input, None, settings)?;
        let criteria = Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?;
        improvement::improve_given(&mut planar.cdt, mesh.markers(Kind::Points), &criteria, settings)?;
    }
    let moved = planar.moved_points(mesh)?;
    let mut improved = finish(planar, &moved, Some(&Background::of_mesh(mesh)), Vec::new(), settings)?;
    planar::inherit_segments(&mut improved, mesh)?;
    improved.inherit_cell_limits(mesh)?;
    // Repeated segments are all still there.
    improved.history.cleanup = Cleanup::default();
    Ok(improved)
}

pub(super) fn adapt(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    let mut planar = Planar::from_mesh_as_it_is(mesh)?;
    let curves = &mesh.history.stretches.curves;
    if !curves.is_empty() {
        let plan = order::plan_for(mesh, settings)?;
        let controls = (plan.basis == Basis::Bezier).then_some(plan.order + 1);
        planar.bend(curves, runs(mesh, Fineness::of(settings), controls)?)?;
    }
    if !settings.preserve_boundary {
        planar.snap()?;
    }
    planar.loosen(mesh, std::iter::empty(), 0.0, settings)?;
    with_criteria(planar, mesh, settings, |planar, criteria| {
        let broken = Outcome::inherited().unmet(&planar.cdt, criteria, settings)?;
        let mut sizes = criteria.vertex_sizes(&planar.cdt)?;
        sizes.iter_mut().for_each(|size| *size *= planar.frame.outward);
        zones::adapt(mesh, &sizes, &broken, |is_in_zone| {
            let (mut planar, is_in_zone) = (planar.try_clone()?, |vertex: Vertex| is_in_zone[vertex.index()]);
            planar.cdt.settle(|_, vertices| !vertices.into_iter().any(is_in_zone))?;
            planar.cdt.legalise_all()?;
            planar.cdt.dissolve(is_in_zone)?;
            let unmet = fill(&mut planar.cdt, criteria, settings)?;
            finish_changed(planar, mesh, unmet, settings)
        })
    })
}

pub(super) fn simplify(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    let mut planar = Planar::from_mesh_as_it_is(mesh)?;
    planar.loosen(mesh, std::iter::empty(), 0.0, settings)?;
    let mut simpler = with_criteria(planar, mesh, settings, |mut planar, criteria| {
        let mut outcome = Outcome::inherited();
        improvement::simplify(&mut planar.cdt, criteria, settings, false, &mut outcome)?;
        let unmet = outcome.unmet(&planar.cdt, criteria, settings)?;
        finish_changed(planar, mesh, unmet, settings)
    })?;
    simpler.explain_inherited(mesh)?;
    simpler.inherit_cell_limits(mesh)?;
    Ok(simpler)
}

/// Marks the walls that are to be preserved, and snaps the others to the vertices on them.
pub(crate) fn prepare_walls(planar: &mut Planar, settings: &Settings) -> Result<()> {
    if settings.preserve_outer_boundary {
        planar.cdt.keep_walls(|wall| wall.sides.contains(&None));
    }
    if settings.preserve_boundary { Ok(()) } else { planar.snap() }
}

fn meet_bounds<'a>(
    planar: &mut Planar,
    input: &Complex,
    background: Option<&'a Background<'a>>,
    settings: &Settings<'a>,
) -> Result<Vec<Unmet>> {
    let sizing = derive_sizes(bind_sizes(planar, input, background, settings)?, planar, settings, 1.0)?;
    let mut criteria = Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?;
    if let Some(background) = background {
        criteria = criteria.with_cell_limits(&background.mesh)?;
    }
    match settings.method {
        Method::OverlayStitch => overlay::stitch(planar, &criteria, settings),
        Method::Force => force::equilibrate(&mut planar.cdt, &criteria, settings),
        Method::Bisection => bisection::bisect(&mut planar.cdt, planar.frame, settings),
        _ => fill(&mut planar.cdt, &criteria, settings),
    }
}

/// Refines and improves a triangulation, and returns the cells that still miss a bound.
pub(crate) fn fill(cdt: &mut Triangulation, criteria: &Criteria, settings: &Settings) -> Result<Vec<Unmet>> {
    let mut outcome = planar::refine(cdt, criteria, settings)?;
    improvement::improve(cdt, criteria, settings)?;
    if settings.simplify {
        improvement::simplify(cdt, criteria, settings, settings.improve == 0, &mut outcome)?;
    }
    outcome.unmet(cdt, criteria, settings)
}

/// Does some work on the triangulation of a mesh, with criteria that depend on its geometry and not on how finely
/// that is meshed now.
fn with_criteria<T>(
    planar: Planar,
    mesh: &Mesh,
    settings: &Settings,
    work: impl FnOnce(Planar, &Criteria) -> Result<T>,
) -> Result<T> {
    let needs_outline =
        settings.resolution.or(settings.grading).is_some() || settings.method == Method::Uniform;
    let mut outline = needs_outline.then(|| planar.try_clone()).transpose()?;
    if let Some(outline) = &mut outline {
        outline.cdt.legalise_all()?;
        outline.cdt.dissolve(|_| true)?;
    }
    let features =
        outline.as_ref().map(|outline| outline.background(&mesh.complex, settings.crew)).transpose()?;
    let (background, given) =
        (Background::of_mesh(mesh), Settings { resolution: None, grading: None, ..*settings });
    let mut sizing = bind_sizes(&planar, &mesh.complex, Some(&background), &given)?;
    if let Some(outline) = &outline {
        sizing.add(bind_sizes(
            outline,
            &mesh.complex,
            features.as_ref(),
            &Settings { sizes: &[], ..*settings },
        )?);
        sizing = derive_sizes(sizing, outline, settings, 1.0)?;
    }
    let criteria =
        Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?.with_cell_limits(mesh)?;
    work(planar, &criteria)
}

/// The sizes that the options ask for.
pub(crate) fn bind_sizes<'a>(
    planar: &Planar,
    input: &Complex,
    background: Option<&'a Background<'a>>,
    settings: &Settings<'a>,
) -> Result<Sizing<'a>> {
    let regions = memory::collect(planar.cdt.regions.iter().map(|region| region.marker))?;
    Sizing::bind(settings, input, &regions, background)
}

/// Adds the sizes that `uniform` and `grading` derive from the others. The samples for `grading` are so many times
/// `sparser` along each axis than for a whole mesh.
pub(crate) fn derive_sizes<'a>(
    mut sizing: Sizing<'a>,
    planar: &Planar,
    settings: &Settings<'a>,
    sparser: f64,
) -> Result<Sizing<'a>> {
    let Planar { cdt, frame, .. } = planar;
    let has_size = settings.size.min(settings.max_area).is_finite()
        || !settings.sizes.is_empty()
        || settings.resolution.is_some();
    if settings.method == Method::Uniform && !has_size {
        sizing.add_constant(cdt.uniform_size(settings.max_points)? * frame.outward);
    }
    if let Some(grading) = settings.grading {
        let coarseness = sparser * SAMPLING_COARSENESS;
        let coarse = Criteria::new(cdt, *frame, settings, &sizing, coarseness)?;
        let cones = planar::limit_gradient(cdt, &coarse, coarseness, settings, 1.0 / grading)?;
        sizing.add(cones);
    }
    Ok(sizing)
}

/// The mesh of a triangulation in which points of `old` have moved or gone.
fn finish_changed(planar: Planar, old: &Mesh, unmet: Vec<Unmet>, settings: &Settings) -> Result<Mesh> {
    watch::report("output", 0.0)?;
    zones::renumber_points(planar.into_changed_mesh(old, unmet, settings.crew)?, old, settings)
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
