//! Chooses the flat leaves: cuts the values, most frequent first, into runs whose sizes are powers of two.
//!
//! Time goes by the forks that a symbol passes, not by its bits, and a flat leaf has none inside. So the
//! cut minimises bits plus a price for each fork passed and for each leaf.
//!
//! It is a beam search. A partial cut gives each of its leaves a whole depth, and is judged by their cost
//! plus the ideal cost of the other values in the code space that is left.

use std::ops::Range;

use super::cost::{BIT, log2, x_log2_x};
use super::header::set_bits;
use super::{BLOCK, Tradeoff};

/// A leaf and its fork cost a byte of padding, and a few mispredicted branches, in every block.
const LEAF_PRICE: i64 = 40 * BIT;

/// About what a symbol loses when its leaf's ideal depth is rounded. Without it, the search would favour
/// the cuts that have placed the least.
const ROUNDING_LOSS: i64 = BIT / 50;

/// The beam holds one more cut for each time that a segment has this many symbols for each distinct value,
/// which keeps the search to a few percent of their encoding.
const SYMBOLS_FOR_A_CUT: usize = 700;

/// Four times as many cuts gain a hundredth of a percent.
const WIDEST_BEAM: usize = 4;

/// Rare values belong in large leaves, so the places where a leaf may start lie ever further apart: with the
/// narrowest beam, by about `2^-PLACE_BITS` of the values before them. That spares three in four of 256.
const PLACE_BITS: u32 = 4;

/// The counts of fewer symbols than this are so rough that half as many places do as well.
const FEW_SYMBOLS: usize = 2 << 10;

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
    /// Bit `i` is set if a leaf ends with value `i`.
    ends: [u64; 4],
}

/// The best cuts so far, sorted, in room for `ROOM`. Most searches keep just one, and then no list at all.
#[derive(Clone, Copy)]
struct Beam<const ROOM: usize> {
    cuts: [Cut; ROOM],
    len: usize,
    width: usize,
}

impl<const ROOM: usize> Beam<ROOM> {
    /// A cut must have a lower outlook than this to get in.
    #[inline(always)]
    fn bar(&self) -> i64 {
        if self.len < self.width { BARRED / 2 } else { self.cuts[(self.len - 1) % ROOM].outlook }
    }

    /// Of two cuts that leave the same values and space, only the cheaper is worth a place.
    #[inline(always)]
    fn keep(&mut self, cut: Cut) {
        if ROOM == 1 {
            (self.cuts[0], self.len) = (cut, 1);
            return;
        }
        let is_twin = |other: &Cut| (other.placed, other.space) == (cut.placed, cut.space);
        let mut at = match self.cuts[..self.len].iter().position(is_twin) {
            Some(twin) if self.cuts[twin].outlook <= cut.outlook => return,
            Some(twin) => twin,
            None => {
                self.len = self.width.min(self.len + 1);
                self.len - 1
            }
        };
        while at > 0 && self.cuts[at - 1].outlook > cut.outlook {
            (self.cuts[at], at) = (self.cuts[at - 1], at - 1);
        }
        self.cuts[at] = cut;
    }
}

struct Search<'a> {
    sums: &'a [u32],
    /// A bit of a leaf's index passes no fork, and so costs less than one that does.
    index_bit: i64,
    leaf_price: i64,
    /// The least cost of the values from `i` on, if a leaf of weight `w` could have the depth `-log2(w)`.
    ideal: [i64; 257],
    /// The width of the first leaf on that way.
    ideal_width: [u8; 256],
}

/// `sums[i]` is the count of the `i` most frequent values, in a sample of `len` symbols.
#[inline(always)]
pub(super) fn choose(sums: &[u32], len: usize, tradeoff: Tradeoff) -> Vec<Range<usize>> {
    let distinct = sums.len() - 1;
    let mut search = Search {
        sums,
        index_bit: BIT * BIT / (BIT + tradeoff.fork_price),
        leaf_price: LEAF_PRICE * i64::from(sums[distinct]) / len.min(BLOCK) as i64,
        ideal: [BARRED; 257],
        ideal_width: [0; 256],
    };
    let effort = 1 + len / (distinct * SYMBOLS_FOR_A_CUT);
    search.find_ideal_costs(PLACE_BITS + effort.ilog2() - u32::from(len < FEW_SYMBOLS));
    let beam_width = effort.min(WIDEST_BEAM);
    let Cut { ends, .. } =
        if beam_width == 1 { search.best_cut::<1>(1) } else { search.best_cut::<WIDEST_BEAM>(beam_width) };
    let (mut leaves, mut start) =
        (Vec::with_capacity(ends.iter().map(|word| word.count_ones() as usize).sum()), 0);
    for (first, word) in (1..).step_by(64).zip(ends) {
        set_bits(word).for_each(|bit| leaves.push(std::mem::replace(&mut start, first + bit)..first + bit));
    }
    leaves
}

