//! Finds the tables in a chunk, and cuts them into cells.
//!
//! A few lines are probed every so often. Where they agree on a shape, rows are taken from the probe before
//! until too many in a row are odd.

mod probe;
mod scan;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::{LONGEST_PART, MOST_CELLS, WIDE};
use crate::kernels::{Kernels, vectorized};
use crate::model::column::Span;
use crate::model::levels::Search;
use crate::model::series::LONGEST_SERIES;
use probe::{Shape, probe};
use scan::{Fit, line_end};

/// How far apart the probes are. A shorter table is found if it follows another, or starts the chunk.
const PROBE_STEP: usize = 32 << 10;

/// A shorter table gains less than it loses by leaving the matches of its neighbours, unless it has none.
const SHORTEST: usize = 8 << 10;
const FEWEST_ROWS: usize = 16;

/// An odd row adds this much doubt and a good one takes 1 away, so a quarter of the rows may be odd.
const DOUBT_OF_AN_ODD_ROW: u32 = 3;
const MOST_DOUBT: u32 = 96;

/// A table starts with this many good rows.
const GOOD_START: usize = 4;

/// One part of a table, cut into cells.
#[derive(Default)]
pub struct Grid {
    pub range: Range<usize>,
    pub(super) columns: usize,
    /// Where the first row starts, and then where each cell ends, row by row.
    edges: Vec<u32>,
    pub(super) rows: usize,
    /// The lines that are no rows, each after the count of the rows before it.
    pub(super) odd_lines: Vec<(usize, Span)>,
}

impl Grid {
    pub fn longest_column(&self) -> usize {
        self.odd_lines.len().max(if self.columns >= WIDE { self.cell_count() } else { self.rows })
    }

    pub fn cell_count(&self) -> usize {
        self.rows * self.columns
    }

    /// The cells of some neighbouring columns in one row, joined.
    #[inline(always)]
    pub(super) fn cell(&self, row: usize, columns: &Range<usize>) -> Span {
        let [start, end] = [columns.start, columns.end].map(|edge| self.edges[row * self.columns + edge]);
        if columns.start > 0 {
            return Span { start, end };
        }
        let odd_lines = &self.odd_lines[..self.odd_lines.partition_point(|&(place, _)| place <= row)];
        Span { start: odd_lines.last().map_or(start, |(_, line)| start.max(line.end)), end }
    }

    /// Fills `cells` with a column for each of `groups`.
    pub(super) fn deal_out(&self, groups: &[Range<usize>], cells: &mut [Span]) {
        /// So many rows stay in the first-level cache while each column takes its cells.
        const TILE: usize = 128;
        for first in (0..self.rows).step_by(TILE) {
            for (group, column) in groups.iter().zip(cells.chunks_mut(self.rows)) {
                let mut at = first * self.columns + group.start;
                let (starts, ends) =
                    (&self.edges[..self.edges.len() - group.len()], &self.edges[group.len()..]);
                for cell in &mut column[first..self.rows.min(first + TILE)] {
                    *cell = Span { start: starts[at], end: ends[at] };
                    at += self.columns;
                }
            }
        }
        if groups.first().is_some_and(|group| group.start == 0) {
            self.odd_lines.iter().for_each(|&(place, line)| cells[place].start = line.end);
        }
    }

    /// Takes rows from `start` on, until it has `wanted` bytes or `most_rows`. Returns whether the table
    /// may go on.
    #[inline(always)]
    fn fill(&mut self, text: &[u8], start: usize, shape: Shape, wanted: usize, most_rows: usize) -> bool {
        let (columns, len) = (shape.columns, 1 + most_rows * shape.columns);
        if self.edges.len() < len {
            self.edges = Vec::new();
            self.edges = vec![0; len];
        }
        (self.range, self.columns, self.rows, self.edges[0]) = (start..start, columns, 0, start as u32);
        self.odd_lines.clear();
        let (mut at, mut rows, mut doubt, mut goes_on) = (start, 0, 0, true);
        while at - start < wanted && rows < most_rows && self.odd_lines.len() < most_rows {
            let ends = &mut self.edges[1 + rows * columns..len];
            if columns > 1
                && doubt < MOST_DOUBT
                && let plain @ 1.. = scan::plain_rows(text, at..start + wanted, shape.dialect, columns, ends)
            {
                (at, rows) = (ends[plain * columns - 1] as usize, rows + plain);
                (doubt, self.range.end, self.rows) = (doubt.saturating_sub(plain as u32), at, rows);
            }
            let ends = &mut self.edges[1 + rows * columns..][..columns];
            let Some((fit, end)) = scan::row(text, at, shape.dialect, ends).filter(|_| doubt < MOST_DOUBT)
            else {
                goes_on = false;
                break;
            };
            if fit == Fit::Short {
                self.odd_lines.push((rows, Span::new(at, end)));
            }
            (at, rows) = (end, rows + usize::from(fit != Fit::Short));
            doubt = if fit == Fit::Exact { doubt.saturating_sub(1) } else { doubt + DOUBT_OF_AN_ODD_ROW };
            if fit == Fit::Exact {
                (self.range.end, self.rows) = (at, rows);
            }
        }
        let kept = self.odd_lines.partition_point(|(_, line)| (line.start as usize) < self.range.end);
        self.odd_lines.truncate(kept);
        goes_on
    }
}

