//! Seeded solids under random rotations, scales and offsets, also rounded to single precision.

use circum::{Bound, generate, triangulate};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::try_seeds;
use crate::shapes::*;

/// A solid, its scale and its offset.
fn posed(random: &mut ChaCha8Rng) -> (Solid, f64, f64) {
    let mut solid = match random.random_range(0..5) {
        0 => prism(random.random_range(3..12), random.random_range(0.0..0.5)),
        1 => prism(random.random_range(8..40), 0.0).map(|[x, y, z]| [x, y, 0.02 * z]),
        2 => tube(random.random_range(12..30)),
        3 => terrain(random.random_range(2..6), random),
        _ => cuboid([0.0; 3], [1.0, 0.4, 0.01])
            .and(&prism(9, 0.3).map(|[x, y, z]| [0.5 + 0.1 * x, 0.2 + 0.1 * y, 0.0101 + z])),
    };
    if random.random() {
        solid = solid.numbered();
    }
    if random.random_bool(0.8) {
        solid = solid.map(rotation(random));
    }
    let (scale, is_single) = (*[1.0, 1e-30, 1e30, 3.7].choose(random).unwrap(), random.random_bool(0.3));
    let offset = *[0.0, 2.0, if is_single { 30.0 } else { 1e6 }].choose(random).unwrap();
    solid = solid.map(|point| {
        point.map(|x| (x + offset) * scale).map(|x| if is_single { f64::from(x as f32) } else { x })
    });
    (solid, scale, offset)
}

fn recover(random: &mut ChaCha8Rng) {
    let (solid, _, offset) = posed(random);
    let tolerance = 1e-10 + 1e-12 * offset;

    let mesh = triangulate(&solid.domain(), &options("")).unwrap();
    assert_fills(&mesh, &solid, solid.volume(), tolerance);
    // Far from the origin, rounding can force a facet in by flips.
    assert!(offset > 1e3 || conflicts(&mesh, &[], 1e-5) == 0);
    let mesh = triangulate(&solid.domain(), &options("preserve_boundary=1")).unwrap();
    assert_fills(&mesh, &solid, solid.volume(), tolerance);
    assert_preserved(&mesh, &solid);
}

fn refine(random: &mut ChaCha8Rng) {
    let (solid, scale, offset) = posed(random);
    let mut pick = |texts: &[&'static str]| *texts.choose(random).unwrap();
    let geometry = pick(&["", "", "coplanar_angle=0", "preserve_boundary=1"]);
    let text =
        [geometry, pick(&["", "", "method=ruppert"]), pick(&["", "improve=0", "quality=radius_ratio"])]
            .join(" ");
    let (size, tolerance) = (
        scale * random.random_range(0.2..2.0),
        if geometry.is_empty() { 5e-4 } else { 1e-9 + 1e-12 * offset },
    );
    let mut mesh = generate(&solid.domain(), &options(&format!("size={size} {text}"))).unwrap();
    assert_fills(&mesh, &solid, solid.volume(), tolerance);
    let is_long = mesh.report().unwrap().unmet().iter().any(|unmet| unmet.bound == Bound::Size);
    assert_eq!(is_long, edge_ratios(&mesh, |_| size)[1] > 1.7);
    assert!(!is_long || geometry.starts_with("preserve"));
    assert!(mesh.is_complete() || text.contains("improve=0"), "{}", mesh.report().unwrap());
    assert!(points(&mesh).len() < 100_000);
    if random.random() {
        mesh.refine(&options(&format!("size={} {text}", 0.7 * size))).unwrap();
    } else {
        mesh.improve(&options(geometry)).unwrap();
    }
    assert_valid(&mesh);
    assert_near(total_volume(&mesh), solid.volume(), tolerance);
    if geometry.starts_with("preserve") {
        assert_preserved(&mesh, &solid);
    }
}

#[test]
fn moved_solids_are_recovered_both_ways() {
    try_seeds(0..200, recover);
}

#[test]
fn moved_solids_are_refined_and_improved() {
    try_seeds(0..12, refine);
}
