//! Hex-dominant meshes, and quadrilaterals on surfaces.

use std::array::from_fn;
use std::collections::{BTreeMap, HashMap, HashSet};

use circum::{Domain, ErrorKind, Kind, Mesh, NONE, Options, generate, triangulate};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::checks::{area, cross, distance, dot, elements, points, sorted, sub, total_volume, volume};
use crate::seeds::{Pose, any_options, lattice_point, pick, try_seeds};
use crate::shapes::{Point, QUADS, cube, grid, options, prism, rotation, skin};

const SOLIDS: [Kind; 4] = [Kind::Tetrahedra, Kind::Hexahedra, Kind::Prisms, Kind::Pyramids];

fn recombined(mesh: &Mesh, text: &str) -> Mesh {
    let mut mesh = mesh.clone();
    mesh.recombine(&options(text)).unwrap();
    mesh
}

fn counts(mesh: &Mesh) -> [usize; 4] {
    SOLIDS.map(|kind| mesh.count(kind))
}

fn marked<'a>(mesh: &'a Mesh, kinds: &'a [Kind]) -> impl Iterator<Item = (&'a [u32], i32)> {
    kinds.iter().flat_map(|&kind| {
        mesh.elements(kind).chunks(kind.node_count()).zip(mesh.markers(kind).iter().copied())
    })
}

/// Any cell as a cube with some corners merged, by the bits of those.
fn as_cube(nodes: &[u32]) -> [u32; 8] {
    match nodes.len() {
        4 => [0, 1, 2, 2, 3, 3, 3, 3],
        5 => [0, 1, 3, 2, 4, 4, 4, 4],
        6 => [0, 1, 2, 2, 3, 4, 5, 5],
        _ => [0, 1, 3, 2, 4, 5, 7, 6],
    }
    .map(|at| nodes[at])
}

/// A face from its lowest node on, so that it has one listing for each direction.
fn listed(nodes: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut nodes = Vec::from_iter(nodes);
    nodes.dedup();
    nodes.truncate(nodes.len() - usize::from(nodes.first() == nodes.last()));
    let lowest = (0..nodes.len()).min_by_key(|&at| nodes[at]).unwrap_or(0);
    nodes.rotate_left(lowest);
    nodes
}

fn reversed(face: &[u32]) -> Vec<u32> {
    listed(face.iter().rev().copied())
}

fn faces(nodes: &[u32]) -> impl Iterator<Item = Vec<u32>> {
    QUADS
        .into_iter()
        .map(|face| listed(face.map(|at| as_cube(nodes)[at as usize])))
        .filter(|face| face.len() > 2)
}

fn rim(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..face.len()).map(|at| sorted([face[at], face[(at + 1) % face.len()]]))
}

fn at<const N: usize>(mesh: &Mesh, nodes: [u32; N]) -> [Point; N] {
    nodes.map(|node| points(mesh)[node as usize])
}

/// The Jacobian of a cell at a place in the unit cube.
fn jacobian(corners: [Point; 8], place: Point) -> f64 {
    let [u, v, w] = from_fn(|axis| {
        (0..8).filter(|bits| bits >> axis & 1 == 0).fold([0.0; 3], |sum, bits| {
            let share = |other: usize| if bits >> other & 1 == 1 { place[other] } else { 1.0 - place[other] };
            let edge = sub(corners[bits | 1 << axis], corners[bits]);
            from_fn(|i| sum[i] + share((axis + 1) % 3) * share((axis + 2) % 3) * edge[i])
        })
    });
    dot(cross(u, v), w)
}

/// The volume of a cell by Gauss's rule, which is exact. Any but a tetrahedron must have positive Jacobians.
fn cell_volume(mesh: &Mesh, nodes: &[u32]) -> f64 {
    let corners = at(mesh, as_cube(nodes));
    let samples = |steps: &[f64]| {
        let places = (0..steps.len().pow(3))
            .map(|at| [1, steps.len(), steps.len().pow(2)].map(|step| steps[at / step % steps.len()]));
        Vec::from_iter(places.map(|place| jacobian(corners, place)))
    };
    assert!(nodes.len() == 4 || samples(&[0.0, 0.5, 0.999]).iter().all(|&jacobian| jacobian > 0.0));
    samples(&[-1.0, 1.0].map(|sign| 0.5 + sign / 12f64.sqrt())).iter().sum::<f64>() / 8.0
}

