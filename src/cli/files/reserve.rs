//! Asks the kernel for room ahead of the writes, where that makes them faster. Whatever it answers, the
//! writes themselves decide whether the output is whole.

use std::fs::File;
use std::io::{self, Write};

use super::stream::Writer;

/// Room is taken this far ahead at most, and only once this much is written, so small files never ask.
const STRIDE: u64 = 8 << 20;

/// Writes a file from its start. ext4 takes a third less time to write into room that it has given already.
pub struct Reserving<'a> {
    file: &'a File,
    written: u64,
    /// `None` where reserving is not wanted.
    reserved: Option<u64>,
    has_spare_room: bool,
}

impl<'a> Reserving<'a> {
    /// `may_reserve` must be false for a stream, and for a file that will replace another: ext4 writes such
    /// a file out before the rename, but only the part that had no room yet.
    pub fn new(file: &'a File, may_reserve: bool) -> Self {
        Self { file, written: 0, reserved: may_reserve.then_some(STRIDE / 2), has_spare_room: false }
    }
}

impl Write for Reserving<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.reserved.is_some_and(|reserved| self.written + bytes.len() as u64 > reserved) {
            let len = STRIDE.max(bytes.len() as u64);
            // Even a refusal may have given a part of the room.
            self.has_spare_room = is_ext4(self.file);
            self.reserved =
                (self.has_spare_room && reserve(self.file, self.written, len)).then_some(self.written + len);
        }
        let len = Writer(self.file).write(bytes)?;
        self.written += len as u64;
        Ok(len)
    }

    /// Gives back the room that was not used.
    fn flush(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.has_spare_room) {
            self.file.set_len(self.written)?;
        }
        Writer(self.file).flush()
    }
}

/// Elsewhere it gains nothing, and on Btrfs it would switch off the file system's own compression.
#[cfg(target_os = "linux")]
fn is_ext4(file: &File) -> bool {
    rustix::fs::fstatfs(file).is_ok_and(|system| system.f_type == 0xef53)
}

#[cfg(target_os = "linux")]
fn reserve(file: &File, offset: u64, len: u64) -> bool {
    rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, offset, len).is_ok()
}

/// A pipe that holds a whole chunk wakes its other end once for it, rather than sixteen times.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File) {
    const CHUNK: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(file).is_ok_and(|size| size < CHUNK) {
        _ = rustix::pipe::fcntl_setpipe_size(file, CHUNK);
    }
}

#[cfg(not(target_os = "linux"))]
fn is_ext4(_file: &File) -> bool {
    false
}

#[cfg(not(target_os = "linux"))]
fn reserve(_file: &File, _offset: u64, _len: u64) -> bool {
    false
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_file: &File) {}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn no_room_is_kept_past_the_end_of_the_file() {
        let file = tempfile::tempfile().unwrap();
        let mut writer = Reserving::new(&file, true);
        (0..13).for_each(|_| writer.write_all(&[7; 1 << 20]).unwrap());
        writer.flush().unwrap();
        let metadata = file.metadata().unwrap();
        assert_eq!(metadata.len(), 13 << 20);
        assert!(metadata.blocks() * 512 < 14 << 20, "{} blocks", metadata.blocks());
    }
}
