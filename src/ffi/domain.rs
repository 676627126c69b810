//! Making and filling a domain.

use std::ffi::c_char;

use super::constants::Coded;
use super::guard::guard;
use super::handle::{borrow, borrow_mut, circum_domain, circum_shape, create, destroy};
use super::input::{array, attribute_table, axes, base, file_path, optional_markers, string};
use super::status::circum_status;
use crate::{Domain, Kind};

/// Makes an empty domain in 2 or 3 dimensions. Its items are numbered from `index_base`, which is 0
/// or 1, in the `add` calls and in messages; its meshes inherit that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_create(
    dimension: i32,
    index_base: i32,
    out: *mut *mut circum_domain,
) -> circum_status {
    unsafe { create(out, || Ok(Domain::with_index_base(axes(dimension)?, base(index_base)?)?)) }
}

/// Reads a domain, in the format that the file's extension names. Its index base is 0, however the
/// file is numbered. A labelled image gives a domain of one shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_read(
    path: *const c_char,
    out: *mut *mut circum_domain,
) -> circum_status {
    unsafe {
        create(out, || {
            let mut domain = Domain::read(file_path(path)?)?;
            domain.complex.index_base = 0;
            Ok(domain)
        })
    }
}

/// Makes an independent copy of a domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_clone(
    domain: *const circum_domain,
    out: *mut *mut circum_domain,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(domain)?.try_clone()?)) }
}

/// Frees a domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_destroy(domain: *mut circum_domain) {
    unsafe { destroy(domain) }
}

/// Writes a domain, in the format that the file's extension names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_write(
    domain: *const circum_domain,
    path: *const c_char,
) -> circum_status {
    guard(|| unsafe { Ok(borrow(domain)?.write(file_path(path)?)?) })
}

/// Writes a domain in a named format, whatever the extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_write_as(
    domain: *const circum_domain,
    path: *const c_char,
    format: *const c_char,
) -> circum_status {
    guard(|| unsafe { Ok(borrow(domain)?.write_as(file_path(path)?, string("format", format)?)?) })
}

/// Numbers items from 0 or 1 in later `add` calls, in messages and in Triangle's and TetGen's files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_set_index_base(
    domain: *mut circum_domain,
    index_base: i32,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(domain)?.complex.index_base = base(index_base)?;
        Ok(())
    })
}

/// Appends `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_points(
    domain: *mut circum_domain,
    count: i64,
    coordinates: *const f64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain)?;
        let coordinates = array("coordinates", coordinates, count, domain.dimension())?;
        Ok(domain.add_points(coordinates, optional_markers(markers, count)?)?)
    })
}

/// Appends `count` segments, each a pair of points that were added before. Segments may cross,
/// overlap and repeat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_segments(
    domain: *mut circum_domain,
    count: i64,
    ends: *const i32,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let ends = array("ends", ends, count, 2)?;
        Ok(borrow_mut(domain)?.add_segments(ends, optional_markers(markers, count)?)?)
    })
}

/// `circum_domain_add_segments` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_segments_64(
    domain: *mut circum_domain,
    count: i64,
    ends: *const i64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let ends = array("ends", ends, count, 2)?;
        Ok(borrow_mut(domain)?.add_segments(ends, optional_markers(markers, count)?)?)
    })
}

/// Appends `count` triangular facets to a domain in three dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_triangles(
    domain: *mut circum_domain,
    count: i64,
    corners: *const i32,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let corners = array("corners", corners, count, 3)?;
        Ok(borrow_mut(domain)?.add_triangles(corners, optional_markers(markers, count)?)?)
    })
}

/// `circum_domain_add_triangles` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_triangles_64(
    domain: *mut circum_domain,
    count: i64,
    corners: *const i64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let corners = array("corners", corners, count, 3)?;
        Ok(borrow_mut(domain)?.add_triangles(corners, optional_markers(markers, count)?)?)
    })
}

/// Appends a shape to a domain in three dimensions, for sampling. At each point, the earliest shape
/// whose label is not 0 gives the material. If that is one of the shape's `count` labels in `cuts`, the
/// point is outside: such a material cuts itself out of all later shapes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_shape(
    domain: *mut circum_domain,
    shape: *const circum_shape,
    count: i64,
    cuts: *const i32,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(domain)?.add_shape(borrow(shape)?, array("cuts", cuts, count, 1)?)?) })
}

/// Makes corners of `count` points that were added before. Sampling keeps them as vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_corners(
    domain: *mut circum_domain,
    count: i64,
    points: *const i32,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(domain)?.add_corners(array("points", points, count, 1)?)?) })
}

/// `circum_domain_add_corners` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_corners_64(
    domain: *mut circum_domain,
    count: i64,
    points: *const i64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(domain)?.add_corners(array("points", points, count, 1)?)?) })
}

/// Appends `count` hole seeds. The part of the domain that holds one, up to the constraints around
/// it, is left empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_holes(
    domain: *mut circum_domain,
    count: i64,
    seeds: *const f64,
) -> circum_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain)?;
        Ok(domain.add_holes(array("seeds", seeds, count, domain.dimension())?)?)
    })
}

/// Appends `count` region seeds. The cells of the part that holds a seed get its marker; where a
/// part holds several, the last one applies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_add_regions(
    domain: *mut circum_domain,
    count: i64,
    seeds: *const f64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain)?;
        let seeds = array("seeds", seeds, count, domain.dimension())?;
        Ok(domain.add_regions(seeds, optional_markers(markers, count)?)?)
    })
}

/// Bounds the area or volume of the cells in each region: one limit for each of the `count` seeds
/// added so far. Zero, a negative value or infinity means no bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_set_region_limits(
    domain: *mut circum_domain,
    count: i64,
    limits: *const f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(domain)?.set_region_limits(array("limits", limits, count, 1)?)?) })
}

/// Gives each of the `count` points added so far a weight, which is a squared length. For a point set
/// in three dimensions, `circum_triangulate` then makes the regular triangulation, in which a point
/// that heavier ones hide is in no cell. Points that are added later have the weight 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_set_weights(
    domain: *mut circum_domain,
    count: i64,
    weights: *const f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(domain)?.set_weights(array("weights", weights, count, 1)?)?) })
}

/// Gives each of the `count` points added so far `per_point` interleaved attributes, which meshing
/// interpolates linearly at new points. Points that are added later get zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_set_attributes(
    domain: *mut circum_domain,
    count: i64,
    per_point: i32,
    attributes: *const f64,
) -> circum_status {
    guard(|| unsafe {
        let (per_point, attributes) = attribute_table(count, per_point, attributes)?;
        Ok(borrow_mut(domain)?.set_attributes(per_point, attributes)?)
    })
}

/// Names a marker; a region's marker has the kind of the cells. Names pass to the mesh, and into
/// the file formats that have them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_set_marker_name(
    domain: *mut circum_domain,
    kind: i32,
    marker: i32,
    name: *const c_char,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(domain)?.set_marker_name(Kind::decode(kind)?, marker, string("name", name)?);
        Ok(())
    })
}
