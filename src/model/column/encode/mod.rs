//! Writes columns, each in the form that a sample of it suggests.

mod dictionary;
mod distinct;
mod quotations;
mod text;
mod values;

use std::ops::Range;

use super::cells::Span;
use super::reference::{Earlier, Partners, Source};
use super::{DEEPEST, PADDED, SPACES_AFTER, SPACES_BEFORE};
use crate::kernels::equal_prefix;
use crate::model::contest::{self, Tie};
use crate::model::lists::Writer;
use crate::model::picked::bytes_at;
use crate::model::series::{self, LONGEST_SERIES};
use crate::model::spare::{Lent, Spare};
use crate::spread::{run_starts, spread};
use distinct::Distinct;
use values::Reading;

/// How many cells are looked at to choose a form.
const SAMPLED: usize = 256;
const PAIRS: usize = 32;

/// Numbers that come up again within this many rows may be names, such as those of sessions.
const NEIGHBOURHOOD: usize = 96;

/// That takes one in this many of those that differ from the cell above.
const CHANGES_TO_A_RETURN: usize = 5;

/// A shorter number costs little more than an index would.
const SHORTEST_NAME: usize = 7;

/// A shorter column is written as text.
const SHORT: usize = 8;

/// There are many columns, and few have a long season. So the quicker levels look only for one that comes round
/// this often, or is this short.
const SEASONS: usize = 32;
const SHORT_SEASON: usize = 64;

/// Nor do they spend as long on the sample of a short column as on all its cells.
const CELLS_TO_A_RUN: usize = 512;
const FEWEST_RUNS: usize = 12;

/// For a share of the cells and then for all, the percent of a rival's size that a slow parser does not make up for.
const FAR_BEHIND: [(usize, u64); 2] = [(4, 190), (1, 125)];
const FEWEST_TO_SHARE: usize = 4 << 10;

/// The same percent where the slowest parser's stand-in has tried all the cells.
const BEHIND_BY_A_STAND_IN: usize = 110;

/// A column that takes a byte for this many cells is not worth another try.
const CELLS_TO_A_BYTE: usize = 100;

#[derive(Default)]
pub struct Encoder {
    pub spans: Spare<Span>,
    distinct: Distinct,
}

/// What is known of the cells of a part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    /// Those of a column all end in the same byte. Their forms make at most twice their text.
    Separated,
    /// They are any bytes, or none. Their forms make at most three times their text, and two bytes for each.
    Bare,
}

impl Encoder {
    /// Starts on the columns of one part, whose cells lie in `text`.
    pub fn columns<'a>(
        &'a mut self,
        text: &'a [u8],
        cells: Cells,
        series: &'a mut series::Encoder<i64>,
    ) -> Columns<'a> {
        Columns { text, cells, series, scratch: self, earlier: Earlier::default(), current: &[] }
    }
}

pub struct Columns<'a> {
    text: &'a [u8],
    cells: Cells,
    pub series: &'a mut series::Encoder<i64>,
    scratch: &'a mut Encoder,
    /// The columns that the current one may refer to. None, for a column within another.
    earlier: Earlier<'a>,
    /// The outermost column that is being written.
    current: &'a [Span],
}

enum Form<'a> {
    Dictionary,
    Values(Reading),
    /// With the side that the spaces are on.
    Padded(u8, Reading),
    Copy(text::Copy<'a>),
    /// With how far back the columns are that it quotes.
    Quotations(Vec<u8>),
    Text,
}

impl<'a> Columns<'a> {
    /// Writes columns that are not empty. Each may refer to those before it.
    pub fn write_all(&mut self, columns: impl Iterator<Item = &'a [Span]>, to: &mut Writer<'_>) {
        let search = to.search;
        for cells in columns {
            if !search.tries_everything {
                to.search.longest_lag = (cells.len() / SEASONS).clamp(SHORT_SEASON, search.longest_lag);
                to.search.runs = (cells.len() / CELLS_TO_A_RUN).clamp(FEWEST_RUNS, search.runs);
            }
            self.current = cells;
            let numbers = self.column(cells, 1, to);
            self.earlier.push(cells, numbers);
        }
        to.search = search;
    }

    /// Writes a column that neither refers to another nor is referred to.
    pub fn write_apart(&mut self, cells: &[Span], to: &mut Writer<'_>) {
        self.inner(cells, 1, to);
    }

