//! Compressing as a [`Write`].

use std::fmt;
use std::io::{self, Write};

use crate::compress::Compressor;
use crate::{Error, Options, frame};

/// A chunk for each of many threads could be more than a 32-bit program can hold.
const LARGEST_BATCH: usize = 1 << 30;

/// Compresses what is written to it. The bytes are those of [`compress`](crate::compress), however the
/// input is cut into writes, unless it is flushed on the way.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is only dropped leaves its output cut short,
/// so that a program which failed half-way does not leave a file that looks whole.
///
/// ```
/// use std::io::Write;
///
/// let options = huff::Options::new();
/// let mut encoder = huff::Encoder::new(Vec::new(), &options)?;
/// encoder.write_all(b"ABRACADABRA")?;
/// assert_eq!(huff::decompress(&encoder.finish()?, &options)?, b"ABRACADABRA");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Encoder<W: Write> {
    output: W,
    compressor: Compressor,
    /// Input gathers until there is a chunk for each thread.
    pending: Vec<u8>,
    packed: Vec<u8>,
    /// How much of `packed` the output has taken. After an error, the rest is offered again.
    sent: usize,
}

impl<W: Write> Encoder<W> {
    /// Fails only if `options` contradict themselves. Nothing is written yet.
    pub fn new(output: W, options: &Options) -> Result<Self, Error> {
        let compressor = Compressor::new(options)?;
        Ok(Self { output, compressor, pending: Vec::new(), packed: Vec::new(), sent: 0 })
    }

    /// Writes the rest and the end mark, flushes the output and gives it back.
    pub fn finish(mut self) -> Result<W, Error> {
        self.compressor.write_slice(&self.pending, true, &mut self.packed)?;
        self.compressor.finish(&mut self.packed)?;
        self.output
            .write_all(&self.packed[self.sent..])
            .and_then(|()| self.output.flush())
            .map_err(Error::Write)?;
        Ok(self.output)
    }

    fn compress_and_send(&mut self) -> io::Result<()> {
        self.compressor.write_slice(&self.pending, false, &mut self.packed)?;
        self.pending.clear();
        self.send()
    }

    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.packed.len() {
            match self.output.write(&self.packed[self.sent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.packed.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send()?;
        if bytes.is_empty() {
            return Ok(0);
        }
        let chunk_size = self.compressor.chunk_size();
        // Small inputs never ask how many cores there are.
        let chunks = if self.pending.len() < chunk_size { 1 } else { self.compressor.threads() };
        let batch_size = chunks.min(LARGEST_BATCH / chunk_size) * chunk_size;
        if self.pending.len() == batch_size {
            self.compress_and_send()?;
        }
        let len = bytes.len().min(batch_size - self.pending.len());
        self.pending.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Ends the current chunk, so that all that was written can be decoded from the output.
    fn flush(&mut self) -> io::Result<()> {
        // A decoder reads on after a large chunk, to give each thread one. A last byte on its own stops it.
        if let Some(last) = self.pending.len().checked_sub(1)
            && last % self.compressor.chunk_size() + 1 >= frame::LARGE_CHUNK
        {
            self.compressor.write_slice(&self.pending[..last], false, &mut self.packed)?;
            self.pending.drain(..last);
        }
        self.compress_and_send()?;
        self.output.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
