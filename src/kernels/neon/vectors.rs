//! Loads, stores and table look-ups.

use std::arch::aarch64::*;
use std::array;
use std::mem::MaybeUninit;

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the array has the 16 bytes that are read.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn store(out: &mut [MaybeUninit<u8>; 16], vector: uint8x16_t) {
    // SAFETY: the array has the 16 bytes that are written.
    unsafe { vst1q_u8(out.as_mut_ptr().cast(), vector) }
}

/// A table of `64 * QUARTERS` bytes.
pub(super) struct Lookup<const QUARTERS: usize>([uint8x16x4_t; QUARTERS]);

impl<const QUARTERS: usize> Lookup<QUARTERS> {
    #[inline]
    #[target_feature(enable = "neon")]
    pub(super) fn new(table: &[u8]) -> Self {
        let row = |number: usize| load(&table.as_chunks().0[number]);
        Self(array::from_fn(|k| uint8x16x4_t(row(4 * k), row(4 * k + 1), row(4 * k + 2), row(4 * k + 3))))
    }

    /// Each quarter leaves alone what is outside its range.
    #[inline]
    #[target_feature(enable = "neon")]
    pub(super) fn get(&self, mut indexes: uint8x16_t) -> uint8x16_t {
        let mut found = vqtbl4q_u8(self.0[0], indexes);
        for &quarter in &self.0[1..] {
            indexes = vsubq_u8(indexes, vdupq_n_u8(64));
            found = vqtbx4q_u8(found, quarter, indexes);
        }
        found
    }
}
