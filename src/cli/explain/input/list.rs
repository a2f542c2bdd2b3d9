//! The lists of `--freq` and `--code`, as people type and paste them.

use anyhow::{anyhow, bail, ensure};
use huff::code::{self, Bits, Weights};

use crate::cli::explain::decimal::{Decimal, Refusal, Scale};
use crate::cli::explain::symbol::{Symbol, quoted};

const ASSIGNERS: [char; 2] = [':', '='];
const QUOTES: [char; 2] = ['\'', '"'];
pub const NAMING_REMEDY: &str = "quote a space, comma or colon to use it as a name, as in ' ' or ','";

/// One `name:value`.
pub struct Item<'l> {
    pub name: String,
    value: &'l str,
    /// The item as it was typed.
    text: &'l str,
}

impl Item<'_> {
    pub fn quoted(&self) -> String {
        quoted(self.text)
    }
}

/// The weights of a `--freq` list, as whole numbers of the finest decimal place that any of them uses.
pub fn weights(list: &str) -> anyhow::Result<(Weights<Symbol>, Scale)> {
    let items = items(list, Values::Weights)?;
    let decimals = items.iter().map(weight).collect::<anyhow::Result<Vec<_>>>()?;
    let scale = decimals.iter().map(|decimal| decimal.scale()).max().unwrap_or_default();
    let entries = items.iter().zip(decimals).map(|(item, decimal)| {
        let units = decimal.units(scale).ok_or_else(|| too_many_digits(item, scale))?;
        Ok((Symbol::Name(item.name.clone()), units))
    });
    let weights = Weights::new(entries.collect::<anyhow::Result<Vec<_>>>()?);
    Ok((weights.map_err(|error| explain(error, &items))?, scale))
}

fn weight(item: &Item) -> anyhow::Result<Decimal> {
    Decimal::parse(item.value).map_err(|refusal| match refusal {
        Refusal::Negative => anyhow!("{} has a negative weight", item.quoted()),
        Refusal::NotANumber => anyhow!("the weight in {} is not a number such as 45 or 0.25", item.quoted()),
        Refusal::TooManyDigits => too_many_digits(item, Scale::default()),
    })
}

fn too_many_digits(item: &Item, scale: Scale) -> anyhow::Error {
    let places = match scale.places() {
        0 => String::new(),
        places => format!(" to the list's {places} decimal places"),
    };
    anyhow!("{} has too many digits to keep exact{places}; round the weights to 19 digits", item.quoted())
}

/// The items of a `--code` list and their words, which may not be a prefix code.
pub fn words(list: &str) -> anyhow::Result<(Vec<Item<'_>>, Vec<Bits>)> {
    let items = items(list, Values::Words)?;
    ensure!(!items.is_empty(), "the list is empty; write it as a=0,b=10,c=11");
    let word = |item: &Item| {
        item.value.parse().map_err(|_| anyhow!("the word in {} is not all 0s and 1s", item.quoted()))
    };
    let words = items.iter().map(word).collect::<anyhow::Result<_>>()?;
    Ok((items, words))
}

/// Words the library's complaint about a list with the items as they were typed.
pub fn explain(error: code::Error, items: &[Item]) -> anyhow::Error {
    match error {
        code::Error::RepeatedSymbol { first, second, .. } => {
            anyhow!("{} repeats the name of {}", items[second].quoted(), items[first].quoted())
        }
        code::Error::NotPrefixFree { prefix, word, .. } => {
            let (prefix, word) = (&items[prefix], &items[word]);
            let clash = if prefix.value == word.value { "has the same word as" } else { "is a prefix of" };
            anyhow!("not prefix-free: {} {clash} {}", prefix.quoted(), word.quoted())
        }
        other => other.into(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Values {
    Weights,
    Words,
}

fn is_separator(character: char) -> bool {
    // A byte-order mark comes along when a list is taken from a file.
    character.is_whitespace() || matches!(character, ',' | ';' | '\u{feff}')
}

/// Skips the spaces that may surround a colon. A line end is no such space: it ends the item.
fn skip_spaces(text: &str) -> &str {
    let ends_line = |character| matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    text.trim_start_matches(|character: char| character.is_whitespace() && !ends_line(character))
}

fn split_at_separator(text: &str) -> (&str, &str) {
    text.split_at(text.find(is_separator).unwrap_or(text.len()))
}

/// The start of `text`, up to where its tail `rest` begins.
fn before<'l>(text: &'l str, rest: &str) -> &'l str {
    &text[..text.len() - rest.len()]
}

fn items(list: &str, values: Values) -> anyhow::Result<Vec<Item<'_>>> {
    let missing = |item: &str| match values {
        Values::Weights => anyhow!("{} has no weight; write each item as name:weight", quoted(item)),
        Values::Words => anyhow!("{} has no code word; write each item as name=bits", quoted(item)),
    };
    let mut items = Vec::new();
    let mut start = list.trim_start_matches(is_separator);
    while !start.is_empty() {
        let (name, after_name) = name(start)?;
        ensure!(!name.is_empty(), "{} has no name; {NAMING_REMEDY}", quoted(split_at_separator(start).0));
        let Some(after_assigner) = skip_spaces(after_name).strip_prefix(ASSIGNERS) else {
            return Err(missing(before(start, after_name)));
        };
        let (value, rest) = split_at_separator(skip_spaces(after_assigner));
        let is_next_item = value.contains(ASSIGNERS) && !after_assigner.starts_with(value);
        if value.is_empty() || is_next_item {
            return Err(missing(before(start, after_assigner)));
        }
        if let Some(after_digits) = skip_decimal_comma(rest).filter(|_| values == Values::Weights) {
            let item = quoted(before(start, after_digits));
            bail!("{item} has a comma in its weight; write decimals with a point, and no digit groups");
        }
        items.push(Item { name, value, text: before(start, rest) });
        start = rest.trim_start_matches(is_separator);
    }
    Ok(items)
}

