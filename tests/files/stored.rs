//! The files in `tests/data/written` are as the first release wrote them. Later ones must find all in
//! them that was put there.

use std::collections::BTreeSet;
use std::fs;

use circum::{Domain, Kind, Mesh, Size};

use crate::curved::*;
use crate::held::Held;
use crate::mixed_samples::{flag, house};
use crate::samples::{Found, read};
use crate::shapes::*;
use crate::support::*;

const NAME: &str = "Größe \"#1\", <a&b>; 100%20\n";

/// What a format does not keep.
type Loss = fn(&mut Held);

const NAMES: Loss = |held| held.names.clear();
const ATTRIBUTES: Loss = |held| held.attributes.clear();
const POINT_MARKERS: Loss = |held| held.markers[0].fill(0);
const MARKERS: Loss = |held| {
    held.markers.iter_mut().for_each(|markers| markers.fill(0));
    held.facets.iter_mut().for_each(|facet| facet.3 = 0);
};
const SEGMENTS: Loss = |held| (held.elements[1], held.markers[1]) = Default::default();

/// The one named marker of each sample is 4, and becomes the first that is free.
const NAMED_NUMBER: Loss = |held| {
    held.names.retain(|name| name.0 == Kind::Triangles);
    held.names[0].1 = 1;
    for kind in [Kind::Triangles, Kind::Quadrilaterals] {
        held.markers[kind as usize].iter_mut().filter(|marker| **marker == 4).for_each(|marker| *marker = 1);
    }
};
const TRIANGLE_ORDER: Loss = |held| {
    let mut triangles = Vec::from_iter(held.markers[2].iter().copied().zip(held.elements[2].chunks(3)));
    triangles.sort_by_key(|triangle| triangle.0);
    let nodes = Vec::from_iter(triangles.iter().flat_map(|triangle| triangle.1).copied());
    held.elements[2] = nodes;
    held.markers[2].sort();
};
const POINT_ORDER: Loss = |held| {
    let mut order = Vec::new();
    for node in &mut held.elements[2] {
        if !order.contains(node) {
            order.push(*node);
        }
        *node = order.iter().position(|known| known == node).unwrap() as u32;
    }
    held.points = order.iter().flat_map(|&node| &held.points[3 * node as usize..][..3]).copied().collect();
};

fn losses(format: &str) -> &'static [Loss] {
    match format {
        "msh41" | "msh22" | "vtk" | "vtu" | "pvtu" => &[],
        "medit" => &[NAMES, ATTRIBUTES],
        "stl" => &[ATTRIBUTES, POINT_MARKERS, SEGMENTS, TRIANGLE_ORDER, POINT_ORDER, NAMED_NUMBER],
        "stl_binary" => &[NAMES, ATTRIBUTES, MARKERS, SEGMENTS, POINT_ORDER],
        "off" => &[NAMES, ATTRIBUTES, MARKERS],
        "obj" => &[ATTRIBUTES, POINT_MARKERS, NAMED_NUMBER],
        "ply" => &[NAMES, ATTRIBUTES],
        _ => &[NAMES],
    }
}

/// The boundary and the interface of the block.
fn walls() -> Domain {
    let (block, mut domain) = (block(), Domain::new(3).unwrap());
    domain.add_points(block.points(), Some(block.markers(Kind::Points))).unwrap();
    domain.set_attributes(1, block.attributes()).unwrap();
    domain.add_triangles(block.elements(Kind::Triangles), Some(block.markers(Kind::Triangles))).unwrap();
    let others = [
        4, 3, 10, 3, 9, 10, 0, 9, 3, 9, 6, 10, 0, 6, 9, 6, 7, 10, 0, 7, 6, 7, 1, 10, 0, 1, 7, 2, 5, 11, 1, 5,
        2, 5, 4, 11, 1, 4, 5, 4, 10, 11, 10, 7, 11, 7, 8, 11, 1, 8, 7, 8, 2, 11, 1, 2, 8,
    ];
    domain.add_triangles(&others, None).unwrap();
    domain.set_marker_name(Kind::Triangles, 4, "cold floor");
    domain
}

