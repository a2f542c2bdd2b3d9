//! Sends huff chunks through the pipeline.

use std::io::{BufReader, Read, Write};
use std::ops::Range;
use std::sync::OnceLock;

use crate::copies::{self, History, Sources};
use crate::error::Error;
use crate::frame::{self, Chunk};
use crate::io::buffer::{Buffer, PAGE};
use crate::io::input;
use crate::kernels::{Output, append_parts};
use crate::memory::{self, Claim, Need};
use crate::model;
use crate::model::Finding;
use crate::options::Options;
use crate::pipeline::Next;
use crate::summary::ChunkKind;
use crate::workspace::Workspace;

/// Memory is reserved on the word of chunk headers only this far past the room that there is, or as far
/// again as what has been verified.
const UNVERIFIED_BYTES: usize = 32 << 20;

/// Keeps the list of chunks small when they are tiny.
const BATCH_CHUNKS: usize = 4096;

/// The payloads of chunks with copies are copied as a batch is made, so it ends once they take this much.
const BATCH_OF_COPIES: usize = 32 << 20;

/// A chunk, with its payload in the caller's memory, and its sources if it has copies.
pub(super) type Borrowed<'a> = (Chunk, &'a [u8], Option<Sources>);

/// Gives the chunk with copies at a position of the output, from an input that can seek.
pub(super) type Fetched = Result<Option<(copies::Site, Vec<u8>)>, Error>;

/// What is kept of the chunks with copies so far.
pub(super) type Past = Option<Box<History>>;

pub(super) type Unpacker = Workspace<model::Decoder, Job, History>;

/// A chunk on its way from a reader to a writer.
#[derive(Default)]
pub(super) struct Job {
    chunk: Option<Chunk>,
    sources: Option<Sources>,
    /// The decoded bytes, and then the payload. At level 0 both fit one huge page.
    buffer: Buffer,
    payload_at: usize,
    /// Whether nothing had arrived after it, and it is short enough to sit in a buffered output.
    wants_flush: bool,
}

impl Options {
    /// How many threads are used to decompress; and so, how many inputs can be decompressed side by side,
    /// each by a [`Decompressor`](crate::Decompressor) with one thread. It is what
    /// [`threads`](Self::threads) asks for, as far as memory allows for the largest chunks, and at least 1.
    pub fn threads_for_decompressing(&self) -> usize {
        self.threads_beside(0)
    }

    /// As many as would leave room for a `window`, even if each had one of its own.
    fn threads_beside(&self, window: u64) -> usize {
        let needs = ChunkKind::ALL.into_iter().map(|kind| Need::to_decode(kind, frame::MAX_CHUNK));
        let need =
            needs.fold(Need::default(), Need::max).with_buffer(buffer_for(ChunkKind::Lz, frame::MAX_CHUNK));
        let each = need.total_among_others().saturating_add(window.try_into().unwrap_or(usize::MAX));
        memory::threads_that_fit(self.threads_wanted(), each)
    }
}

/// For a chunk of `size` bytes and its payload.
fn buffer_for(kind: ChunkKind, size: usize) -> usize {
    2 * size + PAGE + frame::most_overhead(kind)
}

fn count_once(threads: &OnceLock<usize>, options: &Options) -> usize {
    *threads.get_or_init(|| options.threads_for_decompressing())
}

/// The sources of `chunk`, if it has copies. Chunks must come here in their order.
pub(super) fn admit(
    (past, claim, threads, options): (&mut Past, &mut Claim, &OnceLock<usize>, &Options),
    chunk: &Chunk,
    payload: &[u8],
    fetch: impl FnMut(u64) -> Fetched,
) -> Result<Option<Sources>, Error> {
    if !chunk.has_copies() {
        return Ok(None);
    }
    let history = past.get_or_insert_default();
    let mut sources = history.admit(chunk.site(), payload, options)?;
    // More is likely to follow a large chunk, and may fill the window.
    if chunk.is_large() {
        threads.get_or_init(|| options.threads_beside(sources.window()));
        let rests =
            usize::try_from(sources.window()).unwrap_or(usize::MAX).saturating_add(2 * chunk.header.size);
        claim.foresee(Need { parts: rests, ..chunk.need() });
    }
    history.complete(&mut sources, options, fetch).map(|()| Some(sources))
}

