//! Compressing: cut the input into chunks, encode them on all cores, and write them in order.

use std::io::{Read, Write};

use crate::input::{Bytes, read_up_to};
use crate::pipeline::{Next, Pipeline};
use crate::{ChunkKind, Error, Format, Options, Summary, frame, model};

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
/// Reads and writes are large and come from the worker threads, so neither side needs a buffer.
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
    pipeline: Pipeline<model::Encoder>,
    container: frame::Writer,
    position: u64,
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
        if options.format == Format::Gzip {
            return Err(Error::NotForGzip { what: "writing" });
        }
        Ok(Self {
            options: options.clone(),
            pipeline: Pipeline::new(options),
            container: frame::Writer::new(),
            position: 0,
        })
    }

    pub fn chunk_size(&self) -> usize {
        model::Level::get(self.options.level).chunk_size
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
            |encoder, job| {
                job.kind = Some(encoder.encode(&job.chunk, options, &mut job.payload));
                job.checksum = frame::checksum(&job.chunk, job.position);
                Ok(())
            },
            |job| {
                let kind = job.kind.unwrap_or(ChunkKind::Stored);
                let payload = if kind == ChunkKind::Stored { &job.chunk[..] } else { &job.payload };
                self.container
                    .write_chunk(&mut output, kind, job.chunk.len(), job.checksum, payload)
                    .map_err(Error::Write)
            },
        )
    }

    pub fn finish(self, output: &mut impl Write) -> Result<Summary, Error> {
        self.container.finish(output).map_err(Error::Write)
    }
}
