//! The host's callbacks, as closures of the Rust API.

use std::ffi::{CString, c_char, c_void};
use std::ops::ControlFlow;

use super::guard::as_host;
use super::status::{Outcome, fail};
use crate::Size;
use crate::error::refuse;

/// Writes a size for each of `count` points, whose coordinates are interleaved. It returns 0, or
/// anything else to stop the call with `CIRCUM_ERROR_CALLBACK`.
pub type circum_size_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        dimension: i32,
        count: i64,
        points: *const f64,
        sizes: *mut f64,
    ) -> i32,
>;

/// Writes a value for each of `count` points, which have 3 coordinates each, or 2 in the plane, and lie in
/// the shape's box. The value is negative inside the shape, and need not be a distance. It returns 0, or anything else
/// to stop the call with `CIRCUM_ERROR_CALLBACK`.
pub type circum_level_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, count: i64, points: *const f64, values: *mut f64) -> i32>;

/// Like `circum_level_fn`, but it writes the label of each point's material, or 0 for the outside.
pub type circum_label_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, count: i64, points: *const f64, labels: *mut i32) -> i32>;

/// Writes a point of 2 coordinates for each of `count` parameters, which lie in the curve's range. It
/// returns 0, or anything else to stop the call with `CIRCUM_ERROR_CALLBACK`.
pub type circum_curve_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, count: i64, parameters: *const f64, points: *mut f64) -> i32,
>;

/// Like `circum_curve_fn`, but it writes a point of 3 coordinates for each of `count` pairs of u and v.
pub type circum_patch_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, count: i64, parameters: *const f64, points: *mut f64) -> i32,
>;

/// Hears the name of the running stage, which lasts until the callback returns, and an estimate
/// from 0 to 1 of the share of that stage that is done. It returns 0, or anything else to stop the
/// call with `CIRCUM_ERROR_CANCELLED`.
pub type circum_progress_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, stage: *const c_char, share: f64) -> i32>;

/// Frees a callback's `user` data. It is called exactly once: when the last handle that holds the
/// callback lets go of it, or at once if the call that was given the callback fails.
pub type circum_release_fn = Option<unsafe extern "C" fn(user: *mut c_void)>;

/// The host's data for a callback, released when dropped.
pub(super) struct UserData {
    pointer: *mut c_void,
    release: circum_release_fn,
}

// SAFETY: Circum only hands the pointer back, on a thread from which the host itself is calling, or on
// others if the host has declared its callbacks thread-safe.
unsafe impl Send for UserData {}
// SAFETY: as for `Send`.
unsafe impl Sync for UserData {}

impl UserData {
    /// `release`, and the callback that is paired with the data, must be safe to call on `pointer`.
    pub(super) unsafe fn new(pointer: *mut c_void, release: circum_release_fn) -> Self {
        Self { pointer, release }
    }

    /// A closure that called for the field would capture it alone, and drop the rest too soon.
    pub(super) fn pointer(&self) -> *mut c_void {
        self.pointer
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: promised to `new`.
            as_host(|| unsafe { release(self.pointer) });
        }
    }
}

pub(super) unsafe fn size_function(callback: circum_size_fn, user: UserData) -> Outcome<Size> {
    let Some(callback) = callback else { fail!(CIRCUM_ERROR_ARGUMENT, "the argument `callback` is null") };
    Ok(Size::from_callback(move |dimension, points, sizes| {
        let count = sizes.len() as i64;
        // SAFETY: both arrays have `count` items.
        let answer = as_host(|| unsafe {
            callback(user.pointer(), dimension as i32, count, points.as_ptr(), sizes.as_mut_ptr())
        });
        if answer != 0 {
            refuse!(Callback, "the size callback stopped the call by returning {answer}");
        }
        Ok(())
    }))
}

/// The callback of a shape, a curve or a patch, which messages call by `name`. It writes `width` scalars for each item.
pub(super) unsafe fn batch_function<T: 'static>(
    name: &'static str,
    width: usize,
    callback: Option<unsafe extern "C" fn(*mut c_void, i64, *const f64, *mut T) -> i32>,
    user: UserData,
) -> Outcome<impl Fn(&[f64], &mut [T]) -> crate::Result<()> + Send + Sync + 'static> {
    let Some(callback) = callback else { fail!(CIRCUM_ERROR_ARGUMENT, "the argument `callback` is null") };
    Ok(move |items: &[f64], values: &mut [T]| {
        let count = (values.len() / width) as i64;
        // SAFETY: both arrays have `count` items.
        let answer =
            as_host(|| unsafe { callback(user.pointer(), count, items.as_ptr(), values.as_mut_ptr()) });
        if answer != 0 {
            refuse!(Callback, "the {name} callback stopped the call by returning {answer}");
        }
        Ok(())
    })
}

/// `None` for a null callback.
pub(super) unsafe fn progress_function(
    callback: circum_progress_fn,
    user: UserData,
) -> Option<impl Fn(&str, f64) -> ControlFlow<()> + Send + Sync + 'static> {
    let callback = callback?;
    Some(move |stage: &str, share| {
        let stage = CString::new(stage).unwrap_or_default();
        // SAFETY: `stage` is terminated, and outlives the call.
        match as_host(|| unsafe { callback(user.pointer(), stage.as_ptr(), share) }) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    })
}