impl Unpacker {
    pub fn threads(&self) -> usize {
        count_once(&self.threads, &self.options)
    }

    /// Writes what the chunks that `next_chunk` finds hold of `range`, and returns how much that was.
    pub fn unpack_stream<R: Read + Send>(
        &mut self,
        (reader, input): (&mut frame::Reader, &mut BufReader<R>),
        mut next_chunk: impl FnMut(
            &mut frame::Reader,
            &mut BufReader<R>,
            &mut Past,
        ) -> Result<Option<Chunk>, Error>
        + Send,
        mut fetch: impl FnMut(&mut BufReader<R>, u64) -> Fetched + Send,
        range: &Range<u64>,
        output: &mut (dyn Write + Send),
    ) -> Result<u64, Error> {
        let Self { options, threads, pipeline, jobs, claim, .. } = self;
        let (mut total, past) = (0, &mut None);
        let outcome = pipeline.run(
            jobs,
            || count_once(threads, options),
            |job| {
                job.chunk = next_chunk(reader, input, past)?;
                let Some(chunk) = job.chunk else { return Ok(Next::End) };
                total += chunk.range().end.min(range.end) - chunk.position.max(range.start);
                options.check_decoded_size(total)?;
                // What is left of the payload after the buffered bytes is read to the start of a page.
                let buffered = input.buffer().len();
                job.payload_at = (chunk.header.size + buffered).next_multiple_of(PAGE) - buffered;
                // Room for the longest payload spares growing, which leaves holes in the address space.
                let buffer = claim.for_decoding(
                    chunk.need(),
                    &mut job.buffer,
                    buffer_for(chunk.header.kind, chunk.header.size),
                )?;
                let payload = &mut buffer[job.payload_at..][..chunk.header.payload_size];
                reader.read_payload(input, payload)?;
                job.sources = admit((past, claim, threads, options), &chunk, payload, |at| fetch(input, at))?;
                job.wants_flush = !chunk.is_large() && input.buffer().is_empty();
                Ok(Next::job(chunk.is_large() && chunk.range().end < range.end))
            },
            |decoder, job| {
                let Some(chunk) = &job.chunk else { return Ok(()) };
                let (decoded, payload) = job.buffer.split_at_mut(job.payload_at);
                let mut out = Output::over(&mut decoded[..chunk.header.size]);
                chunk.decode(decoder, &payload[..chunk.header.payload_size], job.sources.take(), &mut out)
            },
            |job| {
                let Some(chunk) = &job.chunk else { return Ok(()) };
                let wanted = input::clip(&job.buffer[..chunk.header.size], chunk.position, range);
                output.write_all(wanted).map_err(Error::Write)?;
                if job.wants_flush { output.flush().map_err(Error::Write) } else { Ok(()) }
            },
        );
        jobs.iter_mut().for_each(|job| job.sources = None);
        outcome.map(|()| total)
    }

    /// Counts a chunk in the memory that is named after a refusal.
    pub fn foresee(&mut self, chunk: &Chunk) {
        self.claim.foresee(chunk.need().with_buffer(buffer_for(chunk.header.kind, chunk.header.size)));
    }

    /// What the chunk whose payload `read` gives is made of; nothing, if it is damaged.
    pub fn describe(
        &mut self,
        chunk: &Chunk,
        read: impl FnOnce(&mut [u8]) -> Result<(), Error>,
    ) -> Result<Vec<Finding>, Error> {
        let (size, payload_size) = (chunk.header.size, chunk.header.payload_size);
        let mut buffer = Buffer::default();
        let (decoded, payload) =
            self.claim.for_decoding(chunk.need(), &mut buffer, size + payload_size)?.split_at_mut(size);
        read(payload)?;
        self.pipeline.with_worker(|decoder| {
            decoder.findings = Some(Vec::new());
            let outcome = chunk.decode(decoder, payload, None, &mut Output::over(decoded));
            match (outcome, decoder.findings.take()) {
                (Err(Error::OutOfMemory), _) => Err(Error::OutOfMemory),
                (outcome, findings) => Ok(findings.filter(|_| outcome.is_ok()).unwrap_or_default()),
            }
        })
    }

