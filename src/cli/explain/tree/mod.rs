//! `huff tree`: the code tree as text or as a picture, and the steps that build it.

mod dot;
mod steps;
mod svg;
mod text;

use huff::code::{Node, Tree};

use super::decimal::Scale;
use super::input::Source;
use super::method::Method;
use super::output::{print_plain, print_styled};
use super::symbol::Symbol;
use super::wrong_usage;
use crate::cli::report::numbers::grouped;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// How to build the tree
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Show each merge or split before the tree
    #[arg(long)]
    steps: bool,
    /// How to draw the tree
    #[arg(long, value_enum, default_value_t)]
    format: Format,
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
        let census = self.source.census()?;
        let tree = Tree::new(&census.weights, self.method.into());
        let places = places(&tree, census.scale);
        match self.format {
            Format::Dot => print_plain(|out| dot::write(out, &places)),
            Format::Svg => print_plain(|out| svg::write(out, &places)),
            Format::Text => print_styled(|out| {
                if self.steps && !places.is_empty() {
                    steps::write(out, &tree, self.method, census.scale)?;
                    writeln!(out)?;
                }
                text::write(out, &places)
            }),
        }
    }
}

/// A node with all that a drawing says about it.
struct Place {
    /// None for the root.
    edge: Option<Edge>,
    depth: usize,
    weight: String,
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

fn weight(node: Node<Symbol>, scale: Scale) -> String {
    grouped(scale.plain(node.weight()))
}

/// The nodes in reading order: each before its children, and branch 0 before branch 1.
fn places(tree: &Tree<Symbol>, scale: Scale) -> Vec<Place> {
    let (mut places, mut path) = (Vec::new(), String::new());
    let mut pending: Vec<(_, Option<Edge>, usize)> =
        tree.root().map(|root| (root, None, 0)).into_iter().collect();
    while let Some((node, edge, depth)) = pending.pop() {
        if let Some(edge) = edge {
            path.truncate(depth - 1);
            path.push(['0', '1'][edge.bit]);
        }
        let children = node.children();
        for (bit, child) in children.into_iter().enumerate().rev() {
            let edge = Edge { parent: places.len(), bit, is_last: bit == 1 || children[1].is_none() };
            pending.extend(child.map(|child| (child, Some(edge), depth + 1)));
        }
        let leaf = node.symbol().map(|symbol| Leaf { label: symbol.to_string(), word: path.clone() });
        places.push(Place { edge, depth, weight: weight(node, scale), leaf });
    }
    places
}
