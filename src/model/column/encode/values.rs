//! A column of numbers or of a pattern: a series of integers, and the cells that do not fit.

use super::Columns;
use crate::coder::cost::BIT;
use crate::kernels::{Kernels, vectorized};
use crate::model::column::cells::Span;
use crate::model::column::digits::BATCH;
use crate::model::column::pattern::{Parser, Pattern};
use crate::model::column::reference::Link;
use crate::model::column::spelling::{BatchParser, MOST_PLACES, Spelling, UNPARSED};
use crate::model::column::unsigned::{Groups, MOST_GROUPS};
use crate::model::column::{NUMBERS, ODD, UNSIGNED};
use crate::model::lists::Writer;
use crate::model::picked::{count, picked};
use crate::model::series::cost::predicted_rate;
use crate::model::spare::Lent;
use crate::spread::{run_starts, spread};

/// A cell is tried against each, so more would make odd columns slow.
const MOST_SPELLINGS: usize = 12;

/// How many rows a link to another column is tried on.
const TRIED_ROWS: usize = 1024;

/// A link costs time in both directions, and must save this much for each value.
const LEAST_GAIN: i64 = BIT / 3;

pub(super) enum Reading {
    Decimals(Decimals),
    Pattern(Pattern),
    Unsigned(Groups),
}

pub(super) struct Decimals {
    places: u8,
    /// The usual one first.
    spellings: Vec<Spelling>,
}

impl Decimals {
    /// How these distinct cells are best read, if most are numbers.
    fn of(text: &[u8], cells: &[Span]) -> Option<Self> {
        let some = spread(cells.len(), 64).map(|at| &cells[at]);
        let numbers = some.clone().filter_map(|&cell| {
            Spelling::of(cell.of(text)).map(|(spelling, places)| (cell, spelling, places))
        });
        let numbers = Vec::from_iter(numbers.filter(|number| number.1.has_one_number()));
        // In tenths of a bit: a place that a number lacks is wasted, and one too many makes it text.
        let cost = |places: u8| {
            let each =
                numbers.iter().map(|&(cell, spelling, own)| match spelling.parse(text, cell, places) {
                    Some(_) if own <= places => 33 * usize::from(places - own),
                    _ => 200 + 10 * cell.len(),
                });
            each.sum::<usize>()
        };
        let seen = numbers.iter().fold(0u32, |seen, number| seen | 1 << number.2);
        let places =
            (0..=MOST_PLACES).filter(|places| seen >> places & 1 == 1).min_by_key(|&places| cost(places))?;

        let mut spellings = Vec::new();
        for &(_, spelling, _) in numbers.iter().filter(|number| number.2 <= places && number.1.suits(places))
        {
            if spellings.len() < MOST_SPELLINGS && !spellings.contains(&spelling) {
                spellings.push(spelling);
            }
        }
        let fits = |spelling: &Spelling, cell: Span| spelling.parse(text, cell, places).is_some();
        spellings
            .sort_by_cached_key(|spelling| numbers.iter().filter(|number| !fits(spelling, number.0)).count());
        spellings.truncate(4);
        let is_covered = |cell: Span| spellings.iter().any(|spelling| fits(spelling, cell));
        let covered = numbers.iter().filter(|number| number.2 > places || is_covered(number.0)).count();
        spellings.truncate(1);
        (4 * covered >= 3 * some.count()).then_some(Self { places, spellings })
    }

    #[inline(always)]
    fn parse_all(&mut self, text: &[u8], cells: &[Span], numbers: &mut [i64], spellings: &mut [u8]) {
        let (usual, places, mut batch) = (self.spellings[0], self.places, BatchParser::new());
        let batches = cells.chunks(BATCH).zip(numbers.chunks_mut(BATCH)).zip(spellings.chunks_mut(BATCH));
        let mut above = 0;
        for ((cells, numbers), spellings) in batches {
            let mut marks = [0; BATCH];
            batch.parse((&usual, places), text, cells, numbers, &mut marks[..cells.len()]);
            spellings.fill(0);
            for row in picked(&marks, |mark| mark == UNPARSED) {
                let (cell, above) = (cells[row], row.checked_sub(1).map_or(above, |row| numbers[row]));
                (spellings[row], numbers[row]) = match usual.parse(text, cell, places) {
                    Some(value) => (0, value),
                    None if !cell.of(text).iter().any(u8::is_ascii_digit) => (ODD, above),
                    None => self.parse_unusual(text, cell).unwrap_or((ODD, above)),
                };
            }
            above = numbers[cells.len() - 1];
        }
    }

