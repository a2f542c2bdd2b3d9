//! Finds the few bytes that need special care. The rest are all treated alike, in vector loops.

use crate::kernels::equal_tags;

/// Bytes that are looked at together: one for each bit of a mask.
pub(super) const LINE: usize = 64;

/// The `N` bytes from `at` on, with zeros for those past the end.
#[inline(always)]
pub(super) fn bytes_at<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    #[cold]
    fn padded<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
        std::array::from_fn(|offset| text.get(at + offset).copied().unwrap_or(0))
    }
    // Positions fit in 32 bits. Saying so spares a check for overflow.
    let at = at as u32 as usize;
    // Either way there is one load, from one place or the other. Choosing between values would go through the stack.
    let near_the_end;
    *match text.get(at..at + N).and_then(<[u8]>::first_chunk) {
        Some(bytes) => bytes,
        None => {
            near_the_end = padded(text, at);
            &near_the_end
        }
    }
}

/// Bit `i` is set where `line[i]` is `byte`.
#[inline(always)]
pub(super) fn equal_bytes(line: &[u8; LINE], byte: u8) -> u64 {
    line.as_chunks().0.iter().rfold(0, |mask, sixteen| mask << 16 | u64::from(equal_tags(sixteen, byte)))
}

/// Bit `i` is set where it `picks` `bytes[i]`. `N` is a multiple of 16, up to 64. `picks` should have no branch.
#[inline(always)]
pub(super) fn mask_of<const N: usize>(bytes: &[u8; N], picks: impl Fn(u8) -> bool) -> u64 {
    let mut flags = [0; N];
    flags.iter_mut().zip(bytes).for_each(|(flag, &byte)| *flag = if picks(byte) { 255 } else { 0 });
    flags.as_chunks().0.iter().rfold(0, |mask, sixteen| mask << 16 | u64::from(equal_tags(sixteen, 255)))
}

/// The places of the set bits, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// How many bytes it `picks`.
#[inline(always)]
pub(super) fn count(bytes: &[u8], picks: impl Fn(u8) -> bool) -> usize {
    // Few enough for a byte to hold their count, so that a vector counts as many as it has bytes.
    let (pieces, rest) = bytes.as_chunks::<{ 2 * LINE }>();
    let mut count = 0;
    for piece in pieces {
        count += usize::from(piece.iter().fold(0u8, |count, &byte| count.wrapping_add(picks(byte).into())));
    }
    count + usize::from(rest.iter().fold(0u8, |count, &byte| count.wrapping_add(picks(byte).into())))
}

/// The place of each byte that `picks`, in order.
#[inline(always)]
pub(super) fn picked<Picks: Fn(u8) -> bool>(bytes: &[u8], picks: Picks) -> Picked<'_, Picks> {
    Picked { bytes, picks, line_end: 0, mask: 0 }
}

pub(super) struct Picked<'a, Picks> {
    bytes: &'a [u8],
    picks: Picks,
    line_end: usize,
    /// The picked places of the current line that are still to come.
    mask: u64,
}

impl<Picks: Fn(u8) -> bool> Iterator for Picked<'_, Picks> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.mask == 0 {
            let (rest, mut flags) = (self.bytes.get(self.line_end..)?, [0; LINE]);
            let mut flag = |line: &[u8]| {
                flags.iter_mut().zip(line).for_each(|(flag, &byte)| *flag = (self.picks)(byte).into())
            };
            match rest.first_chunk::<LINE>() {
                Some(line) => flag(line),
                None => flag(rest),
            }
            self.mask = equal_bytes(&flags, 1);
            self.line_end += LINE;
        }
        let place = self.line_end - LINE + self.mask.trailing_zeros() as usize;
        self.mask &= self.mask - 1;
        Some(place)
    }
}
