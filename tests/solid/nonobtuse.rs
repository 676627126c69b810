//! `method=nonobtuse`.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use circum::{Bound, Cause, Domain, ErrorKind, Kind, Mesh, Options, approximate_surface};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::checks::{assert_near, cross, distance, dot, elements, figure, marked, mean, points, sorted, sub};
use crate::sampling::checks::{are_within, assert_closed, crease_length, euler, smallest_angle, valences};
use crate::sampling::surfaces::{ball, layers, ring, sheet};
use crate::seeds::{Pose, pick, try_seeds, valid};
use crate::shapes::{Point, Solid, cube, cuboid, options, prism, rotation, skin, tube, wedge};

fn attempt(domain: &Domain, text: &str) -> circum::Result<Mesh> {
    approximate_surface(domain, &options(&format!("method=nonobtuse {text}")))
}

/// The signs of the products of the edges are found in whole numbers, so no right angle passes by rounding.
#[track_caller]
fn assert_nonobtuse(corners: [Point; 3]) {
    let offsets = corners.map(|corner| sub(corner, corners[0]));
    let largest = offsets.as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let scaled = offsets.map(|offset| offset.map(|x| x * (60.0 - largest.log2().ceil()).exp2()));
    assert!(scaled.as_flattened().iter().all(|x| x.fract() == 0.0));
    let [a, b, c] = scaled.map(|offset| offset.map(|x| x as i128));
    for [own, u, v] in [[a, b, c], [b, c, a], [c, a, b]] {
        let product: i128 = (0..3).map(|axis| (u[axis] - own[axis]) * (v[axis] - own[axis])).sum();
        assert!(product >= 0, "{corners:?} is obtuse");
    }
}

/// What holds of every result.
#[track_caller]
fn assert_guarantees(mesh: &Mesh) {
    mesh.validate().unwrap();
    marked(mesh).for_each(|(corners, _)| assert_nonobtuse(corners));
    assert!(smallest_angle(mesh) >= 30.0);
    let (edges, segments) = (valences(elements(mesh)), elements(mesh).iter().copied().map(sorted));
    assert!(edges.values().all(|&count| count <= 2));
    let borders = edges.into_iter().filter(|edge| edge.1 == 1).map(|edge| edge.0);
    assert_eq!(HashSet::<[u32; 2]>::from_iter(borders), HashSet::from_iter(segments));
    assert_eq!([figure(mesh, "pinched_points"), figure(mesh, "unused_points")], [0.0; 2]);
}

fn is_embedded(surface: &Solid) -> bool {
    surface.domain().check(&Options::new()).unwrap().iter().all(|defect| defect.kind.name() != "intersection")
}

#[track_caller]
fn complete(domain: &Domain, text: &str) -> Mesh {
    let mesh = attempt(domain, text).unwrap();
    assert_guarantees(&mesh);
    assert!(mesh.is_complete(), "{}", mesh.report().unwrap());
    mesh
}

fn are_close(mesh: &Mesh, input: &Solid, reach: f64) -> bool {
    let output = skin(mesh);
    [(input, &output), (&output, input)].into_iter().all(|(from, to)| {
        are_within(from.corners().flat_map(|[a, b, c]| [a, mean([a, b]), mean([a, b, c])]), to, reach)
    })
}

fn misses(mesh: &Mesh) -> HashSet<(Bound, Cause)> {
    mesh.report().unwrap().unmet().iter().map(|unmet| (unmet.bound, unmet.cause)).collect()
}

fn bad_valences(mesh: &Mesh) -> usize {
    let mut counts = vec![0; points(mesh).len()];
    mesh.elements(Kind::Triangles).iter().for_each(|&node| counts[node as usize] += 1);
    counts.into_iter().filter(|count| !(5..=8).contains(count)).count()
}

fn turned(solid: &Solid, seed: u64) -> Solid {
    solid.map(rotation(&mut ChaCha8Rng::seed_from_u64(seed)))
}

