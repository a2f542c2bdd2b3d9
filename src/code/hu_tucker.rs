//! The algorithm of Hu and Tucker for the cheapest code that keeps the symbols' order.
//!
//! 1. Combine: like Huffman, but two nodes are *compatible* only if no leaf stands between them.
//! 2. Read off each leaf's level in that tree. Its branches may cross, but the levels are the right ones.
//! 3. Rebuild: make the one tree without crossings that has its leaves on those levels.

use std::collections::BTreeSet;

use super::leftist::{Forest, Heap};
use super::trie::Trie;

/// The merges of the first phase and then those of the third, numbered as in
/// [`huffman::merges`](super::huffman::merges). The last is the root of the final tree.
pub(super) fn merges(weights: &[u128]) -> Vec<[usize; 2]> {
    let mut merges = Row::new(weights).combine();
    let levels = Trie::from_merges(weights.len(), merges.iter().copied()).lengths();
    rebuild(&levels, &mut merges);
    merges
}

/// Joins neighbours on the same level, from the left.
fn rebuild(levels: &[usize], merges: &mut Vec<[usize; 2]>) {
    let mut waiting: Vec<(usize, usize)> = Vec::new();
    for (mut node, mut level) in levels.iter().copied().enumerate() {
        while let Some((left, _)) = waiting.pop_if(|(_, left_level)| *left_level == level) {
            merges.push([left, node]);
            (node, level) = (levels.len() + merges.len() - 1, level - 1);
        }
        waiting.push((node, level));
    }
}

/// A node in the row. They sort by weight, then from the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    weight: u128,
    /// A combined node stands where its left part stood.
    place: usize,
    node: usize,
}

/// Two compatible nodes. Pairs sort by weight, then from the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    weight: u128,
    places: [usize; 2],
    nodes: [usize; 2],
    gap: usize,
}

/// The stretch between two leaves that are still in the row. All its nodes, and those two, are compatible.
///
/// Gap `g` starts right after leaf `g - 1`. When a leaf leaves the row, the gap before it takes in the one after.
#[derive(Clone, Copy)]
struct Gap {
    /// The leaf that ends it, or the number of leaves for the last gap.
    end: usize,
    /// The gap that ends at the leaf before this one.
    previous: usize,
    combined: Heap,
    lightest: Option<Pair>,
}

/// The working row of the first phase. A step costs O(log n), since it touches at most three gaps.
struct Row<'w> {
    weights: &'w [u128],
    gaps: Vec<Gap>,
    heaps: Forest<Item>,
    /// The lightest pair of each gap.
    offers: BTreeSet<Pair>,
}

impl<'w> Row<'w> {
    fn new(weights: &'w [u128]) -> Self {
        let empty = |end: usize| Gap {
            end,
            previous: end.saturating_sub(1),
            combined: Heap::default(),
            lightest: None,
        };
        let gaps = (0..=weights.len()).map(empty).collect();
        let mut row = Self { weights, gaps, heaps: Forest::new(), offers: BTreeSet::new() };
        (0..=weights.len()).for_each(|gap| row.offer(gap));
        row
    }

    fn combine(mut self) -> Vec<[usize; 2]> {
        let leaves = self.weights.len();
        let mut merges = Vec::with_capacity(2 * leaves);
        while let Some(Pair { weight, places, nodes, mut gap }) = self.offers.pop_first() {
            // Combined nodes go first, while they are still the lightest of their heap.
            for _ in nodes.iter().filter(|&&node| node >= leaves) {
                self.gaps[gap].combined = self.heaps.pop(self.gaps[gap].combined);
            }
            for leaf in nodes.into_iter().filter(|&node| node < leaves) {
                gap = self.remove_leaf(leaf);
            }
            let item = Item { weight, place: places[0], node: leaves + merges.len() };
            self.gaps[gap].combined = self.heaps.push(self.gaps[gap].combined, item);
            self.offer(gap);
            merges.push(nodes);
        }
        merges
    }

    /// Joins the gaps on both sides of a leaf, and returns the joined gap.
    fn remove_leaf(&mut self, leaf: usize) -> usize {
        let after = self.gaps[leaf + 1];
        let joined = after.previous;
        let before = self.gaps[joined];
        for stale in [before.lightest, after.lightest].iter().flatten() {
            self.offers.remove(stale);
        }
        let combined = self.heaps.meld(before.combined, after.combined);
        self.gaps[joined] = Gap { end: after.end, combined, lightest: None, ..before };
        if let Some(next) = self.gaps.get_mut(after.end + 1) {
            next.previous = joined;
        }
        joined
    }

    /// Finds a gap's lightest pair and enters it among the offers.
    fn offer(&mut self, gap: usize) {
        let leaf = |node: usize| self.weights.get(node).map(|&weight| Item { weight, place: node, node });
        let [least, next] = self.heaps.least_two(self.gaps[gap].combined);
        let mut candidates = [gap.checked_sub(1).and_then(leaf), least, next, leaf(self.gaps[gap].end)];
        candidates.sort_unstable_by_key(|item| (item.is_none(), *item));
        if let [Some(one), Some(other), ..] = candidates {
            let [left, right] = if one.place < other.place { [one, other] } else { [other, one] };
            let weight = left.weight + right.weight;
            let pair =
                Pair { weight, places: [left.place, right.place], nodes: [left.node, right.node], gap };
            self.gaps[gap].lightest = Some(pair);
            self.offers.insert(pair);
        }
    }
}
