//! Cuts a stream into segments where its statistics change enough to pay for another code.

use super::Tradeoff;
use super::cost::Estimate;
use super::count::{CELL, Counts, count_passes};

/// A stretch of the stream, with the counts of its first pass.
pub(super) struct Segment {
    pub len: usize,
    pub counts: Counts,
    /// The estimated size with one code, header and price included.
    pub cost: i64,
}

impl Segment {
    fn new(len: usize, counts: Counts, tradeoff: Tradeoff) -> Self {
        let cost = Estimate::of(&counts).scaled_to(len) + tradeoff.segment_price;
        Self { len, counts, cost }
    }

    fn joined(&self, next: &Self, tradeoff: Tradeoff) -> Self {
        let counts = std::array::from_fn(|value| self.counts[value] + next.counts[value]);
        Self::new(self.len + next.len, counts, tradeoff)
    }
}

/// Replaces `segments` with those of `bytes`.
pub(super) fn split(bytes: &[u8], tradeoff: Tradeoff, segments: &mut Vec<Segment>) {
    segments.clear();
    if bytes.len() < 2 * CELL {
        return segments.push(cell(bytes, tradeoff));
    }
    split_by_halves(bytes, tradeoff, segments);
    // Halving cannot see that two neighbours in different halves are alike.
    segments.dedup_by(|next, kept| {
        let joined = kept.joined(next, tradeoff);
        let pays = joined.cost <= kept.cost + next.cost;
        if pays {
            *kept = joined;
        }
        pays
    });
}

fn cell(bytes: &[u8], tradeoff: Tradeoff) -> Segment {
    let mut counts = [0; 256];
    count_passes(bytes, 0..1, &mut counts);
    Segment::new(bytes.len(), counts, tradeoff)
}

/// Appends the cheapest cut of `bytes` that repeated halving can make. Returns `bytes` as one segment, and
/// the cost of that cut. Unlike a scan from the left, this also sees a slow drift.
fn split_by_halves(bytes: &[u8], tradeoff: Tradeoff, segments: &mut Vec<Segment>) -> (Segment, i64) {
    let first_new = segments.len();
    let (whole, cut_cost) = if bytes.len() <= CELL {
        (cell(bytes, tradeoff), i64::MAX)
    } else {
        let (left, right) = bytes.split_at(bytes.len().next_power_of_two() / 2);
        let (left, left_cost) = split_by_halves(left, tradeoff, segments);
        let (right, right_cost) = split_by_halves(right, tradeoff, segments);
        (left.joined(&right, tradeoff), left_cost + right_cost)
    };
    if whole.cost <= cut_cost {
        segments.truncate(first_new);
        segments.push(Segment { ..whole });
    }
    let best = whole.cost.min(cut_cost);
    (whole, best)
}
