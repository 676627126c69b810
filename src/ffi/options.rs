//! Options, and the reference that describes them.

use std::ffi::{c_char, c_void};

use super::callback::{UserData, circum_progress_fn, circum_release_fn, progress_function};
use super::constants::{
    CIRCUM_REFERENCE_CHOICES, CIRCUM_REFERENCE_DEFAULT, CIRCUM_REFERENCE_HELP, CIRCUM_REFERENCE_NAME,
    CIRCUM_REFERENCE_RANGE,
};
use super::guard::guard;
use super::handle::{borrow, borrow_mut, circum_options, circum_size, create, destroy};
use super::input::{nth, string};
use super::output::{put, put_count, put_text};
use super::status::{circum_status, fail};
use crate::Options;

/// Makes options with every value at its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_create(out: *mut *mut circum_options) -> circum_status {
    unsafe { create(out, || Ok(Options::new())) }
}

/// Makes a copy of options, which shares their callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_clone(
    options: *const circum_options,
    out: *mut *mut circum_options,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(options)?.clone())) }
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_destroy(options: *mut circum_options) {
    unsafe { destroy(options) }
}

/// Sets an option that takes a number. An unknown name is refused with the nearest known one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_set_number(
    options: *mut circum_options,
    name: *const c_char,
    value: f64,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(options)?.set_number(string("name", name)?, value)?;
        Ok(())
    })
}

/// Sets an option that takes a word, or a number written as text with a decimal point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_set_text(
    options: *mut circum_options,
    name: *const c_char,
    value: *const c_char,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(options)?.set_text(string("name", name)?, string("value", value)?)?;
        Ok(())
    })
}

/// Adds a size. The smallest of all sizes applies at each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_add_size(
    options: *mut circum_options,
    size: *const circum_size,
) -> circum_status {
    guard(|| unsafe {
        borrow_mut(options)?.add_size(borrow(size)?.clone());
        Ok(())
    })
}

/// Sets the callback that hears of progress and can cancel; null removes it. `user` is passed to
/// it. If `release` is null, `user` must last as long as the options and their clones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_options_set_progress(
    options: *mut circum_options,
    callback: circum_progress_fn,
    user: *mut c_void,
    release: circum_release_fn,
) -> circum_status {
    // Made first, so that it is released even if the guard refuses the call.
    let user = unsafe { UserData::new(user, release) };
    guard(|| unsafe {
        let callback = progress_function(callback, user);
        // The old callback is released last, when the host may safely use the options again.
        let _previous = borrow(options)?.clone();
        match callback {
            Some(callback) => borrow_mut(options)?.set_progress(callback),
            None => borrow_mut(options)?.clear_progress(),
        };
        Ok(())
    })
}

/// The number of options that there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_reference_count(out: *mut i64) -> circum_status {
    guard(|| unsafe { put_count(out, Options::reference().len()) })
}

/// Copies a `CIRCUM_REFERENCE_` field of the option at a position, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_reference_copy_text(
    position: i64,
    field: i32,
    text: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> circum_status {
    guard(|| unsafe {
        let option = nth(Options::reference().iter(), "option", position)?;
        let value = match field {
            CIRCUM_REFERENCE_NAME => option.name().to_owned(),
            CIRCUM_REFERENCE_HELP => option.help().to_owned(),
            CIRCUM_REFERENCE_DEFAULT => option.default_value().unwrap_or_default(),
            CIRCUM_REFERENCE_RANGE => option.range(),
            CIRCUM_REFERENCE_CHOICES => option.choices().join(" "),
            _ => fail!(CIRCUM_ERROR_ARGUMENT, "field is {field}; it must be a CIRCUM_REFERENCE_ constant"),
        };
        put_text(&value, text, capacity, length)
    })
}

/// 1 if the option at a position, from 0, takes only the values 0 and 1; otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_reference_is_switch(position: i64, out: *mut i32) -> circum_status {
    guard(|| unsafe { put(out, nth(Options::reference().iter(), "option", position)?.is_switch().into()) })
}
