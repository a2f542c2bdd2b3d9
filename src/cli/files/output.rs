//! Opens an output: a stream is written in place, a file is staged until it is whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, is_separator};

use anyhow::{bail, ensure};

use super::attributes;
use super::input::Input;
use super::staged::Staged;
use super::stream::unbuffered;
use crate::cli::place::{Place, folder_of};
use crate::cli::report::diagnosis;

/// As many links as Linux follows before it calls them a loop.
const MAX_LINKS: usize = 40;

/// What an output's name leads to.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Vacant,
    /// A regular file, or a link to one or to nothing. It is the name that is replaced, not a link's target.
    Occupied,
    /// A device, FIFO or socket.
    Special,
    Stdout,
    Stderr,
    /// Any other path such as `/dev/fd/3`, whatever kind of file is open there.
    Descriptor,
}

impl Target {
    pub fn of(place: &Place) -> anyhow::Result<Self> {
        let Some(path) = place.path() else { return Ok(Self::Stdout) };
        let ends_in_separator = path.as_os_str().to_string_lossy().ends_with(is_separator);
        ensure!(!ends_in_separator && !path.is_dir(), "{place}: names a folder; give OUT a file name");
        match fs::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::Vacant),
            Err(error) => return Err(diagnosis::of_writing(place, error)),
            Ok(_) => {}
        }
        Ok(match descriptor_behind(path) {
            Some(descriptor) => descriptor,
            None if path.metadata().is_ok_and(|metadata| !metadata.is_file()) => Self::Special,
            None => Self::Occupied,
        })
    }
}

/// Follows links, such as `/dev/stdout`, to an entry in the folder of a process's descriptors.
fn descriptor_behind(path: &Path) -> Option<Target> {
    // Where /proc is not mounted these links dangle, and must still not be taken for names to replace.
    let resolve = |folder: &Path| folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = resolve(folder_of(&path));
        let is_ours = ["/dev/fd", "/proc/self/fd"].iter().any(|ours| folder == resolve(Path::new(ours)));
        if is_ours && path.ends_with("1") {
            return Some(Target::Stdout);
        } else if is_ours && path.ends_with("2") {
            return Some(Target::Stderr);
        } else if is_ours || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Some(Target::Descriptor);
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

pub enum Output {
    Stream(File),
    File(Staged),
}

impl Output {
    pub fn open(place: &Place, target: Target, input: &Input) -> anyhow::Result<Self> {
        let failed = |error| diagnosis::of_writing(place, error);
        let stream = match (target, place.path()) {
            (Target::Stdout, _) | (_, None) => unbuffered(io::stdout()),
            (Target::Stderr, _) => unbuffered(io::stderr()),
            // Opening the path starts at offset 0, and would write over what `3>>log` means to keep.
            (Target::Descriptor, Some(path)) => {
                OpenOptions::new().write(true).append(path.is_file()).open(path)
            }
            (Target::Special, Some(path)) => OpenOptions::new().write(true).open(path),
            (Target::Vacant | Target::Occupied, Some(path)) => {
                return Staged::create(path, attributes::mode_while_written(input))
                    .map(Self::File)
                    .map_err(failed);
            }
        };
        let stream = stream.map_err(failed)?;
        if target == Target::Special && stream.metadata().map_err(failed)?.is_file() {
            bail!("{place}: turned into a regular file while it was being opened; try again");
        }
        Ok(Self::Stream(stream))
    }

    pub fn file(&self) -> &File {
        match self {
            Self::Stream(file) => file,
            Self::File(staged) => staged.file(),
        }
    }
}
