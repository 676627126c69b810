//! STL, OFF, OBJ and PLY.

use circum::{Domain, ErrorKind, Kind, Mesh};

use crate::shapes::*;
use crate::support::*;

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

fn facet(corners: [&str; 3]) -> String {
    let [a, b, c] = corners;
    format!("facet normal -1.#IND nan 0\nouter loop\nvertex {a}\nvertex {b}\nvertex {c}\nendloop\nendfacet\n")
}

fn names(domain: &Domain) -> Vec<(i32, &str)> {
    domain.marker_names().map(|(_, marker, name)| (marker, name)).collect()
}

fn through(domain: &Domain, name: &str) -> Domain {
    let folder = Folder::new();
    domain.write(folder.path(name)).unwrap();
    Domain::read(folder.path(name)).unwrap()
}

#[test]
fn stl_merges_equal_corners_in_order_and_nothing_else() {
    let facets =
        facet(["1 0 0.1", "0 0 0", "0 1 0"]) + &facet(["0 1 0", "-0 0 0e5", "1 0 0.10000000000000002"]);
    for text in [
        format!("solid part\n{facets}endsolid part\n"),
        format!("  SOLID\n{}END SOLID", facets.to_uppercase()),
    ] {
        let domain = read_domain("a.stl", text).unwrap();
        assert_eq!(
            domain.points(),
            [1.0, 0.0, 0.1, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.1f64.next_up()]
        );
        assert_eq!(domain.elements(Kind::Triangles), [0, 1, 2, 2, 1, 3]);
        assert_eq!((domain.markers(Kind::Triangles), names(&domain)), (&[0, 0][..], vec![]));
    }
}

#[test]
fn several_solids_are_numbered_and_named() {
    let solid = |name: &str| format!("solid {name}\n{}endsolid\n", facet(["0 0 0", "1 0 0", "0 1 0"]));
    let domain = read_domain("a.stl", [solid("inlet #1, left"), solid(""), solid("wall")].concat()).unwrap();
    assert_eq!((domain.dimension(), domain.markers(Kind::Triangles)), (3, &[1, 2, 3][..]));
    assert_eq!(names(&domain), [(1, "inlet #1, left"), (3, "wall")]);
}

#[test]
fn binary_stl_may_have_any_title_and_some_padding() {
    let cube = cubes(&[([0.0; 3], 0.1)]);
    let side = f64::from(0.1f32);
    for title in [&b""[..], b"solid cube\nfacet normal", b"A", b"\xff\xfe", b"BZh", b"\xef\xbb\xbf"] {
        let domain = read_domain("a.stl", binary_stl(title, &cube)).unwrap();
        assert_eq!((domain.count(Kind::Points), &faces(&domain)[0].0[2]), (8, &[side, side, 0.0]));
    }
    for title in [&b"solid cube"[..], b"A"] {
        let bytes = binary_stl(title, &cube);
        assert_eq!(read_domain("a.stl", [&bytes[..], b"\r\n"].concat()).unwrap().count(Kind::Triangles), 12);
        assert_refused(
            read_domain("a.stl", &bytes[..600]),
            ErrorKind::Format,
            &["a.stl", "12 triangles", "cut short"],
        );
        assert_refused(
            read_domain("a.stl", [&bytes[..], &bytes[84..134]].concat()),
            ErrorKind::Format,
            &["50 bytes follow"],
        );
    }
}

#[test]
fn off_takes_its_prefixes_comments_and_colours() {
    let cases = [
        ("OFF\n4 2 0", ""),
        ("# a square\nCOFF # coloured\n\n4 2 5", " 255 0 0 255"),
        ("STCNOFF 4 2", " 0 0 1 1 1 1 1 0.5 0.5"),
        ("OFF4 2 0", ""),
        ("nOFF\n3\n4 2 0", ""),
        ("4OFF\n4 2 0", " 1"),
        ("4 2 0", ""),
    ];
    for (header, extra) in cases {
        let points = ["0 0 2", "1 0 2", "1 1 2", "0 1 2"].map(|point| format!("{point}{extra}\n")).concat();
        let domain =
            read_domain("a.off", format!("{header}\n{points}4 0 1 2 3 0.5 0 0#red\n3 2 1 0 7\n")).unwrap();
        assert_eq!(domain.points()[6..9], [1.0, 1.0, 2.0], "{header}");
        assert_eq!(domain.elements(Kind::Triangles), [2, 1, 0]);
        assert_eq!(domain.facet(0).unwrap().nodes, [0, 1, 2, 3]);
    }
    assert_eq!(read_domain("a.off", "4OFF\n1 0 0\n2 4 6 2\n").unwrap().points(), [1.0, 2.0, 3.0]);
}

