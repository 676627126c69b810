//! Surfaces, shapes and images on coarse lattices, nudged by a few bits, under any options.

use circum::{Domain, ErrorKind, Kind, Shape, approximate_surface, approximate_volume};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::surfaces::layers;
use crate::checks::{distance, points};
use crate::lattices::{chunk, clutter, posed};
use crate::seeds::*;
use crate::shapes::{Point, cuboid};

/// A ball, a cube or an octahedron whose surface passes through points of the lattice.
fn level_set(random: &mut ChaCha8Rng, pose: Pose, label: i32) -> Shape {
    let centre = pose.place(lattice_point(random, 4).map(|x| 0.25 + 0.5 * x), random);
    let (radius, norm) = (pose.scale * pick(random, &[0.125, 0.25, 0.375]), random.random_range(0..3));
    let level = move |point: Point| {
        let gaps = [0, 1, 2].map(|axis| (point[axis] - centre[axis]).abs());
        [distance(point, centre), gaps.into_iter().fold(0.0, f64::max), gaps.iter().sum()][norm] - radius
    };
    let [low, high] = [0.0, 1.0].map(|x| pose.place([x; 3], random));
    Shape::level_set(low, high, label, move |points, values| {
        values.iter_mut().zip(points.as_chunks().0).for_each(|(value, &point)| *value = level(point));
        Ok(())
    })
    .unwrap()
}

fn any_shape(random: &mut ChaCha8Rng, pose: Pose, label: i32) -> Shape {
    let side = random.random_range(1..4usize);
    let (origin, spacing) = (pose.place([0.5 / side as f64; 3], random), [pose.scale / side as f64; 3]);
    let mut voxels = Vec::from_iter((0..side.pow(3)).map(|_| random.random_range(0..3)));
    voxels[0] = 1;
    match random.random_range(0..6) {
        0 => Shape::from_voxels([side; 3], origin, spacing, &voxels).unwrap(),
        1 => {
            let values = Vec::from_iter(voxels.into_iter().map(f64::from));
            Shape::from_grey_voxels([side; 3], origin, spacing, &values, pick(random, &[0.5, 1.0]), label)
                .unwrap()
        }
        2 => {
            let block = cuboid(lattice_point(random, 2).map(|x| 0.5 * x), [0.5; 3]);
            Shape::from_surface(&posed(block, pose, random).domain(), label).unwrap()
        }
        _ => level_set(random, pose, label),
    }
}

fn any_domain(random: &mut ChaCha8Rng, pose: Pose) -> Domain {
    match random.random_range(0..5) {
        0 | 1 => posed(chunk(random), pose, random).domain(),
        2 => posed(clutter(random), pose, random).domain(),
        _ => layers(&Vec::from_iter(
            [1, -1, 2][..random.random_range(1..4)].iter().map(|&label| any_shape(random, pose, label)),
        )),
    }
}

fn try_one(random: &mut ChaCha8Rng) {
    let pose = Pose::random(random, 1e30);
    let (domain, most) = (any_domain(random, pose), pick(random, &[150, 600, 1500]));
    let mut options = any_options(
        random,
        &[
            ("feature_angle", &["", "", "20", "180"]),
            ("min_angle", &["", "", "", "0", "33"]),
            ("improve", &["", "0"]),
            ("max_points", &[&most.to_string()]),
        ],
    );
    let size = pose.scale * random.random_range(0.15..0.6);
    options.set_number("size", size).unwrap().set_number("distance", size / 6.0).unwrap();
    if domain.shape_count() > 0 {
        options.set_number("probe_spacing", pose.scale * pick(random, &[0.125, 0.1])).unwrap();
    }
    let job = if random.random_bool(0.6) { approximate_surface } else { approximate_volume };
    let Some(mesh) = valid(job(&domain, &options), &[ErrorKind::Geometry, ErrorKind::Limit]) else { return };
    assert!(mesh.count(Kind::Points) <= most);
    let middle = pose.place([0.0; 3], random);
    assert!(points(&mesh).iter().all(|&point| distance(point, middle) < 3.0 * pose.scale));
}

#[test]
fn nudged_lattices_give_valid_samplings() {
    try_seeds(0..24, try_one);
}
