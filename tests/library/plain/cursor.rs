//! The notation: fixed-size numbers, varints and bit strings.

use std::ops::RangeInclusive;

use bitvec::prelude::{BitSlice, Lsb0};
use bitvec::view::BitView;

use super::{Refusal, must};

/// Reads bytes from front to back.
pub struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Running out means a cut in a file, but damage in a payload.
    on_running_out: Refusal,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], on_running_out: Refusal) -> Self {
        Self { bytes, at: 0, on_running_out }
    }

    pub fn at(&self) -> usize {
        self.at
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn since(&self, start: usize) -> &'a [u8] {
        &self.bytes[start..self.at]
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8], Refusal> {
        let bytes = self.rest().get(..count).ok_or(self.on_running_out)?;
        self.at += count;
        Ok(bytes)
    }

    pub fn byte(&mut self) -> Result<u8, Refusal> {
        Ok(self.bytes(1)?[0])
    }

    /// A little-endian number of up to four bytes.
    pub fn number(&mut self, bytes: usize) -> Result<u32, Refusal> {
        Ok(self.bytes(bytes)?.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    pub fn varint(&mut self) -> Result<u64, Refusal> {
        let mut value = 0;
        for place in 0..9 {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7F) << (7 * place);
            if byte < 0x80 {
                must(byte != 0 || place == 0, "a varint must not end in 0")?;
                return Ok(value);
            }
        }
        Err(Refusal::Broken("a varint must have at most 9 bytes"))
    }

    /// A varint that `rule` holds to at most `limit`.
    pub fn varint_up_to(&mut self, limit: usize, rule: &'static str) -> Result<usize, Refusal> {
        self.varint_within(0..=limit, rule)
    }

    pub fn varint_within(
        &mut self,
        range: RangeInclusive<usize>,
        rule: &'static str,
    ) -> Result<usize, Refusal> {
        let value = usize::try_from(self.varint()?).ok();
        value.filter(|value| range.contains(value)).ok_or(Refusal::Broken(rule))
    }

    /// Looks at the rest as bits, for a string whose length shows only while it is read.
    pub fn peek_bits(&self) -> Bits<'a> {
        Bits { bits: self.rest().view_bits(), read: 0 }
    }

    pub fn bit_string(&mut self, length: usize) -> Result<Bits<'a>, Refusal> {
        let (bits, unused) = self.bytes(length.div_ceil(8))?.view_bits::<Lsb0>().split_at(length);
        must(unused.not_any(), "unused bits must be 0")?;
        Ok(Bits { bits, read: 0 })
    }
}

/// Reads a bit string from front to back.
pub struct Bits<'a> {
    bits: &'a BitSlice<u8, Lsb0>,
    read: usize,
}

impl Bits<'_> {
    pub fn bits_read(&self) -> usize {
        self.read
    }

    pub fn ones(&self) -> usize {
        self.bits.count_ones()
    }

    pub fn bit(&mut self) -> Result<bool, Refusal> {
        must(self.read < self.bits.len(), "a bit string must not run out")?;
        self.read += 1;
        Ok(self.bits[self.read - 1])
    }

    pub fn field(&mut self, width: usize) -> Result<usize, Refusal> {
        let mut field = 0;
        for place in 0..width {
            field |= usize::from(self.bit()?) << place;
        }
        Ok(field)
    }
}
