//! From counts to code lengths: values of like count are tied into flat leaves, and the binary heap builds
//! the Huffman tree over those.

use super::count::Counts;
use super::{Tradeoff, leaves};
use crate::code::huffman;

/// Up to this many values are sorted by comparing. For 256, that would take a tenth of a short segment's time.
const FEW_VALUES: usize = 32;

/// Among more, counts that agree in this many leading bits are taken as equal: a sample tells no more.
const TELLING_BITS: u32 = 5;

/// The lengths of Huffman's own code, with each value a leaf. The sum of the counts must be below `2^21`.
pub(super) fn exact_lengths(counts: &Counts) -> [u8; 256] {
    let mut values = Vec::from_iter((0..256).filter(|&value| counts[value] > 0));
    // A lone value takes one bit. The format wants a complete code, so a neighbour gets the other word.
    if let [lone] = values[..] {
        values.push(lone ^ 1);
    }
    let weights = Vec::from_iter(values.iter().map(|&value| counts[value]));
    let mut lengths = [0; 256];
    values.into_iter().zip(huffman::depths(&weights)).for_each(|(value, depth)| lengths[value] = depth as u8);
    lengths
}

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
    if distinct <= FEW_VALUES {
        keys.sort_unstable();
    } else {
        sort_roughly(keys);
    }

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

/// A counting sort, by the place of a count's highest bit and the [`TELLING_BITS`] from there down.
fn sort_roughly(keys: &mut [u32]) {
    let (mut places, mut classed, mut top) = ([0u16; 21 << (TELLING_BITS - 1)], [(0u32, 0u32); 256], 0);
    for (&key, classed) in keys.iter().zip(&mut classed) {
        let count = !key >> 8;
        let dropped = (count >> (TELLING_BITS - 1) | 1).ilog2();
        let class = (dropped << (TELLING_BITS - 1)) + (count >> dropped);
        places[class as usize] += 1;
        (*classed, top) = ((key, class), top.max(class));
    }
    places[..=top as usize].iter_mut().rfold(0, |before, place| before + std::mem::replace(place, before));
    for &(key, class) in &classed[..keys.len()] {
        keys[usize::from(places[class as usize])] = key;
        places[class as usize] += 1;
    }
}
