//! `method=minmax_angle`.

use circum::{Domain, ErrorKind, Kind, Mesh, triangulate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::{lattice_point, pick, try_seeds};
use crate::shapes::*;

/// The largest angle of each cell, from the largest down.
fn largest_angles(cells: impl Iterator<Item = [Point; 3]>) -> Vec<f64> {
    let mut largest = Vec::from_iter(cells.map(|cell| angles(cell).into_iter().fold(0.0, f64::max)));
    largest.sort_by(|a, b| b.total_cmp(a));
    largest
}

/// Every triangulation of a mesh's points that has its segments. Flips lead from any to all others.
fn triangulations(mesh: &Mesh) -> Vec<Vec<[u32; 3]>> {
    let canonical = |mut cells: Vec<[u32; 3]>| {
        cells.iter_mut().for_each(|cell| {
            let [a, b, c] = *cell;
            *cell = [a, b, c].min([b, c, a]).min([c, a, b]);
        });
        cells.sort_unstable();
        cells
    };
    let mut all = vec![canonical(triangles(mesh).to_vec())];
    let (mut seen, mut next) = (std::collections::HashSet::from([all[0].clone()]), 0);
    while let Some(cells) = all.get(next).cloned() {
        let turned =
            |(at, &[a, b, c]): (usize, &[u32; 3])| [[a, b, c], [b, c, a], [c, a, b]].map(|cell| (at, cell));
        let corners = Vec::from_iter(cells.iter().enumerate().flat_map(turned));
        for &(first, [a, b, c]) in corners.iter().filter(|(_, [a, b, _])| a < b) {
            let Some(&(second, [.., d])) = corners.iter().find(|(_, other)| other[..2] == [b, a]) else {
                continue;
            };
            let mut flipped = cells.clone();
            (flipped[first], flipped[second]) = ([a, d, c], [b, c, d]);
            let is_free = !segments(mesh).iter().any(|&ends| ends == [a, b] || ends == [b, a]);
            if is_free && [first, second].iter().all(|&cell| area(at(mesh, flipped[cell])) > 0.0) {
                let flipped = canonical(flipped);
                all.extend(seen.insert(flipped.clone()).then_some(flipped));
            }
        }
        next += 1;
    }
    all
}

fn try_few_points(random: &mut ChaCha8Rng) {
    let (count, kind) = (random.random_range(5..=9), random.random_range(0..4));
    let height = pick(random, &[1.0, 0.25]);
    let points = Vec::from_iter((0..count).map(|_| match kind {
        0 => lattice_point(random, 4),
        1 => <[f64; 2]>::from(random.random_range(0.0..6.3f64).sin_cos()),
        _ => [random.random(), random.random()],
    }));
    let mut sketch = Sketch::default().points(&Vec::from_iter(points.iter().map(|&[x, y]| [x, height * y])));
    sketch.segments.extend(random.random_bool(0.3).then_some(([0, 1], 1)));
    let Ok(delaunay) = triangulate(&sketch.domain(), &options("fill=hull")) else { return };
    let mesh = triangulate(&sketch.domain(), &options("fill=hull method=minmax_angle")).unwrap();
    assert_valid(&mesh);
    assert!(mesh.points() == delaunay.points() && segments(&mesh) == segments(&delaunay));
    let all = triangulations(&delaunay).into_iter();
    let all = all.map(|cells| largest_angles(cells.into_iter().map(|cell| at(&mesh, cell))));
    let (best, found) = (all.min_by(|a, b| a.partial_cmp(b).unwrap()).unwrap(), largest_angles(cells(&mesh)));
    // Among equal angles, only the largest is sure to be the least.
    let sure = if kind < 2 { 1 } else { best.len() };
    assert!((0..sure).all(|at| (best[at] - found[at]).abs() < 1e-9), "{found:?} is not {best:?}");
}

#[test]
fn few_points_give_the_best_of_all_triangulations() {
    try_seeds(0..200, try_few_points);
}

#[test]
fn many_points_and_a_given_mesh_come_to_one_result() {
    let mut random = seeded(3);
    let inner = Vec::from_iter((0..1500).map(|_| [random.random_range(0.55..1.0), random.random()]));
    let domain = plate().points(&inner).domain();
    let mesh = triangulate(&domain, &options("method=minmax_angle")).unwrap();
    assert_fills(&mesh, &domain, 15.0 / 16.0);
    let mut given = triangulate(&domain, &options("")).unwrap();
    assert!(largest_angles(cells(&mesh)) < largest_angles(cells(&given)) && mesh.points() == domain.points());
    given.improve(&options("method=minmax_angle")).unwrap();
    assert!(given.points() == domain.points() && given.count(Kind::Segments) == 8);
    assert_eq!(largest_angles(cells(&given)), largest_angles(cells(&mesh)));
}

#[test]
fn more_points_than_its_limit_are_refused() {
    let mut domain = Domain::new(2).unwrap();
    domain.add_points(&vec![0.0; 2_000_002], None).unwrap();
    let error = triangulate(&domain, &options("method=minmax_angle")).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("at most 1000000"), "{error}");
}
