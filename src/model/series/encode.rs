//! Writes a series in the forms that the planner picks.

use super::census::{Census, FAVOURITE_SLOTS, number_favourites};
use super::cost::centre;
use super::lane::extremes;
use super::plan::{Favourites, Planner, Prediction};
use super::{
    BYTES, CONSTANT, DICTIONARY, DIFFERENCES, GAPS, LINEAR, LONGEST_SERIES, Lane, MOST_BRANCHES, MOST_FORMS,
    MULTIPLES, TOKENS,
};
use super::{differences, divisor, fit, gaps, is_a_branch, tokens};
use crate::coder::cost::{BIT, log2};
use crate::io::wire::{put_signed, put_varint};
use crate::kernels::{Kernels, vectorized};
use crate::model::contest::{self, Tie};
use crate::model::lists::{Writer, bitmap};
use crate::model::picked::picked;
use crate::model::spare::{Lent, Spare};
use crate::spread::run_starts;

/// The most entries in a dictionary of all values. Its census then stays in the second-level cache.
const LARGEST_DICTIONARY: usize = 16 << 10;

/// A shorter series gains nothing from a dictionary.
const SHORTEST_FOR_A_DICTIONARY: usize = 64;

/// What the forms of one series may pass over for each of its values. A value stands for a byte of its part or
/// more, so this keeps the part within the format's limit on work.
const MOST_WORK_PER_VALUE: usize = 45;

#[derive(Default)]
pub struct Encoder<T> {
    kernels: Kernels,
    planner: Planner<T>,
    census: Census<T>,
    raw: Vec<u8>,
    spent: Spent,
    pub spare: Spare<T>,
}

impl<T: Lane> Encoder<T> {
    /// Forgets what earlier series have taught, so that the bytes do not depend on the chunks before.
    pub fn start_chunk(&mut self) {
        self.planner.last_lag = None;
    }

    /// Writes `series` in the best of all forms.
    pub fn write(&mut self, series: &[T], to: &mut Writer<'_>) {
        self.spent = Spent::before(series.len());
        if self.constant(series, to) {
            return;
        }
        let Some(gap) = gaps::find(series) else { return self.without_gaps(series, to) };
        let (mut filled, mut gaps) =
            (self.spare.take_empty(series.len()), to.spare.take(series.len().div_ceil(8)));
        filled.extend_from_slice(series);
        vectorized!(self.kernels, bitmap::fill(series, series, |value, _| value == gap, &mut gaps));
        gaps::fill(&mut filled, &gaps);
        let start = self.mark(to);
        self.put_form(GAPS, series.len(), to);
        put_signed(to.out, gap.wide());
        to.list(&gaps);
        self.without_gaps(&filled, to);
        self.if_thorough(start, to, |encoder, to| encoder.without_gaps(series, to));
    }

    fn put_form(&mut self, form: u8, work: usize, to: &mut Writer<'_>) {
        self.spent.add(form, work);
        to.out.push(form);
    }

    fn mark(&self, to: &Writer<'_>) -> (usize, Spent) {
        (to.out.len(), self.spent)
    }

