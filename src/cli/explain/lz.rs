//! `huff lz`: the textbook Ziv-Lempel parse, and Huffman codes for its distances and lengths.

use std::io::{self, Read, Write};

use anyhow::ensure;
use huff::code::lz::{self, Token};
use huff::code::{Method, Tree, Weights};
use serde::Serialize;

use super::input::CHARACTERS_HINT;
use super::input::alphabet::Alphabet;
use super::input::message::Message;
use super::output::codes::Listing;
use super::output::table::{self, Column};
use super::output::{json, percent, print_styled, remark};
use super::scale::Scale;
use super::symbol::{Symbol, escaped};
use super::usage::wrong_usage;
use crate::cli::report::numbers::{counted, grouped};

/// The parse has no window, so it holds all its input. At this size the table is already 100,000 lines long.
const LIMIT_KIB: u64 = 256;
/// How many symbols of a match the table spells out.
const SPELLED_SYMBOLS: usize = 24;

#[derive(clap::Args)]
#[command(after_help = format!("The input may be at most {LIMIT_KIB} KiB, of bytes or chars."))]
pub struct Arguments {
    #[command(flatten)]
    message: Message,
    // Known only so that it can be refused with the reason.
    #[arg(long, hide = true, allow_hyphen_values = true)]
    freq: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        if self.freq.is_some() {
            return Err(wrong_usage(
                "`huff lz` looks for repeats, which --freq does not show: give a file or --text",
            ));
        }
        let alphabet = self.message.alphabet();
        if alphabet == Alphabet::Words {
            return Err(wrong_usage(
                "`huff lz` writes a new symbol as its value, which a word does not have",
            ));
        }
        let (message, splits_characters) = self.message.read(|input| read_symbols(input, alphabet))?;
        let parse = Parse::new(message);
        if self.json {
            return json::print(&parse.report());
        }
        print_styled(|out| parse.write(out, alphabet))?;
        if splits_characters {
            remark(CHARACTERS_HINT);
        }
        Ok(())
    }
}

fn read_symbols(input: &mut dyn Read, alphabet: Alphabet) -> anyhow::Result<Vec<Symbol>> {
    let (limit, mut bytes) = (LIMIT_KIB << 10, Vec::new());
    input.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= limit,
        "longer than the {LIMIT_KIB} KiB that `huff lz` explains; give it a part, or compress with -1 to -9"
    );
    alphabet.split(&bytes)
}

/// What a symbol costs uncoded: its byte, or its bytes in UTF-8.
fn plain_bits(symbol: &Symbol) -> u128 {
    8 * if let Symbol::Char(character) = symbol { character.len_utf8() as u128 } else { 1 }
}

/// The distance and the length. A new symbol has distance 0, and covers one place.
fn reach(token: &Token<Symbol>) -> (usize, usize) {
    match *token {
        Token::New(_) => (0, 1),
        Token::Match { distance, length } => (distance, length),
    }
}

/// The token as textbooks write it: `[0, symbol value]` or `[distance, length]`.
fn pair(token: &Token<Symbol>) -> [usize; 2] {
    match token {
        Token::New(symbol) => [0, symbol.value().unwrap_or_default()],
        &Token::Match { distance, length } => [distance, length],
    }
}

/// The Huffman code for one field of the tokens, and the bits that the field takes in it.
struct Field {
    listing: Listing,
    bits: u128,
}

impl Field {
    fn new(values: impl Iterator<Item = usize>) -> Self {
        let weights = Weights::count(values.map(Symbol::Number));
        let tree = Tree::new(&weights, Method::Huffman);
        Self { listing: Listing::new(&weights, &tree.code(), Scale::default()), bits: tree.cost() }
    }
}

struct Parse {
    message: Vec<Symbol>,
    tokens: Vec<Token<Symbol>>,
    distances: Field,
    lengths: Field,
    new_symbol_bits: u128,
}

#[derive(Serialize)]
struct Report<'p> {
    tokens: Vec<[usize; 2]>,
    distance_codes: &'p Listing,
    length_codes: &'p Listing,
    bits: u128,
}

impl Parse {
    fn new(message: Vec<Symbol>) -> Self {
        let tokens = lz::parse(&message);
        let reaches = || tokens.iter().map(reach);
        let distances = Field::new(reaches().map(|(distance, _)| distance));
        let lengths = Field::new(reaches().filter(|&(distance, _)| distance > 0).map(|(_, length)| length));
        let new_symbol_bits = tokens
            .iter()
            .map(|token| if let Token::New(symbol) = token { plain_bits(symbol) } else { 0 })
            .sum();
        Self { message, tokens, distances, lengths, new_symbol_bits }
    }

    fn bits(&self) -> u128 {
        self.distances.bits + self.lengths.bits + self.new_symbol_bits
    }

    fn report(&self) -> Report<'_> {
        Report {
            tokens: self.tokens.iter().map(pair).collect(),
            distance_codes: &self.distances.listing,
            length_codes: &self.lengths.listing,
            bits: self.bits(),
        }
    }

    fn write(&self, out: &mut dyn Write, alphabet: Alphabet) -> io::Result<()> {
        let (symbols, tokens) =
            (counted(self.message.len(), alphabet.noun()), counted(self.tokens.len(), "token"));
        writeln!(out, "{symbols} in {tokens}: [0, value] for a new symbol, or [distance, length]\n")?;
        self.write_tokens(out)?;
        for (field, name) in [(&self.distances, "distance"), (&self.lengths, "length")] {
            writeln!(out)?;
            field.listing.write(out, [name, "count", "huffman code"], usize::MAX)?;
        }
        let original: u128 = self.message.iter().map(plain_bits).sum();
        let [distances, lengths, new] =
            [self.distances.bits, self.lengths.bits, self.new_symbol_bits].map(grouped);
        let (total, share) = (counted(self.bits(), "bit"), percent(self.bits() as f64, original as f64));
        writeln!(
            out,
            "\n{distances} for distances + {lengths} for lengths + {new} for new symbols = {total}"
        )?;
        if original > 0 {
            writeln!(out, "That is {share} of the original {}, without the two tables.", grouped(original))?;
        }
        Ok(())
    }

    fn write_tokens(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut places, mut pairs, mut texts, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for token in &self.tokens {
            let ([first, second], (_, length)) = (pair(token), reach(token));
            places.push(grouped(at));
            pairs.push(format!("[{first}, {second}]"));
            texts.push(spell(&self.message[at..at + length]));
            at += length;
        }
        table::write(
            out,
            &[
                Column::right("offset", places),
                Column::left("token", pairs),
                Column::left("text", texts).elastic(),
            ],
        )
    }
}

/// The symbols that a token stands for, in quotes so that spaces show.
fn spell(symbols: &[Symbol]) -> String {
    let spelled = |symbol: &Symbol| match symbol {
        Symbol::Byte(byte) if !matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r') => {
            format!("\\x{byte:02X}")
        }
        Symbol::Byte(b'\\') | Symbol::Char('\\') => "\\\\".into(),
        other => other.text(),
    };
    let head: String = symbols.iter().take(SPELLED_SYMBOLS).map(spelled).collect();
    format!("\"{}\"{}", escaped(&head), if symbols.len() > SPELLED_SYMBOLS { "..." } else { "" })
}
