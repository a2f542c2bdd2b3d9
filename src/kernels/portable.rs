//! The kernels in plain Rust: the fallback, and the reference that the others are tested against.

use std::array;
use std::mem::MaybeUninit;

use super::{Ahead, Backend, ByteSet, Layout, LeafTable, Left, STEP, Step, StepOut};
use crate::wire::bit_field;

pub(super) struct Portable;

// SAFETY: it needs no special instructions, and every loop below covers all of its output.
unsafe impl Backend for Portable {
    fn name(&self) -> &'static str {
        "portable"
    }

    fn count_ones(&self, bytes: &[u8]) -> usize {
        count_ones(bytes)
    }

    fn steps_within(&self, steps: &[Step], set: &ByteSet) -> usize {
        let outside: [u8; 256] = array::from_fn(|value| !set[value / 8] >> (value % 8) & 1);
        let within = |step: &&Step| step.iter().fold(0, |any, &byte| any | outside[usize::from(byte)]) == 0;
        steps.iter().take_while(within).count()
    }

    fn translate(&self, steps: &[Step], table: &[u8; 256], _ascii: bool, out: &mut [Step]) {
        for (out, &byte) in out.as_flattened_mut().iter_mut().zip(steps.as_flattened()) {
            *out = table[usize::from(byte)];
        }
    }

    unsafe fn partition(
        &self,
        ranks: &mut [Step],
        first_right: u8,
        _keep_left: bool,
        right: &mut [u8],
        out: &mut [[MaybeUninit<u8>; 8]],
    ) -> usize {
        let ranks = ranks.as_flattened_mut();
        let mut went_right = 0;
        for (start, out) in (0..).step_by(STEP).zip(out) {
            let mut bits = 0;
            for bit in 0..STEP {
                // Storing to both sides and advancing one avoids a branch that cannot be predicted.
                let rank = ranks[start + bit];
                ranks[start + bit - went_right] = rank;
                right[went_right] = rank;
                went_right += usize::from(rank >= first_right);
                bits |= u64::from(rank >= first_right) << bit;
            }
            *out = bits.to_le_bytes().map(MaybeUninit::new);
        }
        went_right
    }

    unsafe fn pack(&self, ranks: &[Step], first: u8, depth: usize, out: &mut [MaybeUninit<u8>]) {
        for (at, eight) in (0..).step_by(depth).zip(ranks.as_flattened().as_chunks::<8>().0) {
            let bits =
                eight.iter().rfold(0, |bits, &rank| bits << depth | u64::from(rank.wrapping_sub(first)));
            out[at..at + 8].copy_from_slice(&bits.to_le_bytes().map(MaybeUninit::new));
        }
    }

    unsafe fn unpack(
        &self,
        packed: &[u8],
        depth: usize,
        table: &LeafTable,
        out: &mut [StepOut],
        _ahead: Ahead,
    ) {
        let mask = ((1 << depth) - 1) % table.len();
        for (at, eight) in (0..).step_by(8 * depth).zip(out.as_flattened_mut().as_chunks_mut::<8>().0) {
            let bits = bit_field(packed, at, 8 * depth);
            *eight = array::from_fn(|i| MaybeUninit::new(table[(bits >> (i * depth)) as usize & mask]));
        }
    }

    unsafe fn merge(
        &self,
        bitmap: &[[u8; 8]],
        left: Left<'_>,
        right: &[u8],
        out: &mut [StepOut],
        _ahead: Ahead,
    ) {
        match left {
            Left::Symbols(left) => merge(bitmap, |at| left[at], right, out),
            Left::Repeated(symbol) => merge(bitmap, |_| symbol, right, out),
        }
    }

    fn split(&self, _numbers: &[u8], _layout: Layout, _planes: &mut [u8]) -> usize {
        0
    }

    fn join(&self, _planes: &[u8], _layout: Layout, _numbers: &mut [MaybeUninit<u8>]) -> usize {
        0
    }
}

/// Inlined into other back ends, where it compiles to their population count.
#[inline(always)]
pub(super) fn count_ones(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks();
    let in_words: usize = words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
    in_words + bit_field(tail, 0, 8 * tail.len()).count_ones() as usize
}

fn merge(bitmap: &[[u8; 8]], left: impl Fn(usize) -> u8, right: &[u8], out: &mut [StepOut]) {
    let mut from_right = 0;
    for ((start, &word), out) in (0..).step_by(STEP).zip(bitmap).zip(out) {
        let bits = u64::from_le_bytes(word);
        for (bit, out) in out.iter_mut().enumerate() {
            let is_right = (bits >> bit & 1) as u8;
            let (left, right) = (left(start + bit - from_right), right[from_right]);
            out.write(left ^ ((left ^ right) & is_right.wrapping_neg()));
            from_right += usize::from(is_right);
        }
    }
}
