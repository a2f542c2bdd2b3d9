//! A code as a list of rows: symbol, count, share, length and word.

use std::cmp::Reverse;
use std::io::{self, Write};

use huff::code::{Bits, Code, Weights};
use serde::{Serialize, Serializer};

use super::json::Exact;
use super::table::{self, Column};
use super::{BAR, FAINT, WORD, percent};
use crate::cli::explain::scale::Scale;
use crate::cli::explain::symbol::Symbol;
use crate::cli::report::numbers::grouped;

/// The longest bar, in cells. With it a table of a large file still fits 80 columns.
const BAR_CELLS: usize = 12;
/// A cell filled by no eighths, one eighth, and so on.
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub struct Listing {
    /// The heaviest first.
    rows: Vec<Row>,
    /// None for a code without weights, which are all 0 then.
    scale: Option<Scale>,
    is_by_word: bool,
}

pub struct Row {
    pub symbol: Symbol,
    pub weight: u64,
    pub word: Bits,
}

impl Listing {
    /// Lists a code whose words are in the order of `weights`.
    pub fn new(weights: &Weights<Symbol>, code: &Code<Symbol>, scale: Scale) -> Self {
        let pairs = weights.iter().zip(code.iter());
        let mut rows: Vec<Row> = pairs
            .map(|((symbol, weight), (_, word))| Row { symbol: symbol.clone(), weight, word: word.clone() })
            .collect();
        rows.sort_by_key(|row| Reverse(row.weight));
        Self { rows, scale: Some(scale), is_by_word: false }
    }

    pub fn without_weights(code: &Code<Symbol>) -> Self {
        let row =
            |(symbol, word): (&Symbol, &Bits)| Row { symbol: symbol.clone(), weight: 0, word: word.clone() };
        Self { rows: code.iter().map(row).collect(), scale: None, is_by_word: false }
    }

    /// For codes whose point is the order of their words.
    pub fn sort_by_word(&mut self) {
        self.is_by_word = true;
    }

    pub fn scale(&self) -> Option<Scale> {
        self.scale
    }

    /// The `most` heaviest rows, in the order in which they are listed.
    pub fn rows(&self, most: usize) -> Vec<&Row> {
        let mut rows: Vec<&Row> = self.rows.iter().take(most).collect();
        if self.is_by_word {
            rows.sort_by_key(|row| &row.word);
        }
        rows
    }

    /// The sum of weight times word length.
    pub fn cost(&self) -> u128 {
        self.rows.iter().map(|row| u128::from(row.weight) * row.word.len() as u128).sum()
    }

    /// The variance of the word length, unless nothing has weight.
    pub fn variance(&self) -> Option<f64> {
        let total = Some(weight_of(&self.rows)).filter(|&total| total > 0.0)?;
        let mean = self.cost() as f64 / total;
        let square = |row: &Row| row.weight as f64 * (row.word.len() as f64 - mean).powi(2);
        Some(self.rows.iter().map(square).sum::<f64>() / total)
    }

    /// Writes at `most` so many rows, and a line for the rest. `headings` name the columns of the symbols,
    /// their weights, and their words.
    pub fn write(&self, out: &mut dyn Write, headings: [&str; 3], most: usize) -> io::Result<()> {
        let [symbols, weights, words] = headings;
        let shown = self.rows(most);
        let rows = || shown.iter();
        let (total, heaviest) = (weight_of(&self.rows), self.rows.first().map_or(0, |row| row.weight));
        let mut columns = vec![Column::left(symbols, rows().map(|row| row.symbol.to_string())).elastic()];
        if let Some(scale) = self.scale {
            columns.extend([
                Column::right(weights, rows().map(|row| scale.aligned(row.weight.into()))),
                Column::right("share", rows().map(|row| share(row.weight as f64, total))),
                Column::left("", rows().map(|row| bar(row.weight, heaviest))).styled(BAR).optional(),
            ]);
        }
        columns.extend([
            Column::right("length", rows().map(|row| row.word.len().to_string())),
            Column::left(words, rows().map(|row| row.word.to_string())).styled(WORD),
        ]);
        table::write(out, &columns)?;

        let rest = &self.rows[shown.len()..];
        if !rest.is_empty() {
            let together = self.scale.map(|_| format!(", {} together", share(weight_of(rest), total)));
            let (count, together) = (grouped(rest.len()), together.unwrap_or_default());
            writeln!(out, "{FAINT}and {count} more{together}; --all lists them{FAINT:#}")?;
        }
        Ok(())
    }
}

fn weight_of(rows: &[Row]) -> f64 {
    rows.iter().map(|row| u128::from(row.weight)).sum::<u128>() as f64
}

fn share(weight: f64, total: f64) -> String {
    let share = percent(weight, total);
    if weight > 0.0 && share == "0.0%" { "<0.1%".into() } else { share }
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
        serializer.collect_seq(self.rows(usize::MAX).into_iter().map(|row| JsonRow {
            symbol: row.symbol.text(),
            count: Exact(row.weight.into(), self.scale.unwrap_or_default()),
            length: row.word.len(),
            code: row.word.to_string(),
        }))
    }
}
