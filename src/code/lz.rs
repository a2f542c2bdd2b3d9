//! The Ziv-Lempel parse as textbooks give it, with no window and no shortest match.
//!
//! This parse is for study. The compressor's levels have match finders of their own.

use std::collections::BTreeSet;
use std::ops::Range;

use super::weights::sorted_order;

/// One piece of a parsed message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<S> {
    /// A symbol that has not occurred before.
    New(S),
    /// A repeat of earlier symbols.
    Match {
        /// How far back the earlier symbols start, 1 or more.
        distance: usize,
        /// How many symbols repeat. It may exceed `distance`: the copy then reads what it has just written.
        length: usize,
    },
}

/// Parses greedily: at each place the longest match, from length 1 up, and of equally long ones the nearest.
///
/// It takes O(n log² n) time for any message, and memory in proportion to n.
///
/// ```
/// use huff::code::lz::{Token, parse};
///
/// assert_eq!(parse(b"ababa"), [Token::New(b'a'), Token::New(b'b'), Token::Match { distance: 2, length: 3 }]);
/// ```
pub fn parse<S: Ord + Clone>(message: &[S]) -> Vec<Token<S>> {
    let (suffixes, ranks) = sort_suffixes(message);
    let mut passed = Passed::new(message.len());
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(symbol) = message.get(at) {
        // No passed suffix has more in common with this one than its two neighbours in sorted order.
        let shared = |rank: usize| {
            message[suffixes[rank]..].iter().zip(&message[at..]).take_while(|(a, b)| a == b).count()
        };
        let length = passed.neighbours(ranks[at]).map(shared).max().unwrap_or(0);
        tokens.push(if length == 0 {
            Token::New(symbol.clone())
        } else {
            // The suffixes that start with the match are one run of ranks.
            let repeat = &message[at..at + length];
            let head = |start: usize| &message[start..message.len().min(start + length)];
            let first = suffixes.partition_point(|&start| head(start) < repeat);
            let end = suffixes.partition_point(|&start| head(start) <= repeat);
            Token::Match { distance: at - passed.latest(first..end), length }
        });
        for _ in 0..length.max(1) {
            passed.insert(ranks[at], at);
            at += 1;
        }
    }
    tokens
}

/// The starts of the suffixes in sorted order, and the rank of each start in that order.
///
/// Prefix doubling, after Manber and Myers: suffixes that agree in their first `known` symbols are told apart
/// by the ranks of the suffixes `known` places on.
fn sort_suffixes<S: Ord>(message: &[S]) -> (Vec<usize>, Vec<usize>) {
    let mut suffixes = sorted_order(message);
    let mut ranks = rank_by(&suffixes, |start| &message[start]);
    let mut known = 1;
    while suffixes.last().is_some_and(|&last| ranks[last] + 1 < message.len()) {
        let key = |start: usize| (ranks[start], ranks.get(start + known));
        for tied in suffixes.chunk_by_mut(|&a, &b| ranks[a] == ranks[b]) {
            tied.sort_unstable_by_key(|&start| key(start));
        }
        ranks = rank_by(&suffixes, key);
        known *= 2;
    }
    (suffixes, ranks)
}

/// Numbers the sorted suffixes from 0, with one number for those whose keys are equal.
fn rank_by<K: Eq>(suffixes: &[usize], key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut ranks = vec![0; suffixes.len()];
    for pair in suffixes.windows(2) {
        ranks[pair[1]] = ranks[pair[0]] + usize::from(key(pair[0]) != key(pair[1]));
    }
    ranks
}

/// The suffixes that start before the current place, by rank.
struct Passed {
    ranks: BTreeSet<usize>,
    /// A segment tree: the second half has an entry for each rank, and entry `i` of the first half holds the
    /// latest start among entries `2i` and `2i + 1`.
    latest: Vec<usize>,
}

impl Passed {
    fn new(suffixes: usize) -> Self {
        Self { ranks: BTreeSet::new(), latest: vec![0; 2 * suffixes] }
    }

    /// `start` must be later than all before it.
    fn insert(&mut self, rank: usize, start: usize) {
        self.ranks.insert(rank);
        let mut entry = self.latest.len() / 2 + rank;
        while entry > 0 {
            self.latest[entry] = start;
            entry /= 2;
        }
    }

    fn neighbours(&self, rank: usize) -> impl Iterator<Item = usize> {
        self.ranks.range(..rank).next_back().into_iter().chain(self.ranks.range(rank..).next()).copied()
    }

    /// The latest start among these ranks, of which at least one must have been passed.
    fn latest(&self, ranks: Range<usize>) -> usize {
        let half = self.latest.len() / 2;
        let (mut low, mut high, mut latest) = (half + ranks.start, half + ranks.end, 0);
        while low < high {
            latest = latest.max(self.latest[low]).max(self.latest[high - 1]);
            (low, high) = (low.div_ceil(2), high / 2);
        }
        latest
    }
}
