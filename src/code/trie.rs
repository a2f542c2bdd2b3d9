//! The shape of a binary code tree, without symbols or weights.
//!
//! Nodes live in one vector and every walk is a loop, because a tree can be as deep as it has leaves.

use super::{Bits, Error};

/// The nodes that the bits 0 and 1 lead to.
pub(super) type Children = [Option<usize>; 2];

/// Leaves are numbered from 0 as their symbols are, and the inner nodes follow in the order of their making.
#[derive(Clone, Debug)]
pub(super) struct Trie {
    pub leaves: usize,
    pub inner: Vec<Children>,
    /// Always an inner node, so that no word is empty. A trie without leaves has none.
    pub root: Option<usize>,
}

impl Trie {
    /// The tree that `merges` make from the bottom up: the last one is the root.
    pub fn from_merges(leaves: usize, merges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut trie = Self::unjoined(leaves);
        for pair in merges {
            trie.root = Some(trie.add(pair.map(Some)));
        }
        if leaves == 1 {
            trie.root = Some(trie.add([Some(0), None]));
        }
        trie
    }

    /// The tree in which words count upwards: shorter ones first, and then as the `(leaf, length)` are given.
    /// The lengths must be 1 or more, and have a Kraft sum of at most 1.
    pub fn canonical(leaves: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut leaves = Vec::from_iter(leaves);
        leaves.sort_by_key(|&(_, length)| length);
        let mut by_length = leaves.as_slice();
        let mut trie = Self::unjoined(by_length.len());
        let deepest = by_length.last().map_or(0, |&(_, length)| length);
        let mut parents = Vec::new();
        for depth in (1..=deepest).rev() {
            let (above, level) = by_length.split_at(by_length.partition_point(|&(_, length)| length < depth));
            let row: Vec<usize> = level.iter().map(|&(leaf, _)| leaf).chain(parents).collect();
            parents = row.chunks(2).map(|pair| trie.add([Some(pair[0]), pair.get(1).copied()])).collect();
            by_length = above;
        }
        trie.root = parents.first().copied();
        trie
    }

    /// The tree whose paths are `words`, if they are a prefix code.
    pub fn from_words(words: &[Bits]) -> Result<Self, Error> {
        let mut trie = Self::unjoined(words.len());
        for (leaf, word) in words.iter().enumerate() {
            trie.insert(leaf, word)?;
        }
        Ok(trie)
    }

    fn unjoined(leaves: usize) -> Self {
        Self { leaves, inner: Vec::new(), root: None }
    }

    fn add(&mut self, children: Children) -> usize {
        self.inner.push(children);
        self.leaves + self.inner.len() - 1
    }

    fn insert(&mut self, leaf: usize, word: &Bits) -> Result<(), Error> {
        if word.is_empty() {
            return Err(Error::EmptyWord { entry: leaf });
        }
        let mut node = self.root.unwrap_or_else(|| self.add([None; 2]));
        self.root = Some(node);
        for (depth, bit) in (1..).zip(word.iter().map(usize::from)) {
            let ends = depth == word.len();
            node = match self.children(node)[bit] {
                Some(other) if other < self.leaves => {
                    return Err(Error::NotPrefixFree { prefix: other, word: leaf });
                }
                Some(below) if ends => {
                    return Err(Error::NotPrefixFree { prefix: leaf, word: self.first_leaf(below) });
                }
                Some(next) => next,
                None => {
                    let next = if ends { leaf } else { self.add([None; 2]) };
                    self.inner[node - self.leaves][bit] = Some(next);
                    next
                }
            };
        }
        Ok(())
    }

    fn first_leaf(&self, mut node: usize) -> usize {
        while let [Some(child), _] | [None, Some(child)] = self.children(node) {
            node = child;
        }
        node
    }

    pub fn children(&self, node: usize) -> Children {
        node.checked_sub(self.leaves).map_or([None; 2], |inner| self.inner[inner])
    }

    /// Every node below the root with its depth and the bit that leads to it: parents first, 0 before 1.
    fn descend(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        let below = |node, depth: usize| {
            let branches = self.children(node).into_iter().zip([false, true]).rev();
            branches.filter_map(move |(child, bit)| Some((child?, depth + 1, bit)))
        };
        let mut pending: Vec<_> = self.root.into_iter().flat_map(|root| below(root, 0)).collect();
        std::iter::from_fn(move || {
            let (node, depth, bit) = pending.pop()?;
            pending.extend(below(node, depth));
            Some((node, depth, bit))
        })
    }

    /// The depth of each leaf.
    pub fn lengths(&self) -> Vec<usize> {
        let mut lengths = vec![0; self.leaves];
        for (leaf, depth, _) in self.descend().filter(|&(node, ..)| node < self.leaves) {
            lengths[leaf] = depth;
        }
        lengths
    }

    /// The path to each leaf.
    pub fn words(&self) -> Vec<Bits> {
        let mut words = vec![Bits::default(); self.leaves];
        let mut path = Bits::default();
        for (node, depth, bit) in self.descend() {
            path.0.truncate(depth - 1);
            path.0.push(bit);
            if node < self.leaves {
                words[node] = path.clone();
            }
        }
        words
    }

    /// Follows the bits down from the root, starting again at each leaf, and returns the leaves reached.
    pub fn walk(&self, bits: &Bits) -> Result<Vec<usize>, Error> {
        let (mut leaves, mut at, mut start) = (Vec::new(), self.root, 0);
        for (position, bit) in bits.iter().enumerate() {
            at = at.and_then(|node| self.children(node)[usize::from(bit)]);
            let node = at.ok_or(Error::DeadEnd { start, position })?;
            if node < self.leaves {
                leaves.push(node);
                (at, start) = (self.root, position + 1);
            }
        }
        if start < bits.len() { Err(Error::UnfinishedWord { start }) } else { Ok(leaves) }
    }
}
