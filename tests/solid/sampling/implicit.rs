//! Level sets, labels from a function, and several shapes in order.

use std::f64::consts::{PI, TAU};

use circum::{Kind, Mesh, Shape};

use super::checks::*;
use super::surfaces::{ball, labelled, layers, level_set};
use crate::checks::{
    area, assert_angles, assert_near, distance, dot, elements, figure, marked, mean, points, total_volume,
};
use crate::shapes::{Point, cuboid};

fn torus([x, y, z]: Point) -> f64 {
    (x.hypot(y) - 1.0).hypot(z) - 0.4
}

/// The volume that two balls of radius 1 share, with their centres so far apart.
fn lens(gap: f64) -> f64 {
    PI / 12.0 * (4.0 + gap) * (2.0 - gap).powi(2)
}

/// The triangles that bound a label.
fn boundary(mesh: &Mesh, label: i32) -> Vec<[u32; 3]> {
    let bounds =
        |marker: i32| mesh.interfaces().iter().any(|row| row[0] == marker && row[1..].contains(&label));
    let marked = elements(mesh).iter().zip(mesh.markers(Kind::Triangles));
    marked.filter(|(_, marker)| bounds(**marker)).map(|(&nodes, _)| nodes).collect()
}

#[test]
fn a_sphere_and_a_torus_have_their_topology_and_converge_at_second_order() {
    let sphere: fn(Point) -> f64 = |point| distance(point, [0.0; 3]) - 1.0;
    for (function, characteristic, exact) in [(sphere, 2, 4.0 * PI), (torus, 0, TAU * TAU * 0.4)] {
        let errors = [0.24, 0.12, 0.06].map(|size| {
            let mesh = surface(&layers(&[level_set(1.5, 1, function)]), &format!("size={size} distance=0.1"));
            assert_closed(&mesh, characteristic);
            assert!(
                smallest_angle(&mesh) >= 30.0
                    && points(&mesh).iter().all(|&point| function(point).abs() < 1e-9)
            );
            assert!(figure(&mesh, "min_edge") > 0.3 * size, "points crowd for no reason");
            (exact - total_area(&mesh), mean_edge(&mesh, |_| true))
        });
        for (coarse, fine) in errors.iter().zip(&errors[1..]) {
            assert_near((coarse.0 / fine.0).ln() / (coarse.1 / fine.1).ln(), 2.0, 0.1);
        }
    }
}

#[test]
fn overlapping_spheres_get_their_volumes_in_order_of_priority() {
    let [first, second] = [(-0.5, 1), (0.5, 2)].map(|(x, label)| ball([x, 0.0, 0.0], 1.0, label));
    let mesh = filled(&layers(&[first, second]), "size=0.14");
    let found = volumes(&mesh);
    assert_near(found[&1], 4.0 / 3.0 * PI, 0.01);
    assert_near(found[&2], 4.0 / 3.0 * PI - lens(1.0), 0.01);
    assert_angles(&mesh, 20.0, 150.0);
    assert_eq!(mesh.interfaces(), [[1, 1, 0], [2, 2, 0], [3, 2, 1]]);
    assert_branches_are_segments(&mesh);
    assert_near(crease_length(&mesh), TAU * 0.75f64.sqrt(), 0.005);
    assert!(marked::<2>(&mesh).all(|([a, _], _)| a[0].abs() < 1e-6 && (dot(a, a) - 0.75).abs() < 1e-4));
    let gap = |point: Point, x: f64| (distance(point, [x, 0.0, 0.0]) - 1.0).abs();
    let is_on_sphere = |point: Point, marker: i32| gap(point, if marker == 2 { 0.5 } else { -0.5 }) < 1e-4;
    assert!(
        marked::<3>(&mesh)
            .all(|(corners, marker)| corners.iter().all(|&corner| is_on_sphere(corner, marker)))
    );
}

#[test]
fn a_cutting_material_is_taken_out_of_later_shapes() {
    let mesh = filled(&layers(&[ball([1.0, 0.0, 0.0], 1.0, -1), ball([0.0; 3], 1.0, 4)]), "size=0.14");
    assert!(volumes(&mesh).into_keys().eq([4]));
    assert_near(total_volume(&mesh), 4.0 / 3.0 * PI - lens(1.0), 0.01);
    assert_closed(&mesh, 2);
    assert_near(crease_length(&mesh), TAU * 0.75f64.sqrt(), 0.005);
}

#[test]
fn the_curve_at_the_tip_of_a_narrow_wedge_is_found() {
    let shape = labelled(1.0, |[x, y, z]| {
        if z + 0.1 * y < 0.0 {
            1
        } else if z + 0.1 * y < 0.1 * x {
            2
        } else {
            3
        }
    });
    let mesh = surface(&layers(&[shape]), "size=0.25 distance=0.02");
    let is_tip =
        |ends: &[Point; 2]| ends.iter().all(|&[x, y, z]| x.abs() < 1e-6 && (z + 0.1 * y).abs() < 1e-6);
    let length: f64 = marked(&mesh).filter(|piece| is_tip(&piece.0)).map(|([a, b], _)| distance(a, b)).sum();
    assert_near(length, 2.0 * 1.01f64.sqrt(), 1e-6);
    assert_near(totals(&mesh, area)[&2], 0.2 + 0.1, 0.05);
}

