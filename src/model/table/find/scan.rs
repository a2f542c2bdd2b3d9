//! Cuts rows into cells. Separators, quotes and line ends are found 64 bytes at a time, as bit masks
//! (the way of simdjson: G. Langdale and D. Lemire, 2019).

use std::ops::Range;

use crate::model::picked::{LINE, bytes_at, equal_bytes, set_bits};

/// A longer line ends a table.
pub(super) const LONGEST_LINE: usize = 64 << 10;

/// A quote that is still open after this many bytes is a stray one.
const LONGEST_QUOTE: usize = 8 << 10;

/// A line that holds this many zero bytes in a row is the padding between the files of an archive.
const PADDING: usize = 64;

/// So many bytes of empty lines after a row are taken for a part of it.
const MOST_BLANK: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub separator: u8,
    /// A line feed, or else a carriage return.
    pub line_end: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Exact,
    /// It has too many separators, and its last cell takes them in.
    Long,
    /// It has too few, and is kept as a line of text.
    Short,
}

/// What quotes mean to a walk over a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    Ignored,
    HideSeparators,
    HideLineEndsToo,
}

/// Each bit is the parity of the quotes up to it.
#[inline(always)]
fn quoted(bytes: &[u8; LINE]) -> u64 {
    match equal_bytes(bytes, b'"') {
        0 => 0,
        quotes => [1, 2, 4, 8, 16, 32].into_iter().fold(quotes, |quotes, shift| quotes ^ quotes << shift),
    }
}

/// Calls `visit` for each 64 bytes of the line at `start`, with their place and a mask of those that are in
/// the line and not in quotes. Returns where the next line starts, and whether a quote is left open.
#[inline(always)]
pub(super) fn walk(
    text: &[u8],
    start: usize,
    line_end: u8,
    quotes: Quotes,
    mut visit: impl FnMut(usize, &[u8; LINE], u64),
) -> Option<(usize, bool)> {
    let longest = if quotes == Quotes::HideLineEndsToo { LONGEST_QUOTE } else { LONGEST_LINE };
    let (mut at, mut open) = (start, 0u64);
    while at < text.len().min(start + longest) {
        let bytes = bytes_at(text, at);
        let quoted = if quotes == Quotes::Ignored { 0 } else { quoted(&bytes) ^ open };
        let ends =
            equal_bytes(&bytes, line_end) & if quotes == Quotes::HideLineEndsToo { !quoted } else { !0 };
        visit(at, &bytes, !quoted & ends.wrapping_sub(1) & !ends);
        if ends != 0 {
            let place = ends.trailing_zeros();
            let mut end = at + place as usize + 1;
            if text.get(end).is_some_and(|&next| next <= b'\r') {
                let blank = text[end..]
                    .iter()
                    .take(MOST_BLANK)
                    .take_while(|&&byte| byte == b'\r' || byte == line_end);
                end += blank
                    .enumerate()
                    .filter(|&(_, &byte)| byte == line_end)
                    .last()
                    .map_or(0, |(last, _)| last + 1);
            }
            return Some((end, quoted >> place & 1 == 1));
        }
        (at, open) = (at + LINE, (quoted as i64 >> 63) as u64);
    }
    None
}

/// Where the line after the one at `start` starts.
#[inline(always)]
pub(super) fn line_end(text: &[u8], start: usize, byte: u8) -> Option<usize> {
    let ends =
        |at: usize| set_bits(equal_bytes(&bytes_at(text, at), byte)).next().map(|place| at + place + 1);
    (start..text.len()).step_by(LINE).find_map(ends)
}

/// Fills `ends` with where the cells end, of the rows from `start` on. It stops near `stop`, or at the first row
/// that may be odd. Returns how many rows it is sure of.
#[inline(always)]
pub(super) fn plain_rows(
    text: &[u8],
    Range { start, end: stop }: Range<usize>,
    dialect: Dialect,
    columns: usize,
    ends: &mut [u32],
) -> usize {
    let (mut at, mut open, mut found, mut rows, mut line_start) = (start, 0, 0, 0, start);
    'lines: while at < stop.min(line_start + LONGEST_LINE - 2 * LINE)
        && let Some(bytes) = text[at..].first_chunk::<LINE>()
        && let Some(room) = ends[found..].first_chunk_mut::<LINE>()
    {
        let (quoted, line_ends) = (quoted(bytes) ^ open, equal_bytes(bytes, dialect.line_end));
        let cell_ends = equal_bytes(bytes, dialect.separator) & !quoted | line_ends;
        // Padding covers the first byte of some 64.
        if line_ends & quoted != 0 || bytes[0] == 0 {
            break;
        }
        // Eight at a time, needed or not, so that the end of this loop can be predicted.
        let mut left = cell_ends;
        for eight in room.as_chunks_mut::<8>().0 {
            for end in eight {
                *end = at as u32 + left.trailing_zeros() + 1;
                left &= left.wrapping_sub(1);
            }
            if left == 0 {
                break;
            }
        }
        found += cell_ends.count_ones() as usize;
        for place in set_bits(line_ends) {
            if found + 1 - (cell_ends >> place).count_ones() as usize != (rows + 1) * columns {
                break 'lines;
            }
            (rows, line_start) = (rows + 1, at);
        }
        (at, open) = (at + LINE, (quoted as i64 >> 63) as u64);
    }
    // Empty lines after the last would belong to it.
    rows.saturating_sub(1)
}

