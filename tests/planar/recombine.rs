//! Quadrilaterals in the plane.

use std::collections::{BTreeMap, HashMap};

use circum::{Bound, Curve, Domain, ErrorKind, Kind, Mesh, NONE, Options, generate, triangulate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use robust::{Coord, orient2d};

use crate::checks::{area, at, length, points, segments};
use crate::seeds::{Pose, any_options, lattice_point, pick, try_seeds};
use crate::shapes::{Point, SQUARE, Sketch, circle, halves, island, options, plate, seeded, square};

fn recombined(mesh: &Mesh, text: &str) -> Mesh {
    let mut mesh = mesh.clone();
    mesh.recombine(&options(text)).unwrap();
    mesh
}

/// The nodes and the marker of each triangle, and then of each quadrilateral.
fn polygons(mesh: &Mesh) -> impl Iterator<Item = (&[u32], i32)> {
    let of =
        |kind: Kind| mesh.elements(kind).chunks(kind.node_count()).zip(mesh.markers(kind).iter().copied());
    of(Kind::Triangles).chain(of(Kind::Quadrilaterals))
}

/// Each node of a cell, between the one before it and the one after it.
fn corners(nodes: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    (0..nodes.len()).map(|first| [0, 1, 2].map(|step| nodes[(first + step) % nodes.len()]))
}

fn polygon_area(mesh: &Mesh, nodes: &[u32]) -> f64 {
    nodes[1..].windows(2).map(|pair| area(at(mesh, [nodes[0], pair[0], pair[1]]))).sum()
}

fn jacobian(mesh: &Mesh, nodes: &[u32]) -> f64 {
    let sine = |[a, b, c]: [Point; 3]| 2.0 * area([a, b, c]) / length([a, b]) / length([b, c]);
    corners(nodes).map(|corner| sine(at(mesh, corner))).fold(1.0, f64::min)
}

fn jacobians(mesh: &Mesh) -> Vec<f64> {
    mesh.elements(Kind::Quadrilaterals).chunks(4).map(|nodes| jacobian(mesh, nodes)).collect()
}

/// Checks that the cells are convex and conform, and that the segments are edges. The result has the area of each
/// region, the length of its border, and the length of the segments of each marker.
fn survey(mesh: &Mesh) -> BTreeMap<(&'static str, i32), f64> {
    mesh.validate().unwrap();
    let (mut totals, mut sides) = (BTreeMap::new(), HashMap::new());
    for (nodes, marker) in polygons(mesh) {
        *totals.entry(("area", marker)).or_default() += polygon_area(mesh, nodes);
        for corner in corners(nodes) {
            let [a, b, c] = at(mesh, corner).map(|[x, y]| Coord { x, y });
            assert!(orient2d(a, b, c) > 0.0, "{nodes:?} is not convex");
            assert!(sides.insert([corner[0], corner[1]], marker).is_none());
        }
    }
    for (&[a, b], &marker) in sides.iter().filter(|&(&[a, b], marker)| sides.get(&[b, a]) != Some(marker)) {
        *totals.entry(("border", marker)).or_default() += length(at(mesh, [a, b]));
    }
    for (&[a, b], &marker) in segments(mesh).iter().zip(mesh.markers(Kind::Segments)) {
        assert!(sides.contains_key(&[a, b]) || sides.contains_key(&[b, a]));
        *totals.entry(("segments", marker)).or_default() += length(at(mesh, [a, b]));
    }
    totals
}

/// `slack` is how far rounding may move a point, in a sketch of the size `scale`.
#[track_caller]
fn assert_same_geometry(old: &Mesh, new: &Mesh, scale: f64, slack: f64) {
    let (before, after) = (survey(old), survey(new));
    assert!(before.keys().eq(after.keys()));
    for ((key, before), after) in before.iter().zip(after.values()) {
        let unit = if key.0 == "area" { scale * scale } else { scale };
        assert!((after - before).abs() <= 100.0 * slack * unit, "{key:?} went from {before} to {after}");
    }
}

#[test]
fn a_uniform_mesh_is_paired_into_good_quadrilaterals() {
    for (sketch, method) in [(plate(), "frontal"), (halves(), "uniform"), (halves(), "ruppert")] {
        for (domain, scale) in sketch.poses() {
            let old = generate(&domain, &options(&format!("size={} method={method}", 0.07 * scale))).unwrap();
            let new = recombined(&old, "");
            assert_same_geometry(&old, &new, scale, 1e-14);
            assert_eq!(segments(&old), segments(&new));
            assert_eq!(old.markers(Kind::Points), new.markers(Kind::Points));
            assert_eq!(points(&old)[..sketch.points.len()], points(&new)[..sketch.points.len()]);
            let areas = |least| {
                polygons(&new)
                    .filter(|cell| cell.0.len() >= least)
                    .map(|cell| polygon_area(&new, cell.0))
                    .sum::<f64>()
            };
            let jacobians = jacobians(&new);
            let mean = jacobians.iter().sum::<f64>() / jacobians.len() as f64;
            assert!(areas(4) > 0.95 * areas(3) && mean > 0.88, "{method}: {}, {mean}", areas(4) / areas(3));
            assert!(jacobians.iter().all(|&jacobian| jacobian >= 0.5));
        }
    }
}

#[test]
fn rows_of_rhombi_are_set_upright() {
    let new = recombined(&generate(&Sketch::of(&SQUARE).domain(), &options("size=0.03")).unwrap(), "");
    let jacobians = jacobians(&new);
    assert!(jacobians.iter().sum::<f64>() > 0.97 * jacobians.len() as f64);
}

#[test]
fn a_lattice_comes_back_as_its_rectangles() {
    for (stretch, angle, scale, offset) in
        [(1.0, 0.0, 1.0, 0.0), (1.0, 0.4, 1e-30, 0.0), (1000.0, 0.0, 1e30, 0.0), (7.0, 2.0, 1.0, 1e6)]
    {
        let place = |i: u32, j: u32| [stretch * f64::from(i), f64::from(j)];
        let rim = (0..9).map(|i| (i, 0)).chain((0..9).map(|j| (9, j)));
        let rim =
            Vec::from_iter(rim.clone().chain(rim.map(|(i, j)| (9 - i, 9 - j))).map(|(i, j)| place(i, j)));
        let sketch =
            Sketch::of(&rim).points(&Vec::from_iter((0..64).map(|at| place(1 + at % 8, 1 + at / 8))));
        let old = triangulate(&sketch.moved(angle, scale, [offset; 2]).domain(), &Options::new()).unwrap();
        let new = recombined(&old, "");
        assert_eq!((new.count(Kind::Triangles), new.count(Kind::Quadrilaterals)), (0, 81));
        assert!(jacobians(&new).iter().all(|&jacobian| jacobian > 1.0 - 1e-9));
        assert_eq!(old.points(), new.points());
    }
}

#[test]
fn a_path_undoes_a_greedy_choice() {
    // The best pair is the square in the middle of the strip, which would leave a triangle at each end.
    let mut mesh = Mesh::new(2).unwrap();
    mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0, -1.0, 0.0, 2.0, 1.0], None).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2, 0, 2, 3, 4, 0, 3, 1, 5, 2], None).unwrap();
    assert_eq!(recombined(&mesh, "improve=0").count(Kind::Quadrilaterals), 2);
    assert_eq!(recombined(&mesh, "improve=0 min_jacobian=1").count(Kind::Quadrilaterals), 1);
}