/// Twice the area of a face, along its normal.
fn facing(mesh: &Mesh, face: &[u32]) -> Point {
    let [a, b, c, d] = at(mesh, from_fn(|at| face[at % face.len()]));
    cross(sub(c, a), sub(d, b))
}

fn face_area(mesh: &Mesh, face: &[u32]) -> f64 {
    distance(facing(mesh, face), [0.0; 3]) / 2.0
}

/// Checks that no two new cells share more or less than a node, an edge or a face of both.
fn assert_compatible(mesh: &Mesh) {
    let mut around = vec![Vec::new(); mesh.count(Kind::Points)];
    for (nodes, _) in marked(mesh, &SOLIDS[1..]) {
        for other in
            HashSet::<&[u32]>::from_iter(nodes.iter().flat_map(|&node| &around[node as usize]).copied())
        {
            let shared = Vec::from_iter(nodes.iter().copied().filter(|node| other.contains(node)));
            let has_edge =
                |cell| faces(cell).any(|face| rim(&face).any(|ends| ends == sorted([shared[0], shared[1]])));
            let is_common =
                |face: Vec<u32>| face.len() == shared.len() && faces(other).any(|far| far == reversed(&face));
            assert!(match shared.len() {
                1 => true,
                2 => has_edge(nodes) && has_edge(other),
                _ => faces(nodes).any(is_common),
            });
        }
        nodes.iter().for_each(|&node| around[node as usize].push(nodes));
    }
}

