//! The trie of a segment's code, built from the code lengths alone.
//!
//! The values of one length are cut into flat leaves by the binary digits of their number: 11 values of
//! length 6 make leaves of 8, 2 and 1, at depths 3, 5 and 6. Leaves lie left to right by depth, then size.

use super::header::{ByLength, MAX_LENGTH, set_bits};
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

impl Default for Trie {
    fn default() -> Self {
        Self { nodes: Vec::new(), values: [0; _], distinct: 0 }
    }
}

impl Trie {
    /// Becomes the trie of `code`, which must be complete.
    pub fn rebuild(&mut self, code: &ByLength) {
        // Bit `w` of `widths[d]` says that a leaf of width `w` lies at depth `d`.
        let (mut widths, mut depths) = ([0u16; MAX_LENGTH + 1], 0);
        for length in code.lengths() {
            for width in set_bits(code.values(length).len() as u64) {
                widths[length - width] |= 1 << width;
                depths |= 1 << (length - width);
            }
        }
        self.nodes.clear();
        self.distinct = 0;
        // The forks above the next leaf, by depth. A bit of `open` is set while that one lacks its right side.
        let (mut forks, mut open, mut depth) = ([0u16; MAX_LENGTH], 0u64, 0);
        for leaf_depth in set_bits(depths) {
            for width in set_bits(widths[leaf_depth].into()) {
                for (fork_depth, fork) in (depth..).zip(&mut forks[depth..leaf_depth]) {
                    (*fork, open) = (self.nodes.len() as u16, open | 1 << fork_depth);
                    self.nodes.push(Node::Fork { right: 0, first_right: 0 });
                }
                self.add_leaf(code, leaf_depth + width, width);
                let Some(fork_depth) = open.checked_ilog2().map(|depth| depth as usize) else { return };
                self.nodes[usize::from(forks[fork_depth])] =
                    Node::Fork { right: self.nodes.len() as u16, first_right: self.distinct as u8 };
                (open, depth) = (open ^ 1 << fork_depth, fork_depth + 1);
            }
        }
    }

    fn add_leaf(&mut self, code: &ByLength, length: usize, width: usize) {
        self.nodes.push(Node::Leaf { first: self.distinct as u8, width: width as u8 });
        let in_larger_leaves = code.values(length).len() >> (width + 1) << (width + 1);
        // A copy of fixed size is the faster. A leaf that it does not cover is the identity, and needs none.
        let table = &code.values_from(length, in_larger_leaves)[..size_of::<LeafTable>()];
        self.values[self.distinct..][..table.len()].copy_from_slice(table);
        self.distinct += 1 << width;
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
