//! A method's steps, written out as one would on a blackboard.

use std::collections::BTreeMap;
use std::io::{self, Write};

use huff::code::{Node, Step, Tree};
use unicode_width::UnicodeWidthStr;

use crate::cli::explain::method::Method;
use crate::cli::explain::output::{FAINT, HEADING, screen};
use crate::cli::explain::scale::Scale;
use crate::cli::explain::symbol::Symbol;
use crate::cli::report::numbers::grouped;

/// A list shows at most this many nodes: all those of any exercise, but not the square of a large alphabet.
const LISTED_NODES: usize = 100;
/// Lists are wrapped to fit the narrowest common terminal.
const LINE_WIDTH: usize = 80;
const INDENT: &str = "     ";

type TreeNode<'t> = Node<'t, Symbol>;

pub fn write(out: &mut dyn Write, tree: &Tree<Symbol>, method: Method, scale: Scale) -> io::Result<()> {
    let mut board = Board { out, tree, scale };
    match method {
        _ if tree.leaves().len() == 1 => board.heading("A lone symbol gets the word 0, in no steps."),
        Method::Huffman => board.huffman(),
        Method::ShannonFano => board.shannon_fano(),
        Method::HuTucker => board.hu_tucker(),
        Method::Fixed => {
            board.heading("A fixed-length code takes no steps: it numbers the symbols in order.")
        }
    }
}

struct Board<'b> {
    out: &'b mut dyn Write,
    tree: &'b Tree<'b, Symbol>,
    scale: Scale,
}

