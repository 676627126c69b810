//! `method=bisection`.

use circum::{ErrorKind, Kind, generate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::try_seeds;
use crate::shapes::*;

/// A star of one material with a hole and an inclusion of another.
fn try_casting(random: &mut ChaCha8Rng) {
    let mut star = |centre: Point, radius: f64| {
        let ring = circle([0.0; 2], radius, random.random_range(5..14));
        Vec::from_iter(ring.into_iter().map(|[x, y]| {
            let share = random.random_range(0.55..1.0);
            [centre[0] + share * x, centre[1] + share * y]
        }))
    };
    let rings = [star([0.0; 2], 1.0), star([0.2, 0.0], 0.18), star([-0.2, 0.0], 0.18)];
    let areas = rings
        .each_ref()
        .map(|ring| (2..ring.len()).map(|at| area([ring[0], ring[at - 1], ring[at]])).sum::<f64>());
    let sketch =
        Sketch::of(&rings[0]).ring(&rings[1]).ring(&rings[2]).hole([0.2, 0.0]).region([-0.2, 0.0], 5);
    let (domain, scale) = &sketch.poses()[random.random_range(0..4)];
    let target = 10f64.powf(random.random_range(1.8..3.5)).round();
    let mesh =
        generate(domain, options("method=bisection").set_number("target_cells", target).unwrap()).unwrap();
    assert_fills(&mesh, domain, (areas[0] - areas[1]) * scale * scale);
    assert_close(mesh.count(Kind::Triangles) as f64, target, 0.15);
    let inclusion = cells(&mesh).zip(mesh.markers(Kind::Triangles)).filter(|cell| *cell.1 == 5);
    assert_close(inclusion.map(|cell| area(cell.0)).sum(), areas[2] * scale * scale, 1e-12);
    assert!(mesh.is_complete() && (target < 500.0 || min_angle(&mesh) >= 20.0), "{}", mesh.report().unwrap());
}

#[test]
fn materials_conform_and_the_count_is_near_its_target() {
    try_seeds(0..25, try_casting);
}

#[test]
fn a_square_takes_any_count() {
    let domain = Sketch::of(&SQUARE).domain();
    for target in 2..60 {
        let mesh = generate(&domain, &options(&format!("method=bisection target_cells={target}"))).unwrap();
        assert_fills(&mesh, &domain, 1.0);
        let count = mesh.count(Kind::Triangles);
        assert!(count.abs_diff(target) as f64 <= (0.15 * target as f64).max(1.0), "{count} is not {target}");
    }
}

#[test]
fn the_nodes_are_in_rows_along_the_boundary() {
    let mesh = generate(&plate().domain(), &options("method=bisection size=0.02 improve=0")).unwrap();
    assert_sized(&mesh, |_| 0.02);
    let row = points(&mesh).iter().filter(|point| (point[0] - (1.0 - 0.866 * 0.02)).abs() < 1e-12);
    assert!(row.count() >= 40 && figure(&mesh, "mean_shape") > 0.9);
}

#[test]
fn fine_boundaries_are_graded_and_too_low_a_target_is_refused() {
    let domain = island().domain();
    let mesh = generate(&domain, &options("method=bisection target_cells=2000")).unwrap();
    assert_valid(&mesh);
    assert_close(mesh.count(Kind::Triangles) as f64, 2000.0, 0.15);
    assert!(min_angle(&mesh) >= 20.0);
    let error = generate(&domain, &options("method=bisection target_cells=100")).unwrap_err();
    assert!(error.kind() == ErrorKind::Option && error.to_string().contains("need 309 triangles"), "{error}");
}

#[test]
fn nodes_keep_clear_of_the_points_inside() {
    let domain = Sketch::of(&SQUARE).points(&circle([0.5; 2], 0.3, 19)).domain();
    let mesh = generate(&domain, &options("method=bisection size=0.03 improve=0")).unwrap();
    assert_fills(&mesh, &domain, 1.0);
    assert!(figure(&mesh, "min_edge") > 0.5 * 0.03, "{}", mesh.report().unwrap());
}

#[test]
fn a_thin_strip_takes_no_more_points_than_its_target_needs() {
    let domain = Sketch::of(&SQUARE.map(|[x, y]| [x, 1e-12 * y])).domain();
    let mesh = generate(&domain, &options("method=bisection target_cells=200 max_points=100000")).unwrap();
    assert_fills(&mesh, &domain, 1e-12);
    assert_close(mesh.count(Kind::Triangles) as f64, 200.0, 0.15);
}
