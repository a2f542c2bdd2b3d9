//! Where symbols and their weights come from: a message, or a list.

pub mod alphabet;
pub mod list;
pub mod message;
pub mod reading;
mod runs;
mod tally;
pub mod unicode;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use clap::ArgGroup;
use huff::code::Weights;
use num_integer::gcd;

use self::alphabet::Alphabet;
use self::list::{List, Values};
use self::message::Message;
use self::tally::Tally;

use super::scale::Scale;
use super::symbol::{Symbol, quoted};
use super::usage::{LIST_IN_QUOTES, wrong_usage};
use crate::cli::report::numbers::{counted, grouped};

/// As many as the library takes in a block of a list.
const LONGEST_BLOCK: i64 = 64;
pub const CHARACTERS_HINT: &str = "This is text, counted in bytes; --symbols chars counts its characters.";

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct WeightList {
    /// Use these weights: 'a:45,b:13', 'a:1/3,b:2/3', '75%,25%'
    ///
    /// Weights without names are named s1, s2, and so on. `=` may stand for `:`, and semicolons, spaces or
    /// line ends for commas. Name a space `space`, or quote it: "' ':7, ',':2".
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    freq: Option<String>,
    /// Read the weights from a list, CSV, TSV, JSON or the output of uniq -c
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    freq_file: Option<PathBuf>,
}

impl WeightList {
    pub fn is_given(&self) -> bool {
        self.freq.is_some() || self.freq_file.is_some()
    }

    pub fn reads_stdin(&self) -> bool {
        self.freq_file.as_deref() == Some(Path::new("-"))
    }

    pub fn census(&self) -> anyhow::Result<Option<Census>> {
        let list = match (&self.freq, &self.freq_file) {
            (Some(text), _) => List::typed("--freq", text, Values::Weights)?,
            (None, Some(path)) => List::saved(path, Values::Weights)?,
            (None, None) => return Ok(None),
        };
        let (weights, scale) = list.weights()?;
        Ok(Some(Census { scale, has_names: list.has_names(), ..Census::of_counts(weights, None) }))
    }
}

// A message, or just the weights of its symbols.
#[derive(clap::Args)]
#[command(group(ArgGroup::new("list").args(["freq", "freq_file"]).conflicts_with_all(["text", "symbols"])))]
pub struct Source {
    #[command(flatten)]
    message: Message,
    #[command(flatten)]
    list: WeightList,
    /// Code N symbols at a time, up to 64
    ///
    /// A text is cut into blocks. From a list of weights comes every block there is, up to 100,000, with the
    /// product of its symbols' shares.
    #[arg(long, value_name = "N", default_value_t = 1, hide_default_value = true)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=LONGEST_BLOCK))]
    block: u8,
}

/// The weights of a source's symbols, or of its blocks.
pub struct Census {
    pub weights: Weights<Symbol>,
    pub scale: Scale,
    /// None for a list.
    pub alphabet: Option<Alphabet>,
    pub block: usize,
    /// False for a list of bare weights.
    pub has_names: bool,
    /// Whether bytes were counted by default, of a text whose characters are longer than that.
    pub splits_characters: bool,
}

impl Census {
    pub fn of_counts(weights: Weights<Symbol>, alphabet: Option<Alphabet>) -> Self {
        Self {
            weights,
            scale: Scale::default(),
            alphabet,
            block: 1,
            has_names: true,
            splits_characters: false,
        }
    }

    /// What has a code word.
    pub fn noun(&self) -> &'static str {
        if self.block > 1 { "block" } else { self.alphabet.map_or("symbol", Alphabet::noun) }
    }

    /// Every block of a list's symbols, with its share.
    fn into_blocks(self, block: usize) -> anyhow::Result<Self> {
        // In lowest terms, the products stay exact for longer.
        let divisor = self.weights.iter().fold(0, |divisor, (_, weight)| gcd(divisor, weight)).max(1);
        let reduced = Weights::new(self.weights.iter().map(|(symbol, weight)| (symbol, weight / divisor)))?;
        let blocks = reduced.blocks(block).map_err(|error| match error {
            huff::code::Error::TooLarge { limit, what, .. } => {
                anyhow!(
                    "--block {block}: {} make more than {} {what}",
                    counted(reduced.len(), "symbol"),
                    grouped(limit)
                )
            }
            other => other.into(),
        })?;
        let is_spelled =
            !self.has_names || self.weights.iter().all(|(symbol, _)| symbol.text().chars().count() == 1);
        let name = |symbols: &[&&Symbol]| match is_spelled {
            true => symbols.iter().map(|symbol| symbol.text()).collect(),
            false => Vec::from_iter(symbols.iter().map(ToString::to_string)).join(" "),
        };
        let weights =
            Weights::new(blocks.iter().map(|(symbols, weight)| (Symbol::Name(name(symbols)), weight)))?;
        Ok(Self { scale: self.scale.of_shares(weights.total()), weights, block, ..self })
    }
}

impl Source {
    /// Whether no source is named, which leaves standard input.
    pub fn is_implied(&self) -> bool {
        self.message.is_implied() && !self.list.is_given()
    }

    /// Counts the symbols while `consume` reads the bytes to their end, so that one pass serves both.
    /// A list has no bytes, and `consume` is not called.
    pub fn census_while<T>(
        &self,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
    ) -> anyhow::Result<(Census, Option<T>)> {
        if let Some(file) = self.message.file().filter(|_| self.list.is_given()) {
            let file = quoted(&file.to_string_lossy());
            return Err(wrong_usage(&format!("{file} would be a file beside --freq; {LIST_IN_QUOTES}")));
        }
        let block = usize::from(self.block);
        if let Some(census) = self.list.census()? {
            return Ok((if block > 1 { census.into_blocks(block)? } else { census }, None));
        }
        let alphabet = self.message.alphabet();
        let ((weights, outcome), splits_characters) = self.message.read(|bytes| {
            let mut tally = Tally::new(bytes, alphabet, block);
            let outcome = consume(&mut tally);
            tally.finish(outcome)
        })?;
        Ok((Census { block, splits_characters, ..Census::of_counts(weights, Some(alphabet)) }, Some(outcome)))
    }
}

/// For [`Source::census_while`], where nothing else needs the bytes.
pub fn discard(bytes: &mut (dyn Read + Send)) -> anyhow::Result<u64> {
    Ok(io::copy(bytes, &mut io::sink())?)
}
