//! Decompressing: read chunks, decode and verify them on all cores, and hand them on in order.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::{Bound, Range, RangeBounds};

use crate::buffer::Buffer;
use crate::frame::{self, Chunk};
use crate::kernels::{Output, append_parts};
use crate::pipeline::{Next, Pipeline};
use crate::{Error, Format, Options, Recovery, Summary, gzip, input, model};

const EVERYTHING: Range<u64> = 0..u64::MAX;

/// Decompresses huff or gzip data into a new vector.
pub fn decompress(input: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    decompress_into(input, &mut output, options).map(|()| output)
}

/// Decompresses huff or gzip data and appends it to `output`, using its spare capacity if it has any.
///
/// After an error `output` is as it was, except after [`Error::TrailingBytes`], when it has all the data.
pub fn decompress_into(mut input: &[u8], output: &mut Vec<u8>, options: &Options) -> Result<(), Error> {
    let start = output.len();
    let outcome = match input::format_of(&mut input)? {
        Format::Huff => decode_in_place(frame::Reader::new(input), output, options),
        Format::Gzip => gzip::Reader::new(input).append_to(output, options),
    };
    if !matches!(outcome, Ok(()) | Err(Error::TrailingBytes { .. })) {
        output.truncate(start);
    }
    outcome
}

/// Decompresses all of `input`, huff or gzip, to `output` in bounded memory, and flushes it.
///
/// Reads and writes are large and come from the worker threads, so neither side needs a buffer. A huff
/// chunk is verified before any of it is written; gzip has its only checksum at the end of a member.
/// With several threads, an error is returned only once a read that has begun is over.
pub fn decompress_stream(
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary, Error> {
    let mut input = input::buffered(input);
    let outcome = match input::format_of(&mut input)? {
        Format::Huff => {
            let mut reader = frame::Reader::new(input);
            let read = |buffer: &mut Buffer| reader.next_with_payload(buffer);
            decode_chunks(read, &mut output, &EVERYTHING, options).map(|_| reader.summary().clone())
        }
        Format::Gzip => {
            let mut reader = gzip::Reader::new(input);
            reader.copy_to(&mut output, &EVERYTHING, options).map(|_| reader.summary())
        }
    };
    flush_if_complete(outcome, output)
}

/// Writes only the bytes `range` of the original, and returns how many. A range past the end is clipped.
///
/// In huff data this goes through the index and decodes only the chunks that it needs, so damage elsewhere
/// passes unnoticed. If `input` fails to seek, as a pipe does, it is read forward. gzip is decoded from its
/// start to the end of the member in which the range ends, because only then is there a checksum.
///
/// ```
/// let options = huff::Options::new();
/// let packed = std::io::Cursor::new(huff::compress(b"ABRACADABRA", &options)?);
/// let mut part = Vec::new();
/// huff::decompress_range(packed, &mut part, 4..7, &options)?;
/// assert_eq!(part, b"CAD");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_range(
    mut input: impl Read + Seek + Send,
    mut output: impl Write + Send,
    range: impl RangeBounds<u64>,
    options: &Options,
) -> Result<u64, Error> {
    let range = half_open(range);
    let extent = input::extent(&mut input)?;
    let mut input = input::buffered(input);
    if input::format_of(&mut input)? == Format::Gzip {
        return flush_if_complete(gzip::Reader::new(input).copy_to(&mut output, &range, options), output);
    }
    let mut reader = reader_near(input, extent, range.start)?;
    let mut passed = false;
    let read = |buffer: &mut Buffer| {
        while !passed && let Some(chunk) = reader.next_chunk()? {
            passed = chunk.range().end >= range.end;
            if chunk.range().end > range.start && !range.is_empty() {
                return reader.read_payload(&chunk, buffer).map(|()| Some(chunk));
            }
            reader.skip_payload(&chunk, extent.map(|(_, len)| len))?;
        }
        Ok(None)
    };
    flush_if_complete(decode_chunks(read, &mut output, &range, options), output)
}

/// Decompresses damaged huff data: writes each chunk that verifies at its right offset, and zeros for the
/// rest. It works on one thread, and on pipes too.
///
/// Damage is no error here, but is reported in the result. An input in which nothing of a frame can be
/// found is one, and so is gzip, which has no independent chunks to save.
pub fn recover(
    input: impl Read + Send,
    output: impl Write + Send,
    options: &Options,
) -> Result<Recovery, Error> {
    frame::recover(input, output, options)
}

/// Reads the sizes and make-up of compressed data from its headers. Payloads are skipped, not verified.
///
/// gzip states no reliable size, so it has to be decoded. If `input` fails to seek, it is read forward.
pub fn inspect(mut input: impl Read + Seek) -> Result<Summary, Error> {
    let input_len = input::extent(&mut input)?.map(|(_, len)| len);
    let mut input = input::buffered(input);
    let (outcome, mut summary) = match input::format_of(&mut input)? {
        Format::Huff => {
            let mut reader = frame::Reader::new(input);
            let mut skip_all = || {
                while let Some(chunk) = reader.next_chunk()? {
                    reader.skip_payload(&chunk, input_len)?;
                }
                Ok(())
            };
            (skip_all(), reader.summary().clone())
        }
        Format::Gzip => {
            let mut reader = gzip::Reader::new(input);
            (reader.copy_to(&mut io::sink(), &EVERYTHING, &Options::new()).map(drop), reader.summary())
        }
    };
    match outcome {
        Err(Error::TrailingBytes { .. }) => summary.trailing_bytes = true,
        other => other?,
    }
    Ok(summary)
}

