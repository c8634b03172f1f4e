//! The threads that parse or spell blocks of rows, while the calling thread takes them in order.
//!
//! The calling thread counts as one of them, and does jobs too whenever it would have to wait. Its own
//! work cannot be shared, so it must not have to compete for a core.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, mpsc};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::lock::locked;
use crate::support::memory;

/// The calling thread cannot keep up with more than these.
const MOST_THREADS: usize = 32;

pub(super) struct Workers {
    threads: usize,
    /// Made for the first job. Without it, the calling thread does every job.
    pool: OnceCell<Option<ThreadPool>>,
    queue: Arc<Queue>,
}

/// The jobs that no thread has begun.
#[derive(Default)]
struct Queue(Mutex<VecDeque<Box<dyn FnOnce() + Send>>>);

pub(super) enum Job<T> {
    Done(T),
    UnderWay(mpsc::Receiver<T>),
}

impl Workers {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads: threads.min(MOST_THREADS), pool: OnceCell::new(), queue: Arc::default() }
    }

    /// With this many jobs under way, no thread waits for its next.
    pub(super) fn jobs_at_once(&self) -> usize {
        4 * self.threads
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
        locked(&self.queue.0).push_back(Box::new(move || _ = sender.send(work())));
        let queue = Arc::clone(&self.queue);
        pool.spawn(move || _ = queue.do_one_job());
        Job::UnderWay(receiver)
    }

    pub(super) fn result_of<T>(&self, job: Job<T>) -> T {
        let receiver = match job {
            Job::Done(value) => return value,
            Job::UnderWay(receiver) => receiver,
        };
        loop {
            if let Ok(value) = receiver.try_recv() {
                return value;
            } else if !self.queue.do_one_job() {
                return receiver.recv().expect("every job sends its result");
            }
        }
    }

    fn new_pool(&self) -> Option<ThreadPool> {
        // Under `ulimit -v`, a check of the memory is safe only while no other thread allocates.
        if self.threads == 1 || memory::room_in_address_space() != u64::MAX {
            return None;
        }
        // glibc hands free memory back once it is twice the largest block that was ever freed. Without
        // this block, the jobs' buffers would go back and forth, for a sixth of a merge's time.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
        ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok()
    }
}

impl Queue {
    /// Returns whether there was one.
    fn do_one_job(&self) -> bool {
        let Some(job) = locked(&self.0).pop_front() else { return false };
        job();
        true
    }
}
