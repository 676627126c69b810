//! Centroidal Voronoi remeshing.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::ControlFlow;

use circum::{Bound, Cause, Domain, ErrorKind, Kind, Mesh, Shape, approximate_surface};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::checks::{area, cross, distance, dot, elements, marked, points, sub};
use crate::sampling::checks::{
    any_surface, are_within, assert_branches_are_segments, assert_closed, crease_length, euler, mean_edge,
    surface, totals, valences,
};
use crate::seeds::{Pose, any_options, lattice_point, pick, try_seeds, valid};
use crate::shapes::{
    Point, Solid, clipped_cube, cube, cuboid, options, rotation, skin, terrain, tube, wedge,
};

#[track_caller]
fn remeshed(domain: &Domain, text: &str) -> Mesh {
    surface(domain, &format!("method=voronoi {text}"))
}

/// A grid of two triangles for each square on a map of the unit square. Points that coincide are welded later.
fn sheet([across, along]: [u32; 2], place: impl Fn(f64, f64) -> Point) -> Solid {
    let share = |step: u32, steps: u32| f64::from(step) / f64::from(steps);
    let nodes = (0..=along).flat_map(|j| (0..=across).map(move |i| (i, j)));
    let places = Vec::from_iter(nodes.clone().map(|(i, j)| place(share(i, across), share(j, along))));
    let firsts = nodes.filter(|&(i, j)| i < across && j < along).map(|(i, j)| j * (across + 1) + i);
    let halves =
        firsts.flat_map(|at| [[at, at + 1, at + across + 2], [at, at + across + 2, at + across + 1]]);
    Solid::new(&places, &Vec::from_iter(halves))
}

/// The surface that a profile of radii and heights sweeps.
fn turned(counts: [u32; 2], profile: impl Fn(f64) -> [f64; 2]) -> Solid {
    sheet(counts, |u, v| {
        let ([radius, height], (sin, cos)) = (profile(v), (TAU * u.fract()).sin_cos());
        let radius = if radius < 1e-12 { 0.0 } else { radius };
        [radius * cos, radius * sin, height]
    })
}

fn sphere(radius: f64) -> Solid {
    turned([24, 12], |v| [radius * (0.5 * TAU * v).sin(), -radius * (0.5 * TAU * v).cos()])
}

fn torus(thickness: f64) -> Solid {
    turned([32, 10], |v| [1.0 + thickness * (TAU * v.fract()).cos(), thickness * (TAU * v.fract()).sin()])
}

/// The walls of a cube of `steps` cells along each axis that pass a test, each plane with its own marker.
fn walls(steps: u32, mut is_wall: impl FnMut(usize, [u32; 3]) -> bool) -> Solid {
    let (mut solid, side) = (Solid::default(), steps + 1);
    let strides = [1, side, side * side];
    for node in 0..side.pow(3) {
        let digits = strides.map(|stride| node / stride % side);
        solid.points.push(digits.map(|digit| f64::from(digit) / f64::from(steps)));
        for axis in 0..3 {
            let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
            if digits[u] < steps && digits[v] < steps && is_wall(axis, digits) {
                let ([a, b], marker) =
                    ([u, v].map(|at| strides[at]), 10 * (1 + axis as i32) + digits[axis] as i32);
                let halves = [[node, node + a, node + a + b], [node, node + a + b, node + b]];
                solid.triangles.extend(halves.map(|nodes| (nodes, marker)));
            }
        }
    }
    solid
}

fn by_marker(solid: &Solid) -> BTreeMap<i32, Vec<[u32; 3]>> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    solid.triangles.iter().for_each(|&(nodes, marker)| lists.entry(marker).or_default().push(nodes));
    lists
}

fn characteristics(solid: &Solid) -> Vec<(i32, i64)> {
    by_marker(solid).into_iter().map(|(marker, triangles)| (marker, euler(&triangles))).collect()
}

