//! The parsers of levels 1 to 7, which choose among the matches that [`Links`] offer.

use super::alphabets::{SHORTEST_MATCH, WINDOW};
use super::links::{GLANCE, GROUP, Links, Match, Pairs};
use super::tokens::Cell;
use crate::coder::cost::{BIT, entropy_bits, log2};
use crate::kernels::{Kernels, boosted};

/// How far the links are made ahead of the parser. Those of two stretches stay in the first-level cache.
const STRETCH: usize = 2 << 10;

/// The greedy parser takes any match of this length, and looks for none shorter.
const GREEDY_MATCH: usize = 4;

/// After each `2^this` literals in a row, one more goes unsearched, so noise is crossed quickly.
const PATIENCE_BITS: u32 = 6;
const MOST_UNSEARCHED: usize = 7;

/// About what a match takes beside the extra bits of its distance.
const MATCH_PRICE: i64 = 6 * BIT;

/// About what a matched byte saves, in bits, against what the rest of the parse would do with it; and what a
/// later match must gain to be worth the literal before it.
const BYTE_WORTH: i32 = 4;
const WAIT: i32 = 1;

/// One bit less of hash costs the greedy parser half a percent, and gains it 7% in speed.
type GreedyLinks = Links<SHORT_KEPT, 14>;
type ShortLinks = Links<SHORT_KEPT, 15>;
type LongLinks = Links<LONG_KEPT, 15>;
const SHORT_KEPT: usize = 2 * STRETCH;
const LONG_KEPT: usize = 2 * WINDOW;

pub(super) const MEMORY: usize = GreedyLinks::MEMORY + ShortLinks::MEMORY + LongLinks::MEMORY;

#[derive(Clone, Copy, Default)]
pub(super) enum Effort {
    /// Takes the better of two candidates.
    #[default]
    Greedy,
    /// Tries two candidates for a short match and a chain of up to `pairs` pairs for a long one, until it has
    /// `enough` bytes. With less than half of that, it looks whether a better match starts at the next byte.
    Lazy { pairs: u32, enough: usize },
}

/// What to look for. The cheaper the literals, the longer a match must be to pay; and hashing as many bytes
/// keeps the chains free of those that do not.
#[derive(Clone, Copy, Default)]
struct Texture {
    /// The bytes that are hashed for short matches, and for long ones.
    hashed: [usize; 2],
    literal_price: i64,
}

impl Texture {
    const TEXT: Self = Self { hashed: [4, 6], literal_price: 6 * BIT };
    const BINARY: Self = Self { hashed: [3, 5], literal_price: 7 * BIT };
    /// A sample of text has no more different bytes than this, and one of DNA no more than the few.
    const TEXT_VALUES: u32 = 110;
    const FEW_VALUES: u32 = 8;

    /// Judges by 2 KiB at most, spread over `bytes`.
    fn of(bytes: &[u8]) -> Self {
        let mut counts = [0; 256];
        bytes
            .chunks(32)
            .step_by(bytes.len().div_ceil(2 << 10))
            .flatten()
            .for_each(|&byte| counts[usize::from(byte)] += 1);
        let values = counts.iter().filter(|&&count| count > 0).count() as u32;
        let entropy = entropy_bits(&counts) / i64::from(counts.iter().sum::<u32>());
        // In DNA, hex and base 64, most matches are there by chance. Literals then cost just the entropy, and
        // the rare matches more than usual, which comes to the same as cheaper literals.
        if values <= Self::FEW_VALUES {
            Self { hashed: [8, 8], literal_price: (entropy * 15 / 16).max(BIT) }
        } else if entropy + BIT / 8 > log2(values) {
            Self { literal_price: entropy * 3 / 4, ..Self::TEXT }
        } else if values <= Self::TEXT_VALUES {
            Self::TEXT
        } else {
            Self::BINARY
        }
    }

    #[inline(always)]
    fn is_worth(self, found: Match) -> bool {
        let price = MATCH_PRICE + i64::from(distance_bits(found)) * BIT;
        (found.length() >= SHORTEST_MATCH as usize) & (found.length() as i64 * self.literal_price > price)
    }
}

#[inline(always)]
fn distance_bits(found: Match) -> i32 {
    found.distance().ilog2() as i32
}

#[derive(Default)]
pub(super) struct Chains {
    effort: Effort,
    texture: Texture,
    greedy: GreedyLinks,
    short: ShortLinks,
    long: LongLinks,
    /// The positions before this have been linked.
    linked: usize,
    /// Where the last match ended.
    anchor: usize,
}

impl Chains {
    pub fn start(&mut self, effort: Effort) {
        (self.effort, self.texture, self.linked, self.anchor) = (effort, Texture::default(), 0, 0);
        if matches!(effort, Effort::Greedy) {
            self.greedy.reset(GREEDY_MATCH);
        }
    }

