//! What kind of data a parser is in.

use crate::coder::cost::{BIT, entropy_bits, log2};

/// What to look for. The cheaper the literals, the longer a match must be to pay; and hashing as many bytes
/// keeps the chains free of those that do not.
#[derive(Clone, Copy, Default)]
pub(super) struct Texture {
    /// The bytes that are hashed for short matches, and for long ones.
    pub hashed: [usize; 2],
    /// The same for level 1, which has one hash for both.
    pub hashed_alone: usize,
    pub literal_price: i64,
}

impl Texture {
    const TEXT: Self = Self { hashed: [4, 6], hashed_alone: 6, literal_price: 6 * BIT };
    const BINARY: Self = Self { hashed: [3, 5], hashed_alone: 4, literal_price: 7 * BIT };
    /// A sample of text has no more different bytes than this, and one of DNA no more than the few.
    const TEXT_VALUES: u32 = 110;
    const FEW_VALUES: u32 = 8;

    /// Judges by 2 KiB at most, spread over `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        let mut counts = [0; 256];
        bytes
            .chunks(32)
            .step_by(bytes.len().div_ceil(2 << 10))
            .flatten()
            .for_each(|&byte| counts[usize::from(byte)] += 1);
        let values = counts.iter().filter(|&&count| count > 0).count() as u32;
        let entropy = entropy_bits(&counts) / i64::from(counts.iter().sum::<u32>());
        // In DNA, hex and base 64, most matches are there by chance. Literals then cost just the entropy, and
        // the rare matches more than usual, which comes to the same as cheaper literals.
        if values <= Self::FEW_VALUES {
            Self { hashed: [8, 8], hashed_alone: 6, literal_price: (entropy * 15 / 16).max(BIT) }
        } else if entropy + BIT / 8 > log2(values) {
            Self { literal_price: entropy * 3 / 4, ..Self::TEXT }
        } else if values <= Self::TEXT_VALUES {
            Self::TEXT
        } else {
            Self::BINARY
        }
    }
}
