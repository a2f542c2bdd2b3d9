//! From the values of a pattern to its cells.

use super::{Field, MONTHS, MOST_FIELDS, Pattern, Style};
use crate::model::column::cells::{MASKS, Slot};
use crate::model::column::digits::{self, ZEROS};
use crate::model::picked::bytes_at;

const ZEROS_TO_SPACES: u128 = u128::from_le_bytes([b'0' ^ b' '; 16]);

/// A field as it was last printed.
#[derive(Clone, Copy, Default)]
struct Printed {
    number: Option<u32>,
    before_len: usize,
    /// In words, as they are stored. Loading more than was just stored would stall.
    digits: [u64; 2],
    len: usize,
}

/// Prints one value after another. Times lie close together, so it works out only the fields that change.
pub struct Printer<'a> {
    pattern: &'a Pattern,
    /// The fields' numbers by rank, and for each what was left of the last value when its turn came.
    by_rank: Vec<(usize, Option<u64>)>,
    printed: [Printed; MOST_FIELDS],
}

impl<'a> Printer<'a> {
    pub fn new(pattern: &'a Pattern) -> Self {
        let mut by_rank = Vec::from_iter((0..pattern.fields.len()).map(|at| (at, None)));
        by_rank.sort_by_key(|&(at, _)| pattern.fields[at].rank);
        Self { pattern, by_rank, printed: Default::default() }
    }

    #[inline(always)]
    pub fn print(&mut self, value: i64, frame: usize, slot: &mut Slot<'_>) {
        let mut left = value as u64;
        for (at, last) in &mut self.by_rank {
            if last.replace(left) == Some(left) {
                break;
            }
            let field = &self.pattern.fields[*at];
            let number = (field.base + left % field.radix) as u32;
            left /= field.radix;
            if self.printed[*at].number != Some(number) {
                self.printed[*at] = field.print(number);
            }
        }
        let frame = &self.pattern.frames[frame];
        slot.put_affix(&frame.prefix);
        for (field, printed) in self.pattern.fields.iter().zip(&self.printed) {
            slot.put(field.before.padded(), printed.before_len);
            slot.put(printed.digits[0].to_le_bytes(), printed.len.min(8));
            if printed.len > 8 {
                slot.put(printed.digits[1].to_le_bytes(), printed.len - 8);
            }
        }
        slot.put_affix(&frame.suffix);
    }
}

impl Field {
    #[inline(always)]
    fn print(&self, number: u32) -> Printed {
        let (mut digits, mut len) = with_zeros(number, self.least_digits.into());
        match self.style {
            Style::Zeros => {}
            Style::Spaces => digits ^= ZEROS_TO_SPACES & MASKS[len - with_zeros(number, 1).1],
            Style::Month => (digits, len) = (u128::from_le_bytes(bytes_at(&MONTHS[number as usize], 0)), 3),
            Style::Fraction => {
                let values = digits & MASKS[len] & u128::from_le_bytes([0x0f; 16]);
                len = (u128::BITS - values.leading_zeros()).div_ceil(8) as usize;
            }
        }
        let digits = [digits as u64, (digits >> 64) as u64];
        Printed { number: Some(number), before_len: if len > 0 { self.before.len() } else { 0 }, digits, len }
    }
}

/// The digits of a number, and how many they are.
#[inline(always)]
fn with_zeros(number: u32, least_digits: u32) -> (u128, usize) {
    let four = |number: u32| u32::from_le_bytes(digits::four(number));
    if number < 10_000 && least_digits <= 4 {
        let hidden = ((four(number) ^ ZEROS as u32).trailing_zeros() / 8).min(4 - least_digits);
        return (u128::from(four(number) >> (8 * hidden)), 4 - hidden as usize);
    }
    let fours = [number / 100_000_000, number / 10_000 % 10_000, number % 10_000];
    let text = fours.into_iter().rfold(0, |text, number| text << 32 | u128::from(four(number)));
    let len = number.checked_ilog10().map_or(0, |log| log + 1).max(least_digits);
    (text >> (8 * (12 - len)), len as usize)
}
