//! Models decide what the symbols are: each turns a chunk into byte streams for the one Huffman coder.
//! The plain model is the chunk itself as one stream.

mod levels;
mod lz;
pub(crate) mod parse;
mod planes;

pub(crate) use levels::Level;

use crate::coder::{self, Tradeoff};
use crate::error::Damage;
use crate::kernels::Output;
use crate::wire::Payload;
use crate::{ChunkKind, Options};

/// Plain coding is not even tried once matching leaves less than this share of its estimate, in percent.
/// The estimate is within a few percent, and trying would add a tenth to the time of level 1.
const CLEAR_WIN_PERCENT: usize = 85;

/// The estimate of a shorter chunk rests on too little.
const LEAST_TO_ESTIMATE: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct Encoder {
    coder: coder::Encoder,
    planes: planes::Encoder,
    /// Large, so made only when it is needed.
    lz: Option<Box<lz::Encoder>>,
}

impl Encoder {
    /// Appends to `payload` the smallest form of `chunk` that `options` allow. For a stored chunk the
    /// payload is the chunk itself, and what was appended means nothing.
    pub fn encode(&mut self, chunk: &[u8], options: &Options, payload: &mut Vec<u8>) -> ChunkKind {
        let has_arrays = !options.exact && self.planes.find_arrays(chunk, options.width);
        let start = payload.len();
        let Level { strategy, tradeoff, .. } = Level::get(options.level);
        let kind = if let Some(strategy) = strategy {
            self.lz.get_or_insert_default().encode(chunk, strategy, tradeoff, &mut self.coder, payload);
            let lz_len = payload.len() - start;
            let is_clear_win = !has_arrays
                && chunk.len() >= LEAST_TO_ESTIMATE
                && lz_len * 100 < self.coder.estimate(chunk, Tradeoff::FAST) * CLEAR_WIN_PERCENT;
            // The rival is what level 0 would write. It goes after the lz form, and the loser is cut out.
            let rival = (!is_clear_win).then(|| self.encode_without_matches(chunk, has_arrays, payload));
            if let Some(kind) = rival.filter(|_| payload.len() - start - lz_len <= lz_len) {
                payload.drain(start..start + lz_len);
                kind
            } else {
                payload.truncate(start + lz_len);
                ChunkKind::Lz
            }
        } else if options.exact {
            self.coder.encode_exact(chunk, payload);
            ChunkKind::Plain
        } else {
            self.encode_without_matches(chunk, has_arrays, payload)
        };
        if payload.len() - start < chunk.len() { kind } else { ChunkKind::Stored }
    }

    fn encode_without_matches(&mut self, chunk: &[u8], has_arrays: bool, out: &mut Vec<u8>) -> ChunkKind {
        if has_arrays {
            self.planes.encode(chunk, &mut self.coder, Tradeoff::FAST, out)
        } else {
            self.coder.encode(chunk, Tradeoff::FAST, out);
            ChunkKind::Plain
        }
    }
}

#[derive(Default)]
pub(crate) struct Decoder {
    coder: coder::Decoder,
    planes: planes::Decoder,
    lz: lz::Decoder,
}

impl Decoder {
    /// Fills `out`, which must be empty and have exactly the chunk's size.
    pub fn decode(&mut self, kind: ChunkKind, payload: &[u8], out: &mut Output<'_>) -> Result<(), Damage> {
        let mut input = Payload(payload);
        match kind {
            ChunkKind::Stored => out.push(input.take(out.room())?),
            ChunkKind::Plain => self.coder.decode(&mut input, out.room(), out)?,
            ChunkKind::Planes => self.planes.decode(&mut input, &mut self.coder, out)?,
            ChunkKind::Lz => self.lz.decode(&mut input, &mut self.coder, out)?,
        }
        if input.0.is_empty() { Ok(()) } else { Err(Damage("a chunk's payload goes on past its end")) }
    }
}
