//! Columns that line up on a terminal, wide characters too.

use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::{HEADING, screen};

const GAP: usize = 2;
/// A text is not cut shorter than this, which still tells most words apart.
const LEAST_CUT_WIDTH: usize = 12;

/// How a column gives way where the table is wider than the terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Give {
    Never,
    Vanish,
    Shorten,
}

pub struct Column {
    heading: String,
    flush_right: bool,
    style: Style,
    give: Give,
    cells: Vec<String>,
}

impl Column {
    pub fn left(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading: heading.into(),
            flush_right: false,
            style: Style::new(),
            give: Give::Never,
            cells: cells.into_iter().collect(),
        }
    }

    pub fn right(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { flush_right: true, ..Self::left(heading, cells) }
    }

    pub fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// A column that is left out if need be, the rightmost first.
    pub fn optional(self) -> Self {
        Self { give: Give::Vanish, ..self }
    }

    /// A column whose texts are cut short if leaving others out is not enough.
    pub fn elastic(self) -> Self {
        Self { give: Give::Shorten, ..self }
    }

    fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.width()).fold(self.heading.width(), usize::max)
    }

    /// The text of a line of the table, whose first line is the heading.
    fn line(&self, line: usize) -> (&str, Style) {
        line.checked_sub(1).map_or((&self.heading, HEADING), |row| (&self.cells[row], self.style))
    }
}

/// The columns that fit the terminal, each with its width.
fn fitted(columns: &[Column]) -> Vec<(&Column, usize)> {
    let mut fitted: Vec<_> = columns.iter().map(|column| (column, column.width())).collect();
    let excess = |fitted: &[(_, usize)]| {
        fitted
            .iter()
            .map(|(_, width)| width + GAP)
            .sum::<usize>()
            .saturating_sub(screen::width().saturating_add(GAP))
    };
    while let Some(last) = fitted.iter().rposition(|(column, _)| column.give == Give::Vanish)
        && excess(&fitted) > 0
    {
        fitted.remove(last);
    }
    let excess = excess(&fitted);
    if let Some((_, width)) = fitted.iter_mut().find(|(column, _)| column.give == Give::Shorten) {
        *width = width.saturating_sub(excess).max(LEAST_CUT_WIDTH.min(*width));
    }
    fitted
}

/// Writes columns of equal length side by side, with no spaces at the ends of lines.
pub fn write(out: &mut dyn Write, columns: &[Column]) -> io::Result<()> {
    let fitted = fitted(columns);
    for line in 0..=columns.first().map_or(0, |column| column.cells.len()) {
        let mut owed = 0;
        for &(column, width) in &fitted {
            let (text, style) = column.line(line);
            let text = screen::cut(text, width);
            let padding = width.saturating_sub(text.width());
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
