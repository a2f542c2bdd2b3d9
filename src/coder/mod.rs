//! The Huffman coder: one byte stream to segments, and back.
//!
//! ```text
//! runs -> count -> split -> leaves -> lengths (heap) -> header + trie -> encode ... decode
//! ```
//! The code and the number of payload bits are those of any Huffman coder. Only their order differs: the
//! bits of a block are grouped by the trie node that reads them, so the trie is walked once a block rather
//! than once a symbol. The layout is PivCo-Huffman's (M. Zukowski, arXiv:2606.05765).

pub(crate) mod cost;
pub(crate) mod count;
mod decode;
mod encode;
mod floor;
mod header;
mod leaves;
mod lengths;
mod runs;
mod split;
#[cfg(test)]
mod tests;
mod trie;

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use floor::size_floor;

use crate::kernels::padded;
use cost::BIT;

/// Symbols in one walk of the trie; part of the format. Half or twice this decodes about as fast; half
/// doubles the padding, and twice the scratch space.
const BLOCK: usize = 32 << 10;

/// A walk keeps symbols on two stacks. Each holds at most one block, in pieces that are padded, one for each
/// level of the trie; and a kernel asks for room for all of a fork's symbols on either side of it.
const fn stack_size(segment_len: usize) -> usize {
    let block = if segment_len < BLOCK { segment_len } else { BLOCK };
    2 * padded(block) + header::MAX_LENGTH * padded(1)
}

/// A segment starts with the varint `length << KIND_BITS | kind`.
const KIND_BITS: u32 = 2;
const STORED: usize = 0;
const REPEATED: usize = 1;
const HUFFMAN: usize = 2;

/// How much size the encoder gives up for speed. The decoder does not need to know.
#[derive(Clone, Copy)]
pub(crate) struct Tradeoff {
    /// The price of sending one symbol through one fork of the trie.
    fork_price: i64,
    /// The price of starting a segment, on top of its header: both directions have to set up its code.
    segment_price: i64,
    /// A code built from `n` counted bytes for each distinct value loses about `0.72 / n` bits a symbol.
    counted_per_value: usize,
}

impl Tradeoff {
    /// For level 0, where the coder is all the work.
    pub const FAST: Self = Self { fork_price: BIT / 10, segment_price: 2500 * BIT, counted_per_value: 40 };
    /// After fast match finding.
    pub const BALANCED: Self =
        Self { fork_price: BIT / 50, segment_price: 1000 * BIT, counted_per_value: 64 };
    /// After thorough match finding, beside which the coder's time is small.
    pub const TIGHT: Self = Self { fork_price: BIT / 200, segment_price: 100 * BIT, counted_per_value: 1024 };
}
