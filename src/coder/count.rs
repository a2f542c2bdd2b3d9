//! The frequency counter.
//!
//! Counting every byte would take longer than all the rest of encoding, and a sample gives nearly the same
//! code. So counting goes in passes, each over a different, evenly spread share of the bytes; all the passes
//! together count each byte once.

use std::array;
use std::ops::Range;

use crate::kernels::{ByteSet, Kernels, boosted, equal_tags};

/// How often each byte value occurs.
pub(crate) type Counts = [u32; 256];

pub(super) const PASSES: usize = 16;

/// A pass takes every sixteenth byte. Neighbours are alike, so single bytes say more than runs of them.
const LINE: usize = 8 * PASSES;

/// The pattern of a pass repeats after this many bytes, so a pass over joined cells is the sum of those over
/// each. It is also the shortest segment: half of it gains little even on executables.
pub(super) const CELL: usize = 16 << 10;

/// Counts every byte.
pub(crate) fn count_all(bytes: &[u8]) -> Counts {
    let mut counts = [0; 256];
    let (words, tail) = bytes.as_chunks();
    boosted!(Kernels::default(), count_words(words.iter().copied(), &mut counts));
    count_bytes(tail, &mut counts);
    counts
}

/// Adds the bytes of some of the passes to `counts`.
pub(super) fn count_passes(bytes: &[u8], passes: Range<usize>, counts: &mut Counts) {
    let (lines, tail) = bytes.as_chunks::<LINE>();
    if passes.contains(&0) {
        count_bytes(tail, counts);
    }
    let words = lines.iter().enumerate().flat_map(|(number, line)| {
        // The column wanders from line to line, so that records of a fixed size are seen from every side.
        let wander = 5 * number + number % (CELL / LINE) / PASSES;
        let rows = line.as_chunks::<PASSES>().0;
        passes.clone().map(move |pass| array::from_fn(|row| rows[row][(wander + 7 * pass) % PASSES]))
    });
    if !passes.is_empty() {
        boosted!(Kernels::default(), count_words(words, counts));
    }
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

/// Up to `count` runs of `len` bytes, evenly spread. Each starts at a multiple of 8, and so on a whole number.
#[inline(always)]
pub(crate) fn spread_runs(bytes: &[u8], count: usize, len: usize) -> impl Iterator<Item = &[u8]> {
    let stride = (bytes.len() / count).max(len) / 8 * 8;
    bytes.chunks(stride).take(count).zip(1..).map(move |(share, number)| {
        // Steps of the golden ratio, so that the runs do not all fall in one column of an image.
        let start = number * 633 % 1024 * share.len().saturating_sub(len) / 1024 / 8 * 8;
        &share[start..share.len().min(start + len)]
    })
}

fn count_bytes(bytes: &[u8], counts: &mut Counts) {
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

#[inline(always)]
pub(crate) fn count_words(words: impl Iterator<Item = [u8; 8]>, counts: &mut Counts) {
    // Equal bytes in a row would each wait for the increment before, so they go to different tables.
    let mut tables = [[0u32; 256]; 3];
    words.for_each(|word| {
        for four in word.as_chunks::<4>().0 {
            counts[usize::from(four[0])] += 1;
            for (table, &byte) in tables.iter_mut().zip(&four[1..]) {
                table[usize::from(byte)] += 1;
            }
        }
    });
    for (value, count) in counts.iter_mut().enumerate() {
        *count += tables[0][value] + tables[1][value] + tables[2][value];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_the_passes_together_count_each_byte_once() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, LINE - 1, LINE, LINE + 1, 3 * CELL + 1007] {
            let bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            let (mut plain, mut in_passes) = ([0; 256], [0; 256]);
            count_bytes(&bytes, &mut plain);
            bytes.chunks(CELL).for_each(|cell| count_passes(cell, 0..1, &mut in_passes));
            count_passes(&bytes, 1..PASSES, &mut in_passes);
            assert_eq!((in_passes, count_all(&bytes)), (plain, plain));
        }
    }

    #[test]
    fn one_pass_sees_every_column_of_fixed_size_records() {
        let bytes: Vec<u8> = (0..=255).cycle().take(16 << 10).collect();
        let mut counts = [0; 256];
        count_passes(&bytes, 0..1, &mut counts);
        assert!(counts.iter().all(|&count| count > 0));
    }
}
