//! `method=force`.

use circum::{Bound, Cause, Domain, Kind, Size, generate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::level_sets::disc;
use super::radius_ratio;
use crate::checks::*;
use crate::seeds::try_seeds;
use crate::shapes::*;

/// The second example of Machado (2008), with its eight corners and one point inside.
fn bitten_disc() -> Domain {
    let mut domain = Domain::new(2).unwrap();
    for centre in [[0.6, 0.0], [-0.6, 0.0], [0.0, 0.6], [0.0, -0.6]] {
        domain.add_shape(&disc(centre, 0.4, 2), &[2]).unwrap();
    }
    domain.add_shape(&disc([0.0; 2], 0.4, 1), &[]).unwrap();
    for [x, y] in [[0.3, 0.07f64.sqrt()], [0.07f64.sqrt(), 0.3]] {
        domain.add_points(&[x, y, -x, y, x, -y, -x, -y], None).unwrap();
    }
    domain.add_points(&[0.01, 0.02], None).unwrap();
    domain
}

fn try_bitten_disc(random: &mut ChaCha8Rng) {
    let (domain, size) = (bitten_disc(), random.random_range(0.01..0.04));
    let mut options = options("method=force probe_spacing=0.01");
    let growth = if random.random_bool(0.5) { random.random_range(0.0..2.0) } else { 0.0 };
    let sizes = move |point: Point| size * (1.0 + growth * (point[0].hypot(point[1]) - 0.3));
    let mesh = generate(&domain, options.add_size(Size::from_fn(move |at| sizes([at[0], at[1]])))).unwrap();
    assert_valid(&mesh);
    assert_sized(&mesh, sizes);
    assert!(mesh.points().starts_with(domain.points()) && mesh.point_map().iter().copied().eq(0..9));
    let worst = cells(&mesh).map(radius_ratio).fold(1.0, f64::min);
    assert!(worst >= 0.7, "2r/R is {worst} at a size of {size} that grows by {growth}");
    // The disc, less four lenses.
    let exact = 0.16 * std::f64::consts::PI - 4.0 * (0.32 * 0.75f64.acos() - 0.6 * 0.07f64.sqrt());
    assert!((total_area(&mesh) - exact).abs() < size * size);
}

#[test]
fn the_disc_with_four_bites_has_good_shapes() {
    try_seeds(0..4, try_bitten_disc);
}

#[test]
fn a_size_that_doubles_gives_edges_twice_as_long() {
    let domain = Sketch::of(&SQUARE).domain();
    let mesh = generate(&domain, options("method=force").add_size(Size::from_fn(|at| 0.02 * (1.0 + at[0]))))
        .unwrap();
    assert_fills(&mesh, &domain, 1.0);
    let count = |x: f64| points(&mesh).iter().filter(|point| point[0] == x).count() as f64 - 1.0;
    assert_close(count(0.0) / count(1.0), 2.0, 0.1);
}

#[test]
fn the_geometry_and_its_points_stay() {
    for (domain, scale) in plate().points(&[[0.7, 0.61]]).poses() {
        let mesh =
            generate(&domain, options("method=force").set_number("size", 0.05 * scale).unwrap()).unwrap();
        assert_fills(&mesh, &domain, 15.0 / 16.0 * scale * scale);
        assert_sized(&mesh, |_| 0.05 * scale);
        assert!(min_angle(&mesh) >= 30.0);
    }
    let domain = island().domain();
    let mesh = generate(&domain, &options("method=force size=0.1 preserve_boundary=1")).unwrap();
    assert_valid(&mesh);
    assert_eq!(mesh.count(Kind::Segments), domain.count(Kind::Segments));
}

#[test]
fn a_failure_to_converge_is_reported() {
    let domain = plate().domain();
    let [early, late] = ["max_iterations=2", ""]
        .map(|steps| generate(&domain, &options(&format!("method=force size=0.03 {steps}"))).unwrap());
    assert_fills(&early, &domain, 15.0 / 16.0);
    let report = early.report().unwrap();
    assert!(!early.is_complete() && figure(&early, "unmet_equilibrium") > 0.0);
    assert!(
        report
            .unmet()
            .iter()
            .all(|miss| (miss.bound, miss.cause) == (Bound::Equilibrium, Cause::MaxIterations))
    );
    assert!(report.to_string().contains("raise max_iterations"));
    assert!(late.is_complete() && figure(&late, "mean_shape") > figure(&early, "mean_shape"));
}