#[test]
fn each_stage_keeps_the_angles_and_comes_closer() {
    let input = turned(&ring(0.45), 1).domain();
    let unturn = turned(&Solid::new(&[[0.0, 0.0, 1.0]], &[]), 1).points[0];
    let error = |mesh: &Mesh| {
        let gap = |&point: &Point| {
            let across = cross(point, unturn);
            ((dot(across, across).sqrt() - 1.0).hypot(dot(point, unturn)) - 0.45).abs()
        };
        points(mesh).iter().map(gap).fold(0.0, f64::max)
    };
    let [raw, fitted, polished] =
        [0, 1, 2].map(|effort| complete(&input, &format!("size=0.375 improve={effort}")));
    [&raw, &fitted, &polished].into_iter().for_each(|mesh| assert_closed(mesh, 0));
    let eighths = points(&raw).iter().flat_map(|&point| sub(point, points(&raw)[0])).map(|x| 8.0 * x / 0.375);
    assert!({ eighths }.all(|x| x.fract() == 0.0) && smallest_angle(&raw) > 33.0);
    assert!(error(&raw) > 0.12 && error(&fitted) < 0.05 && error(&polished) < 0.05);
    assert!(bad_valences(&raw) > 5 && bad_valences(&fitted) == 0 && bad_valences(&polished) == 0);
    assert!(figure(&fitted, "mean_shape") > 0.94);
}

/// Specks at the nodes of the grid give one cube each pattern of signs.
#[test]
fn every_pattern_of_a_cube_closes_with_its_neighbours() {
    let mut specks = Solid::default();
    for (pattern, corner) in (1..256).flat_map(|pattern| (0..8).map(move |corner| (pattern, corner))) {
        let origin = [pattern % 8, pattern / 8 % 8, pattern / 64];
        let centre = [0, 1, 2].map(|axis| f64::from(3 * origin[axis] + (corner >> axis & 1)));
        if pattern >> corner & 1 == 1 {
            let tips = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
            let tips = tips.map(|tip| [0, 1, 2].map(|axis| centre[axis] + 0.4 * tip[axis]));
            specks = specks.and(&Solid::new(&tips, &[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]));
        }
    }
    // With no time, the grid is not moved in search of the specks' own topology.
    let mesh = attempt(&specks.domain(), "size=1 improve=0 time_limit=1e-9").unwrap();
    assert_guarantees(&mesh);
    assert!(mesh.count(Kind::Segments) == 0 && skin(&mesh).volume() > 0.0);
    assert!(figure(&mesh, "components") >= 255.0);
}

#[test]
fn flat_faces_come_loose_from_their_right_angles() {
    let input = cube().numbered();
    assert_near(figure(&complete(&input.domain(), "size=0.125 improve=0"), "max_angle"), 90.0, 1e-12);
    let mesh = complete(&input.domain(), "size=0.125");
    assert!(figure(&mesh, "mean_shape") > 0.94 && are_close(&mesh, &input, 0.05));
    for (corners, marker) in marked::<3>(&mesh) {
        let own = Solid { triangles: vec![input.triangles[marker as usize - 1]], ..input.clone() };
        assert!(are_within([mean(corners)], &own, 0.06));
    }
}

#[test]
fn sheets_slits_and_wires_thinner_than_a_cell_are_kept() {
    let plate = cuboid([0.0; 3], [0.5, 0.5, 0.03]);
    let slit = cuboid([0.0; 3], [0.3, 0.3, 0.25]).and(&cuboid([0.0, 0.0, 0.28], [0.3, 0.3, 0.25]));
    let needle = cuboid([0.0; 3], [0.03, 0.03, 1.0]);
    for (input, characteristic) in [(plate, 2), (slit, 4), (needle, 2)] {
        let input = turned(&input, 2);
        let mesh = complete(&input.domain(), "size=0.1");
        assert_closed(&mesh, characteristic);
        assert!(is_embedded(&skin(&mesh)));
        assert!(are_close(&mesh, &input, 0.1));
    }
}

#[test]
fn closed_surfaces_face_away_from_what_they_enclose() {
    let mirrored = cube().map(|[x, y, z]| [-x, y, z]);
    assert_near(skin(&complete(&mirrored.domain(), "size=0.2")).volume(), 1.0, 0.06);
    let hollow = cube().and(&cuboid([0.25; 3], [0.5; 3]));
    assert_near(skin(&complete(&hollow.domain(), "size=0.125 improve=0")).volume(), 0.875, 0.03);
    let overlapping = cube().and(&cuboid([0.5; 3], [1.0; 3]));
    let union = complete(&overlapping.domain(), "size=0.125 improve=0 distance=0.12");
    assert_closed(&union, 2);
    assert!(!is_embedded(&overlapping) && is_embedded(&skin(&union)));
    assert_near(skin(&union).volume(), 1.875, 0.04);
}

