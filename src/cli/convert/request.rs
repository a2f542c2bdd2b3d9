//! What `compress`, `decompress` and the filter were asked for, in one form, with contradictions refused.

use std::path::PathBuf;

use huff::{Format, Options, Width};

use super::names;
use crate::cli::arguments::ByteRange;
use crate::cli::arguments::{Compress, Decompress, Filter, Handling, wrong_usage};
use crate::cli::place::Place;
use crate::cli::report::Verbosity;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Compress(Format),
    Decompress,
    Extract(ByteRange),
    Recover,
}

impl Action {
    pub fn compresses(self) -> bool {
        matches!(self, Self::Compress(_))
    }
}

pub struct Request {
    pub action: Action,
    pub options: Options,
    pub inputs: Vec<Place>,
    /// Without one, each output is named after its input.
    pub output: Option<Place>,
    pub handling: Handling,
    pub verbosity: Verbosity,
    /// The filter runs under another program, such as tar, which owns the terminal.
    pub is_filter: bool,
}

impl Request {
    pub fn compress(arguments: Compress) -> Result<Self, clap::Error> {
        let Compress { paths, level, format, width, handling, running } = arguments;
        let (inputs, output) = split_paths("compress", paths, &handling)?;
        let is_named_gzip = output.as_ref().and_then(Place::path).is_some_and(names::implies_gzip);
        let format = format.unwrap_or(if is_named_gzip { Format::Gzip } else { Format::Huff });
        if format == Format::Gzip && !matches!(width, Width::Auto | Width::One) {
            let message = "--width cannot apply to gzip, which has no model for arrays of numbers; \
                           drop it, or write the huff format";
            return Err(wrong_usage("compress", message));
        }
        Ok(Self {
            action: Action::Compress(format),
            options: Options::new().level(level.0).format(format).width(width).threads(running.threads),
            inputs,
            output,
            handling,
            verbosity: running.verbosity(),
            is_filter: false,
        })
    }

    pub fn decompress(arguments: Decompress) -> Result<Self, clap::Error> {
        let Decompress { paths, range, recover, handling, running } = arguments;
        let (inputs, output) = split_paths("decompress", paths, &handling)?;
        let action = match range {
            Some(_) if handling.remove => {
                let message = "--rm with --range would lose all that lies outside the range; drop --rm";
                return Err(wrong_usage("decompress", message));
            }
            Some(range) => Action::Extract(range),
            None if recover => Action::Recover,
            None => Action::Decompress,
        };
        Ok(Self {
            action,
            options: Options::new().threads(running.threads),
            inputs,
            output,
            handling,
            verbosity: running.verbosity(),
            is_filter: false,
        })
    }

    pub fn filter(arguments: Filter) -> Self {
        Self {
            action: if arguments.decompress { Action::Decompress } else { Action::Compress(Format::Huff) },
            options: Options::new().level(arguments.level.0).threads(arguments.running.threads),
            inputs: vec![Place::Stdin],
            output: Some(Place::Stdout),
            handling: Handling { force: arguments.force, ..Handling::default() },
            verbosity: arguments.running.verbosity(),
            is_filter: true,
        }
    }
}

/// Tells the inputs from the output.
fn split_paths(
    command: &str,
    mut paths: Vec<PathBuf>,
    handling: &Handling,
) -> Result<(Vec<Place>, Option<Place>), clap::Error> {
    let mut output = handling.to_stdout.then_some(Place::Stdout);
    if !handling.many && !handling.recursive && paths.len() > 1 {
        if paths.len() > 2 {
            let message = format!("{} names are more than IN and OUT; add -m to {command} each", paths.len());
            return Err(wrong_usage(command, &message));
        }
        output = paths.pop().map(Place::output);
        if handling.to_stdout && output != Some(Place::Stdout) {
            let message = format!("-c and OUT name two outputs; drop one, or add -m to {command} both files");
            return Err(wrong_usage(command, &message));
        }
    }
    Ok((Place::inputs(paths), output))
}