impl Board<'_> {
    fn huffman(&mut self) -> io::Result<()> {
        self.heading("Merge the two lightest nodes until one is left. The first taken goes left (0).")?;
        let turn = |node: TreeNode| (node.weight(), node.id());
        let mut queue: BTreeMap<_, _> = self.tree.leaves().map(|leaf| (turn(leaf), leaf)).collect();
        self.nodes("queue", |skipped| queue.values().copied().skip(skipped), queue.len(), 0)?;
        for step in self.tree.steps() {
            let Step::Merge(node) = step else { continue };
            for child in children(node) {
                queue.remove(&turn(child));
            }
            queue.insert(turn(node), node);
            self.merge(node)?;
            self.nodes("queue", |skipped| queue.values().copied().skip(skipped), queue.len(), 0)?;
        }
        Ok(())
    }

    fn shannon_fano(&mut self) -> io::Result<()> {
        self.heading("Sort by weight, split where the halves are closest, and repeat on each half.")?;
        let splits: Vec<_> = self
            .tree
            .steps()
            .filter_map(|step| if let Step::Split(node) = step { Some(node) } else { None })
            .collect();
        let mut sizes = vec![1; self.tree.leaves().len() + splits.len()];
        for &node in splits.iter().rev() {
            sizes[node.id()] = children(node).map(|child| sizes[child.id()]).sum();
        }
        for (number, node) in (1..).zip(splits) {
            let halves: Vec<String> = children(node).map(|half| weight(half, self.scale)).collect();
            writeln!(
                self.out,
                "{number:3}. split {} into {}",
                weight(node, self.scale),
                halves.join(" and ")
            )?;
            for (bit, half) in ["0", "1"].into_iter().zip(children(node)) {
                self.nodes(bit, |skipped| leaves_below(half).skip(skipped), sizes[half.id()], 0)?;
            }
        }
        Ok(())
    }

    fn hu_tucker(&mut self) -> io::Result<()> {
        self.heading("Phase 1. Combine the lightest pair with no leaf between, the leftmost on a tie.")?;
        // A node has the place of its left part. So the row's places ascend, and a search finds any node.
        let mut standing: Vec<_> = self.tree.leaves().collect();
        let mut places = Vec::from_iter(0..standing.len());
        let mut row = places.clone();
        self.nodes("row", |skipped| standing[skipped..].iter().copied(), row.len(), 0)?;
        for step in self.tree.steps() {
            let Step::Combine(node) = step else { continue };
            let [Some(left), Some(right)] = node.children().map(|child| Some(places[child?.id()])) else {
                continue;
            };
            row.remove(row.partition_point(|&place| place < right));
            standing[left] = node;
            places.push(left);
            self.merge(node)?;
            let focus = row.partition_point(|&place| place < left);
            self.nodes(
                "row",
                |skipped| row[skipped..].iter().map(|&place| standing[place]),
                row.len(),
                focus,
            )?;
        }

        writeln!(self.out)?;
        self.heading("Phase 2. Read off each leaf's level in that tree.")?;
        let mut levels = self.tree.lengths();
        let symbols = self.tree.leaves().filter_map(Node::symbol);
        self.list("levels", symbols.zip(&levels).map(|(symbol, level)| format!("{symbol}:{level}")))?;

        writeln!(self.out)?;
        self.heading("Phase 3. Start again from the leaves, and join neighbours on the same level.")?;
        for step in self.tree.steps() {
            let Step::Rebuild(node) = step else { continue };
            let level = children(node).map(|child| levels[child.id()]).max().unwrap_or(1);
            levels.resize(node.id() + 1, level - 1);
            writeln!(self.out, "{}, from level {level} to {}", self.sum(node), level - 1)?;
        }
        Ok(())
    }

    fn heading(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{HEADING}{text}{HEADING:#}")
    }

    /// The number of the step that made an inner node.
    fn number(&self, node: TreeNode) -> usize {
        node.id() + 1 - self.tree.leaves().len()
    }

    /// `a:5` for a leaf, and `#2:14` for the node that step 2 made.
    fn name(&self, node: TreeNode) -> String {
        let name = node.symbol().map_or_else(|| format!("#{}", self.number(node)), Symbol::to_string);
        format!("{name}:{}", weight(node, self.scale))
    }

    fn sum(&self, node: TreeNode) -> String {
        let parts: Vec<String> = children(node).map(|child| self.name(child)).collect();
        format!("{:3}. {} = {}", self.number(node), parts.join(" + "), self.name(node))
    }

    fn merge(&mut self, node: TreeNode) -> io::Result<()> {
        writeln!(self.out, "{}", self.sum(node))
    }

    /// Lists `count` nodes, or if they are too many, those around the one at index `focus`.
    fn nodes<'t, N: Iterator<Item = TreeNode<'t>>>(
        &mut self,
        title: &str,
        nodes_from: impl FnOnce(usize) -> N,
        count: usize,
        focus: usize,
    ) -> io::Result<()> {
        let before = focus.saturating_sub(LISTED_NODES / 2).min(count.saturating_sub(LISTED_NODES));
        let after = count.saturating_sub(before + LISTED_NODES);
        let left_out = |nodes: usize| (nodes > 0).then(|| format!("({} more)", grouped(nodes)));
        let names: Vec<String> = nodes_from(before).take(LISTED_NODES).map(|node| self.name(node)).collect();
        self.list(title, left_out(before).into_iter().chain(names).chain(left_out(after)))
    }

    fn list(&mut self, title: &str, entries: impl Iterator<Item = String>) -> io::Result<()> {
        write!(self.out, "{INDENT}{FAINT}{title}{FAINT:#}")?;
        let margin = INDENT.len() + title.len();
        let mut column = margin;
        for entry in entries {
            let entry = format!("  {entry}");
            if column > margin && column + entry.width() > LINE_WIDTH.min(screen::width()) {
                write!(self.out, "\n{:margin$}", "")?;
                column = margin;
            }
            write!(self.out, "{entry}")?;
            column += entry.width();
        }
        writeln!(self.out)
    }
}

fn weight(node: TreeNode<'_>, scale: Scale) -> String {
    scale.plain(node.weight())
}

fn children(node: TreeNode<'_>) -> impl DoubleEndedIterator<Item = TreeNode<'_>> {
    node.children().into_iter().flatten()
}

/// From left to right.
fn leaves_below(top: TreeNode<'_>) -> impl Iterator<Item = TreeNode<'_>> {
    let mut pending = vec![top];
    let nodes =
        std::iter::from_fn(move || pending.pop().inspect(|&node| pending.extend(children(node).rev())));
    nodes.filter(|node| node.symbol().is_some())
}
