//! From counts to code lengths: values of like count are tied into flat leaves, and the binary heap builds
//! the Huffman tree over those.
//!
//! Time goes by the forks that a symbol passes, not by its bits, and a flat leaf of `2^d` values has none
//! inside. So the leaves are chosen to minimise bits plus a price for each fork passed.

use super::Tradeoff;
use super::cost::{BIT, log2};
use super::count::Counts;
use crate::code::huffman;

/// A leaf and its fork cost a byte of padding, and a few mispredicted branches, in every block.
const LEAF_PRICE: i64 = 24 * BIT;

/// The whole code space, of which a leaf at depth `t` takes `2^-t`.
const WHOLE_SPACE_BITS: u32 = 31;

/// The code length of each value; 0 where the count is. At least two counts must be above zero, and their
/// sum below `2^21`, which keeps every length within 32: the tree is deepest on Fibonacci counts.
/// They stand for `len` symbols.
pub(super) fn code_lengths(counts: &Counts, len: usize, tradeoff: Tradeoff) -> [u8; 256] {
    let mut keys = [0u32; 256];
    let mut distinct = 0;
    for (value, &count) in (0..=255).zip(counts) {
        keys[distinct % 256] = !(count << 8 | value);
        distinct += usize::from(count > 0);
    }
    let keys = &mut keys[..distinct];
    keys.sort_unstable();

    let mut sums = [0; 257];
    for (at, key) in keys.iter().enumerate() {
        sums[at + 1] = sums[at] + (!key >> 8);
    }
    let sums = &sums[..=distinct];
    // The counts may be a sample, so the price is scaled to their sum.
    let leaf_price = LEAF_PRICE * i64::from(sums[distinct]) / len.min(super::BLOCK) as i64;
    let leaves = Grouping::new(sums, BIT + tradeoff.fork_price, leaf_price).leaves();

    let weights: Vec<u32> = leaves.iter().map(|&(at, width)| sums[at + (1 << width)] - sums[at]).collect();
    let mut lengths = [0; 256];
    for (&(at, width), depth) in leaves.iter().zip(huffman::depths(&weights)) {
        for key in &keys[at..at + (1 << width)] {
            lengths[usize::from(!key as u8)] = (depth + width) as u8;
        }
    }
    lengths
}

/// Cuts the values, most frequent first, into runs whose sizes are powers of two.
struct Grouping<'a> {
    /// `sums[i]` is the count of the first `i` values.
    sums: &'a [u32],
    /// What one fork costs a symbol: its bit and its price.
    fork_cost: i64,
    leaf_price: i64,
    /// The least cost of the values from `i` on, if a leaf of weight `w` could have the depth `-log2(w)`.
    ideal: [i64; 257],
}

impl<'a> Grouping<'a> {
    fn new(sums: &'a [u32], fork_cost: i64, leaf_price: i64) -> Self {
        let mut grouping = Self { sums, fork_cost, leaf_price, ideal: [0; 257] };
        for at in (0..sums.len() - 1).rev() {
            let costs = grouping.leaves_from(at).map(|(width, weight, end)| {
                grouping.leaf_cost(width, weight, -log2(weight)) + grouping.ideal[end]
            });
            grouping.ideal[at] = costs.fold(i64::MAX, i64::min);
        }
        grouping
    }

    /// Each leaf that can start at value `at`: its index width, its weight and its end.
    fn leaves_from(&self, at: usize) -> impl Iterator<Item = (u32, u32, usize)> + use<'a> {
        let sums = self.sums;
        (0..=(sums.len() - 1 - at).ilog2()).map(move |width| {
            let end = at + (1 << width);
            (width, sums[end] - sums[at], end)
        })
    }

    /// `depth` is in units of [`BIT`].
    fn leaf_cost(&self, width: u32, weight: u32, depth: i64) -> i64 {
        i64::from(weight) * (i64::from(width) * BIT + ((depth * self.fork_cost) >> 16)) + self.leaf_price
    }

    /// Takes leaves one by one, each at a whole depth. A choice is judged by its own cost plus the ideal
    /// cost of the other values in the code space that it leaves them.
    fn leaves(&self) -> Vec<(usize, u32)> {
        let (distinct, total) = (self.sums.len() - 1, self.sums[self.sums.len() - 1]);
        let (mut leaves, mut at, mut space) = (Vec::with_capacity(24), 0, 1u32 << WHOLE_SPACE_BITS);
        let depth_of = |space: u32| i64::from(WHOLE_SPACE_BITS) * BIT - log2(space);
        while at < distinct {
            let mut best = (i64::MAX, 0, space);
            let base = depth_of(space) + log2(total - self.sums[at]);
            for (width, weight, end) in self.leaves_from(at) {
                let rest = total - self.sums[end];
                let shallow = ((base - log2(weight)) / BIT).clamp(0, i64::from(WHOLE_SPACE_BITS) - 1);
                for depth in [shallow, shallow + 1] {
                    let left = space.checked_sub(1 << (i64::from(WHOLE_SPACE_BITS) - depth));
                    let Some(left) = left.filter(|&left| left > 0 || rest == 0) else { continue };
                    let others = i64::from(rest) * (((log2(rest) + depth_of(left)) * self.fork_cost) >> 16);
                    let cost = self.leaf_cost(width, weight, depth * BIT) + self.ideal[end] + others;
                    best = best.min((cost, width, left));
                }
            }
            leaves.push((at, best.1));
            (at, space) = (at + (1 << best.1), best.2);
        }
        leaves
    }
}
