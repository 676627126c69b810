//! Centroidal Voronoi remeshing of surfaces, which may meet along lines (Pellerin, "Mesh Generation", 2021).
//!
//! Sites move to the centroids of their Voronoi cells on the surface. The mesh is the dual of the connected parts
//! of those cells, so sheets that are closer together than the sites stay apart.

mod clip;
mod diagram;
mod dual;
mod mend;
mod model;
mod outlines;
mod pieces;
mod region;
mod relax;
mod ribs;
mod seeds;
mod triangles;

use self::dual::{Dual, Flaw};
use self::model::Model;
use self::seeds::{CELL_AREA, Request, Seeds};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::face_area;
use crate::geometry::vector::distance;
use crate::improve::surface::improve;
use crate::memory;
use crate::mesh::{Bound, Mesh};
use crate::options::Settings;
use crate::restricted::{Sheets, Skin};
use crate::size::LONGEST_EDGE;
use crate::solid::{Soup, edges_of};
use crate::sorting;
use crate::watch;

/// The defaults of `target_points` and `max_iterations`.
const SITES: usize = 5000;
const STEPS: usize = 30;
/// How far improvement may take the triangles from the surface, in spacings.
const LEEWAY: f64 = 0.15;
/// Vertices of one site that are within so many spacings are on layers, which improvement could make cross.
const LAYERED: f64 = 0.25;

pub(crate) fn remesh(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    check_domain(domain)?;
    let sheets = Sheets::of(domain, settings, &|soup| {
        let area =
            soup.triangles.iter().map(|triangle| face_area(soup.positions(triangle.corners))).sum::<f64>();
        let Request { count, size } = request(soup, settings);
        Ok(LEEWAY * size.min((area / (CELL_AREA * count.max(1) as f64)).sqrt()))
    })?;
    let (mut model, request) = (Model::of(&sheets)?, request(sheets.soup(), settings));
    check_request(&model, request, settings)?;
    let seeds = Seeds::sow(&model, request)?;
    let sites = relax::relax(&model, &seeds, settings.max_iterations.unwrap_or(STEPS), settings.crew)?;
    let longest = LONGEST_EDGE * settings.size * sheets.soup().frame.inward;
    let (mut dual, cause) = mend::mended_dual(&mut model, sites, longest, settings)?;

    let missed = dual.flaws.iter().filter_map(|(flaw, remedy)| match flaw {
        Flaw::Topology => Some((remedy.point, Bound::Topology, cause)),
        Flaw::Long => Some((remedy.point, Bound::Size, cause)),
        Flaw::Blunt => None,
    });
    let faults = memory::collect(missed)?;
    if !faults.is_empty() {
        dual.shell.add_seams()?;
    }
    let mut criteria = sheets.geometry.criteria(domain, settings)?;
    if settings.improve > 0 {
        let count = dual.shell.segments.len();
        hold_layers(&mut dual, LAYERED * seeds.spacing)?;
        improve(&mut dual.shell, &Skin::new(&sheets.geometry, &criteria)?, settings)?;
        dual.shell.segments.truncate(count);
    }
    watch::report("output", 0.0)?;
    // Improvement aims at an angle, but the method promises none.
    criteria.sine_squared = 0.0;
    sheets.mesh(dual.shell, faults, domain, &criteria)
}

fn check_domain(domain: &Domain) -> Result<()> {
    if domain.shape_count() + domain.patch_count() > 0 {
        refuse!(
            Unsupported,
            "method=voronoi remeshes triangles and facets, but the domain has shapes or patches; \
             sample it with the default method, and remesh the result"
        );
    }
    if domain.count(Kind::Triangles) + domain.facet_count() == 0 {
        refuse!(Geometry, "the domain has no triangles or facets, so there is no surface to remesh");
    }
    if let Some((marker, _)) = domain.facet_limits.first() {
        refuse!(
            Unsupported,
            "method=voronoi has one size everywhere, so the limit on the facets with marker {marker} cannot be \
             honoured; remove it, or use the default method"
        );
    }
    Ok(())
}

/// In kernel units.
fn request(soup: &Soup, settings: &Settings) -> Request {
    let default = if settings.size.is_finite() { 0 } else { SITES.min(settings.max_points / 2).max(1) };
    let [low, high] = soup.bounds();
    Request {
        count: settings.target_points.unwrap_or(default),
        size: (settings.size * soup.frame.inward).min(4.0 * distance(low, high)),
    }
}

fn check_request(model: &Model, Request { count, size }: Request, settings: &Settings) -> Result<()> {
    let length: f64 = model.lines.iter().map(|line| line.length()).sum();
    let needed = (model.area / (CELL_AREA * size * size)).max(length / size).max(count as f64);
    if needed > settings.max_points as f64 {
        refuse!(
            Limit,
            "{} needs about {needed:.2e} points, more than max_points = {}; ask for fewer, or raise max_points",
            if count > settings.max_points { "target_points" } else { "size" },
            settings.max_points
        );
    }
    if model.area < 1e-200 {
        refuse!(
            Geometry,
            "the surface has next to no area beside its largest coordinate; remove any stray points"
        );
    }
    Ok(())
}

/// Protects the vertices on layers, and appends the edges between them to the segments.
fn hold_layers(Dual { shell, sites, .. }: &mut Dual, reach: f64) -> Result<()> {
    let mut order = memory::collect(sites.iter().copied().zip(0usize..))?;
    sorting::sort(&mut order)?;
    let mut is_layered = memory::filled(sites.len(), false)?;
    for run in order.chunk_by(|a, b| a.0 == b.0) {
        for &(_, own) in run {
            let is_near =
                |other: usize| other != own && distance(shell.points[own], shell.points[other]) < reach;
            is_layered[own] = run.iter().any(|other| is_near(other.1));
            shell.is_protected[own] |= is_layered[own];
        }
    }
    let edges = shell.triangles.iter().flat_map(|&face| edges_of(face));
    let held = edges.filter(|edge| edge.iter().all(|end| is_layered[end.index()]));
    memory::append(&mut shell.segments, &memory::collect(held.map(|edge| (edge, 0)))?)
}