    /// Parses from `at` on until `cell` is full or the data ends, and returns how far that is.
    pub fn fill(&mut self, data: &[u8], mut at: usize, cell: &mut Cell) -> usize {
        let (end, kernels) = (data.len().saturating_sub(GLANCE) / GROUP * GROUP, Kernels::default());
        while !cell.is_full() && at < data.len() {
            if at == 0 || at >= end {
                cell.push_literal(data[at]);
                at += 1;
            } else if at >= self.linked {
                boosted!(kernels, self.link_up_to(data, end.min(self.linked + STRETCH)));
            } else if let Effort::Lazy { pairs, enough } = self.effort {
                at = boosted!(kernels, self.parse_lazily(data, at, pairs, enough, cell));
            } else {
                at = boosted!(kernels, self.parse_greedily(data, at, cell));
            }
        }
        at
    }

    #[inline(always)]
    fn link_up_to(&mut self, data: &[u8], end: usize) {
        let mut start = std::mem::replace(&mut self.linked, end);
        if matches!(self.effort, Effort::Greedy) {
            return self.greedy.link(data, start..end);
        }
        if start.is_multiple_of(WINDOW) {
            let texture = Texture::of(&data[start..data.len().min(start + WINDOW)]);
            if texture.hashed != self.texture.hashed {
                self.short.reset(texture.hashed[0]);
                self.long.reset(texture.hashed[1]);
                start = start.saturating_sub(WINDOW);
            }
            self.texture = texture;
        }
        self.long.link(data, start..end);
        self.short.link(data, start..end);
    }

    #[inline(always)]
    fn parse_greedily(&mut self, data: &[u8], mut at: usize, cell: &mut Cell) -> usize {
        let (links, mut anchor) = (self.greedy.pairs(), self.anchor);
        while !cell.is_full() && at < self.linked {
            let best = Match::default().or_better(data, at, links.before(at));
            if best.length() >= GREEDY_MATCH {
                at = take(best, at, cell);
                anchor = at;
            } else {
                at = pass(data, at, anchor, cell);
            }
        }
        self.anchor = anchor;
        at
    }

    #[inline(always)]
    fn parse_lazily(
        &mut self,
        data: &[u8],
        mut at: usize,
        pairs: u32,
        enough: usize,
        cell: &mut Cell,
    ) -> usize {
        let worth = |found: Match| found.length() as i32 * BYTE_WORTH - distance_bits(found);
        let (short, texture, end, mut anchor) = (self.short.pairs(), self.texture, self.linked, self.anchor);
        let chain = Chain { data, links: self.long.pairs(), hashed: texture.hashed[1], enough };
        while !cell.is_full() && at < end {
            let mut best = Match::default().or_better(data, at, short.before(at));
            if best.length() >= texture.hashed[0] {
                best = chain.follow(at, best, pairs);
            }
            if !texture.is_worth(best) {
                at = pass(data, at, anchor, cell);
                continue;
            }
            while best.length() < enough / 2 && at + 1 < end && !cell.is_nearly_full() {
                let later = chain.follow(at + 1, Match::default(), pairs.div_ceil(2));
                if (worth(later) <= worth(best) + WAIT) | (later.length() < best.length()) {
                    break;
                }
                cell.push_literal(data[at]);
                (at, best) = (at + 1, later);
            }
            at = take(best, at, cell);
            anchor = at;
        }
        self.anchor = anchor;
        at
    }
}

/// The long links, and what a search through them needs, in a form that can stay in registers.
#[derive(Clone, Copy)]
struct Chain<'a> {
    data: &'a [u8],
    links: Pairs<'a, LONG_KEPT>,
    hashed: usize,
    enough: usize,
}

impl Chain<'_> {
    #[inline(always)]
    fn follow(self, at: usize, mut best: Match, pairs: u32) -> Match {
        let (mut from, mut passed) = (at, 0);
        for _ in 0..pairs {
            let pair = self.links.before(from);
            best = best.or_better(self.data, at, pair);
            let distance = usize::from((at as u16).wrapping_sub(pair[1]));
            // A stale link leads out of the window, or forward, or to candidates that do not match.
            let is_stale = (distance > WINDOW) | (distance <= passed) | (best.length() < self.hashed);
            if is_stale | (best.length() >= self.enough) {
                break;
            }
            (from, passed) = (pair[1].into(), distance);
        }
        best
    }
}

#[inline(always)]
fn take(found: Match, at: usize, cell: &mut Cell) -> usize {
    cell.push_match(found.length() as u32, found.distance() as u32);
    at + found.length()
}

/// Takes the byte at `at` as a literal, and some after it if the last match is long past.
#[inline(always)]
fn pass(data: &[u8], mut at: usize, anchor: usize, cell: &mut Cell) -> usize {
    let last = at + ((at - anchor) >> PATIENCE_BITS).min(MOST_UNSEARCHED);
    loop {
        cell.push_literal(data[at]);
        at += 1;
        if at > last || cell.is_full() {
            return at;
        }
    }
}
