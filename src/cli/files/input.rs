//! An open input, which remembers how the file looked when it was opened.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::ensure;

use super::identity::Identity;
use super::stream::{Descriptor, descriptor_behind, unbuffered};
use super::waiting::{Alarm, Lookout, Readiness, patiently};
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::progress::Counter;

const GZIP_FIRST_BYTE: u8 = 0x1f;

pub struct Input {
    pub place: Place,
    pub file: File,
    /// As it was before the first read.
    pub metadata: Metadata,
    pub bytes_read: u64,
    first_byte: Option<u8>,
    counter: Option<Counter>,
    lookout: Option<Lookout>,
}

impl Input {
    /// Whatever is read will be added to `counter`.
    pub fn open(place: &Place, counter: Option<Counter>) -> anyhow::Result<Self> {
        let failed = |error| diagnosis::of_reading(place, error);
        let file = place.path().map_or_else(|| unbuffered(io::stdin()), File::open).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        ensure!(!metadata.is_dir(), "{place}: is a folder; name the files in it");
        // In place of a closed stdin, /dev/stdin opens the null device.
        if !metadata.is_file() && matches!(place.path().and_then(descriptor_behind), Some(Descriptor::Stdin))
        {
            unbuffered(io::stdin()).map_err(failed)?;
        }
        Ok(Self {
            place: place.clone(),
            file,
            metadata,
            bytes_read: 0,
            first_byte: None,
            counter,
            lookout: None,
        })
    }

    /// From now on, a wait for input ends if the reader of `output` leaves, or if the alarm is dropped.
    pub fn watch(&mut self, output: &File) -> Option<Alarm> {
        let may_stall = !self.metadata.is_file() && is_readable(&self.file);
        let (lookout, alarm) = may_stall.then(|| Lookout::new(output))?.ok()?;
        self.lookout = Some(lookout);
        Some(alarm)
    }

    /// Nobody types compressed data: waiting for it would look like a hang.
    pub fn refuse_terminal(&self) -> anyhow::Result<()> {
        let place = &self.place;
        ensure!(
            !self.file.is_terminal(),
            "{place}: is a terminal; pipe compressed data in, or name a file, as in 'huff decompress FILE'"
        );
        Ok(())
    }

    /// Which of its two formats the library took the input for; the advice on damage depends on it.
    pub fn format(&self) -> Option<huff::Format> {
        self.first_byte
            .map(|byte| if byte == GZIP_FIRST_BYTE { huff::Format::Gzip } else { huff::Format::Huff })
    }

    /// Whether a regular file has been written to since it was opened.
    pub fn was_modified(&self) -> bool {
        let content = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        self.metadata.is_file()
            && !self.file.metadata().is_ok_and(|now| content(&now) == content(&self.metadata))
    }

    /// Whether the name still leads to the file that was read, and nothing at all has been done to that file.
    pub fn is_untouched(&self) -> bool {
        let is_same_file = Identity::of(&self.place) == Identity::of_file(&self.file).ok();
        let is_same_status =
            self.file.metadata().is_ok_and(|now| changed_at(&now) == changed_at(&self.metadata));
        is_same_file && is_same_status && !self.was_modified()
    }
}

/// Whether the name is a regular file's own, not a link's or a stream's.
pub fn is_plain_file(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|entry| entry.is_file())
}

/// A pipe's writing end would never become ready, where a read fails at once.
#[cfg(unix)]
fn is_readable(file: &File) -> bool {
    rustix::fs::fcntl_getfl(file).is_ok_and(|flags| !flags.contains(rustix::fs::OFlags::WRONLY))
}

#[cfg(not(unix))]
fn is_readable(_file: &File) -> bool {
    true
}

/// The time of the last change of any kind, which a writer cannot set back as it can the modification time.
#[cfg(unix)]
fn changed_at(metadata: &Metadata) -> impl PartialEq {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn changed_at(metadata: &Metadata) -> impl PartialEq {
    metadata.modified().ok()
}

/// The size to measure progress against, if the place has one.
pub fn stated_size(place: &Place) -> Option<u64> {
    let metadata = place.path().map_or_else(|| unbuffered(io::stdin())?.metadata(), fs::metadata);
    // An input that cannot be opened adds nothing to the work.
    metadata.map_or(Some(0), |metadata| metadata.is_file().then_some(metadata.len()))
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = patiently(&self.file, Readiness::ToRead, |file| {
            self.lookout.iter().try_for_each(|lookout| lookout.await_input(file))?;
            file.read(buffer)
        })?;
        self.first_byte = self.first_byte.or(buffer[..count].first().copied());
        self.bytes_read += count as u64;
        if let Some(counter) = &self.counter {
            counter.fetch_add(count as u64, Ordering::Relaxed);
        }
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs::{self, File};
    use std::path::Path;

    use super::{Input, Place, changed_at};

    fn is_untouched_after(meddle: impl Fn(&Path, &Input)) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("in");
        fs::write(&path, b"before").unwrap();
        let input = Input::open(&Place::Path(path.clone()), None).unwrap();
        meddle(&path, &input);
        input.is_untouched()
    }

    #[test]
    fn reading_is_no_change() {
        assert!(is_untouched_after(|path, _| drop(fs::read(path))));
    }

    #[test]
    fn a_new_file_under_the_old_name_is_a_change() {
        assert!(!is_untouched_after(|path, _| {
            fs::rename(path, path.with_extension("1")).unwrap();
            fs::write(path, b"before").unwrap();
        }));
    }

    #[test]
    fn a_rewrite_that_keeps_size_and_time_is_a_change() {
        assert!(!is_untouched_after(|path, input| {
            // The file system's clock may not have ticked yet.
            while changed_at(&path.metadata().unwrap()) == changed_at(&input.metadata) {
                fs::write(path, b"BEFORE").unwrap();
                File::open(path).unwrap().set_modified(input.metadata.modified().unwrap()).unwrap();
            }
        }));
    }
}
