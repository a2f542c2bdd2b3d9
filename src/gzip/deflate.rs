//! Deflates one chunk: parses it, and cuts the parse into blocks where its statistics change.

use std::ops::Range;

use super::alphabets::{DeflatePrices, LONGEST_MATCH, SHORTEST_MATCH};
use super::block::{self, Tally};
use crate::coder::cost::BIT;
use crate::model::parse::Parser;
use crate::model::parse::Strategy::{self, Double, Fast, Lazy, Optimal};
use crate::model::parse::{Sequence, Target};
use crate::wire::BitWriter;

/// The parser of each level. A window of 32 KiB needs only small tables.
fn strategy(level: u8) -> Option<Strategy> {
    Some(match level {
        0 => return None,
        1 => Fast { hashed: 5, bits: 14 },
        2 => Double { hashed: 4, bits: 15 },
        3 => Lazy { hashed: 4, long_hashed: None, bits: 16, patience: 0 },
        4 => Lazy { hashed: 5, long_hashed: None, bits: 16, patience: 1 },
        5 => Lazy { hashed: 4, long_hashed: None, bits: 16, patience: 1 },
        6 => Lazy { hashed: 4, long_hashed: None, bits: 16, patience: 2 },
        7 => Lazy { hashed: 4, long_hashed: Some(8), bits: 17, patience: 2 },
        8 => Optimal { depth: 12, enough: 64, passes: 1 },
        _ => Optimal { depth: 64, enough: LONGEST_MATCH as usize, passes: 2 },
    })
}

/// Blocks are made of cells of about this many symbols, with matches, and without.
const CELL_SYMBOLS: usize = 2 << 10;
const LITERAL_CELL_SYMBOLS: usize = 16 << 10;

/// The price of a block beyond its header, for the time it takes to build and to read its codes.
const BLOCK_PRICE: i64 = 40 * BIT;
const LITERAL_BLOCK_PRICE: i64 = 1000 * BIT;

/// A block ends here at the latest, since a slow drift never shows from one cell to the next.
const LONGEST_BLOCK: usize = 512 << 10;

#[derive(Default)]
pub(crate) struct Deflater {
    parser: Parser<DeflatePrices>,
    parsed: Vec<Sequence>,
    /// Within DEFLATE's lengths. A sequence of length 0 is literals alone.
    sequences: Vec<Sequence>,
}

struct Block {
    bytes: Range<usize>,
    sequences: Range<usize>,
    tally: Tally,
    estimate: i64,
}

impl Block {
    fn new(bytes: Range<usize>, sequences: Range<usize>, tally: Tally) -> Self {
        Self { bytes, sequences, estimate: tally.estimate(), tally }
    }
}

impl Deflater {
    /// The most that it takes for a chunk of `len` bytes.
    pub fn memory(len: usize, level: u8) -> usize {
        strategy(level).map_or(0, |strategy| strategy.memory(len, DeflatePrices::WINDOW) + 12 * len)
    }

    /// Replaces `out` with the blocks of `chunk`, which must not be empty.
    pub fn deflate(&mut self, chunk: &[u8], level: u8, is_last: bool, out: &mut Vec<u8>) {
        let (cell_symbols, price) = if level == 0 {
            (LITERAL_CELL_SYMBOLS, LITERAL_BLOCK_PRICE)
        } else {
            (CELL_SYMBOLS, BLOCK_PRICE)
        };
        self.parse(chunk, level, cell_symbols as u32);
        out.clear();
        let mut bits = BitWriter::new(out);
        let mut write = |block: Block, is_last: bool| {
            block::write(
                &chunk[block.bytes],
                &self.sequences[block.sequences],
                block.tally,
                is_last,
                &mut bits,
            );
        };
        let mut open = self.cell(chunk, 0, 0, cell_symbols);
        while open.bytes.end < chunk.len() {
            let cell = self.cell(chunk, open.bytes.end, open.sequences.end, cell_symbols);
            let (bytes, sequences) =
                (open.bytes.start..cell.bytes.end, open.sequences.start..cell.sequences.end);
            let joined = Block::new(bytes, sequences, open.tally.joined(&cell.tally));
            if joined.estimate <= open.estimate + cell.estimate + price && open.bytes.len() < LONGEST_BLOCK {
                open = joined;
            } else {
                write(std::mem::replace(&mut open, cell), false);
            }
        }
        write(open, is_last);
        if !is_last && bits.bits_into_byte() > 0 {
            block::write_stored(&[], false, &mut bits);
        }
        bits.pad();
    }

    fn parse(&mut self, chunk: &[u8], level: u8, longest_run: u32) {
        self.parsed.clear();
        if let Some(strategy) = strategy(level) {
            self.parser.start(chunk.len(), strategy);
            let mut at = 0;
            while at < chunk.len() {
                at = self.parser.parse_slice(chunk, at, &mut self.parsed);
            }
        }
        let covered: u32 = self.parsed.iter().map(|sequence| sequence.literals + sequence.length).sum();
        let tail = Sequence { literals: chunk.len() as u32 - covered, length: 0, distance: 0 };
        self.sequences.clear();
        for &(mut rest) in self.parsed.iter().chain([&tail]) {
            while rest.literals > longest_run {
                self.sequences.push(Sequence { literals: longest_run, length: 0, distance: 0 });
                rest.literals -= longest_run;
            }
            while rest.length > LONGEST_MATCH {
                let length = LONGEST_MATCH.min(rest.length - SHORTEST_MATCH);
                self.sequences.push(Sequence { length, ..rest });
                (rest.literals, rest.length) = (0, rest.length - length);
            }
            self.sequences.push(rest);
        }
    }

    /// The cell that starts at byte `start` and sequence `first`.
    fn cell(&self, chunk: &[u8], start: usize, first: usize, cell_symbols: usize) -> Block {
        let (mut end, mut after, mut symbols) = (start, first, 0);
        while symbols < cell_symbols && end < chunk.len() {
            let Sequence { literals, length, .. } = self.sequences[after];
            (end, after, symbols) =
                (end + (literals + length) as usize, after + 1, symbols + literals as usize + 1);
        }
        Block::new(start..end, first..after, Tally::of(&chunk[start..end], &self.sequences[first..after]))
    }
}
