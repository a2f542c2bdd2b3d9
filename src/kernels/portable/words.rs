//! Eight symbols at a time in a 64-bit word, the first in its lowest byte.
//!
//! Three rounds of swaps, between bytes 1, 2 and 4 places apart, take the lefts to the front in order and
//! the rights to the back, reversed. Backwards, they merge. They form a butterfly network, and a table
//! says which bytes swap for each mask.

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Route {
    /// For each round, all ones in the lower byte of each pair that swaps.
    swaps: [u64; 3],
    /// All ones where the lefts end up.
    lefts: u64,
}

static ROUTES: [Route; 256] = {
    let mut routes = [Route { swaps: [0; 3], lefts: 0 }; 256];
    let mut entry = 0usize;
    while entry < 8 * 256 {
        let (mask, mut place) = (entry / 8, entry % 8);
        let rights_before = (mask & ((1 << place) - 1)).count_ones() as usize;
        let goes_right = mask >> place & 1 == 1;
        let goal = if goes_right { 7 - rights_before } else { place - rights_before };
        if !goes_right {
            routes[mask].lefts |= 0xff << (8 * goal);
        }
        // Each round puts one bit of the place right.
        let mut round = 0;
        while round < 3 {
            if (place ^ goal) >> round & 1 == 1 {
                routes[mask].swaps[round] |= 0xff << (8 * (place & !(1 << round)));
                place ^= 1 << round;
            }
            round += 1;
        }
        entry += 1;
    }
    routes
};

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

#[inline(always)]
fn swap(word: u64, mask: u8, round: usize) -> u64 {
    let differences = (word ^ word >> (8 << round)) & ROUTES[usize::from(mask)].swaps[round];
    word ^ differences ^ differences << (8 << round)
}

/// The bytes whose bit in `mask` is clear, and those whose bit is set. Each side is followed by anything.
#[inline(always)]
pub(super) fn partition_word(bytes: [u8; 8], mask: u8) -> [[u8; 8]; 2] {
    let sorted = (0..3).fold(u64::from_le_bytes(bytes), |word, round| swap(word, mask, round));
    [sorted.to_le_bytes(), sorted.to_be_bytes()]
}

/// Undoes [`partition_word`].
#[inline(always)]
pub(super) fn merge_word([left, right]: [[u8; 8]; 2], mask: u8) -> [u8; 8] {
    let (left, right) = (u64::from_le_bytes(left), u64::from_be_bytes(right));
    let sorted = right ^ (left ^ right) & ROUTES[usize::from(mask)].lefts;
    (0..3).rfold(sorted, |word, round| swap(word, mask, round)).to_le_bytes()
}

/// One bit for each byte, which must be 0 or 1.
#[inline(always)]
pub(super) fn mask_of(flags: [u8; 8]) -> u8 {
    (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}
