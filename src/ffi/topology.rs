//! Edges, faces, neighbours, and the cells behind constraints.

use super::guard::guard;
use super::handle::{borrow, circum_mesh};
use super::output::{Buffer, put_count};
use super::status::{Outcome, circum_status};
use crate::Mesh;

/// The number of edges, constrained or not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_edges(mesh: *const circum_mesh, out: *mut i64) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.edge_count()?) })
}

/// Copies the two ends of every edge. In the plane, an edge of the boundary has the mesh on its left.
/// In three dimensions, each has its lower end first, and they are sorted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_edges(
    mesh: *const circum_mesh,
    index_base: i32,
    ends: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("ends", ends, capacity).copy_indices(&borrow(mesh)?.edges()?, index_base) })
}

/// `circum_mesh_copy_edges` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_edges_64(
    mesh: *const circum_mesh,
    index_base: i32,
    ends: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("ends", ends, capacity).copy_indices(&borrow(mesh)?.edges()?, index_base) })
}

/// Copies one marker for each edge: that of the segment on it, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_edge_markers(
    mesh: *const circum_mesh,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("markers", markers, capacity).copy(&borrow(mesh)?.edge_markers()?) })
}

/// The number of faces of the tetrahedra, constrained or not; 0 in the plane.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_faces(mesh: *const circum_mesh, out: *mut i64) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.face_count()?) })
}

/// Copies the three corners of every face. A face points out of the first cell that has it, so one on
/// the boundary points outwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_faces(
    mesh: *const circum_mesh,
    index_base: i32,
    corners: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("corners", corners, capacity).copy_indices(&borrow(mesh)?.faces()?, index_base)
    })
}

/// `circum_mesh_copy_faces` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_faces_64(
    mesh: *const circum_mesh,
    index_base: i32,
    corners: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("corners", corners, capacity).copy_indices(&borrow(mesh)?.faces()?, index_base)
    })
}

/// Copies one marker for each face: that of the constrained triangle on it, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_face_markers(
    mesh: *const circum_mesh,
    markers: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("markers", markers, capacity).copy(&borrow(mesh)?.face_markers()?) })
}

/// Copies the cell behind each side of each cell, or none at the boundary: as many scalars as the
/// cells have nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_neighbours(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("cells", cells, capacity).copy_indices(&borrow(mesh)?.neighbours()?, index_base)
    })
}

/// `circum_mesh_copy_neighbours` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_neighbours_64(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("cells", cells, capacity).copy_indices(&borrow(mesh)?.neighbours()?, index_base)
    })
}

/// Copies two scalars for each constraint into each array. `cells` gets the cells on the left and the
/// right of each segment in the plane, or behind and in front of each triangle in three dimensions.
/// `sides` gets which side of those cells it is, from `index_base`. Both get none where there is no
/// cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_constraint_cells(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i32,
    sides: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let (cells, sides) = (Buffer::new("cells", cells, capacity), Buffer::new("sides", sides, capacity));
        copy_constraint_cells(borrow(mesh)?, index_base, cells, sides)
    })
}

/// `circum_mesh_copy_constraint_cells` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_constraint_cells_64(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i64,
    sides: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let (cells, sides) = (Buffer::new("cells", cells, capacity), Buffer::new("sides", sides, capacity));
        copy_constraint_cells(borrow(mesh)?, index_base, cells, sides)
    })
}

fn copy_constraint_cells<I: Copy + From<i32> + Send>(
    mesh: &Mesh,
    index_base: i32,
    cells: Buffer<I>,
    sides: Buffer<I>,
) -> Outcome {
    let (found_cells, found_sides) = mesh.constraint_cells()?;
    sides.check(found_sides.len())?;
    cells.copy_indices(&found_cells, index_base)?;
    sides.copy_indices(&found_sides, index_base)
}