/// Checks the cells, their faces and the constraints. The result has the volume of each region, the area of the
/// boundary and of the constraints of each marker, and the number of nonconforming contacts.
fn survey(mesh: &Mesh) -> (BTreeMap<(&'static str, i32), f64>, usize) {
    mesh.validate().unwrap();
    assert_compatible(mesh);
    let (mut totals, mut owners, mut contacts) = (BTreeMap::new(), HashMap::new(), 0);
    for (nodes, marker) in marked(mesh, &SOLIDS) {
        *totals.entry(("volume", marker)).or_default() += cell_volume(mesh, nodes);
        faces(nodes).for_each(|face| assert!(owners.insert(face, marker).is_none()));
    }
    let mut open = HashSet::<Vec<u32>>::from_iter(
        owners.keys().filter(|face| !owners.contains_key(&reversed(face))).cloned(),
    );
    for (face, &marker) in owners.iter().filter(|(face, _)| face.len() == 4) {
        for first in 0..2 {
            let nodes @ [a, b, c, d] = from_fn(|at| face[(first + at) % 4]);
            let halves = [reversed(&[a, b, c]), reversed(&[a, c, d])];
            if halves.iter().all(|half| owners.contains_key(half)) {
                assert!(halves.iter().chain([face]).all(|face| open.remove(face)));
                // The bilinear face runs through the middle of the tetrahedron on its nodes.
                *totals.entry(("volume", marker)).or_default() -= volume(at(mesh, nodes)) / 2.0;
                contacts += 1;
            }
        }
    }
    totals.insert(("boundary", 0), open.iter().map(|face| face_area(mesh, face)).sum());
    for (nodes, marker) in marked(mesh, &[Kind::Triangles, Kind::Quadrilaterals]) {
        let face = listed(nodes.iter().copied());
        assert!(
            owners.contains_key(&face)
                || owners.contains_key(&reversed(&face)) && !open.contains(&reversed(&face))
        );
        *totals.entry(("constraints", marker)).or_default() += face_area(mesh, nodes);
    }
    let edges = HashSet::<[u32; 2]>::from_iter(owners.keys().flat_map(|face| rim(face)));
    assert!(elements::<2>(mesh).iter().all(|&ends| edges.contains(&sorted(ends))));
    assert_eq!(mesh.nonconforming_contacts().unwrap().len(), contacts);
    (totals, contacts)
}

/// `slack` is how far a face may move, in a sketch of the size `scale`. The result counts the contacts.
#[track_caller]
fn assert_same_geometry(old: &Mesh, new: &Mesh, scale: f64, slack: f64) -> usize {
    let ((before, _), (after, contacts)) = (survey(old), survey(new));
    for key in before.keys().chain(after.keys()) {
        let [before, after] = [&before, &after].map(|totals| totals.get(key).copied().unwrap_or(0.0));
        let unit = scale.powi(if key.0 == "volume" { 3 } else { 2 });
        assert!((after - before).abs() <= 100.0 * slack * unit, "{key:?} went from {before} to {after}");
    }
    assert_eq!(elements::<2>(old).len(), elements::<2>(new).len());
    contacts
}

fn triangulated(points: &[f64]) -> Mesh {
    let mut domain = Domain::new(3).unwrap();
    domain.add_points(points, None).unwrap();
    triangulate(&domain, &Options::new()).unwrap()
}

/// The points of a grid, with five tetrahedra in each cube.
fn in_fives(side: u32, places: &[f64]) -> Mesh {
    let (mut mesh, steps) = (Mesh::new(3).unwrap(), [1, side + 1, (side + 1).pow(2)]);
    mesh.add_points(places, None).unwrap();
    for digits in (0..side.pow(3)).map(|cube| [cube % side, cube / side % side, cube / side / side]) {
        // Each cube is the mirror image of its neighbours.
        let node = |bits: u32| {
            (0..3).map(|axis| steps[axis] * (digits[axis] + ((bits >> axis ^ digits[axis]) & 1))).sum()
        };
        for cell in [[0, 1, 2, 4], [3, 2, 1, 7], [5, 4, 7, 1], [6, 7, 4, 2], [1, 2, 4, 7]] {
            let [a, b, c, d]: [u32; 4] = cell.map(node);
            let nodes = if volume(at(&mesh, [a, b, c, d])) > 0.0 { [a, b, c, d] } else { [b, a, c, d] };
            mesh.add_elements(Kind::Tetrahedra, &nodes, None).unwrap();
        }
    }
    mesh
}

#[test]
fn a_lattice_comes_back_as_its_hexahedra() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (is_turned, stretch, scale, offset) in [
        (false, 1.0, 1.0, 0.0),
        (true, 1.0, 1e-30, 0.0),
        (true, 0.01, 1e30, 0.0),
        (false, 0.001, 0.3, 0.1),
        (true, 0.2, 1.0, 1e6),
    ] {
        let turn = rotation(&mut random);
        let sixes = grid(3, |[x, y, z]| {
            let place = [x, 0.7 * y, stretch * z];
            (if is_turned { turn(place) } else { place }).map(|x| scale * x + offset)
        });
        for old in [in_fives(3, sixes.points()), triangulated(sixes.points()), sixes] {
            let new = recombined(&old, "coplanar_angle=0");
            assert_eq!(counts(&new), [0, 27, 0, 0], "{stretch} {scale}");
            assert_eq!(new.count(Kind::Triangles), 0);
            assert_eq!(new.count(Kind::Quadrilaterals), if old.count(Kind::Triangles) > 0 { 54 } else { 0 });
            assert_eq!(assert_same_geometry(&old, &new, scale, 1e-15 * (1.0 + offset)), 0);
            assert_eq!(old.points(), new.points());
        }
    }
}

#[test]
fn so_does_one_whose_inner_points_are_shaken() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let shaken = grid(4, |place| {
        place.map(|x| x + if x % 1.0 == 0.0 { 0.0 } else { random.random_range(-0.02..0.02) })
    });
    let old = triangulated(shaken.points());
    let new = recombined(&old, "");
    assert_eq!((counts(&new), assert_same_geometry(&old, &new, 1.0, 1e-15)), ([0, 64, 0, 0], 0));
}

#[test]
fn a_generated_mesh_keeps_its_volume_and_its_constraints() {
    let old = generate(&prism(5, 0.0).domain(), &options("size=0.3 coplanar_angle=0")).unwrap();
    let new = recombined(&old, "coplanar_angle=0");
    assert!(counts(&new).iter().all(|&count| count > 0) && new.count(Kind::Quadrilaterals) > 0);
    assert!(assert_same_geometry(&old, &new, 1.0, 1e-13) > 0);
    assert_eq!((old.points(), old.markers(Kind::Points)), (new.points(), new.markers(Kind::Points)));
    let threaded = recombined(&old, "coplanar_angle=0 threads=3");
    assert!(SOLIDS.iter().all(|&kind| threaded.elements(kind) == new.elements(kind)));

    let strict = recombined(&old, "min_jacobian=0.7");
    assert!(strict.count(Kind::Hexahedra) > 0);
    for (nodes, _) in marked(&strict, &[Kind::Hexahedra]) {
        let corners = at(&strict, as_cube(nodes));
        for bits in 0..8 {
            let lengths: f64 =
                (0..3).map(|axis| distance(corners[bits], corners[bits ^ 1 << axis])).product();
            assert!(jacobian(corners, from_fn(|axis| (bits >> axis & 1) as f64)) >= (0.7 - 1e-12) * lengths);
        }
    }
}

