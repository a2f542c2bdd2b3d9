//! Runs `compress`, `decompress` and the filter: open, code, publish, and only then remove.

use std::collections::HashSet;
use std::io::{self, IsTerminal};

use anyhow::{bail, ensure};
use indicatif::BinaryBytes;

use super::names;
use super::plan::{self, Job};
use super::removal::Removal;
use super::replacing;
use super::request::{Action, Request};
use crate::cli::files::attributes;
use crate::cli::files::identity::Identity;
use crate::cli::files::input::{self, Input};
use crate::cli::files::output::{Output, Target};
use crate::cli::files::reserve::{self, widen_pipe};
use crate::cli::files::sink::{Liberties, Sink};
use crate::cli::files::stream;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::numbers::counted;
use crate::cli::report::{self, Reporter, Status};

/// Only a closed pipe comes back as an error: any other failure is reported, and the next file has its turn.
pub fn run(request: &Request) -> anyhow::Result<Status> {
    let mut reporter = Reporter::new(request.verbosity);
    let jobs = plan::jobs(request, &mut reporter);
    let is_watched = reporter.is_watched() && has_terminal_to_itself(request, &jobs, reporter.is_verbose());
    if is_watched {
        let is_partial = matches!(request.action, Action::Extract(_));
        let total: Option<u64> = jobs.iter().map(|job| input::stated_size(&job.input)).sum();
        reporter.start_progress(total.filter(|_| !is_partial));
    }
    let mut run = Run { request, reporter, published: HashSet::new(), total: Totals::default() };
    for job in &jobs {
        match run.convert(job) {
            Ok(()) => {}
            Err(error) if diagnosis::is_closed_pipe(&error) => return Err(error),
            Err(error) => run.reporter.failure(&error),
        }
    }
    run.print_result(&jobs, is_watched);
    Ok(run.reporter.status())
}

/// A bar would tear up what else is on the screen: typed input, our own output, the pager that shows it, or
/// the listing of the tar that runs us. Of the last two we cannot be sure, so `-v` has the last word.
fn has_terminal_to_itself(request: &Request, jobs: &[Job], is_verbose: bool) -> bool {
    let reads_stdin = jobs.iter().any(|job| job.input == Place::Stdin);
    let writes_stdout = jobs.iter().any(|job| job.output == Place::Stdout);
    if (reads_stdin && io::stdin().is_terminal()) || (writes_stdout && io::stdout().is_terminal()) {
        return false;
    }
    let stdout_is_file =
        || stream::unbuffered(io::stdout()).and_then(|out| out.metadata()).is_ok_and(|m| m.is_file());
    let may_feed_pager = writes_stdout && !request.action.compresses() && !stdout_is_file();
    is_verbose || !(request.is_filter || may_feed_pager)
}

#[derive(Clone, Copy, Default)]
struct Totals {
    files: u64,
    read: u64,
    written: u64,
}

/// What the library made of one input.
struct Coded {
    written: u64,
    /// What was lost or left over, a line each.
    shortfalls: Vec<String>,
}

struct Run<'a> {
    request: &'a Request,
    reporter: Reporter,
    /// The files made so far. Two names that the plan took for different can be one, as `a` and `A` may be.
    published: HashSet<Identity>,
    /// Of the jobs that went without fault.
    total: Totals,
}