#[test]
fn the_options_say_what_may_move() {
    let mut old = generate(&island().domain(), &options("size=0.1")).unwrap();
    old.set_attributes(2, &Vec::from_iter(points(&old).iter().flat_map(|[x, y]| [x + 2.0 * y, 7.0])))
        .unwrap();
    old.set_marker_name(Kind::Segments, 1, "shore");
    assert_eq!(recombined(&old, "improve=0").points(), old.points());
    for text in ["", "improve=2", "all_quads=1", "min_jacobian=0.8", "threads=3"] {
        let new = recombined(&old, text);
        assert_same_geometry(&old, &new, 1.0, 1e-14);
        assert_ne!(new.points()[..old.points().len()], *old.points());
        for ([x, y], values) in points(&new).iter().zip(new.attributes().chunks(2)) {
            assert!((values[0] - x - 2.0 * y).abs() < 1e-12 && values[1] == 7.0);
        }
        assert_eq!(new.marker_name(Kind::Segments, 1), Some("shore"));
        assert!(new.point_map().iter().copied().eq(0..old.count(Kind::Points) as u32));
    }
    assert!(jacobians(&recombined(&old, "min_jacobian=0.8")).iter().all(|&jacobian| jacobian >= 0.8));
    assert_eq!(recombined(&old, "threads=3").points(), recombined(&old, "").points());

    let old = generate(&plate().domain(), &options("size=0.1")).unwrap();
    let has_slid = |new: &Mesh| segments(&old).iter().any(|&ends| at(&old, ends) != at(new, ends));
    assert!(has_slid(&recombined(&old, "")) && !has_slid(&recombined(&old, "preserve_boundary=1")));
}

