//! Vectors for codecs that nest: each level borrows what it needs, and nothing is allocated twice.

use std::ops::{Deref, DerefMut};
use std::slice;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Vectors up to this length all count as one size.
const SMALL: usize = 256;

/// Beyond this many, the oldest is freed.
const MOST_KEPT: usize = 48;

/// The lock is never contended. It only lets a worker, with all that it has lent, move to another thread.
#[derive(Clone, Default)]
pub(super) struct Spare<T>(Arc<Mutex<Vec<Vec<T>>>>);

/// A vector that goes back to its [`Spare`] when it is dropped.
#[derive(Default)]
pub(super) struct Lent<T> {
    vec: Vec<T>,
    home: Option<Spare<T>>,
}

impl<T> Spare<T> {
    fn kept(&self) -> MutexGuard<'_, Vec<Vec<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Copy + Default> Spare<T> {
    /// A vector of `len` items that hold anything.
    pub fn take(&self, len: usize) -> Lent<T> {
        let mut vec = self.with_room(len);
        vec.resize(len, T::default());
        vec
    }

    /// An empty vector with room for `len` items.
    pub fn take_empty(&self, len: usize) -> Lent<T> {
        let mut vec = self.with_room(len);
        vec.clear();
        vec
    }

    fn with_room(&self, len: usize) -> Lent<T> {
        if len == 0 {
            return Lent::default();
        }
        // The smallest that fits, or else the largest. One that is far too large is left for a use that needs
        // it, since it would have to be filled again to its old length.
        let fit = |&(_, vec): &(usize, &Vec<T>)| {
            (vec.capacity() < len, vec.capacity().abs_diff(len), vec.len() < len)
        };
        let mut kept = self.kept();
        let suitable = kept
            .iter()
            .enumerate()
            .filter(|(_, vec)| (len / 2..=4 * len.max(SMALL)).contains(&vec.capacity()));
        let best = suitable.min_by_key(fit).map(|(place, _)| place);
        let vec = best.map(|place| kept.remove(place)).filter(|vec| vec.capacity() >= len);
        // Parts differ a little in length, and a page costs nothing until it is written.
        Lent { vec: vec.unwrap_or_else(|| Vec::with_capacity(len + len / 4)), home: Some(self.clone()) }
    }
}

impl<T> Drop for Lent<T> {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            let mut kept = home.kept();
            let surplus = kept.len().saturating_sub(MOST_KEPT);
            kept.drain(..surplus);
            kept.push(std::mem::take(&mut self.vec));
        }
    }
}

impl<T> Deref for Lent<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.vec
    }
}

impl<T> DerefMut for Lent<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.vec
    }
}

impl<'a, T> IntoIterator for &'a Lent<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.vec.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Lent<T> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.vec.iter_mut()
    }
}
