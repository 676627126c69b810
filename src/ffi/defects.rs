//! What keeps a domain in three dimensions from being meshed.

use std::ffi::c_char;

use super::constants::Coded;
use super::guard::guard;
use super::handle::{borrow, circum_defects, circum_domain, circum_options, create, destroy};
use super::input::file_path;
use super::jobs::snapshot;
use super::output::{Buffer, put_count, put_text};
use super::status::{Outcome, circum_status};
use crate::{Defects, Item, Source, memory};

/// Checks a domain in three dimensions exactly, after the mending that meshing would do with these
/// options. Defects are its result, not a failure: the status is `CIRCUM_OK` with or without them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_domain_check(
    domain: *const circum_domain,
    options: *const circum_options,
    out: *mut *mut circum_defects,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(domain)?.check(&snapshot(options)?)?)) }
}

/// Makes an independent copy of the defects.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_clone(
    defects: *const circum_defects,
    out: *mut *mut circum_defects,
) -> circum_status {
    unsafe { create(out, || Ok(borrow(defects)?.try_clone()?)) }
}

/// Frees the defects.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_destroy(defects: *mut circum_defects) {
    unsafe { destroy(defects) }
}

/// The number of pairs of items that meet other than in shared points and edges. Any one of them
/// makes meshing fail.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_count_intersections(
    defects: *const circum_defects,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(defects)?.intersections.len()) })
}

/// Copies the two items of each intersection, as indices into the lists that
/// `circum_defects_copy_intersection_sources` names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_copy_intersections(
    defects: *const circum_defects,
    index_base: i32,
    items: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("items", items, capacity)
            .copy_indices(&each_item(borrow(defects)?, |item| item.index)?, index_base)
    })
}

/// `circum_defects_copy_intersections` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_copy_intersections_64(
    defects: *const circum_defects,
    index_base: i32,
    items: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("items", items, capacity)
            .copy_indices(&each_item(borrow(defects)?, |item| item.index)?, index_base)
    })
}

/// Copies two `CIRCUM_SOURCE_` constants for each intersection: the lists that its items are in.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_copy_intersection_sources(
    defects: *const circum_defects,
    sources: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("sources", sources, capacity)
            .copy(&each_item(borrow(defects)?, |item| item.source.code())?)
    })
}

/// The number of edges that only one facet has. They are a fault where a surface should be closed,
/// but a crack inside a solid has them too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_count_open_edges(
    defects: *const circum_defects,
    out: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_count(out, borrow(defects)?.open_edges.len()) })
}

/// Copies the two points of each open edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_copy_open_edges(
    defects: *const circum_defects,
    index_base: i32,
    ends: *mut i32,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("ends", ends, capacity)
            .copy_indices(borrow(defects)?.open_edges.as_flattened(), index_base)
    })
}

/// `circum_defects_copy_open_edges` with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_copy_open_edges_64(
    defects: *const circum_defects,
    index_base: i32,
    ends: *mut i64,
    capacity: i64,
) -> circum_status {
    guard(|| unsafe {
        Buffer::new("ends", ends, capacity)
            .copy_indices(borrow(defects)?.open_edges.as_flattened(), index_base)
    })
}

/// Writes the defective items of the domain that was checked, for a viewer, in the format that the
/// file's extension names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_defects_write(
    defects: *const circum_defects,
    domain: *const circum_domain,
    path: *const c_char,
) -> circum_status {
    guard(|| unsafe { Ok(borrow(defects)?.write(borrow(domain)?, file_path(path)?)?) })
}

/// Copies the name that messages give a source, such as "facet".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circum_source_copy_name(
    source: i32,
    text: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> circum_status {
    guard(|| unsafe { put_text(Source::decode(source)?.name(), text, capacity, length) })
}

fn each_item<T>(defects: &Defects, field: impl Fn(&Item) -> T) -> Outcome<Vec<T>> {
    Ok(memory::collect(defects.intersections.as_flattened().iter().map(field))?)
}
