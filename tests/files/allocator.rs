//! An allocator that measures, and that can fail.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
    /// Allocations above a size, and how many of them are still granted.
    static RATION: Cell<(usize, usize)> = const { Cell::new((usize::MAX, 0)) };
}

/// The library asks now and then whether this much is still free, and gives it back untouched.
const HEADROOM: usize = 4 << 20;

struct Watching;

// SAFETY: every call goes to the system's allocator unchanged, or reports a failure.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Watching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let bytes = if layout.size() == HEADROOM { 0 } else { layout.size() };
        LARGEST.set(LARGEST.get().max(bytes));
        match RATION.get() {
            (size, 0) if bytes > size => return std::ptr::null_mut(),
            (size, granted) if bytes > size => RATION.set((size, granted - 1)),
            _ => {}
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watching = Watching;

/// Runs on a stack of 256 KiB, with no allocation above `bytes`.
pub(crate) fn frugally(bytes: usize, test: impl FnOnce() + Send) {
    on_small_stack(|| within(bytes, test));
}

pub(crate) fn on_small_stack(test: impl FnOnce() + Send) {
    let builder = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| builder.spawn_scoped(scope, test).unwrap().join().unwrap());
}

/// Runs with no allocation above `bytes`.
#[track_caller]
pub(crate) fn within<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    let before = LARGEST.replace(0);
    let result = work();
    let largest = LARGEST.get();
    assert!(largest <= bytes, "{largest} bytes were allocated at once");
    LARGEST.set(largest.max(before));
    result
}

/// Runs with only the first `granted` of the allocations above `bytes`. If one that cannot fail is
/// refused, the process aborts.
pub(crate) fn rationed<T>(bytes: usize, granted: usize, work: impl FnOnce() -> T) -> T {
    RATION.set((bytes, granted));
    let result = work();
    RATION.set((usize::MAX, 0));
    result
}