    /// Decodes straight into `output`, each chunk into its own part of the spare capacity.
    pub fn unpack_to_vec(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let (mut batches, start) = (Batches::new(input, self.options.max_decoded_size), output.len());
        loop {
            let budget = (output.capacity() - output.len()).max(output.len() - start).max(UNVERIFIED_BYTES);
            let has_more = batches.advance(budget, self);
            let fill = |chunks: &mut _, parts: &mut [Output<'_>]| self.unpack_batch(chunks, parts).1;
            append_parts(output, &mut batches.chunks, |(chunk, ..)| chunk.header.size, fill)?;
            // A fault further on comes second to any in the chunks before it.
            if !has_more? {
                return Ok(());
            }
        }
    }

    pub fn unpack_to_slice(&mut self, input: &[u8], mut output: &mut [u8], cap: u64) -> Result<usize, Error> {
        let (mut batches, room) = (Batches::new(input, Some(cap)), output.len());
        loop {
            let has_more = batches.advance(usize::MAX, self);
            let parts =
                batches.chunks.iter().map_while(|(chunk, ..)| output.split_off_mut(..chunk.header.size));
            let mut parts = Vec::from_iter(parts.map(Output::over));
            self.unpack_batch(&mut batches.chunks, &mut parts).1?;
            if !has_more? {
                return Ok(room - output.len());
            }
        }
    }

    /// Decodes each chunk into its part. Returns how many came before the first that failed, and its error.
    pub fn unpack_batch(
        &mut self,
        chunks: &mut [Borrowed<'_>],
        parts: &mut [Output<'_>],
    ) -> (usize, Result<(), Error>) {
        let Self { options, threads, pipeline, claim, .. } = self;
        if let ([(chunk, payload, sources)], [part]) = (&mut *chunks, &mut *parts) {
            let outcome = claim.raise_to(chunk.need());
            let outcome =
                outcome.and_then(|()| chunk.decode(pipeline.own_worker(), payload, sources.take(), part));
            return (outcome.is_ok().into(), outcome);
        }
        let (mut jobs, mut done) = (chunks.iter_mut().zip(parts), 0);
        let outcome = pipeline.run(
            &mut Vec::new(),
            || count_once(threads, options),
            |job: &mut Option<_>| {
                *job = jobs.next();
                let Some(((chunk, ..), _)) = job else { return Ok(Next::End) };
                claim.raise_to(chunk.need())?;
                Ok(Next::job(chunk.is_large() && jobs.len() > 0))
            },
            |decoder, job| {
                job.take().map_or(Ok(()), |((chunk, payload, sources), out)| {
                    chunk.decode(decoder, payload, sources.take(), out)
                })
            },
            |_| {
                done += 1;
                Ok(())
            },
        );
        (done, outcome)
    }
}

/// Goes through huff data that is in memory, some chunks at a time.
struct Batches<'a> {
    reader: frame::Reader,
    input: &'a [u8],
    cap: Option<u64>,
    chunks: Vec<Borrowed<'a>>,
    past: Past,
}

impl<'a> Batches<'a> {
    fn new(input: &'a [u8], cap: Option<u64>) -> Self {
        // A vector would start with room for four, and so much is slower to allocate.
        Self { reader: frame::Reader::default(), input, cap, chunks: Vec::with_capacity(1), past: None }
    }

    /// Moves on to the chunks of the next `budget` bytes, or to those before a fault. Returns whether more
    /// may follow.
    fn advance(&mut self, budget: usize, unpacker: &mut Unpacker) -> Result<bool, Error> {
        self.chunks.clear();
        let (mut size, mut copied) = (0, 0);
        while size < budget && copied < BATCH_OF_COPIES && self.chunks.len() < BATCH_CHUNKS {
            let Some(chunk) = self.reader.next_chunk(&mut self.input)? else { return Ok(false) };
            if let Some(limit) = self.cap.filter(|&limit| chunk.range().end > limit) {
                return Err(Error::TooLarge { limit });
            }
            let payload = self.reader.borrow_payload(&mut self.input, &chunk)?;
            let Unpacker { claim, threads, options, .. } = unpacker;
            let sources = admit((&mut self.past, claim, threads, options), &chunk, payload, |_| Ok(None))?;
            copied += if sources.is_some() { payload.len() } else { 0 };
            self.chunks.push((chunk, payload, sources));
            size += chunk.header.size;
        }
        Ok(true)
    }
}
