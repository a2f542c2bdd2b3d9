//! Reads a column of numbers or of a pattern.

use std::slice;

use super::{Columns, Left, referred};
use crate::error::Damage;
use crate::kernels::{Kernels, boosted};
use crate::model::finding::ColumnType;
use crate::model::lists::Reader;
use crate::model::picked;
use crate::model::table::ODD;
use crate::model::table::cells::{Slot, Span};
use crate::model::table::digits::{BATCH, Batch};
use crate::model::table::pattern::{Pattern, Printer};
use crate::model::table::reference::Link;
use crate::model::table::spelling::{MOST_PLACES, Spelling};

/// A column whose numbers are read but not yet printed.
struct Values {
    spellings: Vec<u8>,
    odd: Vec<Span>,
    numbers: Vec<i64>,
}

impl Columns<'_> {
    pub(super) fn numbers(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Left, Damage> {
        let (places, count) = (from.input.byte()?, from.input.byte()?);
        if places > MOST_PLACES {
            return Err(Damage("a number is spelled with too many digits"));
        }
        let spellings =
            (0..count).map(|_| Spelling::read(from.input, places)).collect::<Result<Vec<_>, _>>()?;
        let values = self.values(cells.len(), count, depth, from)?;
        let largest = boosted!(
            Kernels::default(),
            values.numbers.iter().fold(0, |any, number| any | number.unsigned_abs())
        );
        let least_widths = spellings.iter().map(|spelling| spelling.least_width(places));
        match least_widths.fold(largest.checked_ilog10().unwrap_or(0) as usize + 1, usize::max) {
            ..=8 => self.print_numbers::<8>(&values, &spellings, places, cells),
            9..=16 => self.print_numbers::<16>(&values, &spellings, places, cells),
            _ => self.print_numbers::<24>(&values, &spellings, places, cells),
        }?;
        let found = if places == 0 { ColumnType::WholeNumbers } else { ColumnType::Decimals(places) };
        Ok(self.leave(values, found, from))
    }

    pub(super) fn pattern(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Left, Damage> {
        let pattern = Pattern::read(from.input)?;
        let (values, mut printer) = (self.values(cells.len(), 1, depth, from)?, Printer::new(&pattern));
        let odd = &mut values.odd.iter();
        boosted!(
            Kernels::default(),
            self.print(
                cells,
                &values.spellings,
                odd,
                #[inline(always)]
                |row, _, slot| printer.print(values.numbers[row], slot)
            )
        )?;
        Ok(self.leave(values, if pattern.is_time() { ColumnType::Times } else { ColumnType::Pattern }, from))
    }

    fn values(
        &mut self,
        len: usize,
        spelling_count: u8,
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Values, Damage> {
        let spellings = from.list(len)?;
        let (odd_count, highest) = boosted!(Kernels::default(), {
            (
                picked::count(&spellings, |spelling| spelling == ODD),
                spellings.iter().map(|spelling| spelling.wrapping_add(1)).fold(0, u8::max),
            )
        });
        if highest > spelling_count {
            return Err(Damage("a number has no spelling"));
        }
        let odd = self.inner(odd_count, depth, from)?.0;
        let link = Link::read(from.input)?;
        let other = if link.is_some() { referred(self.earlier, from.input.byte()?, depth)? } else { &[] };
        let mut numbers = self.rows.row(len - odd_count, from)?;
        if odd_count > 0 {
            let (misses, mut taken) = (numbers, 0);
            numbers = self.rows.spare.take(len);
            for (number, &spelling) in numbers.iter_mut().zip(&spellings) {
                *number = misses.get(taken).copied().unwrap_or(0);
                taken += usize::from(spelling != ODD);
            }
            self.rows.spare.give(misses);
        }
        if let Some(link) = link {
            link.walk(
                other,
                (0..len).filter(|&row| spellings[row] != ODD),
                &mut self.rows.spare,
                |row, prediction| {
                    numbers[row] = numbers[row].wrapping_add(prediction);
                    numbers[row]
                },
            );
        }
        let mut above = 0;
        for (number, &spelling) in
            numbers.iter_mut().zip(&spellings).take(if odd_count > 0 { len } else { 0 })
        {
            above = if spelling == ODD { above } else { *number };
            *number = above;
        }
        Ok(Values { spellings, odd, numbers })
    }

    fn print_numbers<const WIDTH: usize>(
        &mut self,
        values: &Values,
        spellings: &[Spelling],
        places: u8,
        cells: &mut [Span],
    ) -> Result<(), Damage> {
        let (mut batch, odd) = (Batch::<WIDTH>::new(), &mut values.odd.iter());
        for (cells, (numbers, spelled)) in
            cells.chunks_mut(BATCH).zip(values.numbers.chunks(BATCH).zip(values.spellings.chunks(BATCH)))
        {
            boosted!(Kernels::default(), {
                batch.fill(numbers);
                let print = |spelling: &Spelling, places, row: usize, slot: &mut Slot<'_>| {
                    spelling.print(numbers[row] < 0, batch.get(row), places, slot)
                };
                // The usual cases get loops of their own, in which the spelling stays in registers.
                match *spellings {
                    [only] if places == 0 => self.print(
                        cells,
                        spelled,
                        odd,
                        #[inline(always)]
                        |row, _, slot| print(&only, 0, row, slot),
                    ),
                    [only] => self.print(
                        cells,
                        spelled,
                        odd,
                        #[inline(always)]
                        |row, _, slot| print(&only, places, row, slot),
                    ),
                    _ => self.print(
                        cells,
                        spelled,
                        odd,
                        #[inline(always)]
                        |row, which, slot| print(&spellings[which], places, row, slot),
                    ),
                }
            })?;
        }
        Ok(())
    }

    /// Has `print` make each of `cells` that is not odd, from its place among them and its spelling.
    #[inline(always)]
    fn print(
        &mut self,
        cells: &mut [Span],
        spellings: &[u8],
        odd: &mut slice::Iter<'_, Span>,
        mut print: impl FnMut(usize, usize, &mut Slot<'_>),
    ) -> Result<(), Damage> {
        // On the stack, its length can stay in a register.
        let mut pool = std::mem::take(&mut self.pool);
        for (row, (cell, &spelling)) in cells.iter_mut().zip(spellings).enumerate() {
            *cell = match spelling {
                ODD => odd.next().copied().unwrap_or_default(),
                _ => pool.print(
                    #[inline(always)]
                    |slot| print(row, spelling.into(), slot),
                )?,
            };
        }
        self.pool = pool;
        self.pool.check()
    }

    fn leave(&mut self, values: Values, found: ColumnType, from: &mut Reader<'_, '_>) -> Left {
        from.spare.give(values.spellings);
        self.spans.give(values.odd);
        Left { found, numbers: values.numbers }
    }
}
