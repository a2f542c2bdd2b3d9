//! Decodes what is left of a damaged file.
//!
//! Every record says where it stands in its frame. So after a fault, recovery scans for the next record
//! that passes its check, and that record tells how much was lost in between.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::ops::Range;

use super::index::Indexer;
use super::reader::{Chunk, read_frame_header};
use super::record::{Body, ChunkHeader, SHORTEST_HEADER};
use super::search::{Found, Search};
use super::{FRAME_HEADER, MAGIC, MAX_CHUNK, Place};
use crate::buffer::Buffer;
use crate::kernels::Output;
use crate::{Error, Options, gzip, model};

/// What [`recover`](crate::recover) wrote, and what it could not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The length of the output, zeros included.
    pub written_bytes: u64,
    /// The ranges of the output that were filled with zeros, in order.
    pub lost: Vec<Range<u64>>,
    /// Whether the end of a frame is missing. An unknown amount may then be missing after its last known
    /// chunk, and any later frame comes that much too early.
    pub end_lost: bool,
    /// Whether anything at all was wrong, even if no data was lost.
    pub damaged: bool,
}

/// A stretch that was cut out of a file leaves no bytes to vouch for its size. All such gaps together are
/// filled up to this much, so that a forged record cannot ask for zeros without end.
const MOST_UNVOUCHED_ZEROS: u64 = 1 << 30;

pub(crate) fn recover(input: impl Read, output: impl Write, options: &Options) -> Result<Recovery, Error> {
    let mut salvage = Salvage {
        search: Search::new(input),
        sink: Sink { output, options, report: Recovery::default() },
        decoder: model::Decoder::default(),
        decoded: Buffer::default(),
        decoded_in_vain: 0,
        unvouched_zeros: 0,
        found_a_record: false,
    };
    let mut start = salvage.search.window.bytes_from(0, FRAME_HEADER.len())?;
    if start.starts_with(&gzip::MAGIC) {
        return Err(Error::NotForGzip { what: "recovery" });
    }
    let opening = read_frame_header(&mut start, 0);
    if let Err(error @ Error::Foreign { looks_like: Some(_) }) = opening {
        return Err(error);
    }
    let mut next = Some(0);
    while let Some(start) = next {
        next = salvage.read_frame(start)?;
    }
    if !salvage.found_a_record {
        opening?;
    }
    salvage.sink.output.flush().map_err(Error::Write)?;
    Ok(salvage.sink.report)
}

/// What is known of the frame that is being read.
struct Frame {
    /// Where its last record says that it starts.
    start: i128,
    next: Place,
    indexer: Indexer,
    /// The latest chunks, to know one that a retried copy wrote twice.
    latest: VecDeque<(Place, ChunkHeader)>,
}

impl Frame {
    const REMEMBERED_CHUNKS: usize = 1024;

    fn at(start: u64) -> Self {
        Self { start: start.into(), next: Place::FIRST, indexer: Indexer::default(), latest: VecDeque::new() }
    }

    fn has_had(&self, place: Place, header: ChunkHeader) -> bool {
        place.position < self.next.position && self.latest.contains(&(place, header))
    }

    fn add(&mut self, place: Place, header: ChunkHeader, header_len: u64) {
        self.indexer.add(place, header.checksum);
        if self.latest.len() == Self::REMEMBERED_CHUNKS {
            self.latest.pop_front();
        }
        self.latest.push_back((place, header));
        let offset = place.offset + header_len + header.payload_size as u64;
        self.next = Place { offset, position: place.position + header.size as u64 };
    }
}

struct Salvage<'a, R, W> {
    search: Search<R>,
    sink: Sink<'a, W>,
    decoder: model::Decoder,
    decoded: Buffer,
    decoded_in_vain: u64,
    unvouched_zeros: u64,
    found_a_record: bool,
}

