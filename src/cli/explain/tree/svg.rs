//! The tree as a self-contained SVG picture.
//!
//! Each leaf has a lane of its own, as broad as the broadest box, and an inner node sits midway between its
//! children. So a subtree stays within its leaves' lanes, and nothing can overlap.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Leaf, Place};

/// More leaves than this side by side would be wider than a page, so the tree grows to the right instead.
const MOST_LEAVES_UPRIGHT: usize = 16;

// Lengths are in pixels.
const FONT_SIZE: usize = 14;
/// Monospace letters are about 0.6 of the font size wide. This leaves a little to spare for fallback fonts.
const CELL: usize = 9;
const LINE: usize = 18;
const PADDING: usize = 5;
const ONE_LINE_BOX: usize = LINE + 2 * PADDING;
/// Between neighbouring lanes, and around the picture.
const GAP: usize = 12;
/// Between a node and its children: room for an edge with its bit.
const EDGE_SPAN: usize = 40;
const BIT_RADIUS: usize = 8;

// All text lies on a light fill, and the lines are a middle grey, so the page may be light or dark.
const LINE_COLOUR: &str = "#8490a0";
const INNER_FILL: &str = "#eef1f5";
const LEAF_FILL: &str = "#dcecff";
const INK: &str = "#1b2430";
const WORD_INK: &str = "#0a6630";

#[derive(Clone, Copy)]
struct Frame {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
}

struct Layout {
    upright: bool,
    frames: Vec<Frame>,
}

fn text_width(text: &str) -> usize {
    text.width() * CELL
}

/// The texts in a node's box, each with its SVG attributes.
fn texts(place: &Place) -> Vec<(&str, String)> {
    let weight = place.weight.as_deref().map(|weight| (weight, String::new()));
    match &place.leaf {
        Some(Leaf { label, word }) => {
            let label = (label.as_str(), " font-weight=\"bold\"".into());
            [label]
                .into_iter()
                .chain(weight)
                .chain([(word.as_str(), format!(" fill=\"{WORD_INK}\""))])
                .collect()
        }
        None => Vec::from_iter(weight),
    }
}

impl Layout {
    fn new(places: &[Place]) -> Self {
        let upright = places.iter().filter(|place| place.leaf.is_some()).count() <= MOST_LEAVES_UPRIGHT;
        let mut frames: Vec<Frame> = places.iter().map(|place| box_for(place, upright)).collect();
        let lane = GAP
            + frames.iter().map(|frame| if upright { frame.width } else { frame.height }).max().unwrap_or(0);
        let inner = frames.iter().zip(places).filter(|(_, place)| place.leaf.is_none());
        let level = EDGE_SPAN
            + inner.map(|(frame, _)| if upright { frame.height } else { frame.width }).max().unwrap_or(0);
        for ((frame, place), middle) in frames.iter_mut().zip(places).zip(middles(places, lane)) {
            let down = GAP + place.depth * level;
            (frame.x, frame.y) =
                if upright { (middle - frame.width / 2, down) } else { (down, middle - frame.height / 2) };
            // Edges then all start level with each other, and none cuts through a wider box beside its own.
            if !upright && place.leaf.is_none() {
                frame.width = level - EDGE_SPAN;
            }
        }
        Self { upright, frames }
    }

    /// Where the edge from `parent` to `child` starts and ends.
    fn edge(&self, parent: usize, child: usize) -> [(usize, usize); 2] {
        let (from, to) = (self.frames[parent], self.frames[child]);
        if self.upright {
            [(from.x + from.width / 2, from.y + from.height), (to.x + to.width / 2, to.y)]
        } else {
            [(from.x + from.width, from.y + from.height / 2), (to.x, to.y + to.height / 2)]
        }
    }
}

