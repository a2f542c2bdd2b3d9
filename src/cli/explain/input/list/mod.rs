//! Lists of weights, code words or lengths: typed, or saved in a file.

mod item;
mod saved;
mod typed;
mod weight;

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use huff::code::{self, Bits, Weights};

pub use self::item::Values;
use self::item::{Item, Name};
pub use self::typed::{NAMING_REMEDY, starts_as_list};
use self::weight::{Overflow, Refusal, Weight};
use super::reading::{MOST_SYMBOLS, place_of};
use crate::cli::explain::scale::Scale;
use crate::cli::explain::symbol::Symbol;
use crate::cli::report::numbers::grouped;

pub struct List {
    /// The option or the file, which messages start with.
    origin: String,
    items: Vec<Item>,
}

impl List {
    pub fn typed(option: &str, text: &str, values: Values) -> anyhow::Result<Self> {
        Ok(Self { origin: option.into(), items: typed::items(text, values).context(option.to_owned())? })
    }

    pub fn saved(path: &Path, values: Values) -> anyhow::Result<Self> {
        let place = place_of(path);
        let items = saved::items(&place, values)?;
        ensure!(items.len() <= MOST_SYMBOLS, "{place}: more than {} symbols", grouped(MOST_SYMBOLS));
        Ok(Self { origin: place.to_string(), items })
    }

    pub fn origin(&self) -> &str {
        &self.origin
    }

    pub fn has_names(&self) -> bool {
        !self.items.iter().any(|item| matches!(item.name, Name::Missing))
    }

    /// The symbols that the names stand for. Among single characters, the labels that tables print for what
    /// does not show mean those symbols; among longer names they are words like the rest.
    pub fn symbols(&self) -> Vec<Symbol> {
        let spells_characters = self.items.iter().all(|item| match &item.name {
            Name::Missing => false,
            Name::Plain(name) => name.chars().count() == 1 || Symbol::from_label(name).is_some(),
            Name::Literal(name) => name.chars().count() == 1,
        });
        let symbol = |(item, number): (&Item, _)| match &item.name {
            Name::Missing => Symbol::Unnamed(number),
            Name::Plain(name) if spells_characters => {
                Symbol::from_label(name).unwrap_or_else(|| Symbol::Name(name.clone()))
            }
            Name::Plain(name) | Name::Literal(name) => Symbol::Name(name.clone()),
        };
        self.items.iter().zip(1..).map(symbol).collect()
    }

    pub fn weights(&self) -> anyhow::Result<(Weights<Symbol>, Scale)> {
        let (units, scale) = weight::in_common_units(&self.values(weight)?)
            .map_err(|Overflow { index, scale }| too_many_digits(&self.items[index], scale))
            .context(self.origin.clone())?;
        let weights = Weights::new(self.symbols().into_iter().zip(units));
        Ok((weights.map_err(|error| self.explain(error))?, scale))
    }

    /// The words, which may not be a prefix code.
    pub fn words(&self) -> anyhow::Result<Vec<Bits>> {
        ensure!(!self.items.is_empty(), "{}: the list is empty; write it as a=0,b=10,c=11", self.origin);
        self.values(|item| {
            let word = item.value.parse().ok().filter(|word: &Bits| !word.is_empty());
            word.with_context(|| format!("the word in {} is not all 0s and 1s", item.quoted()))
        })
    }

    pub fn lengths(&self, longest: usize) -> anyhow::Result<Vec<usize>> {
        ensure!(!self.items.is_empty(), "{}: the list is empty; write it as a:1,b:2,c:2", self.origin);
        self.values(|item| {
            item.value.parse().ok().filter(|length| (1..=longest).contains(length)).with_context(|| {
                format!(
                    "the length in {} is not a whole number from 1 to {}",
                    item.quoted(),
                    grouped(longest)
                )
            })
        })
    }

    fn values<T>(&self, value: impl Fn(&Item) -> anyhow::Result<T>) -> anyhow::Result<Vec<T>> {
        self.items.iter().map(value).collect::<anyhow::Result<_>>().context(self.origin.clone())
    }

    /// Words the library's complaint about the list with the items as they were written.
    pub fn explain(&self, error: code::Error) -> anyhow::Error {
        let items = &self.items;
        let complaint = match error {
            code::Error::RepeatedSymbol { first, second, .. } => {
                anyhow!("{} repeats the name of {}", items[second].quoted(), items[first].quoted())
            }
            code::Error::NotPrefixFree { prefix, word, .. } => {
                let (prefix, word) = (&items[prefix], &items[word]);
                let clash =
                    if prefix.value == word.value { "has the same word as" } else { "is a prefix of" };
                anyhow!("not prefix-free: {} {clash} {}", prefix.quoted(), word.quoted())
            }
            code::Error::TooShort { .. } => {
                anyhow!("no prefix code has these lengths: Kraft's sum is above 1")
            }
            other => other.into(),
        };
        complaint.context(self.origin.clone())
    }
}

fn weight(item: &Item) -> anyhow::Result<Weight> {
    Weight::parse(&item.value).map_err(|refusal| match refusal {
        Refusal::Negative => anyhow!("{} has a negative weight", item.quoted()),
        Refusal::NotANumber => {
            anyhow!("the weight in {} is not a number such as 45, 0.25, 1/3 or 45%", item.quoted())
        }
        Refusal::ZeroDenominator => anyhow!("{} divides by zero", item.quoted()),
        Refusal::TooManyDigits => too_many_digits(item, Some(Scale::default())),
    })
}

fn too_many_digits(item: &Item, scale: Option<Scale>) -> anyhow::Error {
    let unit = match scale.and_then(Scale::places) {
        Some(0) => String::new(),
        Some(places) => format!(" to the list's {places} decimal places"),
        None => " over the list's common denominator".into(),
    };
    anyhow!("{} has too many digits to keep exact{unit}; round the weights to 19 digits", item.quoted())
}
