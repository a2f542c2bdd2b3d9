//! Reads a column of numbers or of a pattern.

use std::slice;

use super::{Columns, Decoded};
use crate::error::Damage;
use crate::kernels::{Kernels, vectorized};
use crate::model::column::ODD;
use crate::model::column::cells::{Slot, Span};
use crate::model::column::digits::{BATCH, Batch};
use crate::model::column::pattern::{Pattern, Printer};
use crate::model::column::reference::Link;
use crate::model::column::spelling::{MOST_PLACES, Spelling};
use crate::model::column::unsigned::Groups;
use crate::model::finding::{ColumnKind, Content};
use crate::model::lists::Reader;
use crate::model::picked::{self, picked};
use crate::model::series;
use crate::model::spare::Lent;

/// Numbers that come up this often on average are printed once, and then looked up.
const USES_TO_PRINT_ONCE: usize = 3;

/// A column whose numbers are read but not yet printed.
struct Values {
    spellings: Lent<u8>,
    odd: Lent<Span>,
    numbers: Lent<i64>,
}

/// Cells that are printed together. No cell is longer than 304 bytes, so they fit one [`Slot`].
struct Rows<'a> {
    cells: &'a mut [Span],
    numbers: &'a [i64],
    spellings: &'a [u8],
}

impl Values {
    fn batches<'a>(&'a self, cells: &'a mut [Span]) -> impl Iterator<Item = Rows<'a>> {
        let batches =
            cells.chunks_mut(BATCH).zip(self.numbers.chunks(BATCH)).zip(self.spellings.chunks(BATCH));
        batches.map(|((cells, numbers), spellings)| Rows { cells, numbers, spellings })
    }
}