/// What follows the `,5` of `a:0,5`, unless those digits are the next name, as in `a:0,5:1`.
fn skip_decimal_comma(text: &str) -> Option<&str> {
    let (digits, rest) = split_at_separator(text.strip_prefix(',')?);
    let is_name = digits.contains(ASSIGNERS) || skip_spaces(rest).starts_with(ASSIGNERS);
    (digits.starts_with(|first: char| first.is_ascii_digit()) && !is_name).then_some(rest)
}

/// Reads the name at the start of `item`, bare or in quotes, and returns what follows it.
fn name(item: &str) -> anyhow::Result<(String, &str)> {
    let Some(quote) = item.chars().next().filter(|first| QUOTES.contains(first)) else {
        return unescape(item, |next, _| is_separator(next) || ASSIGNERS.contains(&next));
    };
    let inside = &item[1..];
    let assigns = |text: &str| skip_spaces(text).starts_with(ASSIGNERS);
    // A quote can be a name of its own, as in `':3`; but `':':3` names a colon.
    let quotes_assigner = inside.strip_prefix(ASSIGNERS).is_some_and(|rest| rest.starts_with(quote));
    if inside.starts_with(ASSIGNERS) && !quotes_assigner {
        return Ok((quote.into(), inside));
    }
    // Of several quotes in a row the last one closes, so `''':3` names a quote.
    let (name, rest) = unescape(inside, |next, after| next == quote && !after.starts_with(quote))?;
    match rest.strip_prefix(quote) {
        Some(rest) => Ok((name, rest)),
        None if assigns(inside) => Ok((quote.into(), inside)),
        None => bail!("{} has no closing quote; write \\{quote} for a quote in a name", quoted(item)),
    }
}

/// Reads up to the first unescaped character that `ends` the name, given that character and the text after it.
fn unescape(text: &str, ends: impl Fn(char, &str) -> bool) -> anyhow::Result<(String, &str)> {
    let (mut name, mut rest) = (String::new(), text);
    while let Some((next, after)) = split_first(rest).filter(|&(next, after)| !ends(next, after)) {
        let (character, after) =
            if next == '\\' { escape(after) } else { Some((next, after)) }.ok_or_else(|| {
                anyhow!(
                    "{} has an unknown escape; write \\\\ for a backslash",
                    quoted(split_at_separator(text).0)
                )
            })?;
        name.push(character);
        rest = after;
    }
    Ok((name, rest))
}

/// Reads what follows a backslash.
fn escape(text: &str) -> Option<(char, &str)> {
    let hex = |(digits, rest)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
    match split_first(text)? {
        ('n', rest) => Some(('\n', rest)),
        ('r', rest) => Some(('\r', rest)),
        ('t', rest) => Some(('\t', rest)),
        ('0', rest) => Some(('\0', rest)),
        ('x', rest) => hex(rest.split_at_checked(2)?),
        ('u', rest) => hex(rest.strip_prefix('{')?.split_once('}')?),
        (other, rest) => (!other.is_alphanumeric()).then_some((other, rest)),
    }
}

fn split_first(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    Some((characters.next()?, characters.as_str()))
}
