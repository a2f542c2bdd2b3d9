//! How much size the encoder gives up for speed. The decoder does not need to know.

use super::cost::BIT;

/// In a thinner sample, chance alone seems to pay for a cut, by up to about this much.
const THINNING_PRICE: i64 = 1000 * BIT;

/// What time is worth, in units of [`BIT`].
#[derive(Clone, Copy)]
pub(crate) struct Tradeoff {
    /// The price of sending one symbol through one fork of the trie.
    pub(super) fork_price: i64,
    /// The price of starting a segment, on top of its header: both directions have to set up its code.
    segment_price: i64,
    /// More for the square of its distinct values. That lets a table of digits change its code often, and
    /// keeps a program, whose codes take longest to build, from doing so for small gains.
    alphabet_price: i64,
    /// The bytes that are counted of a segment are the geometric mean of its length and this. What a sample
    /// loses is inverse to its size, so that balances the loss against the time.
    sampling: u64,
    /// The first pass takes one line in this many, and cuts fall at multiples of as many grains.
    pub(super) stride: usize,
}

impl Tradeoff {
    /// For level 0, where the coder is all the work. The prices are as high as keeps prose and tables within
    /// 1% of zlib's Huffman-only mode.
    pub const FAST: Self = Self {
        fork_price: BIT / 16,
        segment_price: 200 * BIT,
        alphabet_price: BIT / 14,
        sampling: 1500,
        stride: 2,
    };
    /// After fast match finding.
    pub const BALANCED: Self = Self {
        fork_price: BIT / 50,
        segment_price: 1000 * BIT,
        alphabet_price: 0,
        sampling: 4 << 10,
        stride: 1,
    };
    /// After thorough match finding, beside which the coder's time is small.
    pub const TIGHT: Self = Self {
        fork_price: BIT / 200,
        segment_price: 100 * BIT,
        alphabet_price: 0,
        sampling: 256 << 10,
        stride: 1,
    };

    /// Low bytes take every value, yet follow the loudness of a signal closely enough to pay for more codes.
    pub fn for_planes(self) -> Self {
        Self { alphabet_price: self.alphabet_price / 2, ..self.with_fine_cuts() }
    }

    pub(super) fn with_fine_cuts(self) -> Self {
        Self { stride: 1, ..self }
    }

    /// The price of cutting a segment with this many distinct values in two.
    pub(super) fn cut_price(self, distinct: u32) -> i64 {
        self.segment_price
            + THINNING_PRICE * (self.stride as i64 - 1)
            + self.alphabet_price * i64::from(distinct * distinct)
    }

    /// How many bytes to count of a segment.
    pub(super) fn sample_size(self, len: usize) -> usize {
        (len as u64 * self.sampling).isqrt() as usize
    }
}
