//! What the source costs by each method, side by side.

use std::io::{self, Write};

use huff::code::Tree;
use serde::Serialize;

use crate::cli::explain::input::Census;
use crate::cli::explain::method::Method;
use crate::cli::explain::output::codes::Listing;
use crate::cli::explain::output::json::Exact;
use crate::cli::explain::output::table::{self, Column};
use crate::cli::explain::output::{percent, rounded};

/// Figures that are not exact get this many decimal places, as in most textbooks.
const PLACES: usize = 3;
/// Beside exact totals with more places than this, those of the entropy would be a float's noise.
const MOST_ENTROPY_PLACES: usize = 9;

/// Totals in bits, in the units of the weights.
#[derive(Serialize)]
pub struct Costs {
    pub original: Option<Exact>,
    fixed: Exact,
    entropy: f64,
    pub huffman: Exact,
    shannon_fano: Exact,
    hu_tucker: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limited: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub given: Option<Exact>,
}

/// The figures of the listed code. A source without weight has none.
#[derive(Default, Serialize)]
pub struct PerSymbol {
    entropy: Option<f64>,
    length: Option<f64>,
    efficiency: Option<f64>,
    variance: Option<f64>,
}

/// `bits` for each symbol of the source, however many there are in a block.
fn per_symbol(census: &Census, bits: f64) -> Option<f64> {
    Some(census.weights.total() as f64 * census.block as f64)
        .filter(|&symbols| symbols > 0.0)
        .map(|symbols| bits / symbols)
}

impl PerSymbol {
    pub fn new(census: &Census, listing: &Listing) -> Self {
        let cost = listing.cost() as f64;
        // No code beats the entropy, but rounding could make it seem so.
        let entropy = census.weights.entropy().min(cost);
        Self {
            entropy: per_symbol(census, entropy),
            length: per_symbol(census, cost),
            efficiency: (cost > 0.0).then(|| entropy / cost),
            variance: listing.variance(),
        }
    }

    /// What the comparison does not show already.
    pub fn line(&self, code: &str) -> Option<String> {
        let [excess, variance] =
            [self.length? - self.entropy?, self.variance?].map(|figure| rounded(figure, PLACES));
        Some(format!("{code}: {excess} bits/symbol above the entropy; word length variance {variance}."))
    }
}

impl Costs {
    pub fn new(census: &Census) -> Self {
        let cost = |method: Method| Exact(Tree::new(&census.weights, method.into()).cost(), census.scale);
        Self {
            original: None,
            fixed: cost(Method::Fixed),
            entropy: census.scale.real(census.weights.entropy()),
            huffman: cost(Method::Huffman),
            shannon_fano: cost(Method::ShannonFano),
            hu_tucker: cost(Method::HuTucker),
            limited: None,
            given: None,
        }
    }

    /// Each row's name, its total as it is shown, and that total in the units of the weights.
    fn rows(&self, census: &Census) -> Vec<(&'static str, String, f64)> {
        // In the order in which the costs usually fall.
        let exact = [
            ("original", self.original.as_ref()),
            (Method::Fixed.name(), Some(&self.fixed)),
            ("given", self.given.as_ref()),
            ("limited", self.limited.as_ref()),
            (Method::HuTucker.name(), Some(&self.hu_tucker)),
            (Method::ShannonFano.name(), Some(&self.shannon_fano)),
            (Method::Huffman.name(), Some(&self.huffman)),
        ];
        let exact = exact.into_iter().filter_map(|(name, cost)| {
            cost.map(|&Exact(units, scale)| (name, scale.aligned(units), units as f64))
        });
        let places = census.scale.places().unwrap_or(0).clamp(PLACES, MOST_ENTROPY_PLACES);
        let mut rows = Vec::from_iter(exact.chain([(
            "entropy",
            rounded(self.entropy, places),
            census.weights.entropy(),
        )]));
        // Padding lines up the points, and the strokes of fractions.
        let tail = |total: &str| total.find(['.', '/']).map_or(0, |point| total.len() - point);
        let longest = rows.iter().map(|(_, total, _)| tail(total)).max().unwrap_or(0);
        rows.iter_mut().for_each(|(_, total, _)| *total += &" ".repeat(longest - tail(total)));
        rows
    }

    pub fn write(&self, out: &mut dyn Write, census: &Census) -> io::Result<()> {
        let (rows, entropy) = (self.rows(census), census.weights.entropy());
        let figures = |heading, figure: &dyn Fn(f64) -> String| {
            Column::right(heading, rows.iter().map(|row| figure(row.2)))
        };
        let saving = |heading, against: &Exact| {
            figures(heading, &|bits| percent(against.0 as f64 - bits, against.0 as f64)).optional()
        };
        let is_per_block = census.block > 1 && census.alphabet.is_none();
        let mut columns = vec![
            Column::left("method", rows.iter().map(|row| row.0.into())),
            Column::right(
                if is_per_block { "bits/block" } else { "total bits" },
                rows.iter().map(|row| row.1.clone()),
            ),
            figures("bits/symbol", &|bits| {
                per_symbol(census, bits).map_or("-".into(), |each| rounded(each, PLACES))
            }),
            figures("efficiency", &|bits| percent(entropy, bits)).optional(),
        ];
        columns.extend(self.original.as_ref().map(|original| saving("saving", original)));
        columns.push(saving("saving vs fixed", &self.fixed));
        table::write(out, &columns)
    }
}
