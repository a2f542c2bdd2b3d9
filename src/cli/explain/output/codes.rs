//! A code as a list of rows: symbol, count, share, length and word.

use std::cmp::Reverse;
use std::io::{self, Write};

use huff::code::{Bits, Code, Weights};
use serde::{Serialize, Serializer};

use super::json::Exact;
use super::table::{self, Column};
use super::{BAR, WORD, percent};
use crate::cli::explain::decimal::Scale;
use crate::cli::explain::symbol::Symbol;

/// The longest bar, in cells. With it a table of a large file still fits 80 columns.
const BAR_CELLS: usize = 12;
/// A cell filled by no eighths, one eighth, and so on.
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub struct Listing {
    rows: Vec<Row>,
    scale: Scale,
}

struct Row {
    symbol: Symbol,
    weight: u64,
    word: Bits,
}

impl Listing {
    /// Lists a code that was built from `weights`, the heaviest symbol first.
    pub fn new(weights: &Weights<Symbol>, code: &Code<Symbol>, scale: Scale) -> Self {
        let pairs = weights.iter().zip(code.iter());
        let mut rows: Vec<Row> = pairs
            .map(|((symbol, weight), (_, word))| Row { symbol: symbol.clone(), weight, word: word.clone() })
            .collect();
        rows.sort_by_key(|row| Reverse(row.weight));
        Self { rows, scale }
    }

    /// For codes whose point is the order of their words.
    pub fn sort_by_word(&mut self) {
        self.rows.sort_by(|one, other| one.word.cmp(&other.word));
    }

    /// `headings` name the columns of the symbols, their weights, and their words.
    pub fn write(&self, out: &mut dyn Write, headings: [&str; 3]) -> io::Result<()> {
        let [symbols, weights, words] = headings;
        let rows = || self.rows.iter();
        let total: f64 = rows().map(|row| row.weight as f64).sum();
        let heaviest = rows().map(|row| row.weight).max().unwrap_or(0);
        let columns = [
            Column::left(symbols, rows().map(|row| row.symbol.to_string())),
            Column::right(weights, rows().map(|row| self.scale.aligned(row.weight.into()))),
            Column::right("share", rows().map(|row| share(row.weight, total))),
            Column::left("", rows().map(|row| bar(row.weight, heaviest))).styled(BAR),
            Column::right("bits", rows().map(|row| row.word.len().to_string())),
            Column::left(words, rows().map(|row| row.word.to_string())).styled(WORD),
        ];
        table::write(out, &columns)
    }
}

fn share(weight: u64, total: f64) -> String {
    let share = percent(weight as f64, total);
    if weight > 0 && share == "0.0%" { "<0.1%".into() } else { share }
}

fn bar(weight: u64, heaviest: u64) -> String {
    let eighths = (u128::from(weight) * 8 * BAR_CELLS as u128).div_ceil(heaviest.max(1).into()) as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}

impl Serialize for Listing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct JsonRow {
            symbol: String,
            count: Exact,
            length: usize,
            code: String,
        }
        serializer.collect_seq(self.rows.iter().map(|row| JsonRow {
            symbol: row.symbol.text(),
            count: Exact(row.weight.into(), self.scale),
            length: row.word.len(),
            code: row.word.to_string(),
        }))
    }
}
