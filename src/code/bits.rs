//! Bit strings.

use std::fmt;
use std::str::FromStr;

use bitvec::vec::BitVec;

use super::Error;

/// A string of bits of any length: one code word, or a whole message.
///
/// It prints as `0`s and `1`s, parses from them with white space ignored, and sorts as in a dictionary.
///
/// ```
/// use huff::code::Bits;
///
/// let bits: Bits = "10 1".parse()?;
/// assert_eq!(bits.iter().collect::<Vec<_>>(), [true, false, true]);
/// assert_eq!(bits.to_string(), "101");
/// assert!(bits < "11".parse()?);
/// # Ok::<(), huff::code::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits(pub(super) BitVec);

impl Bits {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bits from first to last, with `true` for 1.
    pub fn iter(&self) -> impl Iterator<Item = bool> {
        self.0.iter().by_vals()
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        // bitvec asks again after the end, which would carry a fallible iterator past its first error.
        Self(bits.into_iter().fuse().collect())
    }
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let marks = text.chars().enumerate().filter(|(_, found)| !found.is_whitespace());
        marks
            .map(|(position, found)| match found {
                '0' | '1' => Ok(found == '1'),
                _ => Err(Error::NotABit { position, found }),
            })
            .collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.iter().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Bits({self})")
    }
}
