//! A miss as a token, which is Huffman coded, and raw bits, which are as good as noise.
//!
//! A token is `2 * class + sign`. A small magnitude is its own class. A larger one has a class for its
//! leading bits, of which fewer are kept as it grows, and the bits below them are raw.

use super::Lane;
use crate::coder::cost::{BIT, entropy_bits};
use crate::error::Damage;
use crate::io::wire::{BitWriter, MAX_FIELD_BITS, Payload, bit_field};
use crate::model::picked::{count, picked};

/// Tokens below this have no raw bits of their own.
const SMALL: u8 = 64;

/// How many bits after its leading one a class keeps of a magnitude whose leading one is at `exponent`.
#[inline(always)]
const fn kept_bits(exponent: u32) -> u32 {
    if exponent < 5 { exponent } else { (exponent < 15) as u32 + (exponent < 23) as u32 }
}

/// For each class, its least magnitude and how many raw bits it has.
static CLASSES: [(u64, u8); 128] = {
    let (mut classes, mut class, mut least) = ([(0, 0); 128], 1, 1u64);
    while class < classes.len() {
        let raw_bits = least.ilog2() - kept_bits(least.ilog2());
        classes[class] = (least, raw_bits as u8);
        (class, least) = (class + 1, least + (1 << raw_bits));
    }
    assert!(least == 1 << 63);
    classes
};

/// Values that are split or joined together. Whether most have raw bits is judged afresh for each batch.
const BATCH: usize = 512;

/// The token of `miss`, its raw bits and how many they are. The low `shift` bits are always raw.
/// It looks nothing up, so that a loop of it becomes vector code.
#[inline(always)]
fn classify<T: Lane>(miss: T, shift: u32) -> (u8, T, u32) {
    let magnitude = miss.magnitude();
    let exponent = (T::BITS - 1).saturating_sub((magnitude >> shift).leading_zeros());
    let mut first_class = if exponent < 5 { 0 } else { 4 * exponent + 8 };
    first_class = if exponent < 15 { first_class } else { 2 * exponent + 40 };
    first_class = if exponent < 23 { first_class } else { exponent + 64 };
    let width = exponent - kept_bits(exponent) + shift;
    let leading = magnitude >> width;
    let token = 2 * (first_class + leading.wide() as u32) + u32::from(miss < T::default());
    (token as u8, magnitude ^ leading << width, width)
}

/// What each of some values costs as a token and raw bits, in units of [`BIT`].
pub(super) fn rate<T: Lane>(values: &[T], bias: T) -> i64 {
    let (mut counts, mut raw_bits) = ([0; 256], 0);
    for (token, _, width) in values.iter().map(|value| classify(value.minus(bias), 0)) {
        counts[usize::from(token)] += 1;
        raw_bits += i64::from(width);
    }
    (entropy_bits(&counts) + raw_bits * BIT) / values.len() as i64
}

/// Fills `tokens`, and appends the raw bits, for the values of `series` less `bias`.
#[inline(always)]
pub(super) fn split<T: Lane>(series: &[T], bias: T, shift: u32, tokens: &mut [u8], raw: &mut Vec<u8>) {
    let (mut bits, mut fields, mut widths) = (BitWriter::new(raw), [T::default(); BATCH], [0; BATCH]);
    for (series, tokens) in series.chunks(BATCH).zip(tokens.chunks_mut(BATCH)) {
        let mut large = series.len();
        if shift == 0 {
            for (token, &value) in tokens.iter_mut().zip(series) {
                let miss = value.minus(bias);
                *token = (miss.magnitude().min((SMALL / 2).into()) << 1).minus(miss.sign()).wide() as u8;
            }
            large = count(tokens, |token| token >= SMALL);
        }
        if large > series.len() / 3 {
            large = series.len();
            for ((token, value), (field, width)) in
                tokens.iter_mut().zip(series).zip(fields.iter_mut().zip(&mut widths))
            {
                (*token, *field, *width) = classify(value.minus(bias), shift);
            }
        } else if large > 0 {
            let mut places = [0u16; BATCH / 3];
            places
                .iter_mut()
                .zip(picked(tokens, |token| token >= SMALL))
                .for_each(|(place, at)| *place = at as u16);
            for (&at, (field, width)) in places[..large].iter().zip(fields.iter_mut().zip(&mut widths)) {
                (tokens[usize::from(at)], *field, *width) = classify(series[usize::from(at)].minus(bias), 0);
            }
        }
        put_fields(&fields[..large], &widths[..large], &mut bits);
    }
    bits.pad();
}