struct Cut {
    cells: usize,
    end: usize,
    is_open: bool,
}

#[inline(always)]
fn cut(text: &[u8], start: usize, dialect: Dialect, quotes: Quotes, ends: &mut [u32]) -> Option<Cut> {
    let (mut cells, last) = (1, ends.len() - 1);
    let (end, is_open) = walk(
        text,
        start,
        dialect.line_end,
        quotes,
        #[inline(always)]
        |at, bytes, free| {
            for place in set_bits(equal_bytes(bytes, dialect.separator) & free) {
                ends[last.min(cells - 1)] = (at + place + 1) as u32;
                cells += 1;
            }
        },
    )?;
    ends[last] = end as u32;
    Some(Cut { cells, end, is_open })
}

/// Fills `ends`, which has a place for each column, from the row at `start`, and says how well it fits
/// and where it ends. `None` means that no table goes on here.
#[inline(always)]
pub(super) fn row(text: &[u8], start: usize, dialect: Dialect, ends: &mut [u32]) -> Option<(Fit, usize)> {
    let first = cut(text, start, dialect, Quotes::HideSeparators, ends)?;
    if first.end - start > 4 * PADDING && has_padding(&text[start..first.end]) {
        return None;
    }
    if first.cells == ends.len() && !first.is_open {
        let fits = first.cells > 1 || is_a_number(&text[start..first.end]);
        return Some((if fits { Fit::Exact } else { Fit::Long }, first.end));
    }
    odd_row(text, start, dialect, first, ends)
}

#[inline(always)]
fn has_padding(line: &[u8]) -> bool {
    line.iter().step_by(PADDING).any(|&byte| byte == 0)
        && line.windows(PADDING).any(|bytes| bytes == [0; PADDING])
}

#[cold]
fn odd_row(
    text: &[u8],
    start: usize,
    dialect: Dialect,
    first: Cut,
    ends: &mut [u32],
) -> Option<(Fit, usize)> {
    let columns = ends.len();
    if first.is_open {
        // A cell of several lines. If the next line is a whole row by itself, the quote was a stray one.
        let next = cut(text, first.end, dialect, Quotes::HideSeparators, ends);
        if next.is_some_and(|next| next.cells != columns || next.is_open || columns <= 3)
            && let Some(whole) = cut(text, start, dialect, Quotes::HideLineEndsToo, ends)
            && whole.cells == columns
            && closes_a_cell(&text[first.end..whole.end], dialect.separator)
        {
            return Some((Fit::Exact, whole.end));
        }
    } else if first.cells > columns {
        return Some((Fit::Long, first.end));
    }
    let plain = cut(text, start, dialect, Quotes::Ignored, ends)?;
    let fit = match plain.cells.cmp(&columns) {
        std::cmp::Ordering::Less => Fit::Short,
        std::cmp::Ordering::Equal => Fit::Exact,
        std::cmp::Ordering::Greater => Fit::Long,
    };
    Some((fit, plain.end))
}

/// Whether the first quote in `text` could be within a quoted cell or end one.
fn closes_a_cell(text: &[u8], separator: u8) -> bool {
    let after = text.iter().skip_while(|&&byte| byte != b'"').nth(1);
    after.is_some_and(|&byte| matches!(byte, b'"' | b'\r' | b'\n') || byte == separator)
}

/// A table of one column is worth finding only if it holds numbers or times.
#[inline(always)]
pub(super) fn is_a_number(line: &[u8]) -> bool {
    let is_of_a_number =
        |byte: &u8| matches!(byte, b'+'..=b':' | b'T' | b'Z' | b'e' | b'E' | b'"' | b'\r' | b'\n');
    // A space may part a date from a time.
    line.len() <= 40
        && line[0] > b' '
        && line.iter().filter(|byte| !is_of_a_number(byte)).count() <= usize::from(line.len() > 16)
}
