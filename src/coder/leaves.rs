//! Chooses the flat leaves: cuts the values, most frequent first, into runs whose sizes are powers of two.
//!
//! Time goes by the forks that a symbol passes, not by its bits, and a flat leaf has none inside. So the
//! cut minimises bits plus a price for each fork passed and for each leaf. On text that takes a quarter of
//! the forks away for half a percent in size.
//!
//! It is a beam search. A partial cut gives each of its leaves a whole depth, and is judged by their cost
//! plus the ideal cost of the other values in the code space that is left.

use std::ops::Range;

use super::cost::{BIT, log2, x_log2_x};
use super::{BLOCK, Tradeoff};
use crate::kernels::{Kernels, boosted};

/// A leaf and its fork cost a byte of padding, and a few mispredicted branches, in every block.
const LEAF_PRICE: i64 = 40 * BIT;

/// About what a symbol loses when its leaf's ideal depth is rounded. Without it, the search would favour
/// the cuts that have placed the least.
const ROUNDING_LOSS: i64 = BIT / 50;

/// The beam holds one more cut for each stretch of this many symbols, which keeps the search to a few
/// percent of their encoding.
const SYMBOLS_FOR_A_CUT: usize = 48 << 10;
const WIDEST_BEAM: usize = 16;

/// Rare values belong in large leaves, so the places where a leaf may start lie ever further apart: with the
/// narrowest beam, by about `2^-PLACE_BITS` of the values before them. That spares three in four of 256.
const PLACE_BITS: u32 = 4;

/// The ideal cost from a place where no leaf may start.
const BARRED: i64 = i64::MAX / 2;

/// The whole code space, of which a leaf at depth `t` takes `2^-t`.
const SPACE_BITS: i64 = 31;

#[derive(Clone, Copy, Default)]
struct Cut {
    /// Its own cost and the ideal cost of the rest. A fork costs a symbol one [`BIT`], price included.
    outlook: i64,
    cost: i64,
    placed: usize,
    space: u32,
    /// Bit `i` is set if a leaf starts at value `i`.
    starts: [u64; 4],
}

struct Search<'a> {
    sums: &'a [u32],
    /// A bit of a leaf's index passes no fork, and so costs less than one that does.
    index_bit: i64,
    leaf_price: i64,
    /// The least cost of the values from `i` on, if a leaf of weight `w` could have the depth `-log2(w)`.
    ideal: [i64; 257],
}

/// `sums[i]` is the count of the `i` most frequent values, in a sample of `len` symbols.
pub(super) fn choose(sums: &[u32], len: usize, tradeoff: Tradeoff) -> Vec<Range<usize>> {
    let distinct = sums.len() - 1;
    let mut search = Search {
        sums,
        index_bit: BIT * BIT / (BIT + tradeoff.fork_price),
        leaf_price: LEAF_PRICE * i64::from(sums[distinct]) / len.min(BLOCK) as i64,
        ideal: [BARRED; 257],
    };
    let Cut { starts, .. } = boosted!(Kernels::default(), {
        let beam_width = WIDEST_BEAM.min(1 + len / SYMBOLS_FOR_A_CUT);
        search.find_ideal_costs(PLACE_BITS + beam_width.ilog2());
        search.best_cut(beam_width)
    });
    let mut start = 0;
    let ends = (1..=distinct).filter(|&at| at == distinct || starts[at / 64] >> (at % 64) & 1 == 1);
    ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
}

impl Search<'_> {
    #[inline(always)]
    fn find_ideal_costs(&mut self, place_bits: u32) {
        let (sums, ideal) = (self.sums, &mut self.ideal[..self.sums.len()]);
        let mut at = sums.len() - 1;
        ideal[at] = 0;
        while at > 0 {
            at -= 1 << ((at - 1) >> (place_bits - 1) | 1).ilog2();
            let (mut least, mut size, mut rate) = (i64::MAX, 1, ROUNDING_LOSS);
            while let Some(sum) = sums.get(at + size) {
                let weight = sum - sums[at];
                least = least.min(i64::from(weight) * rate - x_log2_x(weight) + ideal[at + size]);
                (size, rate) = (2 * size, rate + self.index_bit);
            }
            ideal[at] = least + self.leaf_price;
        }
    }

    #[inline(always)]
    fn best_cut(&self, width: usize) -> Cut {
        let mut best = Cut { outlook: i64::MAX, ..Cut::default() };
        let (mut beam, mut next) =
            (vec![Cut { space: 1 << SPACE_BITS, ..Cut::default() }], Vec::with_capacity(width + 1));
        while !beam.is_empty() {
            for cut in beam.drain(..) {
                if cut.placed + 1 < self.sums.len() {
                    self.extend(&cut, width, &mut next);
                } else if cut.outlook < best.outlook {
                    best = cut;
                }
            }
            std::mem::swap(&mut beam, &mut next);
        }
        best
    }

    /// Offers `next`, which is sorted and keeps the best `beam_width`, each way to add one leaf to `cut`.
    #[inline(always)]
    fn extend(&self, cut: &Cut, beam_width: usize, next: &mut Vec<Cut>) {
        let (before, total) = (self.sums[cut.placed], self.sums[self.sums.len() - 1]);
        let depth_of = |space: u32| SPACE_BITS * BIT - log2(space);
        let depth_of_one = depth_of(cut.space) + log2(total - before);
        let mut starts = cut.starts;
        starts[cut.placed / 64] |= 1 << (cut.placed % 64);
        for width in 0..=(self.sums.len() - 1 - cut.placed).ilog2() {
            let placed = cut.placed + (1 << width);
            if self.ideal[placed] == BARRED {
                continue;
            }
            let (weight, rest) = (self.sums[placed] - before, total - self.sums[placed]);
            let ideal_rest = self.ideal[placed] + x_log2_x(rest);
            // A leaf may take all the space that is left only if it is the last, and there is always a
            // depth at which it takes less: a unit is kept back for each value still to come.
            let to_come = (self.sums.len() - 1 - placed) as u32;
            let shallowest = SPACE_BITS - i64::from((cut.space - to_come).ilog2());
            let shallow = ((depth_of_one - log2(weight)) / BIT).min(SPACE_BITS - 1);
            for depth in shallow.max(shallowest)..=(shallow + 1).max(shallowest) {
                let space = cut.space - (1 << (SPACE_BITS - depth));
                let cost = cut.cost
                    + i64::from(weight) * (i64::from(width) * self.index_bit + depth * BIT)
                    + self.leaf_price;
                let outlook = cost + ideal_rest + i64::from(rest) * depth_of(space);
                if next.get(beam_width - 1).is_none_or(|worst| outlook < worst.outlook) {
                    keep(Cut { outlook, cost, placed, space, starts }, beam_width, next);
                }
            }
        }
    }
}

/// Of two cuts that leave the same values and space, only the cheaper is worth a place.
fn keep(cut: Cut, beam_width: usize, beam: &mut Vec<Cut>) {
    match beam.iter().position(|other| (other.placed, other.space) == (cut.placed, cut.space)) {
        Some(twin) if beam[twin].outlook <= cut.outlook => return,
        Some(twin) => _ = beam.remove(twin),
        None => beam.truncate(beam_width - 1),
    }
    beam.insert(beam.partition_point(|other| other.outlook <= cut.outlook), cut);
}
