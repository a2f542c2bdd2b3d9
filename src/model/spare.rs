//! Vectors for codecs that nest: each level borrows what it needs, and nothing is allocated twice.

/// Vectors up to this length all count as one size.
const SMALL: usize = 256;

/// Beyond this many, the oldest is freed.
const MOST_KEPT: usize = 48;

#[derive(Default)]
pub(super) struct Spare<T>(Vec<Vec<T>>);

impl<T: Copy + Default> Spare<T> {
    /// A vector of `len` items that hold anything.
    pub fn take(&mut self, len: usize) -> Vec<T> {
        let mut vec = self.with_room(len);
        vec.resize(len, T::default());
        vec
    }

    /// An empty vector with room for `len` items.
    pub fn take_empty(&mut self, len: usize) -> Vec<T> {
        let mut vec = self.with_room(len);
        vec.clear();
        vec
    }

    fn with_room(&mut self, len: usize) -> Vec<T> {
        if len == 0 {
            return Vec::new();
        }
        // The smallest that fits, or else the largest. One that is far too large is left for a use that needs
        // it, since it would have to be filled again to its old length.
        let fit = |&(_, vec): &(usize, &Vec<T>)| {
            (vec.capacity() < len, vec.capacity().abs_diff(len), vec.len() < len)
        };
        let suitable = self
            .0
            .iter()
            .enumerate()
            .filter(|(_, vec)| (len / 2..=4 * len.max(SMALL)).contains(&vec.capacity()));
        let best = suitable.min_by_key(fit).map(|(place, _)| place);
        let vec = best.map(|place| self.0.remove(place)).filter(|vec| vec.capacity() >= len);
        // Parts differ a little in length, and a page costs nothing until it is written.
        vec.unwrap_or_else(|| vec![T::default(); len + len / 4])
    }

    pub fn give(&mut self, vec: Vec<T>) {
        if vec.capacity() > 0 {
            self.0.drain(..self.0.len().saturating_sub(MOST_KEPT));
            self.0.push(vec);
        }
    }
}
