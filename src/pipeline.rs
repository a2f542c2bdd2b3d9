//! The ordered, bounded worker pipeline that serves both directions and both containers.
//!
//! Every thread does the same: read the next job, work on it, and write whatever is next in order. There
//! are no threads just for I/O, so a chunk mostly stays in the cache of the core that read it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use crate::{Error, Options};

/// Most waits are for another thread to be done with one chunk, which is sooner than a core that
/// has gone idle wakes up, above all in a virtual machine. So one thread at a time stays awake this long.
const WAKEFUL_WAIT: Duration = Duration::from_micros(500);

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

/// The limits of a pipeline, and the threads' scratch space, which is kept from one run to the next.
pub(crate) struct Pipeline<Worker> {
    options: Options,
    /// Counting the cores reads several system files, which takes longer than coding a small input.
    threads: OnceLock<usize>,
    workers: Mutex<Vec<Worker>>,
}

impl<Worker: Default + Send> Pipeline<Worker> {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), threads: OnceLock::new(), workers: Mutex::default() }
    }

    pub fn threads(&self) -> usize {
        *self.threads.get_or_init(|| self.options.thread_count())
    }

    /// Runs `read` and `write` one job at a time and in order, and `work` on many at once.
    ///
    /// `Job` values are used again, so that their buffers are too. The error returned is the one that a
    /// single thread would have met first, and every job before it has been written. A read that has begun
    /// cannot be called off, so the error waits for it.
    pub fn run<Job: Default + Send>(
        &self,
        mut read: impl FnMut(&mut Job) -> Result<Next, Error> + Send,
        work: impl Fn(&mut Worker, &mut Job) -> Result<(), Error> + Sync,
        mut write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        // Until a second thread is wanted there is nothing to share, and a small input never gets further.
        let mut job = Job::default();
        loop {
            match read(&mut job)? {
                Next::End => return Ok(()),
                Next::Job if self.threads() > 1 => break,
                _ => self.with_worker(|worker| work(worker, &mut job)).and_then(|()| write(&mut job))?,
            }
        }
        let run = Run {
            pipeline: self,
            source: Mutex::new(Source { read, next_number: 1, ended: false, threads: 2 }),
            work,
            write: Mutex::new(write),
            queue: Mutex::new(Queue {
                spare: Vec::new(),
                unborn: 0,
                finished: BTreeMap::new(),
                next_number: 0,
                stopped: false,
                error: None,
            }),
            job_freed: Condvar::new(),
            one_is_wakeful: AtomicBool::new(false),
            helpers: AtomicUsize::new(0),
        };
        thread::scope(|scope| {
            run.start_thread(2, scope);
            run.serve(Some(job), scope);
            run.wait_awake(|| run.helpers.load(Ordering::Relaxed) == 0);
        });
        lock(&run.queue).error.take().map_or(Ok(()), Err)
    }

    fn with_worker<T>(&self, run: impl FnOnce(&mut Worker) -> T) -> T {
        let mut worker = lock(&self.workers).pop().unwrap_or_default();
        let outcome = run(&mut worker);
        lock(&self.workers).push(worker);
        outcome
    }
}

struct Run<'a, Worker, Job, Read, Work, Write> {
    pipeline: &'a Pipeline<Worker>,
    source: Mutex<Source<Read>>,
    work: Work,
    write: Mutex<Write>,
    queue: Mutex<Queue<Job>>,
    job_freed: Condvar,
    one_is_wakeful: AtomicBool,
    /// How many threads beside the caller's are at work. Only a hint: it is the scope that joins them.
    helpers: AtomicUsize,
}

struct Source<Read> {
    read: Read,
    next_number: u64,
    ended: bool,
    threads: usize,
}

struct Queue<Job> {
    spare: Vec<Job>,
    /// How many more jobs may be made: the bound on memory.
    unborn: usize,
    finished: BTreeMap<u64, Result<Job, Error>>,
    /// The job to write next. It moves on only once that job is written, so one thread writes at a time.
    next_number: u64,
    stopped: bool,
    error: Option<Error>,
}

