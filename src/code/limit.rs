//! The cheapest prefix code whose words have a greatest length: package-merge (Larmore and Hirschberg).

use std::ops::Add;

use super::huffman;

/// The code length for each weight, none above `limit`. There must be from 2 to `2^limit` weights.
pub(crate) fn limited_depths(weights: &[u32], limit: u32) -> Vec<u32> {
    let depths = huffman::depths(weights);
    if depths.iter().all(|&depth| depth <= limit) {
        return depths;
    }
    package_merge(&Vec::from_iter(weights.iter().copied().map(u64::from)), limit)
}

/// As [`limited_depths`], in time and memory of `limit` times the weights. `W` must hold as many totals.
pub(super) fn package_merge<W: Copy + Ord + Add<Output = W>>(weights: &[W], limit: u32) -> Vec<u32> {
    let mut order = Vec::from_iter(0..weights.len());
    order.sort_by_key(|&symbol| weights[symbol]);
    let leaves = Vec::from_iter(order.iter().map(|&symbol| (weights[symbol], true)));

    // From the deepest level up: its leaves, merged with the pairs of the level below, the lightest first.
    let (mut below, mut levels) = (Vec::<(W, bool)>::new(), Vec::new());
    for _ in 0..limit {
        let pairs = below.as_chunks().0.iter().map(|[a, b]| (a.0 + b.0, false));
        below = Vec::from_iter(leaves.iter().copied().chain(pairs));
        below.sort_by_key(|&(weight, _)| weight);
        levels.push(Vec::from_iter(below.iter().map(|&(_, is_leaf)| is_leaf)));
    }
    // A full tree has 2n - 2 nodes below its root. A leaf gains a bit at each level where it is taken, and
    // a pair that is taken takes two nodes of the level below.
    let (mut depths, mut taken) = (vec![0; weights.len()], 2 * weights.len() - 2);
    for level in levels.iter().rev() {
        let leaves_taken = level[..taken].iter().filter(|&&is_leaf| is_leaf).count();
        order[..leaves_taken].iter().for_each(|&symbol| depths[symbol] += 1);
        taken = 2 * (taken - leaves_taken);
    }
    depths
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tries every length for every weight, within `space` units of `2^-limit`.
    fn least_cost(weights: &[u32], limit: u32, space: u32) -> Option<u32> {
        let Some((weight, rest)) = weights.split_first() else { return Some(0) };
        let cost = |length: u32| {
            Some(weight * length + least_cost(rest, limit, space.checked_sub(1u32 << (limit - length))?)?)
        };
        (1..=limit).filter_map(cost).min()
    }

    #[test]
    fn limited_codes_are_complete_and_cost_what_brute_force_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let weights =
                Vec::from_iter((0..rng.usize(2..=8)).map(|_| 1 + (rng.u32(..4096) >> rng.u32(..12))));
            let limit = rng.u32(3..=5);
            let depths = limited_depths(&weights, limit);
            assert_eq!(depths.iter().map(|depth| 1 << (limit - depth)).sum::<u32>(), 1 << limit);
            let cost = weights.iter().zip(&depths).map(|(weight, depth)| weight * depth).sum();
            assert_eq!(Some(cost), least_cost(&weights, limit, 1 << limit), "{weights:?} within {limit}");
        }
    }
}
