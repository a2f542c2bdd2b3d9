//! How a number is written in a cell, beyond its value.
//!
//! A column's numbers are all counted in units of its last decimal place. `0.7` and `0.23` then have one
//! spelling, "as few places as will do", and `0.70` and `0.23` another, "at least two".

mod batch;

use super::cells::{Affix, Slot, Span};
use super::digits::{self, Digits, POWERS_OF_TEN};
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::model::picked::bytes_at;
pub(super) use batch::{BatchParser, UNPARSED};

/// The format's limits. Any 64-bit integer has 19 digits or fewer.
pub(super) const MOST_PLACES: u8 = 18;
const MOST_DIGITS: u8 = 19;
const WIDEST: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spelling {
    prefix: Affix,
    suffix: Affix,
    /// Zeros are put before the whole part until it has this many digits.
    least_digits: u8,
    /// Zeros are dropped from the end of the fraction until it has this many.
    least_places: u8,
    point: u8,
}

impl Spelling {
    /// The plainest spelling of the first number in `cell`, and how many places that has.
    pub fn of(cell: &[u8]) -> Option<(Self, u8)> {
        let first_digit = cell.iter().take(Affix::LONGEST + 2).position(u8::is_ascii_digit)?;
        let mut start = first_digit - usize::from(cell[..first_digit].ends_with(b"."));
        let (whole, digits) = digits::read(cell, start);
        let (point, (fraction, places)) = match cell.get(start + digits) {
            Some(&point @ (b'.' | b',')) => (point, digits::read(cell, start + digits + 1)),
            _ => (b'.', (0, 0)),
        };
        let end = start + digits + places + usize::from(places > 0);
        let is_padded = digits == 0 || (digits > 1 && cell[start] == b'0');
        // The value cannot say that zero has a sign, so the prefix does.
        start -= usize::from(cell[..start].ends_with(b"-") && (whole, fraction) != (0, 0));
        let spelling = Self {
            prefix: Affix::new(&cell[..start])?,
            suffix: Affix::new(&cell[end..])?,
            least_digits: if is_padded { digits as u8 } else { 1 },
            least_places: if places > 0 && cell[end - 1] == b'0' { places as u8 } else { 0 },
            point: if places > 0 { point } else { b'.' },
        };
        (digits + places <= MOST_DIGITS.into() && places <= MOST_PLACES.into())
            .then_some((spelling, places as u8))
    }

    /// Whether what stands around the number is a unit or quotes, rather than more numbers.
    pub fn has_one_number(&self) -> bool {
        !self.suffix.padded().iter().any(u8::is_ascii_digit)
    }

    pub fn suits(&self, places: u8) -> bool {
        self.least_places <= places && self.least_width(places) <= WIDEST
    }

    /// The value that [`print`](Self::print) turns into just this cell, if there is one.
    pub fn parse(&self, text: &[u8], cell: Span, places: u8) -> Option<i64> {
        // In columns of a fixed width, the next number may follow at once.
        let end = cell.end as usize;
        let text = if self.suffix.len() == 0 && text.get(end).is_some_and(u8::is_ascii_digit) {
            &text[..end]
        } else {
            text
        };
        let (least_digits, least_places) = (usize::from(self.least_digits), usize::from(self.least_places));
        let mut at = cell.start as usize;
        if self.prefix.len() > 0 && !self.prefix.stands_at(text, at) {
            return None;
        }
        at += self.prefix.len();
        let is_negative = bytes_at(text, at) == [b'-'];
        at += usize::from(is_negative);
        let (mut value, digits) = digits::read(text, at);
        let mut is_spelled_so =
            (digits == least_digits) | (digits > least_digits) & (bytes_at(text, at) != [b'0']);
        at += digits;
        let end = end.wrapping_sub(self.suffix.len());
        if places > 0 {
            // With no branch on whether there is a point, which cannot be predicted.
            let has_point = at != end;
            let (fraction, shown) = digits::read(text, at + 1);
            let (fraction, shown) = if has_point { (fraction, shown) } else { (0, 0) };
            let is_trimmed = bytes_at(text, at + shown) != [b'0'];
            is_spelled_so &= !has_point | (shown > 0) & (bytes_at(text, at) == [self.point]);
            is_spelled_so &= (shown == least_places) | (shown > least_places) & is_trimmed;
            at += shown + usize::from(has_point);
            let fraction =
                fraction.wrapping_mul(*POWERS_OF_TEN.get(usize::from(places).wrapping_sub(shown))?);
            value = value.checked_mul(POWERS_OF_TEN[usize::from(places)])?.checked_add(fraction)?;
        }
        is_spelled_so &= (at == end) & (digits <= MOST_DIGITS.into()) & (!is_negative | (value > 0));
        let value = i64::try_from(value).ok().filter(|_| is_spelled_so & self.suffix.stands_at(text, at))?;
        Some(if is_negative { -value } else { value })
    }

    /// How many digits it prints of a number that has `places`, at the least.
    pub fn least_width(&self, places: u8) -> usize {
        usize::from(self.least_digits + places)
    }

    /// `WIDTH` is at least [`least_width`](Self::least_width).
    #[inline(always)]
    pub fn print<const WIDTH: usize>(
        &self,
        is_negative: bool,
        digits: Digits<'_, WIDTH>,
        places: u8,
        slot: &mut Slot<'_>,
    ) {
        if self.prefix.len() > 0 {
            slot.put_affix(&self.prefix);
        }
        slot.put([b'-'], is_negative.into());
        self.print_unsigned(digits, places, slot);
    }

    pub fn has_no_prefix(&self) -> bool {
        self.prefix.len() == 0
    }

    /// What follows the prefix and the sign.
    #[inline(always)]
    pub fn print_unsigned<const WIDTH: usize>(
        &self,
        digits: Digits<'_, WIDTH>,
        places: u8,
        slot: &mut Slot<'_>,
    ) {
        let (not_zeros, point) = (digits.not_zeros(), WIDTH - usize::from(places));
        let hidden = (not_zeros | 1 << (point - usize::from(self.least_digits))).trailing_zeros() as usize;
        slot.put(digits.from(hidden), point - hidden);
        if places > 0 {
            let shown = (not_zeros >> point << 1 | 1 << self.least_places).ilog2() as usize;
            slot.put([self.point], usize::from(shown > 0));
            slot.put(digits.from(point), shown);
        }
        slot.put_affix(&self.suffix);
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        self.prefix.write(out);
        out.extend([self.least_digits, self.point, self.least_places]);
        self.suffix.write(out);
    }

    pub fn read(input: &mut Payload<'_>, places: u8) -> Result<Self, Damage> {
        let prefix = Affix::read(input)?;
        let (least_digits, point, least_places) = (input.byte()?, input.byte()?, input.byte()?);
        if usize::from(least_digits) + usize::from(places) > WIDEST || least_places > places {
            return Err(Damage("a number is spelled with too many digits"));
        }
        Ok(Self { prefix, suffix: Affix::read(input)?, least_digits, least_places, point })
    }
}
