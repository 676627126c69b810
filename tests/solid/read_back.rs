//! What a solver derives from a mesh of tetrahedra, on meshes that are built from arrays.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

use circum::{Domain, ErrorKind, Kind, Measure, Mesh, NONE, Options, triangulate};

type Point = [f64; 3];

const CORNER: [Point; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn sub(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] - b[i])
}

fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

fn point(coordinates: &[f64], index: u32) -> Point {
    coordinates.as_chunks().0[index as usize]
}

fn normal(mesh: &Mesh, face: [u32; 3]) -> Point {
    let [a, b, c] = face.map(|node| point(mesh.points(), node));
    cross(sub(b, a), sub(c, a))
}

fn cells(mesh: &Mesh) -> &[[u32; 4]] {
    mesh.elements(Kind::Tetrahedra).as_chunks().0
}

/// The nodes of a cell other than the one at `opposite`.
fn face_of(cell: [u32; 4], opposite: usize) -> BTreeSet<u32> {
    (0..4).filter(|&at| at != opposite).map(|at| cell[at]).collect()
}

/// The cells at each face, by brute force.
fn cells_by_face(mesh: &Mesh) -> BTreeMap<BTreeSet<u32>, Vec<u32>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for (&nodes, cell) in cells(mesh).iter().zip(0..) {
        (0..4).for_each(|at| found.entry(face_of(nodes, at)).or_default().push(cell));
    }
    found
}

fn build(points: &[Point], cells: &[[u32; 4]]) -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(points.as_flattened(), None).unwrap();
    mesh.add_elements(Kind::Tetrahedra, cells.as_flattened(), None).unwrap();
    mesh
}

