//! The Huffman coder's loops.

use std::arch::x86_64::*;
use std::array;
use std::mem::MaybeUninit;

use super::vectors::{Lookup, in_both_lanes, lanes, load, store};
use crate::kernels::ahead::Ahead;
use crate::kernels::backend::{ByteSet, LeafTable, Step, StepOut};
use crate::kernels::portable;
use crate::kernels::shuffles::{
    GATHER, MERGE_HIGH, MERGE_LOW, PARTITION_HIGH, PARTITION_LOW, REVERSE, SINGLE_BITS, SPREAD,
};

#[target_feature(enable = "avx2,popcnt")]
pub(super) fn count_ones(bytes: &[u8]) -> usize {
    portable::count_ones(bytes)
}

#[target_feature(enable = "avx2")]
pub(super) fn steps_within(steps: &[Step], set: &ByteSet) -> usize {
    let [low_values, high_values] = array::from_fn(|half| in_both_lanes(&set.as_chunks().0[half]));
    let (single_bits, nibble) = (in_both_lanes(&SINGLE_BITS), _mm256_set1_epi8(15));
    let outside = |bytes: &[u8; 32]| {
        let bytes = load(bytes);
        let row = _mm256_and_si256(_mm256_srli_epi16::<3>(bytes), nibble);
        let members = _mm256_blendv_epi8(
            _mm256_shuffle_epi8(low_values, row),
            _mm256_shuffle_epi8(high_values, row),
            bytes,
        );
        _mm256_andnot_si256(members, _mm256_shuffle_epi8(single_bits, _mm256_and_si256(bytes, nibble)))
    };
    for (at, step) in steps.iter().enumerate() {
        let halves = step.as_chunks().0;
        let any = _mm256_or_si256(outside(&halves[0]), outside(&halves[1]));
        if _mm256_testz_si256(any, any) == 0 {
            return at;
        }
    }
    steps.len()
}

#[target_feature(enable = "avx2")]
pub(super) fn translate<const ASCII: bool>(steps: &[Step], table: &[u8; 256], out: &mut [Step]) {
    let (low, high) = (Lookup::<8>::new(table), Lookup::<8>::new(&table[128..]));
    for (bytes, out) in
        steps.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut::<32>().0)
    {
        let bytes = load(bytes);
        let found = if ASCII {
            low.get(bytes)
        } else {
            // With the same indexes, the two look-ups share the work of stepping through the rows.
            let indexes = _mm256_and_si256(bytes, _mm256_set1_epi8(i8::MAX));
            _mm256_blendv_epi8(low.get(indexes), high.get(indexes), bytes)
        };
        // SAFETY: `out` has the 32 bytes that are written.
        unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), found) };
    }
}

/// # Safety
/// As [`Partition`](crate::kernels::backend::Partition).
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn partition<const KEEP_LEFT: bool>(
    ranks: &mut [Step],
    first_right: u8,
    right: &mut [u8],
    out: &mut [[MaybeUninit<u8>; 8]],
) -> usize {
    let (threshold, reverse) = (_mm256_set1_epi8(first_right as i8), in_both_lanes(&REVERSE));
    let (ranks, right) = (ranks.as_mut_ptr().cast::<u8>(), right.as_mut_ptr());
    let gaps = PARTITION_HIGH.0.as_ptr().cast::<u8>();
    let mut went_right = 0;
    for (half, out) in out.as_flattened_mut().as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let at = 32 * half;
        // SAFETY: `went_right <= at`, and `at + 32` is within both buffers, so the load and the four
        // stores are too. A gap is read from at most 16 * 255 + 8 in a table of 16 * 257 bytes.
        unsafe {
            let these = _mm256_loadu_si256(ranks.add(at).cast());
            let mask =
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(these, threshold), these)) as u32;
            *out = mask.to_le_bytes().map(MaybeUninit::new);
            let [a, b, c, d] = mask.to_le_bytes().map(usize::from);
            let gap = |low: usize, high: usize| gaps.add(16 * high + low.count_ones() as usize).cast();
            let ends = lanes(&PARTITION_LOW.0[a], &PARTITION_LOW.0[c]);
            let order = _mm256_or_si256(ends, _mm256_loadu2_m128i(gap(c, d), gap(a, b)));
            let lefts = _mm256_shuffle_epi8(these, order);
            let rights = _mm256_shuffle_epi8(lefts, reverse);
            let midway = went_right + (mask as u16).count_ones() as usize;
            if KEEP_LEFT {
                _mm_storeu_si128(ranks.add(at - went_right).cast(), _mm256_castsi256_si128(lefts));
                _mm_storeu_si128(ranks.add(at + 16 - midway).cast(), _mm256_extracti128_si256::<1>(lefts));
            }
            _mm_storeu_si128(right.add(went_right).cast(), _mm256_castsi256_si128(rights));
            _mm_storeu_si128(right.add(midway).cast(), _mm256_extracti128_si256::<1>(rights));
            went_right += mask.count_ones() as usize;
        }
    }
    went_right
}

