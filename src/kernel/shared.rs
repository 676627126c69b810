//! The arrays that the blocks of one phase work in together.
//!
//! Each block has a *view* of them. No item that one block writes is read or written by another, by the
//! rule in [`blocks`](super::blocks). Copying each block out and back would take no `unsafe`, but it would
//! take two more passes over the mesh for every round.

#![allow(unsafe_code)]

use std::array::from_fn;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut, Index, IndexMut};
use std::sync::Arc;

use super::blocks::Claim;
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::predicates::Lanes;
use crate::memory;

/// An array, or a view of one. A view reaches one item at a time, so it has no slices and cannot grow.
pub(crate) struct Shared<T: Copy> {
    items: ManuallyDrop<Vec<T>>,
    is_view: bool,
}

impl<T: Copy> Shared<T> {
    /// The array must keep its length until the view is dropped, which is before the phase ends.
    pub(crate) fn view<const D: usize>(&mut self, _claim: &Claim<D>) -> Self {
        // SAFETY: the parts are those of a live array, and this copy is neither grown nor dropped.
        let items =
            unsafe { Vec::from_raw_parts(self.items.as_mut_ptr(), self.items.len(), self.items.capacity()) };
        Self { items: ManuallyDrop::new(items), is_view: true }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.reader().get(index)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        self.writer().into_item(index)
    }

    /// Writes an item, which may be the next after the last.
    #[inline(always)]
    pub(crate) fn put(&mut self, index: usize, value: T) -> Result<()> {
        self.grow_to(index + 1, value)?;
        self[index] = value;
        Ok(())
    }

    /// Lengthens the array to at least `count` items. A view must have them already.
    #[inline(always)]
    pub(crate) fn grow_to(&mut self, count: usize, value: T) -> Result<()> {
        if self.len() < count { memory::grow_to(self, count, value) } else { Ok(()) }
    }

    /// The same, with the page faults shared among threads.
    pub(crate) fn grow_with(&mut self, crew: &Crew, count: usize, value: T) -> Result<()>
    where
        T: Send + Sync,
    {
        let additional = count.saturating_sub(self.len());
        crew.extend(self, additional, |_| value)
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        memory::copied(self).map(Self::from)
    }

    /// The items, which leaves none.
    pub(crate) fn take(&mut self) -> Vec<T> {
        std::mem::take(&mut **self)
    }

    /// For a loop that reads. It stays in registers, where the array's own fields would be loaded again after
    /// every store.
    #[inline(always)]
    pub(crate) fn reader(&self) -> Reader<'_, T> {
        Reader {
            start: self.items.as_ptr().cast_mut(),
            length: self.len(),
            is_view: self.is_view,
            items: PhantomData,
        }
    }

    /// Likewise, for a loop that writes.
    #[inline(always)]
    pub(crate) fn writer(&mut self) -> Writer<'_, T> {
        Writer(Reader { start: self.items.as_mut_ptr(), ..self.reader() })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a, T> {
    start: *mut T,
    length: usize,
    #[cfg_attr(not(audit_blocks), allow(dead_code))]
    is_view: bool,
    items: PhantomData<&'a T>,
}

pub(crate) struct Writer<'a, T>(Reader<'a, T>);

#[cold]
#[inline(never)]
fn beyond() -> ! {
    panic!("an index is beyond its array")
}

impl<'a, T: Copy> Reader<'a, T> {
    /// The place of a part of an item, which starts so many words into it.
    #[inline(always)]
    fn place<U>(self, index: usize, words: usize, _writes: bool) -> Option<*mut U> {
        assert!(4 * words + size_of::<U>() <= size_of::<T>());
        // SAFETY: both steps stay within the array.
        let place =
            (index < self.length).then(|| unsafe { self.start.add(index).byte_add(4 * words).cast::<U>() });
        #[cfg(audit_blocks)]
        place
            .filter(|_| self.is_view)
            .inspect(|place| super::audit::note(place.addr(), size_of::<U>(), _writes));
        place
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Option<&'a T> {
        // SAFETY: the array is borrowed, and no other block writes the item.
        self.place(index, 0, false).map(|place| unsafe { &*place })
    }

