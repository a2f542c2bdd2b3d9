//! The extension of a source: its symbols taken several at a time.

use super::{Error, Weights};

/// Enough for all pairs of bytes, and few enough to build any code for in about a second.
const MOST_BLOCKS: usize = 100_000;
/// Only a lone symbol gets this far without too many blocks.
const LONGEST_BLOCK: usize = 64;
/// The weight of the heaviest block where products are scaled down: the largest power of two that fits.
const HEAVIEST_SCALED: f64 = (1_u64 << 63) as f64;

impl<S> Weights<S> {
    /// Every sequence of `length` symbols, the last place changing fastest, weighted as if the symbols were
    /// independent: by the product of their weights.
    ///
    /// If a product does not fit 64 bits, all are scaled down alike and rounded, though never to 0. Blocks of
    /// the same weights in another order still tie.
    ///
    /// ```
    /// use huff::code::{Method, Tree, Weights};
    ///
    /// let coin = Weights::new([('a', 9), ('b', 1)])?;
    /// let pairs = coin.blocks(2)?;
    /// assert_eq!(pairs.iter().nth(1), Some((&vec![&'a', &'b'], 9)));
    /// assert_eq!((Tree::new(&pairs, Method::Huffman).cost(), pairs.total()), (129, 100));
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLarge`] for more than 100,000 blocks, or more than 64 symbols in each.
    pub fn blocks(&self, length: usize) -> Result<Weights<Vec<&S>>, Error> {
        if length > LONGEST_BLOCK {
            return Err(Error::TooLarge { limit: LONGEST_BLOCK, what: "symbols in a block" });
        }
        let count = self.len().checked_pow(length as u32).filter(|&count| count <= MOST_BLOCKS);
        let count = count.ok_or(Error::TooLarge { limit: MOST_BLOCKS, what: "blocks" })?;
        let heaviest = self.weights.iter().copied().max().unwrap_or(0);
        let is_exact = heaviest.checked_pow(length as u32).is_some();
        Ok(Weights::from_distinct((0..count).map(|number| {
            let digits = (0..length as u32).rev().map(|place| number / self.len().pow(place) % self.len());
            let factors = digits.clone().map(|digit| self.weights[digit]);
            let weight =
                if is_exact { factors.product() } else { scaled_product(factors.collect(), heaviest) };
            (digits.map(|digit| &self.symbols[digit]).collect(), weight)
        })))
    }
}

fn scaled_product(mut factors: Vec<u64>, heaviest: u64) -> u64 {
    // Rounding depends on the order of the factors.
    factors.sort_unstable();
    let share: f64 = factors.iter().map(|&factor| factor as f64 / heaviest as f64).product();
    ((share * HEAVIEST_SCALED).round() as u64).max((!factors.contains(&0)).into())
}