fn half_open(range: impl RangeBounds<u64>) -> Range<u64> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => EVERYTHING.start,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => EVERYTHING.end,
    };
    start..end.max(start)
}

fn flush_if_complete<T>(outcome: Result<T, Error>, mut output: impl Write) -> Result<T, Error> {
    if matches!(outcome, Ok(_) | Err(Error::TrailingBytes { .. })) {
        output.flush().map_err(Error::Write)?;
    }
    outcome
}

/// A reader as close before `position` as the index allows, or else at the start.
fn reader_near<R: Read + Seek>(
    mut input: BufReader<R>,
    extent: Option<(u64, u64)>,
    position: u64,
) -> Result<frame::Reader<BufReader<R>>, Error> {
    let Some((base, len)) = extent.filter(|_| position > 0) else { return Ok(frame::Reader::new(input)) };
    let landing = frame::find_position(input.get_mut(), base, len, position);
    input.seek(SeekFrom::Start(base + landing.map_or(0, |landing| landing.offset()))).map_err(Error::Read)?;
    Ok(match landing {
        Some(landing) => frame::Reader::at(input, landing),
        None => frame::Reader::new(input),
    })
}

/// A chunk on its way from a reader to a writer.
#[derive(Default)]
pub(crate) struct Job {
    pub chunk: Option<Chunk>,
    /// The decoded bytes, and then the payload.
    pub buffer: Buffer,
}

impl Job {
    pub fn decode(&mut self, decoder: &mut model::Decoder) -> Result<(), Error> {
        let Some(chunk) = &self.chunk else { return Ok(()) };
        let (decoded, rest) = self.buffer.split_at_mut(chunk.header.size);
        chunk.decode(decoder, &rest[..chunk.header.payload_size], &mut Output::over(decoded))
    }

    pub fn decoded(&self) -> &[u8] {
        &self.buffer[..self.chunk.map_or(0, |chunk| chunk.header.size)]
    }
}

/// Writes what the chunks from `read` hold of `range`, and returns how much that was.
fn decode_chunks(
    mut read: impl FnMut(&mut Buffer) -> Result<Option<Chunk>, Error> + Send,
    output: &mut (dyn Write + Send),
    range: &Range<u64>,
    options: &Options,
) -> Result<u64, Error> {
    let mut written = 0;
    Pipeline::new(options).run(
        |job: &mut Job| {
            job.chunk = read(&mut job.buffer)?;
            Ok(job
                .chunk
                .map_or(Next::End, |chunk| Next::job(chunk.is_large() && chunk.range().end < range.end)))
        },
        |decoder, job| job.decode(decoder),
        |job| {
            let wanted = input::clip(job.decoded(), job.chunk.map_or(0, |chunk| chunk.position), range);
            written += wanted.len() as u64;
            options.check_decoded_size(written)?;
            output.write_all(wanted).map_err(Error::Write)
        },
    )?;
    Ok(written)
}

/// Decodes straight into `output`, each chunk into its own part of the spare capacity.
fn decode_in_place(
    mut reader: frame::Reader<&[u8]>,
    output: &mut Vec<u8>,
    options: &Options,
) -> Result<(), Error> {
    /// Memory is reserved on the word of chunk headers only this far past the room that there is, or as
    /// far again as what has been verified.
    const UNVERIFIED_BYTES: usize = 32 << 20;
    /// Keeps the list of chunks small when they are tiny.
    const BATCH_CHUNKS: usize = 4096;

    let (pipeline, start) = (Pipeline::new(options), output.len());
    loop {
        let budget = (output.capacity() - output.len()).max(output.len() - start).max(UNVERIFIED_BYTES);
        let (mut batch, mut size) = (Vec::new(), 0);
        let mut fill_batch = || {
            while size < budget && batch.len() < BATCH_CHUNKS {
                let Some(chunk) = reader.next_chunk()? else { return Ok(false) };
                options.check_decoded_size(chunk.range().end)?;
                batch.push((chunk, reader.borrow_payload(&chunk)?));
                size += chunk.header.size;
            }
            Ok(true)
        };
        // A fault further on comes second to any in the chunks before it.
        let more: Result<bool, Error> = fill_batch();
        append_parts(output, batch.iter().map(|(chunk, _)| chunk.header.size), |parts| {
            let mut jobs = batch.iter().zip(parts);
            pipeline.run(
                |job: &mut Option<_>| {
                    *job = jobs.next();
                    let worth_a_thread = |chunk: &Chunk| chunk.is_large() && jobs.len() > 0;
                    Ok(job.as_ref().map_or(Next::End, |((chunk, _), _)| Next::job(worth_a_thread(chunk))))
                },
                |decoder, job| {
                    job.take().map_or(Ok(()), |((chunk, payload), out)| chunk.decode(decoder, payload, out))
                },
                |_| Ok(()),
            )
        })?;
        if !more? {
            return Ok(());
        }
    }
}
