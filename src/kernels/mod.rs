//! The inner loops, once for each instruction set, behind safe functions.
//!
//! All the `unsafe` of the library is in here. A kernel works in whole steps of 64 symbols and has no
//! code for a tail: [`Kernels`] checks once, at entry, that every buffer has room for the last whole step.
//! Those checks depend on lengths alone, never on content, so damaged input cannot get round them.
//! Every back end gives the same bytes.
#![allow(unsafe_code)]

mod ahead;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx2_planes;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod matches;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon_planes;
mod output;
mod planes;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(test)]
mod tests;

use std::env;
use std::mem::MaybeUninit;
use std::sync::LazyLock;

pub(crate) use ahead::{Ahead, HUGE_PAGE, prefer_huge_pages, prefetch};
pub(crate) use matches::{Sequences, equal_tags};
pub(crate) use output::{Output, Scratch, append_parts};
pub(crate) use planes::{Layout, MAX_LAG, Transform};

/// Symbols in one step of a kernel: one 64-bit word of a bitmap.
pub(crate) const STEP: usize = 64;

/// How many bytes a buffer of `len` bytes needs if kernels are to run over its end.
pub(crate) const fn padded(len: usize) -> usize {
    len.next_multiple_of(STEP) + STEP
}

/// The symbols of a flat leaf, followed by anything.
pub(crate) type LeafTable = [u8; 128];

/// A set of byte values: value `v` is bit `v % 8` of byte `v / 8`.
pub(crate) type ByteSet = [u8; 32];

type Step = [u8; STEP];
type StepOut = [MaybeUninit<u8>; STEP];

/// The loops of one instruction set. The methods of [`Kernels`] say what each computes.
///
/// # Safety
/// A value exists only if the processor has the instructions. Each method writes every byte of `out`,
/// except that `pack` writes only the first `8 * depth` for each step. `join` writes as much as it
/// says. None stores an uninitialised byte.
unsafe trait Backend: Sync {
    fn name(&self) -> &'static str;

    /// Whether the processor has all that `avx2::detect` asks for.
    #[cfg(target_arch = "x86_64")]
    fn has_avx2(&self) -> bool {
        false
    }

    fn count_ones(&self, bytes: &[u8]) -> usize;

    /// The number of leading steps that hold only members of `set`.
    fn steps_within(&self, steps: &[Step], set: &ByteSet) -> usize;

    /// With `ascii`, no input byte is above 127.
    fn translate(&self, steps: &[Step], table: &[u8; 256], ascii: bool, out: &mut [Step]);

    /// Returns how many went right.
    ///
    /// # Safety
    /// `out` has as many elements as `ranks`, and `right` as many bytes.
    unsafe fn partition(
        &self,
        ranks: &mut [Step],
        first_right: u8,
        keep_left: bool,
        right: &mut [u8],
        out: &mut [[MaybeUninit<u8>; 8]],
    ) -> usize;

    /// # Safety
    /// `depth` is 1 to 7, and `out` has `8 * depth` bytes for each step and `STEP` more.
    unsafe fn pack(&self, ranks: &[Step], first: u8, depth: usize, out: &mut [MaybeUninit<u8>]);

    /// # Safety
    /// `depth` is 1 to 7, and `packed` has `8 * depth` bytes for each step and `STEP` more.
    unsafe fn unpack(
        &self,
        packed: &[u8],
        depth: usize,
        table: &LeafTable,
        out: &mut [StepOut],
        ahead: Ahead,
    );

    /// # Safety
    /// `bitmap` has as many elements as `out`, and each side that is a slice as many bytes.
    unsafe fn merge(
        &self,
        bitmap: &[[u8; 8]],
        left: Left<'_>,
        right: &[u8],
        out: &mut [StepOut],
        ahead: Ahead,
    );

    /// Splits the numbers from the layout's lag up to the one whose place it returns.
    fn split(&self, numbers: &[u8], layout: Layout, planes: &mut [u8]) -> usize;

    /// Joins as many of the first numbers as it returns, leaving differences to be added up.
    fn join(&self, planes: &[u8], layout: Layout, numbers: &mut [MaybeUninit<u8>]) -> usize;

    /// Turns differences into numbers in as many of the first bytes as it returns.
    fn add_up(&self, _numbers: &mut [u8], _layout: Layout) -> usize {
        0
    }
}

/// The left input of a merge. A leaf of one symbol needs no buffer, and is never a right child.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    Symbols(&'a [u8]),
    Repeated(u8),
}

/// Evaluates plain Rust with the instructions that came with AVX2, if the back end is for those or later.
/// Only what is inlined gains, so the functions that it spends its time in are `#[inline(always)]`.
macro_rules! boosted {
    ($kernels:expr, $code:expr) => {
        $kernels.boosted(
            #[inline(always)]
            || $code,
        )
    };
}
pub(crate) use boosted;

