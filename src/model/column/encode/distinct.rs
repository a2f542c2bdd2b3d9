//! The distinct cells of a column, numbered in the order of first sight.

use twox_hash::XxHash3_64;

use crate::model::column::cells::{MASKS, Span};
use crate::model::picked::bytes_at;

/// A search gives up after this many slots, so that cells made to collide cost no more than others.
const LONGEST_SEARCH: usize = 48;

const FEWEST_SLOTS: usize = 1 << 10;

/// How many short cells are kept where finding one takes one comparison.
const RECENT: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Entry {
    /// A short cell's bytes, or a long one's hash.
    key: u128,
    cell: Span,
}

#[derive(Default)]
pub(super) struct Distinct {
    /// The number of an entry, plus 1.
    slots: Vec<u16>,
    entries: Vec<Entry>,
    most: usize,
    /// The entry that was found last. Comparing a long cell with it is quicker than hashing.
    last: usize,
}

impl Distinct {
    /// Empties it, and allows it `most` entries, which is below `2^16`.
    pub fn reset(&mut self, most: usize) {
        self.slots.clear();
        self.slots.resize(FEWEST_SLOTS, 0);
        self.entries.clear();
        self.most = most;
    }

    /// Fills `numbers` with the entry of each cell, unless there is no room for one.
    #[inline(always)]
    pub fn add_all(&mut self, text: &[u8], cells: &[Span], numbers: &mut [i64]) -> Option<()> {
        match cells.iter().fold(0, |any, cell| any | (cell.end - cell.start)) {
            ..8 => self.add_all_by::<1>(text, cells, numbers),
            _ => self.add_all_by::<2>(text, cells, numbers),
        }
    }

    /// A cell that is shorter than so many words is known by them, with its length in the last byte.
    #[inline(always)]
    fn add_all_by<const WORDS: usize>(
        &mut self,
        text: &[u8],
        cells: &[Span],
        numbers: &mut [i64],
    ) -> Option<()> {
        let (mut recent, mut recent_numbers) = ([[u64::MAX; WORDS]; RECENT], [0u16; RECENT]);
        for (number, &cell) in numbers.iter_mut().zip(cells) {
            if cell.len() >= 8 * WORDS {
                *number = self.add(text, cell)? as i64;
                continue;
            }
            let bytes = u128::from_le_bytes(bytes_at(text, cell.start as usize)) & MASKS[cell.len()];
            let mut words: [u64; WORDS] = std::array::from_fn(|word| (bytes >> (64 * word)) as u64);
            words[WORDS - 1] |= (cell.len() as u64) << 56;
            let mixed = words.iter().fold(0u64, |mixed, word| mixed.rotate_left(29) ^ word);
            let slot = (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize;
            if recent[slot].iter().zip(words).fold(0, |any, (old, new)| any | old ^ new) != 0 {
                (recent[slot], recent_numbers[slot]) = (words, self.add(text, cell)? as u16);
            }
            *number = recent_numbers[slot].into();
        }
        Some(())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = Span> {
        self.entries.iter().map(|entry| entry.cell)
    }

    /// The number of the entry for `cell`, unless it is new and there is no room for it.
    pub fn add(&mut self, text: &[u8], cell: Span) -> Option<usize> {
        let mask = MASKS.get(cell.len());
        let key = match mask {
            Some(mask) => u128::from_le_bytes(bytes_at(text, cell.start as usize)) & mask,
            None if self.entries.get(self.last).is_some_and(|last| last.cell.of(text) == cell.of(text)) => {
                return Some(self.last);
            }
            None => XxHash3_64::oneshot(cell.of(text)).into(),
        };
        if 3 * self.entries.len() > self.slots.len() {
            self.grow();
        }
        for slot in slots_for(key, self.slots.len()) {
            self.last = usize::from(self.slots[slot]).wrapping_sub(1);
            match self.entries.get(self.last) {
                Some(entry) if entry.key != key || entry.cell.len() != cell.len() => {}
                Some(entry) if mask.is_none() && entry.cell.of(text) != cell.of(text) => {}
                Some(_) => return Some(self.last),
                None if self.entries.len() == self.most => break,
                None => {
                    self.last = self.entries.len();
                    self.entries.push(Entry { key, cell });
                    self.slots[slot] = self.entries.len() as u16;
                    return Some(self.last);
                }
            }
        }
        None
    }

    #[cold]
    fn grow(&mut self) {
        let len = 4 * self.slots.len();
        self.slots.clear();
        self.slots.resize(len, 0);
        for (entry, number) in self.entries.iter().zip(1..=u16::MAX) {
            // An entry that finds no slot is only added again when its cell comes up again.
            if let Some(slot) = slots_for(entry.key, len).find(|&slot| self.slots[slot] == 0) {
                self.slots[slot] = number;
            }
        }
    }
}

/// Where a key may be among `len` slots, which is a power of two.
fn slots_for(key: u128, len: usize) -> impl Iterator<Item = usize> {
    let mixed = u128::from(key as u64 ^ 0x2545_f491_4f6c_dd1d)
        * u128::from((key >> 64) as u64 ^ 0x9e37_79b9_7f4a_7c15);
    let first = ((mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
    (first..first + LONGEST_SEARCH).map(move |slot| slot & (len - 1))
}
