//! The front of the Huffman coder's loops.

use std::slice;

use super::backend::{BUNDLE, Bundle, ByteSet, LeafTable, Values};
use super::{Ahead, Kernels, Output};

/// The left input of a merge. A leaf of one symbol needs no buffer, and is never a right child.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    Symbols(&'a [u8]),
    Repeated(u8),
}

impl Kernels {
    pub fn count_ones(self, bytes: &[u8]) -> usize {
        // SAFETY: the processor has the back end's instructions.
        unsafe { (self.0.count_ones)(bytes) }
    }

    /// Adds every value in `bytes` to `set`. The more of them it holds already, the faster this is.
    pub fn collect_values(self, bytes: &[u8], set: &mut ByteSet) {
        let insert = |set: &mut ByteSet, bytes: &[u8]| {
            for &byte in bytes {
                // Few are new, and each store would wait for the one before.
                if set[usize::from(byte / 8)] >> (byte % 8) & 1 == 0 {
                    set[usize::from(byte / 8)] |= 1 << (byte % 8);
                }
            }
        };
        let (mut bundles, tail) = bytes.as_chunks();
        insert(set, tail);
        while *set != [u8::MAX; 32] {
            // SAFETY: the processor has the back end's instructions.
            let known = unsafe { (self.0.bundles_within)(bundles, set) };
            let Some((bundle, rest)) = bundles[known..].split_first() else { break };
            insert(set, bundle);
            bundles = rest;
        }
    }

    /// Sets `out[i]` to `table[bytes[i]]`. `ascii` promises that no byte is above 127.
    pub fn translate(self, bytes: &[u8], table: &[u8; 256], ascii: bool, out: &mut [u8]) {
        let (bundles, tail) = bytes.as_chunks();
        let (out_bundles, out_tail) = out[..bytes.len()].as_chunks_mut();
        let translate = if ascii { self.0.translate_ascii } else { self.0.translate };
        // SAFETY: the processor has the back end's instructions.
        unsafe { translate(bundles, table, out_bundles) };
        for (out, &byte) in out_tail.iter_mut().zip(tail) {
            *out = table[usize::from(byte)];
        }
    }

    /// Appends to `out` one bit for each of the first `count` ranks, set if it is `first_right` or more,
    /// and returns how many are set. Those ranks are copied to `right`. With `keep_left`, the others move
    /// to the front of `ranks`. Both buffers must be [`padded`] for `count`, and `first_right` must not be 0.
    pub fn partition(
        self,
        ranks: &mut [u8],
        count: usize,
        first_right: u8,
        keep_left: bool,
        right: &mut [u8],
        out: &mut Vec<u8>,
    ) -> usize {
        // Rank 0 always goes left, so the padding adds only zero bits.
        let bundles = fill_last_bundle(ranks, count, 0);
        let right = &mut right[..bundles.len() * BUNDLE];
        out.reserve(bundles.len() * 8);
        let bitmap = out.spare_capacity_mut()[..bundles.len() * 8].as_chunks_mut().0;
        let partition = if keep_left { self.0.partition } else { self.0.partition_right };
        // SAFETY: `right` and `bitmap` were just cut to the sizes asked for. The back end writes all of
        // `bitmap`, which is at least as long as what is added to `out`.
        unsafe {
            let went_right = partition(bundles, first_right, right, bitmap);
            out.set_len(out.len() + count.div_ceil(8));
            went_right
        }
    }

    /// Copies to `picked` the values whose bit is set, and returns how many. The others of the first `count`
    /// move to the front. No bit may be set after the first `count`.
    pub fn sift(self, values: &mut Values, count: usize, bitmap: &ByteSet, picked: &mut Values) -> usize {
        // SAFETY: a `ByteSet` has as many bits as `values` has bytes.
        unsafe { (self.0.sift)(values, &bitmap.as_chunks().0[..count.div_ceil(16)], picked) }
    }

    /// Appends `rank - first` in `depth` bits for each of the first `count` ranks, then zeros to fill a
    /// byte. `ranks` must be [`padded`] for `count`.
    pub fn pack(self, ranks: &mut [u8], count: usize, first: u8, depth: usize, out: &mut Vec<u8>) {
        assert!((1..=7).contains(&depth));
        let bundles = fill_last_bundle(ranks, count, first);
        out.reserve(bundles.len() * 8 * depth + BUNDLE);
        // SAFETY: the depth and the room were just checked. The back end writes the bits of every whole
        // bundle, which cover those of `count` symbols.
        unsafe {
            (self.0.pack)(bundles, first, depth, out.spare_capacity_mut());
            out.set_len(out.len() + (count * depth).div_ceil(8));
        }
    }

    /// Appends `table[index]` for each of `count` indexes of `depth` bits. `packed` must go on for
    /// `2 * BUNDLE` bytes after them, and `out` must have room for whole bundles.
    pub fn unpack(
        self,
        packed: &[u8],
        depth: usize,
        table: &LeafTable,
        count: usize,
        out: &mut Output<'_>,
        ahead: &mut Ahead,
    ) {
        let bundles = out.spare(whole_bundles(count)).as_chunks_mut().0;
        assert!((1..=7).contains(&depth) && packed.len() >= bundles.len() * 8 * depth + BUNDLE);
        let ahead = ahead.skip(bundles.len());
        // SAFETY: the depth and the length of `packed` were just checked. The back end writes all of `bundles`,
        // which cover what is added to `filled`.
        unsafe { self.0.unpack[depth - 1](packed, depth, table, bundles, ahead) };
        out.filled += count;
    }

    /// Appends `count` symbols: for each bit of `bitmap`, the next of `right` if it is set, else the next
    /// of `left`. Every buffer must be long enough for `count` rounded up to whole bundles.
    pub fn merge(
        self,
        bitmap: &[u8],
        left: Left<'_>,
        right: &[u8],
        count: usize,
        out: &mut Output<'_>,
        ahead: &mut Ahead,
    ) {
        let len = whole_bundles(count);
        let (merge, left) = match &left {
            Left::Symbols(symbols) => (self.0.merge, &symbols[..len]),
            Left::Repeated(symbol) => (self.0.merge_repeated, slice::from_ref(symbol)),
        };
        let (bitmap, bundles) = (bitmap[..len / 8].as_chunks().0, out.spare(len).as_chunks_mut().0);
        // SAFETY: every slice is cut to the size that `len` symbols need. The back end writes all of `bundles`,
        // which cover what is added to `filled`.
        unsafe { merge(bitmap, left, &right[..len], bundles, ahead.skip(len / BUNDLE)) };
        out.filled += count;
    }
}

/// `count` rounded up. It cannot wrap round to a length that passes a check.
fn whole_bundles(count: usize) -> usize {
    count.div_ceil(BUNDLE).saturating_mul(BUNDLE)
}

fn fill_last_bundle(ranks: &mut [u8], count: usize, filler: u8) -> &mut [Bundle] {
    ranks[count..][..BUNDLE].fill(filler);
    ranks[..count.next_multiple_of(BUNDLE)].as_chunks_mut().0
}