fn areas(solid: &Solid) -> Vec<f64> {
    by_marker(solid)
        .values()
        .map(|triangles| Solid::new(&solid.points, triangles).corners().map(area).sum())
        .collect()
}

/// Flat patches with straight sides are covered exactly, and as many sheets meet along as much of their lines.
#[track_caller]
fn assert_same_flats(output: &Solid, input: &Solid, slack: f64) {
    assert_eq!(characteristics(output), characteristics(input));
    for (new, old) in areas(output).into_iter().zip(areas(input)) {
        assert!((new - old).abs() < slack, "{new} {old}");
    }
    let branches = |solid: &Solid| {
        let mut lengths = [0.0; 5];
        for (ends, count) in valences(&Vec::from_iter(solid.triangles.iter().map(|triangle| triangle.0))) {
            let [a, b] = ends.map(|end| solid.points[end as usize]);
            lengths[count] += if count == 2 { 0.0 } else { distance(a, b) };
        }
        lengths
    };
    assert!(branches(output).iter().zip(branches(input)).all(|(new, old)| (new - old).abs() < slack));
}

fn mean_shape(mesh: &Mesh) -> f64 {
    let squares = |[a, b, c]: [Point; 3]| [[a, b], [b, c], [c, a]].map(|[p, q]| distance(p, q).powi(2));
    let shapes =
        marked(mesh).map(|(corners, _)| 48f64.sqrt() * area(corners) / squares(corners).iter().sum::<f64>());
    shapes.sum::<f64>() / mesh.count(Kind::Triangles) as f64
}

#[test]
fn nested_spheres_both_come_back_from_a_hundred_sites() {
    for inner in [0.6, 0.9, 0.999_999] {
        let input = sphere(1.0).and(&sphere(inner));
        let output = skin(&remeshed(&input.domain(), "target_points=100 max_iterations=15"));
        assert_eq!(characteristics(&output), [(1, 2), (2, 2)]);
        for (triangles, radius) in by_marker(&output).values().zip([1.0, inner]) {
            assert!(valences(triangles).values().all(|&count| count == 2));
            let shell = Solid::new(&output.points, triangles);
            assert!(shell.volume() > 0.7 * sphere(radius).volume());
            assert!(are_within(shell.corners().map(|corners| corners[0]), &sphere(radius), 1e-12));
        }
        // Where the gap is small, each site serves both.
        assert!(inner < 0.9 || output.points.len() == 200, "{}", output.points.len());
    }
}

#[test]
fn a_smooth_surface_gets_its_target_and_better_shapes_with_each_stage() {
    let (input, mut last) = (torus(0.4), 0.0);
    for stage in ["max_iterations=0 improve=0", "max_iterations=5 improve=0", "improve=0", ""] {
        let mesh = remeshed(&input.domain(), &format!("target_points=400 {stage}"));
        assert_closed(&mesh, 0);
        assert_eq!((points(&mesh).len(), mesh.count(Kind::Segments)), (400, 0));
        assert!(are_within(points(&mesh).iter().copied(), &input, 1e-12));
        assert!(mean_shape(&mesh) > last, "{stage}");
        last = mean_shape(&mesh);
    }
    assert!(last > 0.97, "{last}");
}

#[test]
fn size_holds_whether_or_not_sheets_share_their_sites() {
    for input in [sphere(0.6), cube(), cuboid([0.0; 3], [1.5, 1.5, 0.001])] {
        let mesh = remeshed(&input.domain(), "size=0.12 target_points=10 max_iterations=10");
        assert_closed(&mesh, 2);
        let mean = mean_edge(&mesh, |[.., z]| input.points[7][2] != 0.001 || z == 0.0) / 0.12;
        assert!((0.9..1.1).contains(&mean), "{mean}");
        assert!(mesh.report().unwrap().number("max_edge").unwrap() <= 1.7 * 0.12);
    }
    assert_eq!(
        points(&remeshed(&sphere(1.0).domain(), "size=1 target_points=90 max_iterations=3")).len(),
        90
    );
}

