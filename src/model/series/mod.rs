//! One codec for a series of integers. It knows nothing of files or text.
//!
//! A series is written in one of a few forms, most of which turn it into simpler series:
//!
//! ```text
//! gaps -> multiples -> dictionary -> differences -> linear -> tokens and raw bits -> lists -> the Huffman coder
//! ```
//! `plan` picks the forms from a sample; `encode` and `decode` only follow them. All arithmetic wraps, so
//! any series comes back exactly, however badly it was predicted.

mod census;
pub(super) mod cost;
mod decode;
mod differences;
mod divisor;
mod encode;
mod fit;
pub(super) mod gaps;
mod lag;
mod lane;
mod linear;
mod plan;
mod tokens;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
pub(super) use lane::{Lane, extremes};

/// One value, again and again.
const CONSTANT: u8 = 0;
/// A base, and a byte to add for each value.
const BYTES: u8 = 1;
/// A token for the sign and size of each value, and raw bits for its place among those of that size.
const TOKENS: u8 = 2;
/// Each value less the one a fixed number of places before it.
const DIFFERENCES: u8 = 3;
/// Each value less a weighted sum of earlier ones.
const LINEAR: u8 = 4;
/// Quotients and remainders.
const MULTIPLES: u8 = 5;
/// Entries, an index for each value, and the values that have no entry.
const DICTIONARY: u8 = 6;
/// One value in the places that a bitmap marks, and a series for the others.
const GAPS: u8 = 7;

/// The format's limit on the forms that make up one series. Each costs a pass, and may take only two bytes.
const MOST_FORMS: usize = 48;

/// The format's limit on those of them that are linear, multiples or a dictionary. Each holds a series in memory.
const MOST_BRANCHES: usize = 6;

fn is_a_branch(form: u8) -> bool {
    matches!(form, LINEAR | MULTIPLES | DICTIONARY)
}

/// The format's limit on the length of a series.
pub(super) const LONGEST_SERIES: usize = 1 << 17;

/// One of a thing for each size of integer.
#[derive(Default)]
pub(super) struct Lanes<Narrow, Wide> {
    pub narrow: Narrow,
    pub wide: Wide,
}

pub(super) type Encoders = Lanes<Encoder<i32>, Encoder<i64>>;
pub(super) type Decoders = Lanes<Decoder<i32>, Decoder<i64>>;