#[test]
fn a_cell_swallows_no_constraint() {
    let with = |kind: Kind, nodes: &[u32], markers: &[i32]| {
        let mut old = grid(1, |place| place);
        old.add_elements(kind, nodes, Some(markers)).unwrap();
        let new = recombined(&old, "");
        assert_same_geometry(&old, &new, 1.0, 1e-15);
        (new.count(Kind::Hexahedra), new.markers(Kind::Quadrilaterals).to_vec())
    };
    assert_eq!(with(Kind::Segments, &[0, 1], &[1]), (1, vec![]));
    assert_eq!(with(Kind::Segments, &[0, 3], &[1]).0, 0);
    assert_eq!(with(Kind::Segments, &[0, 7], &[1]).0, 0);
    assert_eq!(with(Kind::Triangles, &[0, 3, 1, 0, 2, 3], &[4, 4]), (1, vec![4]));
    assert_eq!(with(Kind::Triangles, &[0, 3, 1, 0, 2, 3], &[4, 5]), (0, vec![]));
    assert_eq!(with(Kind::Triangles, &[0, 3, 1], &[4]), (0, vec![]));
    // A wall across the cube leaves a prism on each side.
    assert_eq!(with(Kind::Triangles, &[0, 3, 7, 0, 7, 4], &[6, 6]), (0, vec![6]));
}

#[test]
fn a_warped_boundary_is_joined_only_within_the_coplanar_angle() {
    let old = grid(1, |[x, y, z]| [x, y, z + 0.05 * x * y * z]);
    assert_eq!(recombined(&old, "").count(Kind::Hexahedra), 0);
    assert_eq!(counts(&recombined(&old, "coplanar_angle=5")), [0, 1, 0, 0]);
}

#[test]
fn an_inner_point_goes_only_if_it_may_be_dropped() {
    let places = [grid(1, |place| place).points(), &[0.4, 0.5, 0.45]].concat();
    let with_marker = |marker: i32| {
        let mut mesh = Mesh::new(3).unwrap();
        mesh.add_points(&places, Some(&[marker; 9])).unwrap();
        mesh.add_elements(Kind::Tetrahedra, triangulated(&places).elements(Kind::Tetrahedra), None).unwrap();
        mesh
    };
    assert_eq!(counts(&recombined(&with_marker(0), "")), [0, 0, 0, 6]);
    assert_eq!(counts(&recombined(&with_marker(1), "drop_unused=1")), [0, 0, 0, 6]);
    let new = recombined(&with_marker(0), "drop_unused=1");
    assert_eq!((counts(&new), new.count(Kind::Points), new.point_map()[8]), ([0, 1, 0, 0], 8, NONE));
}

#[test]
fn limits_are_kept_and_options_for_triangles_refused() {
    let old = grid(2, |place| place);
    for text in ["all_quads=1", "improve=2"] {
        assert_eq!(old.clone().recombine(&options(text)).unwrap_err().kind(), ErrorKind::Option);
    }
    let hurried = recombined(&old, "time_limit=1e-12");
    assert!(!hurried.is_complete());
    assert_same_geometry(&old, &hurried, 1.0, 1e-15);
}

#[test]
fn the_search_ends_at_an_edge_with_very_many_cells() {
    let (mut old, count) = (Mesh::new(3).unwrap(), 2000);
    old.add_points(&[0.0, 0.0, -1.0, 0.0, 0.0, 1.0], None).unwrap();
    for step in 0..count {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(step) / f64::from(count)).sin_cos();
        old.add_points(&[cos, sin, 0.0], None).unwrap();
    }
    let cells = Vec::from_iter((0..count).flat_map(|step| [0, 1, 2 + step, 2 + (step + 1) % count]));
    old.add_elements(Kind::Tetrahedra, &cells, None).unwrap();
    assert_same_geometry(&old, &recombined(&old, "min_jacobian=0 coplanar_angle=0"), 1.0, 1e-14);
}

