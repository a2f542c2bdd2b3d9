//! The trie of a segment's code, built from the code lengths alone.
//!
//! The values of one length are cut into flat leaves by the binary digits of their number: 11 values of
//! length 6 make leaves of 8, 2 and 1, at depths 3, 5 and 6. Leaves lie left to right by depth, then size.

use super::header::{ByLength, MAX_LENGTH};
use crate::kernels::LeafTable;

/// A value's rank is its place among the leaves, from the left.
#[derive(Clone, Copy)]
pub(super) enum Node {
    /// The left child is the next node. Ranks from `first_right` up go to the node numbered `right`.
    Fork { right: u16, first_right: u8 },
    /// The `2^width` values from rank `first` on.
    Leaf { first: u8, width: u8 },
}

impl Node {
    /// A leaf of one value has no bits. Its sibling is deeper or larger, so it is always a left child.
    pub fn is_lone_value(self) -> bool {
        matches!(self, Self::Leaf { width: 0, .. })
    }
}

pub(super) struct Trie {
    /// In preorder, which is also the order of their bits in a block.
    pub nodes: Vec<Node>,
    /// The values by rank, with room to read a whole table from any rank.
    values: [u8; 256 + size_of::<LeafTable>()],
    distinct: usize,
}

impl Trie {
    /// The code must be complete.
    pub fn new(code: &ByLength) -> Self {
        let mut leaves = Vec::with_capacity(32);
        for length in 1..=MAX_LENGTH {
            let mut values = code.values(length);
            while let Some(width) = values.len().checked_ilog2() {
                let (leaf, rest) = values.split_at(1 << width);
                leaves.push((length - width as usize, leaf));
                values = rest;
            }
        }
        leaves.sort_unstable_by_key(|&(depth, values)| (depth, values.len()));
        let mut trie = Self { nodes: Vec::with_capacity(2 * leaves.len()), values: [0; _], distinct: 0 };
        trie.grow(0, &mut &leaves[..]);
        trie
    }

    fn grow(&mut self, depth: usize, leaves: &mut &[(usize, &[u8])]) {
        let Some(&(leaf_depth, values)) = leaves.first() else { return };
        let at = self.nodes.len();
        self.nodes.push(Node::Leaf { first: self.distinct as u8, width: values.len().ilog2() as u8 });
        if leaf_depth == depth {
            self.values[self.distinct..][..values.len()].copy_from_slice(values);
            self.distinct += values.len();
            *leaves = &leaves[1..];
        } else {
            self.grow(depth + 1, leaves);
            self.nodes[at] = Node::Fork { right: self.nodes.len() as u16, first_right: self.distinct as u8 };
            self.grow(depth + 1, leaves);
        }
    }

    pub fn values_by_rank(&self) -> &[u8] {
        &self.values[..self.distinct]
    }

    /// The values from rank `first` on.
    pub fn leaf_table(&self, first: u8) -> &LeafTable {
        &self.values[first.into()..].as_chunks().0[0]
    }

    /// All 256 values in one leaf: each byte is its own index, and no kernel is needed.
    pub fn is_identity(&self) -> bool {
        matches!(self.nodes[..], [Node::Leaf { width: 8, .. }])
    }
}
