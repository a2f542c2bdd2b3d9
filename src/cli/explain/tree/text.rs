//! The tree as lines of text, the root first.

use std::io::{self, Write};

use textwrap::core::display_width;

use super::{Leaf, Place};
use crate::cli::explain::output::{FAINT, HEADING, WORD, screen};

/// How a level is drawn.
struct Strokes {
    /// Before the bit, and below it: first where another branch follows, and then for the last.
    forks: [&'static str; 2],
    margins: [&'static str; 2],
    after_bit: &'static str,
    columns: usize,
}

const ROOMY: Strokes =
    Strokes { forks: [" ├─", " └─"], margins: [" │    ", "      "], after_bit: "─", columns: 6 };
/// For a tree that would be wider than the terminal.
const TIGHT: Strokes = Strokes { forks: ["├", "└"], margins: ["│ ", "  "], after_bit: "", columns: 2 };

pub fn write(out: &mut dyn Write, places: &[Place]) -> io::Result<()> {
    if places.is_empty() {
        return writeln!(out, "No symbols, so no tree.");
    }
    let fits = |place: &Place| place.depth * ROOMY.columns + display_width(&node(place)) <= screen::width();
    let strokes = if places.iter().all(fits) { ROOMY } else { TIGHT };
    // For each level above the current line: a rule if a branch is still to come there.
    let mut margin = Vec::<&str>::new();
    for place in places {
        let node = node(place);
        if let Some(edge) = place.edge {
            margin.truncate(place.depth - 1);
            let (fork, after_bit) = (strokes.forks[usize::from(edge.is_last)], strokes.after_bit);
            let branch = format!("{fork}{FAINT:#}{}{FAINT}{after_bit}{FAINT:#} ", edge.bit);
            // What is deeper still loses margin, and keeps its word.
            let room = screen::width().saturating_sub(display_width(&branch) + display_width(&node));
            write!(out, "{FAINT}{}{branch}", screen::cut(margin.concat().as_str(), room))?;
            margin.push(strokes.margins[usize::from(edge.is_last)]);
        }
        writeln!(out, "{node}")?;
    }
    Ok(())
}

fn node(place: &Place) -> String {
    match (&place.leaf, &place.weight) {
        (Some(Leaf { label, word }), weight) => {
            let weight = weight.as_ref().map(|weight| format!(" ({weight})")).unwrap_or_default();
            format!("{HEADING}{label}{HEADING:#}{weight}  {WORD}{word}{WORD:#}")
        }
        (None, Some(weight)) => format!("({weight})"),
        (None, None) => "( )".into(),
    }
}
