//! Cells as places in a text, and short strings that are moved and compared as one number.

use crate::error::Damage;
use crate::io::wire::Payload;
use crate::kernels::equal_prefix;
use crate::model::picked::bytes_at;

/// A cell of up to this size is copied as one piece, with no call and no branch on its length.
pub(super) const PIECE: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline(always)]
    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }
}

/// How many bytes start both cells, up to `most`.
#[inline(always)]
pub fn shared_len(text: &[u8], one: Span, other: Span, most: usize) -> usize {
    let (most, mut len) = (one.len().min(other.len()).min(most), 0);
    while len < most {
        let [a, b] = [one, other].map(|span| bytes_at(text, span.start as usize + len));
        let agreeing = equal_prefix(&a, &b);
        len += agreeing;
        if agreeing < a.len() {
            break;
        }
    }
    len.min(most)
}

/// The bytes of a word of 16 that belong to a string of each length.
pub(super) static MASKS: [u128; Affix::LONGEST + 1] = {
    let (mut masks, mut len) = ([u128::MAX; _], 0);
    while len < Affix::LONGEST {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// Text that stands before or after a number.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Affix {
    padded: [u8; Self::LONGEST],
    mask: u128,
    len: u8,
}

impl Affix {
    /// Part of the format.
    pub const LONGEST: usize = 16;

    pub fn new(bytes: &[u8]) -> Option<Self> {
        let mask = *MASKS.get(bytes.len())?;
        Some(Self { padded: bytes_at(bytes, 0), mask, len: bytes.len() as u8 })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    pub fn bytes(&self) -> &[u8] {
        &self.padded[..self.len()]
    }

    /// Its bytes, and zeros after them.
    #[inline(always)]
    pub fn padded(&self) -> [u8; Self::LONGEST] {
        self.padded
    }

    /// Its first 8 bytes, and the mask of those that it has.
    #[inline(always)]
    pub fn first_word(&self) -> [u64; 2] {
        [u128::from_le_bytes(self.padded) as u64, self.mask as u64]
    }

    #[inline(always)]
    pub fn stands_at(&self, text: &[u8], at: usize) -> bool {
        u128::from_le_bytes(bytes_at(text, at)) & self.mask == u128::from_le_bytes(self.padded)
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.push(self.len);
        out.extend_from_slice(self.bytes());
    }

    pub fn read(input: &mut Payload<'_>) -> Result<Self, Damage> {
        let len = input.byte()?;
        Self::new(input.take(len.into())?).ok_or(Damage("the text around a number is too long"))
    }
}

/// Room for some printed cells. Pieces are stored whole, and each overwrites the padding of the one before.
pub(super) struct Slot<'a> {
    bytes: &'a mut [u8; Slot::SIZE],
    len: u16,
}

impl<'a> Slot<'a> {
    /// Any length that 16 bits can hold, and one more piece: so no store needs a check.
    pub const SIZE: usize = (1 << 16) + 24;

    #[inline(always)]
    pub fn new(bytes: &'a mut [u8; Slot::SIZE]) -> Self {
        Self { bytes, len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Appends the first `len` bytes of `piece`.
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, piece: [u8; N], len: usize) {
        self.bytes[usize::from(self.len)..][..N].copy_from_slice(&piece);
        self.len += len as u16;
    }

    #[inline(always)]
    pub fn put_affix(&mut self, affix: &Affix) {
        self.put(affix.padded(), affix.len());
    }
}
