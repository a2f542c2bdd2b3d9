//! Lists as people type and paste them: `a:45, b:13`, or values alone.

use anyhow::{anyhow, bail, ensure};

use super::item::{Item, Name, Values, unquoted};
use super::weight::is_numeric;
use crate::cli::explain::symbol::quoted;

const ASSIGNERS: [char; 2] = [':', '='];
const QUOTES: [char; 2] = ['\'', '"'];
const BRACKETS: [(char, char); 3] = [('{', '}'), ('[', ']'), ('(', ')')];
pub const NAMING_REMEDY: &str = "quote a space, comma or colon to use it as a name, as in ' ' or ','";
const COMMA_REMEDY: &str = "write decimals with a point, and no digit groups";

pub fn items(list: &str, values: Values) -> anyhow::Result<Vec<Item>> {
    let list = without_brackets(list).unwrap_or(list);
    let first = pieces(list).next().map(unquoted);
    if !list.contains(ASSIGNERS) && first.is_some_and(is_numeric) {
        bare_items(list, values)
    } else {
        named_items(list, values)
    }
}

/// Whether a text starts with a name and a number, as in `a:45`.
pub fn starts_as_list(text: &str) -> bool {
    let Ok((name, rest)) = name(text.trim_start()) else { return false };
    let value = skip_spaces(rest).strip_prefix(ASSIGNERS).and_then(|rest| pieces(rest).next());
    !name.is_empty() && value.map(unquoted).is_some_and(is_numeric)
}

/// The inside of `{a:1, b:2}` or `(0.5, 0.5)`. No value ends in a bracket, so these are not part of an item.
pub fn without_brackets(list: &str) -> Option<&str> {
    BRACKETS.iter().find_map(|&(open, close)| list.trim().strip_prefix(open)?.strip_suffix(close))
}

/// What stands between the separators, except for the spaces in `45 %` and `1 / 3`.
pub fn pieces(mut list: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, list) = split_after_value(list.trim_start_matches(is_separator));
        (!piece.is_empty()).then_some(piece)
    })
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

fn assigns(text: &str) -> bool {
    skip_spaces(text).starts_with(ASSIGNERS)
}

fn split_after_value(text: &str) -> (&str, &str) {
    let (mut last, mut rest) = split_at_separator(text);
    loop {
        let (next, after) = split_at_separator(skip_spaces(rest));
        let continues = matches!(next, "%" | "/") || last.ends_with('/') && is_numeric(next);
        if !continues || assigns(after) {
            return (before(text, rest), rest);
        }
        (last, rest) = (next, after);
    }
}

fn bare_items(list: &str, values: Values) -> anyhow::Result<Vec<Item>> {
    if values == Values::Weights
        && let Some(number) = number_with_comma(list)
    {
        bail!("{} may be one weight or several; {COMMA_REMEDY}", quoted(number));
    }
    let item = |text: &str| Item {
        name: Name::Missing,
        value: unquoted(text).into(),
        text: text.into(),
        line: None,
    };
    Ok(pieces(list).map(item).collect())
}

/// A part of a list of bare weights whose comma or space may lie within a number: `0,4; 0,6`, or `1 000`.
fn number_with_comma(list: &str) -> Option<&str> {
    let parts = list.split(|next| is_separator(next) && next != ',').map(|part| part.trim_matches(','));
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    let is_padded = |piece: &str| matches!(piece.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let is_pair = |part: &str| {
        part.split_once(',')
            .is_some_and(|(whole, rest)| !(rest.contains([',', '.', '/']) || whole.contains(['/', '%'])))
    };
    // Where commas join three numbers, they are what separates the list.
    let has_other_separators = parts.len() > 1 && parts.iter().all(|part| part.matches(',').count() < 2);
    parts.into_iter().find(|part| part.split(',').any(is_padded) || has_other_separators && is_pair(part))
}

fn named_items(list: &str, values: Values) -> anyhow::Result<Vec<Item>> {
    let form = match values {
        Values::Weights => "name:weight",
        Values::Words => "name=bits",
        Values::Lengths => "name:length",
    };
    let missing =
        |item: &str| anyhow!("{} has no {}; write each item as {form}", quoted(item), values.noun());
    let mut items = Vec::new();
    let mut start = next_item(list, 0);
    while !start.is_empty() {
        let (name, after_name) = name(start)?;
        ensure!(!name.is_empty(), "{} has no name; {NAMING_REMEDY}", quoted(split_at_separator(start).0));
        let Some(after_assigner) = skip_spaces(after_name).strip_prefix(ASSIGNERS) else {
            return Err(missing(before(start, after_name)));
        };
        let (value, rest) = split_after_value(skip_spaces(after_assigner));
        let is_next_item = value.contains(ASSIGNERS) && !after_assigner.starts_with(value);
        if value.is_empty() || is_next_item {
            return Err(missing(before(start, after_assigner)));
        }
        if let Some(after_digits) = skip_decimal_comma(rest).filter(|_| values == Values::Weights) {
            bail!("{} has a comma in its weight; {COMMA_REMEDY}", quoted(before(start, after_digits)));
        }
        let name = if start.starts_with(QUOTES) { Name::Literal(name) } else { Name::Plain(name) };
        items.push(Item {
            name,
            value: unquoted(value).into(),
            text: before(start, rest).into(),
            line: None,
        });
        start = next_item(rest, 1);
    }
    Ok(items)
}

/// Skips separators, `at_least` so many. One more, right before an assigner, is a name: `a=0,,=10`.
fn next_item(text: &str, at_least: usize) -> &str {
    let rest = text.trim_start_matches(is_separator);
    match before(text, rest).strip_suffix([',', ';']) {
        Some(skipped) if skipped.len() >= at_least && rest.starts_with(ASSIGNERS) && !assigns(&rest[1..]) => {
            &text[skipped.len()..]
        }
        _ => rest,
    }
}

/// What follows the `,5` of `a:0,5`, unless those digits are the next name, as in `a:0,5:1`.
fn skip_decimal_comma(text: &str) -> Option<&str> {
    let (digits, rest) = split_at_separator(text.strip_prefix(',')?);
    let is_name = digits.contains(ASSIGNERS) || assigns(rest);
    (digits.starts_with(|first: char| first.is_ascii_digit()) && !is_name).then_some(rest)
}

/// Reads the name at the start of `item`, bare or in quotes, and returns what follows it.
fn name(item: &str) -> anyhow::Result<(String, &str)> {
    // Tables print these as they are. Before an assigner and a value, they can only be the name.
    if let Some((mark @ (',' | ';' | ':' | '=' | '\\'), rest)) = split_first(item)
        && let Some(value) = rest.strip_prefix(ASSIGNERS)
        && (mark != '\\' || is_numeric(split_at_separator(value).0) && !assigns(split_at_separator(value).1))
    {
        return Ok((mark.into(), rest));
    }
    let Some(quote) = item.chars().next().filter(|first| QUOTES.contains(first)) else {
        return unescape(item, |next, _| is_separator(next) || ASSIGNERS.contains(&next));
    };
    let inside = &item[1..];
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
