//! Surfaces of triangles: their topology, their creases and their data.

use std::f64::consts::{PI, TAU};

use circum::{Bound, Cause, Kind};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::checks::*;
use super::surfaces::{ellipsoid, globe, ring, sheet};
use crate::checks::{
    area, assert_angles, assert_near, distance, elements, figure, marked, points, total_volume,
};
use crate::shapes::{Solid, cube, cuboid, hollow, rotation, skin, terrain, tube, wedge};

#[test]
fn a_smooth_surface_keeps_its_topology_and_the_angle_bound() {
    let input = ring(0.3);
    for variant in ["improve=0", "improve=1", "improve=2", "method=ruppert improve=0"] {
        let mesh = surface(&input.domain(), &format!("size=0.12 distance=0.012 {variant}"));
        assert_closed(&mesh, 0);
        assert_follows(&mesh, &input, 0.012);
        assert!(smallest_angle(&mesh) >= 30.0 && mesh.count(Kind::Segments) == 0, "{variant}");
        assert_near(mean_edge(&mesh, |_| true), 0.12, 0.15);
        assert!(variant.contains("=0") || figure(&mesh, "mean_shape") > 0.96, "{variant}");
    }
}

#[test]
fn the_result_faces_outwards_however_the_input_does() {
    for step in [1, 3] {
        let mut input = globe([0.0; 3], 1.0).and(&globe([0.0; 3], 0.5));
        input.triangles.iter_mut().step_by(step).for_each(|triangle| triangle.0.swap(0, 1));
        let mesh = surface(&input.domain(), "size=0.2 distance=0.02 fill=even_odd");
        assert_near(skin(&mesh).volume(), 4.0 / 3.0 * PI * 0.875, 0.05);
    }
}

#[test]
fn small_components_and_thin_parts_are_not_lost() {
    let coin = ellipsoid([0.0, 0.0, 1.5], [0.8, 0.8, 0.04]);
    let input = globe([0.0; 3], 1.0)
        .and(&globe([1.3, 0.0, 0.0], 0.004))
        .and(&coin)
        .and(&ring(0.02).map(|[x, y, z]| [x, y, z - 1.2]));
    let mesh = surface(&input.domain(), "size=0.4 distance=0.03 feature_angle=180");
    assert_closed(&mesh, 6);
    assert_follows(&mesh, &input, 0.03);
    assert!(totals(&mesh, area).into_keys().eq(1..=4) && smallest_angle(&mesh) >= 30.0);
}

#[test]
fn creases_are_kept_at_any_angle_scale_and_place() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let solids =
        [(cube(), 2), (wedge(0.05), 2), (hollow(0.03), 4), (tube(12), 0), (terrain(3, &mut random), 2)];
    for (solid, characteristic) in solids {
        for (scale, offset) in [(1.0, 0.0), (1e-25, 0.0), (1e25, 0.0), (1.0, 1e6)] {
            let turn = rotation(&mut random);
            let input =
                solid.map(|point| if offset > 0.0 { point } else { turn(point) }.map(|x| scale * x + offset));
            let mesh = surface(&input.domain(), &format!("size={:e} feature_angle=1", 0.25 * scale));
            assert_closed(&mesh, characteristic);
            assert_near(total_area(&mesh), input.corners().map(area).sum(), 1e-4);
        }
    }
    let mesh = surface(&cube().domain(), "size=0.11");
    assert_near(crease_length(&mesh), 12.0, 1e-12);
    assert!(
        cube().points.iter().all(|corner| points(&mesh).contains(corner)) && smallest_angle(&mesh) >= 30.0
    );
}

#[test]
fn every_size_gives_a_box_about_as_many_triangles_as_it_asks_for() {
    for size in (0..12).map(|step| 0.1 + 0.004 * f64::from(step)) {
        let mesh = surface(&cube().domain(), &format!("size={size} improve=0"));
        assert_near(mesh.count(Kind::Triangles) as f64, 6.0 / (0.433 * size * size), 0.25);
    }
}

#[test]
fn an_edge_that_is_not_protected_is_followed_to_within_the_distance() {
    for input in [cube(), wedge(0.4)] {
        let mesh = surface(&input.domain(), "size=0.2 distance=0.02 feature_angle=180");
        assert_closed(&mesh, 2);
        assert_follows(&mesh, &input, 0.02);
        assert!(mesh.count(Kind::Segments) == 0 && smallest_angle(&mesh) >= 30.0);
    }
}

