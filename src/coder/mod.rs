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
mod tradeoff;
mod trie;

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use floor::{short_floor, size_floor};
pub(crate) use tradeoff::Tradeoff;

use crate::kernels::padded;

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
