//! Sorting bytes to two sides, by shuffles that come from tables.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::slice;

use super::vectors::{in_both_lanes, load, store_lanes};
use crate::kernels::backend::{Step, Values};
use crate::kernels::shuffles::{ONES_IN_NIBBLE, PARTITION_HIGH, PARTITION_LOW, REVERSE};

/// How many steps are prepared at a time: their marks fill one vector.
const BATCH: usize = 4;

/// The marks stay this many steps ahead: loading them while they are still being stored would stall.
const LEAD: usize = 3 * BATCH;

/// A number for each 16 ranks of each step of a batch.
type List = [[u16; 4]; BATCH];

/// Where the two rows of each shuffle start, and how many of its ranks go right. Working these out with
/// vectors spares the loop that moves the ranks a third of its instructions.
/// Without `KEEP_LEFT`, the shuffle puts the rights first.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Shuffles<const KEEP_LEFT: bool> {
    low_rows: List,
    high_rows: List,
    rights: List,
}

impl<const KEEP_LEFT: bool> Shuffles<KEEP_LEFT> {
    /// For the first batch of `bitmap`, if it has one.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn prepare(&mut self, bitmap: &[[u8; 8]]) {
        let word = |k: usize| i64::from_le_bytes(bitmap[k.min(bitmap.len() - 1)]);
        let masks = match bitmap.as_flattened().first_chunk() {
            Some(masks) => load(masks),
            None if bitmap.is_empty() => return,
            None => _mm256_setr_epi64x(word(0), word(1), word(2), 0),
        };
        let masks = if KEEP_LEFT { masks } else { _mm256_xor_si256(masks, _mm256_set1_epi8(-1)) };
        let (nibble, low_byte) = (_mm256_set1_epi8(15), _mm256_set1_epi16(0xff));
        let count =
            |nibbles| _mm256_shuffle_epi8(in_both_lanes(&ONES_IN_NIBBLE), _mm256_and_si256(nibbles, nibble));
        let ones = _mm256_add_epi8(count(masks), count(_mm256_srli_epi16::<4>(masks)));
        let [low, high] = [_mm256_and_si256(masks, low_byte), _mm256_srli_epi16::<8>(masks)];
        // SAFETY: a list has the 32 bytes that are written.
        let put = |list: &mut List, vector| unsafe { _mm256_storeu_si256(list.as_mut_ptr().cast(), vector) };
        put(&mut self.low_rows, _mm256_slli_epi16::<4>(low));
        put(
            &mut self.high_rows,
            _mm256_add_epi16(_mm256_slli_epi16::<4>(high), _mm256_and_si256(ones, low_byte)),
        );
        let last = _mm256_maddubs_epi16(ones, _mm256_set1_epi8(1));
        put(&mut self.rights, if KEEP_LEFT { last } else { _mm256_sub_epi16(_mm256_set1_epi16(16), last) });
    }

    /// The shuffle for one half of a step of the batch.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn order(&self, step: usize, half: usize) -> __m256i {
        let rows = |table: &[[u8; 16]], list: &List| {
            let row = |lane: usize| table.as_ptr().wrapping_byte_add(list[step][2 * half + lane].into());
            // SAFETY: a row starts at most 16 * 255 bytes into its table, or 8 more into the one that has a
            // row to spare.
            unsafe { _mm256_loadu2_m128i(row(1).cast(), row(0).cast()) }
        };
        _mm256_or_si256(rows(&PARTITION_LOW.0, &self.low_rows), rows(&PARTITION_HIGH.0, &self.high_rows))
    }
}

/// A bit for each rank, set if it is `first_right` or more.
#[inline]
#[target_feature(enable = "avx2")]
fn mark(ranks: &Step, first_right: u8) -> [MaybeUninit<u8>; 8] {
    // Moved by one of these, without wrapping, a rank has its top bit set if it goes right. The other is zero.
    let up = _mm256_set1_epi8(128u8.saturating_sub(first_right) as i8);
    let down = _mm256_set1_epi8(first_right.saturating_sub(128) as i8);
    let half = |at: usize| {
        let moved = _mm256_subs_epu8(_mm256_adds_epu8(load(&ranks.as_chunks().0[at]), up), down);
        _mm256_movemask_epi8(moved) as u32
    };
    (u64::from(half(0)) | u64::from(half(1)) << 32).to_le_bytes().map(MaybeUninit::new)
}

/// The unaligned stores take most of the time, so marking and preparing go on between them, for later steps.
///
/// # Safety
/// As [`Partition`](crate::kernels::backend::Partition).
#[target_feature(enable = "avx2")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [Step],
    first_right: u8,
    right: &mut [u8],
    out: &mut [[MaybeUninit<u8>; 8]],
) -> usize {
    let len = ranks.len();
    for (out, ranks) in out.iter_mut().zip(&*ranks).take(LEAD) {
        *out = mark(ranks, first_right);
    }
    let (ranks, out) = (ranks.as_mut_ptr(), out.as_mut_ptr());
    let (mut next_left, mut next_right) = (ranks.cast::<u8>(), right.as_mut_ptr());
    let start = next_right.addr();
    let mut batches = [Shuffles::<KEEP_LEFT>::default(); 2];
    let [mut current, mut next] = batches.each_mut();
    // SAFETY: it is asked only for steps less than `LEAD` ahead, which have been marked.
    let marks = |first: usize| unsafe {
        slice::from_raw_parts(out.add(first.min(len)).cast(), BATCH.min(len.saturating_sub(first)))
    };
    next.prepare(marks(0));
    for step in 0..len {
        if step % BATCH == 0 {
            (current, next) = (next, current);
            next.prepare(marks(step + BATCH));
        }
        let [a, b, c, d] = current.rights[step % BATCH].map(usize::from);
        // SAFETY: both steps lie within `ranks` and `out`. Each side moves on by at most 16 for each 16 ranks,
        // so it stays within its buffer, and the left side overwrites only ranks that have been loaded.
        unsafe {
            if step + LEAD < len {
                out.add(step + LEAD).write(mark(&*ranks.add(step + LEAD), first_right));
            }
            let sorted = |half: usize| {
                let these = _mm256_loadu_si256(ranks.add(step).cast::<__m256i>().add(half));
                _mm256_shuffle_epi8(these, current.order(step % BATCH, half))
            };
            let (mut low, mut high) = (sorted(0), sorted(1));
            // Stores in a row to one side are faster than stores that take turns.
            if KEEP_LEFT {
                store_lanes(next_left, next_left.add(16 - a), low);
                next_left = next_left.add(32 - a - b);
                store_lanes(next_left, next_left.add(16 - c), high);
                next_left = next_left.add(32 - c - d);
                low = _mm256_shuffle_epi8(low, in_both_lanes(&REVERSE));
                high = _mm256_shuffle_epi8(high, in_both_lanes(&REVERSE));
            }
            store_lanes(next_right, next_right.add(a), low);
            next_right = next_right.add(a + b);
            store_lanes(next_right, next_right.add(c), high);
            next_right = next_right.add(c + d);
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
