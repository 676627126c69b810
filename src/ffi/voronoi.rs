//! The Voronoi dual.

use super::guard::guard;
use super::handle::{borrow, circum_mesh, circum_voronoi, create, destroy};
use super::output::{Buffer, put_count};
use super::status::circum_status;
use crate::Voronoi;

/// A dual, with the dimension that its arrays do not record.
pub(super) struct Dual {
    diagram: Voronoi,
    dimension: usize,
}

/// Makes the dual of a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_create(
    mesh: *const circum_mesh,
    out: *mut *mut circum_voronoi,
) -> circum_status {
    unsafe {
        create(out, || {
            let mesh = borrow(mesh)?;
            Ok(Dual { diagram: mesh.voronoi()?, dimension: mesh.dimension() })
        })
    }
}

/// Frees a dual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_destroy(voronoi: *mut circum_voronoi) {
    unsafe { destroy(voronoi) }
}

/// The number of dual points: one for each cell of the mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_count_points(
    voronoi: *const circum_voronoi,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe {
        let dual = borrow(voronoi)?;
        put_count(out, dual.diagram.points.len() / dual.dimension)
    })
}

/// Copies the circumcentre of each cell: dimension scalars for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_points(
    voronoi: *const circum_voronoi,
    coordinates: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("coordinates", coordinates, capacity).copy(&borrow(voronoi)?.diagram.points)
    })
}

/// The number of dual edges: one for each edge of a planar mesh or face of a solid one, in the same
/// order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_count_edges(
    voronoi: *const circum_voronoi,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(voronoi)?.diagram.edges.len() / 2) })
}

/// Copies the two ends of each dual edge: the dual points on the left and the right of the mesh's
/// edge, or behind and in front of its face. The second is none at the boundary, where the dual edge
/// is a ray.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_edges(
    voronoi: *const circum_voronoi,
    index_base: i32,
    ends: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("ends", ends, capacity).copy_indices(&borrow(voronoi)?.diagram.edges, index_base)
    })
}

/// `circum_voronoi_copy_edges` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_edges_64(
    voronoi: *const circum_voronoi,
    index_base: i32,
    ends: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("ends", ends, capacity).copy_indices(&borrow(voronoi)?.diagram.edges, index_base)
    })
}

/// Copies the unit direction of each dual edge, from its first end to its second: dimension scalars
/// for each. Rays leave the mesh along it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_directions(
    voronoi: *const circum_voronoi,
    directions: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("directions", directions, capacity).copy(&borrow(voronoi)?.diagram.directions)
    })
}

/// The number of dual polygons: one for each edge of a solid mesh, in the same order; 0 in the plane.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_count_faces(
    voronoi: *const circum_voronoi,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(voronoi)?.diagram.face_sizes.len()) })
}

/// Copies the number of nodes of each dual polygon, its gaps included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_face_sizes(
    voronoi: *const circum_voronoi,
    sizes: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("sizes", sizes, capacity).copy_sizes(&borrow(voronoi)?.diagram.face_sizes)
    })
}

/// The sum of the sizes of the dual polygons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_count_face_nodes(
    voronoi: *const circum_voronoi,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(voronoi)?.diagram.face_nodes.len()) })
}

/// Copies the dual points of one polygon after another, in the right-handed sense about the mesh's
/// edge. At the boundary a polygon is unbounded, and none stands for the gap between its rays, after
/// the last point. Where parts of the mesh touch along the edge, each has a gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_face_nodes(
    voronoi: *const circum_voronoi,
    index_base: i32,
    nodes: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity).copy_indices(&borrow(voronoi)?.diagram.face_nodes, index_base)
    })
}

/// `circum_voronoi_copy_face_nodes` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_voronoi_copy_face_nodes_64(
    voronoi: *const circum_voronoi,
    index_base: i32,
    nodes: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("nodes", nodes, capacity).copy_indices(&borrow(voronoi)?.diagram.face_nodes, index_base)
    })
}
