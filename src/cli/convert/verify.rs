//! `huff test`: decodes and verifies, and writes nothing.

use std::io;

use crate::cli::arguments::Test;
use crate::cli::files::input::{self, Input};
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::{self, Reporter, Status};

pub fn run(arguments: Test) -> Status {
    let options = huff::Options::new().threads(arguments.running.threads);
    let places = Place::inputs(arguments.paths);
    let mut reporter = Reporter::new(arguments.running.verbosity());
    if reporter.is_watched() {
        reporter.start_progress(places.iter().map(input::stated_size).sum());
    }
    for place in &places {
        if let Err(error) = verify(place, &options, &mut reporter) {
            reporter.failure(&error);
        }
    }
    reporter.status()
}

fn verify(place: &Place, options: &huff::Options, reporter: &mut Reporter) -> anyhow::Result<()> {
    let mut input = Input::open(place, reporter.follow(place))?;
    input.refuse_terminal()?;
    match huff::decompress_stream(&mut input, io::sink(), options) {
        Ok(summary) if reporter.is_watched() || reporter.is_verbose() => {
            let sizes = report::size_change(summary.compressed_bytes, summary.original_bytes, false);
            reporter.line(&format!("{place}: intact, {sizes}"));
        }
        Ok(_) => {}
        Err(error @ huff::Error::TrailingBytes { .. }) => {
            reporter.shortfall(place, format!("{error}; all that precedes them is intact"));
        }
        Err(error) => return Err(diagnosis::of_decoding(place, input.format(), error)),
    }
    Ok(())
}
