//! What each level does.

use super::parse::Strategy::{self, Double, Fast, Lazy, Optimal};
use crate::coder::Tradeoff;

#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Larger chunks find matches further back, and take more memory in both directions.
    pub chunk_size: usize,
    pub strategy: Option<Strategy>,
    pub tradeoff: Tradeoff,
}

impl Level {
    /// `level` is 0 to 9.
    pub fn get(level: u8) -> Self {
        let (mebibytes, strategy) = match level {
            0 => return Self { chunk_size: 1 << 20, strategy: None, tradeoff: Tradeoff::FAST },
            1 => (2, Fast { hashed: 7, bits: 15 }),
            2 => (4, Fast { hashed: 6, bits: 16 }),
            3 => (4, Double { hashed: 6, bits: 17 }),
            4 => (8, Lazy { hashed: 6, long_hashed: None, bits: 18, patience: 0 }),
            5 => (8, Lazy { hashed: 6, long_hashed: None, bits: 19, patience: 1 }),
            6 => (8, Lazy { hashed: 6, long_hashed: None, bits: 20, patience: 2 }),
            7 => (8, Lazy { hashed: 5, long_hashed: Some(10), bits: 21, patience: 2 }),
            8 => (8, Optimal { depth: 16, enough: 96, passes: 1 }),
            _ => (16, Optimal { depth: 40, enough: 256, passes: 1 }),
        };
        let tradeoff = if level < 4 { Tradeoff::BALANCED } else { Tradeoff::TIGHT };
        Self { chunk_size: mebibytes << 20, strategy: Some(strategy), tradeoff }
    }
}
