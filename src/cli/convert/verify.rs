//! `huff test`: decodes and verifies, and writes nothing.

use std::io;

use huff::{Decompressor, Error, Options};

use super::coder::memory_for_all_of;
use super::inputs::{Inputs, Wanted};
use super::patch::Old;
use super::reading;
use crate::cli::arguments::Test;
use crate::cli::files::heap;
use crate::cli::files::input::{self, Input};
use crate::cli::formats;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::progress::Tracker;
use crate::cli::report::{self, Reporter, Status};

enum Verdict {
    Intact {
        compressed: u64,
        original: u64,
    },
    /// With the words for what follows the intact data.
    Trailed(String),
}

pub fn run(arguments: Test) -> anyhow::Result<Status> {
    let inputs = Inputs::new("test", arguments.paths, arguments.selection)?;
    let (old, options) = Old::open(arguments.running.patch_from.clone(), Options::new())?;
    let options = options.threads(arguments.running.threads());
    let sources = inputs.gather(Wanted::Compressed);
    let mut reporter = Reporter::new(arguments.running.verbosity());
    let sizes = || sources.iter().flatten().map(|source| input::stated_size(&source.place));
    // Among many files, the first pays for the pages of all.
    heap::prepare_for(sizes().next().flatten());
    if reporter.is_watched() {
        reporter.start_progress(sizes().sum());
    }
    let (tracker, lists_all) = (reporter.tracker(), reporter.is_watched() || reporter.is_verbose());
    let read = |decompressor: &mut _, place: &_| verify(place, &old, decompressor, &tracker);
    reading::run(&sources, &options, read, |outcome| {
        match outcome {
            Ok((place, Verdict::Intact { compressed, original })) if lists_all => {
                reporter
                    .line(&format!("{place}: intact, {}", report::size_change(compressed, original, false)));
            }
            Ok((_, Verdict::Intact { .. })) => {}
            Ok((place, Verdict::Trailed(words))) => {
                reporter.shortfall(place, format!("{words}; all that precedes them is intact"));
            }
            Err(remark) => reporter.remark(remark),
        }
        Ok(())
    })?;
    Ok(reporter.status())
}

fn verify(
    place: &Place,
    old: &Old,
    decompressor: &mut Decompressor,
    tracker: &Tracker,
) -> anyhow::Result<Verdict> {
    let mut input = Input::open(place, tracker.follow(place))?;
    input.refuse_terminal()?;
    let error = match formats::decode(decompressor, &mut input, io::sink(), false) {
        Ok(original) => return Ok(Verdict::Intact { compressed: input.bytes_read, original }),
        Err(error) => error,
    };
    if let Some(words) = formats::trailing_bytes(&error) {
        return Ok(Verdict::Trailed(words));
    }
    // It may be read again.
    input.take_back_progress();
    Err(match error {
        Error::OutOfMemory => diagnosis::of_memory(place, memory_for_all_of(&mut input, decompressor), false),
        error => old.blame(place, &error).unwrap_or_else(|| diagnosis::of_decoding(place, error)),
    })
}
