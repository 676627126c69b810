//! Floating-point arithmetic on points of any dimension. Nothing here decides topology.

use std::array::from_fn;

/// A point of the plane.
pub(crate) type Point2 = [f64; 2];
/// A point of space; the plane is embedded at z = 0.
pub(crate) type Point3 = [f64; 3];

/// Pads two or three coordinates to three.
#[inline]
pub(crate) fn spatial(point: &[f64]) -> Point3 {
    [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]
}

#[inline(always)]
pub(crate) fn sub<const D: usize>(a: [f64; D], b: [f64; D]) -> [f64; D] {
    from_fn(|i| a[i] - b[i])
}

/// `origin + factor * direction`.
#[inline(always)]
pub(crate) fn advance<const D: usize>(origin: [f64; D], factor: f64, direction: [f64; D]) -> [f64; D] {
    from_fn(|i| origin[i] + factor * direction[i])
}

/// The point at fraction `t` of the way from `a` to `b`. Coordinates that they share stay exact.
#[inline(always)]
pub(crate) fn lerp<const D: usize>(a: [f64; D], b: [f64; D], t: f64) -> [f64; D] {
    advance(a, t, sub(b, a))
}

#[inline(always)]
pub(crate) fn dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

/// Twice the signed area that two vectors of the plane span.
#[inline(always)]
pub(crate) fn cross(a: Point2, b: Point2) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The cross product in space.
#[inline(always)]
pub(crate) fn cross_3d(a: Point3, b: Point3) -> Point3 {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The normal of a counter-clockwise triangle, as long as twice its area.
#[inline(always)]
pub(crate) fn normal([a, b, c]: [Point3; 3]) -> Point3 {
    cross_3d(sub(b, a), sub(c, a))
}

#[inline(always)]
pub(crate) fn norm<const D: usize>(a: [f64; D]) -> f64 {
    dot(a, a).sqrt()
}

/// The vector of length 1 in the same direction, or zero.
#[inline]
pub(crate) fn unit(a: Point3) -> Point3 {
    let scale = 1.0 / larger(norm(a), 1e-300);
    a.map(|x| x * scale)
}

/// Two unit vectors at right angles to a direction and to each other.
pub(crate) fn perpendiculars(direction: Point3) -> [Point3; 2] {
    let axis = if direction[0].abs() < direction[1].abs() { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    let first = unit(cross_3d(direction, axis));
    [first, cross_3d(unit(direction), first)]
}

/// The vector turned a quarter turn counter-clockwise.
#[inline(always)]
pub(crate) fn perpendicular(a: Point2) -> Point2 {
    [-a[1], a[0]]
}

#[inline(always)]
pub(crate) fn distance_squared<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    dot(sub(a, b), sub(a, b))
}

#[inline(always)]
pub(crate) fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    distance_squared(a, b).sqrt()
}

/// The largest magnitude of a coordinate, which sets the spacing of doubles at the point.
#[inline]
pub(crate) fn magnitude<const D: usize>(a: [f64; D]) -> f64 {
    a.iter().fold(0.0, |most, x| larger(most, x.abs()))
}

/// The fraction of the way from `a` to `b` at which `point` projects onto their line.
#[inline]
pub(crate) fn projection<const D: usize>(point: [f64; D], a: [f64; D], b: [f64; D]) -> f64 {
    let length_squared = distance_squared(a, b);
    if length_squared > 0.0 { dot(sub(point, a), sub(b, a)) / length_squared } else { 0.0 }
}

/// The distance from `point` to the segment from `a` to `b`.
#[inline]
pub(crate) fn segment_distance<const D: usize>(point: [f64; D], a: [f64; D], b: [f64; D]) -> f64 {
    let t = projection(point, a, b).clamp(0.0, 1.0);
    let offset = advance(sub(a, point), t, sub(b, a));
    dot(offset, offset).sqrt()
}

/// The barycentric coordinates of the point of a triangle that is nearest to another.
pub(crate) fn nearest_in_triangle(point: Point3, corners @ [a, b, c]: [Point3; 3]) -> [f64; 3] {
    let facing = normal(corners);
    let areas = [[b, c], [c, a], [a, b]].map(|[from, to]| dot(facing, normal([from, to, point])));
    if areas.iter().all(|&area| area > 0.0) {
        return areas.map(|area| area / areas.iter().sum::<f64>());
    }
    let gaps = [0, 1, 2].map(|at| segment_distance(point, corners[at], corners[(at + 1) % 3]));
    let from = (1..3).fold(0, |best, at| if gaps[at] < gaps[best] { at } else { best });
    let (mut weights, share) =
        ([0.0; 3], projection(point, corners[from], corners[(from + 1) % 3]).clamp(0.0, 1.0));
    (weights[from], weights[(from + 1) % 3]) = (1.0 - share, share);
    weights
}

/// The distance from `point` to a triangle.
pub(crate) fn triangle_distance(point: Point3, corners @ [a, b, c]: [Point3; 3]) -> f64 {
    let [_, u, v] = nearest_in_triangle(point, corners);
    norm(advance(advance(sub(a, point), u, sub(b, a)), v, sub(c, a)))
}

/// Whether `point` is within a distance of a triangle.
#[inline]
pub(crate) fn is_near_triangle(point: Point3, corners @ [a, b, c]: [Point3; 3], distance: f64) -> bool {
    let facing = normal(corners);
    let (height, limit) = (dot(facing, sub(point, a)), distance * distance * dot(facing, facing));
    if height * height > limit {
        return false;
    }
    // Only an edge that has the point on its outer side can be nearer than the inside.
    let mut is_inside = true;
    for [from, to] in [[a, b], [b, c], [c, a]] {
        let depth = dot(facing, normal([from, to, point]));
        if depth <= 0.0 {
            if depth * depth > limit * distance_squared(from, to) {
                return false;
            } else if segment_distance(point, from, to) <= distance {
                return true;
            }
            is_inside = false;
        }
    }
    is_inside
}

/// `f64::min` without its rule for NaN, which costs several instructions.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` without its rule for NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