/// About how long the rows of `text` are, if most of it looks like one table.
pub fn row_len(text: &[u8]) -> Option<usize> {
    const PROBES: usize = 4;
    let probed =
        |number: usize| vectorized!(Kernels::default(), probe(text, text.len() * number / (PROBES + 1)));
    let shapes = Vec::from_iter((0..PROBES).filter_map(probed).map(|(shape, _)| shape));
    let is_usual =
        |one: &&Shape| 2 * shapes.iter().filter(|other| other.columns == one.columns).count() > PROBES;
    shapes.iter().find(is_usual).map(|shape| shape.row_len)
}

pub struct Finder<'a> {
    /// Up to the end of what is searched.
    chunk: &'a [u8],
    start: usize,
    search: Search,
    /// No table starts before this.
    from: usize,
    next_probe: usize,
    /// The shape of a table that goes on at `from`.
    going_on: Option<Shape>,
}

impl<'a> Finder<'a> {
    pub fn new(chunk: &'a [u8], range: Range<usize>, search: Search) -> Self {
        let start = range.start;
        Self { chunk: &chunk[..range.end], start, search, from: start, next_probe: start, going_on: None }
    }

    /// Fills `grid` with the next part, if there is one.
    pub fn next(&mut self, grid: &mut Grid) -> bool {
        loop {
            let (is_new, kernels) = (self.going_on.is_none(), Kernels::default());
            let Some(shape) = self.going_on.take().or_else(|| vectorized!(kernels, self.next_table())) else {
                return false;
            };
            // The table is taken to run to the end of the chunk, and that is cut into equal parts.
            let most_cells = if shape.columns >= WIDE { LONGEST_SERIES } else { MOST_CELLS };
            let most_rows = (self.search.table_cells.min(most_cells) / shape.columns).min(LONGEST_SERIES);
            let longest = self
                .search
                .table_bytes
                .max(2 * FEWEST_ROWS * shape.row_len)
                .min(LONGEST_PART - scan::LONGEST_LINE)
                .min(most_rows * shape.row_len / 8 * 7);
            let left = self.chunk.len() - self.from;
            let wanted = left.div_ceil(left.div_ceil(longest).max(1));
            let most_rows = most_rows.min(left / shape.columns + 1);
            let goes_on = vectorized!(kernels, grid.fill(self.chunk, self.from, shape, wanted, most_rows));
            if grid.rows >= FEWEST_ROWS
                && (!is_new || grid.range.len() >= SHORTEST.min((self.chunk.len() - self.start) / 2))
            {
                (self.from, self.next_probe) = (grid.range.end, grid.range.end);
                let row_len = (grid.range.len() / grid.rows).max(shape.columns);
                self.going_on = goes_on.then_some(Shape { row_len, ..shape });
                return true;
            }
            self.from = self.from.max(grid.range.end);
        }
    }

    /// Probes on until lines agree, and moves `from` to the first row of their table.
    #[inline(always)]
    fn next_table(&mut self) -> Option<Shape> {
        while self.next_probe < self.chunk.len() {
            let probed = self.next_probe.max(self.from);
            self.next_probe = probed + PROBE_STEP.min((self.chunk.len() - self.start) / 2).max(1 << 10);
            let Some((shape, end)) = probe(self.chunk, probed) else { continue };
            self.from = self.from.max(probed.saturating_sub(PROBE_STEP));
            if let Some(start) = first_row(self.chunk, self.from..end, shape) {
                self.from = start;
                return Some(shape);
            }
        }
        None
    }
}

/// The second of the first good rows within `range`. The first may be a header, or cut.
fn first_row(text: &[u8], range: Range<usize>, shape: Shape) -> Option<usize> {
    let (mut at, mut second, mut good, mut ends) = (range.start, 0, 0, vec![0; shape.columns]);
    while good <= GOOD_START && at < range.end {
        let row = scan::row(text, at, shape.dialect, &mut ends);
        good = if matches!(row, Some((Fit::Exact, _))) { good + 1 } else { 0 };
        at = row.map(|row| row.1).or_else(|| line_end(&text[..range.end], at, shape.dialect.line_end))?;
        second = if good == 1 { at } else { second };
    }
    (good > GOOD_START).then_some(second)
}
