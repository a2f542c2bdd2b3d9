//! A table's header, and the titles above it.
//!
//! The danger is to drop a row in silence. So only what cannot be an entry is skipped.

use anyhow::ensure;

use super::rows::{Row, is_comment};
use crate::cli::explain::input::list::item::{Remarks, Values};
use crate::cli::explain::input::list::weight::is_numeric;

// How the words of headings start, the most telling first. A single letter must be the whole word.
pub const NAME_HEADINGS: &[&str] = &["symbol", "letter", "char", "name", "token", "byte", "word"];
pub const WEIGHT_HEADINGS: &[&str] =
    &["count", "weight", "freq", "occur", "prob", "share", "percent", "p", "n"];
pub const WORD_HEADINGS: &[&str] = &["code", "word", "bits"];
/// What programs write where a number is missing.
const GAPS: [&str; 9] = ["nan", "na", "n/a", "null", "none", "inf", "infinity", "-", "?"];

/// The rank of a heading among the `known` ones.
pub fn rank(heading: &str, known: &[&str]) -> Option<usize> {
    let heading = heading.to_lowercase();
    let words = || heading.split(|character: char| !character.is_alphanumeric());
    known
        .iter()
        .position(|&start| words().any(|word| word == start || start.len() > 1 && word.starts_with(start)))
}

pub fn is_heading(cell: &str) -> bool {
    [NAME_HEADINGS, WEIGHT_HEADINGS, WORD_HEADINGS].iter().any(|known| rank(cell, known).is_some())
}

/// The header among the rows above the first entry, once the others are known to be titles or units.
pub fn find<'r>(above: &'r [Row], values: Values, remarks: &mut Remarks) -> anyhow::Result<Option<&'r Row>> {
    let is_spoilt_value = |cell: &str| {
        let is_error = cell.starts_with('#') && cell.len() > 1;
        let has_digit = cell.contains(char::is_numeric) && !is_heading(cell);
        is_error || has_digit || GAPS.contains(&cell.to_lowercase().as_str())
    };
    let may_head = |row: &Row| !is_comment(&row.text) && !row.filled().any(|(_, cell)| is_spoilt_value(cell));
    let is_usual = |row: &Row| row.filled().any(|(_, cell)| cell.len() > 1 && is_heading(cell));
    let is_wide = |row: &Row| row.filled().count() > 1;
    let found = (above.iter().rposition(|row| may_head(row) && is_wide(row) && is_usual(row)))
        .or_else(|| above.iter().position(|row| may_head(row) && is_wide(row)))
        .or_else(|| above.iter().rposition(|row| may_head(row) && is_usual(row) && row.cell(0).is_empty()));
    for row in &above[found.map_or(0, |header| header + 1)..] {
        // A row of units has no name, and nor has the `,0` with which pandas heads a series.
        let is_unit = |(_, cell): (_, &str)| {
            cell == "0" || !cell.starts_with(char::is_alphanumeric) && !is_numeric(cell)
        };
        if is_comment(&row.text) || row.cell(0).is_empty() && row.filled().all(is_unit) {
            continue;
        }
        let first = row.cell(0).trim();
        let is_title = match row.cells.len() {
            1 => first.chars().count() > 1 || is_heading(first),
            _ => !is_wide(row) && first.contains(' '),
        };
        ensure!(
            found.is_none() && is_title,
            "{} has no valid {}, and is no header",
            row.cited(),
            values.noun()
        );
        if first.contains(' ') || !is_heading(first) {
            remarks.push(format!("{} is taken as a title", row.cited()));
        }
    }
    Ok(found.map(|header| &above[header]))
}