#[test]
fn borders_become_segments_with_their_markers() {
    let input = sheet([24, 3], |u, v| [(1.0 + v) * (TAU * u).cos(), (1.0 + v) * (TAU * u).sin(), -0.5 * v]);
    let mut domain = input.domain();
    let is_inner = |&node: &u32| input.points[node as usize][2] == 0.0;
    let triangles = Vec::from_iter(input.triangles.iter().map(|triangle| triangle.0));
    for edge in valences(&triangles).into_keys().filter(|edge| edge.iter().all(is_inner)) {
        domain.add_segments(&edge, Some(&[7])).unwrap();
    }
    domain.set_attributes(1, &Vec::from_iter(input.points.iter().map(|point| point[0]))).unwrap();
    domain.set_marker_name(Kind::Segments, 7, "inlet");
    let mesh = complete(&domain, "size=0.2");
    assert!(euler(elements(&mesh)) == 0 && are_close(&mesh, &input, 0.06));
    assert_near(crease_length(&mesh), 6.0 * PI, 0.02);
    assert!(marked(&mesh).all(|([a, _], marker)| (marker == 7) == (a[2] > -0.25)));
    assert_eq!(mesh.marker_name(Kind::Segments, 7), Some("inlet"));
    assert!(points(&mesh).iter().zip(mesh.attributes()).all(|(point, x)| (point[0] - x).abs() < 0.06));
    let up = |[a, b, c]: [Point; 3]| cross(sub(b, a), sub(c, a))[2] > 0.0;
    assert!(skin(&mesh).corners().all(|corners| up(corners) == input.corners().all(up)));
}

#[test]
fn decimation_reaches_a_count_or_a_distance_or_says_why_not() {
    let input = turned(&prism(12, 0.0), 3);
    let domain = input.domain();
    let counted = complete(&domain, "size=0.45 target_points=40");
    assert_eq!(counted.count(Kind::Points), 40);
    assert_closed(&counted, 2);
    assert!(is_embedded(&skin(&counted)));
    let within = complete(&domain, "size=0.45 distance=0.25");
    assert!(are_close(&within, &input, 0.25) && within.count(Kind::Points) < 50);
    let both = attempt(&domain, "size=0.45 distance=0.25 target_points=5").unwrap();
    assert!(are_close(&both, &input, 0.25) && !both.is_complete());
    assert_eq!(misses(&both), [(Bound::TargetPoints, Cause::Unreachable)].into());
}

#[test]
fn without_a_size_there_are_a_hundred_cells_or_as_many_as_the_distance_needs() {
    let rod = cuboid([0.0; 3], [1.0, 0.01, 0.01]);
    assert_near(figure(&complete(&rod.domain(), "improve=0"), "min_edge"), 0.01 * 0.5f64.sqrt(), 1e-4);
    let finer = complete(&rod.domain(), "improve=0 distance=0.005");
    assert!(figure(&finer, "min_edge") < 0.005 && are_within(rod.points.clone(), &skin(&finer), 0.005));
}

#[test]
fn what_the_grid_misses_is_reported() {
    let far = attempt(&cube().domain(), "size=0.25 improve=0 distance=0.05").unwrap();
    assert_eq!(misses(&far), [(Bound::Distance, Cause::CoarseGrid)].into());
    let speck = ring(0.4).map(|point| point.map(|x| 2.0 + 0.02 * x));
    let lost = attempt(&cube().and(&speck).domain(), "size=0.25 improve=0").unwrap();
    assert_eq!(misses(&lost), [(Bound::Topology, Cause::CoarseGrid)].into());
    let cell = lost.report().unwrap().unmet()[0].cell as usize;
    assert!(distance(skin(&lost).corners().nth(cell).unwrap()[0], [2.0; 3]) < 0.5);
    let crossed = sheet([1, 1], |u, v| [u, v, 0.5]).and(&sheet([1, 1], |u, v| [0.5, u, v]));
    let torn = attempt(&crossed.domain(), "size=0.2").unwrap();
    assert_eq!(misses(&torn), [(Bound::Topology, Cause::SelfIntersection)].into());
    let hurried = attempt(&cube().domain(), "size=0.25 target_points=10 time_limit=1e-9").unwrap();
    assert_eq!(misses(&hurried), [(Bound::TargetPoints, Cause::TimeLimit)].into());
    [far, lost, torn, hurried].iter().for_each(assert_guarantees);
}

#[test]
fn shapes_are_sampled_first() {
    let mesh = complete(&layers(&[ball([0.0; 3], 1.0, 5)]), "size=0.4 probe_spacing=0.4");
    assert_closed(&mesh, 2);
    assert!(points(&mesh).iter().all(|&point| (distance(point, [0.0; 3]) - 1.0).abs() < 0.05));
    assert!(mesh.markers(Kind::Triangles).iter().all(|&marker| marker == 5));
    let nested = layers(&[ball([0.0; 3], 0.5, 1), ball([0.0; 3], 1.0, 2)]);
    assert!(attempt(&nested, "size=1 probe_spacing=0.4").unwrap_err().to_string().contains("no interfaces"));
}

