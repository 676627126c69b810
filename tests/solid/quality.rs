//! Measures, histograms, the worst cells, and the classes of bad tetrahedra.

use circum::{CellClass, Domain, ErrorKind, Kind, Measure, Mesh, Options, triangulate};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Point = [f64; 3];

const REGULAR: [Point; 4] = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, -1.0, 1.0], [-1.0, 1.0, -1.0]];
const CORNER: [Point; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// Each is a turn in radians, and a scale.
const POSES: [(f64, f64); 4] = [(0.0, 1.0), (0.7, 3.0), (2.1, 1e-30), (4.0, 1e30)];

fn posed([x, y, z]: Point, (turn, scale): (f64, f64)) -> Point {
    let (sin, cos) = turn.sin_cos();
    let (x, y) = (cos * x - sin * y, sin * x + cos * y);
    [x, cos * y - sin * z, sin * y + cos * z].map(|x| x * scale)
}

/// A mesh of tetrahedra with no constraints. Inverted ones are turned over.
fn solid(points: &[Point], cells: &[[u32; 4]], markers: Option<&[i32]>, pose: (f64, f64)) -> Mesh {
    let build = |cells: &[[u32; 4]]| {
        let mut mesh = Mesh::new(3).unwrap();
        mesh.add_points(&Vec::from_iter(points.iter().flat_map(|&point| posed(point, pose))), None).unwrap();
        mesh.add_elements(Kind::Tetrahedra, cells.as_flattened(), markers).unwrap();
        mesh
    };
    let volumes = build(cells).measure(Measure::Volume).unwrap();
    let turned = cells
        .iter()
        .zip(volumes)
        .map(|(&[a, b, c, d], volume)| if volume < 0.0 { [b, a, c, d] } else { [a, b, c, d] });
    build(&Vec::from_iter(turned))
}

fn single(corners: [Point; 4], pose: (f64, f64)) -> Mesh {
    solid(&corners, &[[0, 1, 2, 3]], None, pose)
}

fn scatter(dimension: usize) -> Mesh {
    let (mut domain, mut random) = (Domain::new(dimension).unwrap(), ChaCha8Rng::seed_from_u64(4));
    domain.add_points(&Vec::from_iter((0..300 * dimension).map(|_| random.random::<f64>())), None).unwrap();
    triangulate(&domain, &Options::new()).unwrap()
}

fn figure(mesh: &Mesh, name: &str) -> f64 {
    mesh.report().unwrap().number(name).unwrap()
}

/// Whether each bad cell is forced.
fn forced(mesh: &Mesh) -> Vec<bool> {
    mesh.validate().unwrap();
    mesh.report().unwrap().bad_cells().iter().map(|bad| bad.forced).collect()
}

#[track_caller]
fn assert_measures(mesh: &Mesh, expected: &[(Measure, f64)]) {
    for &(measure, expected) in expected {
        let found = mesh.measure(measure).unwrap()[0];
        assert!(
            found == expected || (found - expected).abs() < 1e-12,
            "{measure:?} is {found}, not {expected}"
        );
    }
}

#[test]
fn measures_of_known_tetrahedra() {
    let all = |ratio, edge, angle| {
        [(Measure::RadiusRatio, ratio), (Measure::RadiusEdge, edge), (Measure::MinSolidAngle, angle)]
    };
    let root = 3f64.sqrt();
    for pose in POSES {
        assert_measures(&single(REGULAR, pose), &all(1.0, 0.375f64.sqrt(), (23.0f64 / 27.0).acos()));
        assert_measures(&single(CORNER, pose), &all(root - 1.0, root / 2.0, (1.0f64 / 3.0).asin()));
    }
    for flat in [[CORNER[0], CORNER[1], CORNER[2], [1.0, 1.0, 0.0]], [[1.0; 3]; 4]] {
        assert_measures(&single(flat, POSES[0]), &all(0.0, f64::INFINITY, 0.0));
    }
}

#[test]
fn measures_of_known_triangles() {
    let cases = [
        ([0.0, 0.0, 2.0, 0.0, 1.0, 3f64.sqrt()], 1.0, 3f64.sqrt().recip()),
        ([0.0, 0.0, 4.0, 0.0, 0.0, 3.0], 0.8, 2.5 / 3.0),
        ([0.0, 0.0, 1.0, 0.0, 1.0, 0.0], 0.0, f64::INFINITY),
    ];
    for (corners, ratio, edge) in cases {
        for scale in [1.0, 1e-99, 1e99] {
            let mut mesh = Mesh::new(2).unwrap();
            mesh.add_points(&corners.map(|x| x * scale), None).unwrap();
            mesh.add_elements(Kind::Triangles, &[0, 1, 2], None).unwrap();
            assert_measures(&mesh, &[(Measure::RadiusRatio, ratio), (Measure::RadiusEdge, edge)]);
            assert_eq!(mesh.measure(Measure::MinSolidAngle).unwrap_err().kind(), ErrorKind::Argument);
            assert_eq!(figure(&mesh, "bad_cells"), 0.0);
        }
    }
}

#[test]
fn histograms_and_worst_cells_agree_with_the_measures() {
    use Measure::*;
    for (dimension, own) in [(2, &[Area][..]), (3, &[Volume, MinSolidAngle])] {
        let mesh = scatter(dimension);
        for &measure in [MinAngle, MaxAngle, Shape, RadiusRatio, RadiusEdge].iter().chain(own) {
            let values = mesh.measure(measure).unwrap();
            let mut sorted = values.clone();
            sorted.sort_by(f64::total_cmp);
            let edges = [5, 10, 50, 60].map(|rank| sorted[rank]);
            assert_eq!(mesh.histogram(measure, &edges).unwrap(), [10, 40, values.len() - 50]);
            if matches!(measure, MaxAngle | RadiusEdge) {
                sorted.reverse();
            }
            for count in [0, 7, usize::MAX] {
                let worst = mesh.worst_cells(measure, count).unwrap();
                assert!(worst.iter().map(|worst| &worst.value).eq(sorted.iter().take(count)));
                assert!(worst.iter().all(|worst| values[worst.cell as usize] == worst.value));
            }
        }
        let worst = mesh.worst_cells(RadiusEdge, 1).unwrap()[0];
        assert_eq!(worst.value, figure(&mesh, "max_radius_edge"));
        let nodes = mesh.elements(mesh.cell_kind()).chunks(dimension + 1).nth(worst.cell as usize).unwrap();
        for axis in 0..dimension {
            let sum: f64 = nodes.iter().map(|&node| mesh.points()[dimension * node as usize + axis]).sum();
            assert!((sum / nodes.len() as f64 - worst.place[axis]).abs() < 1e-15);
        }
    }
}

#[test]
fn the_edges_of_a_histogram_rise_and_forgive_rounding() {
    for mesh in POSES.map(|pose| single(CORNER, pose)) {
        assert_eq!(mesh.histogram(Measure::MaxAngle, &[0.0, 90.0, f64::INFINITY]).unwrap(), [0, 1]);
        for edges in [&[][..], &[1.0], &[1.0, 1.0], &[0.0, f64::NAN, 2.0]] {
            assert_eq!(mesh.histogram(Measure::Shape, edges).unwrap_err().kind(), ErrorKind::Argument);
        }
    }
}

#[test]
fn each_fixture_has_its_class_in_any_pose_and_order() {
    let [origin, x, y, _] = CORNER;
    let fixtures = [
        (REGULAR, None),
        (CORNER, None),
        ([origin, x, [1.0, 1.0, 0.05], y], Some(CellClass::Sliver)),
        ([origin, x, y, [0.3, 0.3, 12.0]], Some(CellClass::Needle)),
        // A splinter has two short edges, and a spindle none.
        ([origin, x, [0.0, 0.0, 20.0], [0.0, 1.0, 20.0]], Some(CellClass::Needle)),
        ([origin, [1.0, 0.1, 0.0], [2.0, 0.0, 0.1], [3.0, 0.0, 0.0]], Some(CellClass::Needle)),
        ([origin, x, [0.5, 0.9, 0.0], [0.5, 0.9, 0.1]], Some(CellClass::Wedge)),
        ([origin, x, y, [0.3, 0.3, 0.03]], Some(CellClass::Cap)),
    ];
    for (mut corners, class) in fixtures {
        for pose in POSES {
            corners.rotate_left(1);
            let mesh = single(corners, pose);
            let report = mesh.report().unwrap();
            assert_eq!(report.bad_cells().first().map(|bad| bad.class), class, "{corners:?}");
            assert_eq!(report.to_string().contains("bad tetrahedron"), class.is_some());
            class.inspect(|class| assert_eq!(figure(&mesh, &format!("bad_{}s", class.name())), 1.0));
        }
    }
}

#[test]
fn the_list_holds_exactly_the_bad_cells() {
    let mesh = scatter(3);
    let [least, most, shape] =
        [Measure::MinAngle, Measure::MaxAngle, Measure::Shape].map(|measure| mesh.measure(measure).unwrap());
    let expected = Vec::from_iter(
        (0..shape.len()).filter(|&cell| least[cell] < 10.0 || most[cell] > 165.0 || shape[cell] < 0.1),
    );
    let report = mesh.report().unwrap();
    assert_eq!(Vec::from_iter(report.bad_cells().iter().map(|bad| bad.cell as usize)), expected);
    let counts = ["bad_slivers", "bad_needles", "bad_wedges", "bad_caps"].map(|name| figure(&mesh, name));
    assert!(counts.iter().all(|&count| count > 0.0), "{counts:?}");
    assert_eq!([counts.iter().sum(), figure(&mesh, "bad_cells")], [expected.len() as f64; 2]);
}

/// Cells about the z axis, between points at these angles in degrees.
fn fan(angles: &[f64], markers: Option<&[i32]>, pose: (f64, f64)) -> Mesh {
    let rim = angles.iter().map(|angle| angle.to_radians().sin_cos()).map(|(sin, cos)| [cos, sin, 0.0]);
    let points = Vec::from_iter([[0.0, 0.0, -0.6], [0.0, 0.0, 0.6]].into_iter().chain(rim));
    solid(&points, &Vec::from_iter((1..angles.len() as u32).map(|at| [0, 1, at + 1, at + 2])), markers, pose)
}

#[test]
fn a_sharp_wedge_of_the_domain_forces_its_cells() {
    for pose in POSES {
        assert_eq!(forced(&fan(&[0.0, 9.0], None, pose)), [true]);
        assert_eq!(forced(&fan(&[0.0, 4.0, 9.0], None, pose)), [true; 2]);
        assert_eq!(forced(&fan(&[0.0, 6.0, 12.0], None, pose)), [false; 2]);
        assert_eq!(forced(&fan(&[0.0, 9.0, 70.0], Some(&[1, 2]), pose)), [true]);
        let mut mesh = fan(&[0.0, 60.0, 69.0, 130.0], None, pose);
        for (third, is_forced) in [(3, false), (4, true)] {
            mesh.add_elements(Kind::Triangles, &[0, 1, third], None).unwrap();
            assert_eq!(forced(&mesh), [is_forced]);
        }
        // Here it is the gap in the domain that is sharp.
        assert_eq!(forced(&fan(&[0.0, 9.0, 90.0, 180.0, 270.0, 358.0], None, pose)), [false]);
    }
}

#[test]
fn a_sharp_corner_forces_its_cells_but_free_edges_in_a_facet_do_not() {
    for pose in POSES {
        // A cube, in whose top two edges from the centre are `degrees` apart.
        let cube = |degrees: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let mut domain = Domain::new(3).unwrap();
            let corners = (0..8).map(|at| [at & 1, at >> 1 & 1, at >> 2].map(|bit| f64::from(2 * bit - 1)));
            let points = corners.chain([[0.0, 0.0, 1.0], [0.5, 0.0, 1.0], [0.5 * cos, 0.5 * sin, 1.0]]);
            domain.add_points(&Vec::from_iter(points.flat_map(|point| posed(point, pose))), None).unwrap();
            domain
                .add_polygons(&[4; 5], &[0, 1, 3, 2, 0, 1, 5, 4, 2, 3, 7, 6, 0, 2, 6, 4, 1, 3, 7, 5], None)
                .unwrap();
            let top = [8, 9, 10, 8, 5, 9, 9, 5, 7, 9, 7, 10, 8, 10, 7, 8, 7, 6, 8, 6, 4, 8, 4, 5];
            (domain, top)
        };
        let any_forced = |degrees, marker, segments: &[u32]| {
            let (mut domain, top) = cube(degrees);
            domain.add_triangles(&top, Some(&[marker, 0, 0, 0, 0, 0, 0, 0])).unwrap();
            domain.add_segments(segments, None).unwrap();
            let flags = forced(&triangulate(&domain, &Options::new()).unwrap());
            assert!(!flags.is_empty());
            flags.contains(&true)
        };
        assert!(!any_forced(3.0, 0, &[]) && !any_forced(3.0, 0, &[8, 9]) && !any_forced(6.0, 5, &[]));
        assert!(any_forced(3.0, 5, &[]) && any_forced(3.0, 0, &[8, 9, 8, 10]));
    }
}

#[test]
fn a_tangled_mesh_still_has_a_report() {
    let mut mesh = fan(&[0.0, 5.0, 60.0], None, POSES[0]);
    mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 3, 1, 0, 2, 3, 0, 1, 3, 2], None).unwrap();
    assert!(mesh.validate().is_err());
    assert_eq!(figure(&mesh, "bad_cells"), 4.0);
}
