//! Reads columns. Each puts its text in one pool, and says where each of its cells lies there.

mod dictionary;
mod pool;
mod text;
mod values;

use super::cells::Span;
use super::reference::{Earlier, NO_SUCH_COLUMN, Partners};
use super::{
    COPY, DEEPEST, DICTIONARY, LINES, NUMBERS, PADDED, PATTERN, QUOTATIONS, SHARED, TEXT, TIMES, UNSIGNED,
};
use crate::error::Damage;
use crate::model::finding::{ColumnKind, Content};
use crate::model::lists::Reader;
use crate::model::series;
use crate::model::spare::{Lent, Spare};
use pool::Pool;

#[derive(Default)]
pub struct Decoder {
    pool: Vec<u8>,
    pub spans: Spare<Span>,
    /// What the columns of the last part were.
    notes: Vec<Note>,
}

/// What is remembered of a column.
pub struct Note {
    pub found: Content,
    pub compressed_bytes: usize,
    pub first_cell: Span,
}

impl Decoder {
    /// What it allocates for the text of a part that may make `most_text` bytes.
    pub fn memory_for(most_text: usize) -> usize {
        Pool::capacity_for(most_text)
    }

    /// Starts on the columns of a part, which may make `most_text` bytes.
    pub fn columns<'a>(&'a mut self, most_text: usize, series: &'a mut series::Decoder<i64>) -> Columns<'a> {
        self.notes.clear();
        let Self { pool, spans, notes } = self;
        Columns {
            pool: Pool::new(pool, most_text),
            series,
            spans,
            notes,
            earlier: Earlier::default(),
            places: None,
        }
    }

    /// The columns of the last part, and the pool in which their cells lie.
    pub fn notes(&self) -> (&[Note], &[u8]) {
        (&self.notes, &self.pool)
    }
}

pub struct Columns<'a> {
    pool: Pool<'a>,
    series: &'a mut series::Decoder<i64>,
    spans: &'a Spare<Span>,
    notes: &'a mut Vec<Note>,
    /// The columns that the current one may refer to. None, for a column within another.
    earlier: Earlier<'a>,
    places: Option<&'a dyn Places>,
}

/// Says how columns of different lengths are interleaved.
pub trait Places {
    /// For each cell of a column, how many cells of any column come before it in the text.
    fn of_column(&self, column: usize) -> &[u32];
}

/// What a column leaves beside its cells.
struct Decoded {
    found: Content,
    numbers: Lent<i64>,
}

impl<'a> Columns<'a> {
    /// Fills columns that are not empty. Each may refer to those before it. Without `places`, all have
    /// one length.
    pub fn read_all(
        mut self,
        columns: impl Iterator<Item = &'a mut [Span]>,
        places: Option<&'a dyn Places>,
        from: &mut Reader<'_, '_>,
    ) -> Result<(), Damage> {
        self.places = places;
        for cells in columns {
            let unread = from.input.0.len();
            let Decoded { found, numbers } = self.column(cells, 1, from)?;
            self.notes.push(Note {
                found,
                compressed_bytes: unread - from.input.0.len(),
                first_cell: cells[0],
            });
            self.earlier.push(cells, numbers);
        }
        Ok(())
    }

    /// Reads a column of `len` cells that neither refers to another nor is referred to.
    pub fn read_apart(&mut self, len: usize, from: &mut Reader<'_, '_>) -> Result<Lent<Span>, Damage> {
        self.inner(len, 1, from)
    }

    /// Reads `len` bytes of text that belong to no column into the pool.
    pub fn read_text(&mut self, len: usize, from: &mut Reader<'_, '_>) -> Result<(), Damage> {
        from.text(self.pool.grow(len)?.1)
    }

    /// For each of the `len` rows of the current column, its partner's among the `items` of the one `back` before.
    fn partners<'i, T: Copy + Default>(
        &self,
        items: &'i [T],
        back: u8,
        len: usize,
        spare: &Spare<T>,
    ) -> Partners<'i, T> {
        match self.places.filter(|_| items.len() != len) {
            Some(places) => {
                let places = [0, back].map(|back| places.of_column(self.notes.len() - usize::from(back)));
                Partners::of(items, places, 0..len, |place| place, spare)
            }
            None => Partners::Same(items),
        }
    }

    fn numbers_beside(&self, back: u8, len: usize) -> Result<Partners<'_, i64>, Damage> {
        let source =
            self.earlier.get(back).filter(|source| !source.numbers.is_empty()).ok_or(NO_SUCH_COLUMN)?;
        Ok(self.partners(&source.numbers, back, len, &self.series.spare))
    }

    fn cells_beside(&self, back: u8, len: usize) -> Result<Partners<'a, Span>, Damage> {
        Ok(self.partners(self.earlier.get(back).ok_or(NO_SUCH_COLUMN)?.cells, back, len, self.spans))
    }

    /// Reads a column of `len` cells within one at `depth`.
    fn inner(&mut self, len: usize, depth: usize, from: &mut Reader<'_, '_>) -> Result<Lent<Span>, Damage> {
        let mut cells = self.spans.take(len);
        if len > 0 {
            let earlier = std::mem::take(&mut self.earlier);
            self.column(&mut cells, depth + 1, from)?;
            self.earlier = earlier;
        }
        Ok(cells)
    }

    fn column(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Decoded, Damage> {
        if depth > DEEPEST {
            return Err(Damage("columns are nested too deeply"));
        }
        let without_numbers = |found| Decoded { found, numbers: Lent::default() };
        let as_text = |()| without_numbers(Content::of(ColumnKind::Text));
        let as_copy = |()| without_numbers(Content::of(ColumnKind::Copy));
        match from.input.byte()? {
            form @ (TEXT | LINES) => self.text(cells, form, from).map(as_text),
            SHARED => self.shared(cells, depth, from).map(as_text),
            DICTIONARY => self.dictionary(cells, depth, from),
            NUMBERS => self.numbers(cells, depth, from),
            form @ (PATTERN | TIMES) => self.pattern(cells, form, depth, from),
            COPY => self.copy(cells, depth, from).map(as_copy),
            PADDED => self.padded(cells, depth, from),
            UNSIGNED => self.unsigned(cells, depth, from),
            QUOTATIONS => self.quotations(cells, depth, from).map(as_copy),
            _ => Err(Damage("a column has a form that only a newer huff knows")),
        }
    }
}