/// `n`³ unit cubes, each cut into the six tetrahedra about its diagonal, with scrambled numbers.
/// The mesh is Delaunay.
fn lattice(n: u32) -> Mesh {
    let count = (n + 1).pow(3);
    let number = |[x, y, z]: [u32; 3]| (x + (n + 1) * (y + (n + 1) * z)) * 37 % count;
    let places = |n: u32| (0..n.pow(3)).map(move |at| [at % n, at / n % n, at / (n * n)]);
    let mut points = vec![[0.0; 3]; count as usize];
    places(n + 1).for_each(|place| points[number(place) as usize] = place.map(f64::from));
    let mut cells = Vec::new();
    for origin in places(n) {
        for (first, turn) in (0..3).flat_map(|first| [(first, 1), (first, 2)]) {
            let (mut place, mut cell) = (origin, [number(origin); 4]);
            for step in 0..3 {
                place[(first + step * turn) % 3] += 1;
                cell[step + 1] = number(place);
            }
            cell.swap(1, turn);
            cells.push(cell);
        }
    }
    build(&points, &cells)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
fn assert_invalid(mesh: &Mesh, words: &str) {
    let error = mesh.validate().unwrap_err();
    assert!(error.kind() == ErrorKind::Geometry && error.to_string().contains(words), "{error}");
}

#[test]
fn neighbour_i_is_behind_the_face_opposite_node_i() {
    let mesh = lattice(3);
    mesh.validate().unwrap();
    assert_eq!(mesh.cell_kind(), Kind::Tetrahedra);
    let (expected, neighbours) = (cells_by_face(&mesh), mesh.neighbours().unwrap());
    assert_eq!(neighbours.len(), 4 * 162);
    for (at, neighbour) in neighbours.into_iter().enumerate() {
        let sharing = &expected[&face_of(cells(&mesh)[at / 4], at % 4)];
        assert_eq!(neighbour, sharing.iter().copied().find(|&cell| cell as usize != at / 4).unwrap_or(NONE));
    }
}

#[test]
fn faces_and_edges_are_listed_once_and_the_boundary_points_outwards() {
    let mesh = lattice(3);
    let (faces, edges) = (mesh.faces().unwrap(), mesh.edges().unwrap());
    let (faces, edges) = (faces.as_chunks::<3>().0, edges.as_chunks::<2>().0);
    assert_eq!((faces.len(), edges.len()), (mesh.face_count().unwrap(), mesh.edge_count().unwrap()));
    assert_eq!(64 + faces.len(), 1 + edges.len() + 162, "Euler's formula");

    let pairs = cells(&mesh).iter().flat_map(|cell| (0..16).map(|at| [cell[at / 4], cell[at % 4]]));
    assert_eq!(edges, Vec::from_iter(BTreeSet::from_iter(pairs.filter(|[a, b]| a < b))));

    let (mut unseen, mut flux) = (cells_by_face(&mesh), 0.0);
    for &face in faces {
        if unseen.remove(&BTreeSet::from(face)).unwrap().len() == 1 {
            flux += dot(normal(&mesh, face), sub(point(mesh.points(), face[0]), [1.5; 3])) / 6.0;
        }
    }
    assert!(unseen.is_empty());
    assert_near(flux, 27.0);
}

#[test]
fn constraints_find_their_cells_and_mark_their_faces_and_edges() {
    let mut mesh = lattice(2);
    let (faces, edges, sharing) = (mesh.faces().unwrap(), mesh.edges().unwrap(), cells_by_face(&mesh));
    // Every other face and edge, in each of the orders of its nodes by turns.
    for (&(mut face), marker) in faces.as_chunks::<3>().0.iter().zip(1..).step_by(2) {
        face.rotate_left(marker as usize % 3);
        face.swap(0, marker as usize / 2 % 2);
        mesh.add_elements(Kind::Triangles, &face, Some(&[marker])).unwrap();
    }
    for (&(mut ends), marker) in edges.as_chunks::<2>().0.iter().zip(1..).step_by(2) {
        ends.swap(0, marker as usize / 2 % 2);
        mesh.add_elements(Kind::Segments, &ends, Some(&[marker])).unwrap();
    }
    mesh.validate().unwrap();
    let odd = |count: usize| Vec::from_iter((1..=count as i32).map(|marker| marker * (marker % 2)));
    assert_eq!(mesh.face_markers().unwrap(), odd(faces.len() / 3));
    assert_eq!(mesh.edge_markers().unwrap(), odd(edges.len() / 2));

    let (found, local) = mesh.constraint_cells().unwrap();
    for (at, &face) in mesh.elements(Kind::Triangles).as_chunks::<3>().0.iter().enumerate() {
        let mut count = 0;
        for (slot, sign) in [(2 * at, -1.0), (2 * at + 1, 1.0)] {
            assert_eq!(found[slot] == NONE, local[slot] == NONE);
            let Some(&cell) = cells(&mesh).get(found[slot] as usize) else { continue };
            assert_eq!(face_of(cell, local[slot] as usize), BTreeSet::from(face));
            let rise = sub(point(mesh.points(), cell[local[slot] as usize]), point(mesh.points(), face[0]));
            assert!(sign * dot(rise, normal(&mesh, face)) > 0.0);
            count += 1;
        }
        assert_eq!(count, sharing[&BTreeSet::from(face)].len());
    }
}

#[test]
fn a_planar_mesh_has_no_faces_and_no_volume() {
    let mut mesh = Mesh::new(2).unwrap();
    mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], None).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2], None).unwrap();
    assert_eq!(
        mesh.face_count().unwrap() + mesh.faces().unwrap().len() + mesh.face_markers().unwrap().len(),
        0
    );
    assert!(mesh.voronoi().unwrap().face_sizes.is_empty());
    assert_eq!(mesh.measure(Measure::Volume).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(mesh.report().unwrap().number("total_volume").unwrap(), 0.0);
}

