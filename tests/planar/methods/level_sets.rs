//! Planar domains that are given by functions.

use std::f64::consts::PI;

use circum::{Domain, ErrorKind, Kind, Mesh, Result, Shape, Size, generate, triangulate};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::{pick, try_seeds};
use crate::shapes::*;

fn shape(
    [low, high]: [Point; 2],
    label: i32,
    function: impl Fn(Point) -> f64 + Send + Sync + 'static,
) -> Shape {
    let batch = move |points: &[f64], values: &mut [f64]| {
        for (&point, value) in points.as_chunks::<2>().0.iter().zip(values) {
            assert!((0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis])));
            *value = function(point);
        }
        Ok(())
    };
    Shape::planar_level_set(low, high, label, batch).unwrap()
}

pub(super) fn disc(centre: Point, radius: f64, label: i32) -> Shape {
    let bounds = [-1.1, 1.1].map(|share| centre.map(|x| x + share * radius));
    shape(bounds, label, move |point| length([point, centre]) - radius)
}

fn mesh_of(function: impl Fn(Point) -> f64 + Send + Sync + 'static, text: &str) -> Result<Mesh> {
    let mut domain = Domain::new(2)?;
    domain.add_shape(&shape([[-1.0; 2], [1.0; 2]], 3, function), &[])?;
    generate(&domain, &options(&format!("probe_spacing=0.02 {text}"))).inspect(assert_valid)
}

/// Two discs, as a union or with one cut from the other, at any scale.
fn try_discs(random: &mut ChaCha8Rng) {
    let (scale, offset) = pick(random, &[(1.0, 0.0), (1e-60, 0.0), (1e60, 0.0), (300.0, 5e6)]);
    let (radius, cuts) = (random.random_range(0.3..0.9), random.random_bool(0.5));
    let (gap, turn) = (1.0 + radius * random.random_range(-0.9..0.95), random.random_range(0.0..6.3f64));
    let discs =
        [([offset + scale * gap * turn.cos(), scale * gap * turn.sin()], radius), ([offset, 0.0], 1.0)];
    let mut domain = Domain::new(2).unwrap();
    domain.add_shape(&disc(discs[0].0, scale * radius, if cuts { 2 } else { 1 }), &[2]).unwrap();
    domain.add_shape(&disc(discs[1].0, scale, 1), &[]).unwrap();
    let method = pick(random, &["frontal", "force", "overlay_stitch", "bisection"]);
    let text = format!("method={method} size={} probe_spacing={}", 0.1 * scale, 0.02 * scale);
    let mesh = generate(&domain, &options(&text)).unwrap();
    assert_valid(&mesh);
    let cap = |own: f64, other: f64| {
        let half = ((gap * gap + own * own - other * other) / (2.0 * gap * own)).acos();
        own * own * (half - half.sin() * half.cos())
    };
    let area = PI - cap(1.0, radius) - cap(radius, 1.0) + if cuts { 0.0 } else { PI * radius * radius };
    assert_close(total_area(&mesh) / scale / scale, area, 0.01);
    let strays =
        |point: Point| discs.map(|(centre, radius)| (length([point, centre]) / scale - radius).abs());
    let mut corners = 0;
    for (&ends, &marker) in segments(&mesh).iter().zip(mesh.markers(Kind::Segments)) {
        let [first, second] = strays(at(&mesh, ends)[0]);
        assert!(
            if !cuts {
                first.min(second)
            } else if marker == 2 {
                first
            } else {
                second
            } < 1e-10
        );
        corners += usize::from(first.max(second) < 1e-10);
    }
    assert!(
        corners == 2 && mesh.is_complete() && mesh.markers(Kind::Triangles).iter().all(|&label| label == 1)
    );
}

#[test]
fn points_lie_on_the_border_and_at_its_corners() {
    try_seeds(0..6, try_discs);
}

