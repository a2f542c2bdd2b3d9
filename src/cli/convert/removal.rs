//! `--rm`: when it applies, and the last checks before an input goes.

use std::fs;
use std::path::Path;

use anyhow::{bail, ensure};

use super::plan::Job;
use crate::cli::arguments::Handling;
use crate::cli::files::durable::Round;
use crate::cli::files::input::{Input, Snapshot, is_plain_file};
use crate::cli::place::{Place, folder_of};
use crate::cli::report::numbers::counted;
use crate::cli::report::{Reporter, diagnosis};

pub enum Removal<'a> {
    NotAsked,
    /// Asked for, but it does not apply, for this reason.
    Withheld(&'static str),
    Due {
        source: &'a Path,
        as_read: Box<Snapshot>,
        copy: &'a Path,
    },
}

impl<'a> Removal<'a> {
    /// `is_complete` tells whether the output holds all that the input does.
    pub fn decide(
        handling: &Handling,
        job: &'a Job,
        input: &Input,
        is_for_file: bool,
        is_complete: bool,
    ) -> Self {
        let (Some(source), true) = (job.input.path(), handling.remove) else { return Self::NotAsked };
        let (Some(copy), true) = (job.output.path(), is_for_file) else {
            return Self::Withheld("the output is a stream, so it is not known to be on disk");
        };
        if handling.keep {
            Self::Withheld("-k overrules --rm")
        } else if !is_plain_file(source) {
            Self::Withheld("--rm removes only regular files, not links, pipes or devices")
        } else if !is_complete {
            Self::Withheld("it holds bytes that the output does not")
        } else {
            Self::Due { source, as_read: Box::new(input.snapshot()), copy }
        }
    }

    pub fn is_due(&self) -> bool {
        matches!(self, Self::Due { .. })
    }

    /// To be called once the output is on disk and has its name, as have all the others of `folders`.
    pub fn carry_out(&self, input: &Place, folders: &mut Round, reporter: &mut Reporter) {
        match self {
            Self::NotAsked => {}
            Self::Withheld(reason) => reporter.warning(input, format!("not removed: {reason}")),
            Self::Due { source, as_read, copy } => {
                match (remove(source, as_read, copy, folders), as_read.other_names()) {
                    (Err(error), _) => reporter.shortfall(input, format!("not removed: {error}")),
                    (Ok(()), 0) => {}
                    (Ok(()), names) => {
                        let links = counted(names, "other hard link");
                        reporter.warning(input, format!("removed, but its data is kept by {links}"));
                    }
                }
            }
        }
    }
}

fn remove(source: &Path, as_read: &Snapshot, copy: &Path, folders: &mut Round) -> anyhow::Result<()> {
    if let Err(error) = folders.sync_folder(folder_of(copy)) {
        bail!("the output's folder could not be synced: {}", diagnosis::cause(&error));
    }
    // Looked at last, because syncing can take long.
    ensure!(as_read.is_true_of(source), "it changed while it was read, so the output may not match it");
    fs::remove_file(source).or_else(|error| bail!("{}; the output is complete", diagnosis::cause(&error)))
}
