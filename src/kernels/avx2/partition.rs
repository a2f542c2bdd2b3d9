//! Sorting bytes to two sides, by shuffles that come from tables.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::vectors::{in_both_lanes, load, store_lanes};
use crate::kernels::backend::{STEP, Step, Values};
use crate::kernels::shuffles::{ONES_IN_NIBBLE, PARTITION_HIGH, PARTITION_LOW, REVERSE};

/// How many steps a partition prepares at a time.
const BATCH: usize = 32;

/// For each 16 ranks of a batch: where the two rows of their shuffle start, and how many of them go right.
/// Working these out with vectors spares the loop that moves the ranks half of its instructions.
struct Shuffles {
    low_rows: [u16; 4 * BATCH],
    high_rows: [u16; 4 * BATCH],
    rights: [u16; 4 * BATCH],
}

impl Shuffles {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn prepare(&mut self, masks: &[[u8; 8]; BATCH], steps: usize) {
        let (nibble, low_byte, ones_in) =
            (_mm256_set1_epi8(15), _mm256_set1_epi16(0xff), in_both_lanes(&ONES_IN_NIBBLE));
        for (at, masks) in masks.as_flattened().as_chunks().0.iter().take(steps.div_ceil(4)).enumerate() {
            let masks = load(masks);
            let count = |nibbles| _mm256_shuffle_epi8(ones_in, _mm256_and_si256(nibbles, nibble));
            let ones = _mm256_add_epi8(count(masks), count(_mm256_srli_epi16::<4>(masks)));
            let [low, high] = [_mm256_and_si256(masks, low_byte), _mm256_srli_epi16::<8>(masks)];
            let put = |list: &mut [u16; 4 * BATCH], vector| {
                // SAFETY: the chunk has the 32 bytes that are written.
                unsafe { _mm256_storeu_si256(list.as_chunks_mut::<16>().0[at].as_mut_ptr().cast(), vector) }
            };
            put(&mut self.low_rows, _mm256_slli_epi16::<4>(low));
            put(
                &mut self.high_rows,
                _mm256_add_epi16(_mm256_slli_epi16::<4>(high), _mm256_and_si256(ones, low_byte)),
            );
            put(&mut self.rights, _mm256_maddubs_epi16(ones, _mm256_set1_epi8(1)));
        }
    }
}

/// # Safety
/// As [`Partition`](crate::kernels::backend::Partition).
#[target_feature(enable = "avx2")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [Step],
    first_right: u8,
    right: &mut [u8],
    out: &mut [[MaybeUninit<u8>; 8]],
) -> usize {
    // The mean of a rank and this has its top bit set if the rank goes right.
    let (complement, reverse) = (_mm256_set1_epi8(!first_right as i8), in_both_lanes(&REVERSE));
    let (low_rows, high_rows) =
        (PARTITION_LOW.0.as_ptr().cast::<u8>(), PARTITION_HIGH.0.as_ptr().cast::<u8>());
    let (mut masks, mut shuffles) =
        ([[0; 8]; BATCH], Shuffles { low_rows: [0; _], high_rows: [0; _], rights: [0; _] });
    let mut ranks = ranks.as_mut_ptr().cast::<u8>();
    let (mut next_left, mut next_right) = (ranks, right.as_mut_ptr());
    for out in out.chunks_mut(BATCH) {
        // SAFETY: it is asked for halves of the steps of this batch, which are within `ranks`.
        let half = move |half: usize| unsafe { _mm256_loadu_si256(ranks.add(32 * half).cast()) };
        for (step, (out, mask)) in out.iter_mut().zip(&mut masks).enumerate() {
            let [low, high] =
                [0, 1].map(|k| _mm256_movemask_epi8(_mm256_avg_epu8(half(2 * step + k), complement)) as u32);
            *mask = (u64::from(high) << 32 | u64::from(low)).to_le_bytes();
            *out = mask.map(MaybeUninit::new);
        }
        shuffles.prepare(&masks, out.len());
        for step in 0..out.len().min(BATCH) {
            for k in 0..2 {
                let lanes =
                    |list: &[u16; 4 * BATCH]| [0, 1].map(|lane| usize::from(list[4 * step + 2 * k + lane]));
                let [first, second] = lanes(&shuffles.rights);
                // SAFETY: a row starts at most 16 * 255 bytes into its table, or 8 more into the one that has a
                // row to spare. Each side moves on by at most 16 for each 16 ranks, so it stays within its
                // buffer, and the left side overwrites only ranks that have been loaded.
                unsafe {
                    let rows = |table: *const u8, [low, high]: [usize; 2]| {
                        _mm256_loadu2_m128i(table.add(high).cast(), table.add(low).cast())
                    };
                    let order = _mm256_or_si256(
                        rows(low_rows, lanes(&shuffles.low_rows)),
                        rows(high_rows, lanes(&shuffles.high_rows)),
                    );
                    let lefts = _mm256_shuffle_epi8(half(2 * step + k), order);
                    if KEEP_LEFT {
                        store_lanes(next_left, next_left.add(16).sub(first), lefts);
                        next_left = next_left.add(32).sub(first).sub(second);
                    }
                    store_lanes(next_right, next_right.add(first), _mm256_shuffle_epi8(lefts, reverse));
                    next_right = next_right.add(first).add(second);
                }
            }
        }
        ranks = ranks.wrapping_add(STEP * BATCH);
    }
    next_right.addr() - right.as_ptr().addr()
}

/// # Safety
/// As [`Backend::sift`](crate::kernels::backend::Backend::sift).
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn sift(values: &mut Values, bitmap: &[[u8; 2]], picked: &mut Values) -> usize {
    let (values, mut count) = (values.as_mut_ptr(), 0);
    for (lane, &[low, high]) in bitmap.iter().enumerate() {
        let gap =
            &PARTITION_HIGH.0.as_flattened()[16 * usize::from(high) + low.count_ones() as usize..][..16];
        // SAFETY: each row has 16 bytes, `count <= 16 * lane`, and `16 * lane + 16` is within both lists.
        unsafe {
            let load = |bytes: *const u8| _mm_loadu_si128(bytes.cast());
            let order = _mm_or_si128(load(PARTITION_LOW.0[usize::from(low)].as_ptr()), load(gap.as_ptr()));
            let others = _mm_shuffle_epi8(load(values.add(16 * lane)), order);
            _mm_storeu_si128(values.add(16 * lane - count).cast(), others);
            _mm_storeu_si128(
                picked.as_mut_ptr().add(count).cast(),
                _mm_shuffle_epi8(others, load(REVERSE.as_ptr())),
            );
        }
        count += u16::from_le_bytes([low, high]).count_ones() as usize;
    }
    count
}
