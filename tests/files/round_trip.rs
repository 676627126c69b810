//! What is written reads back.

use circum::{Domain, Kind, Mesh};

use crate::support::*;

fn through(mesh: &Mesh, (format, name): (&str, &str)) -> Mesh {
    let folder = Folder::new();
    mesh.write_as(folder.path(name), format).unwrap();
    Mesh::read(folder.path(name)).unwrap()
}

#[test]
fn coordinates_survive_to_the_bit_and_markers_in_order() {
    let places: [fn(f64) -> f64; 5] =
        [|x| x / 3.0, |x| 5e6 + x / 7.0, |x| (x - 1.0) * 1e-60 / 3.0, |x| x * 1e60 / 7.0, |x| -x * 5e-324];
    for mesh in places.map(ring_at) {
        for format in MESH_FORMATS {
            assert_same_geometry(&through(&mesh, format), &mesh, format.0);
        }
    }
}

#[test]
fn awkward_doubles_survive_in_every_format_but_binary_stl() {
    let awkward = [
        5e-324,
        f64::MIN_POSITIVE.next_down(),
        1e-60,
        0.1 + 0.2,
        1f64.next_up(),
        9007199254740994.0,
        1e23,
        1e60,
        1e100,
    ];
    // The first points lie in a plane, but not to the bit.
    let level = [1.0, 0.0, 0.0, 2.0, -0.0, -0.0, 3.0, 1.0, 0.0];
    let mut mesh = Mesh::new(3).unwrap();
    for (corners, first) in [level, awkward, awkward.map(|x| -x)].iter().zip([0, 3, 6]) {
        mesh.add_points(corners, None).unwrap();
        mesh.add_elements(Kind::Triangles, &[first, first + 1, first + 2], None).unwrap();
    }
    let others = [
        ("poly", "a.poly"),
        ("smesh", "a.smesh"),
        ("stl", "a.stl"),
        ("off", "a.off"),
        ("obj", "a.obj"),
        ("ply", "a.ply"),
    ];
    for format in MESH_FORMATS.into_iter().chain(others) {
        assert_same_geometry(&through(&mesh, format), &mesh, format.0);
    }
}

#[test]
fn a_segment_may_repeat_with_another_marker() {
    let mut mesh = ring();
    mesh.add_elements(Kind::Segments, &[2, 3, 2, 3], Some(&[1, 2])).unwrap();
    for format in MESH_FORMATS {
        assert_same_geometry(&through(&mesh, format), &mesh, format.0);
    }
}

#[test]
fn extreme_markers_survive() {
    let mut mesh = Mesh::new(2).unwrap();
    mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], Some(&[i32::MIN, i32::MAX, 1, -1])).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2, 0, 2, 3], Some(&[i32::MAX, i32::MIN])).unwrap();
    for format in MESH_FORMATS {
        let found = through(&mesh, format);
        assert_same_geometry(&found, &mesh, format.0);
        assert_eq!(found.marker_names().count(), 0);
    }
}

#[test]
fn attributes_survive_in_the_formats_that_have_them() {
    let mut mesh = ring();
    let mut values = mesh.attributes().to_vec();
    values[..4].copy_from_slice(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.1 + 0.2]);
    mesh.set_attributes(2, &values).unwrap();
    for format in MESH_FORMATS.into_iter().filter(|format| format.0 != "medit") {
        assert_eq!(bits(through(&mesh, format).attributes()), bits(&values), "{}", format.0);
    }
}

#[test]
fn names_stay_text() {
    for name in AWKWARD_NAMES {
        let mut mesh = ring();
        mesh.set_marker_name(Kind::Triangles, -3, name);
        mesh.set_marker_name(Kind::Points, 5, name);
        for format in MESH_FORMATS.into_iter().filter(|format| !["medit", "ele"].contains(&format.0)) {
            let found = through(&mesh, format);
            assert_eq!(
                Vec::from_iter(found.marker_names()),
                Vec::from_iter(mesh.marker_names()),
                "{}",
                format.0
            );
            assert_same_geometry(&found, &mesh, format.0);
        }
    }
}

#[test]
fn a_mesh_larger_than_the_buffers_survives() {
    let domain = Domain::read(data("plate.poly")).unwrap();
    let mesh = circum::generate(&domain, circum::Options::new().set_number("size", 0.04).unwrap()).unwrap();
    assert!(mesh.count(Kind::Triangles) > 8000);
    for format in MESH_FORMATS {
        assert_same_geometry(&through(&mesh, format), &mesh, format.0);
    }
}

/// The ring, as Gmsh, meshio and VTK save it in their binary forms.
#[test]
fn binary_files_of_other_programs_open() {
    let mut opened = 0;
    for entry in std::fs::read_dir(data("binary")).unwrap() {
        let path = entry.unwrap().path();
        let mesh = Mesh::read(&path).unwrap();
        mesh.validate().unwrap();
        let mut found: Vec<_> = areas(&mesh).into_iter().map(|(marker, area)| (marker.abs(), area)).collect();
        found.sort_by_key(|&(marker, _)| marker);
        assert_eq!(found, [(0, 2.0), (3, 2.0), (7, 4.0)], "{path:?}");
        assert_eq!(mesh.count(Kind::Segments), 4, "{path:?}");
        opened += 1;
    }
    assert_eq!(opened, 6);
}
