//! `huff bits`: encode, decode and check with a code that the user gives.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Read};

use anyhow::{Context, anyhow};
use huff::code::{Bits, Code, Error, KraftSum};

use super::input::{list, unicode};
use super::output::print_plain;
use super::symbol::{Symbol, escaped, quoted};
use super::wrong_usage;
use crate::cli::files::input::Input;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;

#[derive(clap::Subcommand)]
pub enum Action {
    /// Turn text into bits
    Encode {
        #[command(flatten)]
        code: GivenCode,
        /// The text to encode; `-` or none is standard input
        #[arg(allow_hyphen_values = true)]
        text: Option<String>,
    },
    /// Turn bits into text, by walking the code's trie
    Decode {
        #[command(flatten)]
        code: GivenCode,
        /// 0s and 1s, with spaces where you like; `-` or none is standard input
        bits: Vec<String>,
    },
    /// Tell whether a code is prefix-free, its Kraft sum, and whether its tree is full
    Check {
        #[command(flatten)]
        code: GivenCode,
    },
}

#[derive(clap::Args)]
pub struct GivenCode {
    /// The names and their code words, as in 'a=0,b=10,c=11'
    ///
    /// `:` may stand for `=`, and semicolons, spaces or line ends for commas.
    /// To use one of these as a name, quote it or put a backslash before it: "' '=0, \,=10".
    #[arg(long, allow_hyphen_values = true)]
    code: String,
}

impl GivenCode {
    /// The Kraft sum, which any words have, and the code, which only prefix-free words make.
    fn examine(&self) -> anyhow::Result<(KraftSum, anyhow::Result<Code<String>>)> {
        let (items, words) = list::words(&self.code).context("--code")?;
        let kraft_sum = KraftSum::new(words.iter().map(Bits::len));
        let explain = |error| list::explain(error, &items).context("--code");
        match Code::new(items.iter().map(|item| item.name.clone()).zip(words)) {
            Err(error @ Error::RepeatedSymbol { .. }) => Err(explain(error)),
            code => Ok((kraft_sum, code.map_err(explain))),
        }
    }

    fn prefix_code(&self) -> anyhow::Result<Code<String>> {
        self.examine()?.1
    }
}

impl Action {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Encode { code, text } => encode(&code.prefix_code()?, text),
            Self::Decode { code, bits } => {
                decode(&code.prefix_code()?, (!bits.is_empty()).then(|| bits.join(" ")))
            }
            Self::Check { code } => check(&code),
        }
    }
}

/// The argument, or else the text on standard input.
fn operand(argument: Option<String>) -> anyhow::Result<String> {
    match argument {
        Some(text) if text != "-" => Ok(text),
        None if io::stdin().is_terminal() => {
            Err(wrong_usage("nothing to read: give it after the code, or use `-` to type it"))
        }
        _ => {
            let mut bytes = Vec::new();
            let mut stdin = Input::open(&Place::Stdin, None)?;
            stdin.read_to_end(&mut bytes).map_err(|error| diagnosis::of_reading(&Place::Stdin, error))?;
            unicode::decode(&bytes)
                .map_err(|fault| fault.with_remedy("save it as UTF-8"))
                .context(Place::Stdin.to_string())
        }
    }
}

/// Whether the code is one of words that are written with spaces between them, such as `do re mi`.
fn is_spaced(code: &Code<String>) -> bool {
    let names = || code.iter().map(|(name, _)| name);
    names().any(|name| name.chars().count() > 1) && !names().any(|name| name.contains(char::is_whitespace))
}

fn encode(code: &Code<String>, text: Option<String>) -> anyhow::Result<()> {
    let bits = code.encode(split_into_names(code, &operand(text)?)?)?;
    print_plain(|out| writeln!(out, "{bits}"))
}

/// Takes the longest name that fits at each place. A line end after the text needs no code word.
fn split_into_names(code: &Code<String>, text: &str) -> anyhow::Result<Vec<String>> {
    let lengths: BTreeSet<usize> = code.iter().map(|(name, _)| name.len()).collect();
    let spaced = is_spaced(code);
    let (mut names, mut rest) = (Vec::new(), text);
    while let Some(next) = rest.chars().next() {
        let mut heads = lengths.iter().rev().filter_map(|&length| rest.get(..length)).map(str::to_owned);
        if let Some(name) = heads.find(|head| code.word(head).is_some()) {
            rest = &rest[name.len()..];
            names.push(name);
        } else if spaced && next.is_whitespace() {
            rest = rest.trim_start();
        } else if rest.trim_start_matches(['\r', '\n']).is_empty() {
            break;
        } else {
            let position = text[..text.len() - rest.len()].chars().count() + 1;
            let label = quoted(&Symbol::Char(next).to_string());
            let remedy =
                if " ,:".contains(next) { format!("; {}", list::NAMING_REMEDY) } else { String::new() };
            return Err(anyhow!(
                "character {position} of the text, {label}, has no word in the code{remedy}"
            ));
        }
    }
    Ok(names)
}

fn decode(code: &Code<String>, bits: Option<String>) -> anyhow::Result<()> {
    let bits: Bits = operand(bits)?.parse().map_err(|error| explain(error, &Bits::default()))?;
    let names = code.decode(&bits).map_err(|error| explain(error, &bits))?;
    let names: Vec<&str> = names.into_iter().map(String::as_str).collect();
    let mut text = names.join(if is_spaced(code) { " " } else { "" });
    // A pipe gets the text as it is, but a terminal would obey its controls.
    if io::stdout().is_terminal() {
        text = text.split('\n').map(escaped).collect::<Vec<_>>().join("\n");
    }
    print_plain(|out| writeln!(out, "{text}"))
}

/// Words a fault in `bits` for people, who count from 1.
fn explain(error: Error, bits: &Bits) -> anyhow::Error {
    let piece = |start, end| quoted(&bits.to_string()[start..end]);
    match error {
        Error::NotABit { position, found, .. } => {
            anyhow!("character {} of the bits, {}, is not 0 or 1", position + 1, quoted(&found.to_string()))
        }
        Error::UnfinishedWord { start, .. } => {
            anyhow!(
                "the bits end inside a word: {}, from bit {}, is only its start",
                piece(start, bits.len()),
                start + 1
            )
        }
        Error::DeadEnd { start, position, .. } => {
            let (piece, last, first) = (piece(start, position + 1), position + 1, start + 1);
            anyhow!("bit {last} leads nowhere: no word starts with {piece}, from bit {first}")
        }
        other => other.into(),
    }
}

fn check(given: &GivenCode) -> anyhow::Result<()> {
    let (kraft_sum, code) = given.examine()?;
    let figure = match kraft_sum.to_fraction() {
        Some((whole, 1)) => whole.to_string(),
        Some((numerator, denominator)) => format!("{numerator}/{denominator}"),
        None => format!("about {:.6}", kraft_sum.to_f64()),
    };
    let (remark, full) = match (kraft_sum.cmp_to_one(), code.is_ok()) {
        (Ordering::Equal, true) => ("", "yes"),
        (Ordering::Less, true) => (" (less than 1)", "no: a word could be shorter, or another added"),
        (Ordering::Greater, _) => (" (more than 1: no prefix code has these lengths)", "-"),
        (_, false) => (" (other words of these lengths would be prefix-free)", "-"),
    };
    print_plain(|out| {
        writeln!(out, "prefix-free  {}", if code.is_ok() { "yes" } else { "no" })?;
        writeln!(out, "Kraft's sum  {figure}{remark}")?;
        writeln!(out, "full tree    {full}")
    })?;
    code.map(drop)
}