impl Columns<'_> {
    pub(super) fn numbers(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Decoded, Damage> {
        let (places, count) = (from.input.byte()?, from.input.byte()?);
        if places > MOST_PLACES {
            return Err(Damage("a number is spelled with too many digits"));
        }
        let spellings =
            (0..count).map(|_| Spelling::read(from.input, places)).collect::<Result<Vec<_>, _>>()?;
        let values = self.values(cells.len(), count, depth, from)?;
        let (least, most) = vectorized!(Kernels::default(), series::extremes(&values.numbers));
        let digits = least.unsigned_abs().max(most.unsigned_abs()).checked_ilog10().unwrap_or(0) as usize + 1;
        let width = spellings.iter().map(|spelling| spelling.least_width(places)).fold(digits, usize::max);
        let print = |columns: &mut Self, values: &Values, cells: &mut [Span]| match width {
            ..=8 => columns.print_numbers::<8>(values, &spellings, places, cells),
            9..=16 => columns.print_numbers::<16>(values, &spellings, places, cells),
            _ => columns.print_numbers::<24>(values, &spellings, places, cells),
        };
        // An odd cell in the first row has a number that no cell may have.
        match (count == 1 && values.spellings[0] != ODD)
            .then(|| self.distinct(&values.numbers, least, most, from))
            .flatten()
        {
            Some(distinct) => {
                let mut printed = self.spans.take(distinct.numbers.len());
                print(self, &distinct, &mut printed)?;
                self.look_up(&values, &distinct.numbers, &printed, cells)?;
            }
            None => print(self, &values, cells)?,
        }
        let kind = if places == 0 { ColumnKind::Integers } else { ColumnKind::Decimals };
        let found = Content { kind, count: places.into() };
        Ok(Decoded { found, numbers: values.numbers })
    }

    /// Each of `numbers` once, rising, if that spares most of the printing and is quick to find out.
    fn distinct(&mut self, numbers: &[i64], least: i64, most: i64, from: &Reader<'_, '_>) -> Option<Values> {
        let range = usize::try_from(most.abs_diff(least)).ok().filter(|&range| range < numbers.len())?;
        let mut is_used = from.spare.take(range + 1);
        is_used.fill(0);
        numbers.iter().for_each(|number| is_used[number.wrapping_sub(least) as usize] = 1);
        vectorized!(Kernels::default(), {
            let count = Some(picked::count(&is_used, |is_used| is_used == 1))
                .filter(|&count| count <= numbers.len() / USES_TO_PRINT_ONCE)?;
            let mut numbers = self.series.spare.take_empty(count);
            numbers.extend(picked(&is_used, |is_used| is_used == 1).map(|offset| least + offset as i64));
            is_used.truncate(count);
            is_used.fill(0);
            Some(Values { spellings: is_used, odd: Lent::default(), numbers })
        })
    }

    /// Fills `cells`, given what each of the `distinct` numbers is `printed` as.
    fn look_up(
        &mut self,
        values: &Values,
        distinct: &[i64],
        printed: &[Span],
        cells: &mut [Span],
    ) -> Result<(), Damage> {
        let place = |number: &i64| number.wrapping_sub(distinct[0]) as usize;
        let mut table = self.spans.take(place(&distinct[distinct.len() - 1]) + 1);
        distinct.iter().zip(printed).for_each(|(number, &cell)| table[place(number)] = cell);
        let (table, total_len) = (&table[..], |cells: &[Span]| {
            cells.iter().map(|cell| cell.end - cell.start).sum::<u32>() as usize
        });
        vectorized!(Kernels::default(), {
            cells.iter_mut().zip(&values.numbers).for_each(|(cell, number)| *cell = table[place(number)]);
            let mut spared = total_len(cells) - total_len(printed);
            for (row, &odd) in picked(&values.spellings, |spelling| spelling == ODD).zip(&values.odd) {
                spared -= std::mem::replace(&mut cells[row], odd).len();
            }
            self.pool.count_as_made(spared)
        })
    }

    pub(super) fn pattern(
        &mut self,
        cells: &mut [Span],
        form: u8,
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Decoded, Damage> {
        let pattern = Pattern::read(from.input, form)?;
        let (values, mut printer) =
            (self.values(cells.len(), pattern.frame_count(), depth, from)?, Printer::new(&pattern));
        let odd = &mut values.odd.iter();
        for rows in values.batches(cells) {
            vectorized!(
                Kernels::default(),
                self.print(
                    rows,
                    odd,
                    #[inline(always)]
                    |_, number, frame, slot| printer.print(number, frame, slot)
                )
            )?;
        }
        let kind = if pattern.is_time() { ColumnKind::Times } else { ColumnKind::Pattern };
        Ok(Decoded { found: Content::of(kind), numbers: values.numbers })
    }

    pub(super) fn unsigned(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Decoded, Damage> {
        let groups = Groups::read(from.input)?;
        let values = self.values(cells.len(), 1, depth, from)?;
        let others = (1..groups.count()).map(|_| self.series.read(cells.len() - values.odd.len(), from));
        let (others, odd, mut printed) = (others.collect::<Result<Vec<_>, _>>()?, &mut values.odd.iter(), 0);
        for rows in values.batches(cells) {
            vectorized!(
                Kernels::default(),
                self.print(
                    rows,
                    odd,
                    #[inline(always)]
                    |_, first, _, slot| {
                        groups.print(
                            [first].into_iter().chain(others.iter().map(|group| group[printed])),
                            slot,
                        );
                        printed += 1;
                    }
                )
            )?;
        }
        let kind = if groups.is_decimal() { ColumnKind::Integers } else { ColumnKind::Hexadecimal };
        Ok(Decoded { found: Content::of(kind), numbers: values.numbers })
    }

    fn values(
        &mut self,
        len: usize,
        spelling_count: u8,
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Values, Damage> {
        let spellings = from.list(len)?;
        let (odd_count, highest) = vectorized!(Kernels::default(), {
            (
                picked::count(&spellings, |spelling| spelling == ODD),
                spellings.iter().map(|spelling| spelling.wrapping_add(1)).fold(0, u8::max),
            )
        });
        if highest > spelling_count {
            return Err(Damage("a number has no spelling"));
        }
        let odd = self.inner(odd_count, depth, from)?;
        let link = Link::read(from.input)?;
        let back = if link.is_some() { from.input.byte()? } else { 0 };
        let mut numbers = self.series.read(len - odd_count, from)?;
        if odd_count > 0 {
            let (misses, mut taken) = (numbers, 0);
            numbers = self.series.spare.take(len);
            for (number, &spelling) in numbers.iter_mut().zip(&spellings) {
                *number = misses.get(taken).copied().unwrap_or(0);
                taken += usize::from(spelling != ODD);
            }
        }
        if let Some(link) = link {
            let other = self.numbers_beside(back, len)?;
            let (numbers, spellings) = (&mut numbers[..len], &spellings[..len]);
            if odd_count == 0 && link != Link::Keyed {
                vectorized!(Kernels::default(), link.apply(&other, numbers, i64::wrapping_add));
            } else {
                let rows = (0..len).filter(move |&row| spellings[row] != ODD);
                link.walk(&other, rows, &self.series.spare, move |row, prediction| {
                    numbers[row] = numbers[row].wrapping_add(prediction);
                    numbers[row]
                });
            }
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
        for rows in values.batches(cells) {
            vectorized!(Kernels::default(), {
                batch.fill(rows.numbers);
                let is_signed = rows.numbers.iter().fold(0, |any, number| any | number) < 0;
                let has_odd = picked::count(rows.spellings, |spelling| spelling == ODD) > 0;
                // The usual cases get loops of their own, in which the spelling stays in registers.
                match *spellings {
                    [only] if only.has_no_prefix() && !is_signed && !has_odd => match places {
                        0 => self.print_plainly(
                            rows.cells,
                            #[inline(always)]
                            |row, slot| only.print_unsigned(batch.get(row), 0, slot),
                        ),
                        _ => self.print_plainly(
                            rows.cells,
                            #[inline(always)]
                            |row, slot| only.print_unsigned(batch.get(row), places, slot),
                        ),
                    },
                    [only] => self.print(
                        rows,
                        odd,
                        #[inline(always)]
                        |row, number, _, slot| only.print(number < 0, batch.get(row), places, slot),
                    ),
                    _ => self.print(
                        rows,
                        odd,
                        #[inline(always)]
                        |row, number, which, slot| {
                            spellings[which].print(number < 0, batch.get(row), places, slot)
                        },
                    ),
                }
            })?;
        }
        Ok(())
    }

    /// Has `print` make each of a batch of cells, from its place there.
    #[inline(always)]
    fn print_plainly(
        &mut self,
        cells: &mut [Span],
        print: impl Fn(usize, &mut Slot<'_>),
    ) -> Result<(), Damage> {
        let printed = self.pool.print(
            #[inline(always)]
            |base, slot| {
                let mut start = base;
                for (cell, row) in cells.iter_mut().zip(0..BATCH) {
                    print(row, slot);
                    (*cell, start) = (Span::new(start, base + slot.len()), base + slot.len());
                }
            },
        );
        printed.map(drop)
    }

    /// Has `print` make each cell that is not odd, from its place in the batch, its number and its spelling.
    #[inline(always)]
    fn print(
        &mut self,
        Rows { cells, numbers, spellings }: Rows<'_>,
        odd: &mut slice::Iter<'_, Span>,
        mut print: impl FnMut(usize, i64, usize, &mut Slot<'_>),
    ) -> Result<(), Damage> {
        let printed = self.pool.print(
            #[inline(always)]
            |base, slot| {
                for (row, ((cell, &number), &spelling)) in
                    cells.iter_mut().zip(numbers).zip(spellings).enumerate()
                {
                    *cell = if spelling == ODD {
                        odd.next().copied().unwrap_or_default()
                    } else {
                        let start = slot.len();
                        print(row, number, spelling.into(), slot);
                        Span::new(base + start, base + slot.len())
                    };
                }
            },
        );
        printed.map(drop)
    }
}
