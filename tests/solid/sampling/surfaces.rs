//! Smooth surfaces and shapes for the tests.

use std::f64::consts::{PI, TAU};

use circum::{Domain, Shape};

use crate::checks::distance;
use crate::shapes::{Point, Solid};

/// A grid of quadrilaterals over the unit square, as a function places it. Points that coincide are one.
pub(crate) fn sheet([columns, rows]: [u32; 2], place: impl Fn(f64, f64) -> Point) -> Solid {
    let mut solid = Solid::default();
    let mut numbers = std::collections::HashMap::new();
    let mut node = |i: u32, j: u32| {
        let point = place(f64::from(i) / f64::from(columns), f64::from(j) / f64::from(rows));
        *numbers.entry(point.map(|x| (x * 1e9).round() as i64)).or_insert_with(|| {
            solid.points.push(point);
            solid.points.len() as u32 - 1
        })
    };
    for (i, j) in (0..columns).flat_map(|i| (0..rows).map(move |j| (i, j))) {
        let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
        let halves = [[a, b, c], [a, c, d]].into_iter().filter(|[a, b, c]| a != b && b != c && c != a);
        solid.triangles.extend(halves.map(|nodes| (nodes, 1)));
    }
    solid
}

pub(super) fn ellipsoid(centre: Point, radii: Point) -> Solid {
    sheet([48, 24], |u, v| {
        let ((sin, cos), (ring, height)) = ((TAU * u).sin_cos(), (PI * v).sin_cos());
        [0, 1, 2].map(|axis| centre[axis] + radii[axis] * [ring * cos, ring * sin, -height][axis])
    })
}

pub(super) fn globe(centre: Point, radius: f64) -> Solid {
    ellipsoid(centre, [radius; 3])
}

/// A torus around the unit circle.
pub(crate) fn ring(thickness: f64) -> Solid {
    sheet([64, 24], |u, v| {
        let ((sin, cos), (height, width)) = ((TAU * u).sin_cos(), (TAU * v).sin_cos());
        [(1.0 + thickness * width) * cos, (1.0 + thickness * width) * sin, thickness * height]
    })
}

/// Where a function is negative, within a reach of the origin along each axis.
pub(super) fn level_set(
    reach: f64,
    label: i32,
    function: impl Fn(Point) -> f64 + Send + Sync + 'static,
) -> Shape {
    Shape::level_set([-reach; 3], [reach; 3], label, move |points, values| {
        assert!(points.iter().all(|x| x.abs() <= reach), "a point is outside the box");
        values.iter_mut().zip(points.as_chunks().0).for_each(|(value, &point)| *value = function(point));
        Ok(())
    })
    .unwrap()
}

pub(super) fn labelled(reach: f64, function: impl Fn(Point) -> i32 + Send + Sync + 'static) -> Shape {
    Shape::from_labels([-reach; 3], [reach; 3], move |points, labels| {
        labels.iter_mut().zip(points.as_chunks().0).for_each(|(label, &point)| *label = function(point));
        Ok(())
    })
    .unwrap()
}

pub(crate) fn ball(centre: Point, radius: f64, label: i32) -> Shape {
    level_set(2.0, label, move |point| distance(point, centre) - radius)
}

/// A domain of shapes in this order, in which the label -1 cuts.
pub(crate) fn layers(shapes: &[Shape]) -> Domain {
    let mut domain = Domain::new(3).unwrap();
    shapes.iter().for_each(|shape| domain.add_shape(shape, &[-1]).unwrap());
    domain
}
