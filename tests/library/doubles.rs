//! Readers and writers that misbehave as real ones may.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

/// The kind of error with which [`Failing`] fails. The library makes none of this kind itself.
pub const FAILURE: ErrorKind = ErrorKind::NetworkDown;

/// Cannot seek, moves at most `step` bytes a call, and is interrupted at every third call.
pub struct Pipe<T> {
    pub inner: T,
    step: usize,
    calls: usize,
}

impl<T> Pipe<T> {
    pub fn new(inner: T, step: usize) -> Self {
        Self { inner, step, calls: 0 }
    }

    fn allow(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls % 3 == 1 { Err(ErrorKind::Interrupted.into()) } else { Ok(wanted.min(self.step)) }
    }
}

impl<R: Read> Read for Pipe<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allow(buffer.len())?;
        self.inner.read(&mut buffer[..len])
    }
}

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allow(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<T> Seek for Pipe<T> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }
}

/// Moves `left` bytes, fails, and then works again, so that no later call makes up for an ignored error.
pub struct Failing<T> {
    inner: T,
    left: usize,
}

impl<T> Failing<T> {
    pub fn after(left: usize, inner: T) -> Self {
        Self { inner, left }
    }

    fn pass(
        &mut self,
        wanted: usize,
        call: impl FnOnce(&mut T, usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        if self.left == 0 {
            self.left = usize::MAX;
            return Err(FAILURE.into());
        }
        call(&mut self.inner, wanted.min(self.left)).inspect(|len| self.left -= len)
    }
}

impl<R: Read> Read for Failing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.pass(buffer.len(), |inner, len| inner.read(&mut buffer[..len]))
    }
}

impl<W: Write> Write for Failing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pass(bytes.len(), |inner, len| inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<S: Seek> Seek for Failing<S> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

/// Takes every write, and fails its first flush.
#[derive(Default)]
pub struct FailingFlush {
    has_failed: bool,
}

impl Write for FailingFlush {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.has_failed, true) { Ok(()) } else { Err(FAILURE.into()) }
    }
}

/// Shows the test only what has been flushed.
pub struct Buffered<'a> {
    waiting: Vec<u8>,
    flushed: &'a Mutex<Vec<u8>>,
}

impl<'a> Buffered<'a> {
    pub fn new(flushed: &'a Mutex<Vec<u8>>) -> Self {
        Self { waiting: Vec::new(), flushed }
    }
}

impl Write for Buffered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.waiting.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flushed.lock().unwrap().append(&mut self.waiting);
        Ok(())
    }
}

/// Stands for a connection on which nothing more has come.
pub struct Silent;

impl Read for Silent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("this read would wait for ever");
    }
}

/// A file that counts the bytes read from it.
pub struct Counting<'a> {
    file: Cursor<&'a [u8]>,
    pub bytes_read: usize,
}

impl<'a> Counting<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self { file: Cursor::new(file), bytes_read: 0 }
    }
}

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|len| self.bytes_read += len)
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
