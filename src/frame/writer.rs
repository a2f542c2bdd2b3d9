//! Writes one frame.

use std::io::{self, Write};

use super::index::{Indexer, LONGEST_ENTRY, MAX_ENTRIES};
use super::record::{Body, ChunkHeader, LONGEST_HEADER, Record};
use super::{FRAME_HEADER, Place};
use crate::{ChunkKind, Format, Summary};

pub(crate) struct Writer {
    summary: Summary,
    indexer: Indexer,
    record: Vec<u8>,
}

impl Writer {
    pub fn new() -> Self {
        Self { summary: Summary::new(Format::Huff), indexer: Indexer::default(), record: Vec::new() }
    }

    /// The most that a frame adds to the bytes of `chunks` chunks.
    pub fn most_overhead(chunks: usize) -> usize {
        FRAME_HEADER.len() + (chunks + 1) * LONGEST_HEADER + chunks.min(MAX_ENTRIES) * LONGEST_ENTRY
    }

    pub fn position(&self) -> u64 {
        self.summary.original_bytes
    }

    pub fn write_chunk(
        &mut self,
        out: &mut impl Write,
        kind: ChunkKind,
        size: usize,
        checksum: u32,
        payload: &[u8],
    ) -> io::Result<()> {
        let header = ChunkHeader { kind, size, payload_size: payload.len(), checksum };
        let place = self.write_record(out, Body::Chunk(header))?;
        out.write_all(payload)?;
        self.indexer.add(place, checksum);
        self.summary.add_chunk(kind, size, payload.len());
        self.summary.compressed_bytes += payload.len() as u64;
        Ok(())
    }

    pub fn finish(mut self, out: &mut impl Write) -> io::Result<Summary> {
        let index = std::mem::take(&mut self.indexer).finish();
        self.write_record(out, Body::End(index))?;
        Ok(self.summary)
    }

    fn write_record(&mut self, out: &mut impl Write, body: Body) -> io::Result<Place> {
        if self.summary.frames == 0 {
            out.write_all(&FRAME_HEADER)?;
            (self.summary.frames, self.summary.compressed_bytes) = (1, Place::FIRST.offset);
        }
        let place = Place { offset: self.summary.compressed_bytes, position: self.summary.original_bytes };
        Record { place, body }.write(&mut self.record);
        out.write_all(&self.record)?;
        self.summary.compressed_bytes += self.record.len() as u64;
        Ok(place)
    }
}
