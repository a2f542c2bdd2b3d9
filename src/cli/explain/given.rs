//! A code of the user's own: its words, typed or in a file, or their lengths.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use huff::code::{Bits, Code, Error, Weights};

use super::input::Census;
use super::input::list::{List, Values};
use super::symbol::{Symbol, quoted};
use crate::cli::report::numbers::grouped;

/// Drawing a word, and searching it for a second reading, take time by the square of its length.
const LONGEST_WORD: usize = 1_000;
/// That search holds some 100 bytes for each bit of each word.
const MOST_BITS: usize = 2_000_000;

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct GivenCode {
    /// Use this code: 'a=0,b=10,c=11', or just '0,10,11'
    ///
    /// Words without names are named s1, s2, and so on. `:` may stand for `=`, and semicolons, spaces or line
    /// ends for commas. Name a space `space`, or quote it: "' '=0, ','=10".
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    code: Option<String>,
    /// Read the code from a list, CSV, TSV or JSON
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    code_file: Option<PathBuf>,
    /// Use the canonical code with these word lengths: 'a:1,b:2,c:2'
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    lengths: Option<String>,
}

/// What the user gave, which may not be a prefix code.
pub struct Given {
    list: List,
    pub lengths: Vec<usize>,
    /// None for `--lengths`.
    pub words: Option<Vec<Bits>>,
}

impl GivenCode {
    pub fn is_given(&self) -> bool {
        self.code.is_some() || self.code_file.is_some() || self.lengths.is_some()
    }

    pub fn reads_stdin(&self) -> bool {
        self.code_file.as_deref() == Some(Path::new("-"))
    }

    pub fn read(&self) -> anyhow::Result<Option<Given>> {
        let list = match (&self.code, &self.code_file, &self.lengths) {
            (Some(text), ..) => List::typed("--code", text, Values::Words)?,
            (_, Some(path), _) => List::saved(path, Values::Words)?,
            (.., Some(text)) => {
                let list = List::typed("--lengths", text, Values::Lengths)?;
                let given = Given { lengths: list.lengths(LONGEST_WORD)?, words: None, list };
                return given.check_size().map(|()| Some(given));
            }
            _ => return Ok(None),
        };
        let words = list.words()?;
        Ok(Some(Given { lengths: words.iter().map(Bits::len).collect(), words: Some(words), list }))
    }
}

impl Given {
    pub fn symbols(&self) -> Vec<Symbol> {
        self.list.symbols()
    }

    /// Refuses a code that is too large to list, draw or search. Encoding and decoding need no limit.
    pub fn check_size(&self) -> anyhow::Result<()> {
        ensure!(
            self.lengths.iter().all(|&length| length <= LONGEST_WORD)
                && self.lengths.iter().sum::<usize>() <= MOST_BITS,
            "{}: too large to examine: a word may have {} bits, and all together {}",
            self.list.origin(),
            grouped(LONGEST_WORD),
            grouped(MOST_BITS)
        );
        Ok(())
    }

    pub fn try_code(&self) -> Result<Code<Symbol>, Error> {
        let symbols = self.symbols().into_iter();
        match &self.words {
            Some(words) => Code::new(symbols.zip(words.iter().cloned())),
            None => Code::from_lengths(symbols.zip(self.lengths.iter().copied())),
        }
    }

    pub fn explain(&self, error: Error) -> anyhow::Error {
        self.list.explain(error)
    }

    pub fn code(&self) -> anyhow::Result<Code<Symbol>> {
        self.try_code().map_err(|error| self.explain(error))
    }

    /// The code's symbols in its order, with the weights that they have in a source, or else 0.
    pub fn weigh(&self, census: &Census) -> anyhow::Result<Weights<Symbol>> {
        let symbols = self.symbols();
        // Of two lists, one without names takes those of the other, in order.
        let pairs_in_order = census.alphabet.is_none() && symbols.len() == census.weights.len();
        if pairs_in_order && !self.list.has_names() {
            return Ok(census.weights.clone());
        }
        let mut unmatched: HashMap<_, _> =
            census.weights.iter().map(|(symbol, weight)| (symbol.bytes(), weight)).collect();
        let mut weights: Vec<u64> =
            symbols.iter().map(|symbol| unmatched.remove(&symbol.bytes()).unwrap_or(0)).collect();
        if pairs_in_order && !census.has_names && unmatched.len() == symbols.len() {
            weights = census.weights.iter().map(|(_, weight)| weight).collect();
        } else if let Some((symbol, _)) = census
            .weights
            .iter()
            .find(|&(symbol, weight)| weight > 0 && unmatched.contains_key(&symbol.bytes()))
        {
            let remedy = match census.splits_characters {
                true => "; --symbols chars counts characters instead of bytes",
                false if self.list.has_names() => "",
                false => "; name the words, as in a=0,b=10, or give one for each weight",
            };
            bail!("{}: no word for {}{remedy}", self.list.origin(), quoted(&symbol.to_string()));
        }
        Weights::new(symbols.into_iter().zip(weights)).map_err(|error| self.explain(error))
    }
}
