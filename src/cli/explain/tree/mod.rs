//! `huff tree`: the code tree as text or as a picture, and the steps that build it.

mod dot;
mod steps;
mod svg;
mod text;

use std::path::PathBuf;

use super::choice::{Choice, Subject};
use super::input::{CHARACTERS_HINT, Source, discard};
use super::output::codes::{Listing, Row};
use super::output::{print_plain, print_styled, remark};
use super::usage::wrong_usage;

const EXAMPLES: &str = "\
Examples:
  huff tree --steps --freq 'a:45,b:13,c:12'
  huff tree --code '0,10,110,111'
  huff tree --format svg --text ABRACADABRA > tree.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    choice: Choice,
    /// Show each merge or split before the tree
    #[arg(long, conflicts_with_all = ["GivenCode", "max_length", "canonical"])]
    steps: bool,
    /// How to draw the tree
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    // Known only so that it can be refused with the remedy.
    #[arg(short, long, hide = true, num_args = 0..=1, default_missing_value = "tree.svg")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Lines for a terminal
    #[default]
    Text,
    /// Input for Graphviz
    Dot,
    /// A picture that any browser opens
    Svg,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        if self.steps && self.format != Format::Text {
            return Err(wrong_usage(
                "--steps are shown as text, so they cannot go into a dot or SVG picture",
            ));
        }
        if let Some(path) = &self.output {
            let format = match path.extension().and_then(|extension| extension.to_str()) {
                Some("txt") => "",
                Some("dot" | "gv") => " --format dot",
                _ => " --format svg",
            };
            let name = if format.ends_with("svg") { path.with_extension("svg") } else { path.clone() };
            return Err(wrong_usage(&format!(
                "there is no -o; to save the tree, end the command with{format} > {}",
                name.display()
            )));
        }
        if self.choice.max_length.is_some() && self.choice.given.is_given() {
            return Err(wrong_usage("one tree at a time: that of your code, or that of --max-length"));
        }
        let Subject { mut listing, census, .. } = self.choice.subject(&self.source, discard)?;
        listing.sort_by_word();
        let places = places(&listing);
        let stepped = census.as_ref().filter(|_| self.steps && !places.is_empty());
        let tree = stepped.map(|census| self.choice.tree(&census.weights)).transpose()?;
        match self.format {
            Format::Dot => print_plain(|out| dot::write(out, &places)),
            Format::Svg => print_plain(|out| svg::write(out, &places)),
            Format::Text => print_styled(|out| {
                if let Some((tree, scale)) = tree.as_ref().zip(listing.scale()) {
                    steps::write(out, tree, self.choice.method, scale)?;
                    writeln!(out)?;
                }
                text::write(out, &places)
            }),
        }?;
        if census.as_ref().is_some_and(|census| census.splits_characters) {
            remark(CHARACTERS_HINT);
        }
        Ok(())
    }
}

/// A node with all that a drawing says about it.
struct Place {
    /// None for the root.
    edge: Option<Edge>,
    depth: usize,
    /// None for a code without weights.
    weight: Option<String>,
    leaf: Option<Leaf>,
}

#[derive(Clone, Copy)]
struct Edge {
    /// The parent's index among the places.
    parent: usize,
    bit: usize,
    /// Whether the parent has no child after this one.
    is_last: bool,
}

struct Leaf {
    label: String,
    word: String,
}

/// The nodes in reading order: each before its children, and branch 0 before branch 1. The words must be sorted.
fn places(listing: &Listing) -> Vec<Place> {
    let (mut places, mut weights) = (Vec::<Place>::new(), Vec::<u128>::new());
    // The places from the root to the latest leaf, and that leaf's word.
    let (mut path, mut latest) = (Vec::<usize>::new(), String::new());
    for Row { symbol, weight, word } in listing.rows(usize::MAX) {
        let word = word.to_string();
        let shared = word.bytes().zip(latest.bytes()).take_while(|(one, other)| one == other).count();
        if let Some(sibling) = path.get(shared + 1).and_then(|&index| places[index].edge.as_mut()) {
            sibling.is_last = false;
        }
        path.truncate(shared + 1);
        for depth in path.len()..=word.len() {
            let bit = || usize::from(word.as_bytes()[depth - 1] == b'1');
            let edge = path.last().map(|&parent| Edge { parent, bit: bit(), is_last: true });
            let leaf = (depth == word.len()).then(|| Leaf { label: symbol.to_string(), word: word.clone() });
            path.push(places.len());
            places.push(Place { edge, depth, weight: None, leaf });
            weights.push(0);
        }
        path.iter().for_each(|&index| weights[index] += u128::from(*weight));
        latest = word;
    }
    for (place, weight) in places.iter_mut().zip(weights) {
        place.weight = listing.scale().map(|scale| scale.plain(weight));
    }
    places
}
