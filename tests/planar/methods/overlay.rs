//! `method=overlay_stitch`.

use circum::{Bound, Cause, Curve, Domain, ErrorKind, Kind, Mesh, generate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::{pick, try_seeds};
use crate::shapes::*;

/// The report lists each angle above the bound, and each is in a cell that is as thin as rounding.
pub(super) fn assert_only_rounding_is_blunt(mesh: &Mesh) {
    let report = mesh.report().unwrap();
    let rounding = f64::EPSILON * mesh.points().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    for (cell, corners @ [a, b, c]) in cells(mesh).enumerate() {
        let largest = angles(corners).into_iter().fold(0.0, f64::max);
        let miss = report.unmet().iter().find(|miss| miss.cell as usize == cell);
        let height =
            2.0 * area(corners) / [[a, b], [b, c], [c, a]].map(length).into_iter().fold(0.0, f64::max);
        match miss {
            None => assert!(largest <= 170.0, "an angle of {largest} is not reported"),
            Some(miss) => assert!(
                (miss.bound, miss.cause) == (Bound::MaxAngle, Cause::Precision) && height < 64.0 * rounding,
                "{miss:?} has an angle of {largest}, and is {} roundings high",
                height / rounding
            ),
        }
    }
}

/// Segments that cross, fan out at tiny angles, and pass close to each other and to points.
fn try_hairlines(random: &mut ChaCha8Rng) {
    let mut sketch = Sketch::of(&SQUARE);
    for _ in 0..random.random_range(1..5) {
        let [a, b] = [0; 2].map(|_| [0; 2].map(|_| random.random_range(0.1..0.9)));
        let gap = 0.1f64.powf(random.random_range(1.5..9.0));
        sketch = sketch.line(&[a, b]);
        for _ in 0..random.random_range(0..4) {
            let shares = pick(random, &[[0.0, 1.0], [0.2, 0.7], [0.5, 1.0]]);
            let [c, d] = shares
                .map(|t| [0, 1].map(|x| a[x] + t * (b[x] - a[x]) + gap * random.random_range(-1.0..1.0)));
            sketch = match random.random_range(0..3) {
                0 => sketch.line(&[a, d]),
                1 => sketch.line(&[c, d]),
                _ => sketch.points(&[c]),
            };
        }
    }
    let (domain, scale) = &sketch.poses()[random.random_range(0..4)];
    let mesh = generate(domain, &options("method=overlay_stitch")).unwrap();
    assert_fills(&mesh, domain, scale * scale);
    assert!(mesh.is_complete() && max_angle(&mesh) <= 170.0, "{}", mesh.report().unwrap());
}

#[test]
fn no_angle_is_above_170_degrees() {
    try_seeds(0..25, try_hairlines);
}

#[test]
fn a_narrow_gap_takes_under_a_hundredth_of_the_default() {
    let pair = [0.5, 0.5 + 1e-5].map(|y| [[0.1, y], [0.9, y]]);
    let domain = Sketch::of(&SQUARE).line(&pair[0]).line(&pair[1]).domain();
    let mesh = generate(&domain, &options("method=overlay_stitch")).unwrap();
    assert_fills(&mesh, &domain, 1.0);
    assert!(max_angle(&mesh) <= 170.0);
    // Improvement keeps the count.
    let usual = generate(&domain, &options("improve=0")).unwrap();
    assert!(100 * mesh.count(Kind::Triangles) < usual.count(Kind::Triangles), "{}", mesh.report().unwrap());
}

#[test]
fn the_overlay_has_the_size() {
    let domain = plate().domain();
    let mesh = generate(&domain, &options("method=overlay_stitch size=0.02")).unwrap();
    assert_fills(&mesh, &domain, 15.0 / 16.0);
    assert!((0.85..1.15).contains(&size_ratios(&mesh, |_| 0.02).0) && max_angle(&mesh) <= 170.0);
}

#[test]
fn too_few_points_for_the_guarantee_are_refused() {
    let error = generate(&island().domain(), &options("method=overlay_stitch max_points=400")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn poor_curved_cells_are_refined_alike_at_any_scale() {
    let count = |scale: f64, order: usize| {
        let mut domain = Domain::new(2).unwrap();
        for (centre, radius) in [(0.0, 1.0), (0.5, 0.5), (-0.5, 0.5)].map(|(x, r)| (x * scale, r * scale)) {
            domain.add_curve(&Curve::circular_arc([centre, 0.0], radius, [0.0, 360.0]).unwrap(), 1).unwrap();
        }
        domain.add_holes(&[0.5 * scale, 0.0]).unwrap();
        let options = options(&format!("method=overlay_stitch order={order}"));
        generate(&domain, &options).unwrap().count(Kind::Triangles)
    };
    let refined = count(1.0, 2);
    assert!(refined > count(1.0, 1));
    assert_eq!(refined, count(1.0 / 1024.0, 2));
}

/// Walls on curves are split beside cells that are thinner than their bulge.
fn try_arcs(random: &mut ChaCha8Rng) {
    let mut domain = Sketch::of(&square([-0.6; 2], 2.2)).domain();
    for _ in 0..random.random_range(2..5) {
        let (centre, radius) = ([random.random(), random.random()], random.random_range(0.05..0.5));
        let arc = Curve::circular_arc(centre, radius, [0.0, pick(random, &[360.0, 100.0])]).unwrap();
        domain.add_curve(&arc, 9).unwrap();
    }
    let mesh = generate(&domain, &options("method=overlay_stitch")).unwrap();
    assert_valid(&mesh);
    assert_close(total_area(&mesh), 2.2 * 2.2, 1e-12);
    assert!(mesh.is_complete() && max_angle(&mesh) <= 170.0);
}

#[test]
fn arcs_give_valid_meshes_with_no_large_angle() {
    try_seeds(168..174, try_arcs);
}
