//! Reads a series of any form.

use super::linear::Filter;
use super::{
    BYTES, CONSTANT, DICTIONARY, DIFFERENCES, GAPS, LINEAR, Lane, MOST_BRANCHES, MOST_FORMS, MULTIPLES,
    TOKENS,
};
use super::{differences, is_a_branch, tokens};
use crate::error::Damage;
use crate::kernels::{Kernels, vectorized};
use crate::model::lists::{Reader, bitmap};
use crate::model::spare::{Lent, Spare};

#[derive(Default)]
pub struct Decoder<T> {
    kernels: Kernels,
    forms_left: usize,
    branches_left: usize,
    pub spare: Spare<T>,
}

impl<T: Lane> Decoder<T> {
    /// A series of `len` values.
    pub fn read(&mut self, len: usize, from: &mut Reader<'_, '_>) -> Result<Lent<T>, Damage> {
        (self.forms_left, self.branches_left) = (MOST_FORMS, MOST_BRANCHES);
        self.read_inner(len, from)
    }

    fn read_inner(&mut self, len: usize, from: &mut Reader<'_, '_>) -> Result<Lent<T>, Damage> {
        let mut series = self.spare.take(len);
        self.fill(&mut series, from).map(|()| series)
    }

    fn fill(&mut self, series: &mut [T], from: &mut Reader<'_, '_>) -> Result<(), Damage> {
        if series.is_empty() {
            return Ok(());
        }
        const TOO_MANY: Damage = Damage("a series has too many forms");
        let form = from.input.byte()?;
        self.forms_left = self.forms_left.checked_sub(1).ok_or(TOO_MANY)?;
        self.branches_left = self.branches_left.checked_sub(is_a_branch(form).into()).ok_or(TOO_MANY)?;
        spend(series.len(), from)?;
        match form {
            CONSTANT => {
                let value = T::wrap(from.input.signed()?);
                vectorized!(self.kernels, series.fill(value));
            }
            BYTES => {
                let (base, bytes) = (T::wrap(from.input.signed()?), from.list(series.len())?);
                let pairs = series.iter_mut().zip(&bytes);
                vectorized!(self.kernels, pairs.for_each(|(value, &byte)| *value = base.plus(byte.into())));
            }
            TOKENS => {
                let (bias, shift) = (T::wrap(from.input.signed()?), from.input.byte()?);
                let tokens = from.list(series.len())?;
                vectorized!(self.kernels, tokens::join(&tokens, bias, shift.into(), from.input, series))?;
            }
            DIFFERENCES => {
                let (lag, start) = (from.input.nonzero_count(series.len())?, T::wrap(from.input.signed()?));
                self.fill(series, from)?;
                vectorized!(self.kernels, differences::add_up(series, lag, start));
            }
            LINEAR => {
                let filter = Filter::read(from.input, series.len())?;
                spend(filter.lags.len() * series.len(), from)?;
                let weights = self.read_inner(filter.lags.len() * filter.spans(series.len()).len(), from)?;
                self.fill(series, from)?;
                vectorized!(self.kernels, filter.add_up(&weights, series));
            }
            MULTIPLES => {
                let divisor = T::wrap(from.input.signed()?);
                self.fill(series, from)?;
                let quotients = self.read_inner(series.len(), from)?;
                let pairs = series.iter_mut().zip(&quotients);
                vectorized!(
                    self.kernels,
                    pairs.for_each(|(value, quotient)| *value = value.plus(quotient.times(divisor)))
                );
            }
            GAPS => {
                let (gap, (gaps, _)) = (T::wrap(from.input.signed()?), from.bitmap(series.len())?);
                self.fill(series, from)?;
                vectorized!(self.kernels, bitmap::for_each(&gaps, |at| series[at] = gap));
            }
            DICTIONARY => self.look_up(series, from)?,
            _ => return Err(Damage("a series has a form that only a newer huff knows")),
        }
        Ok(())
    }

    fn look_up(&mut self, series: &mut [T], from: &mut Reader<'_, '_>) -> Result<(), Damage> {
        let count = from.input.nonzero_count(series.len())?;
        let mut entries = self.read_inner(count, from)?;
        self.fill(series, from)?;
        let escape = T::wrap(count as i64);
        let (escapes, is_valid) = vectorized!(self.kernels, {
            let is_valid = |index: T| (T::default() <= index) & (index <= escape);
            series.iter().fold((0u32, true), |(n, all), &index| {
                (n + u32::from(index == escape), all & is_valid(index))
            })
        });
        if !is_valid {
            return Err(Damage("an index lies outside its dictionary"));
        }
        // The other values follow the entries, so that one look-up serves both.
        entries.resize(count + escapes as usize, T::default());
        self.fill(&mut entries[count..], from)?;
        let (entries, mut escaped) = (&entries[..], 0);
        for value in series {
            let is_escape = *value == escape;
            *value = entries[value.wide() as usize + std::hint::select_unpredictable(is_escape, escaped, 0)];
            escaped += usize::from(is_escape);
        }
        Ok(())
    }
}

fn spend(work: usize, from: &mut Reader<'_, '_>) -> Result<(), Damage> {
    from.work_left =
        from.work_left.checked_sub(work).ok_or(Damage("a part takes more work than its size allows"))?;
    Ok(())
}
