//! Which code a command is about: one that a method builds, the best within a length, or the user's own.

use std::io::{self, IsTerminal, Read};

use anyhow::anyhow;
use huff::code::{Code, Error, Tree, Weights};

use super::given::{Given, GivenCode};
use super::input::{Census, Source};
use super::method::Method;
use super::output::codes::Listing;
use super::symbol::Symbol;
use super::usage::wrong_usage;
use crate::cli::report::numbers::counted;

#[derive(clap::Args)]
pub struct Choice {
    /// How to build the code
    #[arg(long, value_enum, default_value_t, conflicts_with = "GivenCode")]
    pub method: Method,
    /// Build the cheapest code that has no word longer than N bits
    #[arg(long, value_name = "N")]
    pub max_length: Option<usize>,
    /// Use the canonical words for the same lengths
    #[arg(long)]
    pub canonical: bool,
    #[command(flatten)]
    pub given: GivenCode,
}

/// The chosen code, and what it is for.
pub struct Subject<T> {
    pub listing: Listing,
    /// None for a given code without a source.
    pub census: Option<Census>,
    /// What became of the source's bytes, if it has any.
    pub outcome: Option<T>,
}

impl Choice {
    /// The code's name, in tables and in JSON.
    pub fn name(&self) -> &'static str {
        match self.max_length {
            _ if self.given.is_given() => "given",
            Some(_) => "limited",
            None => self.method.name(),
        }
    }

    /// The tree of `--method` or `--max-length`.
    pub fn tree<'w>(&self, weights: &'w Weights<Symbol>) -> anyhow::Result<Tree<'w, Symbol>> {
        let Some(max_length) = self.max_length else { return Ok(Tree::new(weights, self.method.into())) };
        if self.method != Method::Huffman {
            return Err(wrong_usage("--max-length builds the cheapest code, so it takes no other --method"));
        }
        Tree::limited(weights, max_length).map_err(|error| match error {
            Error::TooShort { .. } => {
                let needed = Tree::new(weights, Method::Fixed.into()).lengths()[0];
                let symbols = counted(weights.len(), "symbol");
                anyhow!("--max-length {max_length}: too short for {symbols}; the least is {needed}")
            }
            other => other.into(),
        })
    }

    pub fn built_code(&self, weights: &Weights<Symbol>) -> anyhow::Result<Code<Symbol>> {
        Ok(self.reworded(self.tree(weights)?.code()))
    }

    pub fn given_code(&self, given: &Given) -> anyhow::Result<Code<Symbol>> {
        Ok(self.reworded(given.code()?))
    }

    fn reworded(&self, code: Code<Symbol>) -> Code<Symbol> {
        if self.canonical { code.into_canonical() } else { code }
    }

    /// Reads the source as [`Source::census_while`] does, and lists the code for it.
    pub fn subject<T>(
        &self,
        source: &Source,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
    ) -> anyhow::Result<Subject<T>> {
        let Some(given) = self.given.read()? else {
            let (census, outcome) = source.census_while(consume)?;
            let listing = Listing::new(&census.weights, &self.built_code(&census.weights)?, census.scale);
            return Ok(Subject { listing, census: Some(census), outcome });
        };
        given.check_size()?;
        // The source comes before the code's faults, which a list without quotes would be taken for.
        let has_no_input = source.is_implied() && (io::stdin().is_terminal() || self.given.reads_stdin());
        let found = if has_no_input { None } else { Some(source.census_while(consume)?) };
        let code = self.given_code(&given)?;
        Ok(match found.filter(|(census, _)| !(source.is_implied() && census.weights.is_empty())) {
            Some((census, outcome)) => {
                let listing = Listing::new(&given.weigh(&census)?, &code, census.scale);
                Subject { listing, census: Some(census), outcome }
            }
            None => Subject { listing: Listing::without_weights(&code), census: None, outcome: None },
        })
    }
}
