//! The tree in Graphviz's dot language.

use std::io::{self, Write};

use super::{Leaf, Place};

pub fn write(out: &mut dyn Write, places: &[Place]) -> io::Result<()> {
    writeln!(out, "digraph code {{")?;
    writeln!(out, "  ordering=out;")?;
    writeln!(out, "  node [fontname=\"monospace\"];")?;
    writeln!(out, "  edge [fontname=\"monospace\", arrowhead=none];")?;
    for (index, Place { edge, weight, leaf, .. }) in places.iter().enumerate() {
        match leaf {
            Some(Leaf { label, word }) => {
                let weight = weight.as_ref().map(|weight| format!("{weight}\\n")).unwrap_or_default();
                writeln!(out, "  n{index} [shape=box, label=\"{}\\n{weight}{word}\"];", escape(label))?;
            }
            None => writeln!(out, "  n{index} [label=\"{}\"];", weight.as_deref().unwrap_or_default())?,
        }
        if let Some(edge) = edge {
            writeln!(out, "  n{} -> n{index} [label=\" {}\"];", edge.parent, edge.bit)?;
        }
    }
    writeln!(out, "}}")
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn escape(label: &str) -> String {
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
