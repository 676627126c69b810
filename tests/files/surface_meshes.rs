//! Meshes of triangles in space, in files and in pictures.

use std::fs;

use circum::{Colouring, Cut, Domain, ErrorKind, Kind, Mesh, View};

use crate::shapes::*;
use crate::support::*;
use crate::views::{FROM_ABOVE, of_mesh};

/// A cube with a marker for each side from the bottom, which is 1, and the creases of its top.
fn cube(place: impl Fn(f64) -> f64) -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    (0..8).for_each(|index| mesh.add_points(&corner(index).map(&place), None).unwrap());
    for ([a, b, c, d], marker) in SQUARES.into_iter().zip(1..) {
        mesh.add_elements(Kind::Triangles, &[a, b, c, a, c, d], Some(&[marker; 2])).unwrap();
    }
    mesh.add_elements(Kind::Segments, &[4, 5, 5, 7, 7, 6, 6, 4], Some(&[9, 9, 0, 0])).unwrap();
    mesh
}

/// Three triangles meet at one edge of the cube, and two edges are open.
fn finned_cube() -> Mesh {
    let mut mesh = cube(|x| x / 3.0);
    mesh.add_points(&[0.1, -1.0, -0.7], None).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 8], Some(&[7])).unwrap();
    mesh
}

#[test]
fn a_surface_survives_to_the_bit() {
    let (mesh, others) = (finned_cube(), ["obj", "smesh", "poly", "node"]);
    let others = others.map(|format| (format, format!("a.{format}")));
    for (format, name) in
        MESH_FORMATS.map(|(format, name)| (format, name.to_owned())).into_iter().chain(others)
    {
        let folder = Folder::new();
        mesh.write_as(folder.path(&name), format).unwrap();
        let found = Mesh::read(folder.path(&name)).unwrap();
        assert_same_geometry(&found, &mesh, format);
        assert_eq!(found.cell_kind(), Kind::Triangles);
        found.validate().unwrap();
    }
}

#[test]
fn stl_off_and_ply_keep_the_triangles_alone() {
    let (mesh, folder) = (finned_cube(), Folder::new());
    let corners = |mesh: &Mesh| {
        let places =
            mesh.elements(Kind::Triangles).iter().map(|&node| &mesh.points()[3 * node as usize..][..3]);
        Vec::from_iter(places.flatten().map(|&x| x as f32))
    };
    for (format, name) in [("stl", "a.stl"), ("stl_binary", "b.stl"), ("off", "a.off"), ("ply", "a.ply")] {
        mesh.write_as(folder.path(name), format).unwrap();
        let found = Mesh::read(folder.path(name)).unwrap();
        assert_eq!(corners(&found), corners(&mesh), "{format}");
        assert_eq!((found.count(Kind::Points), found.count(Kind::Segments)), (9, 0), "{format}");
    }
    assert_eq!(
        Mesh::read(folder.path("a.stl")).unwrap().markers(Kind::Triangles),
        mesh.markers(Kind::Triangles)
    );
}

#[test]
fn a_surface_replaces_a_solid_in_tetgens_files_and_needs_no_cells() {
    let (mesh, folder) = (finned_cube(), Folder::new());
    block().write(folder.path("a.ele")).unwrap();
    mesh.write(folder.path("a.node")).unwrap();
    assert_same_geometry(&Mesh::read(folder.path("a.ele")).unwrap(), &mesh, "four files");
    fs::remove_file(folder.path("a.ele")).unwrap();
    for name in ["a.node", "a.face"] {
        assert_same_geometry(&Mesh::read(folder.path(name)).unwrap(), &mesh, name);
    }
    assert_eq!(Domain::read(folder.path("a.face")).unwrap().count(Kind::Triangles), 13);
}

#[test]
fn a_level_surface_stays_in_space_where_the_format_can_say_so() {
    let (mut mesh, folder) = (Mesh::new(3).unwrap(), Folder::new());
    mesh.add_points(&[0.0, 0.0, 5.0, 0.0, 1.0, 5.0, 1.0, 0.0, 5.0], None).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2], None).unwrap();
    for name in ["a.ele", "a.smesh", "a.obj", "a.off", "a.ply", "a.stl"] {
        mesh.write(folder.path(name)).unwrap();
        assert_same_geometry(&Mesh::read(folder.path(name)).unwrap(), &mesh, name);
    }
    mesh.write(folder.path("a.vtu")).unwrap();
    assert_eq!(Mesh::read(folder.path("a.vtu")).unwrap().dimension(), 2);
}

#[test]
fn every_format_takes_a_surface_or_says_why_not() {
    let (mesh, folder) = (finned_cube(), Folder::new());
    for format in Mesh::formats() {
        let written = mesh.write_as(folder.path(&format!("{format}.{format}")), format);
        match format {
            "area" | "vol" | "voronoi" => assert_refused(written, ErrorKind::Unsupported, &["is a surface"]),
            _ => written.unwrap(),
        }
    }
    assert!(folder.text("neigh.neigh").starts_with("13 3\n"));
    assert!(folder.text("neigh.neigh").ends_with("12 -1 -1 -1\n"));
    assert!(folder.text("medit.medit").contains("Ridges\n4\n1\n2\n3\n4\n"));
}

#[test]
fn polygons_and_seeds_make_a_domain_and_no_mesh() {
    let (mut seeded, folder) = (cubes(&[([0.0; 3], 1.0)]), Folder::new());
    seeded.add_regions(&[0.5; 3], Some(&[2])).unwrap();
    seeded.write(folder.path("a.smesh")).unwrap();
    for path in [folder.path("a.smesh"), data("duct.poly")] {
        assert_refused(Mesh::read(path), ErrorKind::Geometry, &["no cells"]);
    }
}

#[test]
fn a_picture_shows_the_near_sides_and_their_creases() {
    let places: [fn(f64) -> f64; 4] = [|x| x, |x| 5e6 + x / 1024.0, |x| x * 1e-30, |x| x * 1e30];
    for mesh in places.map(cube) {
        // A regular hexagon of height 1, whose sides are half that.
        let above = of_mesh(&mesh, Colouring::Region, View::new().with_eye([1.0; 3]));
        above.assert_areas(&[3f64.sqrt() / 8.0; 3]);
        assert!((above.segment_length - 2.0).abs() < 0.02, "{above:?}");
        assert_eq!(above.labels[..2], ["marker 1", "marker 2"]);
        let below = of_mesh(&mesh, Colouring::Region, View::new().with_eye([-1.0; 3]));
        assert!((below.segment_length - 1.0).abs() < 0.02, "{below:?}");
    }
}

#[test]
fn a_cut_shows_the_backs_of_whole_triangles() {
    let mut mesh = cube(|x| x);
    mesh.add_elements(Kind::Triangles, &[0, 0, 1], None).unwrap();
    let cut = FROM_ABOVE.with_cut(Cut::Plane { normal: [0.0, 0.0, 1.0], offset: 0.5 });
    let mut values = [0.0; 13];
    values[0] = 1.0;
    of_mesh(&mesh, Colouring::CellField(&values), FROM_ABOVE).assert_areas(&[1.0]);
    of_mesh(&mesh, Colouring::CellField(&values), cut).assert_areas(&[0.5, 0.5]);
    of_mesh(&mesh, Colouring::PointField(&[1.0; 8]), cut).assert_areas(&[1.0]);
    let quality = of_mesh(&mesh, Colouring::Quality, cut);
    assert!(quality.segments == 0 && quality.labels.iter().any(|label| label.contains("area-length")));
}
