//! Fallible allocation, for every array whose length depends on the input.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind, Result};

/// Makes room for `additional` more items, growing geometrically.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    if items.capacity() - items.len() >= additional {
        return Ok(());
    }
    grow(items, additional)
}

#[cold]
fn grow<T>(items: &mut Vec<T>, additional: usize) -> Result<()> {
    items.try_reserve(additional).map_err(|_| out_of_memory::<T>(items.len(), additional))?;
    prefer_huge_pages(items);
    Ok(())
}

#[cold]
fn out_of_memory<T>(length: usize, additional: usize) -> Error {
    let mebibytes = ((length as f64 + additional as f64) * size_of::<T>() as f64 / 1_048_576.0).ceil();
    let message = format!(
        "out of memory for an array of {mebibytes:.0} MiB; ask for a coarser mesh, or free some memory"
    );
    Error::new(ErrorKind::Memory, message)
}

/// Asks Linux to back a large array with huge pages. Page faults otherwise take a sixth of the
/// time of a large triangulation.
#[cfg(all(target_os = "linux", not(miri)))]
#[allow(unsafe_code)]
fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    if bytes >= 4 << 20 {
        // The range takes in the allocator's header, as advice on only a part of a mapping would
        // split it, and the array could then no longer grow in place.
        let offset = start.addr() % PAGE;
        // SAFETY: this advice changes neither the contents nor the validity of any memory, and a
        // failure, such as where pages are larger, is harmless.
        unsafe { libc::madvise(start.wrapping_sub(offset).cast(), bytes + offset, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", not(miri))))]
fn prefer_huge_pages<T>(_items: &mut Vec<T>) {}

/// Makes room in a map for `additional` more entries.
#[inline]
pub(crate) fn reserve_entries<K: Eq + Hash, V>(map: &mut FxHashMap<K, V>, additional: usize) -> Result<()> {
    map.try_reserve(additional).map_err(|_| out_of_memory::<(K, V)>(map.len(), additional))
}

/// Appends an item.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// Appends some items.
pub(crate) fn append<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Result<()> {
    reserve(items, more.len())?;
    items.extend_from_slice(more);
    Ok(())
}

/// An empty array with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}

/// An array of `count` copies of `value`.
pub(crate) fn filled<T: Clone>(count: usize, value: T) -> Result<Vec<T>> {
    let mut items = with_capacity(count)?;
    items.resize(count, value);
    Ok(items)
}

/// Lengthens an array to at least `count` items, with copies of `value`.
#[inline]
pub(crate) fn grow_to<T: Clone>(items: &mut Vec<T>, count: usize, value: T) -> Result<()> {
    if items.len() < count {
        reserve(items, count - items.len())?;
        items.resize(count, value);
    }
    Ok(())
}

/// A copy of a slice.
pub(crate) fn copied<T: Copy>(source: &[T]) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

/// A copy of a map.
pub(crate) fn copied_entries<K: Copy + Eq + Hash, V: Clone>(
    source: &FxHashMap<K, V>,
) -> Result<FxHashMap<K, V>> {
    let mut map = FxHashMap::default();
    reserve_entries(&mut map, source.len())?;
    map.extend(source.iter().map(|(&key, value)| (key, value.clone())));
    Ok(map)
}

/// The items of an iterator.
pub(crate) fn collect<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let (least, most) = source.size_hint();
    let mut items = with_capacity(least)?;
    if most == Some(least) {
        items.extend(source);
    } else {
        for item in source {
            push(&mut items, item)?;
        }
    }
    Ok(items)
}
