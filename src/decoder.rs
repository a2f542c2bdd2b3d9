//! Decompressing as a [`Read`].

use std::fmt;
use std::io::{self, BufReader, Read};

use crate::decompress::Job;
use crate::pipeline::{Next, Pipeline};
use crate::{Error, Format, Options, frame, gzip, input, model};

/// Reads the original of huff or gzip data.
///
/// It reads ahead by a chunk for each thread. Its errors convert from [`Error`], and are final: after one,
/// every read fails. [`Error::TrailingBytes`] comes only after all the data.
///
/// ```
/// use std::io::Read;
///
/// let options = huff::Options::new();
/// let packed = huff::compress(b"ABRACADABRA", &options)?;
/// let mut text = String::new();
/// huff::Decoder::new(&packed[..], &options).read_to_string(&mut text)?;
/// assert_eq!(text, "ABRACADABRA");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R: Read> {
    state: State<BufReader<R>>,
    options: Options,
    handed_on: u64,
}

enum State<R> {
    Unread(R),
    Huff(Box<Chunks<R>>),
    Gzip(Box<gzip::Reader<R>>),
    Failed,
}

impl<R: Read> Decoder<R> {
    /// Nothing is read yet.
    pub fn new(input: R, options: &Options) -> Self {
        Self { state: State::Unread(input::buffered(input)), options: options.clone(), handed_on: 0 }
    }

    /// Leaves the state as failed unless all goes well.
    fn read_from(&mut self, mut state: State<BufReader<R>>, buffer: &mut [u8]) -> io::Result<usize> {
        if let State::Unread(mut input) = state {
            state = match input::format_of(&mut input)? {
                Format::Huff => State::Huff(Box::new(Chunks::new(input, &self.options))),
                Format::Gzip => State::Gzip(Box::new(gzip::Reader::new(input))),
            };
        }
        let len = match &mut state {
            State::Huff(chunks) => chunks.read(buffer)?,
            State::Gzip(reader) => reader.read(buffer)?,
            _ => return Err(io::Error::other("decompressing has already failed")),
        };
        self.handed_on += len as u64;
        self.options.check_decoded_size(self.handed_on)?;
        self.state = state;
        Ok(len)
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let state = std::mem::replace(&mut self.state, State::Failed);
        self.read_from(state, buffer)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

/// The input need not be `Send`, so the caller's thread reads a batch of chunks and the pipeline decodes it.
struct Chunks<R> {
    reader: frame::Reader<R>,
    pipeline: Pipeline<model::Decoder>,
    jobs: Vec<Job>,
    /// The jobs that are decoded and not yet handed on in full.
    ready: std::ops::Range<usize>,
    handed_on_of_first: usize,
    /// What comes after the ready jobs: more (`Ok(true)`), the end, or a fault.
    sequel: Result<bool, Error>,
}

impl<R: io::BufRead> Chunks<R> {
    fn new(input: R, options: &Options) -> Self {
        let (reader, pipeline) = (frame::Reader::new(input), Pipeline::new(options));
        Self { reader, pipeline, jobs: Vec::new(), ready: 0..0, handed_on_of_first: 0, sequel: Ok(true) }
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        while self.ready.is_empty() {
            if !std::mem::replace(&mut self.sequel, Ok(false))? {
                return Ok(0);
            }
            self.decode_batch();
        }
        let rest = &self.jobs[self.ready.start].decoded()[self.handed_on_of_first..];
        let len = rest.len().min(buffer.len());
        buffer[..len].copy_from_slice(&rest[..len]);
        self.handed_on_of_first += len;
        if len == rest.len() {
            (self.ready.start, self.handed_on_of_first) = (self.ready.start + 1, 0);
        }
        Ok(len)
    }

    fn decode_batch(&mut self) {
        let mut count = 0;
        self.sequel = loop {
            if self.jobs.len() == count {
                self.jobs.push(Job::default());
            }
            let job = &mut self.jobs[count];
            match self.reader.next_with_payload(&mut job.buffer) {
                Ok(Some(chunk)) => {
                    (job.chunk, count) = (Some(chunk), count + 1);
                    // A small chunk is the last, or was flushed so that it is read without delay.
                    if !chunk.is_large() || count == self.pipeline.threads() {
                        break Ok(true);
                    }
                }
                other => break other.map(|_| false),
            }
        };
        let mut jobs = self.jobs[..count].iter_mut();
        self.ready = 0..0;
        let outcome = self.pipeline.run(
            |job: &mut Option<&mut Job>| {
                *job = jobs.next();
                Ok(if job.is_some() { Next::job(jobs.len() > 0) } else { Next::End })
            },
            |decoder, job| job.take().map_or(Ok(()), |job| job.decode(decoder)),
            |_| {
                self.ready.end += 1;
                Ok(())
            },
        );
        if let Err(error) = outcome {
            self.sequel = Err(error);
        }
    }
}
