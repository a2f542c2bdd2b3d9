//! Unbuffered streams. The library does its own large reads and writes, so a buffer would only add a copy.

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Write};
use std::thread;
use std::time::Duration;

/// The wait for a descriptor that is not ready: long beside a system call, too short to notice.
const RETRY_DELAY: Duration = Duration::from_micros(200);

/// A standard stream as a plain file, without the lock and the line buffer that `std` puts around it.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Repeats a read or write until it has an answer. The program that started us may have left a shared pipe
/// in non-blocking mode, and changing that mode would change it for that program too.
pub fn patiently(mut attempt: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(RETRY_DELAY),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            answer => return answer,
        }
    }
}

pub struct Writer<'a>(pub &'a File);

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patiently(|| self.0.write(bytes))
    }

    fn write_vectored(&mut self, pieces: &[IoSlice]) -> io::Result<usize> {
        patiently(|| self.0.write_vectored(pieces))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes a finished text to stdout.
pub fn print(text: &[u8]) -> anyhow::Result<()> {
    let written = unbuffered(io::stdout()).and_then(|stdout| Writer(&stdout).write_all(text));
    written.map_err(crate::cli::report::diagnosis::of_stdout)
}
