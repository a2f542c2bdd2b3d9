//! The tree as lines of text, the root first.

use std::io::{self, Write};

use super::{Leaf, Place};
use crate::cli::explain::output::{FAINT, HEADING, WORD};

pub fn write(out: &mut dyn Write, places: &[Place]) -> io::Result<()> {
    if places.is_empty() {
        return writeln!(out, "No symbols, so no tree.");
    }
    // For each level above the current line: a rule if a branch is still to come there.
    let mut margin = Vec::new();
    for Place { edge, depth, weight, leaf } in places {
        if let Some(edge) = edge {
            margin.truncate(depth - 1);
            let (fork, below) = if edge.is_last { ('└', "      ") } else { ('├', " │    ") };
            write!(out, "{FAINT}{} {fork}─{FAINT:#}{}{FAINT}─{FAINT:#} ", margin.concat(), edge.bit)?;
            margin.push(below);
        }
        match leaf {
            Some(Leaf { label, word }) => {
                writeln!(out, "{HEADING}{label}{HEADING:#} ({weight})  {WORD}{word}{WORD:#}")?
            }
            None => writeln!(out, "({weight})")?,
        }
    }
    Ok(())
}
