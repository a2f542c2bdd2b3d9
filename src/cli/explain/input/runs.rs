//! Counts symbols of several bytes or characters: words, and blocks.

use std::collections::HashMap;

use anyhow::ensure;

use super::alphabet::Alphabet;
use super::reading::MOST_SYMBOLS;
use crate::cli::explain::symbol::Symbol;
use crate::cli::report::numbers::grouped;

/// The most that the distinct symbols may hold in all. A file without white space is one word.
const LIMIT_MIB: usize = 64;

pub struct RunCounter {
    alphabet: Alphabet,
    block: usize,
    /// The block so far, with a space after each whole word, and how many symbols it has.
    run: Vec<u8>,
    symbols: usize,
    counts: HashMap<Vec<u8>, u64>,
    held_bytes: usize,
}

impl RunCounter {
    pub fn new(alphabet: Alphabet, block: usize) -> Self {
        Self { alphabet, block, run: Vec::new(), symbols: 0, counts: HashMap::new(), held_bytes: 0 }
    }

    pub fn add_byte(&mut self, byte: u8) {
        self.run.push(byte);
        self.end_symbol();
    }

    pub fn add_character(&mut self, character: char) {
        let is_words = self.alphabet == Alphabet::Words;
        if !(is_words && character.is_whitespace()) {
            self.run.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            if !is_words {
                self.end_symbol();
            }
        } else if self.run.last().is_some_and(|&last| last != b' ') {
            self.run.push(b' ');
            self.end_symbol();
        }
    }

    fn end_symbol(&mut self) {
        self.symbols += 1;
        if self.symbols == self.block {
            self.end_run();
        }
    }

    fn end_run(&mut self) {
        if self.alphabet == Alphabet::Words {
            self.run.pop_if(|last| *last == b' ');
        }
        if let Some(count) = self.counts.get_mut(&self.run) {
            *count += 1;
        } else if !self.run.is_empty() {
            self.held_bytes += self.run.len();
            self.counts.insert(self.run.clone(), 1);
        }
        self.run.clear();
        self.symbols = 0;
    }

    pub fn check_size(&self) -> anyhow::Result<()> {
        let noun = if self.block > 1 { "block" } else { self.alphabet.noun() };
        ensure!(self.counts.len() <= MOST_SYMBOLS, "more than {} distinct {noun}s", grouped(MOST_SYMBOLS));
        ensure!(
            self.held_bytes + self.run.len() <= LIMIT_MIB << 20,
            "more than {LIMIT_MIB} MiB of distinct {noun}s"
        );
        Ok(())
    }

    /// In ascending order. What is left at the end is a shorter block.
    pub fn finish(mut self) -> anyhow::Result<Vec<(Symbol, u64)>> {
        self.end_run();
        self.check_size()?;
        let mut counts = Vec::from_iter(self.counts);
        counts.sort_unstable();
        let symbol = |run: Vec<u8>| match self.alphabet {
            Alphabet::Bytes => Symbol::Bytes(run),
            Alphabet::Chars | Alphabet::Words => Symbol::Name(String::from_utf8_lossy(&run).into()),
        };
        Ok(counts.into_iter().map(|(run, count)| (symbol(run), count)).collect())
    }
}
