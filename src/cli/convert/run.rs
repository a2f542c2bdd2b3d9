//! Runs `compress` and `decompress`: small files side by side, and each other file alone on all threads.

use std::cell::LazyCell;
use std::io::{self, IsTerminal};

use super::advice;
use super::budget::{self, Budget};
use super::coder::Coder;
use super::crew;
use super::draft::Drafter;
use super::finish::Finisher;
use super::plan::{self, Job, Planned};
use super::request::{Action, Request};
use crate::cli::files::folders::Mirrors;
use crate::cli::files::{heap, metadata, stream};
use crate::cli::place::Place;
use crate::cli::report::numbers::counted;
use crate::cli::report::{Remark, Reporter, Status};

/// Only a closed pipe comes back as an error: any other failure is reported, and the next file has its turn.
pub fn run(request: &Request) -> anyhow::Result<Status> {
    let mut mirrors = Mirrors::default();
    let mut plan = plan::make(request, &mut mirrors);
    let mut reporter = Reporter::new(request.verbosity);
    let is_watched = reporter.is_watched() && has_terminal_to_itself(request, &plan, reporter.is_verbose());
    if request.has_default_level && (is_watched || reporter.is_verbose()) {
        advice::choose_sample(&mut plan);
    }
    let jobs: Vec<_> = plan.iter().flatten().collect();
    let total: Option<u64> = jobs.iter().map(|job| job.size).sum();
    if !matches!(request.action, Action::Compress { level: 0, .. }) {
        heap::prepare_for(total);
    }
    if is_watched {
        reporter.start_progress(total.filter(|_| !matches!(request.action, Action::Extract(_))));
    }
    let drafter = Drafter { request, tracker: reporter.tracker() };
    let mut finisher = Finisher::new(request, reporter);

    let options = budget::options(request, &jobs);
    let budget = LazyCell::new(|| Budget::new(request, &options, &jobs));
    let mut wide_coder = None;
    let runs_ahead =
        |planned: &Planned| planned.as_ref().ok().is_none_or(|job| budget::runs_ahead(request, job));
    for stretch in plan.chunk_by(|one, next| runs_ahead(one) && runs_ahead(next)) {
        let are_many = stretch.iter().flatten().count() > 1;
        if are_many && budget.threads > 1 {
            // Its memory is needed for the threads' own coders.
            wide_coder = None;
            let options = request.options.clone().threads(1);
            let mut coders =
                (0..budget.threads).map(|_| Coder::new(request, &options)).collect::<Result<Vec<_>, _>>()?;
            run_side_by_side(stretch, &mut coders, *budget, &drafter, &mut finisher)?;
            continue;
        }
        let coder = match &mut wide_coder {
            Some(coder) => coder,
            none => none.insert(Coder::new(request, &options)?),
        };
        if are_many {
            run_side_by_side(stretch, std::slice::from_mut(coder), *budget, &drafter, &mut finisher)?;
        } else {
            stretch.iter().try_for_each(|planned| run_in_turn(planned, coder, &drafter, &mut finisher))?;
        }
    }
    print_result(request, &jobs, &mut finisher, is_watched);
    // In a folder of logs, old ones are skipped every night, and cron would mail each word of it.
    if jobs.is_empty() || is_watched {
        point_to_recompressing(&plan, &finisher.reporter);
    }
    Ok(finisher.reporter.status())
}

fn point_to_recompressing(plan: &[Planned], reporter: &Reporter) {
    let mut skipped = plan.iter().filter_map(|planned| match planned {
        Err(Remark::Compressed(place)) => Some(place),
        _ => None,
    });
    let Some(first) = skipped.next() else { return };
    let others = match skipped.count() {
        0 => String::new(),
        count => format!(" with {}", counted(count, "other file")),
    };
    reporter.warning(
        first,
        format!("skipped{others}, since compressed already; --recompress converts such files"),
    );
}

fn run_side_by_side<'a>(
    plan: &'a [Planned],
    coders: &mut [Coder],
    Budget { lead, batch, syncs, .. }: Budget,
    drafter: &Drafter,
    finisher: &mut Finisher<'a>,
) -> anyhow::Result<()> {
    finisher.syncs_at_once = syncs;
    crew::run(
        plan,
        coders.iter_mut().collect(),
        lead,
        |coder, planned, ticket| drafter.ahead(coder, planned.as_ref().ok()?, ticket),
        |coder, planned, done| match (planned, done) {
            (Err(remark), _) => finisher.take(Err(remark), batch),
            (_, Some(Ok(draft))) => finisher.take(Ok(draft), batch),
            (_, Some(Err(error))) => finisher.fail(error),
            (_, None) => run_in_turn(planned, coder, drafter, finisher),
        },
    )?;
    finisher.settle()
}

fn run_in_turn<'a>(
    planned: &'a Planned,
    coder: &mut Coder,
    drafter: &Drafter,
    finisher: &mut Finisher<'a>,
) -> anyhow::Result<()> {
    finisher.settle()?;
    match planned.as_ref().map(|job| drafter.in_turn(coder, job)) {
        Ok(Ok(draft)) => finisher.take(Ok(draft), 1),
        Ok(Err(error)) => finisher.fail(error),
        Err(remark) => finisher.take(Err(remark), 1),
    }
}

/// A bar would tear up what else is on the screen: typed input, our own output, the pager that shows it, or
/// the listing of the tar that runs us. Of the last two we cannot be sure, so `-v` has the last word.
fn has_terminal_to_itself(request: &Request, plan: &[Planned], is_verbose: bool) -> bool {
    let reads_stdin = plan.iter().flatten().any(|job| job.input == Place::Stdin);
    let writes_stdout = plan.iter().flatten().any(|job| job.output == Place::Stdout);
    if (reads_stdin && io::stdin().is_terminal()) || (writes_stdout && io::stdout().is_terminal()) {
        return false;
    }
    let stdout_is_file = || {
        stream::unbuffered(io::stdout()).is_ok_and(|out| metadata::regular(metadata::of_file(&out)).is_some())
    };
    let may_feed_pager = writes_stdout && !request.action.compresses() && !stdout_is_file();
    is_verbose || !(request.handling.is_filter || may_feed_pager)
}

fn print_result(request: &Request, jobs: &[&Job], finisher: &mut Finisher, is_watched: bool) {
    let Finisher { reporter, total, sample, .. } = finisher;
    let was_long = reporter.end_progress();
    // A quick stage of a pipeline has nothing to say.
    let is_wanted = is_watched && (was_long || jobs.iter().all(|job| job.output != Place::Stdout));
    let sizes = total.sizes(request.action);
    let advice = || sample.as_ref().and_then(advice::on_level);
    match jobs {
        _ if total.files == 0 => {}
        [job] if is_wanted && !reporter.is_verbose() => {
            reporter.line(&format!("{}: {sizes}, {}{}", job.input, job.output, advice().unwrap_or_default()))
        }
        [_, _, ..] if is_wanted || reporter.is_verbose() => {
            let advice = advice().map(|advice| advice + " of the largest").unwrap_or_default();
            reporter.line(&format!("{}: {sizes}{advice}", counted(total.files, "file")));
        }
        _ => {}
    }
}
