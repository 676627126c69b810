//! Shapes: solids for sampling, known by the label at each point.

use std::ffi::{c_char, c_void};

use super::callback::{UserData, batch_function, circum_label_fn, circum_level_fn, circum_release_fn};
use super::handle::{borrow, circum_domain, circum_shape, create, destroy};
use super::input::{array, file_path, fixed, grid_counts};
use super::status::{Outcome, circum_status};
use crate::Shape;

/// The part of a box in which a callback's value is negative. `low` and `high` are the corners of the
/// box, with 3 coordinates each, and `label` is not 0. `release` may be null; `user` must then last as
/// long as the shape, its clones and any domain that they were added to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_level_set(
    low: *const f64,
    high: *const f64,
    label: i32,
    callback: circum_level_fn,
    user: *mut c_void,
    release: circum_release_fn,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe {
        let user = UserData::new(user, release);
        create(out, || {
            let function = batch_function("level set", 1, callback, user)?;
            Ok(Shape::level_set(fixed("low", low)?, fixed("high", high)?, label, function)?)
        })
    }
}

/// The same in the plane, for `circum_generate`: `low`, `high` and the callback's points have 2 coordinates each.
/// A mesh keeps the callback and calls it when it is changed, so `user` must last as long as that too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_planar_level_set(
    low: *const f64,
    high: *const f64,
    label: i32,
    callback: circum_level_fn,
    user: *mut c_void,
    release: circum_release_fn,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe {
        let user = UserData::new(user, release);
        create(out, || {
            let function = batch_function("level set", 1, callback, user)?;
            Ok(Shape::planar_level_set(fixed("low", low)?, fixed("high", high)?, label, function)?)
        })
    }
}

/// The materials that a callback names in a box. The other arguments are as for
/// `circum_shape_level_set`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_from_labels(
    low: *const f64,
    high: *const f64,
    callback: circum_label_fn,
    user: *mut c_void,
    release: circum_release_fn,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe {
        let user = UserData::new(user, release);
        create(out, || {
            let function = batch_function("label", 1, callback, user)?;
            Ok(Shape::from_labels(fixed("low", low)?, fixed("high", high)?, function)?)
        })
    }
}

/// The materials of an image: one label for each voxel, with x varying fastest. `origin` is the centre
/// of the first voxel; it, `spacing` and `counts` have 3 entries each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_from_voxels(
    origin: *const f64,
    spacing: *const f64,
    counts: *const i64,
    labels: *const i32,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe {
        create(out, || {
            let (counts, labels) = voxels("labels", labels, counts)?;
            Ok(Shape::from_voxels(counts, fixed("origin", origin)?, fixed("spacing", spacing)?, labels)?)
        })
    }
}

/// The part of a grey image that is above a level. It has one finite value for each voxel, laid out as
/// for `circum_shape_from_voxels`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_from_grey_voxels(
    origin: *const f64,
    spacing: *const f64,
    counts: *const i64,
    values: *const f64,
    level: f64,
    label: i32,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe {
        create(out, || {
            let (counts, values) = voxels("values", values, counts)?;
            let (origin, spacing) = (fixed("origin", origin)?, fixed("spacing", spacing)?);
            Ok(Shape::from_grey_voxels(counts, origin, spacing, values, level, label)?)
        })
    }
}

/// What the closed surfaces of a domain enclose, by the even-odd rule. The domain is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_from_surface(
    domain: *const circum_domain,
    label: i32,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe { create(out, || Ok(Shape::from_surface(borrow(domain)?, label)?)) }
}

/// Reads a labelled image, or a closed surface with the label 1, in the format that the file's
/// extension names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_read(
    path: *const c_char,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe { create(out, || Ok(Shape::read(file_path(path)?)?)) }
}

/// Reads a grey image, and takes the part of it that is above a level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_read_grey(
    path: *const c_char,
    level: f64,
    label: i32,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe { create(out, || Ok(Shape::read_grey(file_path(path)?, level, label)?)) }
}

/// Makes another handle for a shape. A shape never changes, so both share its voxels or its callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_clone(
    shape: *const circum_shape,
    out: *mut *mut circum_shape,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(shape)?.clone())) }
}

/// Frees a shape. Domains that it was added to keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_shape_destroy(shape: *mut circum_shape) {
    unsafe { destroy(shape) }
}

/// The counts of an image, and the array that they measure.
unsafe fn voxels<'a, T>(name: &str, start: *const T, counts: *const i64) -> Outcome<([usize; 3], &'a [T])> {
    let (counts, total) = unsafe { grid_counts(counts, 3) }?;
    Ok(([counts[0], counts[1], counts[2]], unsafe { array(name, start, total, 1) }?))
}
