//! Cuts a stream into segments where its statistics change enough to pay for another code.

use super::Tradeoff;
use super::cost::Estimate;
use super::count::{Counts, GRAIN, count_passes};

/// In a shorter stream, a thin sample would spare little time.
const SHORTEST_TO_THIN: usize = 32 * GRAIN;

/// Where a thin sample finds segments as short as this on average, it misses changes that would pay too.
const SHORT_SEGMENT: usize = 8 * GRAIN;

/// Text has fewer values than this. Its codes are so quickly made that it pays to follow every change.
const FEW_VALUES: u32 = 160;

/// A stretch of the stream, with the counts of its first pass.
pub(super) struct Segment {
    pub len: usize,
    pub counts: Counts,
    pub estimate: Estimate,
    /// The estimated size with one code, header included.
    pub cost: i64,
}

impl Segment {
    fn new(len: usize, counts: Counts) -> Self {
        let estimate = Estimate::of(&counts);
        Self { len, counts, estimate, cost: estimate.scaled_to(len) }
    }

    fn joined(&self, next: &Self) -> Self {
        Self::new(self.len + next.len, std::array::from_fn(|value| self.counts[value] + next.counts[value]))
    }
}

/// Replaces `segments` with those of `bytes`.
pub(super) fn split(bytes: &[u8], tradeoff: Tradeoff, segments: &mut Vec<Segment>) {
    if tradeoff.stride > 1 && bytes.len() >= SHORTEST_TO_THIN {
        split_with(bytes, tradeoff, segments);
        let text = segments.iter().filter(|segment| segment.estimate.distinct < FEW_VALUES);
        let is_text = text.map(|segment| segment.len).sum::<usize>() >= bytes.len() - bytes.len() / 8;
        if !is_text || segments.len() * SHORT_SEGMENT <= bytes.len() {
            return;
        }
    }
    split_with(bytes, tradeoff.with_fine_cuts(), segments);
}

fn split_with(bytes: &[u8], tradeoff: Tradeoff, segments: &mut Vec<Segment>) {
    segments.clear();
    if bytes.len() < 2 * GRAIN {
        return segments.push(grain(bytes, tradeoff));
    }
    split_by_halves(bytes, tradeoff, segments);
    // Halving cannot see that two neighbours in different halves are alike.
    segments.dedup_by(|next, kept| {
        let joined = kept.joined(next);
        let pays = joined.cost <= kept.cost + next.cost + tradeoff.cut_price(joined.estimate.distinct);
        if pays {
            *kept = joined;
        }
        pays
    });
}

fn grain(bytes: &[u8], tradeoff: Tradeoff) -> Segment {
    let mut counts = [0; 256];
    count_passes(bytes, 0..1, tradeoff.stride, &mut counts);
    Segment::new(bytes.len(), counts)
}

/// Appends the cheapest cut of `bytes` that repeated halving can make. Returns `bytes` as one segment, and
/// the cost of that cut. Unlike a scan from the left, this also sees a slow drift.
fn split_by_halves(bytes: &[u8], tradeoff: Tradeoff, segments: &mut Vec<Segment>) -> (Segment, i64) {
    let first_new = segments.len();
    let (whole, cut_cost) = if bytes.len() <= GRAIN * tradeoff.stride {
        (grain(bytes, tradeoff), i64::MAX)
    } else {
        let (left, right) = bytes.split_at(bytes.len().next_power_of_two() / 2);
        let (left, left_cost) = split_by_halves(left, tradeoff, segments);
        let (right, right_cost) = split_by_halves(right, tradeoff, segments);
        let whole = left.joined(&right);
        let price = tradeoff.cut_price(whole.estimate.distinct);
        (whole, left_cost + right_cost + price)
    };
    if whole.cost <= cut_cost {
        segments.truncate(first_new);
        segments.push(Segment { ..whole });
    }
    let best = whole.cost.min(cut_cost);
    (whole, best)
}
