//! A code table: symbols, their words, and the trie that leads back.

use std::borrow::Borrow;

use super::trie::Trie;
use super::weights::{check_distinct, sorted_order};
use super::{Bits, Error, KraftSum};

/// A length is a few bytes to give and takes a node for each bit, so a slip must not be taken at its word.
const LONGEST_BY_LENGTH: usize = 65_535;

/// A prefix code: a word for each symbol, and no word the start of another.
///
/// [`Tree::code`](super::Tree::code) gives one for some weights, and [`Code::new`] takes the words as given.
///
/// ```
/// use huff::code::{Code, Error};
///
/// let code = Code::new([('a', "0".parse()?), ('b', "10".parse()?), ('c', "11".parse()?)])?;
/// assert_eq!(code.encode("cab".chars())?.to_string(), "11010");
/// assert_eq!(code.decode(&"10 0".parse()?)?, [&'b', &'a']);
/// assert!(matches!(code.decode(&"01".parse()?), Err(Error::UnfinishedWord { start: 1, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Code<S> {
    symbols: Vec<S>,
    words: Vec<Bits>,
    /// Indices by ascending symbol, to find a symbol's word.
    sorted: Vec<usize>,
    trie: Trie,
}

impl<S: Ord> Code<S> {
    /// Checks that the words are a prefix code. Its tree need not be full.
    ///
    /// # Errors
    /// [`Error::RepeatedSymbol`], [`Error::EmptyWord`], or [`Error::NotPrefixFree`] with the first clash.
    pub fn new(entries: impl IntoIterator<Item = (S, Bits)>) -> Result<Self, Error> {
        let (symbols, words): (Vec<S>, Vec<Bits>) = entries.into_iter().unzip();
        let sorted = sorted_order(&symbols);
        check_distinct(&symbols, &sorted)?;
        Ok(Self { trie: Trie::from_words(&words)?, symbols, words, sorted })
    }

    /// The [canonical](Self::into_canonical) code with these word lengths.
    ///
    /// ```
    /// use huff::code::Code;
    ///
    /// let code = Code::from_lengths([('a', 2), ('b', 1), ('c', 3)])?;
    /// assert_eq!(code.encode("abc".chars())?.to_string(), "100110");
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::RepeatedSymbol`], [`Error::EmptyWord`], [`Error::TooShort`] if no prefix code has the lengths,
    /// or [`Error::TooLarge`] for one above 65,535.
    pub fn from_lengths(entries: impl IntoIterator<Item = (S, usize)>) -> Result<Self, Error> {
        let (symbols, lengths): (Vec<S>, Vec<usize>) = entries.into_iter().unzip();
        let sorted = sorted_order(&symbols);
        check_distinct(&symbols, &sorted)?;
        if let Some(entry) = lengths.iter().position(|&length| length == 0) {
            return Err(Error::EmptyWord { entry });
        }
        if lengths.iter().any(|&length| length > LONGEST_BY_LENGTH) {
            return Err(Error::TooLarge { limit: LONGEST_BY_LENGTH, what: "bits in a word" });
        }
        if KraftSum::new(lengths.iter().copied()).cmp_to_one().is_gt() {
            return Err(Error::TooShort {});
        }
        let trie = Trie::canonical(sorted.iter().map(|&leaf| (leaf, lengths[leaf])));
        Ok(Self { words: trie.words(), trie, symbols, sorted })
    }

    pub(super) fn from_trie(symbols: Vec<S>, trie: Trie) -> Self {
        Self { words: trie.words(), sorted: sorted_order(&symbols), symbols, trie }
    }

    /// The canonical code with the same lengths, which the lengths alone describe: words count upwards,
    /// shorter ones first, and by ascending symbol within a length.
    ///
    /// ```
    /// use huff::code::Code;
    ///
    /// let code = Code::new([('a', "01".parse()?), ('b', "1".parse()?), ('c', "00".parse()?)])?;
    /// let words: Vec<_> = code.into_canonical().iter().map(|(_, word)| word.to_string()).collect();
    /// assert_eq!(words, ["10", "0", "11"]);
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    #[must_use]
    pub fn into_canonical(self) -> Self {
        let trie = Trie::canonical(self.sorted.iter().map(|&leaf| (leaf, self.words[leaf].len())));
        Self { words: trie.words(), trie, ..self }
    }

    /// The word for a symbol, if it has one.
    pub fn word(&self, symbol: &S) -> Option<&Bits> {
        let found = self.sorted.binary_search_by(|&index| self.symbols[index].cmp(symbol)).ok()?;
        Some(&self.words[self.sorted[found]])
    }

    /// The words of a message, joined.
    ///
    /// # Errors
    /// [`Error::UnknownSymbol`] at the first symbol that has no word.
    pub fn encode(&self, message: impl IntoIterator<Item = impl Borrow<S>>) -> Result<Bits, Error> {
        let mut bits = Bits::default();
        for (position, symbol) in message.into_iter().enumerate() {
            let word = self.word(symbol.borrow()).ok_or(Error::UnknownSymbol { position })?;
            bits.0.extend_from_bitslice(&word.0);
        }
        Ok(bits)
    }
}

impl<S> Code<S> {
    /// The message that the bits spell, found by walking the trie a bit at a time.
    ///
    /// # Errors
    /// [`Error::DeadEnd`] if the bits lead nowhere, [`Error::UnfinishedWord`] if they end inside a word.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<&S>, Error> {
        Ok(self.trie.walk(bits)?.into_iter().map(|leaf| &self.symbols[leaf]).collect())
    }

    /// Each symbol with its word, in the order in which the symbols were given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, &Bits)> {
        self.symbols.iter().zip(&self.words)
    }
}
