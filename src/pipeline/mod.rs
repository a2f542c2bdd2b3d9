//! The ordered, bounded worker pipeline that serves both directions and both containers.
//!
//! Every thread does the same: read the next job, work on it, and write whatever is next in order. There
//! are no threads just for I/O, so a chunk mostly stays in the cache of the core that read it.

mod crew;
mod queue;

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Error;
use crate::interrupt;
use crew::{Crew, Stages};

/// What the reading stage found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    /// A job, and probably more after it: worth starting another thread.
    Job,
    /// A job after which more may come, but probably will not.
    ShortJob,
    End,
}

impl Next {
    pub fn job(expects_more: bool) -> Self {
        if expects_more { Self::Job } else { Self::ShortJob }
    }
}

/// The threads' scratch space, which is kept from one run to the next.
#[derive(Default)]
pub(crate) struct Pipeline<Worker> {
    workers: Mutex<Vec<Box<Worker>>>,
}

impl<Worker: Default + Send> Pipeline<Worker> {
    /// Runs `read` and `write` one job at a time and in order, and `work` on many at once.
    ///
    /// Jobs are taken from `spare` and left there, so that their buffers are used again. `threads` is asked
    /// only if there is work for a second one. The error returned is the one that a single thread would have
    /// met first, and every job before it has been written. A read that has begun cannot be called off, so
    /// the error waits for it.
    pub fn run<Job: Default + Send>(
        &self,
        spare: &mut Vec<Job>,
        threads: impl Fn() -> usize,
        mut read: impl FnMut(&mut Job) -> Result<Next, Error> + Send,
        work: impl Fn(&mut Worker, &mut Job) -> Result<(), Error> + Sync,
        mut write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let mut read = |job: &mut Job| interrupt::check().and_then(|()| read(job));
        if spare.is_empty() {
            spare.push(Job::default());
        }
        // Until a second thread is wanted there is nothing to share, and a small input never gets further.
        let job = &mut spare[0];
        loop {
            match read(job)? {
                Next::End => return Ok(()),
                Next::Job if threads() > 1 => break,
                _ => self.with_worker(|worker| work(worker, job)).and_then(|()| write(job))?,
            }
        }
        let (first, stages) =
            (spare.swap_remove(0), Stages { read: &mut read, work: &work, write: &mut write });
        Crew::run(self, threads(), stages, first, spare)
    }

    /// How many threads have left their scratch space here.
    pub fn workers(&mut self) -> usize {
        self.unshared().len()
    }

    /// The first thread's scratch space. This takes no lock, which would show on a short input.
    pub fn own_worker(&mut self) -> &mut Worker {
        let workers = self.unshared();
        if workers.is_empty() {
            workers.push(Box::default());
        }
        &mut workers[0]
    }

    fn unshared(&mut self) -> &mut Vec<Box<Worker>> {
        self.workers.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn free_workers(&self) {
        lock(&self.workers).clear();
    }

    pub fn with_worker<T>(&self, run: impl FnOnce(&mut Worker) -> T) -> T {
        let mut worker = lock(&self.workers).pop().unwrap_or_default();
        let outcome = run(&mut worker);
        lock(&self.workers).push(worker);
        outcome
    }
}

/// The scope passes a thread's panic on when it ends; until then the others only wind down.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};
    use std::thread;
    use std::time::Duration;

    use super::*;
    use crate::error::Damage;

    /// Runs the jobs 0 to 199 with uneven work, and returns what was written.
    fn run_numbers(threads: usize, bad_jobs: &[u64], bad_read: u64) -> (Vec<u64>, Result<(), Error>) {
        let (mut numbers, mut written, written_count) = (0..200, Vec::new(), AtomicU64::new(0));
        let outcome = Pipeline::<()>::default().run(
            &mut Vec::new(),
            || threads,
            |job: &mut u64| {
                let Some(number) = numbers.next() else { return Ok(Next::End) };
                assert!(
                    number < written_count.load(Ordering::SeqCst) + 2 * threads as u64,
                    "read too far ahead"
                );
                *job = number;
                if number == bad_read { Err(Damage("read").at(number)) } else { Ok(Next::Job) }
            },
            |(), job| {
                thread::sleep(Duration::from_micros(if *job % 7 == 0 { 900 } else { 0 }));
                if bad_jobs.contains(job) { Err(Damage("work").at(*job)) } else { Ok(()) }
            },
            |job| {
                written.push(*job);
                written_count.fetch_add(1, Ordering::SeqCst);
                Ok(())
            },
        );
        (written, outcome)
    }

    #[test]
    fn jobs_are_written_in_order_and_read_only_a_little_ahead() {
        for threads in [1, 2, 5] {
            let (written, outcome) = run_numbers(threads, &[], u64::MAX);
            assert!(outcome.is_ok());
            assert_eq!(written, Vec::from_iter(0..200));
        }
    }

    #[test]
    fn the_earliest_error_wins_and_all_before_it_is_written() {
        for (bad_jobs, bad_read, first) in [(&[70, 71][..], 72, 70), (&[], 72, 72), (&[0], 1, 0)] {
            let (written, outcome) = run_numbers(4, bad_jobs, bad_read);
            assert!(matches!(outcome, Err(Error::Damaged { offset, .. }) if offset == first));
            assert_eq!(written, Vec::from_iter(0..first));
        }
    }

    #[test]
    #[should_panic]
    fn a_panic_in_a_callers_writer_is_passed_on_and_does_not_hang() {
        let _ = Pipeline::<()>::default().run(
            &mut Vec::new(),
            || 3,
            |_: &mut u8| Ok(Next::Job),
            |(), _| Ok(()),
            |_| panic!("writer"),
        );
    }
}
