//! Opens an output: a stream is written in place, a file is staged until it is whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, is_separator};

use anyhow::{bail, ensure};

use super::attributes;
use super::input::Input;
use super::staged::Staged;
use super::stream::unbuffered;
use crate::cli::diagnosis;
use crate::cli::names::{self, Place};

pub use super::attributes::inherit;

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
    /// Stdout, or a path such as `/dev/fd/3`, whatever kind of file is open there.
    Descriptor(u32),
}

impl Target {
    pub fn of(place: &Place) -> anyhow::Result<Self> {
        let Some(path) = place.path() else { return Ok(Self::Descriptor(1)) };
        let ends_in_separator = path.as_os_str().to_string_lossy().ends_with(is_separator);
        ensure!(!ends_in_separator && !path.is_dir(), "{place}: names a folder; give OUT a file name");
        match fs::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::Vacant),
            Err(error) => return Err(diagnosis::of_writing(place, error)),
            Ok(_) => {}
        }
        Ok(match descriptor_behind(path) {
            Some(number) => Self::Descriptor(number),
            None if path.metadata().is_ok_and(|metadata| !metadata.is_file()) => Self::Special,
            None => Self::Occupied,
        })
    }

    pub fn is_stream(self) -> bool {
        matches!(self, Self::Special | Self::Descriptor(_))
    }
}

/// Follows links, such as `/dev/stdout`, to an entry in the folder of a process's descriptors.
fn descriptor_behind(path: &Path) -> Option<u32> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = names::folder_of(&path).canonicalize().ok()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            let number = path.file_name()?.to_str()?.parse().ok()?;
            let is_ours = Path::new("/dev/fd").canonicalize().is_ok_and(|ours| ours == folder);
            // Another process's stdout is not ours: no number that `open_descriptor` knows may stand for it.
            return Some(if is_ours { number } else { u32::MAX });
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
            (Target::Descriptor(1), _) | (_, None) => unbuffered(io::stdout()),
            (Target::Descriptor(2), _) => unbuffered(io::stderr()),
            // Opening the path starts at offset 0, and would write over what `3>>log` means to keep.
            (Target::Descriptor(_), Some(path)) => {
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

/// Makes a new name in the folder of `path` survive a power cut.
pub fn sync_folder_of(path: &Path) -> io::Result<()> {
    // Elsewhere a folder cannot be opened, and the file system's journal has to be trusted.
    if cfg!(unix) { File::open(names::folder_of(path))?.sync_all() } else { Ok(()) }
}