fn recombine_a_lattice(random: &mut ChaCha8Rng) {
    let (pose, steps, turn) = (Pose::random(random, 1e30), pick(random, &[2, 3, 4]), rotation(random));
    let (is_turned, mut domain) = (random.random_bool(0.3), Domain::new(3).unwrap());
    let mut places = cube().points;
    places.extend((0..random.random_range(0..60)).map(|_| lattice_point(random, steps)).collect::<Vec<_>>());
    for place in places {
        let place = if is_turned { turn(place).map(|x| 0.5 * x) } else { place };
        domain.add_points(&pose.place(place, random), None).unwrap();
    }
    let given = triangulate(&domain, &Options::new()).unwrap();
    // The same cells in two regions, with constraints on some faces and edges.
    let (mut old, share) = (Mesh::new(3).unwrap(), pick(random, &[0.0, 0.0, 0.03]));
    old.add_points(given.points(), None).unwrap();
    let border = pick(random, &[0.0, 0.5]) * f64::from(u8::from(!is_turned));
    let mut taken = HashSet::new();
    for &nodes @ [a, b, c, _] in elements::<4>(&given) {
        let middle =
            at(&given, nodes).iter().map(|corner| corner[0] - points(&given)[0][0]).sum::<f64>() / 4.0;
        old.add_elements(
            Kind::Tetrahedra,
            &nodes,
            Some(&[i32::from(middle < border * pose.scale && border > 0.0)]),
        )
        .unwrap();
        if random.random_bool(share) {
            old.add_elements(Kind::Segments, &[a, b], None).unwrap();
        }
        if random.random_bool(share) && taken.insert(sorted([a, b, c])) {
            old.add_elements(Kind::Triangles, &[a, c, b], Some(&[9])).unwrap();
        }
    }
    if random.random() {
        old.add_elements(Kind::Triangles, given.elements(Kind::Triangles), None).unwrap();
    }
    let choices: [(&str, &[&str]); 3] =
        [("min_jacobian", &["", "0", "0.6", "1"]), ("drop_unused", &["", "1"]), ("coplanar_angle", &["0"])];
    let mut new = old.clone();
    new.recombine(&any_options(random, &choices)).unwrap();
    assert_same_geometry(&old, &new, pose.scale, pose.slack());
}

#[test]
fn nudged_lattices_are_recombined() {
    try_seeds(0..12, recombine_a_lattice);
}

/// The cells of a surface at each edge.
fn surface_edges(mesh: &Mesh) -> HashMap<[u32; 2], Vec<&[u32]>> {
    let mut edges = HashMap::<_, Vec<_>>::new();
    for (nodes, _) in marked(mesh, &[Kind::Triangles, Kind::Quadrilaterals]) {
        rim(nodes).for_each(|ends| edges.entry(ends).or_default().push(nodes));
    }
    edges
}

/// The share of a surface's area that is in quadrilaterals, and their mean scaled Jacobian.
fn pairing(mesh: &Mesh) -> (f64, f64) {
    mesh.validate().unwrap();
    let total = |kinds: &[Kind]| marked(mesh, kinds).map(|cell| face_area(mesh, cell.0)).sum::<f64>();
    let jacobian = |(nodes, _): (&[u32], i32)| {
        let sines = (0..4).map(|first| {
            let [a, b, c] = at(mesh, from_fn(|at| nodes[(first + at) % 4]));
            dot(cross(sub(b, a), sub(c, b)), facing(mesh, nodes)) / distance(a, b) / distance(b, c)
        });
        let least = sines.fold(f64::INFINITY, f64::min) / (2.0 * face_area(mesh, nodes));
        assert!(least > 0.0);
        least
    };
    let sum: f64 = marked(mesh, &[Kind::Quadrilaterals]).map(jacobian).sum();
    let paired = total(&[Kind::Quadrilaterals]);
    (paired / (paired + total(&[Kind::Triangles])), sum / mesh.count(Kind::Quadrilaterals) as f64)
}

