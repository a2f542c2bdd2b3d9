//! Kraft's sum.

use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The sum of 2<sup>-length</sup> over a list of word lengths, kept exact however long the words are.
///
/// A prefix code with those lengths exists if the sum is at most 1. Its tree is full, with two children
/// at every inner node, if the sum is exactly 1.
///
/// ```
/// use huff::code::KraftSum;
///
/// let sum = KraftSum::new([1, 2, 3]);
/// assert_eq!((sum.to_fraction(), sum.to_f64()), (Some((7, 8)), 0.875));
/// assert!(sum.cmp_to_one().is_lt());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KraftSum {
    whole: u64,
    /// The binary places after the point that hold a 1, the finest first.
    places: Vec<usize>,
}

impl KraftSum {
    /// Adds up the terms for these word lengths.
    pub fn new(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut terms = BTreeMap::new();
        for length in lengths {
            *terms.entry(length).or_insert(0) += 1;
        }
        let mut places = Vec::new();
        while let Some((place, count)) = terms.pop_last() {
            if place == 0 {
                return Self { whole: count, places };
            }
            if count % 2 == 1 {
                places.push(place);
            }
            if count > 1 {
                *terms.entry(place - 1).or_insert(0) += count / 2;
            }
        }
        Self { whole: 0, places }
    }

    /// How the exact sum compares with 1.
    pub fn cmp_to_one(&self) -> Ordering {
        (self.whole, self.places.len()).cmp(&(1, 0))
    }

    /// The numerator and denominator in lowest terms, if they fit.
    pub fn to_fraction(&self) -> Option<(u128, u128)> {
        let finest = self.places.first().copied().unwrap_or(0);
        let denominator = 1_u128.checked_shl(finest.try_into().ok()?)?;
        let part: u128 = self.places.iter().map(|&place| denominator >> place).sum();
        Some((denominator.checked_mul(self.whole.into())? + part, denominator))
    }

    /// The sum, rounded.
    pub fn to_f64(&self) -> f64 {
        self.places.iter().map(|&place| (-(place as f64)).exp2()).sum::<f64>() + self.whole as f64
    }
}