    /// The spelling and the value of a cell that the usual spelling does not fit.
    #[cold]
    fn parse_unusual(&mut self, text: &[u8], cell: Span) -> Option<(u8, i64)> {
        let (own, _) = Spelling::of(cell.of(text))?;
        let parse =
            |(number, spelling): (u8, &Spelling)| Some((number, spelling.parse(text, cell, self.places)?));
        let known = (0..).zip(&self.spellings).skip(1).find_map(parse);
        if known.is_some()
            || self.spellings.len() == MOST_SPELLINGS
            || !own.suits(self.places)
            || !own.has_one_number()
        {
            return known;
        }
        let new = parse((self.spellings.len() as u8, &own))?;
        self.spellings.push(own);
        Some(new)
    }
}

impl Reading {
    /// How these distinct cells are best read, if most are numbers of some sort.
    pub fn of(text: &[u8], cells: &[Span]) -> Option<Self> {
        let pattern = || {
            let mut pattern = Pattern::of(cells.iter().map(|cell| cell.of(text)))?;
            let mut parser = Parser::new(&mut pattern);
            let fitting = cells.iter().filter(|&&cell| parser.parse(text, cell).is_some()).count();
            (4 * fitting >= 3 * cells.len()).then_some(Self::Pattern(pattern))
        };
        (Groups::decimal(text, cells).map(Self::Unsigned))
            .or_else(|| Decimals::of(text, cells).map(Self::Decimals))
            .or_else(|| Groups::hexadecimal(text, cells).map(Self::Unsigned))
            .or_else(pattern)
    }

    /// Whether a link or a run can stand for a whole cell. Else a cell that comes again costs as much again.
    pub fn takes_links(&self) -> bool {
        !matches!(self, Self::Unsigned(groups) if groups.count() > 1)
    }

    /// Fills in each cell's number and spelling. An odd cell gets the number of the one above. Those of any
    /// `further` groups are appended, for the cells that are not odd.
    #[inline(always)]
    fn parse_all(
        &mut self,
        text: &[u8],
        cells: &[Span],
        numbers: &mut [i64],
        further: &mut [Lent<i64>],
        spellings: &mut [u8],
    ) {
        let (rows, mut above) = (cells.iter().zip(numbers.iter_mut().zip(&mut *spellings)), 0);
        match self {
            Self::Decimals(decimals) => decimals.parse_all(text, cells, numbers, spellings),
            Self::Pattern(pattern) => {
                let mut parser = Parser::new(pattern);
                for (&cell, (number, spelling)) in rows {
                    (*spelling, above) = parser.parse(text, cell).unwrap_or((ODD, above));
                    *number = above;
                }
            }
            Self::Unsigned(groups) => {
                let mut values = [0; MOST_GROUPS];
                for (&cell, (number, spelling)) in rows {
                    (*spelling, above) = if groups.parse(text, cell, &mut values) {
                        further.iter_mut().zip(&values[1..]).for_each(|(group, &value)| group.push(value));
                        (0, values[0])
                    } else {
                        (ODD, above)
                    };
                    *number = above;
                }
            }
        }
    }

    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Decimals(Decimals { places, spellings }) => {
                debug_assert!(
                    *places <= MOST_PLACES && spellings.iter().all(|spelling| spelling.suits(*places))
                );
                out.extend([NUMBERS, *places, spellings.len() as u8]);
                spellings.iter().for_each(|spelling| spelling.write(out));
            }
            Self::Pattern(pattern) => pattern.write(out),
            Self::Unsigned(groups) => {
                out.push(UNSIGNED);
                groups.write(out);
            }
        }
    }
}