impl<Worker, Job, Read, Work, Write> Run<'_, Worker, Job, Read, Work, Write>
where
    Worker: Default + Send,
    Job: Default + Send,
    Read: FnMut(&mut Job) -> Result<Next, Error> + Send,
    Work: Fn(&mut Worker, &mut Job) -> Result<(), Error> + Sync,
    Write: FnMut(&mut Job) -> Result<(), Error> + Send,
{
    fn start_thread<'scope>(&'scope self, ordinal: usize, scope: &'scope Scope<'scope, '_>) {
        // Half as many jobs again as threads, so that a slow one does not leave the others idle.
        lock(&self.queue).unborn += 2 - ordinal % 2;
        self.helpers.fetch_add(1, Ordering::Relaxed);
        // If the system has no thread to give, those that run do all the work.
        drop(thread::Builder::new().spawn_scoped(scope, move || {
            self.serve(None, scope);
            self.helpers.fetch_sub(1, Ordering::Relaxed);
        }));
    }

    /// `first` is job number 0, which was read before there were threads.
    fn serve<'scope>(&'scope self, first: Option<Job>, scope: &'scope Scope<'scope, '_>) {
        let _stop = StopOnExit(&self.queue, &self.job_freed);
        self.pipeline.with_worker(|worker| {
            let mut finish = |number, mut job, read: Result<(), Error>| {
                let done = read.and_then(|()| (self.work)(worker, &mut job));
                self.write_in_order(number, done.map(|()| job));
            };
            first.into_iter().for_each(|job| finish(0, job, Ok(())));
            while let Some(mut job) = self.free_job() {
                let Some((number, read)) = self.read_next(&mut job, scope) else { break };
                finish(number, job, read);
            }
        });
    }

    /// Returns when `is_over`, or when it is time to sleep instead.
    fn wait_awake(&self, is_over: impl Fn() -> bool) {
        if !is_over() && !self.one_is_wakeful.swap(true, Ordering::Relaxed) {
            let start = Instant::now();
            while !is_over() && start.elapsed() < WAKEFUL_WAIT {
                thread::yield_now();
            }
            self.one_is_wakeful.store(false, Ordering::Relaxed);
        }
    }

    fn free_job(&self) -> Option<Job> {
        let must_wait =
            |queue: &mut Queue<Job>| !queue.stopped && queue.spare.is_empty() && queue.unborn == 0;
        self.wait_awake(|| self.queue.try_lock().is_ok_and(|mut queue| !must_wait(&mut queue)));
        let mut queue =
            self.job_freed.wait_while(lock(&self.queue), must_wait).unwrap_or_else(PoisonError::into_inner);
        if queue.stopped {
            return None;
        }
        Some(queue.spare.pop().unwrap_or_else(|| {
            queue.unborn -= 1;
            Job::default()
        }))
    }

    fn read_next<'scope>(
        &'scope self,
        job: &mut Job,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<(u64, Result<(), Error>)> {
        self.wait_awake(|| self.source.try_lock().is_ok());
        // A poisoned lock means that `read` panicked, and must not be called again.
        let mut source = self.source.lock().ok().filter(|source| !source.ended)?;
        // The wait for the lock may have been long, and so may the read.
        if lock(&self.queue).error.is_some() {
            return None;
        }
        let next = (source.read)(job);
        source.ended = matches!(next, Ok(Next::End) | Err(_));
        if matches!(next, Ok(Next::End)) {
            return None;
        }
        let number = source.next_number;
        source.next_number += 1;
        if matches!(next, Ok(Next::Job)) && source.threads < self.pipeline.threads() {
            source.threads += 1;
            let ordinal = source.threads;
            drop(source);
            self.start_thread(ordinal, scope);
        }
        Some((number, next.map(drop)))
    }

    fn write_in_order(&self, number: u64, done: Result<Job, Error>) {
        let mut queue = lock(&self.queue);
        queue.finished.insert(number, done);
        loop {
            let next_number = queue.next_number;
            let Some(done) = queue.finished.remove(&next_number) else { return };
            drop(queue);
            let written = done.and_then(|mut job| lock(&self.write)(&mut job).map(|()| job));
            queue = lock(&self.queue);
            match written {
                Ok(job) => {
                    queue.spare.push(job);
                    queue.next_number += 1;
                }
                Err(error) => (queue.error, queue.stopped) = (Some(error), true),
            }
            self.job_freed.notify_one();
        }
    }
}

/// A thread leaves at the end of the input, after an error, or when a caller's reader or writer panics.
/// In each case no new job should start, and nobody may be left waiting for one.
struct StopOnExit<'a, Job>(&'a Mutex<Queue<Job>>, &'a Condvar);

impl<Job> Drop for StopOnExit<'_, Job> {
    fn drop(&mut self) {
        lock(self.0).stopped = true;
        self.1.notify_all();
    }
}

/// The scope passes a thread's panic on when it ends; until then the others only wind down.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};
    use std::time::Duration;

    use super::*;
    use crate::error::Damage;

    /// Runs the jobs 0 to 199 with uneven work, and returns what was written.
    fn run_numbers(threads: usize, bad_jobs: &[u64], bad_read: u64) -> (Vec<u64>, Result<(), Error>) {
        let (mut numbers, mut written, written_count) = (0..200, Vec::new(), AtomicU64::new(0));
        let outcome = Pipeline::<()>::new(&Options::new().threads(threads)).run(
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
        let _ = Pipeline::<()>::new(&Options::new().threads(3)).run(
            |_: &mut u8| Ok(Next::Job),
            |(), _| Ok(()),
            |_| panic!("writer"),
        );
    }
}
