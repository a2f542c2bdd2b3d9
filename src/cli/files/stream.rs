//! The standard streams, and the paths such as `/dev/stdout` that lead to them.
//!
//! They are unbuffered: the library does its own large reads and writes, so a buffer would only add a copy.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::waiting::{Readiness, patiently};
use crate::cli::place::folder_of;
use crate::cli::report::diagnosis;

/// As many links as Linux follows before it calls them a loop.
const MAX_LINKS: usize = 40;

/// A standard stream as a plain file, without the lock and the line buffer that `std` puts around it.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    use std::os::fd::AsRawFd;
    if super::system::was_closed(stream.as_fd().as_raw_fd()) {
        return Err(io::Error::other("is closed; redirect it to a file, or to /dev/null"));
    }
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub enum Descriptor {
    Stdin,
    Stdout,
    Stderr,
    Other,
}

/// Follows links, such as `/dev/stdout`, to an entry in the folder of a process's descriptors.
pub fn descriptor_behind(path: &Path) -> Option<Descriptor> {
    // Where /proc is not mounted these links dangle, and must still not be taken for names to replace.
    let resolve = |folder: &Path| folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = resolve(folder_of(&path));
        if ["/dev/fd", "/proc/self/fd"].iter().any(|ours| folder == resolve(Path::new(ours))) {
            return Some(match path.file_name()?.to_str() {
                Some("0") => Descriptor::Stdin,
                Some("1") => Descriptor::Stdout,
                Some("2") => Descriptor::Stderr,
                _ => Descriptor::Other,
            });
        } else if folder.starts_with("/proc") && folder.ends_with("fd") {
            return Some(Descriptor::Other);
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

struct Patient(File);

impl Write for Patient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patiently(&self.0, Readiness::ToWrite, |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Stdout for text. Unlike that of `std`, it fails if it is closed and waits if it is full.
pub fn text_output() -> io::Result<Box<dyn Write>> {
    // A Windows console takes UTF-16, which `std` sees to.
    Ok(if cfg!(windows) { Box::new(io::stdout()) } else { Box::new(Patient(unbuffered(io::stdout())?)) })
}

/// Like [`text_output`], but it drops styles unless stdout is a terminal that wants them.
pub fn styled_output() -> io::Result<Box<dyn Write>> {
    if cfg!(windows) {
        return Ok(Box::new(anstream::stdout()));
    }
    // Stripping writes the pieces between the styles one by one.
    let buffered: Box<dyn Write> = Box::new(io::BufWriter::new(text_output()?));
    Ok(Box::new(anstream::AutoStream::new(buffered, anstream::AutoStream::choice(&io::stdout()))))
}

/// Writes a finished text to stdout.
pub fn print(text: &[u8]) -> anyhow::Result<()> {
    write_whole(text_output(), text)
}

pub fn print_styled(text: &str) -> anyhow::Result<()> {
    write_whole(styled_output(), text.as_bytes())
}

fn write_whole(output: io::Result<Box<dyn Write>>, text: &[u8]) -> anyhow::Result<()> {
    output.and_then(|mut out| out.write_all(text).and_then(|()| out.flush())).map_err(diagnosis::of_stdout)
}
