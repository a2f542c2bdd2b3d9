//! `huff bits check`: what kind of code some words are.

use std::cmp::Ordering;
use std::io::{self, Write};

use huff::code::{Ambiguity, Bits, Error, KraftSum};
use serde::Serialize;

use crate::cli::explain::given::Given;
use crate::cli::explain::output::table::{self, Column};
use crate::cli::explain::output::{WORD, json, print_styled};
use crate::cli::explain::symbol::Symbol;

#[derive(Serialize)]
struct Report {
    prefix_free: bool,
    uniquely_decodable: bool,
    ambiguous_bits: Option<String>,
    readings: Option<[Vec<String>; 2]>,
}

/// Fails, after the report, unless the code is prefix-free.
pub fn run(given: &Given, as_json: bool) -> anyhow::Result<()> {
    let fault = match given.try_code() {
        Ok(_) => None,
        Err(fault @ (Error::NotPrefixFree { .. } | Error::TooShort { .. })) => Some(fault),
        Err(other) => return Err(given.explain(other)),
    };
    let (prefix_free, kraft_sum) = (fault.is_none(), KraftSum::new(given.lengths.iter().copied()));
    let (symbols, words) = (given.symbols(), given.words.as_deref().unwrap_or_default());
    let ambiguity =
        if prefix_free { None } else { given.check_size().map(|()| Ambiguity::shortest(words))? };
    // By McMillan's theorem, no words at all will do for lengths whose sum is above 1.
    let uniquely_decodable = ambiguity.is_none() && kraft_sum.cmp_to_one().is_le();

    if as_json {
        let names = |reading: &Vec<usize>| reading.iter().map(|&word| symbols[word].text()).collect();
        json::print(&Report {
            prefix_free,
            uniquely_decodable,
            ambiguous_bits: ambiguity.as_ref().map(|found| found.bits.to_string()),
            readings: ambiguity.as_ref().map(|found| found.readings.each_ref().map(names)),
        })?;
    } else {
        print_styled(|out| {
            write_shape(out, &kraft_sum, prefix_free)?;
            match &ambiguity {
                Some(found) => write_readings(out, found, &symbols, words),
                None if prefix_free => writeln!(out, "Uniquely decodable, as every prefix code is."),
                None if uniquely_decodable => writeln!(out, "Uniquely decodable, but only by looking ahead."),
                None => writeln!(out, "Not uniquely decodable, whatever the words."),
            }
        })?;
    }
    fault.map_or(Ok(()), |fault| Err(given.explain(fault)))
}

fn write_shape(out: &mut dyn Write, kraft_sum: &KraftSum, prefix_free: bool) -> io::Result<()> {
    let figure = match kraft_sum.to_fraction() {
        Some((whole, 1)) => whole.to_string(),
        Some((numerator, denominator)) => format!("{numerator}/{denominator}"),
        None => format!("about {:.6}", kraft_sum.to_f64()),
    };
    let (remark, full) = match (kraft_sum.cmp_to_one(), prefix_free) {
        (Ordering::Equal, true) => ("", "yes"),
        (Ordering::Less, true) => (" (less than 1)", "no: a word could be shorter, or another added"),
        (Ordering::Greater, _) => (" (more than 1: no prefix code has these lengths)", "-"),
        (_, false) => (" (other words of these lengths would be prefix-free)", "-"),
    };
    writeln!(out, "prefix-free  {}", if prefix_free { "yes" } else { "no" })?;
    writeln!(out, "Kraft's sum  {figure}{remark}")?;
    writeln!(out, "full tree    {full}")
}

fn write_readings(
    out: &mut dyn Write,
    found: &Ambiguity,
    symbols: &[Symbol],
    words: &[Bits],
) -> io::Result<()> {
    writeln!(out, "Not uniquely decodable. A shortest string with two readings is {}:", found.bits)?;
    let spelled = |text: &dyn Fn(usize) -> String| {
        found
            .readings
            .each_ref()
            .map(|reading| Vec::from_iter(reading.iter().map(|&word| text(word))).join(" "))
    };
    table::write(
        out,
        &[
            Column::left("words", spelled(&|word| words[word].to_string())).styled(WORD),
            Column::left("symbols", spelled(&|word| symbols[word].to_string())),
        ],
    )
}