impl Run<'_> {
    fn convert(&mut self, job: &Job) -> anyhow::Result<()> {
        let handling = &self.request.handling;
        // The walk may have been hours ago.
        if job.is_found && !job.input.path().is_some_and(input::is_plain_file) {
            bail!("{}: is gone, or is no longer a regular file", job.input);
        }
        let mut input = Input::open(&job.input, self.reporter.follow(&job.input))?;
        let output = self.open_output(job, &input)?;
        let coded = self.code(job, &mut input, &output)?;

        let removal = Removal::decide(handling, job, &output, coded.shortfalls.is_empty());
        if let Output::File(staged) = output {
            let inherited = attributes::inherit(&input, staged.file());
            let identity = Identity::of_file(staged.file());
            staged
                .publish(replacing::is_allowed(self.request), removal.needs_durable_output())
                .map_err(|error| diagnosis::of_writing(&job.output, error))?;
            self.published.extend(identity);
            if let Err(error) = inherited {
                let cause = diagnosis::cause(&error);
                self.reporter.warning(&job.output, format!("did not get the input's mode and time: {cause}"));
            }
        }
        if let Action::Compress(format) = self.request.action
            && job.output.path().is_some_and(names::implies_foreign_format)
        {
            self.reporter.warning(&job.output, format!("is in the {format} format, despite its name"));
        }

        for shortfall in &coded.shortfalls {
            self.reporter.shortfall(&job.input, shortfall);
        }
        removal.carry_out(&input, &mut self.reporter);
        if coded.shortfalls.is_empty() {
            self.count(job, Totals { files: 1, read: input.bytes_read, written: coded.written });
        }
        Ok(())
    }

    fn open_output(&self, job: &Job, input: &Input) -> anyhow::Result<Output> {
        let Request { action, handling, .. } = self.request;
        let place = &job.output;
        if !action.compresses() && !handling.force {
            input.refuse_terminal()?;
        }
        // The plan has checked this, but only now does a path such as /dev/fd/3 lead to the input.
        if let Some(identity) = Identity::of(place) {
            if Identity::of_file(&input.file).is_ok_and(|source| source == identity) {
                return Err(plan::input_as_output(&job.input, place));
            }
            ensure!(
                !self.published.contains(&identity),
                "{place}: has just been written from another input; give {} its own OUT",
                job.input
            );
        }
        let target = Target::of(place)?;
        if job.is_found && place.path().is_some() && !matches!(target, Target::Vacant | Target::Occupied) {
            bail!("{place}: is not a regular file, and -r writes to no other kind; move it away");
        }
        if target == Target::Occupied {
            replacing::check(self.request, job)?;
        }
        let output = Output::open(place, target, input)?;
        if action.compresses() && !handling.force && output.file().is_terminal() {
            bail!("{place}: compressed data is not written to a terminal; redirect it, or use -f");
        }
        Ok(output)
    }

    fn code(&self, job: &Job, input: &mut Input, output: &Output) -> anyhow::Result<Coded> {
        let Request { action, options, .. } = self.request;
        let whole = |written| Coded { written, shortfalls: Vec::new() };
        [&input.file, output.file()].into_iter().for_each(widen_pipe);
        let may_reserve =
            matches!(output, Output::File(staged) if !staged.will_replace() && reserve::pays(staged.file()));
        let liberties = Liberties { makes_holes: false, reserves: may_reserve };
        let mut file = Sink::new(output.file(), liberties, input.watch(output.file()));
        let (source, sink) = (&mut *input, &mut file);
        let coded = match action {
            Action::Compress(_) => {
                huff::compress_stream(source, sink, options).map(|it| whole(it.compressed_bytes))
            }
            Action::Decompress => {
                huff::decompress_stream(source, sink, options).map(|it| whole(it.original_bytes))
            }
            Action::Extract(range) => {
                huff::decompress_range(source, sink, range.bounds(), options).map(whole)
            }
            Action::Recover => huff::recover(source, sink, options)
                .map(|recovery| Coded { written: recovery.written_bytes, shortfalls: losses(&recovery) }),
        };
        file.finish().map_err(|error| diagnosis::of_writing(&job.output, error))?;
        coded.or_else(|error| match error {
            huff::Error::TrailingBytes { .. } => Ok(Coded {
                written: 0,
                shortfalls: vec![format!("{error}; all that precedes them was written")],
            }),
            huff::Error::Write(error) => Err(diagnosis::of_writing(&job.output, error)),
            _ if *action == Action::Recover => Err(diagnosis::of_recovering(&job.input, error)),
            _ => Err(diagnosis::of_decoding(&job.input, input.format(), error)),
        })
    }

    fn count(&mut self, job: &Job, done: Totals) {
        self.total.files += done.files;
        self.total.read += done.read;
        self.total.written += done.written;
        if self.reporter.is_verbose() {
            self.reporter.line(&format!("{}: {}, {}", job.input, self.sizes(done), job.output));
        }
    }

    fn sizes(&self, totals: Totals) -> String {
        match self.request.action {
            Action::Extract(_) => format!("{} extracted", BinaryBytes(totals.written)),
            action => report::size_change(totals.read, totals.written, action.compresses()),
        }
    }

    fn print_result(&mut self, jobs: &[Job], is_watched: bool) {
        let was_long = self.reporter.end_progress();
        let is_verbose = self.reporter.is_verbose();
        // A quick stage of a pipeline has nothing to say.
        let is_wanted = is_watched && (was_long || jobs.iter().all(|job| job.output != Place::Stdout));
        let sizes = self.sizes(self.total);
        match jobs {
            _ if self.total.files == 0 => {}
            [job] if is_wanted && !is_verbose => {
                self.reporter.line(&format!("{}: {sizes}, {}", job.input, job.output))
            }
            [_, _, ..] if is_wanted || is_verbose => {
                self.reporter.line(&format!("{}: {sizes}", counted(self.total.files, "file")));
            }
            _ => {}
        }
    }
}

/// The ranges are written as `--range` takes them.
fn losses(recovery: &huff::Recovery) -> Vec<String> {
    let lost = recovery.lost.iter();
    let mut lines: Vec<_> =
        lost.map(|range| format!("lost bytes {}..{}, written as zeros", range.start, range.end)).collect();
    if recovery.end_lost {
        lines.push(format!(
            "the end of a frame is missing, so more may be lost; {} written",
            counted(recovery.written_bytes, "byte")
        ));
    }
    if lines.is_empty() && recovery.damaged {
        lines.push("is damaged or has bytes left over, but no data was found missing".into());
    }
    lines
}
