//! A frequency counter for streams of bytes.

use super::Weights;

/// Neighbouring bytes are often equal, and an increment has to wait for the last one to the same counter.
/// With a table for each byte of a 64-bit word they do not meet, and all still fit the first-level cache.
const TABLES: usize = 8;

/// Counts bytes piece by piece, in constant memory, and far faster than [`Weights::count`].
///
/// ```
/// use huff::code::{ByteCounter, Weights};
///
/// let mut counter = ByteCounter::new();
/// counter.add(b"missi");
/// counter.add(b"ssippi");
/// assert_eq!(counter.weights(), Weights::count(*b"mississippi"));
/// ```
#[derive(Clone, Debug)]
pub struct ByteCounter {
    /// A row is one cache line longer than it needs to be. Otherwise a byte's counters would lie a multiple
    /// of 4 KiB apart, which processors take for the same address at first.
    tables: Box<[[u64; 256 + 8]; TABLES]>,
}

impl ByteCounter {
    /// A counter that has seen nothing.
    pub fn new() -> Self {
        Self { tables: Box::new([[0; _]; _]) }
    }

    /// Counts the next piece.
    pub fn add(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks::<TABLES>();
        for word in words {
            for (table, &byte) in self.tables.iter_mut().zip(word) {
                table[usize::from(byte)] += 1;
            }
        }
        for &byte in rest {
            self.tables[0][usize::from(byte)] += 1;
        }
    }

    /// The bytes seen so far, in ascending order, with their counts.
    pub fn weights(&self) -> Weights<u8> {
        let count = |byte: u8| self.tables.iter().map(|table| table[usize::from(byte)]).sum();
        Weights::from_distinct((0..=u8::MAX).map(|byte| (byte, count(byte))).filter(|&(_, count)| count > 0))
    }
}

impl Default for ByteCounter {
    fn default() -> Self {
        Self::new()
    }
}
