//! What a solver reads back from a mesh of triangles in space.

use circum::{ErrorKind, Kind, Measure, Mesh, NONE};

type Point = [f64; 3];

/// The corners of the unit octahedron, and its triangles, which face outwards.
const CORNERS: [Point; 6] =
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
const TRIANGLES: [[u32; 3]; 8] =
    [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]];

fn build(points: &[Point], triangles: &[[u32; 3]]) -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(points.as_flattened(), None).unwrap();
    mesh.add_elements(Kind::Triangles, triangles.as_flattened(), None).unwrap();
    mesh
}

/// The octahedron, with more points and triangles.
fn extended(points: &[Point], triangles: &[[u32; 3]]) -> Mesh {
    build(&[&CORNERS, points].concat(), &[&TRIANGLES, triangles].concat())
}

/// A ring of square section: radii 1 and 2 in the norm of the largest coordinate, and height 1.
fn torus() -> Mesh {
    let place = |point: usize| {
        let [x, y] = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]][point / 4];
        let [radius, z] = [[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]][point % 4];
        [radius * x, radius * y, z]
    };
    let halves = |point: u32| {
        let node = |around: u32, across: u32| (point / 4 + around) % 4 * 4 + (point + across) % 4;
        [[node(0, 0), node(1, 0), node(1, 1)], [node(0, 0), node(1, 1), node(0, 1)]]
    };
    build(&Vec::from_iter((0..16).map(place)), &Vec::from_iter((0..16).flat_map(halves)))
}

fn figures<const N: usize>(mesh: &Mesh, names: [&str; N]) -> [f64; N] {
    names.map(|name| mesh.report().unwrap().number(name).unwrap())
}

#[track_caller]
fn assert_invalid(mesh: &Mesh, words: &str) {
    let error = mesh.validate().unwrap_err();
    assert!(error.kind() == ErrorKind::Geometry && error.to_string().contains(words), "{error}");
    assert!(mesh.report().unwrap().numbers().all(|(_, value)| value.is_finite()));
}

#[test]
fn the_triangles_are_measured_at_any_scale_and_offset() {
    for (scale, offset) in [(1.0, 0.0), (1e-30, 0.0), (1e30, 0.0), (0.125, 5e6)] {
        let mesh = build(&CORNERS.map(|point| point.map(|x| offset + scale * x)), &TRIANGLES);
        mesh.validate().unwrap();
        for (name, expected) in [
            ("min_angle", 60.0),
            ("max_angle", 60.0),
            ("min_shape", 1.0),
            ("max_radius_edge", 1.0 / 3f64.sqrt()),
            ("mean_edge", 2f64.sqrt() * scale),
            ("total_area", 48f64.sqrt() * scale * scale),
            ("enclosed_volume", 4.0 / 3.0 * scale * scale * scale),
        ] {
            let [found] = figures(&mesh, [name]);
            assert!((found / expected - 1.0).abs() < 1e-12, "{name} is {found}, not {expected}");
        }
    }
}

#[test]
fn the_report_has_the_topology() {
    let apart = CORNERS.map(|[x, y, z]| [x + 5.0, y, z]);
    let touching = CORNERS.map(|[x, y, z]| [x, y, z + 2.0]);
    let second = |bottom| TRIANGLES.map(|nodes| nodes.map(|node| if node == 5 { bottom } else { node + 6 }));
    for (mesh, expected) in [
        (extended(&[[9.0; 3]], &[]), [1.0, 2.0, 0.0, 0.0, 0.0, 4.0 / 3.0]),
        (build(&CORNERS, &TRIANGLES.map(|[a, b, c]| [a, c, b])), [1.0, 2.0, 0.0, 0.0, 0.0, -4.0 / 3.0]),
        (torus(), [1.0, 0.0, 0.0, 0.0, 0.0, 12.0]),
        (build(&CORNERS, &TRIANGLES[..4]), [1.0, 1.0, 4.0, 0.0, 0.0, 0.0]),
        (extended(&apart, &second(11)), [2.0, 4.0, 0.0, 0.0, 0.0, 8.0 / 3.0]),
        (extended(&touching, &second(4)), [1.0, 3.0, 0.0, 0.0, 1.0, 8.0 / 3.0]),
        (extended(&[], &[[0, 1, 2], [0, 2, 3]]), [1.0, 3.0, 0.0, 4.0, 0.0, 0.0]),
    ] {
        mesh.validate().unwrap();
        let names = [
            "components",
            "euler_characteristic",
            "open_edges",
            "non_manifold_edges",
            "pinched_points",
            "enclosed_volume",
        ];
        assert_eq!(figures(&mesh, names), expected);
    }
}

#[test]
fn the_text_of_the_report_is_that_of_a_surface() {
    assert_eq!(
        extended(&[], &[]).report().unwrap().to_string(),
        "6 points, 8 triangles, 0 segments\n\
         angles 60 to 60 degrees; shape 1.000 on average, 1.000 at worst\n\
         edges 1.414 to 1.414, 1.414 on average; area 6.928203\n\
         surface of 1 component; Euler characteristic 2; enclosed volume 1.333333"
    );
    let text = extended(&[[9.0; 3]], &[[0, 1, 6]]).report().unwrap().to_string();
    assert!(text.ends_with("Euler characteristic 2; open edges: 2; non-manifold edges: 1"), "{text}");
}

