//! Labelled and grey-level voxels.

use std::f64::consts::PI;

use circum::Shape;

use super::checks::*;
use super::surfaces::layers;
use crate::checks::{assert_angles, assert_near, distance, elements, points};
use crate::shapes::Point;

/// A value at the centre of each voxel, with the first at the origin.
fn voxels<T>([nx, ny, nz]: [usize; 3], spacing: Point, value: impl Fn(Point) -> T) -> Vec<T> {
    let steps = (0..nx * ny * nz).map(|at| [at % nx, at / nx % ny, at / nx / ny]);
    steps.map(|steps| value([0, 1, 2].map(|axis| steps[axis] as f64 * spacing[axis]))).collect()
}

#[test]
fn each_label_keeps_its_volume() {
    let (counts, spacing) = ([50, 40, 20], [0.6, 0.6, 1.3]);
    let labels = voxels(counts, spacing, |point @ [x, y, z]| match () {
        () if (y - 12.0 - 2.0 * (x / 4.0).sin()).hypot(z - 12.0) < 1.8 => 85,
        () if distance(point, [11.0, 12.0, 12.0]) < 9.0 => 255,
        () if distance(point, [20.0, 12.0, 14.0]) < 7.0 => -7,
        () => 0,
    });
    let mesh = filled(
        &layers(&[Shape::from_voxels(counts, [0.0; 3], spacing, &labels).unwrap()]),
        "size=4 distance=0.4",
    );
    assert_eq!(volumes(&mesh).len(), 3);
    for (label, volume) in volumes(&mesh) {
        let count = labels.iter().filter(|&&other| other == label).count();
        assert_near(volume, count as f64 * 0.468, if label == 85 { 0.15 } else { 0.05 });
    }
    assert_angles(&mesh, 10.0, 165.0);
}

#[test]
fn a_grey_image_is_cut_at_its_level() {
    let values = voxels([30; 3], [0.1; 3], |point| 100.0 - 40.0 * distance(point, [1.45; 3]));
    let shape = Shape::from_grey_voxels([30; 3], [5.0, 0.0, 0.0], [0.1; 3], &values, 60.0, 2).unwrap();
    let mesh = surface(&layers(&[shape]), "size=0.15");
    assert_closed(&mesh, 2);
    assert_near(total_area(&mesh), 4.0 * PI, 0.01);
    assert!(points(&mesh).iter().all(|&point| (distance(point, [6.45, 1.45, 1.45]) - 1.0).abs() < 0.004));
}

#[test]
fn voxels_that_share_only_an_edge_are_joined_by_a_neck() {
    let labels =
        voxels([6, 6, 6], [1.0; 3], |[x, y, z]| i32::from((x < 2.5) == (y < 2.5) && (1.5..3.5).contains(&z)));
    let shape = Shape::from_voxels([6; 3], [0.0; 3], [1.0; 3], &labels).unwrap();
    let mesh = surface(&layers(&[shape]), "size=0.5 distance=0.05");
    assert!(valences(elements(&mesh)).values().all(|&count| count == 2));
    assert_eq!(euler(elements(&mesh)), 2);
}

#[test]
fn a_part_may_be_thinner_than_the_distance() {
    let is_in = |point: Point| i32::from(point[..2].iter().all(|x| (1.5..4.5).contains(x)));
    let rod = Shape::from_voxels([7, 7, 4], [0.0; 3], [1.0, 1.0, 10.0], &voxels([7, 7, 4], [1.0; 3], is_in));
    let rod = layers(&[rod.unwrap()]);
    assert_near(volumes(&filled(&rod, "size=1"))[&1], 360.0, 0.12);
    assert!(points(&surface(&rod, "size=1 distance=20")).len() < 1500);
}

#[test]
fn an_image_that_is_full_ends_at_its_box() {
    for counts in [[8, 6, 5], [9, 9, 1]] {
        let labels = voxels(counts, [1.0; 3], |[x, ..]| 1 + i32::from(x > 3.5));
        let found = volumes(&filled(
            &layers(&[Shape::from_voxels(counts, [0.0; 3], [1.0; 3], &labels).unwrap()]),
            "size=1.5 distance=0.1",
        ));
        assert_near(found[&1], (4 * counts[1] * counts[2]) as f64, 0.02);
        assert_near(found[&2], ((counts[0] - 4) * counts[1] * counts[2]) as f64, 0.02);
    }
}
