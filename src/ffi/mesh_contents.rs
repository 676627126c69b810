//! Reading a mesh back.

use std::ffi::c_char;

use super::constants::{Coded, element_kind, named_markers};
use super::guard::guard;
use super::handle::{borrow, circum_mesh};
use super::output::{Buffer, put, put_count, put_text};
use super::status::circum_status;
use crate::Kind;

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_dimension(mesh: *const circum_mesh, out: *mut i32) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.dimension() as i32) })
}

/// The number of items of a kind. Below the dimension of the cells, a kind means the constrained
/// elements. A kind that the mesh lacks has count 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count(
    mesh: *const circum_mesh,
    kind: i32,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.count(Kind::decode(kind)?)) })
}

/// Copies the coordinates: dimension scalars for each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_points(
    mesh: *const circum_mesh,
    coordinates: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("coordinates", coordinates, capacity).convert(
            borrow(mesh)?,
            borrow(mesh)?.points(),
            |&x| x,
        )
    })
}

/// Copies the nodes of the elements of a kind other than `CIRCUM_POINTS`: for each, as many
/// scalars as the kind has nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_elements(
    mesh: *const circum_mesh,
    kind: i32,
    index_base: i32,
    nodes: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity).copy_elements(borrow(mesh)?, element_kind(kind)?, index_base)
    })
}

/// `circum_mesh_copy_elements` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_elements_64(
    mesh: *const circum_mesh,
    kind: i32,
    index_base: i32,
    nodes: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity).copy_elements(borrow(mesh)?, element_kind(kind)?, index_base)
    })
}

/// Copies one marker for each item of a kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_markers(
    mesh: *const circum_mesh,
    kind: i32,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("markers", markers, capacity).convert(
            borrow(mesh)?,
            borrow(mesh)?.markers(Kind::decode(kind)?),
            |&marker| marker,
        )
    })
}

/// The number of attributes of each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_attributes(
    mesh: *const circum_mesh,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.attribute_count()) })
}

/// Copies the attributes of the points, interleaved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_attributes(
    mesh: *const circum_mesh,
    attributes: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("attributes", attributes, capacity).copy(borrow(mesh)?.attributes()) })
}

/// The number of markers of a kind that have a name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_named_markers(
    mesh: *const circum_mesh,
    kind: i32,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, named_markers(borrow(mesh)?.marker_names(), kind)?.len()) })
}

/// Copies the markers of a kind that have a name, in rising order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_named_markers(
    mesh: *const circum_mesh,
    kind: i32,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("markers", markers, capacity).copy(&named_markers(borrow(mesh)?.marker_names(), kind)?)
    })
}

/// Copies the name of a marker; it is empty if the marker has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_marker_name(
    mesh: *const circum_mesh,
    kind: i32,
    marker: i32,
    text: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> circum_status {
    guard(|| unsafe {
        let name = borrow(mesh)?.marker_name(Kind::decode(kind)?, marker);
        put_text(name.unwrap_or_default(), text, capacity, length)
    })
}

/// The kind of the cells: `CIRCUM_TRIANGLES` in the plane and on a surface, and `CIRCUM_TETRAHEDRA` in
/// a solid. So it is for a mixed mesh, whose cells also have the other kinds of that dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_cell_kind(mesh: *const circum_mesh, out: *mut i32) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.cell_kind().code()) })
}

/// The number of cells of all kinds. They are numbered through the kinds, in the order of those: triangles
/// and quadrilaterals; or tetrahedra, hexahedra, prisms and pyramids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_cells(mesh: *const circum_mesh, out: *mut i64) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.cell_count()) })
}

/// Copies one limit for each cell, as given to `circum_mesh_set_cell_limits`; infinity where there
/// is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_cell_limits(
    mesh: *const circum_mesh,
    limits: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        let limit = |cell| mesh.cell_limits().get(cell).copied().unwrap_or(f64::INFINITY);
        Buffer::new("limits", limits, capacity).fill((0..mesh.cell_count()).map(limit))
    })
}

/// The number of input points of the call that made the mesh; 0 for a mesh from a file or from
/// arrays, and after an edit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_point_map(
    mesh: *const circum_mesh,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.point_map().len()) })
}

/// Copies, for each input point, the point that stands for it: a repeated point maps to its first
/// copy, and a point outside the mesh to none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_point_map(
    mesh: *const circum_mesh,
    index_base: i32,
    points: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("points", points, capacity).copy_indices(borrow(mesh)?.point_map(), index_base)
    })
}

/// `circum_mesh_copy_point_map` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_point_map_64(
    mesh: *const circum_mesh,
    index_base: i32,
    points: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("points", points, capacity).copy_indices(borrow(mesh)?.point_map(), index_base)
    })
}

/// The number of interfaces between the materials of a mesh that was sampled from shapes; 0 for any
/// other mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_interfaces(
    mesh: *const circum_mesh,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.interfaces().len()) })
}

/// Copies 3 scalars for each interface: the marker of its triangles, the label behind them, and the
/// label in front of them. The label 0 is the outside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_interfaces(
    mesh: *const circum_mesh,
    interfaces: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("interfaces", interfaces, capacity).copy(borrow(mesh)?.interfaces().as_flattened())
    })
}