#[test]
fn a_box_cuts_a_shape_along_creases() {
    let mesh = surface(&layers(&[level_set(1.0, 1, |_| -1.0)]), "size=0.21");
    assert_near(total_area(&mesh), 24.0, 1e-6);
    assert_near(crease_length(&mesh), 24.0, 1e-6);
    let mesh =
        surface(&layers(&[level_set(1.0, 1, |point| dot(point, point) - 1.69)]), "size=0.2 distance=0.02");
    assert_closed(&mesh, 2);
    assert_near(crease_length(&mesh), 6.0 * TAU * 0.69f64.sqrt(), 0.01);
}

#[test]
fn grains_meet_along_curves_and_at_corners() {
    let octants =
        labelled(1.0, |point| 1 + (0..3).map(|axis| i32::from(point[axis] > 0.0) << axis).sum::<i32>());
    let mesh = filled(&layers(&[octants]), "size=0.3");
    assert_eq!(volumes(&mesh).len(), 8);
    volumes(&mesh).values().for_each(|&volume| assert_near(volume, 1.0, 1e-6));
    assert_near(crease_length(&mesh), 54.0, 1e-6);

    let seeds = Vec::from_iter((1..=7).map(|at| [1.3, 2.9, 4.1].map(|rate| (rate * f64::from(at)).sin())));
    let nearest = move |point: Point| {
        (1..=7).min_by_key(|&at| distance(point, seeds[at as usize - 1]).to_bits()).unwrap()
    };
    let mesh = filled(&layers(&[labelled(1.0, nearest.clone())]), "size=0.3 probe_spacing=0.05");
    assert_near(total_volume(&mesh), 8.0, 1e-4);
    assert!(marked::<4>(&mesh).all(|(corners, label)| nearest(mean(corners)) == label));
    assert!((1..=7).all(|label| euler(&boundary(&mesh, label)) == 2));
    assert_branches_are_segments(&mesh);
}

#[test]
fn a_thin_layer_and_a_small_grain_are_not_lost() {
    let shapes = [ball([0.0; 3], 0.44, 1), ball([0.0; 3], 0.5, 2), ball([1.0, 0.0, 0.0], 0.06, 3)];
    let mesh = surface(&layers(&shapes), "size=0.4 distance=0.02");
    assert_eq!(mesh.interfaces(), [[2, 2, 0], [3, 3, 0], [4, 2, 1]]);
    assert_eq!([1, 2, 3].map(|label| euler(&boundary(&mesh, label))), [2, 4, 2]);
}

#[test]
fn a_closed_surface_combines_with_a_function() {
    let block = Shape::from_surface(&cuboid([0.0; 3], [1.5; 3]).domain(), 1).unwrap();
    let found = volumes(&filled(&layers(&[block, ball([0.0; 3], 1.0, 2)]), "size=0.2 probe_spacing=0.08"));
    assert_near(found[&1], 3.375, 1e-5);
    assert_near(found[&2], 4.0 / 3.0 * PI * 0.875, 0.02);
}

#[test]
fn given_segments_are_the_creases_of_a_level_set() {
    let block = cuboid([-0.5; 3], [1.0; 3]);
    let mut domain =
        layers(&[level_set(1.0, 1, |point| point.iter().fold(0.0, |most, x| x.abs().max(most)) - 0.5)]);
    let edges = (0..8u32).flat_map(|from| {
        [1, 2, 4].into_iter().filter(move |bit| from & bit == 0).flat_map(move |bit| [from, from | bit])
    });
    domain.add_points(block.points.as_flattened(), None).unwrap();
    domain.add_segments(&Vec::from_iter(edges), Some(&[9; 12])).unwrap();
    let mesh = surface(&domain, "size=0.13");
    assert_closed(&mesh, 2);
    assert_near(total_area(&mesh), 6.0, 1e-9);
    assert_near(totals(&mesh, |[a, b]| distance(a, b))[&9], 12.0, 1e-12);
}

#[test]
fn spheres_that_touch_and_noise_end_with_a_report() {
    let touching = layers(&[ball([-0.8, 0.0, 0.0], 0.8, 1), ball([0.8, 0.0, 0.0], 0.8, 2)]);
    assert_near(total_area(&any_surface(&touching, "size=0.2 distance=0.02")), 8.0 * PI * 0.64, 0.03);
    let noise =
        labelled(1.0, |[x, y, z]| ((x * 12.9 + y * 78.2 + z * 37.7).sin() * 4e4).rem_euclid(3.0) as i32);
    let mesh = any_surface(&layers(&[noise]), "size=0.5 distance=0.1 probe_spacing=0.25 max_points=3000");
    assert!(!mesh.report().unwrap().unmet().is_empty());
}
