//! Reads joined frames from the front, one chunk at a time, and checks that the records fit together.

use std::io::{BufRead, BufReader, Read, Seek};
use std::ops::Range;

use super::fields::checksum;
use super::index::Indexer;
use super::record::{Body, ChunkHeader, Record};
use super::seek::Landing;
use super::{MAGIC, Place, VERSION};
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::input::{self, read_up_to};
use crate::kernels::Output;
use crate::{ChunkKind, Error, Format, Summary, model};

/// A chunk whose header has been read.
#[derive(Clone, Copy)]
pub(crate) struct Chunk {
    pub header: ChunkHeader,
    /// Where its header starts in the input.
    pub(super) offset: u64,
    /// Where its bytes go, counted from the start of its own frame.
    pub(super) position_in_frame: u64,
    /// The same, counted from the start of the first frame.
    pub position: u64,
}

impl Chunk {
    /// Which bytes of the original it holds.
    pub fn range(&self) -> Range<u64> {
        self.position..self.position + self.header.size as u64
    }

    pub fn is_large(&self) -> bool {
        self.header.size >= super::LARGE_CHUNK
    }

    /// Decodes into `out`, which must have exactly the chunk's size, and verifies the checksum.
    pub fn decode(
        &self,
        decoder: &mut model::Decoder,
        payload: &[u8],
        out: &mut Output<'_>,
    ) -> Result<(), Error> {
        // An lz block is too long to be still in the cache when it ends.
        if self.is_large() && self.header.kind != ChunkKind::Lz {
            out.start_hash(self.position_in_frame);
        }
        decoder.decode(self.header.kind, payload, out).map_err(|damage| damage.at(self.offset))?;
        let running = out.finish_hash().map(|hash| hash as u32);
        if running.unwrap_or_else(|| checksum(out.bytes(), self.position_in_frame)) != self.header.checksum {
            return Err(Damage("a chunk fails its checksum").at(self.offset));
        }
        Ok(())
    }
}

struct Frame {
    /// Where it starts, in the input and in the output.
    start: Place,
    /// `None` if the reader started in the middle, and so cannot check the index.
    indexer: Option<Indexer>,
}

pub(crate) struct Reader<R> {
    input: R,
    /// Its sizes are also how far the reader has come.
    summary: Summary,
    frame: Option<Frame>,
    record: Vec<u8>,
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, summary: Summary::new(Format::Huff), frame: None, record: Vec::new() }
    }

    /// A reader for an input that has been moved to `landing`.
    pub fn at(input: R, landing: Landing) -> Self {
        let mut reader = Self::new(input);
        reader.frame = Some(Frame { start: landing.frame, indexer: None });
        reader.summary.compressed_bytes = landing.offset();
        reader.summary.original_bytes = landing.frame.position + landing.record.position;
        reader
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Reads on to the next chunk, whose payload must then be read or skipped.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        loop {
            let (offset, position) = (self.summary.compressed_bytes, self.summary.original_bytes);
            let Some(frame) = &mut self.frame else {
                if !read_frame_header(&mut self.input, offset)? {
                    return Ok(None);
                }
                self.frame =
                    Some(Frame { start: Place { offset, position }, indexer: Some(Indexer::default()) });
                self.summary.frames += 1;
                self.summary.compressed_bytes += Place::FIRST.offset;
                continue;
            };
            let record = Record::read(&mut self.input, &mut self.record);
            let Record { place, body } = record.map_err(|fault| fault.at(offset, self.record.len()))?;
            if place
                != (Place { offset: offset - frame.start.offset, position: position - frame.start.position })
            {
                return Err(Damage("a chunk is missing, repeated or out of order").at(offset));
            }
            self.summary.compressed_bytes += self.record.len() as u64;
            match body {
                Body::Chunk(header) => {
                    frame.indexer.iter_mut().for_each(|indexer| indexer.add(place, header.checksum));
                    self.summary.add_chunk(header.kind, header.size, header.payload_size);
                    return Ok(Some(Chunk { header, offset, position_in_frame: place.position, position }));
                }
                Body::End(index) => {
                    if frame.indexer.take().is_some_and(|indexer| indexer.finish() != index) {
                        return Err(Damage("the index does not match the chunks").at(offset));
                    }
                    self.frame = None;
                }
            }
        }
    }

    pub fn next_with_payload(&mut self, buffer: &mut Buffer) -> Result<Option<Chunk>, Error> {
        let Some(chunk) = self.next_chunk()? else { return Ok(None) };
        self.read_payload(&chunk, buffer).map(|()| Some(chunk))
    }

    /// Reads the payload into `buffer`, after room for the decoded bytes. At level 0 both then fit one huge page.
    pub fn read_payload(&mut self, chunk: &Chunk, buffer: &mut Buffer) -> Result<(), Error> {
        let ChunkHeader { size, payload_size, .. } = chunk.header;
        let payload = &mut buffer.at_least(size + payload_size)[size..];
        let len = read_up_to(&mut self.input, payload).map_err(Error::Read)?;
        self.passed_payload(chunk, len as u64)
    }

    fn passed_payload(&mut self, chunk: &Chunk, len: u64) -> Result<(), Error> {
        self.summary.compressed_bytes += len;
        if len < chunk.header.payload_size as u64 {
            return Err(Error::Truncated { offset: self.summary.compressed_bytes });
        }
        Ok(())
    }
}

impl<'a> Reader<&'a [u8]> {
    pub fn borrow_payload(&mut self, chunk: &Chunk) -> Result<&'a [u8], Error> {
        let payload;
        (payload, self.input) = self.input.split_at(chunk.header.payload_size.min(self.input.len()));
        self.passed_payload(chunk, payload.len() as u64).map(|()| payload)
    }
}

impl<R: Read + Seek> Reader<BufReader<R>> {
    /// `input_len` is known if the input can seek.
    pub fn skip_payload(&mut self, chunk: &Chunk, input_len: Option<u64>) -> Result<(), Error> {
        let wanted = chunk.header.payload_size as u64;
        let skipped = match input_len {
            Some(input_len) => {
                let len = wanted.min(input_len.saturating_sub(self.summary.compressed_bytes));
                self.input.seek_relative(len as i64).map(|()| len)
            }
            None => input::discard(&mut self.input, wanted),
        };
        self.passed_payload(chunk, skipped.map_err(Error::Read)?)
    }
}

/// Reads the magic number and the version. Returns false at the end of the input, after a whole frame.
pub(super) fn read_frame_header(input: &mut impl Read, offset: u64) -> Result<bool, Error> {
    let mut header = [0; Place::FIRST.offset as usize];
    let len = read_up_to(input, &mut header).map_err(Error::Read)?;
    let is_first = offset == 0;
    match header[..len].split_at(len.min(MAGIC.len())) {
        ([], _) if is_first => Err(Error::Empty),
        ([], _) => Ok(false),
        (magic, _) if !MAGIC.starts_with(magic) && is_first => Err(input::foreign(&header[..len])),
        (magic, _) if !MAGIC.starts_with(magic) => Err(Error::TrailingBytes { offset }),
        (_, []) => Err(Error::Truncated { offset: offset + len as u64 }),
        (_, [VERSION, ..]) => Ok(true),
        (_, [0, ..]) => Err(Damage("there is no format version 0").at(offset)),
        (_, &[version, ..]) => Err(Error::NewerVersion { version }),
    }
}
