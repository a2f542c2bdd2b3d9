//! The distinct values of a series, and how often each occurs.

use super::Lane;
use super::cost::hash;

/// A search gives up after this many slots, so that values made to collide cost no more than others.
const LONGEST_SEARCH: usize = 24;

#[derive(Default)]
pub(super) struct Census<T> {
    /// The number of an entry, plus 1.
    slots: Vec<u16>,
    shift: u32,
    most: usize,
    /// In the order of first sight, with their counts.
    pub entries: Vec<(T, u32)>,
}

impl<T: Lane> Census<T> {
    /// Empties it, and makes room for `most` entries, which is below `2^16`.
    pub fn reset(&mut self, most: usize) {
        let slots = (4 * most).next_power_of_two().max(64);
        self.slots.clear();
        self.slots.resize(slots, 0);
        self.entries.clear();
        (self.shift, self.most) = (64 - slots.ilog2(), most);
    }

    /// The number of the entry for `value`, or else the free slot for it, if one is near.
    #[inline(always)]
    fn search(&self, value: T) -> Result<usize, Option<usize>> {
        let first = (hash(value.wide()) >> self.shift) as usize;
        for slot in (first..first + LONGEST_SEARCH).map(|slot| slot & (self.slots.len() - 1)) {
            let number = usize::from(self.slots[slot]).checked_sub(1).ok_or(Some(slot))?;
            if self.entries[number].0 == value {
                return Ok(number);
            }
        }
        Err(None)
    }

    #[inline(always)]
    pub fn find(&self, value: T) -> Option<usize> {
        self.search(value).ok()
    }

    /// Counts `value` and returns the number of its entry, unless there is no room for it.
    #[inline(always)]
    pub fn add(&mut self, value: T) -> Option<usize> {
        let number = match self.search(value) {
            Ok(number) => number,
            Err(slot) => {
                let slot = slot.filter(|_| self.entries.len() < self.most)?;
                self.entries.push((value, 0));
                self.slots[slot] = self.entries.len() as u16;
                self.entries.len() - 1
            }
        };
        self.entries[number].1 += 1;
        Some(number)
    }

    /// Becomes the census of `values`.
    pub fn take(&mut self, values: &[T]) {
        self.reset(values.len());
        values.iter().for_each(|&value| _ = self.add(value));
    }
}

/// Among so many slots, about one pair of 255 values meets.
pub(super) const FAVOURITE_SLOTS: usize = 1 << 15;

/// Returns the entries for up to 255 `favourites`, and fills `indexes`: with the number of each value's entry, or else
/// the count of them. Each has one slot, so that nothing branches; of two that meet, the later is left out.
pub(super) fn number_favourites<T: Lane>(
    series: &[T],
    favourites: &[T],
    slots: &mut [u8],
    indexes: &mut [u8],
) -> Vec<T> {
    let slot = |value: T| (hash(value.wide()) >> (64 - FAVOURITE_SLOTS.ilog2())) as usize;
    let (slots, mut entries, mut count) = (&mut slots[..FAVOURITE_SLOTS], [favourites[0]; 256], 0);
    slots.fill(0);
    for &value in favourites {
        if count == 0 || slots[slot(value)] == 0 && slot(value) != slot(entries[0]) {
            (slots[slot(value)], entries[usize::from(count)], count) = (count, value, count + 1);
        }
    }
    for (index, &value) in indexes.iter_mut().zip(series) {
        let number = slots[slot(value)];
        *index = std::hint::select_unpredictable(entries[usize::from(number)] == value, number, count);
    }
    entries[..count.into()].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_two_favourites_in_one_slot_the_later_has_no_entry() {
        let slot = |value: i64| hash(value) >> (64 - FAVOURITE_SLOTS.ilog2());
        let twin = |value: i64| (value + 1..).find(|&other| slot(other) == slot(value)).unwrap();
        let (series, mut indexes) = ([5, 6, twin(5), twin(6), 7, 0], [0; 6]);
        let entries = number_favourites(&series, &series[..5], &mut vec![9; FAVOURITE_SLOTS], &mut indexes);
        assert_eq!((entries, indexes), (vec![5, 6, 7], [0, 1, 3, 3, 2, 3]));
    }
}