#[test]
fn a_surface_keeps_its_creases_and_its_branches_without_segments() {
    let solid = generate(&cube().domain(), &options("size=0.12")).unwrap();
    assert!((total_volume(&solid) - 1.0).abs() < 1e-12);
    let (mut skin, turn) = (skin(&solid), rotation(&mut ChaCha8Rng::seed_from_u64(3)));
    // A fin on an edge inside a face.
    let [a, b, _] = skin
        .triangles
        .iter()
        .map(|triangle| triangle.0)
        .find(|&nodes| {
            at(&solid, nodes).iter().all(|&[x, y, z]| z == 0.0 && x.min(y) > 0.0 && x.max(y) < 1.0)
        })
        .unwrap();
    skin.triangles.push(([a, b, skin.points.len() as u32], 1));
    skin.points.push([0.5, 0.5, -1.0]);
    for scale in [1e-30, 1.0, 1e30] {
        let (mut old, skin) = (Mesh::new(3).unwrap(), skin.map(|point| turn(point).map(|x| x * scale)));
        old.add_points(skin.points.as_flattened(), None).unwrap();
        old.add_elements(
            Kind::Triangles,
            &Vec::from_iter(skin.triangles.iter().flat_map(|triangle| triangle.0)),
            None,
        )
        .unwrap();
        for (text, branches) in [("", 1), ("all_quads=1", 2)] {
            let new = recombined(&old, text);
            let areas =
                marked(&new, &[Kind::Triangles, Kind::Quadrilaterals]).map(|cell| face_area(&new, cell.0));
            let expected: f64 = skin.corners().map(area).sum();
            assert!((areas.sum::<f64>() / expected - 1.0).abs() < 1e-3);
            let count = |cells: usize| surface_edges(&new).values().filter(|at| at.len() == cells).count();
            assert_eq!((count(3), count(1)), (branches, 2 * branches));
            let (share, mean) = pairing(&new);
            assert!(share > 0.9 && mean > 0.85, "{share} {mean}");
        }
    }
}

#[test]
fn the_points_of_a_curved_surface_stay_unless_it_counts_as_flat() {
    // A cap of the unit sphere.
    let (mut square, mut old) = (Domain::new(2).unwrap(), Mesh::new(3).unwrap());
    square.add_points(&[0.0, 0.0, 0.6, 0.0, 0.6, 0.6, 0.0, 0.6], None).unwrap();
    let flat = generate(&square, &options("size=0.04")).unwrap();
    for &[x, y] in flat.points().as_chunks().0 {
        old.add_points(&[x, y, (1.0 - x * x - y * y).sqrt()], None).unwrap();
    }
    old.add_elements(Kind::Triangles, flat.elements(Kind::Triangles), None).unwrap();
    let (exact, smooth) = (recombined(&old, ""), recombined(&old, "coplanar_angle=10"));
    assert_eq!(exact.points(), old.points());
    assert!(points(&smooth).iter().all(|&point| (distance(point, [0.0; 3]) - 1.0).abs() < 1e-3));
    for (new, least) in [(exact, 0.78), (smooth, 0.88)] {
        let (share, mean) = pairing(&new);
        assert!(share > 0.95 && mean > least, "{share} {mean}");
        let open = surface_edges(&new).into_values().filter(|cells| cells.len() != 2);
        assert_eq!(open.count(), flat.count(Kind::Segments));
    }
}

#[test]
fn no_face_is_joined_where_a_triangle_across_a_thin_cavity_has_three_of_its_nodes() {
    let base = [[0.0, 0.0, 0.0], [1.0, 0.0, -1e-4], [1.0, 1.0, 0.0], [0.0, 1.0, -1e-4]];
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(base.as_flattened(), None).unwrap();
    mesh.add_points(&[0.5, 0.5, 0.7, 0.7, 0.7, -1.0], None).unwrap();
    mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 4, 0, 2, 3, 4], None).unwrap();
    assert_eq!(counts(&recombined(&mesh, "")), [0, 0, 0, 1]);
    mesh.add_elements(Kind::Tetrahedra, &[1, 3, 2, 5], None).unwrap();
    let result = recombined(&mesh, "");
    result.validate().unwrap();
    assert_eq!(counts(&result), [3, 0, 0, 0]);
}
