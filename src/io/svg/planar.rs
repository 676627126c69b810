//! Pictures of the plane.

use std::borrow::Cow;
use std::path::Path;

use super::bends::Bends;
use super::canvas::{Canvas, extent};
use super::defects::Overlay;
use super::fill::{self, Tile};
use super::lines::{self, Weight};
use super::palette::Light;
use super::{Paint, fan, page};
use crate::domain::Domain;
use crate::error::{ErrorKind, Result};
use crate::geometry::complex::Kind;
use crate::geometry::triangle::Shape;
use crate::io::output::Output;
use crate::io::{Colouring, polygons};
use crate::memory;
use crate::mesh::{MOST_SIDES, Mesh, NONE};
use crate::options::Options;

/// A domain's curves are drawn as polygons that stray by this share of the drawing.
const STRAY: f64 = 1e-4;
/// The steps along each piece of a curve that show where it is.
const STEPS: usize = 64;

pub(super) fn domain(domain: &Domain, path: &Path) -> Result<()> {
    let mesh = likeness(domain)?;
    picture(&mesh, path, &Paint::new(&mesh, Colouring::Region)?, false, |_, _| {})
}

/// A domain in one colour, with its defects on top.
pub(super) fn defects(domain: &Domain, overlay: &Overlay, path: &Path) -> Result<()> {
    let mut complex = likeness(domain)?.complex;
    complex.markers[Kind::Triangles as usize].fill(0);
    let first = complex.count(Kind::Points) as u32;
    complex.attribute_count = 0;
    complex.add_points(overlay.items.points(), None)?;
    // So the page also holds what lies outside the mesh.
    let ends = first..complex.count(Kind::Points) as u32;
    ends.into_iter().try_for_each(|end| polygons::add(&mut complex, Kind::Segments, &[end; 2], 0))?;
    let (mesh, paint) = (Mesh::from_parts(complex, Default::default()), Paint::of_markers(overlay.legend()));
    picture(&mesh, path, &paint, false, |output, canvas| overlay.draw(output, canvas, first))
}

/// A domain is drawn as its triangulation without the edges; if it has none, as its segments and curves.
fn likeness(domain: &Domain) -> Result<Mesh> {
    let (sketch, mut options) = (sketch(domain)?, Options::new());
    let size = extent(sketch.planar_points().iter().copied());
    if !domain.curves().is_empty() && STRAY * size > 0.0 {
        options.set_number("distance", STRAY * size)?;
    }
    match (sketch.count(Kind::Segments) > 0).then(|| crate::triangulate(domain, &options)) {
        Some(Ok(mesh)) => Ok(mesh),
        Some(Err(error)) if error.kind() == ErrorKind::Memory => Err(error),
        _ => Ok(sketch),
    }
}

/// The points and segments of a domain, and segments along its curves.
fn sketch(domain: &Domain) -> Result<Mesh> {
    let mut complex = domain.complex.try_clone()?;
    for curve in domain.curves() {
        for piece in curve.breaks()?.windows(2) {
            let first = complex.count(Kind::Points) as u32;
            for share in (0..=STEPS).map(|step| step as f64 / STEPS as f64) {
                let point = curve.point(piece[0] + share * (piece[1] - piece[0]))?;
                complex.add_points(&point, None)?;
            }
            for from in first..first + STEPS as u32 {
                polygons::add(&mut complex, Kind::Segments, &[from, from + 1], 0)?;
            }
        }
    }
    Ok(Mesh::from_parts(complex, Default::default()))
}