#[test]
fn measures_rank_the_triangles() {
    let mesh = extended(&[[1.0, 0.0, 0.01]], &[[0, 1, 6]]);
    assert_eq!(mesh.histogram(Measure::MinAngle, &[0.0, 30.0, 60.0, 90.0]).unwrap(), [1, 0, 8]);
    let worst = mesh.worst_cells(Measure::Area, 1).unwrap()[0];
    assert!(worst.cell == 8 && (worst.value - 0.01 / 2f64.sqrt()).abs() < 1e-15, "{worst:?}");
    assert!((worst.place[2] - 0.01 / 3.0).abs() < 1e-15, "{worst:?}");
    assert!(mesh.report().unwrap().bad_cells().is_empty());
    for measure in [Measure::Volume, Measure::MinSolidAngle] {
        assert!(mesh.measure(measure).unwrap_err().to_string().contains("the cells are triangles"));
    }
}

#[test]
fn neighbours_stop_at_open_and_branching_edges() {
    let mut mesh = extended(&[[9.0; 3]], &[[0, 1, 6]]);
    mesh.add_elements(Kind::Segments, &[4, 0, 1, 6], Some(&[5, 7])).unwrap();
    let (triangles, neighbours) = (mesh.elements(Kind::Triangles), mesh.neighbours().unwrap());
    for (place, &neighbour) in neighbours.iter().enumerate() {
        let ends = [1, 2].map(|step| triangles[place / 3 * 3 + (place + step) % 3]);
        let has_edge = |cell: &usize| ends.iter().all(|end| triangles[3 * cell..][..3].contains(end));
        let others = Vec::from_iter((0..9).filter(has_edge).filter(|&cell| cell != place / 3));
        assert_eq!(neighbour, if let [other] = others[..] { other as u32 } else { NONE }, "side {place}");
    }
    let (edges, markers) = (mesh.edges().unwrap(), mesh.edge_markers().unwrap());
    assert!(mesh.edge_count().unwrap() == 14 && edges.chunks(2).is_sorted_by(|a, b| a < b));
    let marked = Vec::from_iter(edges.chunks(2).zip(markers).filter(|(_, marker)| *marker != 0));
    assert_eq!(marked, [(&[0, 4][..], 5), (&[1, 6][..], 7)]);
    assert_eq!(mesh.constraint_cells().unwrap(), (vec![0, 3, 8, NONE], vec![1, 0, 0, NONE]));
    assert_eq!(
        (mesh.face_count().unwrap(), mesh.faces().unwrap(), mesh.face_markers().unwrap()),
        (0, vec![], vec![])
    );
}

#[test]
fn validation_names_the_fault() {
    assert_invalid(&extended(&[[0.0; 3]], &[[0, 6, 2]]), "is flat; triangles must have an area, and 1 of 9");
    assert_invalid(&extended(&[], &[[3, 3, 3], [0, 1, 0]]), "2 of 10 have none");
    assert_invalid(&extended(&[], &[[4, 2, 1]]), "triangle 8 repeats triangle 1");
    assert_invalid(&build(&CORNERS, &[[0, 1, 4], [0, 1, 5]]), "triangles 0 and 1 face opposite ways");
    let mut seamed = build(&CORNERS, &[[0, 1, 4], [0, 1, 5]]);
    seamed.add_elements(Kind::Segments, &[1, 0], None).unwrap();
    seamed.validate().unwrap();
    let mut mesh = extended(&[], &[]);
    mesh.add_elements(Kind::Segments, &[0, 1, 4, 5], None).unwrap();
    assert_invalid(&mesh, "segment 1, on the edge from point 4");
}

#[test]
fn what_needs_a_volume_is_refused_until_there_are_tetrahedra() {
    let mut mesh = build(&CORNERS, &TRIANGLES[..1]);
    assert_eq!((mesh.cell_kind(), mesh.neighbours().unwrap().len()), (Kind::Triangles, 3));
    let reworked = [mesh.refine(&circum::Options::new()), mesh.improve(&circum::Options::new())];
    let others = [mesh.voronoi().map(|_| ()), mesh.set_cell_limits(&[1.0])];
    for error in reworked.into_iter().chain(others).map(Result::unwrap_err) {
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains("is a surface"),
            "{error}"
        );
    }
    assert_eq!(figures(&mesh, ["open_edges"]), [3.0]);
    mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 4], None).unwrap();
    assert_eq!((mesh.cell_kind(), mesh.neighbours().unwrap().len()), (Kind::Tetrahedra, 4));
    assert_eq!(figures(&mesh, ["open_edges", "total_volume"]), [0.0, 1.0 / 3.0]);
    mesh.validate().unwrap();
    mesh.set_cell_limits(&[1.0]).unwrap();
}
