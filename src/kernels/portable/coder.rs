//! The Huffman coder's loops.

use std::array;
use std::mem::MaybeUninit;

use crate::kernels::ahead::Ahead;
use crate::kernels::backend::{ByteSet, LeafTable, STEP, Step, StepOut};
use crate::wire::bit_field;

/// Inlined into other back ends, where it compiles to their population count.
#[inline(always)]
pub fn count_ones(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks();
    let in_words: usize = words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
    in_words + bit_field(tail, 0, 8 * tail.len()).count_ones() as usize
}

pub(super) fn steps_within(steps: &[Step], set: &ByteSet) -> usize {
    let outside: [u8; 256] = array::from_fn(|value| !set[value / 8] >> (value % 8) & 1);
    let within = |step: &&Step| step.iter().fold(0, |any, &byte| any | outside[usize::from(byte)]) == 0;
    steps.iter().take_while(within).count()
}

pub(super) fn translate(steps: &[Step], table: &[u8; 256], out: &mut [Step]) {
    for (out, &byte) in out.as_flattened_mut().iter_mut().zip(steps.as_flattened()) {
        *out = table[usize::from(byte)];
    }
}

pub(super) fn partition(
    ranks: &mut [Step],
    first_right: u8,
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

pub(super) fn pack(ranks: &[Step], first: u8, depth: usize, out: &mut [MaybeUninit<u8>]) {
    for (at, eight) in (0..).step_by(depth).zip(ranks.as_flattened().as_chunks::<8>().0) {
        let bits = eight.iter().rfold(0, |bits, &rank| bits << depth | u64::from(rank.wrapping_sub(first)));
        out[at..at + 8].copy_from_slice(&bits.to_le_bytes().map(MaybeUninit::new));
    }
}

pub(super) fn unpack(packed: &[u8], depth: usize, table: &LeafTable, out: &mut [StepOut], _ahead: Ahead) {
    let mask = ((1 << depth) - 1) % table.len();
    for (at, eight) in (0..).step_by(8 * depth).zip(out.as_flattened_mut().as_chunks_mut::<8>().0) {
        let bits = bit_field(packed, at, 8 * depth);
        *eight = array::from_fn(|i| MaybeUninit::new(table[(bits >> (i * depth)) as usize & mask]));
    }
}

pub(super) fn merge<const REPEATED: bool>(
    bitmap: &[[u8; 8]],
    left: &[u8],
    right: &[u8],
    out: &mut [StepOut],
    _ahead: Ahead,
) {
    let mut from_right = 0;
    for ((start, &word), out) in (0..).step_by(STEP).zip(bitmap).zip(out) {
        let bits = u64::from_le_bytes(word);
        for (bit, out) in out.iter_mut().enumerate() {
            let is_right = (bits >> bit & 1) as u8;
            let (left, right) =
                (left[if REPEATED { 0 } else { start + bit - from_right }], right[from_right]);
            out.write(left ^ ((left ^ right) & is_right.wrapping_neg()));
            from_right += usize::from(is_right);
        }
    }
}
