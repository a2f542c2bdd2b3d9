//! The code tree that a method builds, and the steps it took.

use std::fmt;

use super::trie::Trie;
use super::{Code, Error, Weights, hu_tucker, huffman, limit, shannon_fano};

/// A way to build a prefix code. With each of them a lone symbol gets the word `0`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The cheapest code there is: merges the two lightest nodes until one is left.
    ///
    /// The first node taken goes left, and of equal weights the lower [`Node::id`] is taken first. It takes
    /// O(n log n) time on a binary heap. Weights that already ascend get the same tree from two queues, in O(n).
    #[default]
    Huffman,
    /// Sorts by falling weight, splits where the halves are closest, and does the same with each half.
    ///
    /// The heavier symbols go left, and of two equally good splits the earlier is taken.
    ShannonFano,
    /// The cheapest code whose words sort in the order of the symbols, in O(n log n) time.
    ///
    /// Of equally light pairs the leftmost is combined first.
    HuTucker,
    /// Numbers the n symbols in order, in ceil(log2 n) bits each.
    Fixed,
}

/// One step of a [`Method`], with the inner node that it made.
#[derive(Debug)]
#[non_exhaustive]
pub enum Step<'t, S> {
    /// Huffman merged the two lightest nodes.
    Merge(Node<'t, S>),
    /// Shannon-Fano split the symbols below this node in two.
    Split(Node<'t, S>),
    /// Hu-Tucker, in its first phase, combined the lightest two nodes that have no leaf between them.
    /// These nodes are not part of the final tree. They only settle its [`lengths`](Tree::lengths).
    Combine(Node<'t, S>),
    /// Hu-Tucker, in its last phase, joined two neighbours on the same level.
    Rebuild(Node<'t, S>),
}

/// A code tree: a leaf for each symbol, and at each inner node the weight of all that is below it.
///
/// ```
/// use huff::code::{Method, Step, Tree, Weights};
///
/// let weights = Weights::new([("a", 15), ("b", 7), ("c", 6), ("d", 6), ("e", 5)])?;
/// assert_eq!(Tree::new(&weights, Method::ShannonFano).cost(), 89);
///
/// let tree = Tree::new(&weights, Method::Huffman);
/// assert_eq!((tree.cost(), tree.lengths()), (87, vec![1, 3, 3, 3, 3]));
/// let Some(Step::Merge(first)) = tree.steps().next() else { panic!() };
/// assert_eq!(first.children().map(|child| child?.symbol()), [Some(&"e"), Some(&"c")]);
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree<'w, S> {
    symbols: &'w [S],
    /// None if package-merge chose the lengths.
    method: Option<Method>,
    /// Built from the bottom up: children have lower numbers than their parent.
    trie: Trie,
    node_weights: Vec<u128>,
}

impl<'w, S> Tree<'w, S> {
    /// Builds the tree for these weights.
    pub fn new(weights: &'w Weights<S>, method: Method) -> Self {
        let leaves = weights.len();
        let node_weights: Vec<u128> = weights.weights.iter().copied().map(u128::from).collect();
        let trie = match method {
            Method::Huffman if node_weights.is_sorted() => {
                Trie::from_merges(leaves, huffman::merges_of_sorted(&node_weights))
            }
            Method::Huffman => Trie::from_merges(leaves, huffman::merges(&node_weights)),
            Method::ShannonFano => Trie::from_merges(leaves, shannon_fano::merges(&node_weights)),
            Method::HuTucker => Trie::from_merges(leaves, hu_tucker::merges(&node_weights)),
            Method::Fixed => Trie::canonical((0..leaves).map(|leaf| (leaf, fixed_length(leaves)))),
        };
        Self::weighed(weights, Some(method), trie)
    }

    /// The cheapest tree with no word longer than `max_length`.
    ///
    /// That is the Huffman tree if it is shallow enough. Otherwise package-merge (Larmore and Hirschberg)
    /// finds the lengths, the words count upwards in the order of the weights, and there are no steps.
    ///
    /// ```
    /// use huff::code::{Tree, Weights};
    ///
    /// let weights = Weights::new([('a', 1), ('b', 1), ('c', 2), ('d', 4), ('e', 8)])?;
    /// assert_eq!(Tree::limited(&weights, 3)?.lengths(), [3, 3, 3, 3, 1]);
    /// assert!(Tree::limited(&weights, 2).is_err());
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooShort`] if there are more symbols than words of that length.
    pub fn limited(weights: &'w Weights<S>, max_length: usize) -> Result<Self, Error> {
        let huffman = Self::new(weights, Method::Huffman);
        if huffman.lengths().iter().all(|&length| length <= max_length) {
            return Ok(huffman);
        }
        if max_length < fixed_length(weights.len()) {
            return Err(Error::TooShort {});
        }
        let lengths = limit::package_merge(&huffman.node_weights[..weights.len()], max_length as u32);
        let trie = Trie::canonical(lengths.into_iter().map(|length| length as usize).enumerate());
        Ok(Self::weighed(weights, None, trie))
    }

    fn weighed(weights: &'w Weights<S>, method: Option<Method>, trie: Trie) -> Self {
        let mut node_weights: Vec<u128> = weights.weights.iter().copied().map(u128::from).collect();
        for children in &trie.inner {
            node_weights.push(children.iter().flatten().map(|&child| node_weights[child]).sum());
        }
        Self { symbols: &weights.symbols, method, trie, node_weights }
    }

    /// The root, unless there are no symbols. It is never a leaf.
    pub fn root(&self) -> Option<Node<'_, S>> {
        self.trie.root.map(|id| Node { tree: self, id })
    }

    /// The leaves, in the order of the weights.
    pub fn leaves(&self) -> impl ExactSizeIterator<Item = Node<'_, S>> {
        (0..self.trie.leaves).map(|id| Node { tree: self, id })
    }

    /// The length of each symbol's word, in the order of the weights.
    pub fn lengths(&self) -> Vec<usize> {
        self.trie.lengths()
    }

    /// The bits that the whole message takes: the sum of weight times word length.
    pub fn cost(&self) -> u128 {
        self.lengths()
            .into_iter()
            .zip(&self.node_weights)
            .map(|(length, weight)| length as u128 * weight)
            .sum()
    }

    /// What the method did, in order. [`Method::Fixed`] takes no steps, and nor do fewer than two symbols.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_, S>> {
        let leaves = self.trie.leaves;
        let made = if leaves < 2 { 0 } else { self.trie.inner.len() };
        let node = move |inner| Node { tree: self, id: leaves + inner };
        (0..made).filter_map(move |step| match self.method? {
            Method::Huffman => Some(Step::Merge(node(step))),
            Method::ShannonFano => Some(Step::Split(node(made - 1 - step))),
            Method::HuTucker if step < leaves - 1 => Some(Step::Combine(node(step))),
            Method::HuTucker => Some(Step::Rebuild(node(step))),
            Method::Fixed => None,
        })
    }

    /// The code whose words are the paths from the root, with 0 for left and 1 for right.
    pub fn code(&self) -> Code<S>
    where
        S: Ord + Clone,
    {
        Code::from_trie(self.symbols.to_vec(), self.trie.clone())
    }
}

/// The fewest bits that number so many symbols.
fn fixed_length(symbols: usize) -> usize {
    symbols.next_power_of_two().ilog2().max(1) as usize
}

/// A leaf or an inner node of a [`Tree`].
pub struct Node<'t, S> {
    tree: &'t Tree<'t, S>,
    id: usize,
}

impl<'t, S> Node<'t, S> {
    /// The node's number. Leaves count from 0 in the order of the weights. Inner nodes follow without a gap,
    /// each after its children.
    pub fn id(self) -> usize {
        self.id
    }

    /// The weight of a leaf's symbol, or of all the symbols below an inner node.
    pub fn weight(self) -> u128 {
        self.tree.node_weights[self.id]
    }

    /// The symbol, if this is a leaf.
    pub fn symbol(self) -> Option<&'t S> {
        self.tree.symbols.get(self.id)
    }

    /// Where the bits 0 and 1 lead. A leaf has neither child; an inner node may lack one if the tree is not full.
    pub fn children(self) -> [Option<Self>; 2] {
        self.tree.trie.children(self.id).map(|child| child.map(|id| Self { id, ..self }))
    }
}

// Deriving these would ask the same of `S`, and `Debug` would print the whole tree.
impl<S> Copy for Node<'_, S> {}

impl<S> Clone for Node<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: fmt::Debug> fmt::Debug for Node<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = formatter.debug_struct("Node");
        node.field("id", &self.id).field("weight", &self.weight()).field("symbol", &self.symbol()).finish()
    }
}