#[test]
fn obj_takes_every_form_of_index_polygons_and_lines() {
    let text = format!(
        "mtllib a.mtl\n{SQUARE}vt 0 0\nvn 0 0 1\ns off\nf 1/1 2//1 3/1/1\nf -4 -3 \\\n -2/-1 -1 # last\nv 0 0 1 0.5 0.5 0.5\nl 1 -1 3\n"
    );
    let domain = read_domain("a.obj", text).unwrap();
    assert_eq!(domain.elements(Kind::Triangles), [0, 1, 2]);
    assert_eq!(domain.facet(0).unwrap().nodes, [0, 1, 2, 3]);
    assert_eq!(domain.elements(Kind::Segments), [0, 4, 4, 2]);
    assert_eq!((domain.index_base(), domain.markers(Kind::Triangles)), (1, &[0][..]));
}

#[test]
fn obj_markers_come_from_the_labels_that_differ() {
    let read = |labels: [&str; 3]| {
        read_domain(
            "a.obj",
            labels.iter().fold(SQUARE.to_owned(), |text, label| text + label + "\nf 1 2 3\n"),
        )
        .unwrap()
    };
    for statement in ["g", "o", "usemtl"] {
        let [a, b] = ["hot side", "cold"].map(|name| format!("{statement} {name}"));
        let domain = read([&format!("g all\no all\nusemtl all\n{a}"), &b, &a]);
        assert_eq!(domain.markers(Kind::Triangles), [1, 2, 1]);
        assert_eq!(names(&domain), [(1, "hot side"), (2, "cold")]);
    }
    assert_eq!(names(&read(["g a\nusemtl x", "usemtl y", "g b"])), [(1, "a"), (2, "b")]);
    assert_eq!(read(["g a", "g marker_1", "g marker_-4"]).markers(Kind::Triangles), [2, 1, -4]);
}

#[test]
fn ply_takes_both_byte_orders_and_any_columns() {
    for (big_endian, line_end) in [(false, "\n"), (true, "\n"), (false, "\r\n"), (true, "\r")] {
        let domain = read_domain("a.ply", binary_ply(big_endian, line_end)).unwrap();
        assert_eq!((surface_areas(&domain), enclosed_volume(&domain)), (vec![(-2, 6.0)], 1.0));
    }
}

#[test]
fn ply_takes_strips_edges_and_faces_before_points() {
    let text = "ply\nformat ascii 1.0\nelement tristrips 1\nproperty list int int vertex_indices\n\
                element vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
                element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n\
                8 0 1 2 3 -1 3 1 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0.1\n0 3\n";
    let domain = read_domain("a.ply", text).unwrap();
    assert_eq!(domain.elements(Kind::Triangles), [0, 1, 2, 2, 1, 3, 3, 1, 0]);
    assert_eq!((domain.elements(Kind::Segments), domain.points()[11]), (&[0, 3][..], 0.1));
}

#[test]
fn faults_are_refused_at_their_line() {
    let ply = |rest: &str| {
        format!("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\n{rest}")
    };
    let triangle = facet(["0 0 0", "1 0 0", "0 1 0"]);
    let cases = [
        ("a.stl", format!("solid\n{triangle}"), "line 8", "cut short"),
        ("a.stl", format!("solid\n{}endsolid", triangle.replace("1 0 0", "1 0 inf")), "line 5", "finite"),
        (
            "a.stl",
            format!("solid\n{}endsolid", triangle.replace("endloop", "vertex 1 1 1")),
            "line 7",
            "endloop",
        ),
        ("a.off", "OFF\n1 1 0\n0 0 0\n3 0 0 1\n".into(), "line 4", "no point 1"),
        ("a.off", "OFF\n1 0 0\n0 0 0\n3 0 0 0\n".into(), "line 4", "follows the last"),
        ("a.off", "OFF\n1 0 0\n0.0 0.0\n1\n".into(), "line 3", "line ends"),
        ("a.off", "OFF BINARY\n".into(), "line 1", "as text"),
        ("a.obj", format!("{SQUARE}f 0 1 2"), "line 5", "no point 0"),
        ("a.obj", format!("{SQUARE}f 1 2 -5"), "line 5", "counts back"),
        ("a.obj", format!("{SQUARE}f 1 2\n"), "line 5", "line ends"),
        ("a.obj", format!("{SQUARE}surf 0 1 0 1 1 2 3 4"), "line 5", "as polygons"),
        ("a.obj", "v 0,5 1,5 2,5\n".into(), "line 1", "decimal comma"),
        ("a.ply", ply("end_header\n0 0\n"), "line 6", "x, y and z"),
        ("a.ply", ply("property real z\nend_header\n"), "line 6", "\"real\""),
        ("a.ply", ply("property float z\nend_header\n0 0 0 0\n"), "line 8", "too many"),
    ];
    for (name, text, line, cause) in cases {
        assert_refused(read_domain(name, text), ErrorKind::Format, &[&format!("{name}, {line}:"), cause]);
    }
    assert_refused(
        read_mesh("a.obj", format!("{SQUARE}v -1 0.5 0\nf 1 2 3 4 5")),
        ErrorKind::Geometry,
        &["no cells"],
    );
}

