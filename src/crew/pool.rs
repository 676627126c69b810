//! Threads that wait for a job, and join its caller in it.
//!
//! Rayon is not used, since its queues keep a global collector, which outlives the call and the library.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::helper::Helper;

/// A thread yields for so long before it sleeps, if each has a core, and if not. A sleeper can take two
/// milliseconds to wake, which is longer than most jobs.
const PATIENCE: [Duration; 2] = [Duration::from_millis(10), Duration::from_micros(50)];

thread_local! {
    static SEAT: Cell<usize> = const { Cell::new(0) };
}

/// A number that no other thread of the same call has. It is 0 unless Circum started the thread.
pub(crate) fn seat() -> usize {
    SEAT.get()
}

type Job<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct Notice {
    job: Option<Job<'static>>,
    /// The helpers that may still join the job.
    places: usize,
    panic: Option<Box<dyn Any + Send>>,
    is_closed: bool,
}

/// The counters change only under the lock. They are atomic so that a thread can watch them without it.
#[derive(Default)]
struct Board {
    notice: Mutex<Notice>,
    posts: AtomicUsize,
    posted: Condvar,
    working: AtomicUsize,
    finished: Condvar,
    patience: Duration,
}

impl Board {
    fn lock(&self) -> MutexGuard<'_, Notice> {
        self.notice.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, signal: &Condvar, is_ready: impl Fn() -> bool) -> MutexGuard<'_, Notice> {
        let start = Instant::now();
        while !is_ready() && start.elapsed() < self.patience {
            thread::yield_now();
        }
        signal.wait_while(self.lock(), |_| !is_ready()).unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        let mut seen = 0;
        loop {
            let mut notice = self.wait(&self.posted, || self.posts.load(Relaxed) != seen);
            seen = self.posts.load(Relaxed);
            if notice.is_closed {
                return;
            }
            let Some(job) = notice.job.filter(|_| notice.places > 0) else { continue };
            notice.places -= 1;
            self.working.fetch_add(1, Relaxed);
            drop(notice);
            let panic = catch_unwind(AssertUnwindSafe(job)).err();
            let mut notice = self.lock();
            notice.panic = notice.panic.take().or(panic);
            self.working.fetch_sub(1, Relaxed);
            drop(notice);
            self.finished.notify_one();
        }
    }
}

/// Whether there is address space for the heaps of so many helpers. The C library reserves 64 MiB for each, and
/// twice that while it does. A helper with no heap would lose its headroom to any other thread, and abort.
fn has_room(helpers: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact((helpers.min(8) + 2) << 26).is_ok() && std::hint::black_box(probe).is_empty()
}

pub(super) struct Pool {
    board: Arc<Board>,
    helpers: Vec<Helper>,
}

impl Pool {
    /// So many helpers, or as many as the system allows.
    pub(super) fn start(count: usize) -> Self {
        let is_crowded = count >= super::cores();
        let board = Arc::new(Board { patience: PATIENCE[usize::from(is_crowded)], ..Board::default() });
        let helpers = (1..=count).take_while(|&number| has_room(number)).map_while(|number| {
            let board = Arc::clone(&board);
            let serve = move || {
                SEAT.set(number);
                // The first allocation makes the thread's heap, while there is room for that.
                let mut first = Vec::<u8>::new();
                _ = first.try_reserve(1);
                drop(std::hint::black_box(first));
                board.serve();
            };
            Helper::start(serve)
        });
        let helpers: Vec<_> = helpers.collect();
        #[cfg(target_os = "linux")]
        super::placement::spread(&helpers);
        Self { helpers, board }
    }

    /// Runs a job on this thread, and on up to `helpers` others that are ready before it has ended here.
    /// A job within a job gets no help.
    #[allow(unsafe_code)]
    pub(super) fn run(&self, helpers: usize, job: Job) {
        let board = &*self.board;
        let mut notice = board.lock();
        if notice.job.is_some() {
            drop(notice);
            return job();
        }
        // SAFETY: a helper takes the job only while it has places, and counts as working until it is done
        // with it. This function neither returns nor unwinds before there are no places and no workers.
        notice.job = Some(unsafe { std::mem::transmute::<Job, Job<'static>>(job) });
        notice.places = helpers;
        board.posts.fetch_add(1, Relaxed);
        drop(notice);
        if helpers < self.helpers.len() {
            (0..helpers).for_each(|_| board.posted.notify_one());
        } else {
            board.posted.notify_all();
        }
        let own_panic = catch_unwind(AssertUnwindSafe(job)).err();
        board.lock().places = 0;
        let mut notice = board.wait(&board.finished, || board.working.load(Relaxed) == 0);
        notice.job = None;
        let other_panic = notice.panic.take();
        drop(notice);
        if let Some(panic) = own_panic.or(other_panic) {
            resume_unwind(panic);
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut notice = self.board.lock();
        notice.is_closed = true;
        self.board.posts.fetch_add(1, Relaxed);
        drop(notice);
        self.board.posted.notify_all();
        self.helpers.clear();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn every_helper_joins_each_job_and_a_job_within_one_runs_alone() {
        let (pool, all, seats) = (Pool::start(3), Barrier::new(4), AtomicUsize::new(0));
        for _ in 0..500 {
            pool.run(3, &|| {
                all.wait();
                pool.run(3, &|| _ = seats.fetch_add(1 << seat(), Relaxed));
            });
            assert_eq!(seats.swap(0, Relaxed), 0b1111);
        }
    }

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller_and_the_pool_lives_on() {
        let (pool, both) = (Pool::start(1), Barrier::new(2));
        for culprit in [1, 0, 1_usize] {
            let job = || {
                both.wait();
                if seat() == culprit {
                    resume_unwind(Box::new(culprit));
                }
            };
            let panic = catch_unwind(AssertUnwindSafe(|| pool.run(1, &job))).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&culprit));
        }
    }
}
