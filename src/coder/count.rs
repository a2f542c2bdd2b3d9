//! The frequency counter.
//!
//! Counting every byte would take longer than all the rest of encoding, and a sample gives nearly the same
//! code. So counting goes in passes, each over a different, evenly spread share of the bytes; all the passes
//! together count each byte once.

use std::array;
use std::ops::Range;

use crate::kernels::{ByteSet, Kernels, equal_tags, vectorized};

/// How often each byte value occurs.
pub(crate) type Counts = [u32; 256];

pub(super) const PASSES: usize = 16;

/// A pass takes every sixteenth byte. Neighbours are alike, so single bytes say more than runs of them.
const LINE: usize = 8 * PASSES;

/// The pattern of a pass repeats after this many bytes, so a pass over joined grains is the sum of those over
/// each. Segments are cut between grains: half of it gains little even on executables.
pub(super) const GRAIN: usize = 16 << 10;

/// The column of a pass wanders from line to line, so that records of a fixed size are seen from every side.
static WANDER: [u8; GRAIN / LINE] = {
    let mut columns = [0; _];
    let mut line = 0;
    while line < GRAIN / LINE {
        columns[line] = ((5 * line + line / PASSES) % PASSES) as u8;
        line += 1;
    }
    columns
};

/// Fewer bytes are counted sooner than more tables are cleared and added up.
const WORTH_TABLES: usize = 600;

/// Counts every byte.
pub(crate) fn count_all(bytes: &[u8]) -> Counts {
    let mut counts = [0; 256];
    let (words, tail) = if bytes.len() < WORTH_TABLES { (&[][..], bytes) } else { bytes.as_chunks() };
    if !words.is_empty() {
        count_words(&mut counts, |add| words.iter().for_each(|&word| add.word(word)));
    }
    count_bytes(tail, &mut counts);
    counts
}

/// Adds the bytes of some of the passes to `counts`, from one line in every `stride`. With a stride
/// above 1, they are that much thinner, and the other lines' share of them stays uncounted.
pub(super) fn count_passes(bytes: &[u8], passes: Range<usize>, stride: usize, counts: &mut Counts) {
    let (lines, tail) = bytes.as_chunks::<LINE>();
    if passes.contains(&0) {
        count_bytes(tail, counts);
    }
    count_words(counts, |add| {
        for grain in lines.chunks(stride * GRAIN / LINE) {
            for pass in passes.clone() {
                for (number, &wander) in WANDER[..grain.len().div_ceil(stride)].iter().enumerate() {
                    let (line, column) = (&grain[number * stride], (usize::from(wander) + 7 * pass) % PASSES);
                    add.word(array::from_fn(|row| line[PASSES * row + column]));
                }
            }
        }
    });
}

/// The values whose count is above zero.
#[inline(always)]
pub(super) fn counted_values(counts: &Counts) -> ByteSet {
    let mut set = [0; _];
    for (bits, row) in set.as_chunks_mut().0.iter_mut().zip(counts.as_chunks::<16>().0) {
        *bits = (!equal_tags(&array::from_fn(|at| u8::from(row[at] > 0).wrapping_neg()), 0)).to_le_bytes();
    }
    set
}

pub(super) fn count_bytes(bytes: &[u8], counts: &mut Counts) {
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// Equal bytes in a row would each wait for the increment before, so they go to different tables.
pub(crate) struct Tables<'a>(&'a mut Counts, [Counts; 3]);

impl Tables<'_> {
    #[inline(always)]
    pub fn word(&mut self, word: [u8; 8]) {
        for four in word.as_chunks::<4>().0 {
            self.0[usize::from(four[0])] += 1;
            for (table, &byte) in self.1.iter_mut().zip(&four[1..]) {
                table[usize::from(byte)] += 1;
            }
        }
    }
}

/// Adds to `counts` the bytes that `count` hands to the tables.
#[inline(always)]
pub(crate) fn count_words(counts: &mut Counts, count: impl FnOnce(&mut Tables<'_>)) {
    vectorized!(Kernels::default(), {
        let mut tables = Tables(counts, [[0; 256]; 3]);
        count(&mut tables);
        let Tables(counts, [a, b, c]) = &mut tables;
        for (value, count) in counts.iter_mut().enumerate() {
            *count += a[value] + b[value] + c[value];
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_the_passes_together_count_each_byte_once() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, LINE - 1, LINE, LINE + 1, 3 * GRAIN + 1007] {
            let bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            let (mut plain, mut in_passes) = ([0; 256], [0; 256]);
            count_bytes(&bytes, &mut plain);
            bytes.chunks(GRAIN).for_each(|grain| count_passes(grain, 0..1, 1, &mut in_passes));
            count_passes(&bytes, 1..PASSES, 1, &mut in_passes);
            assert_eq!((in_passes, count_all(&bytes)), (plain, plain));
        }
    }

    #[test]
    fn one_pass_sees_every_column_of_fixed_size_records() {
        let bytes: Vec<u8> = (0..=255).cycle().take(16 << 10).collect();
        let mut counts = [0; 256];
        count_passes(&bytes, 0..1, 1, &mut counts);
        assert!(counts.iter().all(|&count| count > 0));
    }
}
