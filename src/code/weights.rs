//! Symbols with their weights.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use super::Error;

/// Distinct symbols in a set order, each with a weight: its count, or any multiple of its probability.
///
/// The order breaks ties, and it is the one that [`Method::HuTucker`](super::Method::HuTucker) keeps.
/// Sums are taken in 128 bits, so they are exact for any weights.
///
/// ```
/// use huff::code::Weights;
///
/// let counted = Weights::count("abac".chars());
/// assert_eq!(counted, Weights::new([('a', 2), ('b', 1), ('c', 1)])?);
/// assert_eq!((counted.total(), counted.entropy()), (4, 6.0));
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights<S> {
    pub(super) symbols: Vec<S>,
    pub(super) weights: Vec<u64>,
}

impl<S: Ord> Weights<S> {
    /// Takes the symbols in the order given. A symbol of weight 0 still gets a word.
    ///
    /// # Errors
    /// [`Error::RepeatedSymbol`] if a symbol is given twice.
    pub fn new(entries: impl IntoIterator<Item = (S, u64)>) -> Result<Self, Error> {
        let weights = Self::from_distinct(entries);
        check_distinct(&weights.symbols, &sorted_order(&weights.symbols))?;
        Ok(weights)
    }

    /// Counts the symbols of a message, and puts them in ascending order.
    pub fn count(message: impl IntoIterator<Item = S>) -> Self {
        let mut counts = BTreeMap::new();
        for symbol in message {
            *counts.entry(symbol).or_insert(0) += 1;
        }
        Self::from_distinct(counts)
    }
}

impl<S> Weights<S> {
    pub(super) fn from_distinct(entries: impl IntoIterator<Item = (S, u64)>) -> Self {
        let (symbols, weights) = entries.into_iter().unzip();
        Self { symbols, weights }
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// Each symbol with its weight, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, u64)> {
        self.symbols.iter().zip(self.weights.iter().copied())
    }

    /// The sum of the weights.
    pub fn total(&self) -> u128 {
        self.weights.iter().copied().map(u128::from).sum()
    }

    /// Shannon's entropy of the whole message in bits: no prefix code costs less.
    /// Divide by [`total`](Self::total) for bits a symbol.
    pub fn entropy(&self) -> f64 {
        let total = self.total();
        self.weights.iter().filter(|&&weight| weight > 0).fold(0.0, |bits, &weight| {
            let (own, others) = (weight as f64, (total - u128::from(weight)) as f64);
            // For a symbol that is nearly everything, `total / own` would round to 1 and lose its bits.
            let each = if others < own { (others / own).ln_1p() / LN_2 } else { (total as f64 / own).log2() };
            bits + own * each
        })
    }
}

/// The indices of `symbols` by ascending symbol. Equal symbols stay in order.
pub(super) fn sorted_order<S: Ord>(symbols: &[S]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..symbols.len()).collect();
    order.sort_by_key(|&index| &symbols[index]);
    order
}

/// Reports the earliest entry that repeats a symbol. `order` is the symbols' [`sorted_order`].
pub(super) fn check_distinct<S: Eq>(symbols: &[S], order: &[usize]) -> Result<(), Error> {
    match order.windows(2).filter(|pair| symbols[pair[0]] == symbols[pair[1]]).min_by_key(|pair| pair[1]) {
        Some(pair) => Err(Error::RepeatedSymbol { first: pair[0], second: pair[1] }),
        None => Ok(()),
    }
}
