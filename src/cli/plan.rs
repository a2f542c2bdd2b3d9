//! Pairs every input with its output, and checks the whole list before anything is written.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{anyhow, ensure};
use walkdir::WalkDir;

use super::diagnosis;
use super::files::identity::Identity;
use super::names::{self, Place};
use super::report::Reporter;
use super::request::{Action, Request};

/// More than any format's magic number needs.
const SNIFFED_BYTES: u64 = 512;

pub struct Job {
    pub input: Place,
    pub output: Place,
    /// Found in a folder rather than named by the user, who may then not have seen what has the output's name.
    pub is_found: bool,
}

/// The jobs that are safe to do. The others are reported.
pub fn jobs(request: &Request, reporter: &mut Reporter) -> Vec<Job> {
    let mut planner = Planner { request, reporter, jobs: Vec::new(), inputs: HashMap::new() };
    for input in &request.inputs {
        match input.path() {
            Some(folder) if request.handling.recursive && folder.is_dir() => planner.walk(folder),
            _ => planner.add(input.clone(), false),
        }
    }
    planner.without_clashes()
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
            (None, _) => names::decompressed(path).map(Place::Path).ok_or_else(|| match other_format(path) {
                Some(error) => diagnosis::of_content(input, error),
                None => anyhow!("{input}: has no .huff or .gz to drop; give a name as OUT, or use -c"),
            }),
        }
    }

    /// Drops both sides of every clash, since neither is surely the one that the user wants.
    fn without_clashes(self) -> Vec<Job> {
        let Self { reporter, jobs, inputs, .. } = self;
        let mut is_dropped = vec![false; jobs.len()];
        let mut threatened = HashSet::new();
        let mut first_writers = HashMap::new();
        for (index, Job { input, output, .. }) in jobs.iter().enumerate() {
            if let Some((identity, victim)) =
                Identity::of(output).and_then(|found| inputs.get_key_value(&found))
            {
                is_dropped[index] = true;
                threatened.insert(*identity);
                reporter.failure(&if Identity::of(input) == Some(*identity) {
                    input_as_output(input, output)
                } else {
                    anyhow!("{input}: its output would land on the input {victim}; both are left as they are")
                });
            } else if let Some(entry) = folder_entry(output) {
                match first_writers.entry(entry) {
                    Entry::Vacant(vacant) => _ = vacant.insert(index),
                    Entry::Occupied(first) => {
                        let (first, rival) = (*first.get(), &jobs[*first.get()].input);
                        is_dropped[index] = true;
                        // The same input named twice is simply done once.
                        if folder_entry(rival) != folder_entry(input) {
                            is_dropped[first] = true;
                            reporter.failure(&anyhow!(
                                "{input}: would be written to {output}, and so would {rival}; give one its own OUT"
                            ));
                        }
                    }
                }
            }
        }
        let is_threatened = |job: &Job| {
            !threatened.is_empty() && Identity::of(&job.input).is_some_and(|id| threatened.contains(&id))
        };
        let kept =
            jobs.into_iter().zip(is_dropped).filter(|(job, is_dropped)| !is_dropped && !is_threatened(job));
        kept.map(|(job, _)| job).collect()
    }
}

pub fn input_as_output(input: &Place, output: &Place) -> anyhow::Error {
    anyhow!("{input}: is the same file as the output, {output}; write somewhere else")
}

/// A name in a folder, however the way to that folder is spelled.
fn folder_entry(place: &Place) -> Option<(Identity, &OsStr)> {
    let path = place.path()?;
    Some((Identity::of_path(names::folder_of(path)).ok()?, path.file_name()?))
}

/// Recognises `data.zst` and its like, where advice about the suffix would lead nowhere.
fn other_format(path: &Path) -> Option<huff::Error> {
    let mut start = Vec::new();
    // Opening a FIFO would wait for a writer, and reading would use up its data.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    file.take(SNIFFED_BYTES).read_to_end(&mut start).ok()?;
    let error = huff::inspect(Cursor::new(start)).err()?;
    matches!(error, huff::Error::Foreign { looks_like: Some(_), .. }).then_some(error)
}
