//! From a grid to its columns.

use std::ops::Range;

use super::{Grid, LONGEST_PART, MOST_CELLS, MOST_COLUMNS, WIDE, join};
use crate::io::wire::put_varint;
use crate::model::column::{self, Cells, Columns, Span};
use crate::model::lists::Writer;
use crate::model::series::{self, LONGEST_SERIES};
use crate::spread::run_starts;

pub fn encode(
    text: &[u8],
    grid: &Grid,
    encoder: &mut column::Encoder,
    series: &mut series::Encoder<i64>,
    to: &mut Writer<'_>,
) {
    if grid.columns >= WIDE && join::is_a_matrix(text, grid) {
        return matrix(text, grid, encoder, series, to);
    }
    let (start, joined) = (to.out.len(), join::columns(text, grid));
    let mut write = |groups: &[Range<usize>], to: &mut Writer<'_>| {
        let mut cells = encoder.spans.take(groups.len() * grid.rows);
        grid.deal_out(groups, &mut cells);
        let mut columns = encoder.columns(text, Cells::Separated, series);
        write_head(grid, grid.rows, groups.len(), &grid.odd_lines, &mut columns, to);
        columns.write_all(cells.chunks(grid.rows), to);
    };
    write(&joined, to);
    if to.search.tries_everything && joined.len() < grid.columns {
        let apart = Vec::from_iter((0..grid.columns).map(|column| column..column + 1));
        to.try_instead(start, |to| write(&apart, to));
    }
}

/// For a table of very many short columns, which are slow to write, the size that a few of them promise.
pub fn estimate(
    text: &[u8],
    grid: &Grid,
    encoder: &mut column::Encoder,
    series: &mut series::Encoder<i64>,
    to: &mut Writer<'_>,
) -> Option<usize> {
    /// Neighbours, so that their links count.
    const RUN: usize = 4;
    const RUNS: usize = 8;
    if grid.columns < 2 * WIDE || join::is_a_matrix(text, grid) {
        return None;
    }
    let (start, joined) = (to.out.len(), join::columns(text, grid));
    let sampled = Vec::from_iter(
        run_starts(joined.len(), RUNS, RUN).flat_map(|start| &joined[start..start + RUN]).cloned(),
    );
    let mut cells = encoder.spans.take(sampled.len() * grid.rows);
    grid.deal_out(&sampled, &mut cells);
    encoder.columns(text, Cells::Separated, series).write_all(cells.chunks(grid.rows), to);
    let size = to.out.drain(start..).len();
    (size * joined.len()).checked_div(sampled.len())
}

/// Writes all the cells as one column. Those that end a row go with the odd lines, which end as they do.
fn matrix(
    text: &[u8],
    grid: &Grid,
    encoder: &mut column::Encoder,
    series: &mut series::Encoder<i64>,
    to: &mut Writer<'_>,
) {
    let width = grid.columns - 1;
    let last_cells = (0..grid.rows).map(|row| (row + 1, grid.cell(row, &(width..width + 1))));
    let lines = last_cells.chain(grid.odd_lines.iter().copied());
    let mut lines = Vec::from_iter(lines.map(|(place, line)| (place * width, line)));
    lines.sort_unstable_by_key(|(_, line)| line.start);
    let mut cells = encoder.spans.take(grid.rows * width);
    for (row, cells) in cells.chunks_mut(width).enumerate() {
        cells.iter_mut().zip(0..).for_each(|(cell, column)| *cell = grid.cell(row, &(column..column + 1)));
    }
    let mut columns = encoder.columns(text, Cells::Separated, series);
    write_head(grid, cells.len(), 1, &lines, &mut columns, to);
    columns.write_all([&cells[..]].into_iter(), to);
}

/// Writes what comes before the columns. Each odd line is given after the count of the rows before it.
fn write_head(
    grid: &Grid,
    rows: usize,
    width: usize,
    odd_lines: &[(usize, Span)],
    columns: &mut Columns<'_>,
    to: &mut Writer<'_>,
) {
    debug_assert!(grid.range.len() <= LONGEST_PART && rows * width + odd_lines.len() <= grid.range.len());
    debug_assert!(rows.max(odd_lines.len()) <= LONGEST_SERIES && width <= MOST_COLUMNS);
    debug_assert!((1..=MOST_CELLS).contains(&(rows * width)));
    for count in [rows, width, odd_lines.len()] {
        put_varint(to.out, count as u64);
    }
    let (places, lines): (Vec<_>, Vec<_>) =
        odd_lines.iter().map(|&(place, line)| (place as i64, line)).unzip();
    columns.series.write_minor(&places, to);
    columns.write_apart(&lines, to);
}
