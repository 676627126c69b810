//! What a solver needs between two solutions: marks, point location, transfer and renumbering.

use super::constants::Coded;
use super::guard::guard;
use super::handle::{borrow, borrow_mut, circum_mesh};
use super::input::{amount, array, base, check_pointer};
use super::output::Buffer;
use super::status::{Outcome, circum_status};
use crate::{Kind, Mesh, Numbering, Transfer};

/// Has the next `circum_refine` or `circum_adapt` leave, in the place of each of `count` cells, cells of at
/// most `share` of its area or volume. `share` is above 0 and below 1. The cells are numbered from the
/// mesh's own index base, and may repeat. This lowers the limits of `circum_mesh_set_cell_limits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_mark_cells(
    mesh: *mut circum_mesh,
    count: i64,
    cells: *const i32,
    share: f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(mesh)?.mark_cells(array("cells", cells, count, 1)?, share)?) })
}

/// `circum_mesh_mark_cells` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_mark_cells_64(
    mesh: *mut circum_mesh,
    count: i64,
    cells: *const i64,
    share: f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow_mut(mesh)?.mark_cells(array("cells", cells, count, 1)?, share)?) })
}

/// Finds `count` points, in any order, in a planar or a solid mesh. For each, `cells` gets the lowest
/// cell that holds it, and `outside` gets 0; or else they get the nearest cell and 1. Both have room for
/// `point_capacity` scalars. `weights` gets the barycentric coordinates of the point, or of the nearest
/// one in the mesh: one for each node of the cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_locate(
    mesh: *const circum_mesh,
    count: i64,
    coordinates: *const f64,
    index_base: i32,
    cells: *mut i32,
    outside: *mut i32,
    point_capacity: i64,
    weights: *mut f64,
    weight_capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        locate(
            mesh,
            array("coordinates", coordinates, count, mesh.dimension())?,
            index_base,
            Buffer::new("cells", cells, point_capacity),
            Buffer::new("outside", outside, point_capacity),
            Buffer::new("weights", weights, weight_capacity),
        )
    })
}

/// `circum_mesh_locate` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_locate_64(
    mesh: *const circum_mesh,
    count: i64,
    coordinates: *const f64,
    index_base: i32,
    cells: *mut i64,
    outside: *mut i32,
    point_capacity: i64,
    weights: *mut f64,
    weight_capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let mesh = borrow(mesh)?;
        locate(
            mesh,
            array("coordinates", coordinates, count, mesh.dimension())?,
            index_base,
            Buffer::new("cells", cells, point_capacity),
            Buffer::new("outside", outside, point_capacity),
            Buffer::new("weights", weights, weight_capacity),
        )
    })
}

fn locate<I: Copy + From<i32> + Send>(
    mesh: &Mesh,
    coordinates: &[f64],
    index_base: i32,
    cells: Buffer<I>,
    outside: Buffer<i32>,
    weights: Buffer<f64>,
) -> Outcome {
    let count = coordinates.len() / mesh.dimension();
    base(index_base)?;
    cells.check(count)?;
    outside.check(count)?;
    weights.check(coordinates.len() + count)?;
    let found = mesh.locate(coordinates)?;
    cells.copy_indices(&found.cells, index_base)?;
    outside.fill(found.outside.into_iter().map(i32::from))?;
    weights.copy(&found.weights)
}

/// Carries a field from `mesh` to `target`, by a `CIRCUM_TRANSFER_` method. `values` has `components`
/// interleaved scalars for each of the `count` points or cells of `mesh`, and `results` gets as many for
/// each of the target's. Outside `mesh`, the nearest values apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_transfer(
    mesh: *const circum_mesh,
    target: *const circum_mesh,
    method: i32,
    count: i64,
    components: i32,
    values: *const f64,
    results: *mut f64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        check_pointer("target", target.cast::<Mesh>())?;
        let (mesh, target, method) = (borrow(mesh)?, borrow(target)?, Transfer::decode(method)?);
        let (components, results) =
            (amount("components", components)?, Buffer::new("results", results, capacity));
        let values = array("values", values, count, components)?;
        results.check(components.saturating_mul(method.count(target)))?;
        let carried = mesh.transfer(target, method, components, values)?;
        results.copy(&carried)
    })
}

/// Puts the points and the cells in a `CIRCUM_NUMBERING_` order; points in no cell come last. All that
/// the mesh holds follows. For each point and cell in the new order, `old_points` and `old_cells` get
/// the index that it had before. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_renumber(
    mesh: *mut circum_mesh,
    numbering: i32,
    index_base: i32,
    old_points: *mut i32,
    point_capacity: i64,
    old_cells: *mut i32,
    cell_capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let points = Buffer::optional("old_points", old_points, point_capacity);
        let cells = Buffer::optional("old_cells", old_cells, cell_capacity);
        renumber(borrow_mut(mesh)?, numbering, index_base, points, cells)
    })
}

/// `circum_mesh_renumber` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_renumber_64(
    mesh: *mut circum_mesh,
    numbering: i32,
    index_base: i32,
    old_points: *mut i64,
    point_capacity: i64,
    old_cells: *mut i64,
    cell_capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        let points = Buffer::optional("old_points", old_points, point_capacity);
        let cells = Buffer::optional("old_cells", old_cells, cell_capacity);
        renumber(borrow_mut(mesh)?, numbering, index_base, points, cells)
    })
}

/// Every argument is checked before the mesh changes.
fn renumber<I: Copy + From<i32> + Send>(
    mesh: &mut Mesh,
    numbering: i32,
    index_base: i32,
    points: Option<Buffer<I>>,
    cells: Option<Buffer<I>>,
) -> Outcome {
    base(index_base)?;
    points.iter().try_for_each(|points| points.check(mesh.count(Kind::Points)))?;
    cells.iter().try_for_each(|cells| cells.check(mesh.cell_count()))?;
    let done = mesh.renumber(Numbering::decode(numbering)?)?;
    points.map_or(Ok(()), |points| points.copy_indices(&done.old_points, index_base))?;
    cells.map_or(Ok(()), |cells| cells.copy_indices(&done.old_cells, index_base))
}
