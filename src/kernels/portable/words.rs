//! Eight symbols at a time in a 64-bit word, the first in its lowest byte.
//!
//! To close the gaps between the bytes that a mask picks, each must move down by the number of gaps before
//! it. That takes three moves, by 1, 2 and 4 places, and a table says which bytes take part in each (the
//! "compress" and "expand" of H. Warren's Hacker's Delight, on bytes).

/// The bytes that a mask picks, and those that move each time, at the places that they move from.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Moves {
    picked: u64,
    moving: [u64; 3],
}

static GATHERING: [Moves; 256] = moves(false);

/// The same moves backwards: each byte is marked where gathering leaves it.
static SCATTERING: [Moves; 256] = moves(true);

const fn moves(backwards: bool) -> [Moves; 256] {
    let mut table = [Moves { picked: 0, moving: [0; 3] }; 256];
    let mut entry = 0usize;
    while entry < 8 * 256 {
        let (mask, mut place) = (entry / 8, entry % 8);
        if mask >> place & 1 == 1 {
            let gaps = (!mask & ((1 << place) - 1)).count_ones() as usize;
            table[mask].picked |= 0xff << (8 * if backwards { place - gaps } else { place });
            let mut round = 0;
            while round < 3 {
                let to = place - (gaps & 1 << round);
                if to != place {
                    table[mask].moving[round] |= 0xff << (8 * if backwards { to } else { place });
                }
                (place, round) = (to, round + 1);
            }
        }
        entry += 1;
    }
    table
}

/// Not every processor counts bits in one instruction.
static ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        ones[mask] = mask.count_ones() as u8;
        mask += 1;
    }
    ones
};

#[inline(always)]
pub(super) fn ones(mask: u8) -> usize {
    ONES[usize::from(mask)].into()
}

/// The bytes that `mask` picks, side by side from the lowest.
#[inline(always)]
pub(super) fn gather(word: u64, mask: u8) -> u64 {
    let Moves { picked, moving } = GATHERING[usize::from(mask)];
    (0..3).fold(word & picked, |word, round| {
        let movers = word & moving[round];
        word ^ movers | movers >> (8 << round)
    })
}

/// The lowest bytes, at the places that `mask` picks, with zeros between them.
#[inline(always)]
pub(super) fn scatter(word: u64, mask: u8) -> u64 {
    let Moves { picked, moving } = SCATTERING[usize::from(mask)];
    (0..3).rfold(word & picked, |word, round| {
        let movers = word & moving[round];
        word ^ movers | movers << (8 << round)
    })
}

/// All ones in the bytes that `mask` picks.
#[inline(always)]
pub(super) fn picked(mask: u8) -> u64 {
    GATHERING[usize::from(mask)].picked
}

/// One bit for each byte, which must be 0 or 1.
#[inline(always)]
pub(super) fn mask_of(flags: [u8; 8]) -> u8 {
    (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}
