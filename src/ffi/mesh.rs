//! Meshes from arrays and files, and to files.

use std::ffi::c_char;

use super::constants::{Coded, element_kind};
use super::guard::guard;
use super::handle::{borrow, borrow_mut, circum_mesh, create, destroy};
use super::input::{array, attribute_table, axes, base, file_path, optional_markers, string};
use super::status::circum_status;
use crate::{Kind, Mesh};

/// Makes an empty mesh in 2 or 3 dimensions, to be filled from the caller's arrays. Its items are
/// numbered from `index_base`, which is 0 or 1, in `circum_mesh_add_elements` and in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_create(
    dimension: i32,
    index_base: i32,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { create(out, || Ok(Mesh::with_index_base(axes(dimension)?, base(index_base)?)?)) }
}

/// Reads a mesh, in the format that the file's extension names. Its index base is 0, however the
/// file is numbered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_read(path: *const c_char, out: *mut *mut circum_mesh) -> circum_status {
    unsafe {
        create(out, || {
            let mut mesh = Mesh::read(file_path(path)?)?;
            mesh.complex.index_base = 0;
            Ok(mesh)
        })
    }
}

/// Makes an independent copy of a mesh, with its report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_clone(
    mesh: *const circum_mesh,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(mesh)?.try_clone()?)) }
}

/// Frees a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_destroy(mesh: *mut circum_mesh) {
    unsafe { destroy(mesh) }
}

/// Writes a mesh, in the format that the file's extension names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_write(mesh: *const circum_mesh, path: *const c_char) -> circum_status {
    guard(|| unsafe { Ok(borrow(mesh)?.write(file_path(path)?)?) })
}

/// Writes a mesh in a named format, such as "msh22", whatever the extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_write_as(
    mesh: *const circum_mesh,
    path: *const c_char,
    format: *const c_char,
) -> circum_status {
    guard(|| unsafe { Ok(borrow(mesh)?.write_as(file_path(path)?, string("format", format)?)?) })
}

/// Numbers items from 0 or 1 in later `add` calls, in messages and in Triangle's and TetGen's files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_set_index_base(
    mesh: *mut circum_mesh,
    index_base: i32,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(mesh)?.complex.index_base = base(index_base)?;
        Ok(())
    })
}

/// Appends `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_add_points(
    mesh: *mut circum_mesh,
    count: i64,
    coordinates: *const f64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow_mut(mesh)?;
        let coordinates = array("coordinates", coordinates, count, mesh.dimension())?;
        Ok(mesh.add_points(coordinates, optional_markers(markers, count)?)?)
    })
}

/// Appends `count` cells or constraints, on points that were added before. Only the indices are
/// checked here; `circum_mesh_validate` checks the geometry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_add_elements(
    mesh: *mut circum_mesh,
    kind: i32,
    count: i64,
    nodes: *const i32,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let kind = element_kind(kind)?;
        let nodes = array("nodes", nodes, count, kind.node_count())?;
        Ok(borrow_mut(mesh)?.add_elements(kind, nodes, optional_markers(markers, count)?)?)
    })
}

/// `circum_mesh_add_elements` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_add_elements_64(
    mesh: *mut circum_mesh,
    kind: i32,
    count: i64,
    nodes: *const i64,
    markers: *const i32,
) -> circum_status {
    guard(|| unsafe {
        let kind = element_kind(kind)?;
        let nodes = array("nodes", nodes, count, kind.node_count())?;
        Ok(borrow_mut(mesh)?.add_elements(kind, nodes, optional_markers(markers, count)?)?)
    })
}

/// Gives each of the `count` points added so far `per_point` interleaved attributes, which meshing
/// interpolates linearly at new points. Points that are added later get zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_set_attributes(
    mesh: *mut circum_mesh,
    count: i64,
    per_point: i32,
    attributes: *const f64,
) -> circum_status {
    guard(|| unsafe {
        let (per_point, attributes) = attribute_table(count, per_point, attributes)?;
        Ok(borrow_mut(mesh)?.set_attributes(per_point, attributes)?)
    })
}

/// Names a marker, for the file formats that have names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_set_marker_name(
    mesh: *mut circum_mesh,
    kind: i32,
    marker: i32,
    name: *const c_char,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(mesh)?.set_marker_name(Kind::decode(kind)?, marker, string("name", name)?);
        Ok(())
    })
}

/// Bounds the area or volume of the cells that the next `circum_refine` leaves in the place of each
/// of the `count` cells. Zero, a negative value or infinity means no bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_set_cell_limits(
    mesh: *mut circum_mesh,
    count: i64,
    limits: *const f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(mesh)?.set_cell_limits(array("limits", limits, count, 1)?)?) })
}
