//! The calls that mesh.

use super::guard::guard_status;
use super::handle::{borrow, borrow_mut, circum_domain, circum_mesh, circum_options, create};
use super::status::{CIRCUM_INCOMPLETE, CIRCUM_OK, Outcome, circum_status};
use crate::{Domain, Mesh, Options};

/// Makes the Delaunay triangulation of a point set, or the constrained one of a domain, with no
/// refinement. Input points keep their indices and coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_triangulate(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { make(domain, options, out, crate::triangulate) }
}

/// Makes a quality mesh of triangles or tetrahedra that conforms to the domain. Input points keep
/// their indices and coordinates, and new ones follow. With `CIRCUM_INCOMPLETE` there is a mesh too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_generate(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { make(domain, options, out, crate::generate) }
}

/// Samples the surfaces of a domain anew, to within `distance` both ways: triangles in space, with no
/// tetrahedra. With `CIRCUM_INCOMPLETE` there is a mesh too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_approximate_surface(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { make(domain, options, out, crate::approximate_surface) }
}

/// Samples a domain as `circum_approximate_surface` does, and fills it with tetrahedra that conform at
/// the interfaces of its materials.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_approximate_volume(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_mesh,
) -> circum_status {
    unsafe { make(domain, options, out, crate::approximate_volume) }
}

/// Refines a mesh of triangles or tetrahedra further, in place. Its points keep their indices and
/// coordinates. Callbacks may read the mesh, which stays as it was until the call succeeds, but must
/// not change or destroy it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_refine(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::refined) })
}

/// Improves the shapes of the cells in place, for a mesh from any source. Points keep their indices.
/// Inner ones move, and those inside a straight run of segments or a flat facet slide along it unless
/// `preserve_boundary` is set. The geometry, the markers and the grading are kept. In three dimensions,
/// points may be appended, or with `drop_unused` removed, and the numbers of cells and constraints may
/// change, so count them again. The rules for callbacks are those of `circum_refine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_improve(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::improved) })
}

/// Refines and coarsens a mesh of triangles or tetrahedra in place, to the sizes and bounds of the options.
/// The geometry, the markers and the parts that already fit stay as they are. The points that stay come
/// first, in their order, and `circum_mesh_copy_point_map` gives their new indices. The others are new, with
/// attributes that are interpolated on the old mesh. The rules for callbacks are those of `circum_refine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_adapt(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::adapted) })
}

/// Merges the points of a planar mesh from any source in place, as far as `min_angle` and the sizes allow.
/// An angle that is below the bound gets no smaller, and the geometry and the markers are kept. The points
/// are numbered as by `circum_adapt`, and the rules for callbacks are those of `circum_refine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_simplify(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::simplified) })
}

/// Gives a mesh the `order` and the `basis` of the options, in place. Its points and its cells stay as they
/// are. The new nodes lie on the curves of the domain that the mesh was made of, if it has any. An order of
/// 1 takes the nodes away. The rules for callbacks are those of `circum_refine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_elevate(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::elevated) })
}

/// Joins triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids, in place. The mesh
/// must be valid, of order 1, and of simplices alone. The result is mixed: it can be examined, renumbered,
/// written and drawn, but not remeshed or searched. The rules for callbacks are those of `circum_refine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_recombine(
    mesh: *mut circum_mesh,
    options: *const circum_options,
) -> circum_status {
    guard_status(|| unsafe { replace(mesh, options, Mesh::recombined) })
}

/// Gives the caller the mesh that a job makes of a domain.
unsafe fn make(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_mesh,
    job: fn(&Domain, &Options) -> crate::Result<Mesh>,
) -> circum_status {
    let mut success = CIRCUM_OK;
    let status = unsafe {
        create(out, || {
            Ok(job(borrow(domain)?, &snapshot(options)?).inspect(|mesh| success = status_of(mesh))?)
        })
    };
    if status < 0 { status } else { success }
}

/// Replaces a mesh by what a job makes of it. Until then, callbacks may read it.
unsafe fn replace(
    mesh: *mut circum_mesh,
    options: *const circum_options,
    job: fn(&Mesh, &Options) -> crate::Result<Mesh>,
) -> Outcome<circum_status> {
    let options = unsafe { snapshot(options) }?;
    let made = job(unsafe { borrow(mesh) }?, &options)?;
    let status = status_of(&made);
    *unsafe { borrow_mut(mesh) }? = made;
    Ok(status)
}

/// A copy, so that a callback may change or destroy the options of the running call.
pub(super) unsafe fn snapshot(options: *const circum_options) -> Outcome<Options> {
    if options.is_null() { Ok(Options::new()) } else { unsafe { borrow(options) }.cloned() }
}

pub(super) fn status_of(mesh: &Mesh) -> circum_status {
    if mesh.is_complete() { CIRCUM_OK } else { CIRCUM_INCOMPLETE }
}
