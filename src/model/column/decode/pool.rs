//! The text of a part's cells.

use crate::error::Damage;
use crate::model::column::cells::{PIECE, Slot, Span};

const TOO_MUCH_TEXT: Damage = Damage("a part's columns make more text than the format allows");

/// The pool is cleared this much at a time, as it fills. Most parts use a small share of what they may.
const STEP: usize = 32 << 10;

pub(super) struct Pool<'a> {
    /// It goes on for a [`Slot`] after the text.
    bytes: &'a mut Vec<u8>,
    len: usize,
    /// The text may grow to this length as the bytes are.
    ready: usize,
    most_text: usize,
}

impl<'a> Pool<'a> {
    /// A little more than is needed, since parts differ in length.
    pub fn capacity_for(most_text: usize) -> usize {
        most_text + most_text / 16 + Slot::SIZE
    }

    pub fn new(bytes: &'a mut Vec<u8>, most_text: usize) -> Self {
        if bytes.capacity() < most_text + Slot::SIZE {
            *bytes = Vec::new();
            bytes.reserve_exact(Self::capacity_for(most_text));
        }
        bytes.resize(bytes.len().max(Slot::SIZE), 0);
        Self { ready: most_text.min(bytes.len() - Slot::SIZE), bytes, len: 0, most_text }
    }

    pub fn room(&self) -> usize {
        self.most_text - self.len
    }

    /// For text that cells share, where the format has each make its own.
    pub fn count_as_made(&mut self, len: usize) -> Result<(), Damage> {
        self.most_text = self.len + self.room().checked_sub(len).ok_or(TOO_MUCH_TEXT)?;
        self.ready = self.ready.min(self.most_text);
        Ok(())
    }

    #[cold]
    fn make_ready(&mut self, len: usize) -> Result<(), Damage> {
        if len > self.room() {
            return Err(TOO_MUCH_TEXT);
        }
        self.ready = self.most_text.min(self.len + len + STEP);
        self.bytes.resize(self.ready + Slot::SIZE, 0);
        Ok(())
    }

    /// Adds `len` bytes, which hold anything, and says where they start.
    #[inline(always)]
    pub fn grow(&mut self, len: usize) -> Result<(usize, &mut [u8]), Damage> {
        if len > self.ready - self.len {
            self.make_ready(len)?;
        }
        self.len += len;
        Ok((self.len - len, &mut self.bytes[self.len - len..self.len]))
    }

    /// Adds what `print` puts in a slot, and returns where that is. `print` is told where the slot starts.
    #[inline(always)]
    pub fn print(&mut self, print: impl FnOnce(usize, &mut Slot<'_>)) -> Result<Span, Damage> {
        let mut slot = Slot::new(self.bytes[self.len..].first_chunk_mut().ok_or(TOO_MUCH_TEXT)?);
        print(self.len, &mut slot);
        let len = slot.len();
        self.grow(len).map(|(start, _)| Span::new(start, start + len))
    }

    #[inline(always)]
    pub fn spaces(&mut self, len: usize) -> Result<Span, Damage> {
        let start = self.grow(len)?.0;
        self.bytes[start..start + PIECE].fill(b' ');
        if len > PIECE {
            self.bytes[start..self.len].fill(b' ');
        }
        Ok(Span::new(start, self.len))
    }

    /// Adds a copy of text that it has, and returns where that is.
    #[inline(always)]
    pub fn copy(&mut self, source: Span) -> Result<Span, Damage> {
        let (start, from) = (self.len, source.start as usize);
        self.grow(source.len())?;
        if source.len() <= PIECE {
            self.bytes.copy_within(from..from + PIECE, start);
        } else {
            self.bytes.copy_within(from..source.end as usize, start);
        }
        Ok(Span::new(start, self.len))
    }
}
