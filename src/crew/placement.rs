//! Starting helpers on other cores than the caller's.
//!
//! Linux may leave a new thread on its parent's core for tens of milliseconds, which can be most of a call.

#![allow(unsafe_code)]

use super::helper::Helper;

/// Moves running threads off this core, and then leaves them as free to move as they were.
pub(super) fn spread(helpers: &[Helper]) {
    let bytes = size_of::<libc::cpu_set_t>();
    // SAFETY: zeros are an empty set, the core is within it, and no thread has been joined.
    unsafe {
        let mut allowed = std::mem::zeroed();
        let own = usize::try_from(libc::sched_getcpu()).ok().filter(|&core| core < 8 * bytes);
        let Some(own) = own.filter(|_| libc::sched_getaffinity(0, bytes, &mut allowed) == 0) else { return };
        let mut others = allowed;
        libc::CPU_CLR(own, &mut others);
        for thread in helpers.iter().map(Helper::thread) {
            if libc::pthread_setaffinity_np(thread, bytes, &others) == 0 {
                libc::pthread_setaffinity_np(thread, bytes, &allowed);
            }
        }
    }
}
