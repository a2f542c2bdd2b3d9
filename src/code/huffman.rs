//! Huffman's algorithm on a binary heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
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