impl Search<'_> {
    #[inline(always)]
    fn find_ideal_costs(&mut self, place_bits: u32) {
        let (sums, ideal) = (self.sums, &mut self.ideal[..self.sums.len()]);
        let mut at = sums.len() - 1;
        ideal[at] = 0;
        while at > 0 {
            at -= 1 << ((at - 1) >> (place_bits - 1) | 1).ilog2();
            // The width rides in the low bits, so that the least is found without a branch.
            let (mut least, mut width, mut rate) = (i64::MAX, 0, ROUNDING_LOSS);
            while let Some(sum) = sums.get(at + (1 << width)) {
                let weight = sum - sums[at];
                least = least.min(
                    (i64::from(weight) * rate - x_log2_x(weight) + ideal[at + (1 << width)]) & !15 | width,
                );
                (width, rate) = (width + 1, rate + self.index_bit);
            }
            (ideal[at], self.ideal_width[at]) = (least + self.leaf_price, least as u8 & 15);
        }
    }

    #[inline(always)]
    fn best_cut<const ROOM: usize>(&self, width: usize) -> Cut {
        let mut best = Cut { outlook: i64::MAX, ..Cut::default() };
        let mut next = Beam { cuts: [Cut { space: 1 << SPACE_BITS, ..Cut::default() }; ROOM], len: 1, width };
        while next.len > 0 {
            let beam = next;
            next.len = 0;
            for cut in beam.cuts.iter().take(beam.len) {
                if cut.placed + 1 < self.sums.len() {
                    self.extend(cut, &mut next);
                } else if cut.outlook < best.outlook {
                    best = *cut;
                }
            }
        }
        best
    }

    /// Offers `next` each way to add one leaf to `cut` that has a chance.
    #[inline(always)]
    fn extend<const ROOM: usize>(&self, cut: &Cut, next: &mut Beam<ROOM>) {
        let (before, total) = (self.sums[cut.placed], self.sums[self.sums.len() - 1]);
        let depth_of_one = depth_of(cut.space) + log2(total - before);
        // For each width, the outlook if its leaf could have the ideal depth.
        let ideal_before = cut.cost + self.leaf_price + i64::from(total - before) * depth_of_one;
        let mut bounds = [BARRED; 9];
        let widest = (self.sums.len() - 1 - cut.placed).ilog2() as usize;
        for (width, bound) in bounds[..=widest].iter_mut().enumerate() {
            let placed = cut.placed + (1 << width);
            let weight = self.sums[placed] - before;
            *bound = ideal_before + i64::from(weight) * width as i64 * self.index_bit - x_log2_x(weight)
                + self.ideal[placed];
        }
        // The likeliest goes first, since that lets the bounds rule out most of the others.
        let likeliest = usize::from(self.ideal_width[cut.placed]);
        self.add_leaf(cut, likeliest, depth_of_one, next);
        let hopeful = bounds.iter().rfold(0, |widths, &bound| widths << 1 | u64::from(bound < next.bar()));
        for width in set_bits(hopeful & !(1 << likeliest)) {
            self.add_leaf(cut, width, depth_of_one, next);
        }
    }

    /// Offers `next` a leaf of this width after `cut`, at the whole depths on both sides of its ideal one.
    #[inline(always)]
    fn add_leaf<const ROOM: usize>(&self, cut: &Cut, width: usize, depth_of_one: i64, next: &mut Beam<ROOM>) {
        let (placed, distinct) = (cut.placed + (1 << width), self.sums.len() - 1);
        let (weight, rest) =
            (self.sums[placed] - self.sums[cut.placed], self.sums[distinct] - self.sums[placed]);
        let ideal_rest = self.ideal[placed] + x_log2_x(rest);
        // A leaf may take all the space that is left only if it is the last, and there is always a
        // depth at which it takes less: a unit is kept back for each value still to come.
        let shallowest = SPACE_BITS - i64::from((cut.space - (distinct - placed) as u32).ilog2());
        let shallow = ((depth_of_one - log2(weight)) / BIT).min(SPACE_BITS - 1);
        for depth in [shallow.max(shallowest), (shallow + 1).max(shallowest)] {
            let space = cut.space - (1 << (SPACE_BITS - depth));
            let cost = cut.cost
                + i64::from(weight) * (width as i64 * self.index_bit + depth * BIT)
                + self.leaf_price;
            let outlook = cost + ideal_rest + i64::from(rest) * depth_of(space);
            if outlook < next.bar() {
                let end = |word| u64::from((placed - 1) / 64 == word) << ((placed - 1) % 64);
                let ends = std::array::from_fn(|word| cut.ends[word] | end(word));
                next.keep(Cut { outlook, cost, placed, space, ends });
            }
        }
    }
}

/// The depth of a node that has this much of the code space, in units of [`BIT`].
#[inline(always)]
fn depth_of(space: u32) -> i64 {
    SPACE_BITS * BIT - log2(space)
}
