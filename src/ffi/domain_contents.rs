//! Reading a domain back.

use std::ffi::c_char;

use super::constants::{Coded, element_kind, named_markers};
use super::guard::guard;
use super::handle::{borrow, circum_domain};
use super::output::{Buffer, put, put_count, put_text};
use super::status::circum_status;
use crate::Kind;

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_dimension(
    domain: *const circum_domain,
    out: *mut i32,
) -> circum_status {
    guard(|| unsafe { put(out, borrow(domain)?.dimension() as i32) })
}

/// The number of a domain's points, segments or triangles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count(
    domain: *const circum_domain,
    kind: i32,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(domain)?.count(Kind::decode(kind)?)) })
}

/// Copies the coordinates: dimension scalars for each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_points(
    domain: *const circum_domain,
    coordinates: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("coordinates", coordinates, capacity).copy(borrow(domain)?.points()) })
}

/// Copies the nodes of the elements of a kind other than `CIRCUM_POINTS`: kind + 1 scalars for
/// each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_elements(
    domain: *const circum_domain,
    kind: i32,
    index_base: i32,
    nodes: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity)
            .copy_indices(borrow(domain)?.elements(element_kind(kind)?), index_base)
    })
}

/// `circum_domain_copy_elements` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_elements_64(
    domain: *const circum_domain,
    kind: i32,
    index_base: i32,
    nodes: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity)
            .copy_indices(borrow(domain)?.elements(element_kind(kind)?), index_base)
    })
}

/// Copies one marker for each item of a kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_markers(
    domain: *const circum_domain,
    kind: i32,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("markers", markers, capacity).copy(borrow(domain)?.markers(Kind::decode(kind)?))
    })
}

/// Copies one weight for each point; 0 where none was set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_weights(
    domain: *const circum_domain,
    weights: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let domain = borrow(domain)?;
        let weight = |point| domain.weights().get(point).copied().unwrap_or(0.0);
        Buffer::new("weights", weights, capacity).fill((0..domain.count(Kind::Points)).map(weight))
    })
}

/// The number of attributes of each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_attributes(
    domain: *const circum_domain,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(domain)?.attribute_count()) })
}

/// Copies the attributes of the points, interleaved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_attributes(
    domain: *const circum_domain,
    attributes: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("attributes", attributes, capacity).copy(borrow(domain)?.attributes()) })
}

/// The number of markers of a kind that have a name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_named_markers(
    domain: *const circum_domain,
    kind: i32,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, named_markers(borrow(domain)?.marker_names(), kind)?.len()) })
}

/// Copies the markers of a kind that have a name, in rising order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_named_markers(
    domain: *const circum_domain,
    kind: i32,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("markers", markers, capacity).copy(&named_markers(borrow(domain)?.marker_names(), kind)?)
    })
}

/// Copies the name of a marker; it is empty if the marker has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_marker_name(
    domain: *const circum_domain,
    kind: i32,
    marker: i32,
    text: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> circum_status {
    guard(|| unsafe {
        let name = borrow(domain)?.marker_name(Kind::decode(kind)?, marker);
        put_text(name.unwrap_or_default(), text, capacity, length)
    })
}

/// The number of shapes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_shapes(
    domain: *const circum_domain,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(domain)?.shape_count()) })
}

/// The number of corners that were given to `circum_domain_add_corners`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_corners(
    domain: *const circum_domain,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(domain)?.corners().len()) })
}

/// Copies the point of each corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_corners(
    domain: *const circum_domain,
    index_base: i32,
    points: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("points", points, capacity).copy_indices(borrow(domain)?.corners(), index_base)
    })
}

/// `circum_domain_copy_corners` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_corners_64(
    domain: *const circum_domain,
    index_base: i32,
    points: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("points", points, capacity).copy_indices(borrow(domain)?.corners(), index_base)
    })
}

/// The number of hole seeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_holes(
    domain: *const circum_domain,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe {
        let domain = borrow(domain)?;
        put_count(out, domain.holes().len() / domain.dimension())
    })
}

/// Copies the hole seeds: dimension scalars for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_holes(
    domain: *const circum_domain,
    seeds: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("seeds", seeds, capacity).copy(borrow(domain)?.holes()) })
}

/// The number of region seeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_count_regions(
    domain: *const circum_domain,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(domain)?.region_markers().len()) })
}

/// Copies the region seeds: dimension scalars for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_region_seeds(
    domain: *const circum_domain,
    seeds: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("seeds", seeds, capacity).copy(borrow(domain)?.region_seeds()) })
}

/// Copies one marker for each region seed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_region_markers(
    domain: *const circum_domain,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("markers", markers, capacity).copy(borrow(domain)?.region_markers()) })
}

/// Copies one limit for each region seed; infinity where there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_copy_region_limits(
    domain: *const circum_domain,
    limits: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("limits", limits, capacity).copy(borrow(domain)?.region_limits()) })
}