#[test]
fn planes_that_cross_and_end_in_a_box_keep_their_lines_and_corners() {
    // Two planes cross, a third ends on them, and a fourth has a free border.
    let input = walls(4, |axis, at @ [x, y, z]| {
        at[axis] % 4 == 0
            || axis < 2 && at[axis] == 2
            || axis == 2 && (z == 1 && x < 2 && y < 2 || z == 3 && x == 3)
    });
    let turn = rotation(&mut ChaCha8Rng::seed_from_u64(1));
    for (text, scale, offset) in [("400", 1.0, 0.0), ("4", 1e30, 0.0), ("150 improve=0", 1e-30, 1e4)] {
        let place = |point: Point| turn(point).map(|x| scale * (x + offset));
        let back = |point: Point| point.map(|x| x / scale - offset);
        let mesh = remeshed(&input.map(place).domain(), &format!("max_iterations=10 target_points={text}"));
        assert_branches_are_segments(&mesh);
        assert_same_flats(&skin(&mesh).map(back), &input.map(&turn), 1e-9);
        assert!((crease_length(&mesh) / scale - 25.75).abs() < 1e-9, "{}", crease_length(&mesh));
        for (marker, facing) in [(12, [1.0, 0.0, 0.0]), (22, [0.0, 1.0, 0.0]), (31, [0.0, 0.0, 1.0])] {
            let own = marked(&mesh).filter(|triangle| triangle.1 == marker);
            assert!({ own }.all(|([a, b, c], _)| dot(cross(sub(b, a), sub(c, a)), turn(facing)) > 0.0));
        }
        for corner in [[0.0; 3], [0.5, 0.5, 0.25], [0.5, 0.5, 1.0], [0.75, 0.0, 0.75]] {
            let node = mesh.point_map()[input.points.iter().position(|&point| point == corner).unwrap()];
            assert_eq!(points(&mesh)[node as usize], place(corner));
        }
    }
}

#[test]
fn solids_that_overlap_are_joined_only_by_repair() {
    let domain = cube().and(&cuboid([0.5; 3], [1.0; 3])).domain();
    for (repair, characteristic, volume) in [(0, 4, 2.0), (1, 2, 1.875)] {
        let mesh = remeshed(&domain, &format!("target_points=100 max_iterations=5 repair={repair}"));
        assert_closed(&mesh, characteristic);
        assert!((skin(&mesh).volume() - volume).abs() < 1e-9);
    }
}

#[test]
fn narrow_faces_and_tiny_ones_cost_no_refinement() {
    for input in [cuboid([0.0; 3], [1.0, 1.0, 1e-7]), cuboid([0.0; 3], [1.0, 1e-4, 1e-4]), wedge(1e-3)] {
        let mesh = remeshed(&input.domain(), "target_points=60 max_iterations=10");
        assert_closed(&mesh, 2);
        assert!((skin(&mesh).volume() / input.volume() - 1.0).abs() < 1e-6);
        assert!(points(&mesh).len() < 5 * 60, "{}", points(&mesh).len());
    }
    let mesh = remeshed(&clipped_cube(1e-9), "target_points=60 max_iterations=10");
    assert_closed(&mesh, 2);
    assert!(mesh.point_map().iter().all(|&node| node != circum::NONE) && points(&mesh).len() < 100);
}

#[test]
fn sites_are_added_for_handles_tips_and_specks() {
    let spindle = |width: f64| turned([9, 2], move |v| [width * (1.0 - (2.0 * v - 1.0).abs()), v]);
    let speck = sphere(1.0).and(&cuboid([1.001, 0.0, 0.0], [1e-5; 3]));
    for (input, characteristic) in
        [(torus(0.1), 0), (tube(12), 0), (spindle(0.1), 2), (spindle(0.01), 2), (speck, 4)]
    {
        for angle in [60, 180] {
            let mesh = remeshed(
                &input.domain(),
                &format!("target_points=12 max_iterations=6 feature_angle={angle}"),
            );
            assert!(valences(elements(&mesh)).values().all(|&count| count == 2));
            assert_eq!(euler(elements(&mesh)), characteristic);
            assert!(angle < 180 || mesh.count(Kind::Segments) == 0);
            assert!(points(&mesh).len() < 1000, "{}", points(&mesh).len());
        }
    }
}