impl<R: Read, W: Write> Salvage<'_, R, W> {
    /// Reads the frame that should start at `start`. Returns where the next should, unless the input ends.
    fn read_frame(&mut self, start: u64) -> Result<Option<u64>, Error> {
        let header = self.search.window.bytes_from(start, FRAME_HEADER.len())?;
        if header.is_empty() {
            return Ok(None);
        }
        // Until a frame shows itself, these may be stray bytes, after which nothing is missing.
        let mut is_open = header.starts_with(&MAGIC) || MAGIC.starts_with(header);
        let has_header = header.starts_with(&FRAME_HEADER);
        self.sink.report.damaged |= !has_header;
        let mut frame = Frame::at(start);
        // All before this has been read, or passed over as a duplicate.
        let mut good_to = if has_header { start + Place::FIRST.offset } else { start };
        let mut from = good_to;
        loop {
            let Some(found) = self.search.next_record(from, frame.start, frame.next)? else {
                self.sink.report.damaged = true;
                self.sink.report.end_lost |= is_open;
                return Ok(None);
            };
            let (place, is_shifted) = (found.record.place, found.frame_start() != frame.start);
            (self.found_a_record, from) = (true, found.end);
            self.sink.report.damaged |= found.at != good_to || is_shifted;
            let could_start_a_frame = found.frame_start() >= i128::from(good_to);
            let header = if let Body::Chunk(header) = found.record.body { Some(header) } else { None };
            let verifies = header.map_or(Ok(true), |header| self.decode(header, &found))?;
            let after =
                found.end + header.filter(|_| verifies).map_or(0, |header| header.payload_size as u64);
            // A chunk that is not the expected one is believed only if it verifies.
            if place != frame.next && !verifies {
                self.pass_over(header)?;
                continue;
            }
            if !could_start_a_frame && header.is_some_and(|header| frame.has_had(place, header)) {
                self.pass_over(header)?;
                (good_to, from) = (after, after);
                continue;
            }
            if is_shifted
                && place != frame.next
                && (could_start_a_frame || place.position < frame.next.position)
            {
                self.sink.report.end_lost |= is_open;
                frame = Frame::at(start);
            }
            (frame.start, is_open) = (found.frame_start(), true);
            self.fill_gap(place.position - frame.next.position, found.at - good_to)?;
            match (header, found.record.body) {
                (Some(header), _) => {
                    if verifies {
                        self.sink.write(&self.decoded[..header.size])?;
                    } else {
                        self.sink.fill_with_zeros(header.size as u64)?;
                    }
                    frame.add(place, header, found.end - found.at);
                    (good_to, from) = (after, after);
                }
                (None, end) => {
                    self.sink.report.damaged |= end != Body::End(frame.indexer.finish());
                    return Ok(Some(found.end));
                }
            }
        }
    }

    /// A chunk that is decoded and dropped takes as long as one that is written, so the cap holds for those
    /// too. One of any size is let through, lest a single stray chunk end the run.
    fn pass_over(&mut self, header: Option<ChunkHeader>) -> Result<(), Error> {
        self.decoded_in_vain += header.map_or(0, |header| header.size as u64);
        self.sink.options.check_decoded_size(self.decoded_in_vain.saturating_sub(MAX_CHUNK as u64))
    }

    /// Writes `gap` zeros if `skipped` damaged bytes, or else the allowance, can account for them.
    fn fill_gap(&mut self, gap: u64, skipped: u64) -> Result<(), Error> {
        let vouched = skipped.div_ceil(SHORTEST_HEADER as u64).saturating_mul(MAX_CHUNK as u64);
        let unvouched = self.unvouched_zeros.saturating_add(gap.saturating_sub(vouched));
        if unvouched > MOST_UNVOUCHED_ZEROS {
            (self.sink.report.end_lost, self.sink.report.damaged) = (true, true);
            return Ok(());
        }
        self.unvouched_zeros = unvouched;
        self.sink.fill_with_zeros(gap)
    }

    /// Decodes a chunk into `decoded`, and returns whether it verifies.
    fn decode(&mut self, header: ChunkHeader, found: &Found) -> Result<bool, Error> {
        let chunk =
            Chunk { header, offset: found.at, position_in_frame: found.record.place.position, position: 0 };
        let payload =
            self.search.window.bytes_from(found.end, header.payload_size)?.get(..header.payload_size);
        let mut out = Output::over(self.decoded.at_least(header.size));
        Ok(payload.is_some_and(|payload| chunk.decode(&mut self.decoder, payload, &mut out).is_ok()))
    }
}

struct Sink<'a, W> {
    output: W,
    options: &'a Options,
    report: Recovery,
}

impl<W: Write> Sink<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.advance(bytes.len() as u64)?;
        self.output.write_all(bytes).map_err(Error::Write)
    }

    fn fill_with_zeros(&mut self, len: u64) -> Result<(), Error> {
        if len == 0 {
            return Ok(());
        }
        let range = self.advance(len)?;
        self.report.damaged = true;
        match self.report.lost.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => self.report.lost.push(range),
        }
        io::copy(&mut io::repeat(0).take(len), &mut self.output).map(drop).map_err(Error::Write)
    }

    fn advance(&mut self, len: u64) -> Result<Range<u64>, Error> {
        let range = self.report.written_bytes..self.report.written_bytes.saturating_add(len);
        self.options.check_decoded_size(range.end)?;
        self.report.written_bytes = range.end;
        Ok(range)
    }
}