#[test]
fn borders_and_branches_are_chains_of_edges() {
    let dome = sheet([20, 20], |u, v| [u, v, 0.2 * (PI * u).sin() * (PI * v).sin()]);
    let mesh = surface(&dome.domain(), "size=0.08 distance=0.004");
    assert_follows(&mesh, &dome, 0.004);
    assert_branches_are_segments(&mesh);
    assert_near(crease_length(&mesh), 4.0, 1e-9);
    assert_eq!(euler(elements(&mesh)), 1);

    let page = |angle: f64| sheet([1, 1], move |u, v| [u * angle.cos(), u * angle.sin(), v]);
    let mesh = surface(&page(0.0).and(&page(0.2)).and(&page(2.0)).domain(), "size=0.1");
    assert_branches_are_segments(&mesh);
    assert_near(crease_length(&mesh), 10.0, 1e-9);
    totals(&mesh, area).values().for_each(|&area| assert_near(area, 1.0, 1e-9));
    assert_eq!(valences(elements(&mesh)).values().max(), Some(&3));
}

#[test]
fn a_crease_may_run_just_over_its_own_patch() {
    let pleat = sheet([3, 5], |u, v| {
        let (column, overlap) = ((3.0 * u).round() as usize, if (0.3..0.7).contains(&v) { 0.2 } else { 0.0 });
        [[0.0, 0.45 + overlap, 0.55 - overlap, 1.0][column], v, if column < 2 { 0.0 } else { 0.02 }]
    });
    let mesh = any_surface(&pleat.domain(), "size=0.2 distance=0.02");
    assert_eq!((figure(&mesh, "unmet_topology"), euler(elements(&mesh))), (0.0, 1));
    assert_branches_are_segments(&mesh);
    assert_near(total_area(&mesh), pleat.corners().map(area).sum(), 0.01);
}

#[test]
fn a_surface_with_one_side_has_a_seam() {
    let band = sheet([60, 4], |u, v| {
        let ((sin, cos), (height, width)) = ((TAU * u).sin_cos(), (PI * u).sin_cos());
        let across = 0.6 * (v - 0.5);
        [(1.0 + across * width) * cos, (1.0 + across * width) * sin, across * height]
    });
    let mesh = surface(&band.domain(), "size=0.1 distance=0.01");
    assert_follows(&mesh, &band, 0.01);
    assert_eq!(euler(elements(&mesh)), 0);
}

#[test]
fn solids_that_touch_at_a_point_or_an_edge_still_do() {
    for (corner, characteristic) in [([1.0; 3], 3), ([1.0, 1.0, 0.0], 3)] {
        let mesh = surface(&cube().and(&cuboid(corner, [1.0; 3])).domain(), "size=0.2");
        assert_eq!(euler(elements(&mesh)), characteristic);
        assert_near(skin(&mesh).volume(), 2.0, 1e-9);
    }
}

#[test]
fn markers_segments_corners_and_attributes_carry_over() {
    let mut input = globe([0.0; 3], 1.0);
    let is_north = Vec::from_iter(input.corners().map(|[a, b, c]| a[2] + b[2] + c[2] > 0.0));
    input
        .triangles
        .iter_mut()
        .zip(is_north)
        .for_each(|(triangle, is_north)| triangle.1 = 7 + i32::from(is_north));
    let ([a, b, _], pin) = (input.triangles[301].0, 700);
    let mut domain = input.domain();
    domain.add_segments(&[a, b], Some(&[5])).unwrap();
    domain.add_corners(&[pin]).unwrap();
    domain
        .set_attributes(1, &Vec::from_iter(input.points.iter().map(|point| 2.0 * point[0] - point[2])))
        .unwrap();
    let mesh = surface(&domain, "size=0.2 distance=0.02 feature_angle=180");
    assert_closed(&mesh, 2);
    assert!(marked::<3>(&mesh).all(|(corners, marker)| {
        corners.iter().all(|corner| corner[2] * f64::from(2 * marker - 15) > -1e-12)
    }));
    let lengths = totals(&mesh, |[a, b]| distance(a, b));
    assert_near(lengths[&0], TAU, 0.01);
    assert_near(lengths[&5], distance(input.points[a as usize], input.points[b as usize]), 1e-12);
    assert_eq!(points(&mesh)[mesh.point_map()[pin as usize] as usize], input.points[pin as usize]);
    assert!(
        points(&mesh)
            .iter()
            .zip(mesh.attributes())
            .all(|(point, value)| (2.0 * point[0] - point[2] - value).abs() < 1e-9)
    );
}

