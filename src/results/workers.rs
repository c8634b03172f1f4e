//! The threads that parse or spell blocks of rows, while the calling thread takes them in order.

use std::cell::OnceCell;
use std::sync::mpsc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::memory;

/// The calling thread cannot keep up with more than these.
const MOST_THREADS: usize = 32;

pub(super) struct Workers {
    threads: usize,
    /// Made for the first job that needs it. Without it, the calling thread does the jobs.
    pool: OnceCell<Option<ThreadPool>>,
}

pub(super) enum Job<T> {
    Done(T),
    UnderWay(mpsc::Receiver<T>),
}

impl Workers {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads: threads.min(MOST_THREADS), pool: OnceCell::new() }
    }

    /// With this many jobs under way, no thread waits for its next.
    pub(super) fn jobs_at_once(&self) -> usize {
        2 * self.threads
    }

    pub(super) fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Job<T> {
        let Some(pool) = self.pool.get_or_init(|| self.new_pool()) else {
            return Job::Done(work());
        };
        let (sender, receiver) = mpsc::sync_channel(1);
        // Sending fails only if the caller has ended with an error.
        pool.spawn_fifo(move || _ = sender.send(work()));
        Job::UnderWay(receiver)
    }

    fn new_pool(&self) -> Option<ThreadPool> {
        // Under `ulimit -v`, a check of the memory is safe only while no other thread allocates.
        if self.threads == 1 || memory::room_in_address_space() != u64::MAX {
            return None;
        }
        ThreadPoolBuilder::new().num_threads(self.threads).build().ok()
    }
}

impl<T> Job<T> {
    pub(super) fn wait(self) -> T {
        match self {
            Self::Done(value) => value,
            Self::UnderWay(receiver) => receiver.recv().expect("every job sends its result"),
        }
    }
}
