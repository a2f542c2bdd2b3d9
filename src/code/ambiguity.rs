//! Unique decodability: the test of Sardinas and Patterson, run as a search for the shortest counterexample.
//!
//! Two readings of one string race each other. The one behind takes a word, until both end at the same bit.
//! All that matters on the way is the *dangling suffix*: the bits by which one is ahead.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Bits;

/// A string of bits that splits into code words in two ways.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The string.
    pub bits: Bits,
    /// The two ways, as indices of words.
    pub readings: [Vec<usize>; 2],
}

impl Ambiguity {
    /// A shortest string with two readings, or `None` if the words are uniquely decodable.
    ///
    /// The words need not be a prefix code, nor differ. At worst, the time grows as their total length times
    /// the length of the longest.
    ///
    /// ```
    /// use huff::code::Ambiguity;
    ///
    /// assert_eq!(Ambiguity::shortest(&["0".parse()?, "01".parse()?, "11".parse()?]), None);
    ///
    /// let found = Ambiguity::shortest(&["0".parse()?, "01".parse()?, "10".parse()?]).unwrap();
    /// assert_eq!(found.bits.to_string(), "010");
    /// assert_eq!(found.readings, [[0, 2], [1, 0]]);
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    pub fn shortest(words: &[Bits]) -> Option<Self> {
        if let Some(empty) = words.iter().position(Bits::is_empty) {
            return Some(Self { bits: Bits::default(), readings: [Vec::new(), vec![empty]] });
        }
        let (mut readings, mut ends) = ([Vec::new(), Vec::new()], [0, 0]);
        for word in Race::new(words).run()? {
            let behind = usize::from(ends[1] <= ends[0]);
            readings[behind].push(word);
            ends[behind] += words[word].len();
        }
        Some(Self { bits: readings[0].iter().flat_map(|&word| words[word].iter()).collect(), readings })
    }
}

/// A trie in which a word may end at any node.
struct Prefixes {
    /// The indices of the words in dictionary order, so that those with a common start are neighbours.
    sorted: Vec<usize>,
    /// The root comes first.
    nodes: Vec<Prefix>,
}

struct Prefix {
    children: [Option<usize>; 2],
    /// The words that start with this prefix, as places in `sorted`. One that ends here comes first.
    words: Range<usize>,
}

impl Prefixes {
    fn new(words: &[Bits]) -> Self {
        let mut sorted = Vec::from_iter(0..words.len());
        sorted.sort_by_key(|&word| &words[word]);
        let mut nodes = vec![Prefix { children: [None; 2], words: 0..words.len() }];
        for (place, &word) in sorted.iter().enumerate() {
            let mut node = 0;
            for bit in words[word].iter() {
                let unused = nodes.len();
                node = *nodes[node].children[usize::from(bit)].get_or_insert(unused);
                if node == unused {
                    nodes.push(Prefix { children: [None; 2], words: place..place });
                }
                nodes[node].words.end = place + 1;
            }
        }
        Self { sorted, nodes }
    }
}

/// The dangling suffix: the reading ahead ends with `word`, and the other has `matched` that many of its bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    word: usize,
    matched: usize,
}

/// The shortest known way to a lead.
#[derive(Clone, Copy)]
struct Way {
    /// The bits of the reading ahead.
    length: usize,
    /// The word that was taken last, and the lead before it. The first word of all has none.
    taken: usize,
    before: Option<Lead>,
}

/// Dijkstra's search over the leads.
struct Race<'w> {
    words: &'w [Bits],
    /// By word, and by the bits matched.
    ways: Vec<Vec<Option<Way>>>,
    pending: BinaryHeap<Reverse<(usize, Lead)>>,
}

impl<'w> Race<'w> {
    fn new(words: &'w [Bits]) -> Self {
        let ways = words.iter().map(|word| vec![None; word.len() + 1]).collect();
        Self { words, ways, pending: BinaryHeap::new() }
    }

    /// The words of both readings, in the order in which they are taken.
    fn run(mut self) -> Option<Vec<usize>> {
        let words = self.words;
        let Prefixes { sorted, nodes } = Prefixes::new(words);
        for (word, bits) in words.iter().enumerate() {
            self.offer(Lead { word, matched: 0 }, Way { length: bits.len(), taken: word, before: None });
        }
        let mut is_overtaken = vec![false; nodes.len()];
        while let Some(Reverse((length, lead))) = self.pending.pop() {
            let suffix = &words[lead.word].0[lead.matched..];
            if suffix.is_empty() {
                return Some(self.words_taken(lead));
            }
            if self.ways[lead.word][lead.matched].is_some_and(|way| way.length < length) {
                continue;
            }
            let (before, mut node) = (Some(lead), 0);
            for (depth, bit) in (1..).zip(suffix.iter().by_vals()) {
                let Some(child) = nodes[node].children[usize::from(bit)] else { break };
                node = child;
                let candidates = &sorted[nodes[node].words.clone()];
                // Two readings must start with different words.
                let taken = candidates[0];
                if words[taken].len() == depth && (lead.matched > 0 || taken != lead.word) {
                    self.offer(Lead { matched: lead.matched + depth, ..lead }, Way { length, taken, before });
                }
                // Longer words overtake. The first lead with this suffix is the shortest, so once is enough.
                if depth == suffix.len()
                    && lead.matched > 0
                    && !std::mem::replace(&mut is_overtaken[node], true)
                {
                    for &taken in candidates {
                        let length = length + words[taken].len() - depth;
                        self.offer(Lead { word: taken, matched: depth }, Way { length, taken, before });
                    }
                }
            }
        }
        None
    }

    fn offer(&mut self, lead: Lead, way: Way) {
        let known = &mut self.ways[lead.word][lead.matched];
        if known.is_none_or(|known| way.length < known.length) {
            *known = Some(way);
            self.pending.push(Reverse((way.length, lead)));
        }
    }

    fn words_taken(&self, last: Lead) -> Vec<usize> {
        let way_to = |lead: Lead| self.ways[lead.word][lead.matched];
        let backwards = std::iter::successors(way_to(last), |way| way_to(way.before?));
        let mut taken: Vec<usize> = backwards.map(|way| way.taken).collect();
        taken.reverse();
        taken
    }
}
