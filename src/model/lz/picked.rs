//! Finds the few tokens or classes that need special care. The rest are all treated alike, in vector loops.

use crate::kernels::equal_tags;

/// The place of each byte that `picks`, in order.
#[inline(always)]
pub(super) fn picked<Picks: Fn(u8) -> bool>(bytes: &[u8], picks: Picks) -> Picked<'_, Picks> {
    Picked { bytes, picks, row_end: 0, mask: 0 }
}

const ROW: usize = 64;

pub(super) struct Picked<'a, Picks> {
    bytes: &'a [u8],
    picks: Picks,
    row_end: usize,
    /// The picked places of the current row that are still to come.
    mask: u64,
}

impl<Picks: Fn(u8) -> bool> Iterator for Picked<'_, Picks> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.mask == 0 {
            let (rest, mut flags) = (self.bytes.get(self.row_end..)?, [0; ROW]);
            let mut flag = |row: &[u8]| {
                flags.iter_mut().zip(row).for_each(|(flag, &byte)| *flag = (self.picks)(byte).into())
            };
            match rest.first_chunk::<ROW>() {
                Some(row) => flag(row),
                None => flag(rest),
            }
            self.mask = flags
                .as_chunks()
                .0
                .iter()
                .rfold(0, |mask, flags| mask << 16 | u64::from(equal_tags(flags, 1)));
            self.row_end += ROW;
        }
        let place = self.row_end - ROW + self.mask.trailing_zeros() as usize;
        self.mask &= self.mask - 1;
        Some(place)
    }
}
