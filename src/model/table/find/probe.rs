//! Tells from a few lines whether they are rows of a table, and of what shape.

use super::scan::{LONGEST_LINE, Quotes, is_a_number, line_end, walk};
use crate::model::picked::equal_bytes;
use crate::model::table::MOST_COLUMNS;

/// In the order in which they are believed. A space is last, since other tables have spaces in their cells.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
const SEMICOLON: usize = 1;
const COMMA: usize = 3;
const SPACE: usize = 4;

const LINES: usize = 16;

/// How many of them must agree.
const AGREEING: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub separator: u8,
    pub columns: usize,
    /// About how long a row is.
    pub row_len: usize,
}

/// For each separator, how many cells it would cut the line into, or 0 if that makes no row.
type Counts = [usize; SEPARATORS.len()];

/// The counts of the line at `start`, and its end.
#[inline(always)]
fn count(text: &[u8], start: usize, quotes: Quotes) -> Option<(Counts, usize, bool)> {
    let (mut counts, mut double_spaces) = ([1; SEPARATORS.len()], 0);
    let (end, is_open) = walk(
        text,
        start,
        quotes,
        #[inline(always)]
        |_, bytes, free| {
            let masks = SEPARATORS.map(|separator| equal_bytes(bytes, separator) & free);
            counts.iter_mut().zip(masks).for_each(|(count, mask)| *count += mask.count_ones() as usize);
            double_spaces |= masks[SPACE] & masks[SPACE] >> 1;
        },
    )?;
    let line = text[start..end].trim_ascii_end();
    for (count, separator) in counts.iter_mut().zip(SEPARATORS) {
        // One at the end of each line, as in a program, or at its start, as an indent, separates nothing.
        let idle = usize::from(line.last() == Some(&separator))
            + line.iter().take_while(|&&byte| byte == separator).count();
        if *count <= 1 + idle && *count < 4 || (separator == b' ' && double_spaces != 0) {
            *count = 0;
        }
    }
    Some((counts, end, is_open))
}

/// The shape of the lines after the one at `at`, and where they end.
#[inline(always)]
pub(super) fn probe(text: &[u8], at: usize) -> Option<(Shape, usize)> {
    let start = line_end(&text[..text.len().min(at + LONGEST_LINE / 2)], at)?;
    let (mut lines, mut end, mut numbers) = ([Counts::default(); LINES], start, 0);
    // For each separator, how many lines had no cells or not as many as the line before.
    let mut surprises = [0; SEPARATORS.len()];
    for number in 0..LINES {
        let mut line = count(text, end, Quotes::HideSeparators)?;
        if line.2 {
            line = count(text, end, Quotes::HideLineEndsToo).unwrap_or(line);
        }
        numbers += usize::from(is_a_number(&text[end..line.1]));
        (lines[number], end) = (line.0, line.1);
        for (which, surprises) in surprises.iter_mut().enumerate() {
            let cells = line.0[which];
            *surprises +=
                if cells == 0 { 2 } else { usize::from(cells != lines[number.saturating_sub(1)][which]) };
        }
        if surprises.iter().all(|&surprises| surprises > 2 * (LINES - AGREEING))
            && numbers + LINES - AGREEING <= number
        {
            return None;
        }
    }
    let agreed: Counts = std::array::from_fn(|which| {
        let is_agreed = |cells: &usize| lines.iter().filter(|line| line[which] == *cells).count() >= AGREEING;
        lines.iter().take(LINES - AGREEING + 1).map(|line| line[which]).find(is_agreed).unwrap_or(0)
    });
    let which = match (0..SPACE).rev().max_by_key(|&which| agreed[which]) {
        // Decimal commas, one to a cell.
        Some(COMMA)
            if agreed[COMMA] <= agreed[0].max(agreed[SEMICOLON]) + 1 && agreed[0] + agreed[SEMICOLON] > 0 =>
        {
            usize::from(agreed[SEMICOLON] > agreed[0])
        }
        Some(which) if agreed[which] > 0 => which,
        _ => SPACE,
    };
    let (separator, columns) = match agreed[which] {
        0 if numbers >= AGREEING => (b'\t', 1),
        columns => (SEPARATORS[which], columns),
    };
    (1..=MOST_COLUMNS)
        .contains(&columns)
        .then_some((Shape { separator, columns, row_len: (end - start) / LINES }, end))
}