/// A box that holds a node's texts: one above the other in an upright tree, otherwise in a row.
fn box_for(place: &Place, upright: bool) -> Frame {
    let widths: Vec<usize> = texts(place).iter().map(|(text, _)| text_width(text) + 2 * PADDING).collect();
    let (width, lines) = if upright {
        (widths.iter().copied().fold(0, usize::max), widths.len().max(1))
    } else {
        (widths.iter().sum(), 1)
    };
    Frame { x: 0, y: 0, width: width.max(ONE_LINE_BOX), height: lines * LINE + 2 * PADDING }
}

/// Where each node's middle lies across the lanes.
fn middles(places: &[Place], lane: usize) -> Vec<usize> {
    let mut lanes = places.iter().filter(|place| place.leaf.is_some()).count();
    // Going backwards meets children before their parent. Each adds its middle, and 1, to the parent's entry.
    let mut sums = vec![(0, 0); places.len()];
    let mut middles = vec![0; places.len()];
    for (index, place) in places.iter().enumerate().rev() {
        middles[index] = match sums[index] {
            (_, 0) => {
                lanes -= 1;
                GAP / 2 + lanes * lane + lane / 2
            }
            (sum, children) => sum / children,
        };
        if let Some(edge) = place.edge {
            let (sum, children) = sums[edge.parent];
            sums[edge.parent] = (sum + middles[index], children + 1);
        }
    }
    middles
}

pub fn write(out: &mut dyn Write, places: &[Place]) -> io::Result<()> {
    let layout = Layout::new(places);
    let extent = |end: fn(&Frame) -> usize| GAP + layout.frames.iter().map(end).max().unwrap_or(0);
    let (width, height) = (extent(|frame| frame.x + frame.width), extent(|frame| frame.y + frame.height));
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\" \
         font-family=\"Menlo, Consolas, 'DejaVu Sans Mono', monospace\" fill=\"{INK}\">"
    )?;
    writeln!(out, "<title>Code tree: each leaf shows a symbol, its weight and its code word</title>")?;
    for (index, place) in places.iter().enumerate() {
        if let Some(edge) = place.edge {
            write_edge(out, layout.edge(edge.parent, index), edge.bit)?;
        }
        write_node(out, place, layout.frames[index], layout.upright)?;
    }
    writeln!(out, "</svg>")
}

fn write_edge(out: &mut dyn Write, [(x1, y1), (x2, y2)]: [(usize, usize); 2], bit: usize) -> io::Result<()> {
    let (x, y) = (x1.midpoint(x2), y1.midpoint(y2));
    writeln!(out, r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="{LINE_COLOUR}" stroke-width="1.5"/>"#)?;
    writeln!(out, r#"<circle cx="{x}" cy="{y}" r="{BIT_RADIUS}" fill="white" stroke="{LINE_COLOUR}"/>"#)?;
    write_text(out, (x, y), &bit.to_string(), r#" font-size="12""#)
}

fn write_node(out: &mut dyn Write, place: &Place, frame: Frame, upright: bool) -> io::Result<()> {
    let Frame { x, y, width, height } = frame;
    let (corner, fill) = if place.leaf.is_some() { (PADDING, LEAF_FILL) } else { (height / 2, INNER_FILL) };
    writeln!(
        out,
        r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{corner}" fill="{fill}" stroke="{LINE_COLOUR}"/>"#
    )?;
    let mut left = x;
    for (line, (text, attributes)) in texts(place).into_iter().enumerate() {
        let span = text_width(text) + 2 * PADDING;
        let middle = if upright || place.leaf.is_none() {
            (x + width / 2, y + PADDING + line * LINE + LINE / 2)
        } else {
            (left + span / 2, y + height / 2)
        };
        write_text(out, middle, text, &attributes)?;
        left += span;
    }
    Ok(())
}

fn write_text(out: &mut dyn Write, (x, y): (usize, usize), text: &str, attributes: &str) -> io::Result<()> {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // Not every viewer knows `dominant-baseline`, so the text is moved down by half a digit's height.
    writeln!(out, r#"<text x="{x}" y="{y}" dy=".36em"{attributes}>{text}</text>"#)
}
