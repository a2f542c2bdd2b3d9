//! The memory that kernels write to.

use std::hash::Hasher;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use twox_hash::XxHash3_64;

use super::backend::BUNDLE;
use crate::error::Error;

/// Working memory that starts on a cache line, so that whole bundles do not straddle two.
#[derive(Default)]
pub(crate) struct Scratch(Vec<u8>);

impl Scratch {
    /// `len` bytes that hold anything.
    pub fn take(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len + BUNDLE {
            self.0 = vec![0; len + BUNDLE];
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % BUNDLE;
        &mut self.0[start..start + len]
    }
}

/// A buffer that is filled from the front.
///
/// Zeroing a chunk before decoding into it would cost a fifth of the decoding, so this can sit on the
/// spare capacity of a `Vec`. Kernels may write anywhere in the room that is left, but only real bytes,
/// never uninitialised ones.
#[derive(Default)]
pub(crate) struct Output<'a> {
    pub(super) buffer: &'a mut [MaybeUninit<u8>],
    /// So many bytes of the buffer have been written. Unsafe code relies on that.
    pub(super) filled: usize,
    /// A running hash, and how many of the bytes it has taken in.
    hash: Option<(Box<XxHash3_64>, usize)>,
}

impl<'a> Output<'a> {
    pub fn over(bytes: &'a mut [u8]) -> Self {
        // SAFETY: the layouts are the same, and nothing stores an uninitialised byte through an `Output`.
        let buffer = unsafe { &mut *(ptr::from_mut(bytes) as *mut [MaybeUninit<u8>]) };
        Self { buffer, filled: 0, hash: None }
    }

    pub fn room(&self) -> usize {
        self.buffer.len() - self.filled
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the first `filled` bytes have been written.
        unsafe { slice::from_raw_parts(self.buffer.as_ptr().cast(), self.filled) }
    }

    /// Where the next byte goes.
    pub fn next_place(&self) -> *const u8 {
        self.buffer[self.filled..].as_ptr().cast()
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let target = self.spare(bytes.len());
        // SAFETY: `target` is as long as `bytes`, and is borrowed uniquely, so they do not overlap.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), target.as_mut_ptr().cast(), bytes.len()) };
        self.filled += bytes.len();
    }

    pub fn push_repeated(&mut self, byte: u8, count: usize) {
        self.spare(count).fill(MaybeUninit::new(byte));
        self.filled += count;
    }

    /// Starts a hash of all the bytes, which [`settle`](Self::settle) feeds as they come.
    pub fn start_hash(&mut self, seed: u64) {
        self.hash = Some((Box::new(XxHash3_64::with_seed(seed)), 0));
    }

    /// Says that the bytes so far are final. Hashing them now, from the cache, is faster than at the end.
    pub fn settle(&mut self) {
        if let Some((mut hasher, taken)) = self.hash.take() {
            hasher.write(&self.bytes()[taken..]);
            self.hash = Some((hasher, self.filled));
        }
    }

    /// The hash of all the bytes, if one was started.
    pub fn finish_hash(&mut self) -> Option<u64> {
        self.settle();
        self.hash.take().map(|(hasher, _)| hasher.finish())
    }

    /// The last `len` bytes that were written.
    pub fn last_mut(&mut self, len: usize) -> &mut [u8] {
        let last = &mut self.buffer[..self.filled][self.filled - len..];
        // SAFETY: these bytes have been written.
        unsafe { slice::from_raw_parts_mut(last.as_mut_ptr().cast(), last.len()) }
    }

    /// The next `len` bytes of room.
    pub(super) fn spare(&mut self, len: usize) -> &mut [MaybeUninit<u8>] {
        &mut self.buffer[self.filled..][..len]
    }
}

/// Lets `fill` write a part for each of `items` after the end of `vec`, in any order or all at once.
/// If it succeeds it must have filled them all, and they join the vector.
pub(crate) fn append_parts<Item>(
    vec: &mut Vec<u8>,
    items: &mut [Item],
    size: impl Fn(&Item) -> usize,
    fill: impl FnOnce(&mut [Item], &mut [Output<'_>]) -> Result<(), Error>,
) -> Result<(), Error> {
    let sizes = items.iter().map(&size);
    vec.try_reserve(sizes.clone().sum()).map_err(|_| Error::OutOfMemory)?;
    let mut spare = vec.spare_capacity_mut();
    let start = spare.as_ptr();
    let parts = sizes.map_while(|size| spare.split_off_mut(..size));
    let mut parts: Vec<Output<'_>> = parts.map(|buffer| Output { buffer, filled: 0, hash: None }).collect();
    fill(items, &mut parts)?;
    let mut added = 0;
    for part in &parts {
        assert!(part.buffer.as_ptr() == start.wrapping_add(added) && part.room() == 0);
        added += part.filled;
    }
    assert!(added <= vec.capacity() - vec.len());
    // SAFETY: the parts lie end to end within the spare capacity, from its start, and each is written in full.
    unsafe { vec.set_len(vec.len() + added) };
    Ok(())
}
