//! Decodes what is left of a damaged file.
//!
//! Every record says where it stands in its frame. So after a fault, recovery scans for the next record
//! that passes its check, and that record tells how much was lost in between.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::index::Indexer;
use super::reader::{Chunk, read_frame_header};
use super::record::{Body, LONGEST_HEADER, LONGEST_RECORD, Record, SHORTEST_HEADER, is_known_kind};
use super::{FRAME_HEADER, MAGIC, MAX_CHUNK, Place};
use crate::input::at_least;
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
        window: Window { input, bytes: Vec::new(), start: 0, ended: false },
        sink: Sink { output, options, report: Recovery::default() },
        decoder: model::Decoder::default(),
        decoded: Vec::new(),
        seen: Vec::new(),
        searched_to: 0,
        unvouched_zeros: 0,
        found_a_record: false,
    };
    let mut start = salvage.window.bytes_from(0, FRAME_HEADER.len())?;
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

/// A record that passed its check.
struct Found {
    at: u64,
    end: u64,
    record: Record,
}

impl Found {
    /// Where it says that its frame starts. That is before the file, if a stretch was cut out.
    fn frame_start(&self) -> i128 {
        i128::from(self.at) - i128::from(self.record.place.offset)
    }
}

struct Salvage<'a, R, W> {
    window: Window<R>,
    sink: Sink<'a, W>,
    decoder: model::Decoder,
    decoded: Vec<u8>,
    seen: Vec<u8>,
    /// How far a search has looked ahead in vain. Not doing so again keeps the time linear.
    searched_to: u64,
    unvouched_zeros: u64,
    found_a_record: bool,
}

impl<R: Read, W: Write> Salvage<'_, R, W> {
    /// Reads the frame that should start at `start`. Returns where the next should, unless the input ends.
    fn read_frame(&mut self, start: u64) -> Result<Option<u64>, Error> {
        let header = self.window.bytes_from(start, FRAME_HEADER.len())?;
        if header.is_empty() {
            return Ok(None);
        }
        // Until a frame shows itself, these may be stray bytes, after which nothing is missing.
        let mut is_open = header.starts_with(&MAGIC) || MAGIC.starts_with(header);
        let has_header = header.starts_with(&FRAME_HEADER);
        self.sink.report.damaged |= !has_header;
        let (mut frame_start, mut position) = (i128::from(start), 0);
        let mut indexer = Indexer::default();
        let mut good_to = if has_header { start + Place::FIRST.offset } else { start };
        loop {
            let Some(found) = self.find_record(good_to, frame_start, position)? else {
                self.sink.report.damaged = true;
                self.sink.report.end_lost |= is_open;
                return Ok(None);
            };
            self.found_a_record = true;
            let place = found.record.place;
            self.sink.report.damaged |= found.at != good_to || found.frame_start() != frame_start;
            let is_another_frame = found.frame_start() != frame_start
                && (found.frame_start() >= i128::from(good_to) || place.position < position);
            if is_another_frame {
                self.sink.report.end_lost |= is_open;
                position = 0;
            }
            (frame_start, is_open) = (found.frame_start(), true);
            let gap = place.position - position;
            if self.is_credible(gap, found.at.saturating_sub(good_to)) {
                self.sink.fill_with_zeros(gap)?;
            } else {
                (self.sink.report.end_lost, self.sink.report.damaged) = (true, true);
            }

            let header = match found.record.body {
                Body::Chunk(header) => header,
                Body::End(index) => {
                    self.sink.report.damaged |= indexer.finish() != index;
                    return Ok(Some(found.end));
                }
            };
            indexer.add(place, header.checksum);
            let chunk = Chunk { header, offset: found.at, position_in_frame: place.position, position: 0 };
            good_to =
                found.end + if self.copy_chunk(&chunk, found.end)? { header.payload_size as u64 } else { 0 };
            position = place.position + header.size as u64;
        }
    }

    /// Whether `skipped` damaged bytes, or else the allowance, can account for `gap` lost ones.
    fn is_credible(&mut self, gap: u64, skipped: u64) -> bool {
        let vouched = skipped.div_ceil(SHORTEST_HEADER as u64).saturating_mul(MAX_CHUNK as u64);
        let unvouched = self.unvouched_zeros.saturating_add(gap.saturating_sub(vouched));
        if unvouched <= MOST_UNVOUCHED_ZEROS {
            self.unvouched_zeros = unvouched;
        }
        unvouched <= MOST_UNVOUCHED_ZEROS
    }

    /// Writes the chunk if it verifies, and zeros if not. Returns which.
    fn copy_chunk(&mut self, chunk: &Chunk, payload_start: u64) -> Result<bool, Error> {
        let payload = self.window.bytes_from(payload_start, chunk.header.payload_size)?;
        let mut out = Output::over(at_least(&mut self.decoded, chunk.header.size));
        let payload = payload.get(..chunk.header.payload_size);
        let is_good =
            payload.is_some_and(|payload| chunk.decode(&mut self.decoder, payload, &mut out).is_ok());
        if is_good {
            self.sink.write(out.bytes())?;
        } else {
            self.sink.fill_with_zeros(chunk.header.size as u64)?;
        }
        Ok(is_good)
    }

    /// The next record of the frame at `frame_start`, at `position` or later; else the next of any frame.
    ///
    /// A damaged chunk may hold a compressed file, whose records look as good as any. They are passed over
    /// if the frame's own next record follows within the length of a chunk.
    fn find_record(&mut self, from: u64, frame_start: i128, position: u64) -> Result<Option<Found>, Error> {
        let mut stranger: Option<Found> = None;
        for at in from.. {
            match &stranger {
                Some(first) if at > first.at + (MAX_CHUNK + LONGEST_HEADER) as u64 => break,
                Some(_) => {}
                None => self.window.forget_before(at),
            }
            let Some(&kind) = self.window.bytes_from(at, 1)?.first() else { break };
            if !is_known_kind(kind) {
                continue;
            }
            let mut bytes = self.window.bytes_from(at, LONGEST_RECORD)?;
            let Ok(record) = Record::read(&mut bytes, &mut self.seen) else { continue };
            let found = Found { at, end: at + self.seen.len() as u64, record };
            if found.frame_start() == frame_start {
                if found.record.place.position >= position {
                    return Ok(Some(found));
                }
            } else if stranger.is_none() {
                if at < self.searched_to {
                    return Ok(Some(found));
                }
                stranger = Some(found);
            }
        }
        self.searched_to = stranger.as_ref().map_or(0, |first| first.at + MAX_CHUNK as u64);
        Ok(stranger)
    }
}

/// The part of the input that recovery may still come back to.
struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    start: u64,
    ended: bool,
}

impl<R: Read> Window<R> {
    /// How much to read at a time.
    const STRIDE: usize = 1 << 18;

    /// The bytes from `at` on: at least `len`, unless the input ends first.
    fn bytes_from(&mut self, at: u64, len: usize) -> Result<&[u8], Error> {
        let from = (at - self.start) as usize;
        if !self.ended && self.bytes.len() < from + len {
            let wanted = from + len - self.bytes.len() + Self::STRIDE;
            let got =
                self.input.by_ref().take(wanted as u64).read_to_end(&mut self.bytes).map_err(Error::Read)?;
            self.ended = got < wanted;
        }
        Ok(self.bytes.get(from..).unwrap_or_default())
    }

    fn forget_before(&mut self, at: u64) {
        let len = ((at - self.start) as usize).min(self.bytes.len());
        // Waiting until most of it can go keeps the moving linear.
        if len > Self::STRIDE && len > self.bytes.len() / 2 {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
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
