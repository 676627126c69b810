//! Checks and measures of a sampling that share no code with the library.

use std::collections::{BTreeMap, HashMap, HashSet};

use circum::{Domain, Kind, Mesh, approximate_surface, approximate_volume};

use crate::checks::{
    area, assert_valid, cross, distance, dot, elements, marked, mean, points, sorted, sub, volume,
};
use crate::shapes::{Point, Solid, options};

/// A valid surface with no unused point, whatever its status.
#[track_caller]
pub(crate) fn any_surface(domain: &Domain, text: &str) -> Mesh {
    let mesh = approximate_surface(domain, &options(text)).unwrap();
    mesh.validate().unwrap();
    assert_eq!(HashSet::<&u32>::from_iter(mesh.elements(Kind::Triangles)).len(), points(&mesh).len());
    mesh
}

#[track_caller]
pub(crate) fn surface(domain: &Domain, text: &str) -> Mesh {
    let mesh = any_surface(domain, text);
    assert!(mesh.is_complete(), "{}", mesh.report().unwrap());
    mesh
}

#[track_caller]
pub(super) fn filled(domain: &Domain, text: &str) -> Mesh {
    let mesh = approximate_volume(domain, &options(text)).unwrap();
    assert_valid(&mesh);
    assert_eq!(HashSet::<&u32>::from_iter(mesh.elements(Kind::Tetrahedra)).len(), points(&mesh).len());
    assert!(mesh.is_complete(), "{}", mesh.report().unwrap());
    mesh
}

/// How many triangles each edge has.
pub(crate) fn valences(triangles: &[[u32; 3]]) -> HashMap<[u32; 2], usize> {
    let mut counts = HashMap::new();
    for edge in triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        *counts.entry(sorted(edge)).or_default() += 1;
    }
    counts
}

pub(crate) fn euler(triangles: &[[u32; 3]]) -> i64 {
    let vertices = HashSet::<&u32>::from_iter(triangles.as_flattened()).len();
    (vertices + triangles.len()) as i64 - valences(triangles).len() as i64
}

/// Each edge has two triangles, which face outwards.
#[track_caller]
pub(crate) fn assert_closed(mesh: &Mesh, characteristic: i64) {
    assert!(
        valences(elements(mesh)).values().all(|&count| count == 2),
        "the surface is not a closed manifold"
    );
    assert_eq!(euler(elements(mesh)), characteristic);
    assert!(crate::shapes::skin(mesh).volume() > 0.0, "the surface faces inwards");
}

/// The edges that have other than two triangles are the segments.
#[track_caller]
pub(crate) fn assert_branches_are_segments(mesh: &Mesh) {
    let segments = HashSet::<[u32; 2]>::from_iter(elements(mesh).iter().copied().map(sorted));
    assert!(valences(elements(mesh)).iter().all(|(edge, &count)| count == 2 || segments.contains(edge)));
}

/// In degrees.
pub(crate) fn smallest_angle(mesh: &Mesh) -> f64 {
    let angle = |[a, b, c]: [Point; 3]| (2.0 * area([a, b, c])).atan2(dot(sub(b, a), sub(c, a))).to_degrees();
    marked(mesh).flat_map(|([a, b, c], _)| [[a, b, c], [b, c, a], [c, a, b]].map(angle)).fold(180.0, f64::min)
}

pub(super) fn total_area(mesh: &Mesh) -> f64 {
    marked(mesh).map(|triangle| area(triangle.0)).sum()
}

pub(crate) fn crease_length(mesh: &Mesh) -> f64 {
    marked(mesh).map(|([a, b], _)| distance(a, b)).sum()
}

/// The sum of a measure over the elements of each marker.
pub(crate) fn totals<const N: usize>(mesh: &Mesh, measure: fn([Point; N]) -> f64) -> BTreeMap<i32, f64> {
    let mut sums = BTreeMap::new();
    marked(mesh).for_each(|(corners, marker)| *sums.entry(marker).or_default() += measure(corners));
    sums
}

pub(super) fn volumes(mesh: &Mesh) -> BTreeMap<i32, f64> {
    totals(mesh, volume)
}

/// The mean length of the triangles' edges whose midpoints pass a test.
pub(crate) fn mean_edge(mesh: &Mesh, counts: impl Fn(Point) -> bool) -> f64 {
    let edges =
        marked(mesh).flat_map(|([a, b, c], _)| [[a, b], [b, c], [c, a]]).filter(|&ends| counts(mean(ends)));
    let (count, sum) = edges.fold((0.0, 0.0), |(count, sum), [a, b]| (count + 1.0, sum + distance(a, b)));
    sum / count
}

fn triangle_distance(point: Point, [a, b, c]: [Point; 3]) -> f64 {
    let (normal, edges) = (cross(sub(b, a), sub(c, a)), [[a, b], [b, c], [c, a]]);
    if edges.iter().all(|&[p, q]| dot(cross(sub(q, p), sub(point, p)), normal) > 0.0) {
        return dot(normal, sub(point, a)).abs() / dot(normal, normal).sqrt();
    }
    let gap = |[p, q]: [Point; 2]| {
        let share = (dot(sub(point, p), sub(q, p)) / dot(sub(q, p), sub(q, p))).clamp(0.0, 1.0);
        distance(point, [0, 1, 2].map(|axis| p[axis] + share * (q[axis] - p[axis])))
    };
    edges.into_iter().map(gap).fold(f64::INFINITY, f64::min)
}

/// Whether all of some points are within a distance of a surface.
pub(crate) fn are_within(samples: impl IntoIterator<Item = Point>, surface: &Solid, reach: f64) -> bool {
    let with_ball = |corners: [Point; 3]| {
        (corners, reach + distance(corners[0], corners[1]).max(distance(corners[0], corners[2])))
    };
    let triangles = Vec::from_iter(surface.corners().map(with_ball));
    samples.into_iter().all(|point| {
        let near = triangles.iter().filter(|(corners, radius)| (point[0] - corners[0][0]).abs() <= *radius);
        near.into_iter().any(|&(corners, radius)| {
            distance(point, corners[0]) <= radius && triangle_distance(point, corners) <= reach
        })
    })
}

/// The vertices are on the input, and each surface is within 1.5 times a distance of the other.
#[track_caller]
pub(super) fn assert_follows(mesh: &Mesh, input: &Solid, distance: f64) {
    let output = crate::shapes::skin(mesh);
    assert!(
        are_within(output.corners().map(|corners| corners[0]), input, 1e-5 * distance),
        "a vertex is off the input"
    );
    for (from, to) in [(input, &output), (&output, input)] {
        let samples = from.corners().flat_map(|[a, b, c]| [a, mean([a, b]), mean([a, b, c])]);
        assert!(are_within(samples, to, 1.5 * distance), "the surfaces are too far apart");
    }
}