/// The safe front of a back end.
#[derive(Clone, Copy)]
pub(crate) struct Kernels(&'static dyn Backend);

/// The best for this processor, unless `HUFF_KERNEL` names another that it can run.
impl Default for Kernels {
    fn default() -> Self {
        static CHOSEN: LazyLock<Kernels> = LazyLock::new(|| {
            let wanted = env::var_os("HUFF_KERNEL").unwrap_or_default();
            let named = Kernels::available().find(|kernels| wanted.eq_ignore_ascii_case(kernels.name()));
            named.or(Kernels::available().next()).unwrap_or(Kernels(&portable::Portable))
        });
        *CHOSEN
    }
}

impl Kernels {
    /// Every back end that this processor can run, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let backends = [
            #[cfg(target_arch = "x86_64")]
            avx512::detect(),
            #[cfg(target_arch = "x86_64")]
            avx2::detect(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::detect(),
            Some(&portable::Portable as &dyn Backend),
        ];
        backends.into_iter().flatten().map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// See [`boosted!`].
    #[inline(always)]
    pub fn boosted<T>(self, code: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.0.has_avx2() {
            // SAFETY: the back end vouches for the instructions.
            return unsafe { avx2::boosted(code) };
        }
        code()
    }

    pub fn count_ones(self, bytes: &[u8]) -> usize {
        self.0.count_ones(bytes)
    }

    /// Adds every value in `bytes` to `set`. The more of them it holds already, the faster this is.
    pub fn collect_values(self, bytes: &[u8], set: &mut ByteSet) {
        let insert = |set: &mut ByteSet, bytes: &[u8]| {
            bytes.iter().for_each(|&byte| set[usize::from(byte / 8)] |= 1 << (byte % 8));
        };
        let (mut steps, tail) = bytes.as_chunks();
        insert(set, tail);
        while *set != [u8::MAX; 32] {
            let Some((step, rest)) = steps[self.0.steps_within(steps, set)..].split_first() else { break };
            insert(set, step);
            steps = rest;
        }
    }

    /// Sets `out[i]` to `table[bytes[i]]`. `ascii` promises that no byte is above 127.
    pub fn translate(self, bytes: &[u8], table: &[u8; 256], ascii: bool, out: &mut [u8]) {
        let (steps, tail) = bytes.as_chunks();
        let (out_steps, out_tail) = out[..bytes.len()].as_chunks_mut();
        self.0.translate(steps, table, ascii, out_steps);
        for (out, &byte) in out_tail.iter_mut().zip(tail) {
            *out = table[usize::from(byte)];
        }
    }

    /// Appends to `out` one bit for each of the first `count` ranks, set if it is `first_right` or more,
    /// and returns how many are set. Those ranks are copied to `right`. With `keep_left`, the others move
    /// to the front of `ranks`. Both buffers must be [`padded`] for `count`.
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
        let steps = fill_last_step(ranks, count, 0);
        let right = &mut right[..steps.len() * STEP];
        out.reserve(steps.len() * 8);
        let bitmap = out.spare_capacity_mut()[..steps.len() * 8].as_chunks_mut().0;
        // SAFETY: `right` and `bitmap` were just cut to the sizes asked for. The back end writes all of
        // `bitmap`, which is at least as long as what is added to `out`.
        unsafe {
            let went_right = self.0.partition(steps, first_right, keep_left, right, bitmap);
            out.set_len(out.len() + count.div_ceil(8));
            went_right
        }
    }

    /// Appends `rank - first` in `depth` bits for each of the first `count` ranks, then zeros to fill a
    /// byte. `ranks` must be [`padded`] for `count`.
    pub fn pack(self, ranks: &mut [u8], count: usize, first: u8, depth: usize, out: &mut Vec<u8>) {
        assert!((1..=7).contains(&depth));
        let steps = fill_last_step(ranks, count, first);
        out.reserve(steps.len() * 8 * depth + STEP);
        // SAFETY: the depth and the room were just checked. The back end writes the bits of every whole
        // step, which cover those of `count` symbols.
        unsafe {
            self.0.pack(steps, first, depth, out.spare_capacity_mut());
            out.set_len(out.len() + (count * depth).div_ceil(8));
        }
    }

    /// Appends `table[index]` for each of `count` indexes of `depth` bits. `packed` must go on for
    /// `2 * STEP` bytes after them, and `out` must have room for whole steps.
    pub fn unpack(
        self,
        packed: &[u8],
        depth: usize,
        table: &LeafTable,
        count: usize,
        out: &mut Output<'_>,
        ahead: &mut Ahead,
    ) {
        let steps = out.spare(whole_steps(count)).as_chunks_mut().0;
        assert!((1..=7).contains(&depth) && packed.len() >= steps.len() * 8 * depth + STEP);
        let ahead = ahead.skip(steps.len());
        // SAFETY: the depth and the length of `packed` were just checked.
        unsafe { self.0.unpack(packed, depth, table, steps, ahead) };
        out.filled += count;
    }

    /// Appends `count` symbols: for each bit of `bitmap`, the next of `right` if it is set, else the next
    /// of `left`. Every buffer must be long enough for `count` rounded up to whole steps.
    pub fn merge(
        self,
        bitmap: &[u8],
        left: Left<'_>,
        right: &[u8],
        count: usize,
        out: &mut Output<'_>,
        ahead: &mut Ahead,
    ) {
        let len = whole_steps(count);
        let left = match left {
            Left::Symbols(symbols) => Left::Symbols(&symbols[..len]),
            repeated => repeated,
        };
        let bitmap = bitmap[..len / 8].as_chunks().0;
        // SAFETY: every slice is cut to the size that `len` symbols need.
        unsafe {
            self.0.merge(
                bitmap,
                left,
                &right[..len],
                out.spare(len).as_chunks_mut().0,
                ahead.skip(len / STEP),
            )
        };
        out.filled += count;
    }
}

/// `count` rounded up. It cannot wrap round to a length that passes a check.
fn whole_steps(count: usize) -> usize {
    count.div_ceil(STEP).saturating_mul(STEP)
}

fn fill_last_step(ranks: &mut [u8], count: usize, filler: u8) -> &mut [Step] {
    ranks[count..][..STEP].fill(filler);
    ranks[..count.next_multiple_of(STEP)].as_chunks_mut().0
}