    /// Several items, for one check of the bounds.
    #[inline(always)]
    pub(crate) fn get_all<L: Lanes<N>, const N: usize>(
        self,
        indices: &[[u32; 4]; N],
    ) -> Option<[[&'a T; 4]; N]> {
        if !L::are_below(indices, self.length) {
            return None;
        }
        // SAFETY: that was the check.
        Some(from_fn(|row| from_fn(|at| unsafe { self.get(indices[row][at] as usize).unwrap_unchecked() })))
    }

    /// Starts to bring an item into the cache, if there is one.
    #[inline(always)]
    pub(crate) fn prefetch(self, _index: usize) {
        // SAFETY: the instruction is a hint, which no address can make fail.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            let start = self.start.wrapping_add(_index).cast::<i8>();
            _mm_prefetch::<_MM_HINT_T0>(start);
            // A point in space often lies across two lines.
            if size_of::<T>() == size_of::<[f64; 3]>() {
                _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(size_of::<T>() - 1));
            }
        }
    }
}

impl<'a, T: Copy> Writer<'a, T> {
    #[inline(always)]
    pub(crate) fn reader(&self) -> Reader<'_, T> {
        self.0
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        Writer(self.0).into_item(index)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, value: T) {
        *self.get_mut(index).unwrap_or_else(|| beyond()) = value;
    }

    #[inline(always)]
    fn into_item(self, index: usize) -> Option<&'a mut T> {
        // SAFETY: the array is borrowed for writing, and no other block touches the item.
        self.0.place(index, 0, true).map(|place| unsafe { &mut *place })
    }
}

/// Cells are reached by their words, as one block may read the vertices while another writes a link.
impl<const N: usize> Reader<'_, [u32; N]> {
    #[inline(always)]
    pub(crate) fn words<const M: usize>(self, index: usize, first: usize) -> [u32; M] {
        // SAFETY: as for `get`.
        unsafe { self.place::<[u32; M]>(index, first, false).unwrap_or_else(|| beyond()).read() }
    }
}

impl<const N: usize> Writer<'_, [u32; N]> {
    #[inline(always)]
    pub(crate) fn set_words<const M: usize>(&mut self, index: usize, first: usize, words: [u32; M]) {
        // SAFETY: as for `into_item`.
        unsafe { self.0.place::<[u32; M]>(index, first, true).unwrap_or_else(|| beyond()).write(words) }
    }
}

impl<T: Copy> Index<usize> for Shared<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| beyond())
    }
}

impl<T: Copy> IndexMut<usize> for Shared<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.get_mut(index).unwrap_or_else(|| beyond())
    }
}

impl<T: Copy> Deref for Shared<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        assert!(!self.is_view, "a block reads a whole array");
        &self.items
    }
}

impl<T: Copy> DerefMut for Shared<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        assert!(!self.is_view, "a block writes a whole array");
        &mut self.items
    }
}

impl<T: Copy> From<Vec<T>> for Shared<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items: ManuallyDrop::new(items), is_view: false }
    }
}

impl<T: Copy> Default for Shared<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Copy> Drop for Shared<T> {
    fn drop(&mut self) {
        if !self.is_view {
            self.take();
        }
    }
}

impl<T: Copy> std::fmt::Debug for Shared<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} items", self.len())
    }
}

/// What blocks only read. It can be written while there are none.
#[derive(Debug, Default)]
pub(crate) struct Common<T>(Arc<T>);

impl<T> Common<T> {
    pub(crate) fn view(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> From<T> for Common<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Deref for Common<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Common<T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::get_mut(&mut self.0).expect("a block writes what all have in common")
    }
}
