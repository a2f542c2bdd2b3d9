//! Writes a list in the form that a sample suggests.

use super::groups::{self, BLOCK, Groups};
use super::plan::{self, Form};
use super::{CHANGES, DEEPEST, GROUPED, LZ, PLAIN, SPARSE, bitmap};
use crate::coder::cost::BIT;
use crate::coder::{self, Tradeoff};
use crate::kernels::{Kernels, vectorized};
use crate::matching::Strategy;
use crate::model::contest::{self, Tie};
use crate::model::general::lz;
use crate::model::levels::{Effort, Level, Search};
use crate::model::spare::Spare;

/// Nothing is gained on fewer bytes than this, whether before or after coding.
const SHORT: usize = 48;

/// The parser that stands in for a slow one ranks two forms rightly if one is below this much of the other.
const CLEAR_WIN_PERCENT: usize = 92;

/// Where lists go, and the tools that a level has for them.
pub struct Writer<'a> {
    pub out: &'a mut Vec<u8>,
    pub coder: &'a mut coder::Encoder,
    pub lz: &'a mut lz::Encoder,
    pub spare: &'a Spare<u8>,
    pub strategy: Strategy,
    pub tradeoff: Tradeoff,
    pub search: Search,
}

impl Writer<'_> {
    pub fn list(&mut self, bytes: &[u8]) {
        self.nested(bytes, 1);
    }

    /// A list in which a larger byte stands for a larger miss.
    pub fn tokens(&mut self, bytes: &[u8]) {
        let percent = self.search.percent_to_pay;
        match vectorized!(Kernels::default(), Groups::worth_making(bytes, percent)) {
            Some(groups) => {
                let (start, bits) = (self.out.len(), plan::form(bytes).1);
                self.grouped(bytes, &groups);
                self.try_matches(bytes, start, bits);
            }
            None => self.list(bytes),
        }
    }

    /// A list that is sure to be worth a search for repeats.
    pub fn text(&mut self, bytes: &[u8]) {
        if bytes.len() < SHORT {
            return self.plain(bytes);
        }
        let start = self.out.len();
        self.matched(bytes);
        if self.out.len() - start > self.coder.estimate(bytes, self.tradeoff) * 7 / 8 {
            self.try_instead(start, |writer| writer.plain(bytes));
        }
    }

    /// Has `other` write the same thing as what stands from `start` on, and keeps the shorter.
    pub fn try_instead(&mut self, start: usize, other: impl FnOnce(&mut Self)) {
        let middle = self.out.len();
        other(self);
        contest::keep_shorter(self.out, start, middle, Tie::First);
    }

    /// Writes the shorter of two forms: `write` is told whether the second is wanted. A slow parser gets only
    /// the one that its stand-in clearly favours.
    pub fn shorter_of_two(&mut self, mut write: impl FnMut(bool, &mut Self)) {
        if self.search.stand_in.is_some() {
            let [first, second] =
                [false, true].map(|is_second| self.stand_in_size(|writer| write(is_second, writer)));
            if 100 * first.min(second) < CLEAR_WIN_PERCENT * first.max(second) {
                return write(second < first, self);
            }
        }
        let start = self.out.len();
        write(false, self);
        self.try_instead(start, |writer| write(true, writer));
    }

    fn nested(&mut self, bytes: &[u8], depth: usize) {
        debug_assert!(depth <= DEEPEST);
        if bytes.len() < SHORT || bytes[1..] == bytes[..bytes.len() - 1] {
            return self.plain(bytes);
        }
        let (start, (form, bits)) = (self.out.len(), plan::form(bytes));
        match form {
            Form::Sparse { usual } if depth < DEEPEST => self.sparse(bytes, usual, depth),
            Form::Changes if depth < DEEPEST => {
                self.out.push(CHANGES);
                self.marked(bytes, depth, |bitmap| {
                    let before = [0].iter().chain(bytes);
                    bitmap[0] = bytes[..8]
                        .iter()
                        .zip(before)
                        .enumerate()
                        .map(|(at, (a, b))| u8::from(a != b) << at)
                        .sum();
                    vectorized!(
                        Kernels::default(),
                        bitmap::fill(&bytes[8..], &bytes[7..], |a, b| a != b, &mut bitmap[1..])
                    );
                });
            }
            Form::Plain { usual } if depth < DEEPEST => {
                self.plain(bytes);
                // Two common values take a bit each, but half a bit more once a rare third one needs a word.
                if bits <= BIT * bytes.len() as i64 * 5 / 4
                    && self.out.len() - start > bytes.len() / 6 + SHORT
                {
                    self.try_instead(start, |writer| writer.sparse(bytes, usual, depth));
                }
            }
            _ => self.plain(bytes),
        }
        self.try_matches(bytes, start, bits);
    }

    /// Replaces the list that stands from `start` on, at an estimated `bits`, if matches do better.
    fn try_matches(&mut self, bytes: &[u8], start: usize, bits: i64) {
        let len = self.out.len() - start;
        let bits = bits.min(8 * BIT * len as i64);
        if len >= SHORT
            && (plan::has_repeats(bytes, bits)
                || self.search.tries_everything && self.has_quick_matches(bytes, len))
        {
            self.try_instead(start, |writer| writer.matched(bytes));
        }
    }

    /// Whether a quick parser beats `size`, or comes near it by its matches. If not, a slow one seldom does much.
    fn has_quick_matches(&mut self, bytes: &[u8], size: usize) -> bool {
        let matched = self.quick_size(|writer| writer.matched(bytes));
        matched < size
            || matched < size + size / 4 && matched < self.coder.estimate(bytes, self.tradeoff) * 99 / 100
    }

    /// How much `write` writes with the effort of level 3. Nothing of it stays.
    pub fn quick_size(&mut self, write: impl FnOnce(&mut Self)) -> usize {
        self.size_with(Level::get(3).effort(), write)
    }

    /// Likewise with the parser that stands in for a slow one.
    pub fn stand_in_size(&mut self, write: impl FnOnce(&mut Self)) -> usize {
        let Self { strategy, tradeoff, search, .. } = *self;
        self.size_with(Some(Effort { strategy, tradeoff, search }.for_trying()), write)
    }

    fn size_with(&mut self, effort: Option<Effort>, write: impl FnOnce(&mut Self)) -> usize {
        let (start, own) = (self.out.len(), (self.strategy, self.search));
        (self.strategy, self.search) = effort.map_or(own, |effort| (effort.strategy, effort.search));
        write(self);
        (self.strategy, self.search) = own;
        self.out.drain(start..).len()
    }

    fn sparse(&mut self, bytes: &[u8], usual: u8, depth: usize) {
        self.out.extend([SPARSE, usual]);
        self.marked(bytes, depth, |bitmap| {
            vectorized!(Kernels::default(), bitmap::fill(bytes, bytes, |byte, _| byte != usual, bitmap));
        });
    }

    fn plain(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.out.push(PLAIN);
            self.coder.encode(bytes, self.tradeoff, self.out);
        }
    }

    fn matched(&mut self, bytes: &[u8]) {
        self.out.push(LZ);
        self.lz.encode(bytes, self.strategy, self.tradeoff, self.coder, self.out);
    }

    /// Writes the bitmap that `mark` makes, and then the marked bytes.
    fn marked(&mut self, bytes: &[u8], depth: usize, mark: impl FnOnce(&mut [u8])) {
        let mut bitmap = self.spare.take(bytes.len().div_ceil(8));
        mark(&mut bitmap);
        let mut marked = self.spare.take(vectorized!(Kernels::default(), bitmap::count(&bitmap)));
        vectorized!(Kernels::default(), bitmap::gather(&bitmap, bytes, &mut marked));
        self.nested(&bitmap, depth + 1);
        self.nested(&marked, depth + 1);
    }

    fn grouped(&mut self, bytes: &[u8], groups: &Groups) {
        let (blocks, tail) = bytes.as_chunks::<BLOCK>();
        let (mut of_blocks, mut sorted) = (self.spare.take(blocks.len()), self.spare.take(bytes.len()));
        let starts = vectorized!(Kernels::default(), {
            of_blocks.iter_mut().zip(blocks).for_each(|(group, block)| *group = groups.of(block));
            let sorted_blocks = sorted.as_chunks_mut().0;
            let starts = groups::starts(&of_blocks);
            groups::for_each_move(&of_blocks, starts, |from, to| sorted_blocks[to] = blocks[from]);
            starts
        });
        self.out.push(GROUPED);
        self.nested(&of_blocks, 2);
        starts.windows(2).for_each(|group| self.nested(&sorted[BLOCK * group[0]..BLOCK * group[1]], 2));
        self.out.extend_from_slice(tail);
    }
}
