//! Reads some records, and prints the literal and the cell of each step that they take.

use std::cell::OnceCell;
use std::ops::Range;

use super::MOST_STEPS;
use super::retrace::retrace;
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::kernels::Output;
use crate::model::column::{self, LONGEST_PART, MOST_CELLS, MOST_COLUMNS, Places, Span};
use crate::model::lists::Reader;
use crate::model::series::{self, LONGEST_SERIES};
use crate::model::spare::{Lent, Spare};

const TOO_LARGE: Damage = Damage("some records are larger than the format allows");

/// The counts that start a part.
pub struct Head {
    pub(super) syntax: u8,
    pub cells: usize,
    /// No column has more cells, and there are no more steps or jumps.
    pub longest: usize,
    steps: usize,
    columns: usize,
    jumps: usize,
}

impl Head {
    pub fn read(size: usize, input: &mut Payload<'_>) -> Result<Self, Damage> {
        if size > LONGEST_PART {
            return Err(TOO_LARGE);
        }
        let (syntax, cells) = (input.byte()?, input.nonzero_count(MOST_CELLS.min(size))?);
        let longest = input.nonzero_count(LONGEST_SERIES.min(cells))?;
        let steps = input.nonzero_count(MOST_STEPS.min(longest))?;
        let (columns, jumps) = (input.nonzero_count(MOST_COLUMNS.min(steps))?, input.count(longest)?);
        Ok(Self { syntax, cells, longest, steps, columns, jumps })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// In the pool.
    pub literal: Span,
    pub column: u16,
    pub visits: u32,
}

#[derive(Default)]
pub struct Decoder {
    /// Those of the last part.
    pub(super) steps: Vec<Step>,
    /// The step of each cell.
    walk: Vec<u16>,
    places: Spare<u32>,
}

impl Decoder {
    /// Appends `size` bytes to `out`, which has room for them.
    pub fn decode(
        &mut self,
        (head, size): (&Head, usize),
        decoder: &mut column::Decoder,
        series: &mut series::Decoder<i64>,
        from: &mut Reader<'_, '_>,
        out: &mut Output<'_>,
    ) -> Result<(), Damage> {
        let (literal_lens, columns) = (series.read(head.steps, from)?, series.read(head.steps, from)?);
        let jumps = series.read(head.jumps, from)?;
        let visits = retrace([head.steps, head.cells], &jumps, series, from, &mut self.walk)?;
        let (mut lens, mut literals_len, mut in_cells) = (vec![0; head.columns], 0, size);
        self.steps.clear();
        for ((&literal_len, &column), visits) in literal_lens.iter().zip(&columns).zip(visits) {
            let literal_len = usize::try_from(literal_len).map_err(|_| TOO_LARGE)?;
            let printed = literal_len.checked_mul(visits as usize);
            in_cells = printed.and_then(|printed| in_cells.checked_sub(printed)).ok_or(TOO_LARGE)?;
            let len = usize::try_from(column).ok().and_then(|column| lens.get_mut(column));
            *len.ok_or(Damage("a step has no column"))? += visits as usize;
            let literal = Span::new(literals_len, literals_len + literal_len);
            self.steps.push(Step { literal, column: column as u16, visits });
            literals_len += literal_len;
        }
        if lens.iter().any(|len| !(1..=head.longest).contains(len)) {
            return Err(Damage("a column of some records is empty or too long"));
        }
        drop((literal_lens, columns, jumps));

        let mut cells = decoder.spans.take(head.cells);
        let ranges =
            Vec::from_iter(lens.iter().scan(0, |end, len| Some(std::mem::replace(end, *end + len)..*end)));
        let mut columns = decoder.columns(literals_len + 3 * in_cells + 2 * head.cells, series);
        // The literals start the pool.
        columns.read_text(literals_len, from)?;
        let (order, mut rest) =
            (Order { decoder: self, ranges: &ranges, places: OnceCell::new() }, &mut cells[..]);
        columns.read_all(lens.iter().map_while(|&len| rest.split_off_mut(..len)), Some(&order), from)?;

        let mut next = Vec::from_iter(ranges.iter().map(|range| range.start as u32));
        let (walk, steps, cells, next) = (&self.walk[..], &self.steps[..], &cells[..], &mut next[..]);
        column::assemble(
            decoder.notes().1,
            size,
            from.spare,
            out,
            #[inline(always)]
            move |text| {
                for &step in walk {
                    let step = &steps[usize::from(step)];
                    let next = &mut next[usize::from(step.column)];
                    let cell = cells[*next as usize];
                    *next += 1;
                    text.put(step.literal)?;
                    text.put(cell)?;
                }
                Ok(())
            },
        )
    }
}

/// Most parts never need the places of their cells, so those are worked out when they are first asked for.
struct Order<'a> {
    decoder: &'a Decoder,
    /// Where each column lies among all the cells.
    ranges: &'a [Range<usize>],
    places: OnceCell<Lent<u32>>,
}

impl Places for Order<'_> {
    fn of_column(&self, column: usize) -> &[u32] {
        let Decoder { steps, walk, places } = self.decoder;
        let all = self.places.get_or_init(|| {
            let (mut all, mut next) =
                (places.take(walk.len()), Vec::from_iter(self.ranges.iter().map(|range| range.start)));
            for (&step, place) in walk.iter().zip(0..) {
                let next = &mut next[usize::from(steps[usize::from(step)].column)];
                (all[*next], *next) = (place, *next + 1);
            }
            all
        });
        &all[self.ranges[column].clone()]
    }
}