pub(super) fn picture(
    mesh: &Mesh,
    path: &Path,
    paint: &Paint,
    with_edges: bool,
    overlay: impl FnOnce(&mut Output, &Canvas),
) -> Result<()> {
    let triangles: Cow<_> = match mesh.is_mixed() {
        true => memory::collect(mesh.all_cells().flat_map(|(_, nodes)| fan(nodes)))?.into(),
        false => mesh.triangles().into(),
    };
    let (triangles, segments, whole) = (&triangles[..], mesh.segments(), mesh.triangles().len());
    let bends = mesh.higher_nodes().map(|nodes| Bends::of(mesh, nodes)).transpose()?;
    let (bends, ends) = (bends.as_ref(), segments.iter().flatten());
    let extremes = bends.map_or(Ok(Vec::new()), |bends| bends.extremes(mesh))?;
    let canvas = Canvas::new(mesh.planar_points(), triangles, ends, &extremes, paint.legend.least_width())?;
    page(path, &canvas, &paint.legend, |output| {
        fill::tiles(output, &canvas, &paint.legend, bends, triangles.len(), |tile| {
            let cell = tile - tile.saturating_sub(whole).div_ceil(2);
            let (nodes, marker) = (triangles[tile], mesh.cell_marker(cell));
            let tint = paint.tint(marker, cell, || nodes.map(|node| paint.at_point(node)));
            Tile { corners: canvas.corners(nodes), tint, light: Light::FULL }
        })?;
        if mesh.is_mixed() {
            mixed_edges(output, mesh, &canvas, paint)?;
        } else if with_edges {
            edges(output, mesh, &canvas, paint, bends)?;
        }
        match bends {
            Some(bends) => {
                lines::segments(output, &canvas, (0..segments.len()).map(|at| bends.segment(&canvas, at)))
            }
            None => lines::segments(
                output,
                &canvas,
                segments.iter().map(|ends| ends.map(|node| canvas.place(node))),
            ),
        }
        if segments.is_empty() && !with_edges {
            lines::points(output, &canvas, mesh.count(Kind::Points));
        }
        overlay(output, &canvas);
        Ok(())
    })
}

/// That of the edges of a triangle, unless it is too small to have any.
fn weight_of(canvas: &Canvas, nodes: [u32; 3]) -> Option<Weight> {
    let corners = canvas.corners(nodes);
    let size = Shape::of(corners).shortest_squared().sqrt().max(extent(corners) / 4.0);
    (!canvas.is_speck(corners)).then(|| Weight::of(size))
}

fn mixed_edges(output: &mut Output, mesh: &Mesh, canvas: &Canvas, paint: &Paint) -> Result<()> {
    let sides = mesh.mixed_sides()?;
    let weights = memory::collect(
        mesh.all_cells().map(|(_, nodes)| fan(nodes).find_map(|half| weight_of(canvas, half))),
    )?;
    let weight_at = |side: u32| weights[(side / MOST_SIDES) as usize];
    lines::edges(output, canvas, paint, |weight, pen| {
        for side in mesh.side_labels().filter(|&side| weight_at(side) == Some(weight)) {
            let twin = sides.twin(side);
            if side < twin || weight_at(twin).is_none() {
                let ([from, to, ..], _) = mesh.rim(side);
                pen.stroke([from, to].map(|node| canvas.place(node)));
            }
        }
    });
    Ok(())
}

fn edges(
    output: &mut Output,
    mesh: &Mesh,
    canvas: &Canvas,
    paint: &Paint,
    bends: Option<&Bends>,
) -> Result<()> {
    // A picture of a faulty mesh is the most useful of all; its shared edges are drawn twice.
    let twins = mesh.twins().ok();
    let weights = memory::collect(mesh.triangles().iter().map(|&nodes| weight_of(canvas, nodes)))?;
    lines::edges(output, canvas, paint, |weight, pen| {
        for cell in (0..weights.len()).filter(|&cell| weights[cell] == Some(weight)) {
            for side in 0..3 {
                let twin = twins.map_or(NONE, |twins| twins[cell][side]);
                if twin == NONE || cell < twin as usize / 4 || weights[twin as usize / 4].is_none() {
                    let ends = mesh.nodes_of_side((4 * cell + side) as u32);
                    match bends.filter(|bends| bends.is_curved(cell)) {
                        Some(bends) => pen.stroke(bends.side(canvas, cell, side)),
                        None => pen.stroke(ends.map(|node| canvas.place(node))),
                    }
                }
            }
        }
    });
    Ok(())
}
