//! Which files run side by side, and how many may be under way within the limits on memory and open files.

use huff::Format;

use super::names;
use super::plan::Job;
use super::request::{Action, Request};
use crate::cli::files::limit;
use crate::cli::place::Place;

/// One chunk at level 0. A file of one chunk can keep only one thread busy.
const SMALL_FILE: u64 = 1 << 20;

/// The largest chunk of the levels that match repeats.
const SMALL_FILE_AT_A_LEVEL: u64 = 16 << 20;

/// Enough outputs in memory that one slow file leaves no thread idle.
const HELD_PER_THREAD: usize = 3;

/// Past this, a larger batch saves nothing that shows.
const MOST_OPEN_FILES: usize = 512;

/// Whether a job may be begun before its turn, on one thread.
pub fn runs_ahead(request: &Request, job: &Job) -> bool {
    let (Some(path), Some(size)) = (job.input.path(), job.size) else { return false };
    let most = match request.action {
        _ if job.is_linked && request.removes_inputs() => return false,
        _ if job.output == Place::Stdout => SMALL_FILE,
        Action::Compress { format: Format::Huff, level: 1.. } => SMALL_FILE_AT_A_LEVEL,
        Action::Compress { .. } => SMALL_FILE,
        // One thread reads gzip, whatever its size.
        _ if names::implies_gzip(path) => u64::MAX,
        _ => SMALL_FILE,
    };
    size <= most
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub threads: usize,
    /// How many jobs may be begun before the first of them is finished.
    pub lead: usize,
    /// How many outputs may wait to be synced together.
    pub batch: usize,
}

impl Budget {
    /// Each thread has an input open, and each job that is not finished an output. Together they take half
    /// of the limit; the rest is for the standard streams, for folders, and for what we were started with.
    pub fn new(request: &Request, jobs: &[&Job]) -> Self {
        // Files that run alone count too: a thread's address space is not all given back when it ends.
        let largest = jobs.iter().map(|job| job.size.unwrap_or(u64::MAX)).max().unwrap_or(0);
        let holds_outputs = jobs.iter().any(|job| job.output == Place::Stdout);
        let threads = match request.action {
            Action::Compress { .. } => request.options.threads_for_compressing(largest),
            _ => request.options.threads_for_decompressing(),
        };
        let open_files = (limit::open_files() / 2).clamp(4, MOST_OPEN_FILES);
        let (threads, batch) = (threads.min(open_files / 4), open_files / 2);
        let lead = open_files - batch - threads;
        let lead = if holds_outputs { lead.min(HELD_PER_THREAD * threads) } else { lead };
        Self { threads, lead, batch }
    }
}
