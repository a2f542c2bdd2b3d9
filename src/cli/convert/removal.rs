//! `--rm`: when it applies, and the last checks before an input goes.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{bail, ensure};

use super::plan::Job;
use crate::cli::arguments::Handling;
use crate::cli::files::input::{Input, is_plain_file};
use crate::cli::files::output::Output;
use crate::cli::place::folder_of;
use crate::cli::report::Reporter;
use crate::cli::report::diagnosis;

pub enum Removal<'a> {
    NotAsked,
    /// Asked for, but it does not apply, for this reason.
    Withheld(&'static str),
    Due {
        source: &'a Path,
        copy: &'a Path,
    },
}

impl<'a> Removal<'a> {
    /// `is_complete` tells whether the output holds all that the input does.
    pub fn decide(handling: &Handling, job: &'a Job, output: &Output, is_complete: bool) -> Self {
        let (Some(source), true) = (job.input.path(), handling.remove) else { return Self::NotAsked };
        let (Some(copy), Output::File(_)) = (job.output.path(), output) else {
            return Self::Withheld("the output is a stream, so it is not known to be on disk");
        };
        if handling.keep {
            Self::Withheld("-k overrules --rm")
        } else if !is_plain_file(source) {
            Self::Withheld("--rm removes only regular files, not links, pipes or devices")
        } else if !is_complete {
            Self::Withheld("it holds bytes that the output does not")
        } else {
            Self::Due { source, copy }
        }
    }

    pub fn needs_durable_output(&self) -> bool {
        matches!(self, Self::Due { .. })
    }

    /// To be called once the output has its name.
    pub fn carry_out(self, input: &Input, reporter: &mut Reporter) {
        if let Self::Due { source, copy } = self {
            if let Err(error) = remove(input, source, copy) {
                reporter.shortfall(&input.place, format!("not removed: {error}"));
            }
            return;
        }
        if input.was_modified() {
            reporter.warning(&input.place, "changed while it was read; the output may not match it");
        }
        if let Self::Withheld(reason) = self {
            reporter.warning(&input.place, format!("not removed: {reason}"));
        }
    }
}

/// The output's contents are on disk already; its name must be too.
fn remove(input: &Input, source: &Path, copy: &Path) -> anyhow::Result<()> {
    if let Err(error) = sync_folder(folder_of(copy)) {
        bail!("the output's folder could not be synced: {}", diagnosis::cause(&error));
    }
    // Looked at last, because syncing can take long.
    ensure!(input.is_untouched(), "it changed while it was read, so the output may not match it");
    fs::remove_file(source).or_else(|error| bail!("{}; the output is complete", diagnosis::cause(&error)))
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    // Elsewhere a folder cannot be opened, and the file system's journal has to be trusted.
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
