//! Spellings and patterns, which turn the value of a cell into its text.

use super::cursor::Cursor;
use super::{Refusal, must};

const BILLION: u64 = 1_000_000_000;

pub fn affix(input: &mut Cursor) -> Result<Vec<u8>, Refusal> {
    let length = input.byte()?;
    must(length <= 16, "an affix must have at most 16 bytes")?;
    Ok(input.bytes(length.into())?.to_vec())
}

/// `number` in decimal, with zeros before it up to `least` digits. Zero itself has no digits but those.
fn decimal(number: u64, least: usize) -> Vec<u8> {
    format!("{:0>least$}", number.to_string().trim_start_matches('0')).into_bytes()
}

pub struct Spelling {
    places: usize,
    prefix: Vec<u8>,
    least_digits: usize,
    point: u8,
    least_places: usize,
    suffix: Vec<u8>,
}

impl Spelling {
    /// Reads the places of a column of numbers, and its spellings.
    pub fn read_all(input: &mut Cursor) -> Result<Vec<Self>, Refusal> {
        let places = input.byte()?;
        must(places <= 18, "numbers must have at most 18 places")?;
        (0..input.byte()?).map(|_| Self::read(input, places.into())).collect()
    }

    fn read(input: &mut Cursor, places: usize) -> Result<Self, Refusal> {
        let spelling = Self {
            places,
            prefix: affix(input)?,
            least_digits: input.byte()?.into(),
            point: input.byte()?,
            least_places: input.byte()?.into(),
            suffix: affix(input)?,
        };
        must(spelling.least_places <= places, "the least places must be at most the places")?;
        must(spelling.least_digits + places <= 24, "a spelling must have at most 24 digits")?;
        Ok(spelling)
    }

    pub fn print(&self, value: i64) -> Vec<u8> {
        let (a, one) = (value.unsigned_abs(), 10u64.pow(self.places as u32));
        let mut cell = self.prefix.clone();
        if value < 0 {
            cell.push(b'-');
        }
        cell.extend(decimal(a / one, self.least_digits));
        let mut fraction = decimal(a % one, self.places);
        while fraction.len() > self.least_places && fraction.ends_with(b"0") {
            fraction.pop();
        }
        if !fraction.is_empty() {
            cell.push(self.point);
            cell.extend(fraction);
        }
        cell.extend(&self.suffix);
        cell
    }
}

pub struct Pattern {
    fields: Vec<Field>,
    suffix: Vec<u8>,
}

struct Field {
    before: Vec<u8>,
    least_digits: usize,
    rank: usize,
    base: u64,
    radix: u64,
}

impl Pattern {
    pub fn read(input: &mut Cursor) -> Result<Self, Refusal> {
        let count = input.varint_within(1..=9, "a pattern must have 1 to 9 fields")?;
        let mut fields: Vec<Field> = Vec::new();
        for _ in 0..count {
            let field = Field {
                before: affix(input)?,
                least_digits: input.byte()?.into(),
                rank: input.byte()?.into(),
                base: input.varint()?,
                radix: input.varint()?,
            };
            must((1..=9).contains(&field.least_digits), "a pattern's least digits must be 1 to 9")?;
            must(field.rank < count, "a rank must be below the count of fields")?;
            must(fields.iter().all(|other| other.rank != field.rank), "a rank must not be given twice")?;
            must(field.radix >= 1, "a radix must be at least 1")?;
            must(field.base + field.radix <= BILLION, "base and radix must add up to at most 10^9")?;
            fields.push(field);
        }
        Ok(Self { fields, suffix: affix(input)? })
    }

    pub fn print(&self, value: i64) -> Vec<u8> {
        let mut cell = Vec::new();
        for field in &self.fields {
            let lower_ranks = self.fields.iter().filter(|other| other.rank < field.rank);
            let u = lower_ranks.fold(value as u64, |u, other| u / other.radix);
            cell.extend(&field.before);
            cell.extend(decimal(field.base + u % field.radix, field.least_digits));
        }
        cell.extend(&self.suffix);
        cell
    }
}
