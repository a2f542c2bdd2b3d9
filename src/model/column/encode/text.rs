//! Columns of text: as they are, less what they share with the cell above, or as a copy of another column.

use super::{Cells, Columns};
use crate::io::wire::put_varint;
use crate::kernels::{Kernels, vectorized};
use crate::model::column::cells::{Affix, PIECE, Span, shared_len};
use crate::model::column::{COPY, LINES, SHARED, TEXT};
use crate::model::lists::{Writer, bitmap};
use crate::model::picked;
use crate::model::picked::bytes_at;
use crate::spread::run_starts;

/// Pairs of cells that are compared to choose a form.
const SAMPLED: usize = 64;

/// Shared starts are cut off if they make up this much of the text, in percent. Below that, matches find them
/// about as well. A level that tries everything tries them from half of it.
const SHARED_PERCENT: usize = 40;

/// An earlier column that this one repeats, but for the separator.
pub(super) struct Copy<'a> {
    back: u8,
    source: &'a [Span],
    cut: u8,
    suffix: Affix,
}

impl Copy<'_> {
    fn gives(&self, text: &[u8], source: Span, cell: Span) -> bool {
        source.len().checked_sub(self.cut.into()).is_some_and(|kept| {
            kept + self.suffix.len() == cell.len()
                && source.of(text)[..kept] == cell.of(text)[..kept]
                && self.suffix.stands_at(text, cell.start as usize + kept)
        })
    }
}

impl<'a> Columns<'a> {
    /// How much of `cell` need not be written. A separator is left, since the end of the rest is known by it.
    #[inline(always)]
    fn shared_len(&self, above: Span, cell: Span) -> usize {
        let most = cell.len() - usize::from(self.cells == Cells::Separated);
        shared_len(self.text, above, cell, most.min(u8::MAX.into()))
    }

    pub(super) fn text(&mut self, cells: &[Span], to: &mut Writer<'_>) {
        let pairs = run_starts(cells.len(), SAMPLED, 2).map(|row| (cells[row], cells[row + 1]));
        let (shared, all) = pairs
            .fold((0, 0), |sums, (above, cell)| (sums.0 + self.shared_len(above, cell), sums.1 + cell.len()));
        let is_mostly_shared = cells.len() >= SAMPLED && 100 * shared >= SHARED_PERCENT * all;
        let mut write = |cuts_shared: bool, to: &mut Writer<'_>| {
            if cuts_shared { self.less_shared(cells, to) } else { self.whole(cells, to) }
        };
        match to.search.tries_everything {
            true if 200 * shared > SHARED_PERCENT * all => to.shorter_of_two(write),
            true => write(false, to),
            false => write(is_mostly_shared, to),
        }
    }

    fn less_shared(&mut self, cells: &[Span], to: &mut Writer<'_>) {
        let (mut lens, mut rests) = (to.spare.take(cells.len()), self.scratch.spans.take(cells.len()));
        let mut above = Span::default();
        for (&cell, (len, rest)) in cells.iter().zip(lens.iter_mut().zip(&mut rests)) {
            *len = self.shared_len(above, cell) as u8;
            (*rest, above) = (Span { start: cell.start + u32::from(*len), ..cell }, cell);
        }
        to.out.push(SHARED);
        to.list(&lens);
        self.whole(&rests, to);
    }

    fn whole(&mut self, cells: &[Span], to: &mut Writer<'_>) {
        let (form, last_byte) = match self.cells {
            Cells::Separated => (TEXT, self.text[cells[0].end as usize - 1]),
            Cells::Bare => (LINES, b'\n'),
        };
        let added = usize::from(form == LINES);
        let len = cells.iter().map(|cell| cell.len() + added).sum();
        let (mut joined, mut inner) = (to.spare.take(len + PIECE), self.series.spare.take(cells.len()));
        vectorized!(Kernels::default(), {
            let mut at = 0;
            for cell in cells {
                if cell.len() <= PIECE {
                    joined[at..at + PIECE]
                        .copy_from_slice(&bytes_at::<PIECE>(self.text, cell.start as usize));
                } else {
                    joined[at..at + cell.len()].copy_from_slice(cell.of(self.text));
                }
                at += cell.len() + added;
                joined[at - 1] = last_byte;
            }
            let count = |bytes: &[u8]| picked::count(bytes, |byte| byte == last_byte);
            if count(&joined[..len]) == cells.len() {
                inner.fill(0);
            } else {
                inner
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(inner, cell)| *inner = (count(cell.of(self.text)) + added) as i64 - 1);
            }
        });
        to.out.extend([form, last_byte]);
        put_varint(to.out, len as u64);
        to.text(&joined[..len]);
        self.series.write_unpredicted(&inner, to);
    }

    /// The earlier column that most of these cells repeat, if there is one.
    pub(super) fn copied(&self, cells: &[Span]) -> Option<Copy<'a>> {
        let ending = cells[cells.len() / 2].of(self.text);
        let suffix = Affix::new(&ending[ending.len() - if ending.ends_with(b"\r\n") { 2 } else { 1 }..])?;
        let rows = run_starts(cells.len(), SAMPLED / 2, 1);
        let copies =
            self.earlier.all().map(|(back, source)| Copy { back, source: source.cells, cut: 1, suffix });
        let hits = |copy: &Copy<'_>| {
            rows.clone().filter(|&row| copy.gives(self.text, copy.source[row], cells[row])).count()
        };
        copies.into_iter().find(|copy| 4 * hits(copy) >= 3 * rows.clone().count())
    }

    pub(super) fn copy(&mut self, cells: &[Span], copy: &Copy<'_>, depth: usize, to: &mut Writer<'_>) {
        let mut bitmap = to.spare.take(cells.len().div_ceil(8));
        bitmap::fill(copy.source, cells, |source, cell| !copy.gives(self.text, source, cell), &mut bitmap);
        let mut others = self.scratch.spans.take(bitmap::count(&bitmap));
        bitmap::gather(&bitmap, cells, &mut others);
        to.out.extend([COPY, copy.back, copy.cut]);
        copy.suffix.write(to.out);
        to.list(&bitmap);
        self.inner(&others, depth, to);
    }
}
