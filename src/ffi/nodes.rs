//! Reading back the nodes of elements of any order.

use super::constants::{Coded, element_kind};
use super::guard::guard;
use super::handle::{borrow, circum_mesh};
use super::output::{Buffer, put, put_count};
use super::status::circum_status;
use crate::Mesh;

/// The degree of the elements: 1 for straight ones with no nodes but their corners. At any order, the points
/// of a mesh and `circum_mesh_copy_elements` are the corners alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_order(mesh: *const circum_mesh, out: *mut i32) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.order() as i32) })
}

/// What the nodes stand for: a `CIRCUM_BASIS_` constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_basis(mesh: *const circum_mesh, out: *mut i32) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.basis().code()) })
}

/// The number of nodes. The first ones are the points, and at order 1 there are no others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_count_nodes(mesh: *const circum_mesh, out: *mut i64) -> circum_status {
    guard(|| unsafe { put_count(out, node_count(borrow(mesh)?)) })
}

/// Copies the coordinates: dimension scalars for each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_nodes(
    mesh: *const circum_mesh,
    coordinates: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        Buffer::new("coordinates", coordinates, capacity).convert(mesh, mesh.nodes(), |&x| x)
    })
}

/// Copies one weight for each node; they are all 1 unless the basis is `CIRCUM_BASIS_BEZIER`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_weights(
    mesh: *const circum_mesh,
    weights: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        let weight = |node| mesh.weights().get(node).copied().unwrap_or(1.0);
        Buffer::new("weights", weights, capacity).fill((0..node_count(mesh)).map(weight))
    })
}

/// The number of nodes of each element of a kind other than `CIRCUM_POINTS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_nodes_per_element(
    mesh: *const circum_mesh,
    kind: i32,
    out: *mut i32,
) -> circum_status {
    guard(|| unsafe { put(out, borrow(mesh)?.nodes_per_element(element_kind(kind)?) as i32) })
}

/// Copies all the nodes of the elements of a kind: `circum_mesh_nodes_per_element` scalars for each. They are
/// in Gmsh's order, which starts with the corners.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_element_nodes(
    mesh: *const circum_mesh,
    kind: i32,
    index_base: i32,
    nodes: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        Buffer::new("nodes", nodes, capacity).copy_nodes(
            mesh,
            mesh.element_nodes(element_kind(kind)?),
            index_base,
        )
    })
}

/// `circum_mesh_copy_element_nodes` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_element_nodes_64(
    mesh: *const circum_mesh,
    kind: i32,
    index_base: i32,
    nodes: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        Buffer::new("nodes", nodes, capacity).copy_nodes(
            mesh,
            mesh.element_nodes(element_kind(kind)?),
            index_base,
        )
    })
}

/// Copies where the nodes lie in an element of a kind: for each of `circum_mesh_nodes_per_element` nodes, its
/// barycentric coordinates times the order, one for each corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_reference_nodes(
    mesh: *const circum_mesh,
    kind: i32,
    coordinates: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("coordinates", coordinates, capacity)
            .copy_sizes(&borrow(mesh)?.reference_nodes(element_kind(kind)?))
    })
}

/// Copies, for each cell, a lower bound on its least Jacobian over its greatest. It is 1 for a straight cell,
/// and a positive one proves the cell valid. A cell that is no simplex has the least determinant of the unit
/// edges at a corner, over that of the regular cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_copy_scaled_jacobians(
    mesh: *const circum_mesh,
    values: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe { Buffer::new("values", values, capacity).copy(&borrow(mesh)?.scaled_jacobians()?) })
}

fn node_count(mesh: &Mesh) -> usize {
    mesh.nodes().len() / mesh.dimension()
}
