//! The pipelines for planar domains with curves.

use std::sync::Arc;

use super::order::{self, Attempt};
use super::{check_input, planar};
use crate::curved::{Drawing, Fineness, Grid, Outline, guard};
use crate::domain::Domain;
use crate::elevate::{Plan, elevate, snap_to_curves};
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::vector::Point2;
use crate::memory;
use crate::mesh::{Basis, Mesh};
use crate::options::{Method, Settings, Size, SizeSource};
use crate::planar::{Criteria, Planar};
use crate::size::Sizing;
use crate::watch;

pub(super) fn triangulate(domain: &Domain, plan: Plan, settings: &Settings) -> Result<Mesh> {
    let drawing = Drawing::of(domain, plan.basis == Basis::Bezier, settings)?;
    let outline = drawing.sample(Fineness::of(settings), None, settings.max_points)?;
    let mesh = planar::triangulate_on(bent(&outline, settings)?, &outline.domain.complex, settings)?;
    Ok(finish(mesh, &outline, plan, settings)?.0)
}

pub(super) fn generate(domain: &Domain, plan: Plan, settings: &Settings) -> Result<Mesh> {
    let is_transfinite = settings.method == Method::Transfinite;
    let drawing = &Drawing::of(domain, plan.basis == Basis::Bezier && !is_transfinite, settings)?;
    if settings.method == Method::Guarding {
        let (outline, count) = guard(drawing, plan.order, settings.max_points)?;
        check_input(&outline.domain.complex, settings)?;
        let mut planar = Planar::from_domain_with_aids(&outline.domain, count, settings)?;
        planar.bend(domain.curves(), outline.course()?)?;
        let mesh = planar::triangulate_on(planar, &outline.domain.complex, settings)?;
        return Ok(finish(mesh, &outline, plan, settings)?.0);
    }
    let fineness = Fineness::of(settings);
    let coarse = &drawing.sample(fineness, None, settings.max_points)?;
    order::refining(settings, |settings| {
        let sizes = &extend_sizes(coarse, domain, settings)?;
        let settings = &Settings { sizes, ..*settings };
        if is_transfinite {
            let keeps_breaks = plan.basis == Basis::Bezier;
            let grid = with_sizes(coarse, settings, |sizes| {
                Grid::new(drawing, (fineness, Some(sizes)), keeps_breaks, settings.max_points)
            })?;
            let (mut mesh, outline) = grid.mesh()?;
            let reached = elevate(&mut mesh, plan, settings, |draft| {
                grid.place_nodes(draft.mesh, &mut draft.nodes, &mut draft.is_moved)?;
                snap_to_curves(draft)
            })?;
            outline.hand_over(&mut mesh)?;
            return Ok((mesh, reached));
        }
        // The points of an even sampling would count as features.
        let has_sizes = settings.size.min(settings.max_area).is_finite()
            || !sizes.is_empty()
            || !domain.region_limits().is_empty();
        let is_even = has_sizes && !Sizing::needs_background(settings);
        let even = is_even.then(|| {
            with_sizes(coarse, settings, |sizes| drawing.sample(fineness, Some(sizes), settings.max_points))
        });
        let even = even.transpose()?;
        let outline = even.as_ref().unwrap_or(coarse);
        let mesh = planar::generate_on(bent(outline, settings)?, &outline.domain.complex, settings)?;
        finish(mesh, outline, plan, settings)
    })
}

fn bent(outline: &Outline, settings: &Settings) -> Result<Planar> {
    check_input(&outline.domain.complex, settings)?;
    let mut planar = Planar::from_domain(&outline.domain, settings)?;
    planar.bend(&outline.stretches.curves, outline.course()?)?;
    Ok(planar)
}

fn finish(mut mesh: Mesh, outline: &Outline, plan: Plan, settings: &Settings) -> Result<Attempt> {
    outline.hand_over(&mut mesh)?;
    order::on_curves(mesh, plan, settings)
}

/// The settings' sizes for level sets, whose cells get their label only at the end. A size for that holds everywhere.
pub(super) fn sizes_in_material(label: i32, settings: &Settings) -> Result<Vec<Size>> {
    memory::collect(settings.sizes.iter().map(|own| match *own.0 {
        SizeSource::InRegion { marker, size } if marker == label => {
            Size(Arc::new(SizeSource::Constant(size)))
        }
        _ => own.clone(),
    }))
}

/// The settings' sizes, with those that are given at the domain's points carried on to the outline's.
fn extend_sizes(outline: &Outline, domain: &Domain, settings: &Settings) -> Result<Vec<Size>> {
    let mut sizes = memory::with_capacity(settings.sizes.len())?;
    for size in settings.sizes {
        sizes.push(match &*size.0 {
            SizeSource::AtPoints(values)
                if values.len() == domain.count(Kind::Points) && !values.is_empty() =>
            {
                Size(Arc::new(SizeSource::AtPoints(outline.extended(values, 1)?)))
            }
            SizeSource::AtPoints(values) => crate::error::refuse!(
                Option,
                "there are {} sizes for {} points; give the domain points, and one size for each",
                values.len(),
                domain.count(Kind::Points)
            ),
            _ => size.clone(),
        });
    }
    Ok(sizes)
}

/// Does some work with the sizes along the strands, of which a coarse outline shows the regions.
fn with_sizes<T>(
    coarse: &Outline,
    settings: &Settings,
    work: impl FnOnce(&dyn Fn(usize, &[Point2]) -> Result<Option<Vec<f64>>>) -> Result<T>,
) -> Result<T> {
    check_input(&coarse.domain.complex, settings)?;
    let (input, planar) =
        (&coarse.domain.complex, watch::muted(|| Planar::from_domain(&coarse.domain, settings))?);
    let background =
        Sizing::needs_background(settings).then(|| planar.background(input, settings.crew)).transpose()?;
    let sizing = planar::bind_sizes(&planar, input, background.as_ref(), settings)?;
    let (criteria, frame) = (Criteria::new(&planar.cdt, planar.frame, settings, &sizing, 1.0)?, planar.frame);
    let mut targets = memory::filled(coarse.places.last().map_or(0, |place| place.0 + 1), None)?;
    for wall in planar.cdt.subsegments.iter().filter(|wall| wall.is_alive() && wall.is_input()) {
        targets[coarse.places[wall.origin.segment as usize].0] =
            Some(criteria.wall_target(&planar.cdt, wall));
    }
    work(&|strand, points| {
        let Some(target) = targets[strand] else { return Ok(None) };
        let sizes = criteria
            .sizes_at(&memory::collect(points.iter().map(|point| point.map(|x| x * frame.inward)))?)?;
        memory::collect(sizes.into_iter().map(|size| size.min(target) * frame.outward)).map(Some)
    })
}
