//! Shannon-Fano coding, in Fano's form: split the sorted symbols into halves of nearly equal weight.

use std::cmp::Reverse;

/// The inner nodes as `[left, right]`, numbered as in [`huffman::merges`](super::huffman::merges).
/// That is from the bottom up, so the first split comes last.
pub(super) fn merges(weights: &[u128]) -> Vec<[usize; 2]> {
    let leaves = weights.len();
    let mut order: Vec<usize> = (0..leaves).collect();
    order.sort_by_key(|&leaf| Reverse(weights[leaf]));
    let mut sums = vec![0];
    for (before, &leaf) in order.iter().enumerate() {
        sums.push(sums[before] + weights[leaf]);
    }

    let mut merges = vec![[0; 2]; leaves.saturating_sub(1)];
    // Each entry is a run of `order` and the number of the node above it.
    let mut pending = if leaves > 1 { vec![(0..leaves, 2 * leaves - 2)] } else { Vec::new() };
    while let Some((run, node)) = pending.pop() {
        let left = left_half(&sums[run.start..=run.end]);
        let cut = run.start + left;
        // The left half needs `left - 1` inner nodes, which are numbered downwards from this one.
        let halves = [(run.start..cut, node - 1), (cut..run.end, node - left)];
        merges[node - leaves] = halves.map(|(half, node)| {
            if half.len() == 1 {
                return order[half.start];
            }
            pending.push((half, node));
            node
        });
    }
    merges
}

/// How many of two or more symbols go left, given the running sum before each of them and after the last.
fn left_half(sums: &[u128]) -> usize {
    let symbols = sums.len() - 1;
    let (start, end) = (sums[0], sums[symbols]);
    if start == end {
        // Every split of weightless symbols is as good, and the middle keeps their words short.
        return symbols / 2;
    }
    let first_heavy = sums.partition_point(|&sum| sum - start < end - sum).clamp(1, symbols - 1);
    let imbalance = |left: usize| (sums[left] - start).abs_diff(end - sums[left]);
    if first_heavy > 1 && imbalance(first_heavy - 1) <= imbalance(first_heavy) {
        first_heavy - 1
    } else {
        first_heavy
    }
}