#[test]
fn surfaces_survive_to_the_bit_with_what_their_format_holds() {
    for scale in [1.0 / 3.0, 1e-30 / 7.0, 1e30 / 7.0] {
        let mut domain = Domain::new(3).unwrap();
        for (at, marker) in [(0.0, i32::MIN), (2.0, 0), (4.0, 1), (6.0, 7)] {
            add_cube(&mut domain, [at * scale; 3], scale, marker);
        }
        domain.add_segments(&[0, 9], Some(&[3])).unwrap();
        for name in ["a.stl", "a.obj", "a.ply"] {
            assert_eq!(faces(&through(&domain, name)), faces(&domain), "{name}");
        }
        for name in ["a.off", "a.obj", "a.ply"] {
            let found = through(&domain, name);
            assert_eq!(bits(found.points()), bits(domain.points()), "{name}");
            assert_eq!(found.elements(Kind::Triangles), domain.elements(Kind::Triangles), "{name}");
            assert_eq!(found.elements(Kind::Segments), [0, 9], "{name}");
            assert_eq!(found.markers(Kind::Segments), [if name == "a.off" { 0 } else { 3 }], "{name}");
        }
    }
}

#[test]
fn names_stay_text() {
    for name in AWKWARD_NAMES {
        let mut domain = cubes(&[([0.0; 3], 1.0), ([2.0; 3], 1.0)]);
        domain.set_marker_name(Kind::Triangles, 2, name);
        for file in ["a.stl", "a.obj"] {
            let found = through(&domain, file);
            assert_eq!((names(&found), faces(&found)), (vec![(2, name)], faces(&domain)), "{file}");
        }
    }
}

#[test]
fn facets_stay_polygons_where_they_can_and_keep_their_holes() {
    for (name, polygons) in [("a.stl", 0), ("a.obj", 13), ("a.ply", 13), ("a.smesh", 29)] {
        let found = through(&duct(), name);
        assert_eq!(surface_areas(&found), [(1, 9.0), (2, 9.0), (3, 8.0), (4, 24.0), (5, 4.0)], "{name}");
        assert!(found.facet_count() >= polygons && (polygons > 0) == (found.facet_count() > 0), "{name}");
    }
}

#[test]
fn the_triangles_of_a_concave_facet_turn_as_it_does() {
    // A prism on an L, whose two ends face along each axis in turn.
    for axis in 0..3 {
        let mut domain = Domain::new(3).unwrap();
        for z in [0.0, 1.0] {
            for [x, y] in [[2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0], [2.0, 0.0]] {
                domain.add_points(&[0, 1, 2].map(|at| [x, y, z][(at + axis) % 3]), None).unwrap();
            }
        }
        domain.add_polygons(&[6, 6], &[5, 4, 3, 2, 1, 0, 6, 7, 8, 9, 10, 11], None).unwrap();
        (0..6).for_each(|at| {
            domain.add_polygons(&[4], &[at, (at + 1) % 6, 6 + (at + 1) % 6, 6 + at], None).unwrap()
        });
        let found = through(&domain, "a.stl");
        assert_eq!((surface_areas(&found), enclosed_volume(&found)), (vec![(0, 14.0)], 3.0));
    }
}

#[test]
fn a_mesh_gives_its_walls_facing_outwards() {
    let folder = Folder::new();
    let mesh = lattice([3, 3, 3], |x| x, |at| (at != [1, 1, 1]).then_some(1));
    for (format, name) in
        [("stl", "a.stl"), ("stl_binary", "b.stl"), ("off", "a.off"), ("obj", "a.obj"), ("ply", "a.ply")]
    {
        mesh.write_as(folder.path(name), format).unwrap();
        let found = Domain::read(folder.path(name)).unwrap();
        assert_eq!((surface_areas(&found), enclosed_volume(&found)), (vec![(0, 60.0)], 26.0), "{name}");
    }
    block().write(folder.path("a.ply")).unwrap();
    assert_eq!(surface_areas(&Domain::read(folder.path("a.ply")).unwrap()), [(-1, 0.5), (0, 9.5), (4, 1.0)]);
    ring().write(folder.path("a.ply")).unwrap();
    assert_eq!(surface_areas(&Domain::read(folder.path("a.ply")).unwrap()), areas(&ring()));
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let folder = Folder::new();
    assert_refused(
        cubes(&[([0.0; 3], 1e50)]).write_as(folder.path("a.stl"), "stl_binary"),
        ErrorKind::Unsupported,
        &["a.stl", "single precision"],
    );
    assert_refused(
        Mesh::new(3).unwrap().write(folder.path("a.stl")),
        ErrorKind::Unsupported,
        &["triangles only"],
    );
    let bow = read_domain("a.obj", format!("{SQUARE}f 1 3 2 4\n")).unwrap();
    assert_refused(bow.write(folder.path("a.stl")), ErrorKind::Geometry, &["a.stl", "facet 1 cross"]);
    assert!(folder.names().is_empty());
}