/// A surface with a crease, and a name that every format must escape.
fn fold() -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(&[0.0, 0.0, 0.1, 1e30, 0.0, 0.0, 0.0, 1.0 / 3.0, 0.0, 5e-324, -0.0, -2.5], None).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2, 1, 0, 3], Some(&[4, -6])).unwrap();
    mesh.add_elements(Kind::Segments, &[0, 1], Some(&[9])).unwrap();
    mesh.set_marker_name(Kind::Triangles, 4, NAME);
    mesh
}

/// A surface of both kinds of cell, with no segments.
fn awning() -> Mesh {
    let (whole, mut mesh) = (flag(3), Mesh::new(3).unwrap());
    mesh.add_points(whole.points(), None).unwrap();
    for &kind in whole.cell_kinds() {
        mesh.add_elements(kind, whole.elements(kind), Some(whole.markers(kind))).unwrap();
    }
    mesh
}

fn limited(mut mesh: Mesh) -> Mesh {
    let cells = mesh.count(mesh.cell_kind());
    mesh.set_cell_limits(&[0.25, 0.0].repeat(cells / 2)).unwrap();
    mesh
}

/// Points alone, or with the segments of a triangle.
fn sketch(segments: usize) -> Domain {
    let mut domain = Domain::new(2).unwrap();
    domain.add_points(&[0.0, 0.0, 2.5, 0.1, 1.0 / 3.0, 1e60], Some(&[0, 3, -1])).unwrap();
    domain.add_segments(&[0, 1, 1, 2, 2, 0][..2 * segments], Some(&[5, 0, -2][..segments])).unwrap();
    domain
}

/// A cube with a segment, and with either a corner or a polygon beside it.
fn hut(has_polygon: bool) -> Domain {
    let mut domain = Domain::new(3).unwrap();
    add_cube(&mut domain, [0.1; 3], 1.5, 4);
    domain.set_marker_name(Kind::Triangles, 4, "wall");
    domain.add_segments(&[0, 7], Some(&[9])).unwrap();
    if has_polygon { domain.add_polygons(&[4], &[0, 1, 7, 6], Some(&[2])) } else { domain.add_corners(&[7]) }
        .unwrap();
    domain
}

/// Each subject, its stem, and the formats in which it is stored.
fn fixtures() -> Vec<(Found, &'static str, &'static str)> {
    let (mut sheet, mut pipe) = (Domain::read(data("plate.poly")).unwrap(), duct());
    sheet.set_region_limits(&[0.5, 0.0]).unwrap();
    pipe.set_facet_limit(3, 0.25).unwrap();
    let mut rim = walls();
    rim.add_segments(&[0, 1, 2, 1], Some(&[6, 0])).unwrap();
    rim.add_regions(&[0.75, 0.5, 0.25, 1.75, 0.5, 0.25], Some(&[7, -3])).unwrap();
    let (mesh, domain) =
        (|mesh: Mesh| Found::Mesh(mesh.into()), |domain: Domain| Found::Domain(domain.into()));
    vec![
        (mesh(ring()), "ring", "msh41 msh22 medit vtk vtu pvtu ele poly edge neigh voronoi mtr sol svg"),
        (mesh(block()), "block", "msh41 msh22 medit vtk vtu pvtu ele node face neigh voronoi sol"),
        (domain(walls()), "walls", "stl stl_binary off obj ply"),
        (domain(rim), "walls", "smesh"),
        (mesh(fold()), "fold", "msh41 msh22 medit vtk vtu ele stl obj"),
        (mesh(limited(ring())), "tiles", "ele area"),
        (mesh(limited(block())), "bricks", "ele vol"),
        (mesh(warped(&square(), 2, SAG)), "bow", "msh22 medit vtk ele"),
        (mesh(warped(&simplex(), 2, TWIST)), "cap", "medit ele"),
        (mesh(warped(&simplex(), 3, TWIST)), "horn", "msh41 vtk"),
        (mesh(quadrant()), "quadrant", "vtu"),
        (mesh(house()), "house", "msh41 msh22 medit vtk vtu pvtu"),
        (mesh(flag(2)), "flag", "msh41 msh22 medit vtk vtu"),
        (mesh(flag(3)), "banner", "msh41 medit vtu obj"),
        (mesh(awning()), "awning", "off ply"),
        (domain(sketch(0)), "cloud", "node"),
        (domain(sketch(3)), "sketch", "msh41 msh22 medit vtk vtu"),
        (domain(sheet), "sheet", "poly"),
        (domain(pipe), "pipe", "poly"),
        (domain(hut(false)), "hut", "medit"),
        (domain(hut(true)), "hut", "off obj ply"),
    ]
}