fn try_triangle(random: &mut ChaCha8Rng) {
    let (half, turn) = (random.random_range(3.0..35.0f64).to_radians(), random.random_range(0.0..6.3f64));
    let kind = random.random_range(0..3);
    let function = move |[x, y]: Point| {
        let [u, v] = [x * turn.cos() + y * turn.sin(), y * turn.cos() - x * turn.sin()];
        let value = (v.abs() * half.cos() - (u + 0.5) * half.sin()).max(u - 0.5);
        [value, 1e20 * value.powi(3), if value < 0.0 { -1.0 } else { 0.0 }][kind]
    };
    let mesh = mesh_of(function, "").unwrap();
    assert_close(total_area(&mesh), half.tan(), 1e-9);
    assert!(mesh.count(Kind::Triangles) < 200, "{}", mesh.report().unwrap());
}

#[test]
fn sharp_tips_are_found_from_any_function_of_the_right_sign() {
    try_seeds(0..3, try_triangle);
}

#[test]
fn boxes_holes_and_islands_bound_the_mesh() {
    let ripples = |[x, y]: Point| (x.hypot(y) - 0.2) * (x.hypot(y) - 0.4) * (0.7 - x.hypot(y));
    let mesh = mesh_of(move |point| -ripples(point), "order=3").unwrap();
    assert_close(figure(&mesh, "curved_area"), PI * (0.04 + 0.49 - 0.16), 1e-3);
    let mut mesh = mesh_of(ripples, "").unwrap();
    mesh.refine(&options("size=0.04")).unwrap();
    assert_close(total_area(&mesh), 4.0 - PI * (0.04 + 0.49 - 0.16), 1e-3);
}

#[test]
fn a_point_on_a_smooth_border_starts_its_division() {
    let mut domain = Domain::new(2).unwrap();
    domain.add_shape(&disc([0.0; 2], 1.0, 1), &[]).unwrap();
    domain.add_points(&[0.6, 0.8], None).unwrap();
    let mesh = generate(&domain, &options("method=force size=0.2 probe_spacing=0.05")).unwrap();
    assert!(segments(&mesh).iter().any(|ends| ends[0] == 0));
    segments(&mesh).iter().for_each(|&ends| assert_close(length(at(&mesh, ends)), 0.2, 0.05));
}

#[test]
fn the_label_takes_a_size_as_a_region_does() {
    let mut domain = Domain::new(2).unwrap();
    domain.add_shape(&disc([0.0; 2], 1.0, 4), &[]).unwrap();
    let sized = |marker| {
        generate(&domain, options("probe_spacing=0.05").add_size(Size::in_region(marker, 0.1).unwrap()))
    };
    assert_sized(&sized(4).unwrap(), |_| 0.1);
    assert_eq!(sized(5).unwrap_err().kind(), ErrorKind::Option);
}

#[test]
fn bad_shapes_are_refused() {
    let refusal = |result: Result<Mesh>, kind: ErrorKind, reason: &str| {
        let error = result.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(reason), "{error}");
    };
    refusal(mesh_of(|_| 1.0, ""), ErrorKind::Geometry, "no probe is inside");
    refusal(mesh_of(|[x, _]| x.sqrt() - 0.5, ""), ErrorKind::Callback, "shape 0 is NaN at");
    refusal(mesh_of(|[x, y]| (y - 0.3 * x).abs() - 0.002, ""), ErrorKind::Geometry, "too thin");
    refusal(mesh_of(|_| -1.0, "probe_spacing=1e-7"), ErrorKind::Limit, "probes");
    refusal(mesh_of(|_| -1.0, "fill=hull"), ErrorKind::Unsupported, "fill");
    let mut domain = Domain::new(2).unwrap();
    domain.add_shape(&disc([0.0; 2], 1.0, 1), &[]).unwrap();
    refusal(triangulate(&domain, &options("")), ErrorKind::Unsupported, "only generate");
    domain.add_shape(&disc([1.0; 2], 1.0, 2), &[]).unwrap();
    refusal(generate(&domain, &options("")), ErrorKind::Unsupported, "one material");
    assert!(Domain::new(3).unwrap().add_shape(&disc([0.0; 2], 1.0, 1), &[]).is_err());
}
