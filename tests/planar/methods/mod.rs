//! The methods with guarantees of their own.

mod bisection;
mod force;
mod level_sets;
mod minmax;
mod overlay;

use circum::{Curve, Domain, ErrorKind, Kind, generate, triangulate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::fuzz::{assert_covers, mess};
use crate::seeds::{pick, try_seeds, valid};
use crate::shapes::*;

const GENERATORS: [&str; 3] = ["overlay_stitch", "force", "bisection"];

/// Twice the inradius over the circumradius.
fn radius_ratio(corners @ [p, q, r]: [Point; 3]) -> f64 {
    let [a, b, c] = [[q, r], [r, p], [p, q]].map(length);
    16.0 * (area(corners) / (a * b)) * (area(corners) / (c * (a + b + c)))
}

fn try_mess(random: &mut ChaCha8Rng) {
    let poses = [(1.0, [0.0; 2]), (1.0, [-0.5; 2]), (1e-60, [0.0; 2]), (1e60, [0.0; 2]), (400.0, [4e5, 6e6])];
    let ((scale, offset), angle) = (pick(random, &poses), pick(random, &[0.0, 0.0, 0.3, 1.0]));
    let domain = mess(random).moved(angle, scale, offset).domain();
    let method = pick(random, &["overlay_stitch", "overlay_stitch", "force", "bisection", "minmax_angle"]);
    let mut options =
        options(&format!("method={method} max_points={}", if method == "force" { 3000 } else { 50000 }));
    let mesh = if method == "minmax_angle" {
        triangulate(&domain, &options)
    } else {
        if random.random_bool(0.5) {
            options.set_number("size", scale * random.random_range(0.05..0.5)).unwrap();
        }
        generate(&domain, &options)
    };
    let Some(mesh) = valid(mesh, &[ErrorKind::Limit]) else { return };
    assert_fills(&mesh, &domain, scale * scale);
    assert_covers(&mesh, &domain, 1e-14 * (2.0 * scale + offset[1].abs()));
    match method {
        "overlay_stitch" => overlay::assert_only_rounding_is_blunt(&mesh),
        "force" => assert_honest(&mesh, 30.0),
        _ => {}
    }
}

#[test]
fn messy_domains_give_sound_meshes_by_every_method() {
    try_seeds(0..40, try_mess);
}

#[test]
fn regions_attributes_and_threads_are_as_in_any_mesh() {
    let mut domain = halves().domain();
    let heights = Vec::from_iter(domain.points().chunks(2).map(|point| point[0] + 2.0 * point[1]));
    domain.set_attributes(1, &heights).unwrap();
    for method in GENERATORS {
        let mesh = generate(&domain, &options(&format!("method={method} max_area=0.002"))).unwrap();
        assert_fills(&mesh, &domain, 1.0);
        for (cell, &marker) in cells(&mesh).zip(mesh.markers(Kind::Triangles)) {
            assert!(marker == if middle(cell)[0] < 0.5 { 7 } else { 8 } && area(cell) <= 0.002, "{method}");
        }
        for (point, height) in points(&mesh).iter().zip(mesh.attributes()) {
            assert!((point[0] + 2.0 * point[1] - height).abs() < 1e-12);
        }
        let threaded =
            generate(&domain, &options(&format!("method={method} max_area=0.002 threads=2"))).unwrap();
        assert!(
            mesh.is_complete()
                && threaded.points() == mesh.points()
                && triangles(&threaded) == triangles(&mesh)
        );
    }
}

#[test]
fn new_points_lie_on_curves() {
    let mut domain = Domain::new(2).unwrap();
    for (radius, marker) in [(1.0, 1), (0.3, 2)] {
        domain.add_curve(&Curve::circular_arc([0.0; 2], radius, [0.0, 360.0]).unwrap(), marker).unwrap();
    }
    for (method, size) in GENERATORS.into_iter().flat_map(|method| [(method, ""), (method, "size=0.15")]) {
        let mesh = generate(&domain, &options(&format!("method={method} fill=even_odd {size}"))).unwrap();
        assert_valid(&mesh);
        assert!(mesh.is_complete() && max_angle(&mesh) < 170.0, "{method}");
        for (&ends, &marker) in segments(&mesh).iter().zip(mesh.markers(Kind::Segments)) {
            assert_close(length([at(&mesh, ends)[0], [0.0; 2]]), if marker == 1 { 1.0 } else { 0.3 }, 1e-14);
        }
    }
}

#[test]
fn what_a_method_cannot_honour_is_refused() {
    let domain = plate().domain();
    for (text, reason) in [
        (
            "method=overlay_stitch min_angle=20",
            "option min_angle cannot be honoured: method=overlay_stitch takes size",
        ),
        ("method=overlay_stitch preserve_boundary=1", "option preserve_boundary"),
        ("method=minmax_angle", "it is for triangulate and improve"),
        ("method=voronoi", "it is for approximate_surface"),
        ("method=bisection size=0.1 target_cells=50", "size is set too"),
        ("target_cells=50", "option target_cells"),
        ("method=bisection max_iterations=5", "option max_iterations"),
        ("probe_spacing=0.1", "no shapes"),
    ] {
        let error = generate(&domain, &options(text)).unwrap_err();
        assert!(error.kind() == ErrorKind::Option && error.to_string().contains(reason), "{text}: {error}");
    }
    for method in ["frontal", "force"] {
        assert_eq!(
            triangulate(&domain, &options(&format!("method={method}"))).unwrap_err().kind(),
            ErrorKind::Option
        );
    }
}
