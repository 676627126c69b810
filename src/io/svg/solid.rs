//! Pictures in three dimensions: a parallel projection of shaded faces, with what they hide removed.

use std::path::Path;

use super::canvas::Canvas;
use super::defects::Overlay;
use super::fill::{self, Tile, Tint};
use super::hiding::{Corner, Screen, flat};
use super::legend::Legend;
use super::lines::{self, Weight};
use super::palette::Light;
use super::scene::{Face, Scene};
use super::{Paint, page};
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::vector::{Point2, Point3, distance, dot, normal, spatial, sub};
use crate::io::output::Output;
use crate::io::view::{Cut, View, unit};
use crate::memory;
use crate::mesh::Mesh;

/// Towards the lamp, on the page's axes: from the viewer's upper left.
const LAMP: Point3 = [-0.24, -0.62, 0.747];

pub(super) fn mesh(mesh: &Mesh, path: &Path, paint: &Paint, view: &View) -> Result<()> {
    let mut scene = match (mesh.is_mixed(), mesh.is_surface()) {
        (true, _) => Scene::of_mixed(mesh, view),
        (false, true) => Scene::of_surface(mesh, view),
        (false, false) => Scene::of_mesh(mesh, view),
    }?;
    let is_bent = mesh.higher_nodes().map_or(Ok(false), |nodes| scene.bend(mesh, nodes, paint))?;
    if is_bent || mesh.is_surface() {
        return picture(&scene, path, paint, view, |_, _| {});
    }
    // The faces that look away lie behind their own cells, unless those are inverted.
    let (towards, points) = (view.axes()[2], &scene.points);
    scene.faces.retain(|face| {
        let corners = face.nodes.map(|node| points[node as usize]);
        let facing = unit(normal(corners));
        let is_inverted = dot(facing, sub(mesh.centroid(face.cell as usize), corners[0])) >= 0.0;
        is_inverted || dot(facing, towards) > 0.0
    });
    picture(&scene, path, paint, view, |_, _| {})
}

pub(super) fn domain(domain: &Domain, path: &Path, view: &View) -> Result<()> {
    let scene = Scene::of_domain(domain, view)?;
    let markers = memory::collect(scene.faces.iter().map(|face| face.marker))?;
    let legend = Legend::of_markers(markers, "marker", |marker| domain.marker_name(Kind::Triangles, marker));
    picture(&scene, path, &Paint::of_markers(legend), view, |_, _| {})
}

/// A domain in one colour, with the outlines of its defects on top, where nothing hides them.
pub(super) fn defects(domain: &Domain, overlay: &Overlay, path: &Path) -> Result<()> {
    let view = View::new().with_cut(Cut::None);
    let mut scene = Scene::of_domain(domain, &view)?;
    scene.faces.iter_mut().for_each(|face| face.marker = 0);
    let first = scene.points.len() as u32;
    memory::append(&mut scene.points, overlay.items.points().as_chunks().0)?;
    let paint = Paint::of_markers(overlay.legend());
    picture(&scene, path, &paint, &view, |output, canvas| overlay.draw(output, canvas, first))
}

fn picture(
    scene: &Scene,
    path: &Path,
    paint: &Paint,
    view: &View,
    overlay: impl FnOnce(&mut Output, &Canvas),
) -> Result<()> {
    let Scene { points, faces, edges, segments, values, pieces } = scene;
    // A survey's offset would take the digits that hiding needs.
    let origin = faces
        .first()
        .map_or(points.first(), |face| points.get(face.nodes[0] as usize))
        .copied()
        .unwrap_or_default();
    let axes = view.axes();
    let seen = memory::collect(points.iter().map(|&point| axes.map(|axis| dot(axis, sub(point, origin)))))?;
    let triangles = memory::collect(faces.iter().map(|face| face.nodes))?;
    let lines = edges.iter().chain(segments).flatten();
    let canvas = Canvas::new(
        &memory::collect(seen.iter().map(|point| flat(point)))?,
        &triangles,
        lines,
        &[],
        paint.legend.least_width(),
    )?;
    let corner = |node: u32| -> Corner {
        let [x, y] = canvas.place(node);
        let value = values.get(node as usize).copied().unwrap_or_else(|| paint.at_point(node));
        [x, y, canvas.pixels(seen[node as usize][2]), value]
    };
    let mut screen =
        Screen::new(triangles.iter().map(|nodes| nodes.map(|node| spatial(&corner(node)))), canvas.page)?;
    let mut tiles = Vec::new();
    for face in faces {
        add_tiles(face, face.nodes.map(corner), paint, &mut screen, &mut tiles)?;
    }
    let mut visible = |lines: &[[u32; 2]], has_specks: bool| {
        let mut parts: Vec<(Weight, [Point2; 2])> = Vec::new();
        for ends in
            lines.iter().filter(|&&[a, b]| !(has_specks && canvas.is_speck(canvas.corners([a, b, b]))))
        {
            let [from, to] = ends.map(corner);
            let weight = Weight::of(distance(spatial(&from), spatial(&to)) * *pieces as f64 / 2.0);
            screen.line([from, to], |part| memory::push(&mut parts, (weight, part)))?;
        }
        Result::Ok(parts)
    };
    let (edges, segments) = (visible(edges, true)?, visible(segments, false)?);
    page(path, &canvas, &paint.legend, |output| {
        fill::tiles(output, &canvas, &paint.legend, None, tiles.len(), |tile| tiles[tile])?;
        lines::edges(output, &canvas, paint, |weight, pen| {
            edges.iter().filter(|edge| edge.0 == weight).for_each(|edge| pen.stroke(edge.1));
        });
        lines::segments(output, &canvas, segments.iter().map(|segment| segment.1));
        if scene.is_point_set() {
            lines::points(output, &canvas, points.len());
        }
        overlay(output, &canvas);
        Ok(())
    })
}

/// Appends the visible parts of a face, as triangles that all turn one way.
fn add_tiles(
    face: &Face,
    mut corners: [Corner; 3],
    paint: &Paint,
    screen: &mut Screen,
    tiles: &mut Vec<Tile>,
) -> Result<()> {
    let mut facing = unit(normal(corners.map(|corner| spatial(&corner))));
    if facing[2] > 0.0 {
        corners.swap(1, 2);
    } else {
        facing = facing.map(|x| -x);
    }
    let is_region = matches!(paint.legend, Legend::Regions(_));
    let light = Light::of(dot(facing, LAMP), is_region, face.is_inner);
    screen.face(corners, |polygon| {
        polygon[1..].windows(2).try_for_each(|pair| {
            let corners = [polygon[0], pair[0], pair[1]];
            let tint: Tint = paint.tint(face.marker, face.cell as usize, || corners.map(|corner| corner[3]));
            memory::push(tiles, Tile { corners: corners.map(|corner| flat(&corner)), tint, light })
        })
    })
}
