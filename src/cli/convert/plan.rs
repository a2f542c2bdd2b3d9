//! Pairs every input with its output, and checks the whole list before anything is written.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::Path;

use anyhow::{anyhow, ensure};
use walkdir::WalkDir;

use super::names;
use super::request::{Action, Request};
use crate::cli::files::identity::Identity;
use crate::cli::files::sniff::{self, Content};
use crate::cli::place::{Place, folder_of};
use crate::cli::report::Reporter;
use crate::cli::report::diagnosis;

pub struct Job {
    pub input: Place,
    pub output: Place,
    /// Found in a folder, not named by the user: such a job touches regular files only.
    pub is_found: bool,
}

/// The jobs that are safe to do; the others are reported. Of a clash both sides are dropped, since neither is
/// surely the one that the user wants.
pub fn jobs(request: &Request, reporter: &mut Reporter) -> Vec<Job> {
    let mut planner = Planner { request, reporter, jobs: Vec::new(), inputs: HashMap::new() };
    for input in &request.inputs {
        match input.path() {
            Some(folder) if request.handling.recursive && folder.is_dir() => planner.walk(folder),
            _ => planner.add(input.clone(), false),
        }
    }
    planner.spare_inputs();
    planner.drop_rivals();
    planner.jobs
}

struct Planner<'a> {
    request: &'a Request,
    reporter: &'a mut Reporter,
    jobs: Vec<Job>,
    /// Every input, also those that will get no job, under the first name that it was given by.
    inputs: HashMap<Identity, Place>,
}

impl Planner<'_> {
    fn walk(&mut self, folder: &Path) {
        for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() => self.add(Place::Path(entry.into_path()), true),
                Ok(entry) => self.skip(&Place::Path(entry.into_path()), "not a regular file"),
                Err(error) => {
                    let place = Place::Path(error.path().unwrap_or(folder).to_owned());
                    // Only a loop of links is no I/O error, and no links are followed.
                    let error = error.into_io_error().unwrap_or_else(|| std::io::ErrorKind::Other.into());
                    self.reporter.failure(&diagnosis::of_reading(&place, error));
                }
            }
        }
    }

    fn skip(&self, input: &Place, reason: &str) {
        if self.reporter.is_verbose() {
            self.reporter.line(&format!("{input}: skipped, {reason}"));
        }
    }

    fn add(&mut self, input: Place, is_found: bool) {
        if let Some(path) = input.path().filter(|path| self.request.handling.recursive && path.exists()) {
            let compresses = self.request.action.compresses();
            if compresses && names::looks_compressed(path) {
                return self.skip(&input, "already compressed");
            }
            if !compresses && names::decompressed(path).is_none() {
                return self.skip(&input, "not named .huff or .gz");
            }
        }
        if let Some(identity) = Identity::of(&input) {
            self.inputs.entry(identity).or_insert_with(|| input.clone());
        }
        match self.output_for(&input) {
            Ok(output) => self.jobs.push(Job { input, output, is_found }),
            Err(error) => self.reporter.failure(&error),
        }
    }

    fn output_for(&self, input: &Place) -> anyhow::Result<Place> {
        let Some(path) = input.path() else {
            return Ok(self.request.output.clone().unwrap_or(Place::Stdout));
        };
        let metadata = path.metadata().map_err(|error| diagnosis::of_reading(input, error))?;
        ensure!(!metadata.is_dir(), "{input}: is a folder; use -r for each file in it, or 'tar -I huff'");
        match (&self.request.output, self.request.action) {
            (Some(output), _) => Ok(output.clone()),
            (None, Action::Compress(format)) => Ok(Place::Path(names::compressed(path, format))),
            (None, _) => {
                names::decompressed(path).map(Place::Path).ok_or_else(|| match sniff::content(path) {
                    // For `data.zst` and its like, advice about the suffix would lead nowhere.
                    Some(Content::Foreign(error @ huff::Error::Foreign { looks_like: Some(_), .. })) => {
                        diagnosis::of_content(input, error)
                    }
                    _ => anyhow!("{input}: has no .huff or .gz to drop; give a name as OUT, or use -c"),
                })
            }
        }
    }

    /// Drops each job whose output is an input, and that input's job too.
    fn spare_inputs(&mut self) {
        let mut threatened = HashSet::new();
        self.jobs.retain(|Job { input, output, .. }| {
            let hit = Identity::of(output).and_then(|identity| self.inputs.get_key_value(&identity));
            let Some((&identity, victim)) = hit else { return true };
            threatened.insert(identity);
            self.reporter.failure(&if Identity::of(input) == Some(identity) {
                input_as_output(input, output)
            } else {
                anyhow!("{input}: its output would land on the input {victim}; both are left as they are")
            });
            false
        });
        if !threatened.is_empty() {
            self.jobs.retain(|job| Identity::of(&job.input).is_none_or(|input| !threatened.contains(&input)));
        }
    }

    /// Drops the jobs that share an output file. The same input named twice is simply done once.
    fn drop_rivals(&mut self) {
        let mut first_writers = HashMap::new();
        let mut dropped = HashSet::new();
        for (index, Job { input, output, .. }) in self.jobs.iter().enumerate() {
            let Some(entry) = folder_entry(output) else { continue };
            let (first, rival) = *first_writers.entry(entry).or_insert((index, input));
            if first == index {
                continue;
            }
            dropped.insert(index);
            if folder_entry(rival) != folder_entry(input) {
                dropped.insert(first);
                self.reporter.failure(&anyhow!(
                    "{input}: would be written to {output}, and so would {rival}; give one its own OUT"
                ));
            }
        }
        let jobs = std::mem::take(&mut self.jobs).into_iter().enumerate();
        self.jobs = jobs.filter(|(index, _)| !dropped.contains(index)).map(|(_, job)| job).collect();
    }
}

pub fn input_as_output(input: &Place, output: &Place) -> anyhow::Error {
    anyhow!("{input}: is the same file as the output, {output}; write somewhere else")
}

/// A name in a folder, however the way to that folder is spelled.
fn folder_entry(place: &Place) -> Option<(Identity, &OsStr)> {
    let path = place.path()?;
    Some((Identity::of_path(folder_of(path)).ok()?, path.file_name()?))
}
