//! spade behind the C functions that `native.py` calls.

use std::{collections::HashSet, mem, slice};

use spade::handles::{FixedFaceHandle, InnerTag};
use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, DelaunayTriangulation, Point2, RefinementParameters,
    Triangulation,
};

/// An input in spade's own types, and the result. Only one of the triangulations is filled.
#[derive(Default)]
pub struct Job {
    points: Vec<Point2<f64>>,
    segments: Vec<[usize; 2]>,
    plain: DelaunayTriangulation<Point2<f64>>,
    constrained: ConstrainedDelaunayTriangulation<Point2<f64>>,
    outside: Vec<FixedFaceHandle<InnerTag>>,
}

/// Copies a planar input.
///
/// # Safety
/// Each array is aligned, is not null, and holds as many pairs as its count says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_load(
    _dimension: i64,
    point_count: i64,
    points: *const [f64; 2],
    segment_count: i64,
    segments: *const [i32; 2],
) -> Box<Job> {
    // SAFETY: the caller vouches for both arrays.
    let points = unsafe { slice::from_raw_parts(points, point_count as usize) };
    let segments = unsafe { slice::from_raw_parts(segments, segment_count as usize) };
    Box::new(Job {
        points: points.iter().map(|&[x, y]| Point2::new(x, y)).collect(),
        segments: segments.iter().map(|ends| ends.map(|end| end as usize)).collect(),
        ..Job::default()
    })
}

/// Triangulates the convex hull.
#[unsafe(no_mangle)]
pub extern "C" fn peer_triangulate(job: &mut Job) {
    let (points, segments) = (mem::take(&mut job.points), mem::take(&mut job.segments));
    if segments.is_empty() {
        job.plain = DelaunayTriangulation::bulk_load(points).expect("valid points");
    } else {
        job.constrained =
            ConstrainedDelaunayTriangulation::bulk_load_cdt(points, segments).expect("valid points");
    }
}

/// Triangulates, and refines what the segments enclose.
#[unsafe(no_mangle)]
pub extern "C" fn peer_generate(job: &mut Job, min_angle: f64, max_area: f64) {
    peer_triangulate(job);
    let outcome = job.constrained.refine(
        RefinementParameters::new()
            .exclude_outer_faces(true)
            .with_angle_limit(AngleLimit::from_deg(min_angle))
            .with_max_allowed_area(max_area)
            .with_max_additional_vertices(50_000_000),
    );
    assert!(outcome.refinement_complete, "spade ran out of vertices");
    job.outside = outcome.excluded_faces;
}

/// The number of triangles in the result.
#[unsafe(no_mangle)]
pub extern "C" fn peer_count_cells(job: &Job) -> i64 {
    (job.plain.num_inner_faces() + job.constrained.num_inner_faces() - job.outside.len()) as i64
}

/// Writes six coordinates for each refined triangle.
///
/// # Safety
/// `out` has room for as many triangles as `peer_count_cells` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_copy_corners(job: &Job, out: *mut [[f64; 2]; 3]) {
    // SAFETY: the caller vouches for the room.
    let out = unsafe { slice::from_raw_parts_mut(out, peer_count_cells(job) as usize) };
    let outside: HashSet<_> = job.outside.iter().collect();
    let inside = job.constrained.inner_faces().filter(|face| !outside.contains(&face.fix()));
    for (corners, face) in out.iter_mut().zip(inside) {
        *corners = face.positions().map(|corner| [corner.x, corner.y]);
    }
}
