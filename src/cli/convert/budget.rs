//! Which files run side by side, and how many may be under way within the limits on memory and open files.

use std::path::Path;

use huff::{Format, Options};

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

/// Each sync waits for the disk to empty its cache, and those that wait together share one such flush.
const SYNCS_AT_ONCE: usize = 8;

/// For one thread's own work, and beside it the largest window that zstd and xz write unless they are told to.
const WITH_A_WINDOW: u64 = 384 << 20;

/// The request's options, with fewer threads if memory may be short for the windows of other formats. Their
/// sizes are not known beforehand.
pub fn options(request: &Request, jobs: &[&Job]) -> Options {
    let may_have_window = |job: &&Job| match (request.action, job.input.path()) {
        (Action::Compress { decodes_first, .. }, _) => decodes_first,
        // Such a decoder runs on one thread, so only many files multiply it.
        (_, path) => jobs.len() > 1 && path.is_some_and(|path| !names::implies_own_format(path)),
    };
    if !jobs.iter().any(may_have_window) {
        return request.options.clone();
    }
    request.options.clone().threads(threads_with_windows(&request.options))
}

fn threads_with_windows(options: &Options) -> usize {
    let mut threads = options.threads_for_decompressing();
    while threads > 1 && !huff::has_room_for(threads as u64 * WITH_A_WINDOW) {
        threads /= 2;
    }
    threads
}

/// How many of these files may be read side by side, if nothing is written.
pub fn readers<'a>(options: &Options, mut places: impl Iterator<Item = &'a Place> + Clone) -> usize {
    let threads = match places.clone().count() {
        ..=1 => return 1,
        _ if places.all(|place| place.path().is_none_or(names::implies_own_format)) => {
            options.threads_for_decompressing()
        }
        _ => threads_with_windows(options),
    };
    threads.min(open_files() / 4)
}

/// The largest compressed file of this name that keeps no second thread busy. One thread reads any format but huff.
pub fn most_to_read_alone(path: &Path) -> u64 {
    if names::implies_gzip(path) || names::implies_foreign_format(path) { u64::MAX } else { SMALL_FILE }
}

/// Half of the limit. The rest is for the standard streams, for folders, and for what we were started with.
fn open_files() -> usize {
    (limit::open_files() / 2).clamp(4, MOST_OPEN_FILES)
}

/// Whether a job may be begun before its turn, on one thread.
pub fn runs_ahead(request: &Request, job: &Job) -> bool {
    let (Some(path), Some(size)) = (job.input.path(), job.size) else { return false };
    let most = match request.action {
        _ if job.is_linked && request.removes_inputs() => return false,
        _ if job.output == Place::Stdout => SMALL_FILE,
        // Decoding takes one thread, and mostly longer than compressing does.
        Action::Compress { decodes_first: true, .. } => SMALL_FILE_AT_A_LEVEL,
        Action::Compress { format: Format::Huff, level: 1.., .. } => SMALL_FILE_AT_A_LEVEL,
        Action::Compress { .. } => SMALL_FILE,
        _ => most_to_read_alone(path),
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
    /// How many of those are synced at once, each by a thread that only waits.
    pub syncs: usize,
}

impl Budget {
    /// Each thread has an input open, and each job that is not finished an output.
    pub fn new(request: &Request, options: &Options, jobs: &[&Job]) -> Self {
        // Files that run alone count too: a thread's address space is not all given back when it ends.
        let largest = jobs.iter().map(|job| job.size.unwrap_or(u64::MAX)).max().unwrap_or(0);
        let holds_outputs = jobs.iter().any(|job| job.output == Place::Stdout);
        let threads = match request.action {
            Action::Compress { decodes_first: true, .. } => options.threads_for_compressing(u64::MAX),
            Action::Compress { .. } => options.threads_for_compressing(largest),
            _ => options.threads_for_decompressing(),
        };
        let open_files = open_files();
        let (threads, batch) = (threads.min(open_files / 4), open_files / 2);
        let lead = open_files - batch - threads;
        let lead = if holds_outputs { lead.min(HELD_PER_THREAD * threads) } else { lead };
        // Under a limit, their stacks and heaps would take the room that the coders count on.
        let syncs = if threads == 1 || limit::is_memory_limited() { 1 } else { SYNCS_AT_ONCE };
        Self { threads, lead, batch, syncs }
    }
}
