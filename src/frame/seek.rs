//! Finds a position of the original through the end marks and their indexes, reading from the back.

use std::io::{self, Read, Seek, SeekFrom};

use super::record::{Body, Record, end_length};
use super::{FRAME_HEADER, Place};

/// A record from which to read on.
#[derive(Clone, Copy)]
pub(crate) struct Landing {
    /// Where its frame starts, in the input and in the output.
    pub(super) frame: Place,
    pub(super) record: Place,
}

impl Landing {
    /// Where the record starts in the input.
    pub fn offset(self) -> u64 {
        self.frame.offset + self.record.offset
    }
}

/// Sizes of this much or more are no real file's, and leave no room to count on from them.
const LARGEST_SIZE: u64 = 1 << 62;

/// The last indexed record at or before `position`. The compressed data is the `len` bytes from `base` on.
///
/// `None` means that the end marks do not lead back to the start, as in a cut file. Reading from the front
/// then finds the position, or the fault.
pub(crate) fn find_position(
    input: &mut (impl Read + Seek),
    base: u64,
    len: u64,
    position: u64,
) -> Option<Landing> {
    let mut frames = Frames { input, base };
    // One pass for the total and one for the frame, so that any number of frames takes no memory.
    let (mut offset, mut total) = (len, 0);
    while offset > 0 {
        let (start, end_mark) = frames.ending_at(offset)?;
        (offset, total) =
            (start, Some(total + end_mark.place.position).filter(|&total| total < LARGEST_SIZE)?);
    }
    let mut frame = Place { offset: len, position: total };
    loop {
        let (start, Record { place: end, body }) = frames.ending_at(frame.offset)?;
        frame = Place { offset: start, position: frame.position.checked_sub(end.position)? };
        let Some(within) = position.checked_sub(frame.position) else { continue };
        let record = match body {
            _ if within >= end.position => end,
            Body::End(Some(index)) => index.chunk_before(within)?,
            _ => Place::FIRST,
        };
        return (record.offset <= end.offset).then_some(Landing { frame, record });
    }
}

struct Frames<'a, R> {
    input: &'a mut R,
    base: u64,
}

impl<R: Read + Seek> Frames<'_, R> {
    /// The start and the end mark of the frame that ends at `end`.
    fn ending_at(&mut self, end: u64) -> Option<(u64, Record)> {
        let len = end_length(&self.bytes_before(end, 3)?)?;
        let bytes = self.bytes_before(end, len)?;
        let mut rest = &bytes[..];
        let end_mark = Record::read(&mut rest, &mut Vec::new()).ok()?;
        let start = (end - len as u64).checked_sub(end_mark.place.offset)?;
        let is_whole = rest.is_empty()
            && matches!(end_mark.body, Body::End(_))
            && self.bytes_before(start + Place::FIRST.offset, FRAME_HEADER.len())? == FRAME_HEADER;
        is_whole.then_some((start, end_mark))
    }

    fn bytes_before(&mut self, end: u64, len: usize) -> Option<Vec<u8>> {
        let start = self.base + end.checked_sub(len as u64)?;
        let mut bytes = vec![0; len];
        let read: io::Result<()> =
            self.input.seek(SeekFrom::Start(start)).and_then(|_| self.input.read_exact(&mut bytes));
        read.ok().map(|()| bytes)
    }
}