#[test]
fn unused_points_stay_unless_they_are_dropped() {
    let old = generate(&plate().points(&[[5.0, 5.0]]).domain(), &options("size=0.2")).unwrap();
    let (kept, dropped) = (recombined(&old, "all_quads=1"), recombined(&old, "all_quads=1 drop_unused=1"));
    assert_eq!((points(&kept)[8], &kept.point_map()[7..10]), ([5.0, 5.0], &[7, NONE, 9][..]));
    assert_eq!(
        (&points(&dropped)[8..], &dropped.point_map()[7..10]),
        (&points(&kept)[9..], &[7, NONE, 8][..])
    );
    assert_same_geometry(&old, &dropped, 1.0, 1e-14);
}

#[test]
fn limits_are_kept_and_conflicts_refused() {
    let old = generate(&plate().domain(), &options("size=0.1")).unwrap();
    let needed = recombined(&old, "all_quads=1").count(Kind::Points);
    recombined(&old, &format!("all_quads=1 max_points={needed}"));
    for (text, kind) in [
        (&*format!("all_quads=1 max_points={}", needed - 1), ErrorKind::Limit),
        ("max_points=10", ErrorKind::Limit),
        ("all_quads=1 preserve_boundary=1", ErrorKind::Option),
        ("size=1", ErrorKind::Option),
    ] {
        assert_eq!(old.clone().recombine(&options(text)).unwrap_err().kind(), kind, "{text}");
    }
    let hurried = recombined(&old, "all_quads=1 time_limit=1e-12");
    assert!(!hurried.is_complete() && hurried.count(Kind::Triangles) == 0);
    assert_same_geometry(&old, &hurried, 1.0, 1e-14);
}

#[test]
fn split_segments_meet_on_their_curves() {
    let mut domain = Domain::new(2).unwrap();
    for (radius, marker) in [(1.0, 1), (0.3, 2)] {
        domain.add_curve(&Curve::circular_arc([0.0; 2], radius, [0.0, 360.0]).unwrap(), marker).unwrap();
    }
    domain.add_holes(&[0.0; 2]).unwrap();
    let old = generate(&domain, &options("size=0.3")).unwrap();
    let new = recombined(&old, "all_quads=1");
    survey(&new);
    assert_eq!((new.count(Kind::Triangles), segments(&new).len()), (0, 2 * segments(&old).len()));
    let stretches = new.segment_curves().unwrap();
    for ((&ends, &marker), stretch) in segments(&new).iter().zip(new.markers(Kind::Segments)).zip(stretches) {
        let (stretch, radius) = (stretch.unwrap(), [1.0, 0.3][marker as usize - 1]);
        for (end, angle) in ends.into_iter().zip(stretch.parameters) {
            let (sin, cos) = angle.to_radians().sin_cos();
            assert!(length([points(&new)[end as usize], [radius * cos, radius * sin]]) < 1e-12);
            assert_eq!(new.markers(Kind::Points)[end as usize], marker);
        }
    }
    assert!(new.is_complete());
}