impl Columns<'_> {
    /// Returns the numbers that the column leaves.
    pub(super) fn values(
        &mut self,
        cells: &[Span],
        mut reading: Reading,
        depth: usize,
        to: &mut Writer<'_>,
    ) -> Lent<i64> {
        let (mut numbers, mut spellings) = (self.series.spare.take(cells.len()), to.spare.take(cells.len()));
        let groups = if let Reading::Unsigned(groups) = &reading { groups.count() } else { 1 };
        let mut further = Vec::from_iter((1..groups).map(|_| self.series.spare.take_empty(cells.len())));
        let odd = vectorized!(Kernels::default(), {
            reading.parse_all(self.text, cells, &mut numbers, &mut further, &mut spellings);
            let mut odd = self.scratch.spans.take(count(&spellings, |spelling| spelling == ODD));
            odd.iter_mut()
                .zip(picked(&spellings, |spelling| spelling == ODD))
                .for_each(|(odd, row)| *odd = cells[row]);
            odd
        });
        reading.write(to.out);
        to.list(&spellings);
        self.inner(&odd, depth, to);

        let link = self.best_link(&numbers, to);
        let start = to.out.len();
        self.linked(&numbers, &spellings, odd.len(), link, to);
        if link.is_some() && to.search.tries_everything {
            to.try_instead(start, |to| self.linked(&numbers, &spellings, odd.len(), None, to));
        }
        further.iter().for_each(|group| self.series.write_minor(group, to));
        numbers
    }

    /// Writes the link, and what it misses of the numbers that are not `odd`.
    fn linked(
        &mut self,
        numbers: &[i64],
        spellings: &[u8],
        odd: usize,
        link: Option<(Link, u8)>,
        to: &mut Writer<'_>,
    ) {
        to.out.push(link.map_or(0, |(link, _)| link as u8));
        to.out.extend(link.map(|(_, back)| back));
        if link.is_none() && odd == 0 {
            self.series.write(numbers, to);
        } else {
            let mut misses = self.series.spare.take(numbers.len() - odd);
            let (rows, mut next) = ((0..numbers.len()).filter(|&row| spellings[row] != ODD), 0);
            let mut step = |row: usize, prediction: i64| {
                misses[next] = numbers[row].wrapping_sub(prediction);
                next += 1;
                numbers[row]
            };
            match link.and_then(|(link, back)| Some((link, self.earlier.get(back)?))) {
                Some((link, source)) if odd == 0 && link != Link::Keyed => {
                    misses.copy_from_slice(numbers);
                    let other = self.numbers_beside(source, 0..numbers.len());
                    vectorized!(Kernels::default(), link.apply(&other, &mut misses, i64::wrapping_sub));
                }
                Some((link, source)) => {
                    link.walk(&self.numbers_beside(source, 0..numbers.len()), rows, &self.series.spare, step)
                }
                None => rows.for_each(|row| _ = step(row, 0)),
            }
            self.series.write(&misses, to);
        }
    }

    /// The link to an earlier column that predicts `numbers` best, and how far back that column is.
    fn best_link(&mut self, numbers: &[i64], to: &Writer<'_>) -> Option<(Link, u8)> {
        const RUN: usize = 12;
        if self.earlier.with_numbers().next().is_none() || numbers.len() < 8 * RUN {
            return None;
        }
        let rows = numbers.len().min(TRIED_ROWS * to.search.runs / 32);
        let tried = (numbers.len() - rows) / 2..(numbers.len() + rows) / 2;
        let (mut sample, mut misses) = (Vec::new(), Vec::with_capacity(rows));
        // A key needs the rows before it, so it is judged on the later half of one stretch of rows.
        let all_over =
            run_starts(numbers.len(), to.search.runs / 2, RUN).flat_map(|start| start..start + RUN);
        let late = run_starts(rows / 2, to.search.runs / 2, RUN)
            .flat_map(|start| rows / 2 + start..rows / 2 + start + RUN);
        let rate = |sample: &mut Vec<i64>| {
            let rate = predicted_rate(sample, RUN);
            sample.clear();
            rate
        };
        sample.extend(all_over.clone().map(|row| numbers[row]));
        let alone = rate(&mut sample);
        sample.extend(late.clone().map(|row| numbers[tried.start + row]));
        let (late_alone, mut best) = (rate(&mut sample), (LEAST_GAIN.max(alone / 16), None));
        for (back, source) in
            self.earlier.with_numbers().take(to.search.columns_tried).filter(|_| alone > LEAST_GAIN)
        {
            let partners = self.numbers_beside(source, tried.clone());
            for link in Link::ALL {
                // Partners in a column of another length are gathered only for that stretch.
                let gain = if link == Link::Keyed || source.cells.len() != numbers.len() {
                    misses.clear();
                    link.walk(&partners, 0..rows, &self.series.spare, |row, prediction| {
                        misses.push(numbers[tried.start + row].wrapping_sub(prediction));
                        numbers[tried.start + row]
                    });
                    sample.extend(late.clone().map(|row| misses[row]));
                    late_alone.min(alone) - rate(&mut sample)
                } else {
                    link.walk(&source.numbers, all_over.clone(), &self.series.spare, |row, prediction| {
                        sample.push(numbers[row].wrapping_sub(prediction));
                        0
                    });
                    alone - rate(&mut sample)
                };
                if gain > best.0 {
                    best = (gain, Some((link, back)));
                }
            }
        }
        best.1
    }
}
