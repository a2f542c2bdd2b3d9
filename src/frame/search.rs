//! Finds the next record in damaged data, by trying every offset.

use std::collections::HashSet;
use std::io::Read;

use super::record::{LONGEST_HEADER, LONGEST_RECORD, Record, is_known_kind};
use super::window::Window;
use super::{MAX_CHUNK, Place};
use crate::Error;

/// Looking ahead, and parsing what turns out to be no record, go over bytes more than once. To keep the time
/// linear they may take this many bytes, and [`REREADS_PER_BYTE`] more for each byte that is passed.
const FREE_REREADS: u64 = 8 * MAX_CHUNK as u64;
const REREADS_PER_BYTE: u64 = 8;

/// A record that passed its check.
pub(super) struct Found {
    pub at: u64,
    pub end: u64,
    pub record: Record,
}

impl Found {
    /// Where it says that its frame starts. That is before the file, if a stretch was cut out.
    pub fn frame_start(&self) -> i128 {
        i128::from(self.at) - i128::from(self.record.place.offset)
    }
}

pub(super) struct Search<R> {
    pub window: Window<R>,
    seen: Vec<u8>,
    rereads: u64,
}

impl<R: Read> Search<R> {
    pub fn new(input: R) -> Self {
        Self { window: Window::new(input), seen: Vec::new(), rereads: 0 }
    }

    /// The first record after `from` of the frame at `start` that is not behind its `next` place; else the
    /// first of any frame.
    ///
    /// A damaged chunk may hold a compressed file, whose records look as good as any. They are passed over
    /// if the frame's own next record follows within the length of a chunk.
    pub fn next_record(&mut self, from: u64, start: i128, next: Place) -> Result<Option<Found>, Error> {
        let (mut stranger, mut after_an_insertion) = (None::<Found>, None);
        let mut other_frames = HashSet::new();
        for at in from.. {
            match &stranger {
                Some(first) if at > first.at + (MAX_CHUNK + LONGEST_HEADER) as u64 => break,
                Some(_) => self.rereads += 1,
                None => self.window.forget_before(at),
            }
            let Some(&kind) = self.window.bytes_from(at, 1)?.first() else { break };
            if !is_known_kind(kind) {
                continue;
            }
            let Some(found) = self.record_at(at)? else { continue };
            let is_expected = found.record.place == next;
            if found.frame_start() == start || (is_expected && found.frame_start() < start) {
                if found.record.place.position >= next.position {
                    return Ok(Some(found));
                }
                continue;
            }
            // Another frame may have a record at the same place, but then its earlier ones have been met.
            let is_first_of_its_frame = other_frames.insert(found.frame_start());
            if stranger.is_none() {
                if !self.may_reread(at) {
                    return Ok(Some(found));
                }
                stranger = Some(found);
            } else if is_expected && is_first_of_its_frame && next != Place::FIRST {
                after_an_insertion.get_or_insert(found);
            }
        }
        Ok(match stranger {
            Some(first) if first.record.place == next => Some(first),
            _ => after_an_insertion.or(stranger),
        })
    }

    fn record_at(&mut self, at: u64) -> Result<Option<Found>, Error> {
        // Only an index is longer than a header, and no data is lost with it.
        let longest = if self.may_reread(at) { LONGEST_RECORD } else { LONGEST_HEADER };
        let bytes = self.window.bytes_from(at, longest)?;
        let record = Record::read(&mut &bytes[..bytes.len().min(longest)], &mut self.seen).ok();
        if record.is_none() {
            self.rereads += self.seen.len().saturating_sub(LONGEST_HEADER) as u64;
        }
        Ok(record.map(|record| Found { at, end: at + self.seen.len() as u64, record }))
    }

    fn may_reread(&self, at: u64) -> bool {
        self.rereads < at.saturating_mul(REREADS_PER_BYTE).saturating_add(FREE_REREADS)
    }
}