#[inline(always)]
fn put_fields<T: Lane>(fields: &[T], widths: &[u32], bits: &mut BitWriter<'_>) {
    let (widest, all) = widths.iter().fold((0, 0), |(widest, all), &width| (width.max(widest), all + width));
    bits.with_room(
        all as usize,
        #[inline(always)]
        |bits| {
            // Two at a time, if they fit, since each store waits for the one before.
            let paired = if 2 * widest as usize <= MAX_FIELD_BITS { fields.len() & !1 } else { 0 };
            for ([a, b], [a_width, b_width]) in
                fields[..paired].as_chunks().0.iter().zip(widths.as_chunks().0)
            {
                bits.put((a.wide() | b.wide() << a_width) as u64, (a_width + b_width) as usize);
            }
            for (field, &width) in fields[paired..].iter().zip(&widths[paired..]) {
                bits.put(field.wide() as u32 as u64, width.min(32) as usize);
                bits.put(field.wide() as u64 >> 32, width.saturating_sub(32) as usize);
            }
        },
    );
}

/// Fills `series` from `tokens` and the raw bits at the front of `input`.
#[inline(always)]
pub(super) fn join<T: Lane>(
    tokens: &[u8],
    bias: T,
    shift: u32,
    input: &mut Payload<'_>,
    series: &mut [T],
) -> Result<(), Damage> {
    let top = tokens.iter().copied().fold(0, u8::max);
    if shift >= T::BITS || CLASSES[usize::from(top / 2)].0 >> (T::BITS - 1 - shift) != 0 {
        return Err(Damage("a token stands for a number that is too large"));
    }
    // A negative miss is its magnitude with every bit flipped, so one xor puts in the raw bits of either sign.
    let (mut bases, mut widths) = ([T::default(); 256], [0u8; 256]);
    for token in 0..=usize::from(top) {
        let (least, raw_bits) = CLASSES[token / 2];
        bases[token] = T::wrap((least << shift) as i64 ^ -(token as i64 & 1));
        widths[token] = raw_bits + shift as u8;
    }
    let (raw, mut at) = (input.0, 0);
    let mut value_of = std::convert::identity(
        #[inline(always)]
        |token: u8| {
            let width = usize::from(widths[usize::from(token)]);
            let bits = if T::BITS > 32 && width > MAX_FIELD_BITS {
                bit_field(raw, at, 32) | bit_field(raw, at + 32, width - 32) << 32
            } else {
                bit_field(raw, at, width)
            };
            at += width;
            (bases[usize::from(token)] ^ T::wrap(bits as i64)).plus(bias)
        },
    );
    for (series, tokens) in series.chunks_mut(BATCH).zip(tokens.chunks(BATCH)) {
        let large = count(tokens, |token| token >= SMALL);
        if shift > 0 || large > tokens.len() / 2 {
            for (value, &token) in series.iter_mut().zip(tokens) {
                *value = value_of(token);
            }
            continue;
        }
        for (value, &token) in series.iter_mut().zip(tokens) {
            *value = T::wrap(((token >> 1) as i8 ^ -((token & 1) as i8)).into()).plus(bias);
        }
        if large > 0 {
            for at in picked(tokens, |token| token >= SMALL) {
                series[at] = value_of(tokens[at]);
            }
        }
    }
    input.take_bits(at).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_have_the_values_of_the_format() {
        for (miss, shift, expected) in [
            (0i64, 0, (0, 0, 0)),
            (-1, 0, (1, 0, 0)),
            (31, 0, (62, 0, 0)),
            (32, 0, (64, 0, 3)),
            (-48, 0, (67, 7, 3)),
            (100, 2, (50, 0, 2)),
            (1 << 15, 0, (144, 0, 14)),
            (1 << 23, 0, (176, 0, 23)),
            (i64::MIN, 0, (255, (1 << 62) - 1, 62)),
        ] {
            assert_eq!(classify(miss, shift), expected, "{miss}");
        }
    }
}
