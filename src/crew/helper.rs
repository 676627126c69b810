//! A thread of Circum's own, which takes none of the host's signals and leaves nothing behind.

const STACK_BYTES: usize = 1 << 20;

/// A running thread. Dropping it waits for its end.
#[cfg(unix)]
pub(super) struct Helper(usize);

/// `std::thread` would leave a thread-local destructor on the calling thread, and `dlclose` could then
/// not unload the library.
#[cfg(unix)]
#[allow(unsafe_code)]
impl Helper {
    /// `None` if the system refuses.
    pub(super) fn start<F: FnOnce() + Send + 'static>(work: F) -> Option<Self> {
        use std::mem::zeroed;
        use std::ptr::null_mut;

        extern "C" fn run<F: FnOnce()>(work: *mut libc::c_void) -> *mut libc::c_void {
            #[cfg(target_os = "linux")]
            // SAFETY: the name is terminated.
            unsafe {
                libc::pthread_setname_np(libc::pthread_self(), c"circum".as_ptr())
            };
            // SAFETY: `start` gave this box to the thread.
            (unsafe { Box::from_raw(work.cast::<F>()) })();
            null_mut()
        }

        let work = Box::into_raw(Box::new(work));
        // SAFETY: these are plain C values, each filled before it is read. The box goes to the thread if
        // there is one, and is otherwise freed here.
        unsafe {
            let (mut thread, mut attributes, mut blocked, mut own) = zeroed();
            // A thread inherits the mask. The signals of its own faults must still reach their handlers.
            libc::sigfillset(&mut blocked);
            for fault in
                [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS]
            {
                libc::sigdelset(&mut blocked, fault);
            }
            libc::pthread_attr_init(&mut attributes);
            libc::pthread_attr_setstacksize(&mut attributes, STACK_BYTES);
            libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut own);
            let error = libc::pthread_create(&mut thread, &attributes, run::<F>, work.cast());
            libc::pthread_sigmask(libc::SIG_SETMASK, &own, null_mut());
            libc::pthread_attr_destroy(&mut attributes);
            if error != 0 {
                drop(Box::from_raw(work));
            }
            (error == 0).then(|| Self(thread as usize))
        }
    }

    pub(super) fn thread(&self) -> libc::pthread_t {
        self.0 as libc::pthread_t
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
impl Drop for Helper {
    fn drop(&mut self) {
        // SAFETY: the thread is joinable, and is joined only here.
        unsafe { libc::pthread_join(self.thread(), std::ptr::null_mut()) };
    }
}

#[cfg(not(unix))]
pub(super) struct Helper(Option<std::thread::JoinHandle<()>>);

#[cfg(not(unix))]
impl Helper {
    pub(super) fn start(work: impl FnOnce() + Send + 'static) -> Option<Self> {
        Some(Self(Some(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok()?)))
    }
}

#[cfg(not(unix))]
impl Drop for Helper {
    fn drop(&mut self) {
        _ = self.0.take().map(std::thread::JoinHandle::join);
    }
}
