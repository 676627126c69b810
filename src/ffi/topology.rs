//! Edges, faces, neighbours, and the cells behind constraints.

use super::guard::guard;
use super::handle::{borrow, circum_mesh};
use super::output::{Buffer, put, put_count};
use super::status::{Outcome, circum_status};
use crate::{Contact, Mesh, memory};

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

/// The number of faces of the tetrahedra, constrained or not; 0 in the plane. A mixed solid is refused.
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

/// The most sides that a cell of the mesh has: 3 for triangles and 4 for tetrahedra, and up to 6 in a mixed
/// mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_sides_per_cell(
    mesh: *const circum_mesh,
    out: *mut i32,
) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.sides_per_cell() as i32) })
}

/// Copies the cell behind each side of each cell, or none at the boundary: `circum_mesh_sides_per_cell`
/// scalars for each, with none beyond the cell's own sides. Of two cells behind one face, the lower is given.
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
/// right of each segment in the plane, or behind and in front of each triangle and then each quadrilateral
/// of a solid. `sides` gets which side of those cells it is, from `index_base`. Both get none where there is
/// no cell.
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
        copy_sides(borrow(mesh)?.constraint_cells()?, index_base, cells, sides)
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
        copy_sides(borrow(mesh)?.constraint_cells()?, index_base, cells, sides)
    })
}

/// The number of places where a quadrilateral face meets two triangular ones. A mesh that has any is valid,
/// but not conforming.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_nonconforming_contacts(
    mesh: *const circum_mesh,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(mesh)?.nonconforming_contacts()?.len()) })
}

/// Copies three scalars for each of those places into each array. `cells` gets the cell that has the
/// quadrilateral, and then those that have the triangles. `sides` gets which side of those cells it is, from
/// `index_base`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_nonconforming_contacts(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i32,
    sides: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let (cells, sides) = (Buffer::new("cells", cells, capacity), Buffer::new("sides", sides, capacity));
        copy_sides(contact_cells(borrow(mesh)?)?, index_base, cells, sides)
    })
}

/// `circum_mesh_copy_nonconforming_contacts` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_nonconforming_contacts_64(
    mesh: *const circum_mesh,
    index_base: i32,
    cells: *mut i64,
    sides: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let (cells, sides) = (Buffer::new("cells", cells, capacity), Buffer::new("sides", sides, capacity));
        copy_sides(contact_cells(borrow(mesh)?)?, index_base, cells, sides)
    })
}

fn contact_cells(mesh: &Mesh) -> Outcome<(Vec<u32>, Vec<u32>)> {
    let contacts = mesh.nonconforming_contacts()?;
    let each = |field: fn(&Contact) -> [u32; 3]| memory::collect(contacts.iter().flat_map(field));
    Ok((each(|contact| contact.cells)?, each(|contact| contact.sides)?))
}

fn copy_sides<I: Copy + From<i32> + Send>(
    (found_cells, found_sides): (Vec<u32>, Vec<u32>),
    index_base: i32,
    cells: Buffer<I>,
    sides: Buffer<I>,
) -> Outcome {
    sides.check(found_sides.len())?;
    cells.copy_indices(&found_cells, index_base)?;
    sides.copy_indices(&found_sides, index_base)
}