#[test]
fn a_band_with_one_side_turns_over_at_segments() {
    let band = sheet([30, 2], |u, v| {
        let (u, v) = if u == 1.0 { (0.0, 1.0 - v) } else { (u, v) };
        let ((sin, cos), (rise, run)) = ((TAU * u).sin_cos(), (0.5 * TAU * u).sin_cos());
        let radius = 1.0 + 0.4 * (v - 0.5) * run;
        [radius * cos, radius * sin, 0.4 * (v - 0.5) * rise]
    });
    let mesh = remeshed(&band.domain(), "target_points=80 max_iterations=10");
    assert_eq!(euler(elements(&mesh)), 0);
    assert_branches_are_segments(&mesh);
}

#[test]
fn segments_corners_names_and_attributes_are_kept() {
    let input = sheet([4, 4], |u, v| [u, v, 0.0]);
    let mut domain = input.domain();
    domain.add_points(&[0.0, 0.0, 1.0], None).unwrap();
    domain.add_segments(&[8, 7, 7, 6, 0, 25], Some(&[5, 5, 6])).unwrap();
    domain.add_corners(&[17]).unwrap();
    domain.set_marker_name(Kind::Triangles, 1, "floor");
    let heights = Vec::from_iter(domain.points().chunks(3).map(|point| point[0] + 2.0 * point[1]));
    domain.set_attributes(1, &heights).unwrap();
    let mesh = remeshed(&domain, "target_points=90 max_iterations=10");
    assert_eq!(mesh.marker_name(Kind::Triangles, 1), Some("floor"));
    assert_eq!(points(&mesh)[mesh.point_map()[17] as usize], input.points[17]);
    assert!(
        points(&mesh)
            .iter()
            .zip(mesh.attributes())
            .all(|([x, y, z], own)| *z == 0.0 && (x + 2.0 * y - own).abs() < 1e-12)
    );
    let runs = totals(&mesh, |[a, b]| b[0] - a[0]);
    assert!(
        (runs[&5] + 0.5).abs() < 1e-12
            && !runs.contains_key(&6)
            && (crease_length(&mesh) - 4.5).abs() < 1e-12
    );
    assert_eq!(mesh.report().unwrap().number("dropped_segments").unwrap(), 1.0);
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let domain = turned([64, 40], |v| [1.0 + 0.3 * (9.0 * v).sin(), 2.0 * v]).domain();
    let [one, three] = [1, 3].map(|threads| {
        remeshed(&domain, &format!("target_points=300 max_iterations=7 improve=0 threads={threads}"))
    });
    assert!(one.points() == three.points() && elements::<3>(&one) == elements::<3>(&three));
}