    /// For some `rows` of the current column, their partners' among the `items` of `source`.
    fn partners<'i, T: Copy + Default>(
        &self,
        items: &'i [T],
        source: &Source<'_>,
        rows: Range<usize>,
        spare: &Spare<T>,
    ) -> Partners<'i, T> {
        // Two empty cells never touch, so this rises even where their starts do not.
        Partners::of(items, [self.current, source.cells], rows, |cell| cell.start + cell.end, spare)
    }

    fn numbers_beside<'s>(&self, source: &'s Source<'_>, rows: Range<usize>) -> Partners<'s, i64> {
        self.partners(&source.numbers, source, rows, &self.series.spare)
    }

    /// Writes a column within one at `depth`.
    fn inner(&mut self, cells: &[Span], depth: usize, to: &mut Writer<'_>) {
        if !cells.is_empty() {
            let earlier = std::mem::take(&mut self.earlier);
            self.column(cells, depth + 1, to);
            self.earlier = earlier;
        }
    }

    /// Writes a column, and returns the numbers that it leaves for later ones.
    fn column(&mut self, cells: &[Span], depth: usize, to: &mut Writer<'_>) -> Lent<i64> {
        debug_assert!((1..=LONGEST_SERIES).contains(&cells.len()) && depth < DEEPEST);
        let (start, mut kept) = (to.out.len(), None);
        // Text may have one more column within it.
        let is_deepest = depth + 1 == DEEPEST;
        let forms =
            if cells.len() < SHORT || is_deepest { vec![Form::Text] } else { self.forms(cells, depth, to) };
        for form in forms {
            let middle = to.out.len();
            if kept.is_some() && self.is_far_behind(cells, &form, middle - start, to) {
                continue;
            }
            let Some(numbers) = self.write(cells, form, depth, to) else { continue };
            if kept.is_none() || contest::keep_shorter(to.out, start, middle, Tie::First) {
                kept = Some(numbers);
            }
            if !to.search.tries_everything || to.out.len() - start < cells.len() / CELLS_TO_A_BYTE {
                break;
            }
        }
        kept.unwrap_or_default()
    }

    /// Writes nothing if the form turns out not to fit.
    fn write(
        &mut self,
        cells: &[Span],
        form: Form<'a>,
        depth: usize,
        to: &mut Writer<'_>,
    ) -> Option<Lent<i64>> {
        match form {
            Form::Dictionary => return self.dictionary(cells, depth, to),
            Form::Values(reading) => return Some(self.values(cells, reading, depth, to)),
            Form::Padded(side, reading) => return self.padded(cells, side, reading, depth, to),
            Form::Copy(copy) => self.copy(cells, &copy, depth, to),
            Form::Quotations(backs) => self.quotations(cells, &backs, depth, to),
            Form::Text => self.text(cells, to),
        }
        Some(Lent::default())
    }

    /// Whether a quick try shows that a form has no chance against `size`. Only text is worth
    /// that, since it is the slowest by far.
    fn is_far_behind(&mut self, cells: &[Span], form: &Form<'a>, size: usize, to: &mut Writer<'_>) -> bool {
        let is_behind = |(share, percent): (usize, u64)| {
            let some = &cells[..cells.len().div_ceil(share)];
            100 * to.quick_size(|to| self.text(some, to)) as u64 * share as u64 > percent * size as u64
        };
        matches!(form, Form::Text)
            && (FAR_BEHIND.into_iter().skip(usize::from(cells.len() < FEWEST_TO_SHARE)).any(is_behind)
                || to.search.stand_in.is_some()
                    && 100 * to.stand_in_size(|to| self.text(cells, to)) > BEHIND_BY_A_STAND_IN * size)
    }

    /// The forms that may suit a column, the likeliest first.
    fn forms(&mut self, cells: &[Span], depth: usize, to: &Writer<'_>) -> Vec<Form<'a>> {
        let sampled = SAMPLED.min(cells.len() / 8).max(SHORT * 4).min(cells.len());
        let distinct = &mut self.scratch.distinct;
        distinct.reset(sampled);
        spread(cells.len(), sampled).for_each(|row| _ = distinct.add(self.text, cells[row]));
        let kinds = Vec::from_iter(distinct.cells());
        let pairs = run_starts(cells.len(), PAIRS, 2)
            .map(|row| cells[row].of(self.text) == cells[row + 1].of(self.text));
        let repeated = pairs.filter(|&is_same| is_same).count();
        let has_few = 4 * kinds.len() <= sampled || 8 * repeated >= 7 * PAIRS;
        let mut forms = Vec::from_iter(has_few.then_some(Form::Dictionary));
        if !has_few || to.search.tries_everything {
            let is_separated = self.cells == Cells::Separated;
            forms.extend(is_separated.then(|| self.copied(cells)).flatten().map(Form::Copy));
            let side = padded_side(self.text, &kinds).filter(|_| depth == 1 && !is_separated);
            let padded = side.and_then(|side| {
                let trimmed = Vec::from_iter(kinds.iter().map(|&cell| trimmed(self.text, cell, side)));
                Reading::of(self.text, &trimmed).map(|reading| Form::Padded(side, reading))
            });
            let values = padded.or_else(|| Reading::of(self.text, &kinds).map(Form::Values));
            let are_names = values.is_some() && !has_few && self.has_recurring_names(cells);
            forms.extend(are_names.then_some(Form::Dictionary));
            let is_text = values
                .as_ref()
                .is_none_or(|form| matches!(form, Form::Values(reading) if !reading.takes_links()));
            let quoted = (is_text && !is_separated).then(|| self.quoted(cells)).flatten();
            forms.extend(quoted.map(Form::Quotations));
            let repeats = !has_few && !are_names && (kinds.len() < sampled || repeated > 0);
            let mut others = Vec::from_iter(values.into_iter().chain(repeats.then_some(Form::Dictionary)));
            if is_text {
                others.reverse();
            }
            forms.extend(others);
        }
        forms.push(Form::Text);
        forms
    }

    /// Whether long numbers go away and come back soon, which no prediction would see.
    fn has_recurring_names(&mut self, cells: &[Span]) -> bool {
        let (distinct, mut changes, mut recurring) = (&mut self.scratch.distinct, 0, 0);
        if cells[cells.len() / 2].len() < SHORTEST_NAME + usize::from(self.cells == Cells::Separated) {
            return false;
        }
        for start in run_starts(cells.len(), 2, NEIGHBOURHOOD) {
            distinct.reset(NEIGHBOURHOOD);
            let mut above = None;
            for &cell in &cells[start..start + NEIGHBOURHOOD] {
                let (known, entry) = (distinct.len(), distinct.add(self.text, cell));
                changes += usize::from(entry != above);
                recurring += usize::from(entry != above && distinct.len() == known);
                above = entry;
            }
        }
        CHANGES_TO_A_RETURN * recurring > changes
    }

    /// Writes nothing unless all the cells are as wide.
    fn padded(
        &mut self,
        cells: &[Span],
        side: u8,
        reading: Reading,
        depth: usize,
        to: &mut Writer<'_>,
    ) -> Option<Lent<i64>> {
        let width = u8::try_from(cells[0].len())
            .ok()
            .filter(|&width| cells.iter().all(|cell| cell.len() == width.into()))?;
        let mut inner = self.scratch.spans.take(cells.len());
        inner.iter_mut().zip(cells).for_each(|(inner, &cell)| *inner = trimmed(self.text, cell, side));
        to.out.extend([PADDED, side, width]);
        Some(self.values(&inner, reading, depth, to))
    }
}