#[test]
fn what_it_cannot_take_is_refused() {
    let fin = Solid::new(
        &[[0.0; 3], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, -1.0, 0.0]],
        &[[0, 1, 2], [0, 1, 3], [0, 1, 4]],
    );
    let band = sheet([16, 1], |u, v| {
        let radius = 1.0 + (v - 0.5) * (PI * u).cos();
        [radius * (TAU * u).cos(), radius * (TAU * u).sin(), (v - 0.5) * (PI * u).sin()]
    });
    let mut cornered = cube().domain();
    cornered.add_corners(&[0]).unwrap();
    for (domain, text, kind, words) in [
        (fin.domain(), "", ErrorKind::Unsupported, "branches"),
        (band.domain(), "", ErrorKind::Unsupported, "one-sided"),
        (cornered, "", ErrorKind::Unsupported, "corners"),
        (Solid::new(&cube().points, &[]).domain(), "", ErrorKind::Geometry, "no surface"),
        (cube().domain(), "size=2", ErrorKind::Option, "leaves nothing"),
        (sheet([1, 1], |u, v| [u, 0.01 * v, 0.0]).domain(), "size=0.1", ErrorKind::Option, "leaves nothing"),
        (cube().domain(), "size=1e-5", ErrorKind::Limit, "max_points"),
        (cube().domain(), "size=0.1 max_points=500", ErrorKind::Limit, "max_points"),
        (cube().map(|point| point.map(|x| x + 1e13)).domain(), "", ErrorKind::Limit, "rounding"),
        (cube().domain(), "improve=0 target_points=9", ErrorKind::Option, "target_points"),
        (cube().domain(), "probe_spacing=0.1", ErrorKind::Option, "probe_spacing"),
        (cube().domain(), "min_angle=20", ErrorKind::Option, "min_angle"),
    ] {
        let error = attempt(&domain, text).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn units_and_threads_change_nothing() {
    let input = turned(&cube(), 4);
    let plain = complete(&input.domain(), "size=0.5");
    for scale in [(-99f64).exp2(), 99f64.exp2()] {
        let scaled = input.map(|point| point.map(|x| scale * x)).domain();
        let mesh = attempt(&scaled, &format!("size={:e} threads=2", 0.5 * scale)).unwrap();
        assert!(mesh.points().iter().map(|x| x / scale).eq(plain.points().iter().copied()));
    }
}

#[test]
fn heaps_of_parts_give_nonobtuse_manifolds() {
    try_seeds(2..5, |random| {
        let (mut heap, mut is_closed) = (Solid::default(), true);
        for _ in 0..random.random_range(1..4) {
            let sides = [0; 3].map(|_| pick(random, &[1.0, 1.0, 0.5, 0.25, 0.05, 1e-4]));
            let kind = random.random_range(0..6);
            let part = match kind {
                0 => sheet([4, 4], |u, v| [u, v, (6.0 * u).sin() * v * 0.5]),
                1 => tube(7),
                2 => wedge(0.2),
                3 => prism(5, 0.3),
                _ => cube(),
            };
            let shift = [0; 3].map(|_| pick(random, &[0.0, 0.25, -0.5, 0.51]));
            let part = part.map(|point| [0, 1, 2].map(|axis| point[axis] * sides[axis] + shift[axis]));
            heap = heap.and(&if random.random_bool(0.5) { part.map(rotation(random)) } else { part });
            is_closed &= kind != 0;
        }
        let (pose, cell) = (Pose::random(random, 1e30), pick(random, &[0.125, 0.17, 0.25, 0.5]));
        heap.points.iter_mut().for_each(|point| *point = pose.place(*point, random));
        let within = format!("distance={:e}", 0.5 * cell * pose.scale);
        let more =
            pick(random, &["improve=0", "", "improve=2", "target_points=4", "target_points=30", &within]);
        let result = attempt(&heap.domain(), &format!("size={:e} {more}", cell * pose.scale));
        let Some(mesh) = valid(result, &[ErrorKind::Option, ErrorKind::Unsupported]) else { return };
        assert_guarantees(&mesh);
        assert!(is_embedded(&skin(&mesh)));
        assert!(!is_closed || mesh.count(Kind::Segments) == 0);
    });
}
