//! Sizes and bounds on a sampling.

use std::f64::consts::TAU;

use circum::{Domain, Kind, Mesh, Size, approximate_surface, approximate_volume};

use super::checks::*;
use super::surfaces::{ball, ellipsoid, globe, layers, level_set, ring};
use crate::checks::{area, assert_near, assert_valid, distance, marked, mean, pairs, volume};
use crate::shapes::{Point, cube, options};

fn sized(domain: &Domain, size: Size) -> Mesh {
    let mesh = approximate_surface(domain, options("distance=0.05").add_size(size)).unwrap();
    assert!(mesh.is_complete(), "{}", mesh.report().unwrap());
    mesh
}

#[test]
fn a_size_that_varies_holds_on_patches_and_creases() {
    let size = |point: Point| 0.04 + 0.1 * point[0].abs();
    let at_points = Size::at_points(&Vec::from_iter(cube().points.into_iter().map(size))).unwrap();
    let function = Size::from_fn(move |point| size([point[0], point[1], point[2]]));
    let domains = [cube().domain(), cube().domain(), layers(&[ball([0.0; 3], 1.0, 1)])];
    for (domain, source) in domains.iter().zip([at_points, function.clone(), function]) {
        let mesh = sized(domain, source);
        let ratio = |ends @ [a, b]: [Point; 2]| distance(a, b) / size(mean(ends));
        let edges = Vec::from_iter(marked::<3>(&mesh).flat_map(|triangle| pairs(triangle.0)).map(ratio));
        let pieces = Vec::from_iter(marked::<2>(&mesh).map(|piece| ratio(piece.0)));
        for ratios in [edges, pieces].iter().filter(|ratios| !ratios.is_empty()) {
            assert_near(ratios.iter().sum::<f64>() / ratios.len() as f64, 1.0, 0.15);
            assert!(ratios.iter().all(|&ratio| ratio <= 1.7));
        }
    }
}

#[test]
fn markers_and_labels_have_sizes_of_their_own() {
    let surfaces = globe([-1.0, 0.0, 0.0], 0.8).and(&globe([1.0, 0.0, 0.0], 0.8)).domain();
    let shapes = layers(&[ball([-1.0, 0.0, 0.0], 0.8, 1), ball([1.0, 0.0, 0.0], 0.8, 2)]);
    let mut seeded = surfaces.clone();
    seeded.add_regions(&[1.0, 0.0, 0.0], Some(&[6])).unwrap();
    let sizes = [
        Size::on_marker(2, 0.1),
        Size::near_marker(2, 0.1, 0.5),
        Size::in_region(2, 0.1),
        Size::in_region(6, 0.1),
    ];
    for (domain, size) in [&surfaces, &shapes, &shapes, &seeded].into_iter().zip(sizes) {
        let mesh = sized(domain, size.unwrap());
        assert_near(mean_edge(&mesh, |point| point[0] > 0.0), 0.1, 0.15);
        assert!(mean_edge(&mesh, |point| point[0] < -1.0) > 0.25);
    }
}

#[test]
fn the_size_of_a_region_holds_on_its_creases() {
    let nested = layers(&[level_set(0.5, 1, |_| -1.0), level_set(1.0, 2, |_| -1.0)]);
    for (domain, marker) in [(cube().domain(), 0), (nested, 1)] {
        let mesh = sized(&domain, Size::in_region(marker, 0.1).unwrap());
        let is_inner = |ends: &[Point; 2]| marker == 0 || ends[0].iter().all(|x| x.abs() < 0.6);
        let edges = marked::<3>(&mesh).flat_map(|triangle| pairs(triangle.0));
        assert!(edges.filter(is_inner).all(|[a, b]| distance(a, b) <= 0.17));
    }
}

#[test]
fn sizes_follow_the_curvature_and_the_medial_axis() {
    let balls = layers(&[ball([-1.0, 0.0, 0.0], 0.25, 1), ball([0.9, 0.0, 0.0], 1.0, 1)]);
    let mesh = surface(&balls, "edges_per_circle=30");
    assert_near(mean_edge(&mesh, |point| point[0] < -0.5), TAU * 0.25 / 30.0, 0.2);
    assert!(mean_edge(&mesh, |point| point[0] > 0.5) > 0.12);
    let mesh = surface(&ring(0.2).domain(), "resolution=3 distance=0.02");
    assert_near(mean_edge(&mesh, |_| true), 0.2 / 3.0, 0.25);
    let mesh = surface(
        &ellipsoid([0.0; 3], [1.0, 1.0, 0.1]).domain(),
        "resolution=1.5 distance=0.02 feature_angle=180",
    );
    assert_near(mean_edge(&mesh, |point| point[0].hypot(point[1]) < 0.4), 0.1 / 1.5, 0.3);
}

#[test]
fn grading_limits_the_growth_of_a_size() {
    let spot = Size::from_fn(|point| if point[2] > 0.9 { 0.04 } else { 0.5 });
    let mesh = approximate_surface(
        &layers(&[ball([0.0; 3], 1.0, 1)]),
        options("grading=20 distance=0.05").add_size(spot),
    )
    .unwrap();
    assert_near(mean_edge(&mesh, |point| point[2].abs() < 0.1), 0.04 + 1.05 / 20.0, 0.2);
}

#[test]
fn bounds_on_area_and_volume_are_hard() {
    for domain in [cube().domain(), layers(&[ball([0.0; 3], 0.7, 1)])] {
        assert!(marked(&surface(&domain, "max_area=0.004")).all(|triangle| area(triangle.0) <= 0.004));
        assert!(marked(&filled(&domain, "max_volume=0.0005")).all(|cell| volume(cell.0) <= 0.0005));
    }
}

#[test]
fn the_angle_bound_is_the_callers() {
    let domain = ring(0.3).domain();
    assert!(smallest_angle(&surface(&domain, "size=0.15 distance=0.015 min_angle=34")) >= 34.0);
    let mesh = any_surface(&domain, "size=0.15 distance=0.015 min_angle=55");
    assert!(!mesh.is_complete() && mesh.count(Kind::Triangles) < 100_000);
    assert_closed(&mesh, 0);
}

#[test]
fn a_volume_is_valid_without_improvement_and_the_same_each_time() {
    let domain = layers(&[ball([0.0; 3], 0.6, 1), ball([0.5, 0.0, 0.0], 0.6, 2)]);
    for text in ["size=0.2 improve=0", "size=0.2 method=ruppert", "size=0.2 improve=2"] {
        let [first, second] = [0; 2].map(|_| approximate_volume(&domain, &options(text)).unwrap());
        assert_valid(&first);
        assert!(
            first.points() == second.points()
                && first.elements(Kind::Tetrahedra) == second.elements(Kind::Tetrahedra)
        );
    }
}