/// The side on which these cells of one width have different numbers of spaces.
fn padded_side(text: &[u8], cells: &[Span]) -> Option<u8> {
    let differs = |&side: &u8| {
        cells.iter().any(|&cell| trimmed(text, cell, side).len() != trimmed(text, cells[0], side).len())
    };
    let starts_with_a_space = cells[0].of(text).starts_with(b" ");
    let is_even = cells.iter().all(|cell| cell.len() == cells[0].len());
    // A longer number than any in the sample would eat into the spaces.
    is_even.then(|| {
        [SPACES_BEFORE, SPACES_AFTER]
            .into_iter()
            .find(differs)
            .or(starts_with_a_space.then_some(SPACES_BEFORE))
    })?
}

#[inline(always)]
fn trimmed(text: &[u8], cell: Span, side: u8) -> Span {
    let is_space = |byte: &&u8| **byte == b' ';
    if side == SPACES_AFTER {
        return Span {
            end: cell.end - cell.of(text).iter().rev().take_while(is_space).count() as u32,
            ..cell
        };
    }
    let spaces = match equal_prefix(&bytes_at(text, cell.start as usize), &[b' '; 16]) {
        16 => cell.of(text).iter().take_while(is_space).count(),
        few => few.min(cell.len()),
    };
    Span { start: cell.start + spaces as u32, ..cell }
}