#[test]
fn the_dual_of_a_lattice_is_a_lattice() {
    let mesh = lattice(3);
    let (dual, faces, sharing) = (mesh.voronoi().unwrap(), mesh.faces().unwrap(), cells_by_face(&mesh));
    for (nodes, cell) in cells(&mesh).iter().zip(0..) {
        assert_eq!(point(&dual.points, cell), point(mesh.points(), nodes[0]).map(|x| x + 0.5));
    }
    for (&face, at) in faces.as_chunks::<3>().0.iter().zip(0..) {
        let mut expected = sharing[&BTreeSet::from(face)].clone();
        expected.resize(2, NONE);
        assert_eq!(dual.edges[2 * at as usize..][..2], expected);
        let (direction, normal) = (point(&dual.directions, at), normal(&mesh, face));
        assert_near(dot(direction, direction), 1.0);
        assert_near(dot(direction, normal), dot(normal, normal).sqrt());
    }

    // The pyramids on the dual polygons about an inner point fill a unit cube.
    let (edges, mut rest, mut volumes) = (mesh.edges().unwrap(), &dual.face_nodes[..], [0.0; 64]);
    assert_eq!(2 * dual.face_sizes.len(), edges.len());
    for (ends, &size) in edges.as_chunks::<2>().0.iter().zip(&dual.face_sizes) {
        let ring = rest.split_off(..size as usize).unwrap();
        let has_edge = |cell: &u32| ends.iter().all(|end| cells(&mesh)[*cell as usize].contains(end));
        let fan = ring.strip_suffix(&[NONE]).unwrap_or(ring);
        assert_eq!(BTreeSet::from_iter(fan.iter().copied()), (0..162).filter(has_edge).collect());
        let [from, to] = ends.map(|end| point(mesh.points(), end));
        let outer = (0..3).any(|axis| from[axis] == to[axis] && from[axis] % 3.0 == 0.0);
        assert_eq!(ring.len(), (0..162).filter(has_edge).count() + usize::from(outer));
        for (&a, &b) in fan.iter().zip(fan.iter().cycle().skip(1)) {
            let volume = dot(cross(point(&dual.points, a), point(&dual.points, b)), sub(to, from)) / 12.0;
            ends.iter().for_each(|&end| volumes[end as usize] += volume);
        }
    }
    assert!(rest.is_empty());
    let inner = (0..64).filter(|&node| point(mesh.points(), node).iter().all(|x| x % 3.0 != 0.0));
    assert_eq!(inner.map(|node| assert_near(volumes[node as usize], 1.0)).count(), 8);
}

#[test]
fn cells_that_touch_along_an_edge_each_have_a_gap_in_its_dual() {
    let points = [&CORNER[..], &[[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]]].concat();
    let mesh = build(&points, &[[0, 1, 2, 3], [0, 4, 5, 3]]);
    mesh.validate().unwrap();
    let dual = mesh.voronoi().unwrap();
    assert_eq!(dual.face_sizes[..3], [2, 2, 4]);
    assert_eq!(dual.face_nodes[4..8], [0, NONE, 1, NONE]);
}

#[test]
fn slivers_and_needles_have_accurate_duals_at_any_scale() {
    // Whole points on the sphere about the origin, as near to one plane as rounding leaves them.
    let [p, q, r] = [400_000_000_000_003.0, 700_000_000_000_001.0, -1.0];
    for scale in [1.0, 2f64.powi(-340), 2f64.powi(240)] {
        let points = [[p, q, r], [-q, p, -r], [-p, -q, r], [q, -p, -r]].map(|point| point.map(|x| x * scale));
        let mesh = build(&points, &[[0, 1, 2, 3]]);
        mesh.validate().unwrap();
        assert!(mesh.measure(Measure::Volume).unwrap()[0] > 0.0);
        assert!(mesh.voronoi().unwrap().points.iter().all(|x| x.abs() < 1e-14 * q * scale));

        // The first face's normal is (0, 0, 1), from two products that round to the same number.
        let points = [[0.0, 0.0, -p], [0.0; 3], [p, p - 1.0, 0.0], [p + 1.0, p, 0.0]];
        let mesh = build(&points.map(|point| point.map(|x| x * scale)), &[[0, 1, 2, 3]]);
        mesh.validate().unwrap();
        assert_eq!(mesh.voronoi().unwrap().directions[..3], [0.0, 0.0, 1.0]);
    }
}

