//! From counts to code lengths: values of like count are tied into flat leaves, and the binary heap builds
//! the Huffman tree over those.

use super::count::Counts;
use super::{Tradeoff, leaves};
use crate::code::huffman;

/// The code length of each value; 0 where the count is. At least two counts must be above zero, and their
/// sum below `2^21`, which keeps every length within 32: the tree is deepest on Fibonacci counts.
/// They stand for `len` symbols.
pub(super) fn code_lengths(counts: &Counts, len: usize, tradeoff: Tradeoff) -> [u8; 256] {
    // Each key is a count above its value, inverted so that the most frequent sorts first.
    let mut keys = [0u32; 256];
    let mut distinct = 0;
    for (value, &count) in (0..256).zip(counts) {
        keys[distinct % 256] = !(count << 8 | value);
        distinct += usize::from(count > 0);
    }
    let keys = &mut keys[..distinct];
    keys.sort_unstable();

    let mut sums = [0; 257];
    for (at, key) in keys.iter().enumerate() {
        sums[at + 1] = sums[at] + (!key >> 8);
    }
    let leaves = leaves::choose(&sums[..=distinct], len, tradeoff);

    let weights = Vec::from_iter(leaves.iter().map(|leaf| sums[leaf.end] - sums[leaf.start]));
    let mut lengths = [0; 256];
    for (leaf, depth) in leaves.into_iter().zip(huffman::depths(&weights)) {
        let length = (depth + leaf.len().ilog2()) as u8;
        keys[leaf].iter().for_each(|&key| lengths[usize::from(!key as u8)] = length);
    }
    lengths
}
