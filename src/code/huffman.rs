//! Huffman's algorithm: on a binary heap, and on two queues for weights that are already sorted.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Add;

/// The merges that build the tree, in order, as `[left, right]`.
///
/// Leaves are numbered as in `weights`, and merge `k` makes node `weights.len() + k`. The first node taken
/// goes left. Of equal weights the lower number is taken first, which keeps the tree shallow.
pub(crate) fn merges<W: Copy + Ord + Add<Output = W>>(weights: &[W]) -> Vec<[usize; 2]> {
    let mut heap: BinaryHeap<Reverse<(W, usize)>> = weights.iter().copied().zip(0..).map(Reverse).collect();
    let mut merges = Vec::with_capacity(weights.len());
    while let (Some(Reverse((left_weight, left))), Some(mut next)) = (heap.pop(), heap.peek_mut()) {
        let Reverse((right_weight, right)) = *next;
        *next = Reverse((left_weight + right_weight, weights.len() + merges.len()));
        merges.push([left, right]);
    }
    merges
}

/// The depth of each leaf in the Huffman tree. A lone leaf is the root, at depth 0.
pub(crate) fn depths<W: Copy + Ord + Add<Output = W>>(weights: &[W]) -> Vec<u32> {
    let merges = merges(weights);
    let mut depths = vec![0; weights.len() + merges.len()];
    for (step, children) in merges.iter().enumerate().rev() {
        for &child in children {
            depths[child] = depths[weights.len() + step] + 1;
        }
    }
    depths.truncate(weights.len());
    depths
}

/// The same merges as [`merges`], in linear time, for weights that ascend (van Leeuwen's method).
///
/// Merged nodes are made in ascending order too, so the lightest node is always at the front of one of two
/// queues: the leaves, or the merged nodes.
pub(super) fn merges_of_sorted(weights: &[u128]) -> Vec<[usize; 2]> {
    let mut leaves: VecDeque<(u128, usize)> = weights.iter().copied().zip(0..).collect();
    let mut merged = VecDeque::new();
    let mut merges = Vec::with_capacity(weights.len());
    let mut take_lightest = |merged: &mut VecDeque<_>| match (leaves.front(), merged.front()) {
        (Some(leaf), Some(node)) if node < leaf => merged.pop_front(),
        (Some(_), _) => leaves.pop_front(),
        (None, _) => merged.pop_front(),
    };
    while let (Some((left_weight, left)), Some((right_weight, right))) =
        (take_lightest(&mut merged), take_lightest(&mut merged))
    {
        merged.push_back((left_weight + right_weight, weights.len() + merges.len()));
        merges.push([left, right]);
    }
    merges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_queues_build_the_same_tree_as_the_heap() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..2000 {
            // Small weights tie often; large ones seldom.
            let most = 1 << (case % 20);
            let mut weights: Vec<u128> = (0..case % 41).map(|_| random.u128(0..=most)).collect();
            weights.sort_unstable();
            assert_eq!(merges_of_sorted(&weights), merges(&weights), "{weights:?}");
        }
    }

    #[test]
    fn ties_keep_the_tree_shallow() {
        assert_eq!(depths(&[1, 1, 2, 2]), [2, 2, 2, 2]);
        assert_eq!(depths(&[7]), [0]);
    }
}