#[test]
fn measures_are_those_of_known_tetrahedra_at_any_scale() {
    let regular = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, -1.0, 1.0], [-1.0, 1.0, -1.0]];
    let (dihedral, slope) = ((1.0f64 / 3.0).acos().to_degrees(), 2f64.sqrt().atan().to_degrees());
    for scale in [1.0, 1e-99, 1e99] {
        let points = Vec::from_iter([regular, CORNER].concat().iter().map(|point| point.map(|x| x * scale)));
        let mesh = build(&points, &[[0, 1, 2, 3], [4, 5, 6, 7]]);
        for (measure, expected) in [
            (Measure::MinAngle, [dihedral, slope]),
            (Measure::MaxAngle, [dihedral, 90.0]),
            (Measure::Shape, [1.0, 4.0 / 27f64.sqrt()]),
            (Measure::Volume, [8.0 / 3.0, 1.0 / 6.0].map(|volume| volume * scale.powi(3))),
        ] {
            let found = mesh.measure(measure).unwrap();
            (0..2).for_each(|cell| assert_near(found[cell], expected[cell]));
        }
        assert_eq!(mesh.measure(Measure::Area).unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn the_report_follows_the_mesh_as_it_grows() {
    let mut mesh = lattice(2);
    assert_eq!(mesh.report().unwrap().number("total_area").unwrap(), 0.0);
    let sharing = cells_by_face(&mesh);
    for (face, _) in sharing.into_iter().filter(|(_, cells)| cells.len() == 1) {
        mesh.add_elements(Kind::Triangles, &Vec::from_iter(face), None).unwrap();
    }
    mesh.add_points(&[9.0; 3], None).unwrap();
    let report = mesh.report().unwrap();
    for (name, expected) in [
        ("tetrahedra", 48.0),
        ("min_angle", 45.0),
        ("max_angle", 90.0),
        ("min_edge", 1.0),
        ("max_edge", 3f64.sqrt()),
        ("min_volume", 1.0 / 6.0),
        ("max_volume", 1.0 / 6.0),
        ("total_volume", 8.0),
        ("total_area", 24.0),
        ("unused_points", 1.0),
    ] {
        assert_near(report.number(name).unwrap(), expected);
    }
    let summary = report.to_string();
    assert!(
        summary.starts_with("28 points, 48 tetrahedra, 48 triangles, 0 segments\ndihedral angles 45 to 90")
    );
    assert!(summary.ends_with("volume 8\ninput: points in no cell: 1"), "{summary}");
}

#[test]
fn validation_names_each_fault() {
    let points = [&CORNER[..], &[[0.0, 0.0, -1.0], [0.2, 0.2, 2.0], [1.0, 1.0, 0.0]]].concat();
    let [upper, lower, taller] = [[0, 1, 2, 3], [0, 2, 1, 4], [1, 2, 0, 5]];
    assert_invalid(&build(&points, &[]), "no cells");
    assert_invalid(
        &build(&points, &[upper, [0, 1, 2, 4]]),
        "tetrahedron 1 at [0.25, 0.25, -0.25] is inverted",
    );
    assert_invalid(&build(&points, &[[0, 1, 2, 6]]), "is flat");
    assert_invalid(&build(&points, &[upper, taller]), "tetrahedra 0 and 1 overlap");
    let crowded = build(&points, &[upper, lower, taller]);
    assert_invalid(&crowded, "3 tetrahedra share the face between point 0");
    assert_eq!(crowded.neighbours().unwrap_err().kind(), ErrorKind::Geometry);
    for (kind, nodes, words) in [
        (Kind::Segments, &[3, 4][..], "segment 0, on the edge"),
        (Kind::Triangles, &[0, 3, 4], "triangle 0, on the face"),
    ] {
        let mut mesh = build(&points, &[upper, lower]);
        mesh.validate().unwrap();
        mesh.add_elements(kind, nodes, None).unwrap();
        assert_invalid(&mesh, words);
    }
}

#[test]
fn read_back_ends_on_meshes_that_are_not_valid() {
    let points = [&CORNER[..], &[[0.2, 0.2, 2.0]]].concat();
    for cells in [&[][..], &[[0, 1, 2, 3], [0, 1, 2, 4]], &[[0, 1, 2, 3]; 2], &[[0, 0, 1, 2]]] {
        let mesh = build(&points, cells);
        let dual = mesh.voronoi().unwrap();
        assert_eq!(dual.face_sizes.len(), mesh.edge_count().unwrap());
        assert_eq!(dual.face_sizes.iter().sum::<u32>() as usize, dual.face_nodes.len());
        assert!(mesh.report().unwrap().numbers().all(|(_, figure)| figure.is_finite()));
    }
}

#[test]
fn an_edge_may_have_a_hundred_thousand_cells() {
    const COUNT: u32 = 100_000;
    let angles = (0..COUNT).map(|at| std::f64::consts::TAU * f64::from(at) / f64::from(COUNT));
    let rim = angles.map(|angle| [angle.cos(), angle.sin(), 0.0]);
    let points = Vec::from_iter([[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]].into_iter().chain(rim));
    let mesh = build(&points, &Vec::from_iter((0..COUNT).map(|at| [0, 1, 2 + at, 2 + (at + 1) % COUNT])));
    mesh.validate().unwrap();
    assert_eq!((mesh.face_count().unwrap(), mesh.edge_count().unwrap()), (300_000, 300_001));
    let dual = mesh.voronoi().unwrap();
    assert!(dual.face_sizes[0] == COUNT && dual.face_nodes.iter().copied().take(100_000).eq(0..COUNT));
}

/// Rounding bends the squares of a turned lattice, and its triangulation has slivers on them.
#[test]
fn the_dual_points_of_a_turned_lattice_are_as_far_from_each_corner() {
    let axes = [[2.0, 3.0, 6.0], [3.0, -6.0, 2.0], [6.0, 2.0, -3.0]].map(|axis| axis.map(|x| x / 7.0));
    let mut domain = Domain::new(3).unwrap();
    for &place in lattice(4).points().as_chunks().0 {
        domain.add_points(&axes.map(|axis| dot(axis, place)), None).unwrap();
    }
    let mesh = triangulate(&domain, &Options::new()).unwrap();
    let (report, dual) = (mesh.report().unwrap(), mesh.voronoi().unwrap());
    assert!(report.number("min_shape").unwrap() < 1e-12 && report.number("min_volume").unwrap() > 0.0);
    assert_near(report.number("total_volume").unwrap(), 64.0);
    for (nodes, cell) in cells(&mesh).iter().zip(0..) {
        let radii = nodes.map(|node| sub(point(mesh.points(), node), point(&dual.points, cell)));
        radii.iter().for_each(|&radius| assert_near(dot(radius, radius), dot(radii[0], radii[0])));
    }
}

/// Schönhardt's twisted prism has no triangulation without new points.
#[test]
fn the_report_counts_what_was_mended_and_added() {
    let mut domain = Domain::new(3).unwrap();
    for (turn, height) in
        [0.0, 120.0, 240.0, 30.0, 150.0, 270.0].into_iter().zip([0.0, 0.0, 0.0, 1.0, 1.0, 1.0])
    {
        let (sine, cosine) = f64::to_radians(turn).sin_cos();
        domain.add_points(&[cosine, sine, height], None).unwrap();
    }
    domain.add_triangles(&[0, 2, 1, 3, 4, 5, 3, 4, 5], None).unwrap();
    for (a, b) in [(0, 1), (1, 2), (2, 0)] {
        domain.add_triangles(&[a, b, b + 3, a, b + 3, a + 3], None).unwrap();
    }
    for (preserve, figure, place) in
        [(0.0, "boundary_steiner_points", "on constraints"), (1.0, "interior_steiner_points", "inside")]
    {
        let mesh =
            triangulate(&domain, Options::new().set_number("preserve_boundary", preserve).unwrap()).unwrap();
        let (report, added) = (mesh.report().unwrap(), mesh.count(Kind::Points) - 6);
        assert!(added > 0 && report.number(figure).unwrap() == added as f64, "{report}");
        assert_eq!(report.number("repeated_facets").unwrap(), 1.0);
        let ending = format!("\ninput: repeated facets: 1\nSteiner points: {place}: {added}");
        assert!(report.to_string().ends_with(&ending), "{report}");
    }
}
