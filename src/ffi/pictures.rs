//! Pictures of meshes and domains.

use std::ffi::c_char;
use std::ptr::null;

use super::constants::{
    CIRCUM_COLOUR_CELL_FIELD, CIRCUM_COLOUR_KIND, CIRCUM_COLOUR_POINT_FIELD, CIRCUM_COLOUR_QUALITY,
    CIRCUM_COLOUR_REGION, CIRCUM_CUT_AUTOMATIC, CIRCUM_CUT_NONE, CIRCUM_CUT_PLANE,
};
use super::guard::guard;
use super::handle::{borrow, circum_domain, circum_mesh};
use super::input::{array, file_path};
use super::status::{Outcome, circum_status, fail};
use crate::geometry::vector::spatial;
use crate::{Colouring, Cut, View};

/// Writes an SVG picture with a `CIRCUM_COLOUR_` colouring. A field has `count` values, one for
/// each point or cell; for the other colourings `count` is 0. A solid mesh is cut open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_draw(
    mesh: *const circum_mesh,
    path: *const c_char,
    colouring: i32,
    count: i64,
    values: *const f64,
) -> circum_status {
    unsafe {
        circum_mesh_draw_view(mesh, path, colouring, count, values, null(), CIRCUM_CUT_AUTOMATIC, null())
    }
}

/// `circum_mesh_draw` in three dimensions, with a chosen view. `eye` has three scalars, the direction
/// towards the viewer, or is null for the default. `cut` is a `CIRCUM_CUT_` constant. `plane` has the
/// four scalars of `CIRCUM_CUT_PLANE`, and is null for the other cuts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_mesh_draw_view(
    mesh: *const circum_mesh,
    path: *const c_char,
    colouring: i32,
    count: i64,
    values: *const f64,
    eye: *const f64,
    cut: i32,
    plane: *const f64,
) -> circum_status {
    guard(|| unsafe {
        let colouring = colours(colouring, array("values", values, count, 1)?)?;
        Ok(borrow(mesh)?.draw_view(file_path(path)?, colouring, &view(eye, cut, plane)?)?)
    })
}

/// Writes an SVG picture of a domain, with a view as in `circum_mesh_draw_view`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_draw_view(
    domain: *const circum_domain,
    path: *const c_char,
    eye: *const f64,
    cut: i32,
    plane: *const f64,
) -> circum_status {
    guard(|| unsafe { Ok(borrow(domain)?.draw_view(file_path(path)?, &view(eye, cut, plane)?)?) })
}

fn colours(colouring: i32, values: &[f64]) -> Outcome<Colouring<'_>> {
    Ok(match (colouring, values.len()) {
        (CIRCUM_COLOUR_REGION, 0) => Colouring::Region,
        (CIRCUM_COLOUR_QUALITY, 0) => Colouring::Quality,
        (CIRCUM_COLOUR_KIND, 0) => Colouring::Kind,
        (CIRCUM_COLOUR_POINT_FIELD, _) => Colouring::PointField(values),
        (CIRCUM_COLOUR_CELL_FIELD, _) => Colouring::CellField(values),
        (CIRCUM_COLOUR_REGION | CIRCUM_COLOUR_QUALITY | CIRCUM_COLOUR_KIND, count) => {
            fail!(CIRCUM_ERROR_ARGUMENT, "count is {count}, but only a field takes values")
        }
        _ => fail!(CIRCUM_ERROR_ARGUMENT, "colouring is {colouring}; it must be a CIRCUM_COLOUR_ constant"),
    })
}

unsafe fn view(eye: *const f64, cut: i32, plane: *const f64) -> Outcome<View> {
    let view = View::new().with_cut(match (cut, plane.is_null()) {
        (CIRCUM_CUT_AUTOMATIC, true) => Cut::Automatic,
        (CIRCUM_CUT_NONE, true) => Cut::None,
        (CIRCUM_CUT_PLANE, _) => {
            let plane = unsafe { array("plane", plane, 1, 4) }?;
            Cut::Plane { normal: spatial(plane), offset: plane[3] }
        }
        (CIRCUM_CUT_AUTOMATIC | CIRCUM_CUT_NONE, false) => {
            fail!(CIRCUM_ERROR_ARGUMENT, "there is a plane, but only CIRCUM_CUT_PLANE takes one")
        }
        _ => fail!(CIRCUM_ERROR_ARGUMENT, "cut is {cut}; it must be a CIRCUM_CUT_ constant"),
    });
    Ok(if eye.is_null() { view } else { view.with_eye(spatial(unsafe { array("eye", eye, 1, 3) }?)) })
}
