//! Columns that line up on a terminal, wide characters too.

use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::HEADING;

pub struct Column {
    heading: String,
    flush_right: bool,
    style: Style,
    cells: Vec<String>,
}

impl Column {
    pub fn left(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading: heading.into(),
            flush_right: false,
            style: Style::new(),
            cells: cells.into_iter().collect(),
        }
    }

    pub fn right(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { flush_right: true, ..Self::left(heading, cells) }
    }

    pub fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// The text of a line of the table, whose first line is the heading.
    fn line(&self, line: usize) -> (&str, Style) {
        line.checked_sub(1).map_or((&self.heading, HEADING), |row| (&self.cells[row], self.style))
    }
}

/// Writes columns of equal length side by side, with no spaces at the ends of lines.
pub fn write(out: &mut dyn Write, columns: &[Column]) -> io::Result<()> {
    const GAP: usize = 2;
    let widest = |column: &Column| {
        column.cells.iter().map(|cell| cell.width()).fold(column.heading.width(), usize::max)
    };
    let widths: Vec<usize> = columns.iter().map(widest).collect();
    for line in 0..=columns.first().map_or(0, |column| column.cells.len()) {
        let mut owed = 0;
        for (column, width) in columns.iter().zip(&widths) {
            let (text, style) = column.line(line);
            let padding = width - text.width();
            let before = if column.flush_right { padding } else { 0 };
            owed += before;
            if !text.is_empty() {
                write!(out, "{}{style}{text}{style:#}", " ".repeat(owed))?;
                owed = 0;
            }
            owed += padding - before + GAP;
        }
        writeln!(out)?;
    }
    Ok(())
}