/// # Safety
/// As [`Pack`](crate::kernels::backend::Pack).
#[target_feature(enable = "avx2")]
pub(super) unsafe fn pack(ranks: &[Step], first: u8, depth: usize, out: &mut [MaybeUninit<u8>]) {
    let first = _mm256_set1_epi8(first as i8);
    let join_bytes = _mm256_set1_epi16((1 | 1 << (8 + depth)) as i16);
    let join_words = _mm256_set1_epi32(1 | 1 << (16 + 2 * depth));
    let half_bits = _mm256_set1_epi64x(4 * depth as i64);
    let gather = in_both_lanes(&GATHER.0[depth].as_chunks().0[0]);
    for (half, ranks) in ranks.as_flattened().as_chunks().0.iter().enumerate() {
        let indexes = _mm256_sub_epi8(load(ranks), first);
        let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(join_bytes, indexes), join_words);
        let upper = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(fours), half_bits);
        let eights = _mm256_or_si256(_mm256_blend_epi32::<0xaa>(fours, _mm256_setzero_si256()), upper);
        let packed = _mm256_shuffle_epi8(eights, gather);
        // SAFETY: each store starts within the packed bytes, and `out` has a step to spare after them.
        unsafe {
            let out = out.as_mut_ptr().add(4 * depth * half);
            _mm_storeu_si128(out.cast(), _mm256_castsi256_si128(packed));
            _mm_storeu_si128(out.add(2 * depth).cast(), _mm256_extracti128_si256::<1>(packed));
        }
    }
}

/// # Safety
/// As [`Unpack`](crate::kernels::backend::Unpack).
#[target_feature(enable = "avx2")]
pub(super) unsafe fn unpack<const ROWS: usize>(
    packed: &[u8],
    depth: usize,
    table: &LeafTable,
    out: &mut [StepOut],
    ahead: Ahead,
) {
    let symbols = Lookup::<ROWS>::new(table);
    let [fetch_even, fetch_odd] = SPREAD[depth].fetch.each_ref().map(|bytes| in_both_lanes(bytes));
    // SAFETY: eight 16-bit numbers are the 16 bytes that are read.
    let lift =
        |words: &[u16; 8]| _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(words.as_ptr().cast()) });
    let [lift_even, lift_odd] = SPREAD[depth].lift.each_ref().map(lift);
    let (to_low_byte, to_high_byte) =
        (_mm256_set1_epi16(1 << depth), _mm256_set1_epi16((256 << depth) as i16));
    let high_byte = _mm256_set1_epi16(-256);
    for (step, out) in out.iter_mut().enumerate() {
        ahead.fetch(step);
        for (half, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
            // SAFETY: each load starts within the packed bytes, and `packed` has a step to spare after them.
            let bits = unsafe {
                let start = packed.as_ptr().add(4 * depth * (2 * step + half));
                _mm256_loadu2_m128i(start.add(2 * depth).cast(), start.cast())
            };
            let even = _mm256_mullo_epi16(_mm256_shuffle_epi8(bits, fetch_even), lift_even);
            let odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(bits, fetch_odd), lift_odd);
            let odd = _mm256_and_si256(_mm256_mulhi_epu16(odd, to_high_byte), high_byte);
            store(out, symbols.get(_mm256_or_si256(_mm256_mulhi_epu16(even, to_low_byte), odd)));
        }
    }
}

/// A leaf of two symbols is a blend by its bits.
#[target_feature(enable = "avx2")]
pub(super) fn unpack_bits(
    packed: &[u8],
    _depth: usize,
    table: &LeafTable,
    out: &mut [StepOut],
    ahead: Ahead,
) {
    let (zero, one) = (_mm256_set1_epi8(table[0] as i8), _mm256_set1_epi8(table[1] as i8));
    let own_byte = load(&array::from_fn(|symbol| symbol as u8 / 8));
    let own_bit = in_both_lanes(&SINGLE_BITS);
    for (step, (bits, out)) in packed.as_chunks::<8>().0.iter().zip(out).enumerate() {
        ahead.fetch(step);
        for (&bits, out) in bits.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(bits)), own_byte);
            store(
                out,
                _mm256_blendv_epi8(zero, one, _mm256_cmpeq_epi8(_mm256_and_si256(bytes, own_bit), own_bit)),
            );
        }
    }
}

/// # Safety
/// As [`Merge`](crate::kernels::backend::Merge).
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn merge<const REPEATED: bool>(
    bitmap: &[[u8; 8]],
    left: &[u8],
    right: &[u8],
    out: &mut [StepOut],
    ahead: Ahead,
) {
    let (symbol, all_ones) =
        (_mm256_set1_epi8(if REPEATED { left[0] as i8 } else { 0 }), _mm256_set1_epi8(-1));
    let (mut left, mut right) = (left.as_ptr(), right.as_ptr());
    let mut next_lane = |mask: [u8; 2]| {
        let (sides, ones) = ((left, right), u16::from_le_bytes(mask).count_ones() as usize);
        (left, right) = (left.wrapping_add(16).wrapping_sub(ones), right.wrapping_add(ones));
        sides
    };
    for (step, (masks, out)) in bitmap.iter().zip(out).enumerate() {
        ahead.fetch(step);
        for (&[a, b, c, d], out) in masks.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            let rows = |table: &[[u8; 16]; 256], low: u8, high: u8| {
                lanes(&table[usize::from(low)], &table[usize::from(high)])
            };
            let order = _mm256_add_epi8(rows(&MERGE_LOW.0, a, c), rows(&MERGE_HIGH.0, b, d));
            let (low, high) = (next_lane([a, b]), next_lane([c, d]));
            // SAFETY: a side moves on by at most 16 for each 16 bytes of output, and is as long as the output.
            let merged = unsafe {
                let rights = _mm256_shuffle_epi8(_mm256_loadu2_m128i(high.1.cast(), low.1.cast()), order);
                if REPEATED {
                    _mm256_blendv_epi8(rights, symbol, order)
                } else {
                    let lefts = _mm256_loadu2_m128i(high.0.cast(), low.0.cast());
                    _mm256_or_si256(rights, _mm256_shuffle_epi8(lefts, _mm256_xor_si256(order, all_ones)))
                }
            };
            store(out, merged);
        }
    }
}