#[test]
fn a_budget_leaves_a_valid_mesh_that_says_what_it_lacks() {
    let domain = sphere(1.0).and(&torus(0.01).map(|[x, y, z]| [x, y, z + 3.0])).domain();
    for (limit, cause) in [("max_points=60", Cause::MaxPoints), ("time_limit=1e-9", Cause::TimeLimit)] {
        let mesh = any_surface(&domain, &format!("method=voronoi target_points=40 max_iterations=5 {limit}"));
        let report = mesh.report().unwrap();
        assert!(!mesh.is_complete() && !report.unmet().is_empty() && points(&mesh).len() <= 60);
        assert!(report.unmet().iter().all(|unmet| (unmet.bound, unmet.cause) == (Bound::Topology, cause)));
    }
    for stage in ["sites", "relaxation", "dual"] {
        let mut options = options("method=voronoi target_points=40 max_iterations=2");
        options.set_progress(
            move |now, _| if now == stage { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
        assert_eq!(approximate_surface(&domain, &options).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn what_the_method_cannot_take_is_refused() {
    let (plain, mut shaped, mut limited) = (cube().domain(), Domain::new(3).unwrap(), cube().domain());
    shaped.add_shape(&Shape::from_surface(&plain, 1).unwrap(), &[]).unwrap();
    limited.set_facet_limit(1, 0.1).unwrap();
    let flat = Solid::new(&[[0.0; 3], [1.0; 3], [2.0; 3]], &[[0, 1, 2]]).domain();
    for (domain, text, words) in [
        (&shaped, "", "shapes or patches"),
        (&limited, "", "marker 1"),
        (&Domain::new(3).unwrap(), "", "no triangles"),
        (&flat, "", "has an area"),
        (&plain, "size=1e-300", "size needs"),
        (&plain, "target_points=101 max_points=100", "target_points needs"),
        (&plain, "target_points=4 max_points=7", "max_points = 7"),
    ] {
        let error = approximate_surface(domain, &options(&format!("method=voronoi {text}"))).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// Sites on a lattice's corners and lines tie with each other at its vertices and edges.
#[test]
fn random_walls_keep_their_topology() {
    try_seeds(0..12, |random| {
        let (steps, share) = (random.random_range(1..4), pick(random, &[0.3, 0.6, 1.0]));
        let stretch = [0; 3].map(|_| pick(random, &[1.0, 1.0, 1.0, 0.3, 1e-3]));
        let (turn, is_turned) = (rotation(random), random.random_bool(0.5));
        let input = match random.random_range(0..4) {
            0 => terrain(steps + 1, random).map(|point| point.map(|x| x / 4.0)),
            _ => walls(steps, |axis, at| axis == 0 && at == [0; 3] || random.random_bool(share)),
        };
        let input = input.map(|point| [0, 1, 2].map(|axis| stretch[axis] * point[axis]));
        let input = if is_turned { input.map(turn) } else { input };
        let [count, steps, improve] =
            [&[4, 27, 64, 150], &[0, 0, 3, 10], &[0, 0, 1, 2]].map(|all| pick(random, all));
        let text =
            format!("target_points={count} max_iterations={steps} improve={improve} feature_angle=0.001");
        assert_same_flats(&skin(&remeshed(&input.domain(), &text)), &input, 1e-5);
    });
}

/// In one of these, mending leaves a flat triangle, which must not take in a stray point.
#[test]
fn nudged_heaps_of_triangles_give_valid_meshes() {
    try_seeds(90..102, |random| {
        let (pose, steps) = (Pose::random(random, 1e30), random.random_range(1..5));
        let mut input = Solid::default();
        for _ in 0..random.random_range(4..12) {
            input.points.push(pose.place(lattice_point(random, steps), random));
        }
        for _ in 0..random.random_range(2..14) {
            let nodes = [0; 3].map(|_| random.random_range(0..input.points.len() as u32));
            input.triangles.push((nodes, random.random_range(0..2)));
        }
        let choices: &[(&str, &[&str])] = &[
            ("method", &["voronoi"]),
            ("target_points", &["4", "20", "100"]),
            ("feature_angle", &["", "0", "180"]),
            ("max_iterations", &["0", "2", "8"]),
            ("improve", &["0", "1", "2"]),
            ("max_points", &["150", "1000"]),
        ];
        let result = approximate_surface(&input.domain(), &any_options(random, choices));
        let Some(mesh) = valid(result, &[ErrorKind::Geometry, ErrorKind::Limit]) else { return };
        let back = |point: Point| sub(point, input.points[0]).map(|x| x / pose.scale);
        assert!(are_within(points(&mesh).iter().copied().map(back), &input.map(back), 1e-5));
    });
}
