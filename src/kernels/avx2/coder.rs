//! The coder's loops that go straight through their input.

use std::arch::x86_64::*;
use std::array;

use super::vectors::{Lookup, in_both_lanes, load};
use crate::kernels::backend::{ByteSet, Step};
use crate::kernels::portable;
use crate::kernels::shuffles::SINGLE_BITS;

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
