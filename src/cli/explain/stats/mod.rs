//! `huff stats`: a code table, every method's cost side by side, and the size that `huff compress` writes.

mod compressed;
mod sample;

use std::io::{self, Write};

use huff::code::Tree;
use serde::Serialize;

use self::compressed::{Compressed, Planes};
use super::input::{Census, Source};
use super::method::Method;
use super::output::codes::Listing;
use super::output::json::{self, Exact};
use super::output::table::{self, Column};
use super::output::{percent, print_styled, rounded};
use crate::cli::report::numbers::{counted, grouped};

/// In the order in which their costs usually fall.
const COMPARED: [Method; 4] = [Method::Fixed, Method::HuTucker, Method::ShannonFano, Method::Huffman];
/// Figures that are not exact get this many decimal places, as in most textbooks.
const PLACES: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Whose code words to list
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// List the canonical words for the same lengths
    #[arg(long)]
    canonical: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        let (census, compressed) = self.source.census_while(Compressed::measure)?;
        let stats = Stats { listing: self.listing(&census), census, compressed, method: self.method };
        if self.json {
            return json::print(&stats.report());
        }
        let advice = stats.compressed.as_ref().map(Compressed::advice_on_levels).transpose()?.flatten();
        print_styled(|out| {
            stats.write(out, self.canonical)?;
            advice.map_or(Ok(()), |advice| writeln!(out, "{advice}"))
        })
    }

    fn listing(&self, census: &Census) -> Listing {
        let code = Tree::new(&census.weights, self.method.into()).code();
        let code = if self.canonical { code.into_canonical() } else { code };
        let mut listing = Listing::new(&census.weights, &code, census.scale);
        if self.canonical || matches!(self.method, Method::HuTucker | Method::Fixed) {
            listing.sort_by_word();
        }
        listing
    }
}

struct Stats {
    census: Census,
    /// None for `--freq`.
    compressed: Option<Compressed>,
    method: Method,
    listing: Listing,
}

#[derive(Serialize)]
struct Report<'s> {
    total: Exact,
    distinct: usize,
    method: &'static str,
    codes: &'s Listing,
    bits: Costs,
    compressed_bytes: Option<u64>,
    planes: Option<Planes>,
}

#[derive(Serialize)]
struct Costs {
    original: Option<u128>,
    fixed: Exact,
    entropy: f64,
    huffman: Exact,
    shannon_fano: Exact,
    hu_tucker: Exact,
}

/// A row of the comparison.
struct Contender {
    name: &'static str,
    total: String,
    /// The total in the units of the weights.
    units: f64,
}

impl Stats {
    fn cost(&self, method: Method) -> u128 {
        Tree::new(&self.census.weights, method.into()).cost()
    }

    fn original_bits(&self) -> Option<u128> {
        self.compressed.as_ref().map(|compressed| 8 * u128::from(compressed.summary.original_bytes))
    }

    fn report(&self) -> Report<'_> {
        let Census { weights, scale, .. } = &self.census;
        let exact = |method| Exact(self.cost(method), *scale);
        Report {
            total: Exact(weights.total(), *scale),
            distinct: weights.len(),
            method: self.method.name(),
            codes: &self.listing,
            bits: Costs {
                original: self.original_bits(),
                fixed: exact(Method::Fixed),
                entropy: scale.real(weights.entropy()),
                huffman: exact(Method::Huffman),
                shannon_fano: exact(Method::ShannonFano),
                hu_tucker: exact(Method::HuTucker),
            },
            compressed_bytes: self.compressed.as_ref().map(|compressed| compressed.summary.compressed_bytes),
            planes: self.compressed.as_ref().and_then(Compressed::planes),
        }
    }

    fn write(&self, out: &mut dyn Write, canonical: bool) -> io::Result<()> {
        let Census { weights, scale, alphabet } = &self.census;
        let (total, distinct) = (scale.plain(weights.total()), weights.len());
        match alphabet {
            Some(alphabet) => {
                writeln!(out, "{}, {} distinct\n", counted(total, alphabet.noun()), grouped(distinct))?
            }
            None => writeln!(out, "{}, total weight {}\n", counted(distinct, "symbol"), grouped(total))?,
        }
        let words = format!("{}{} code", if canonical { "canonical " } else { "" }, self.method.name());
        self.listing.write(out, ["symbol", if alphabet.is_some() { "count" } else { "weight" }, &words])?;
        writeln!(out)?;
        self.write_comparison(out)?;
        if let Some(compressed) = &self.compressed {
            writeln!(out)?;
            compressed.write(out, &self.census, self.cost(Method::Huffman))?;
        }
        Ok(())
    }

    fn contenders(&self) -> Vec<Contender> {
        let Census { weights, scale, .. } = &self.census;
        let places = scale.places().max(PLACES);
        // Exact totals are padded so that their points line up with the entropy's.
        let padding = " ".repeat(places - scale.places() + usize::from(scale.places() == 0));
        let exact =
            |name, units| Contender { name, total: scale.aligned(units) + &padding, units: units as f64 };
        let entropy = weights.entropy();
        let bound =
            Contender { name: "entropy", total: rounded(scale.real(entropy), places), units: entropy };
        let original = self.original_bits().map(|bits| exact("original", bits));
        original
            .into_iter()
            .chain(COMPARED.map(|method| exact(method.name(), self.cost(method))))
            .chain([bound])
            .collect()
    }

    fn write_comparison(&self, out: &mut dyn Write) -> io::Result<()> {
        let contenders = self.contenders();
        let rows = || contenders.iter();
        let (symbols, entropy) = (self.census.weights.total() as f64, self.census.weights.entropy());
        let each = |bits: f64| if symbols == 0.0 { "-".into() } else { rounded(bits / symbols, PLACES) };
        let saving = |heading, against: u128| {
            Column::right(heading, rows().map(|row| percent(against as f64 - row.units, against as f64)))
        };
        let mut columns = vec![
            Column::left("method", rows().map(|row| row.name.into())),
            Column::right("total bits", rows().map(|row| row.total.clone())),
            Column::right("a symbol", rows().map(|row| each(row.units))),
            Column::right("over entropy", rows().map(|row| each(row.units - entropy))),
        ];
        columns.extend(self.original_bits().map(|original| saving("saving", original)));
        columns.push(saving("saving on fixed", self.cost(Method::Fixed)));
        table::write(out, &columns)
    }
}
