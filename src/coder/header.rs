//! The header of a Huffman segment: the code length of each byte value.
//!
//! It names one length after another, each with a bitmap of the values that have it, out of those not yet
//! placed. With the most common length first that is near the entropy of the lengths, and reading it
//! leaves the values sorted as the trie needs them.

use std::cmp::Reverse;

use crate::error::Damage;
use crate::wire::{BitWriter, MAX_FIELD_BITS, Payload, bit_field};

pub(super) const MAX_LENGTH: usize = 32;
const LENGTH_BITS: usize = 6;

pub(super) const OVER_SUBSCRIBED: Damage = Damage("the code lengths are over-subscribed");
pub(super) const UNDER_SUBSCRIBED: Damage = Damage("the code lengths are under-subscribed");
const MALFORMED: Damage = Damage("the code-length header is malformed");

/// Byte values, sorted by code length and then by value. Length 0 means that a value has no code.
pub(super) struct ByLength {
    /// More than fit, so that a value can be stored before it is known to belong.
    values: [u8; 512],
    /// For each length, where its values start and end.
    spans: [(u16, u16); MAX_LENGTH + 1],
    placed: usize,
}

impl ByLength {
    fn new() -> Self {
        Self { values: [0; 512], spans: [(0, 0); MAX_LENGTH + 1], placed: 0 }
    }

    pub fn values(&self, length: usize) -> &[u8] {
        let (start, end) = self.spans[length];
        &self.values[start.into()..end.into()]
    }

    /// Moves to `length` the values of `unplaced` that `bitmap` picks. It is asked for the bits of a few
    /// values at a time. Returns how many stay.
    fn place(&mut self, length: usize, unplaced: &mut [u8], mut bitmap: impl FnMut(&[u8]) -> u64) -> usize {
        let (start, mut placed, mut kept) = (self.placed, self.placed, 0);
        let mut others = [0; 256];
        for values in unplaced.chunks(MAX_FIELD_BITS) {
            let mut bits = bitmap(values);
            for &value in values {
                let picked = (bits & 1) as usize;
                (self.values[placed % 512], others[kept % 256]) = (value, value);
                (placed, kept, bits) = (placed + picked, kept + 1 - picked, bits >> 1);
            }
        }
        unplaced[..kept].copy_from_slice(&others[..kept]);
        (self.spans[length], self.placed) = ((start as u16, placed as u16), placed);
        kept
    }

    /// Kraft's sum must be exactly 1: with more, words clash; with less, some bits lead nowhere.
    fn check_complete(&self) -> Result<(), Damage> {
        let space =
            (1..=MAX_LENGTH).map(|length| (self.values(length).len() as u64) << (MAX_LENGTH - length));
        match space.sum::<u64>().cmp(&(1 << MAX_LENGTH)) {
            std::cmp::Ordering::Less => Err(UNDER_SUBSCRIBED),
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Greater => Err(OVER_SUBSCRIBED),
        }
    }
}

fn all_values() -> [u8; 256] {
    std::array::from_fn(|value| value as u8)
}

pub(super) fn write(lengths: &[u8; 256], out: &mut Vec<u8>) -> ByLength {
    let first = lengths.iter().position(|&length| length > 0).unwrap_or(0);
    let last = lengths.iter().rposition(|&length| length > 0).unwrap_or(0);
    out.extend([first as u8, last as u8]);

    let mut classes: [(Reverse<u16>, u8); MAX_LENGTH + 1] = std::array::from_fn(|at| (Reverse(0), at as u8));
    lengths[first..=last].iter().for_each(|&length| classes[usize::from(length)].0.0 += 1);
    classes.sort_unstable();

    let (mut by_length, mut values, mut bits) = (ByLength::new(), all_values(), BitWriter::new(out));
    let mut unplaced = &mut values[first..=last];
    for (Reverse(size), length) in classes.into_iter().take_while(|class| class.0.0 > 0) {
        let takes_the_rest = usize::from(size) == unplaced.len();
        bits.put(u64::from(length) | u64::from(takes_the_rest) << LENGTH_BITS, LENGTH_BITS + 1);
        let kept = by_length.place(length.into(), unplaced, |values| {
            let has_length = |&value: &u8| u64::from(lengths[usize::from(value)] == length);
            let bitmap = values.iter().rfold(0, |bitmap, value| bitmap << 1 | has_length(value));
            if !takes_the_rest {
                bits.put(bitmap, values.len());
            }
            bitmap
        });
        unplaced = &mut unplaced[..kept];
    }
    bits.pad();
    by_length
}

pub(super) fn read(input: &mut Payload<'_>) -> Result<ByLength, Damage> {
    let (first, last) = (usize::from(input.byte()?), usize::from(input.byte()?));
    let (mut by_length, mut values) = (ByLength::new(), all_values());
    let mut unplaced = values.get_mut(first..=last).ok_or(MALFORMED)?;
    let mut at = 0;
    let mut next_bits = |width: usize| {
        at += width;
        bit_field(input.0, at - width, width)
    };
    while !unplaced.is_empty() {
        let (length, takes_the_rest) = (next_bits(LENGTH_BITS) as usize, next_bits(1) == 1);
        if length > MAX_LENGTH || !by_length.values(length).is_empty() {
            return Err(MALFORMED);
        }
        let bitmap = |values: &[u8]| if takes_the_rest { u64::MAX } else { next_bits(values.len()) };
        let kept = by_length.place(length, unplaced, bitmap);
        if kept == unplaced.len() {
            return Err(MALFORMED);
        }
        unplaced = &mut unplaced[..kept];
    }
    input.take_bits(at)?;
    by_length.check_complete()?;
    Ok(by_length)
}
