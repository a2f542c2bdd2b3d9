//! Models decide what the symbols are: each turns a chunk into byte streams for the one Huffman coder.

use crate::coder::{self, Tradeoff};
use crate::error::Damage;
use crate::kernels::Output;
use crate::wire::Payload;
use crate::{ChunkKind, Options};

/// How many bytes of input make a chunk.
pub(crate) fn chunk_size(_level: u8) -> usize {
    1 << 20
}

#[derive(Default)]
pub(crate) struct Encoder {
    coder: coder::Encoder,
}

impl Encoder {
    /// Replaces `payload` with the smallest form of `chunk` that `options` allow. For a stored chunk the
    /// payload is the chunk itself, and what is left in `payload` means nothing.
    pub fn encode(&mut self, chunk: &[u8], _options: &Options, payload: &mut Vec<u8>) -> ChunkKind {
        payload.clear();
        self.coder.encode(chunk, Tradeoff::FAST, payload);
        if payload.len() < chunk.len() { ChunkKind::Plain } else { ChunkKind::Stored }
    }
}

#[derive(Default)]
pub(crate) struct Decoder {
    coder: coder::Decoder,
}

impl Decoder {
    /// Fills `out`, which must be empty and have exactly the chunk's size.
    pub fn decode(&mut self, kind: ChunkKind, payload: &[u8], out: &mut Output<'_>) -> Result<(), Damage> {
        let mut input = Payload(payload);
        match kind {
            ChunkKind::Stored => out.push(input.take(out.room())?),
            _ => self.coder.decode(&mut input, out.room(), out)?,
        }
        if input.0.is_empty() { Ok(()) } else { Err(Damage("a chunk's payload goes on past its end")) }
    }
}
