//! How one column helps to predict a later one.
//!
//! A column of numbers, of a pattern or of a dictionary leaves a number for each row: the value, or the
//! index. An odd cell leaves the number of the row above.
//!
//! Columns of one length go together row by row. In records, lengths may differ. A cell's *partner* in the other
//! column is then the last that came before it in the text.

use std::collections::VecDeque;
use std::ops::{Deref, Range};

use super::FURTHEST_BACK;
use super::cells::Span;
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::model::spare::{Lent, Spare};

/// A column that later ones may refer to.
pub(super) struct Source<'a> {
    pub cells: &'a [Span],
    /// Empty if it leaves none.
    pub numbers: Lent<i64>,
}

/// The latest columns, the last first.
#[derive(Default)]
pub(super) struct Earlier<'a>(VecDeque<Source<'a>>);

impl<'a> Earlier<'a> {
    pub fn push(&mut self, cells: &'a [Span], numbers: Lent<i64>) {
        self.0.truncate(FURTHEST_BACK - 1);
        self.0.push_front(Source { cells, numbers });
    }

    pub fn get(&self, back: u8) -> Option<&Source<'a>> {
        self.0.get(usize::from(back).checked_sub(1)?)
    }

    /// The nearest first, each with how far back it is.
    pub fn all(&self) -> impl Iterator<Item = (u8, &Source<'a>)> {
        (1..).zip(&self.0)
    }

    pub fn with_numbers(&self) -> impl Iterator<Item = (u8, &Source<'a>)> {
        self.all().filter(|(_, source)| !source.numbers.is_empty())
    }
}

/// What another column has for some rows of this one.
pub(super) enum Partners<'a, T> {
    Same(&'a [T]),
    Gathered(Lent<T>),
}

impl<'a, T: Copy + Default> Partners<'a, T> {
    /// `items` has one for each of `theirs`. `order` rises from cell to cell of the text.
    #[inline(always)]
    pub fn of<Cell: Copy>(
        items: &'a [T],
        [own, theirs]: [&[Cell]; 2],
        rows: Range<usize>,
        order: impl Fn(Cell) -> u32,
        spare: &Spare<T>,
    ) -> Self {
        if own.len() == theirs.len() {
            return Self::Same(&items[rows]);
        }
        let (own, mut gathered) = (&own[rows.clone()], spare.take(rows.len()));
        let mut passed =
            own.first().map_or(0, |&first| theirs.partition_point(|&cell| order(cell) < order(first)));
        for (item, &cell) in gathered.iter_mut().zip(own) {
            let is_before = |at: usize| theirs.get(at).is_some_and(|&other| order(other) < order(cell));
            // As a rule there is one more, or none. That step is taken without a branch.
            passed += usize::from(is_before(passed));
            while is_before(passed) {
                passed += 1;
            }
            *item = items[passed.saturating_sub(1)];
        }
        Self::Gathered(gathered)
    }
}

impl<T> Deref for Partners<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Same(items) => items,
            Self::Gathered(items) => items,
        }
    }
}

pub(super) const NO_SUCH_COLUMN: Damage = Damage("a column refers to one that it cannot use");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    /// The other column's number in the same row: an interval's end is near its start.
    Beside = 1,
    Above = 2,
    /// An interval's end is near the start of the next.
    Below = 3,
    /// This column's own value in the last row that had the same number in the other: a sensor's last reading.
    Keyed = 4,
}

impl Link {
    pub const ALL: [Self; 4] = [Self::Beside, Self::Above, Self::Below, Self::Keyed];

    pub fn read(input: &mut Payload<'_>) -> Result<Option<Self>, Damage> {
        let Some(number) = usize::from(input.byte()?).checked_sub(1) else { return Ok(None) };
        Self::ALL
            .get(number)
            .map(|&link| Some(link))
            .ok_or(Damage("columns are linked in a way that only a newer huff knows"))
    }

    /// Joins each of `numbers` with its prediction, as [`walk`](Self::walk) gives it for any link but a keyed one.
    #[inline(always)]
    pub fn apply(self, other: &[i64], numbers: &mut [i64], join: impl Fn(i64, i64) -> i64) {
        debug_assert!(self != Self::Keyed && other.len() == numbers.len());
        let (ahead, behind) = (usize::from(self == Self::Below), usize::from(self == Self::Above));
        numbers[behind..]
            .iter_mut()
            .zip(&other[ahead..])
            .for_each(|(number, &other)| *number = join(*number, other));
        if self != Self::Beside {
            let edge = ahead * (numbers.len() - 1);
            numbers[edge] = join(numbers[edge], other[edge]);
        }
    }

    /// Calls `step` for each of `rows` with its prediction. `step` returns the row's true value.
    #[inline(always)]
    pub fn walk(
        self,
        other: &[i64],
        rows: impl Iterator<Item = usize>,
        spare: &Spare<i64>,
        mut step: impl FnMut(usize, i64) -> i64,
    ) {
        if self == Self::Keyed {
            let mut latest = spare.take(other.len().next_power_of_two());
            latest.fill(0);
            let mask = latest.len() - 1;
            for row in rows {
                let latest = &mut latest[other[row] as usize & mask];
                *latest = step(row, *latest);
            }
            return;
        }
        let (ahead, behind) = (usize::from(self == Self::Below), usize::from(self == Self::Above));
        for row in rows {
            step(row, other[(row + ahead).saturating_sub(behind).min(other.len() - 1)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn applying_a_link_is_walking_it() {
        for (link, len) in Link::ALL[..3].iter().flat_map(|&link| [1, 2, 9].map(|len| (link, len))) {
            let other = Vec::from_iter((1..=len as i64).map(|number| 10 * number));
            let (mut applied, mut walked) = (vec![1; len], Vec::new());
            link.apply(&other, &mut applied, i64::wrapping_add);
            link.walk(&other, 0..len, &Spare::default(), |_, prediction| {
                walked.push(1 + prediction);
                0
            });
            assert_eq!(applied, walked);
        }
    }
}