#[test]
fn a_point_stays_off_its_curve_where_a_cell_would_turn_over() {
    let (mut random, mut total) = (seeded(4), 0);
    for _ in 0..20 {
        // Points near a coarse hole make cells that are little thicker than its arcs bulge.
        let near = circle([0.0; 2], 1.0, 7)
            .into_iter()
            .map(|point| point.map(|x| x * random.random_range(1.0..1.2)));
        let mut domain =
            Sketch::of(&square([-2.0; 2], 4.0)).points(&Vec::from_iter(near)).hole([0.0; 2]).domain();
        domain.add_curve(&Curve::circular_arc([0.0; 2], 1.0, [0.0, 360.0]).unwrap(), 2).unwrap();
        let new = recombined(&triangulate(&domain, &options("edges_per_circle=4")).unwrap(), "all_quads=1");
        survey(&new);
        let stretches = new.segment_curves().unwrap().into_iter().zip(new.markers(Kind::Segments));
        let strays = stretches.filter(|&(stretch, &marker)| marker == 2 && stretch.is_none()).count();
        assert_eq!(new.is_complete(), strays == 0);
        if strays > 0 {
            let unmet = new.report().unwrap().unmet().to_vec();
            assert!(2 * unmet.len() == strays && unmet.iter().all(|unmet| unmet.bound == Bound::Jacobian));
        }
        total += strays;
    }
    assert!(total > 0);
}

fn recombine_a_lattice(random: &mut ChaCha8Rng) {
    let (pose, steps) = (Pose::random(random, 1e30), pick(random, &[2, 4, 7, 12]));
    let mut sketch = Sketch::of(&SQUARE.map(|corner| pose.place(corner, random)));
    for _ in 0..random.random_range(0..12) {
        let chain = [0; 2].map(|_| pose.place(lattice_point(random, steps), random));
        sketch = if random.random_bool(0.3) { sketch.line(&chain) } else { sketch.points(&chain) };
    }
    let domain = sketch.region(pose.place([0.31, 0.43], random), 5).domain();
    let refinement = options(&format!("size={} max_points=400", pose.scale / 6.0));
    let old =
        if random.random() { triangulate(&domain, &Options::new()) } else { generate(&domain, &refinement) };
    let floor = pick(random, &[0.0, 0.2, 0.5, 0.9]);
    let mut chosen = any_options(
        random,
        &[("all_quads", &["", "1"]), ("improve", &["", "0", "2"]), ("drop_unused", &["", "1"])],
    );
    let (old, chosen) = (old.unwrap(), chosen.set_number("min_jacobian", floor).unwrap());
    let mut new = old.clone();
    if let Err(error) = new.recombine(chosen) {
        // Only a triangle that is within rounding of flat cannot be split.
        let height = |nodes: &[u32]| {
            polygon_area(&old, nodes) / corners(nodes).map(|[a, b, _]| length(at(&old, [a, b]))).sum::<f64>()
        };
        assert!(polygons(&old).any(|cell| height(cell.0) < pose.slack() * pose.scale), "{error}");
        return assert!(error.to_string().contains("unset all_quads"));
    }
    assert_same_geometry(&old, &new, pose.scale, pose.slack());
    let is_split = segments(&new).len() > segments(&old).len();
    assert!(if is_split {
        new.count(Kind::Triangles) == 0
    } else {
        jacobians(&new).iter().all(|&x| x > floor - 1e-9)
    });
}

#[test]
fn nudged_lattices_are_recombined() {
    try_seeds(0..40, recombine_a_lattice);
}
