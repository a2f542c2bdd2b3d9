//! Compressing: cut the input into chunks, encode them on all cores, and write them in order.

use std::io::{self, Read, Write};

use crate::input::{Bytes, read_up_to};
use crate::pipeline::{Next, Pipeline};
use crate::{ChunkKind, Error, Format, Options, Summary, frame, gzip, model};

/// Compresses `input` into a new vector.
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    compress_into(input, &mut output, options).map(|()| output)
}

/// Compresses `input` and appends the result to `output`, using its spare capacity if it has any.
pub fn compress_into(input: &[u8], output: &mut Vec<u8>, options: &Options) -> Result<(), Error> {
    let mut compressor = Compressor::new(options)?;
    compressor.write_slice(input, true, output)?;
    compressor.finish(output).map(drop)
}

/// Compresses all of `input` to `output` in bounded memory, and flushes it.
///
/// Reads and writes are large and come from the worker threads, so neither side needs a buffer. With
/// several threads, an error is returned only once a read that has begun is over.
pub fn compress_stream(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary, Error> {
    let mut compressor = Compressor::new(options)?;
    let chunk_size = compressor.chunk_size();
    let mut read = |bytes: &mut Bytes<'_>| {
        let len = read_up_to(&mut input, bytes.buffer(chunk_size)).map_err(Error::Read)?;
        bytes.buffer(len);
        Ok(len < chunk_size)
    };
    compressor.write_chunks(&mut read, &mut output)?;
    let summary = compressor.finish(&mut output)?;
    output.flush().map_err(Error::Write).map(|()| summary)
}

/// One frame or gzip member in the making.
pub(crate) struct Compressor {
    options: Options,
    pipeline: Pipeline<Worker>,
    container: Container,
    position: u64,
}

enum Container {
    Huff(frame::Writer),
    Gzip(gzip::Writer),
}

/// A thread's scratch space.
#[derive(Default)]
struct Worker {
    encoder: model::Encoder,
    deflater: Option<Box<gzip::Deflater>>,
}

#[derive(Default)]
struct Job<'a> {
    chunk: Bytes<'a>,
    position: u64,
    ends_input: bool,
    kind: Option<ChunkKind>,
    payload: Vec<u8>,
    checksum: u32,
}

/// Puts the next chunk in place, and says whether the input ended before the chunk was full.
type ReadChunk<'f, 'a> = &'f mut (dyn FnMut(&mut Bytes<'a>) -> Result<bool, Error> + Send);

impl Compressor {
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.check_for_compressing()?;
        let container = match options.format {
            Format::Huff => Container::Huff(frame::Writer::new()),
            Format::Gzip => Container::Gzip(gzip::Writer::new()),
        };
        Ok(Self { options: options.clone(), pipeline: Pipeline::new(options), container, position: 0 })
    }

    pub fn chunk_size(&self) -> usize {
        match self.options.format {
            Format::Huff => model::Level::get(self.options.level).chunk_size,
            Format::Gzip => gzip::CHUNK_SIZE,
        }
    }

    pub fn threads(&self) -> usize {
        self.pipeline.threads()
    }

    pub fn write_slice(&mut self, input: &[u8], ends_input: bool, output: &mut Vec<u8>) -> Result<(), Error> {
        let chunk_size = self.chunk_size();
        let mut chunks = input.chunks(chunk_size);
        self.write_chunks(
            &mut |bytes| {
                bytes.borrow(chunks.next().unwrap_or_default());
                Ok(ends_input && bytes.len() < chunk_size)
            },
            output,
        )
    }

    fn write_chunks<'a>(
        &mut self,
        read: ReadChunk<'_, 'a>,
        mut output: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        let (options, mut ended) = (&self.options, false);
        self.pipeline.run(
            |job: &mut Job<'a>| {
                // A terminal gives more after an end of file, so there must be no read after a short one.
                if ended {
                    return Ok(Next::End);
                }
                ended = read(&mut job.chunk)?;
                (job.position, job.ends_input) = (self.position, ended);
                self.position += job.chunk.len() as u64;
                Ok(if job.chunk.is_empty() { Next::End } else { Next::job(!ended) })
            },
            |worker, job| {
                worker.encode(job, options);
                Ok(())
            },
            |job| self.container.write(job, &mut output).map_err(Error::Write),
        )
    }

    pub fn finish(self, output: &mut impl Write) -> Result<Summary, Error> {
        let summary = match self.container {
            Container::Huff(writer) => writer.finish(output),
            Container::Gzip(writer) => writer.finish(output),
        };
        summary.map_err(Error::Write)
    }
}

impl Worker {
    fn encode(&mut self, job: &mut Job<'_>, options: &Options) {
        match options.format {
            Format::Huff => {
                job.checksum = frame::checksum(&job.chunk, job.position);
                job.kind = Some(self.encoder.encode(&job.chunk, options, &mut job.payload));
            }
            Format::Gzip => {
                job.checksum = crc32fast::hash(&job.chunk);
                let deflater = self.deflater.get_or_insert_default();
                deflater.deflate(&job.chunk, options.level, job.ends_input, &mut job.payload);
            }
        }
    }
}

impl Container {
    fn write(&mut self, job: &Job<'_>, output: &mut impl Write) -> io::Result<()> {
        let size = job.chunk.len();
        match (self, job.kind) {
            (Self::Gzip(writer), _) => {
                writer.write_chunk(output, size, job.checksum, &job.payload, job.ends_input)
            }
            (Self::Huff(writer), None | Some(ChunkKind::Stored)) => {
                writer.write_chunk(output, ChunkKind::Stored, size, job.checksum, &job.chunk)
            }
            (Self::Huff(writer), Some(kind)) => {
                writer.write_chunk(output, kind, size, job.checksum, &job.payload)
            }
        }
    }
}