fn file_name(stem: &str, format: &str) -> String {
    match format {
        "msh41" => format!("{stem}.msh"),
        "msh22" => format!("{stem}22.msh"),
        "medit" => format!("{stem}.mesh"),
        "stl_binary" => format!("{stem}_binary.stl"),
        "voronoi" => format!("{stem}.v.node"),
        _ => format!("{stem}.{format}"),
    }
}

/// Every fixture, as this release writes it.
fn written_now() -> Folder {
    let folder = Folder::new();
    for (subject, stem, formats) in fixtures() {
        for format in formats.split(' ') {
            match &subject {
                Found::Mesh(mesh) => mesh.write_as(folder.path(&file_name(stem, format)), format),
                Found::Domain(domain) => domain.write_as(folder.path(&file_name(stem, format)), format),
                _ => unreachable!(),
            }
            .unwrap();
        }
    }
    folder
}

#[test]
fn every_format_and_every_companion_has_a_stored_file() {
    let stored = BTreeSet::from_iter(fixtures().into_iter().flat_map(|fixture| fixture.2.split(' ')));
    assert_eq!(stored, BTreeSet::from_iter(Mesh::formats()));
    let entries = fs::read_dir(data("written")).unwrap();
    let names = BTreeSet::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    assert_eq!(Vec::from_iter(names), written_now().names());
}

#[test]
fn stored_files_hold_all_that_was_written() {
    for (subject, stem, formats) in fixtures() {
        for format in
            formats.split(' ').filter(|format| !["edge", "neigh", "voronoi", "svg"].contains(format))
        {
            let path = data("written").join(file_name(stem, format));
            let (found, expected) = match &subject {
                Found::Mesh(mesh) if ["mtr", "sol"].contains(&format) => {
                    (read(&path).unwrap().held(), Found::Size(mean_lengths(mesh)).held())
                }
                Found::Mesh(_) => (Held::from(&Mesh::read(&path).unwrap()), kept(&subject, format)),
                _ => (Held::from(&Domain::read(&path).unwrap()), kept(&subject, format)),
            };
            assert_eq!(found, expected, "{path:?}");
        }
    }
}

fn kept(subject: &Found, format: &str) -> Held {
    let mut held = subject.held();
    losses(format).iter().for_each(|lose| lose(&mut held));
    held
}

fn mean_lengths(mesh: &Mesh) -> Size {
    let points = Vec::from_iter(mesh.points().chunks(mesh.dimension()));
    let mut lengths = vec![Vec::new(); points.len()];
    for &[a, b] in mesh.edges().unwrap().as_chunks().0 {
        let squares = points[a as usize].iter().zip(points[b as usize]).map(|(p, q)| (p - q) * (p - q));
        let length = squares.sum::<f64>().sqrt();
        [a, b].into_iter().for_each(|end| lengths[end as usize].push(length));
    }
    Size::at_points(&Vec::from_iter(lengths.iter().map(|all| all.iter().sum::<f64>() / all.len() as f64)))
        .unwrap()
}

/// Other programs read these, and count on their layout. Of a picture, that is its size and its words.
#[test]
fn formats_with_no_reader_are_written_as_they_were() {
    let now = written_now();
    let stored = |name| fs::read_to_string(data("written").join(name)).unwrap();
    for name in
        "ring.edge ring.neigh ring.v.node ring.v.edge block.neigh block.v.node block.v.edge".split(' ')
    {
        assert_eq!(now.text(name), stored(name), "{name}");
    }
    let frame = |text: String| {
        String::from_iter(text.lines().filter(|line| line.starts_with("<svg") || line.starts_with("<text")))
    };
    assert_eq!(frame(now.text("ring.svg")), frame(stored("ring.svg")));
}