    /// Has `other` write the same series as what stands from `start` on, and keeps the shorter.
    fn try_instead(
        &mut self,
        (start, spent): (usize, Spent),
        to: &mut Writer<'_>,
        other: impl FnOnce(&mut Self, &mut Writer<'_>),
    ) {
        let (middle, first) = (to.out.len(), std::mem::replace(&mut self.spent, spent));
        other(self, to);
        if !contest::keep_shorter(to.out, start, middle, Tie::Second) {
            self.spent = first;
        }
    }

    /// A sample misleads now and then, which a level that tries everything does not risk.
    fn if_thorough(
        &mut self,
        start: (usize, Spent),
        to: &mut Writer<'_>,
        other: impl FnOnce(&mut Self, &mut Writer<'_>),
    ) {
        if to.search.tries_everything {
            self.try_instead(start, to, other);
        }
    }

    fn without_gaps(&mut self, series: &[T], to: &mut Writer<'_>) {
        let Some(divisor) = divisor::find(series) else { return self.undivided(series, to) };
        let (mut quotients, mut remainders) = (self.spare.take(series.len()), self.spare.take(series.len()));
        vectorized!(self.kernels, divisor::split(series, divisor, &mut quotients, &mut remainders));
        self.put_form(MULTIPLES, series.len(), to);
        put_signed(to.out, divisor.wide());
        self.minor(&remainders, to);
        drop(remainders);
        self.undivided(&quotients, to);
    }

    /// Writes a series that is short or nearly constant as a rule, and so worth no long search.
    pub fn write_minor(&mut self, series: &[T], to: &mut Writer<'_>) {
        self.spent = Spent::before(series.len());
        self.minor(series, to);
    }

    fn minor(&mut self, series: &[T], to: &mut Writer<'_>) {
        if !self.constant(series, to) {
            let plain = self.by_differences(series, to);
            self.predicted(series, &plain, to);
        }
    }

    /// Writes a series whose values are only names, so that their differences mean nothing.
    pub fn write_unpredicted(&mut self, series: &[T], to: &mut Writer<'_>) {
        self.spent = Spent::before(series.len());
        self.misses(series, false, to);
    }

    fn constant(&mut self, series: &[T], to: &mut Writer<'_>) -> bool {
        let Some(&first) = series.first() else { return true };
        let is_same = |some: &[T]| some.iter().fold(true, |all, &value| all & (value == first));
        let is_constant = vectorized!(self.kernels, series.chunks(64).all(is_same));
        if is_constant {
            self.put_form(CONSTANT, series.len(), to);
            put_signed(to.out, first.wide());
        }
        is_constant
    }

    fn by_differences(&mut self, series: &[T], to: &Writer<'_>) -> Prediction {
        self.planner.by_differences(series, None, 0, to.search.runs)
    }

    fn favourites(&mut self, series: &[T], to: &Writer<'_>) -> Option<Favourites<T>> {
        let is_long = series.len() >= SHORTEST_FOR_A_DICTIONARY;
        is_long.then(|| self.planner.favourites(series, to.search))?
    }

    fn undivided(&mut self, series: &[T], to: &mut Writer<'_>) {
        let plain = self.by_differences(series, to);
        let may_rank = series.len() >= SHORTEST_FOR_A_DICTIONARY && plain.rate > BIT / 2;
        let start = self.mark(to);
        if may_rank && self.planner.has_holes(series, to.search) && self.ranked(series, &plain, to) {
            self.if_thorough(start, to, |encoder, to| encoder.refined(series, plain, to));
        } else {
            self.refined(series, plain, to);
        }
    }

    /// Writes `series` as ranks among its distinct values, if that beats `rival`.
    fn ranked(&mut self, series: &[T], rival: &Prediction, to: &mut Writer<'_>) -> bool {
        let mut ranks = self.spare.take(series.len());
        self.census.reset((series.len() / 4).min(LARGEST_DICTIONARY));
        let mut pairs = ranks.iter_mut().zip(series);
        let mut pays =
            pairs.all(|(rank, &value)| self.census.add(value).map(|n| *rank = T::wrap(n as i64)).is_some());
        if pays {
            let mut sorted = Vec::from_iter(self.census.entries.iter().map(|entry| entry.0).zip(0..));
            sorted.sort_unstable();
            let mut rank_of = vec![T::default(); sorted.len()];
            sorted
                .iter()
                .zip(0..)
                .for_each(|(&(_, number), rank): (&(T, usize), i64)| rank_of[number] = T::wrap(rank));
            ranks.iter_mut().for_each(|rank| *rank = rank_of[rank.wide() as usize]);
            let entries = Vec::from_iter(sorted.iter().map(|entry| entry.0));
            let price = (self.by_differences(&entries, to).rate + 2 * BIT) * entries.len() as i64 + 100 * BIT;
            let plain = self.by_differences(&ranks, to);
            let unpredicted = self
                .census
                .entries
                .iter()
                .map(|entry| i64::from(entry.1) * (log2(series.len() as u32) - log2(entry.1)));
            let rate =
                plain.rate.min(unpredicted.sum::<i64>() / series.len() as i64) + price / series.len() as i64;
            pays = rate < rival.rate - rival.rate / 32;
            if pays {
                self.put_form(DICTIONARY, series.len(), to);
                put_varint(to.out, entries.len() as u64);
                self.minor(&entries, to);
                self.refined(&ranks, plain, to);
            }
        }
        pays
    }

    fn refined(&mut self, series: &[T], plain: Prediction, to: &mut Writer<'_>) {
        let (start, (best, rivals)) = (self.mark(to), self.planner.refine(series, plain, to.search));
        let is_predicted = best.order > 0 || best.far.is_some();
        match is_predicted.then(|| self.favourites(series, to)).flatten() {
            Some(favourites) if favourites.rate < best.rate => {
                self.with_favourites(series, &favourites.values, to);
                self.if_thorough(start, to, |encoder, to| encoder.predicted(series, &best, to));
            }
            _ => self.predicted(series, &best, to),
        }
        for rival in rivals {
            self.try_instead(start, to, |encoder, to| encoder.predicted(series, &rival, to));
        }
    }

    fn predicted(&mut self, series: &[T], prediction: &Prediction, to: &mut Writer<'_>) {
        let mut current: Option<Lent<T>> = None;
        let mut step = |take: &mut dyn FnMut(&[T], &mut [T])| {
            let mut misses = self.spare.take(series.len());
            take(current.as_ref().map_or(series, |misses| misses), &mut misses);
            current = Some(misses);
        };
        for lag in std::iter::repeat_n(1, prediction.order).chain(prediction.far) {
            step(&mut |series, misses| {
                // The first miss is made to look like the second, so that a counter leaves a constant.
                let start = match *series {
                    [first, second, ..] if lag == 1 => first.minus(second.minus(first)),
                    _ => centre(series),
                };
                self.spent.add(DIFFERENCES, series.len());
                to.out.push(DIFFERENCES);
                put_varint(to.out, lag as u64);
                put_signed(to.out, start.wide());
                differences::take(series, lag, start, misses);
            });
        }
        if let Some(filter) = &prediction.filter {
            let (spans, fitted) = (filter.spans(series.len()).len(), to.search.fitted);
            let mut all_weights = vec![T::default(); spans * filter.lags.len()];
            step(&mut |series, misses| {
                for (number, span) in filter.spans(series.len()).enumerate() {
                    let weights = fit::weights(series, &filter.lags, span.clone(), fitted);
                    filter.take(&weights, series, span.start, &mut misses[span]);
                    let places = all_weights[number..].iter_mut().step_by(spans);
                    places.zip(weights).for_each(|(place, weight)| *place = T::wrap(weight.into()));
                }
            });
            self.put_form(LINEAR, (1 + filter.lags.len()) * series.len(), to);
            filter.write(to.out);
            self.as_tokens(&all_weights, to);
        }
        self.misses(current.as_ref().map_or(series, |misses| misses), current.is_some(), to);
    }

    /// Writes values that are not predicted any further.
    fn misses(&mut self, series: &[T], is_predicted: bool, to: &mut Writer<'_>) {
        if self.constant(series, to) || (!is_predicted && self.as_bytes(series, to)) {
            return;
        }
        match self.favourites(series, to) {
            Some(favourites) => self.with_favourites(series, &favourites.values, to),
            None => self.as_tokens(series, to),
        }
    }

    fn as_bytes(&mut self, series: &[T], to: &mut Writer<'_>) -> bool {
        let (least, most) = vectorized!(self.kernels, extremes(series));
        let fits = most.wide().abs_diff(least.wide()) < 256;
        if fits {
            let mut bytes = to.spare.take(series.len());
            let pairs = bytes.iter_mut().zip(series);
            vectorized!(
                self.kernels,
                pairs.for_each(|(byte, value)| *byte = value.minus(least).wide() as u8)
            );
            self.put_bytes(least, &bytes, to);
        }
        fits
    }

    fn with_favourites(&mut self, series: &[T], favourites: &[T], to: &mut Writer<'_>) {
        let (mut indexes, mut slots) = (to.spare.take(series.len()), to.spare.take(FAVOURITE_SLOTS));
        let entries = number_favourites(series, favourites, &mut slots, &mut indexes);
        let escape = entries.len() as u8;
        let mut others = self.spare.take_empty(series.len());
        vectorized!(
            self.kernels,
            others.extend(picked(&indexes, |index| index == escape).map(|at| series[at]))
        );
        self.put_form(DICTIONARY, series.len(), to);
        put_varint(to.out, entries.len() as u64);
        self.as_tokens(&entries, to);
        self.put_bytes(T::default(), &indexes, to);
        if !self.constant(&others, to) {
            self.as_tokens(&others, to);
        }
    }

    fn as_tokens(&mut self, series: &[T], to: &mut Writer<'_>) {
        // Bits that are noise even in the smallest misses go raw, which leaves the classes for those above.
        let bias = centre(series);
        let magnitudes = run_starts(series.len(), 48, 1).map(|at| series[at].minus(bias).magnitude());
        let smallest = magnitudes.filter(|&magnitude| magnitude > T::default()).min().unwrap_or_default();
        let is_ever_exact = run_starts(series.len(), 48, 1).filter(|&at| series[at] == bias).count() > 1;
        let shift = if is_ever_exact { 0 } else { (smallest.wide() | 1).ilog2().saturating_sub(1) };
        let shift = if shift < 3 { 0 } else { shift };

        let (mut tokens, mut raw) = (to.spare.take(series.len()), std::mem::take(&mut self.raw));
        raw.clear();
        vectorized!(self.kernels, tokens::split(series, bias, shift, &mut tokens, &mut raw));
        self.put_form(TOKENS, series.len(), to);
        put_signed(to.out, bias.wide());
        to.out.push(shift as u8);
        to.tokens(&tokens);
        to.out.extend_from_slice(&raw);
        self.raw = raw;
    }

    fn put_bytes(&mut self, base: T, bytes: &[u8], to: &mut Writer<'_>) {
        self.put_form(BYTES, bytes.len(), to);
        put_signed(to.out, base.wide());
        to.list(bytes);
    }
}

/// How much of the format's limits one series has used.
#[derive(Clone, Copy, Default)]
struct Spent {
    len: usize,
    forms: usize,
    branches: usize,
    work: usize,
}

impl Spent {
    fn before(len: usize) -> Self {
        debug_assert!(len <= LONGEST_SERIES);
        Self { len, ..Self::default() }
    }

    fn add(&mut self, form: u8, work: usize) {
        self.forms += 1;
        self.branches += usize::from(is_a_branch(form));
        self.work += work;
        debug_assert!(
            self.forms <= MOST_FORMS
                && self.branches <= MOST_BRANCHES
                && self.work <= MOST_WORK_PER_VALUE * self.len
        );
    }
}
