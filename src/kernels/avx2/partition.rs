//! Sorting bytes to two sides, by shuffles that come from tables.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::slice;

use super::vectors::{in_both_lanes, load, store_lanes};
use crate::kernels::backend::{STEP, Step, Values};
use crate::kernels::shuffles::{ONES_IN_NIBBLE, PARTITION_HIGH, PARTITION_LOW, REVERSE};

/// How many steps a partition prepares at a time.
const BATCH: usize = 16;

/// A number for each 16 ranks of a batch.
type List = [u16; 4 * BATCH];

/// Where the two rows of each shuffle start, and how many of its ranks go right. Working these out with
/// vectors spares the loop that moves the ranks a third of its instructions.
/// Without `KEEP_LEFT`, the shuffle puts the rights first.
struct Shuffles<const KEEP_LEFT: bool> {
    low_rows: List,
    high_rows: List,
    rights: List,
}

impl<const KEEP_LEFT: bool> Shuffles<KEEP_LEFT> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn prepare(&mut self, bitmap: &[[u8; 8]]) {
        let (nibble, low_byte) = (_mm256_set1_epi8(15), _mm256_set1_epi16(0xff));
        let count =
            |nibbles| _mm256_shuffle_epi8(in_both_lanes(&ONES_IN_NIBBLE), _mm256_and_si256(nibbles, nibble));
        for (at, words) in bitmap.chunks(4).enumerate() {
            let word = |k: usize| i64::from_le_bytes(words[k.min(words.len() - 1)]);
            let masks = match words.as_flattened().first_chunk() {
                Some(masks) => load(masks),
                None => _mm256_setr_epi64x(word(0), word(1), word(2), 0),
            };
            let masks = if KEEP_LEFT { masks } else { _mm256_xor_si256(masks, _mm256_set1_epi8(-1)) };
            let ones = _mm256_add_epi8(count(masks), count(_mm256_srli_epi16::<4>(masks)));
            let [low, high] = [_mm256_and_si256(masks, low_byte), _mm256_srli_epi16::<8>(masks)];
            let put = |list: &mut List, vector| {
                // SAFETY: the chunk has the 32 bytes that are written.
                unsafe { _mm256_storeu_si256(list.as_chunks_mut::<16>().0[at].as_mut_ptr().cast(), vector) }
            };
            put(&mut self.low_rows, _mm256_slli_epi16::<4>(low));
            put(
                &mut self.high_rows,
                _mm256_add_epi16(_mm256_slli_epi16::<4>(high), _mm256_and_si256(ones, low_byte)),
            );
            let last = _mm256_maddubs_epi16(ones, _mm256_set1_epi8(1));
            put(
                &mut self.rights,
                if KEEP_LEFT { last } else { _mm256_sub_epi16(_mm256_set1_epi16(16), last) },
            );
        }
    }
}

/// Writes a bit for each rank, set if it is `first_right` or more.
#[inline]
#[target_feature(enable = "avx2")]
fn mark(ranks: &[Step], first_right: u8, out: &mut [[MaybeUninit<u8>; 8]]) {
    // Moved by this much, without wrapping, a rank has its top bit set if it goes right.
    let shift = _mm256_set1_epi8(first_right.abs_diff(128) as i8);
    for (ranks, out) in ranks.iter().zip(out) {
        for (ranks, out) in ranks.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            let moved = if first_right <= 128 {
                _mm256_adds_epu8(load(ranks), shift)
            } else {
                _mm256_subs_epu8(load(ranks), shift)
            };
            *out = _mm256_movemask_epi8(moved).to_le_bytes().map(MaybeUninit::new);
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
    let (low_rows, high_rows) =
        (PARTITION_LOW.0.as_ptr().cast::<u8>(), PARTITION_HIGH.0.as_ptr().cast::<u8>());
    let mut shuffles = Shuffles::<KEEP_LEFT> { low_rows: [0; _], high_rows: [0; _], rights: [0; _] };
    let (mut next_right, mut marked) = (right.as_mut_ptr(), 0);
    let start = next_right.addr();
    for first in (0..out.len()).step_by(BATCH) {
        // The marks stay a batch ahead: loading them while they are still being stored would stall.
        let ahead = out.len().min(first + 2 * BATCH);
        mark(&ranks[marked..ahead], first_right, &mut out[marked..ahead]);
        marked = ahead;
        let steps = BATCH.min(out.len() - first);
        // SAFETY: these steps have been marked.
        shuffles.prepare(unsafe { slice::from_raw_parts(out[first..].as_ptr().cast(), steps) });

        let (ranks, went_right) = (ranks.as_mut_ptr().cast::<u8>(), next_right.addr() - start);
        let mut next_left = ranks.wrapping_add(STEP * first - went_right);
        for step in 0..steps {
            for half in [2 * step, 2 * step + 1] {
                let lanes = |list: &List| [usize::from(list[2 * half]), usize::from(list[2 * half + 1])];
                let [in_low, in_high] = lanes(&shuffles.rights);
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
                    let mut sorted = _mm256_shuffle_epi8(
                        _mm256_loadu_si256(ranks.add(STEP * first + 32 * half).cast()),
                        order,
                    );
                    if KEEP_LEFT {
                        store_lanes(next_left, next_left.add(16).sub(in_low), sorted);
                        next_left = next_left.add(32).sub(in_low).sub(in_high);
                        sorted = _mm256_shuffle_epi8(sorted, in_both_lanes(&REVERSE));
                    }
                    store_lanes(next_right, next_right.add(in_low), sorted);
                    next_right = next_right.add(in_low).add(in_high);
                }
            }
        }
    }
    next_right.addr() - start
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
