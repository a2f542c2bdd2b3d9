//! Waits until files and their names are on the disk.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Writing out a file system also writes what other programs have left there, which a few files of ours
/// do not justify.
const WORTH_A_SWEEP: usize = 8;

/// The syncs for files that are all written already.
///
/// Each file is synced by itself, as only that is a promise on every file system and tells whose write
/// failed. But where there are many, their file system is first written out in one sweep, which leaves
/// those syncs next to nothing to wait for.
pub struct Round {
    sweeps: bool,
    swept_devices: HashSet<u64>,
    synced_folders: HashSet<PathBuf>,
}

impl Round {
    pub fn of(files: usize) -> Self {
        Self { sweeps: files >= WORTH_A_SWEEP, swept_devices: HashSet::new(), synced_folders: HashSet::new() }
    }

    pub fn sync(&mut self, file: &File) -> io::Result<()> {
        if self.sweeps {
            sweep(file, &mut self.swept_devices);
        }
        file.sync_all()
    }

    pub fn sync_folder(&mut self, folder: &Path) -> io::Result<()> {
        // Elsewhere a folder cannot be opened, and the file system's journal has to be trusted.
        if cfg!(unix) && !self.synced_folders.contains(folder) {
            self.sync(&File::open(folder)?)?;
            self.synced_folders.insert(folder.to_owned());
        }
        Ok(())
    }
}

#[cfg(target_os = "linux")]
fn sweep(file: &File, swept_devices: &mut HashSet<u64>) {
    use std::os::unix::fs::MetadataExt;
    if file.metadata().is_ok_and(|metadata| swept_devices.insert(metadata.dev())) {
        // A failure may be that of anybody's file.
        let _ = rustix::fs::syncfs(file);
    }
}

#[cfg(not(target_os = "linux"))]
fn sweep(_file: &File, _swept_devices: &mut HashSet<u64>) {}