#[test]
fn a_corner_is_kept_on_a_repeated_point_and_missed_off_the_surface() {
    for (corner, is_kept) in [([0.0; 3], true), ([0.5, 0.5, 1.2], false)] {
        let mut domain = cube().domain();
        domain.add_points(&corner, Some(&[4])).unwrap();
        domain.add_corners(&[8]).unwrap();
        let mesh = any_surface(&domain, "size=0.3");
        let marker = mesh.markers(Kind::Points).get(mesh.point_map()[8] as usize);
        assert_eq!((mesh.is_complete(), marker), (is_kept, is_kept.then_some(&4)));
    }
}

#[test]
fn a_volume_has_good_cells_and_its_boundary_on_the_surface() {
    let input = ring(0.35);
    let mesh = filled(&input.domain(), "size=0.15 distance=0.015");
    assert_closed(&mesh, 0);
    assert_follows(&mesh, &input, 0.015);
    assert_angles(&mesh, 20.0, 150.0);
    assert_near(total_volume(&mesh), input.volume(), 0.04);
}

#[test]
fn seeds_choose_and_mark_the_parts_of_a_volume() {
    let nest = |inner: &Solid| cuboid([-1.0; 3], [2.0; 3]).and(inner);
    let mut domain = nest(&globe([0.0; 3], 0.5)).domain();
    domain.add_regions(&[0.0, 0.0, 0.0, 0.9, 0.9, 0.9], Some(&[3, 4])).unwrap();
    let found = volumes(&filled(&domain, "size=0.25 distance=0.01"));
    assert_near(found[&3], PI / 6.0, 0.06);
    assert_near(found[&3] + found[&4], 8.0, 1e-9);
    assert_near(
        total_volume(&filled(&nest(&cuboid([-0.5; 3], [1.0; 3])).hole([0.0; 3]).domain(), "size=0.3")),
        7.0,
        1e-9,
    );
}

#[test]
fn a_surface_that_passes_through_itself_is_sampled_and_reported() {
    let closed = globe([0.0; 3], 1.0).and(&globe([1.0, 0.1, 0.0], 1.0));
    let open = globe([0.0; 3], 1.0).and(&sheet([4, 4], |u, v| [3.0 * u - 1.5, 3.0 * v - 1.5, 0.1]));
    let meshes = [closed, open].map(|input| any_surface(&input.domain(), "size=0.2 distance=0.02"));
    for mesh in &meshes {
        let report = mesh.report().unwrap();
        let is_tangle =
            |unmet: &circum::Unmet| (unmet.bound, unmet.cause) == (Bound::Topology, Cause::SelfIntersection);
        assert!(!mesh.is_complete() && report.unmet().iter().any(is_tangle), "{report}");
        assert!(mesh.count(Kind::Triangles) < 10_000);
    }
    assert_near(skin(&meshes[0]).volume(), 2.25 * PI, 0.04);
    assert_near(total_area(&meshes[1]), 4.0 * PI + 9.0, 0.06);
}

#[test]
fn a_flat_fold_is_resolved_or_reported() {
    let fold = sheet([3, 2], |u, v| {
        let at = (3.0 * u).round() as usize;
        [[0.0, 1.0, 0.7, 1.5][at], v + 0.1 * u, 1e-7 * [0.0, 0.0, 1.0, 2.0][at] * (1.0 + v)]
    });
    let mesh = any_surface(&fold.domain(), "size=0.2 distance=0.02 feature_angle=180");
    let is_disc = euler(elements(&mesh)) == 1 && valences(elements(&mesh)).values().all(|&count| count <= 2);
    assert!(is_disc || !mesh.is_complete() && figure(&mesh, "unmet_topology") > 0.0);
    assert_follows(&mesh, &fold, 0.02);
}
