//! Loads, stores and table look-ups.

use std::arch::x86_64::*;
use std::array;
use std::mem::MaybeUninit;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array has the 32 bytes that are read.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn store(out: &mut [MaybeUninit<u8>; 32], vector: __m256i) {
    // SAFETY: the array has the 32 bytes that are written.
    unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn in_both_lanes(bytes: &[u8; 16]) -> __m256i {
    lanes(bytes, bytes)
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn lanes(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
    // SAFETY: each array has the 16 bytes that are read.
    unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
}

/// # Safety
/// There must be room for 16 bytes at each place. The high lane is written last.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) unsafe fn store_lanes(low: *mut u8, high: *mut u8, vector: __m256i) {
    // SAFETY: the caller vouches for the room.
    unsafe {
        _mm_storeu_si128(low.cast(), _mm256_castsi256_si128(vector));
        _mm_storeu_si128(high.cast(), _mm256_extracti128_si256::<1>(vector));
    }
}

/// A table of `16 * ROWS` bytes. Row `k` is held XOR the row before it: an index selects from every row up
/// to its own, turns negative and so selects zero after that, and the XOR of it all is its entry.
pub(super) struct Lookup<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Lookup<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn new(table: &[u8]) -> Self {
        let row = |k: usize| in_both_lanes(&table.as_chunks().0[k]);
        Self(array::from_fn(|k| if k == 0 { row(0) } else { _mm256_xor_si256(row(k), row(k - 1)) }))
    }

    /// Indexes above 127 give zero.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn get(&self, mut indexes: __m256i) -> __m256i {
        let mut found = _mm256_shuffle_epi8(self.0[0], indexes);
        for &row in &self.0[1..] {
            indexes = _mm256_subs_epi8(indexes, _mm256_set1_epi8(16));
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indexes));
        }
        found
    }
}
