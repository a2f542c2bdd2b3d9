//! What recovery knows of the frame that it is reading, and what a record that turns up is to that frame.

use std::collections::VecDeque;

use super::search::{Expected, Found};
use crate::frame::index::Indexer;
use crate::frame::record::{Body, ChunkHeader};
use crate::frame::{FRAME_HEADER, MAGIC, Place};

/// How far back a chunk that a retried copy wrote twice is known again.
const REMEMBERED_CHUNKS: usize = 1024;

pub(super) enum Verdict {
    /// The frame goes on with it, perhaps after a gap.
    SameFrame,
    /// The frame's end is lost, and the record belongs to a later one.
    OtherFrame,
    /// A chunk that has been written already.
    Duplicate,
    /// A chunk that is not the expected one and does not verify, so its header is not believed.
    Stray,
}

pub(super) struct Trail {
    pub expected: Expected,
    /// All the input before this has been used, or passed over as a duplicate.
    pub good_to: u64,
    /// Until a frame shows itself, these may be stray bytes, after which nothing is missing.
    pub is_open: bool,
    indexer: Indexer,
    latest: VecDeque<(Place, ChunkHeader)>,
}

impl Trail {
    /// For the frame that should start at `start`, where the input has `bytes`.
    pub fn new(start: u64, bytes: &[u8]) -> Self {
        Self {
            expected: Expected { frame_start: start.into(), place: Place::FIRST },
            good_to: start + if bytes.starts_with(&FRAME_HEADER) { Place::FIRST.offset } else { 0 },
            is_open: bytes.starts_with(&MAGIC) || MAGIC.starts_with(bytes),
            indexer: Indexer::default(),
            latest: VecDeque::new(),
        }
    }

    /// Whether no byte has been lost, added or spoilt on the way to `found`.
    pub fn leads_straight_to(&self, found: &Found) -> bool {
        found.at == self.good_to && found.frame_start() == self.expected.frame_start
    }

    pub fn judge(&self, found: &Found, verifies: bool) -> Verdict {
        let place = found.record.place;
        if place == self.expected.place {
            return Verdict::SameFrame;
        }
        if !verifies {
            return Verdict::Stray;
        }
        let is_behind = place.position < self.expected.place.position;
        // Its frame would lie wholly in the bytes that have not been used.
        let could_start_a_frame = found.frame_start() >= i128::from(self.good_to);
        let is_known = |header| self.latest.contains(&(place, header));
        if is_behind && !could_start_a_frame && found.chunk().is_some_and(is_known) {
            Verdict::Duplicate
        } else if found.frame_start() != self.expected.frame_start && (is_behind || could_start_a_frame) {
            Verdict::OtherFrame
        } else {
            Verdict::SameFrame
        }
    }

    /// Gives up the frame for a later one. Returns whether it had been open, and so has lost its end.
    pub fn start_over(&mut self) -> bool {
        (self.expected.place, self.indexer) = (Place::FIRST, Indexer::default());
        self.latest.clear();
        self.is_open
    }

    pub fn add(&mut self, found: &Found, header: ChunkHeader) {
        let place = found.record.place;
        self.indexer.add(place, header.checksum);
        if self.latest.len() == REMEMBERED_CHUNKS {
            self.latest.pop_front();
        }
        self.latest.push_back((place, header));
        let offset = place.offset + (found.end_of_payload() - found.at);
        let next = Place { offset, position: place.position + header.size as u64 };
        (self.expected, self.is_open) = (Expected { frame_start: found.frame_start(), place: next }, true);
    }

    /// Whether `end_mark` lists just the chunks that were added.
    pub fn ends_with(self, end_mark: &Found) -> bool {
        end_mark.record.body == Body::End(self.indexer.finish())
    }
}
