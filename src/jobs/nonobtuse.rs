//! `method=nonobtuse` on any domain.

use super::restricted;
use crate::domain::{Domain, ShapeSource};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::vector::distance;
use crate::mesh::{Bound, Mesh, NONE, Unmet};
use crate::methods::nonobtuse;
use crate::options::{Method, Settings};
use crate::{memory, sorting};

/// Shapes and patches are first sampled to within these shares of `distance` and of `size`.
const SHARE_OF_DISTANCE: f64 = 0.2;
const SHARE_OF_SIZE: f64 = 0.05;

pub(super) fn remesh(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    nonobtuse::check(domain, settings)?;
    if domain.shape_count() + domain.patch_count() == 0 {
        return nonobtuse::remesh(domain, settings);
    }
    // To follow labelled voxels more closely than by default would only bring out their steps.
    let has_steps = domain.layers.iter().any(|layer| matches!(*layer.shape.0, ShapeSource::Labelled(_)));
    let by_size = (settings.size.is_finite() && !has_steps).then_some(SHARE_OF_SIZE * settings.size);
    let by_distance = settings.distance.map(|distance| SHARE_OF_DISTANCE * distance);
    let close = by_distance.into_iter().chain(by_size).reduce(f64::min);
    let sampling =
        Settings { method: Method::Frontal, size: f64::INFINITY, distance: close, improve: 0, ..*settings };
    let sampled = restricted::approximate(domain, restricted::surface, &sampling)?;
    if let Some([_, behind, before]) = sampled.interfaces().iter().find(|sides| !sides[1..].contains(&0)) {
        refuse!(
            Unsupported,
            "the materials {behind} and {before} meet, and method=nonobtuse makes no interfaces; \
             give them one label, or remesh them one by one"
        );
    }
    let mut surface = Domain::with_index_base(3, domain.index_base())?;
    surface.complex = sampled.complex.try_clone()?;
    let left = settings.distance.zip(close).map(|(all, spent)| all - spent);
    let mut mesh = nonobtuse::remesh(&surface, &Settings { distance: left, ..*settings })?;

    // What the sampling has missed, this mesh misses too. The first place stands for all.
    for bound in [Bound::Topology].into_iter().chain(left.map(|_| Bound::Distance)) {
        let Some(&miss) = sampled.history.unmet.iter().find(|miss| miss.bound == bound) else { continue };
        let place = sampled.centroid(miss.cell as usize);
        let cell = (0..mesh.count(Kind::Triangles))
            .min_by_key(|&cell| distance(mesh.centroid(cell), place).to_bits());
        memory::push(&mut mesh.history.unmet, Unmet { cell: cell.unwrap_or(0) as u32, ..miss })?;
    }
    let history = &mut mesh.history;
    sorting::sort_by_key(&mut history.unmet, |unmet| (unmet.cell, unmet.bound as u8))?;
    history.unmet.dedup_by_key(|unmet| (unmet.cell, unmet.bound));
    (history.cleanup, history.interfaces) = (sampled.history.cleanup, memory::copied(sampled.interfaces())?);
    history.cleanup.dropped_segments = domain.count(Kind::Segments);
    history.point_map = memory::filled(domain.count(Kind::Points), NONE)?;
    Ok(mesh)
}
