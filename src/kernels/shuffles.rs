//! Shuffle tables for the back ends whose shuffles reach across 16 bytes.
//!
//! A table for all 16 bits of a mask would take a megabyte, so each shuffle is put together from two rows,
//! one for each byte of the mask.

#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

/// A partition's shuffle puts the lefts first, in order, and the rights last, reversed. `PARTITION_LOW[low]`
/// is its two ends, with a gap of eight zeros between them.
pub(super) static PARTITION_LOW: Aligned<[[u8; 16]; 256]> = Aligned(partition_rows::<256>(0));

/// The 16 bytes from offset `16 * high + low.count_ones()` fill that gap. Each row is eight zeros and then
/// its indexes; the last row only supplies zeros.
pub(super) static PARTITION_HIGH: Aligned<[[u8; 16]; 257]> = Aligned(partition_rows::<257>(8));

const fn partition_rows<const ROWS: usize>(start: usize) -> [[u8; 16]; ROWS] {
    let mut rows = [[0; 16]; ROWS];
    let mut mask = 0usize;
    while mask < 256 {
        let mut bit = 0;
        while bit < 8 {
            let rights = (mask & ((1 << bit) - 1)).count_ones() as usize;
            let place = if mask >> bit & 1 == 1 { 15 - rights } else { start + bit - rights };
            rows[mask][place] = (start + bit) as u8;
            bit += 1;
        }
        mask += 1;
    }
    rows
}

/// How to spread 16 packed indexes of one depth over bytes. The even and the odd ones each go to 16-bit
/// lanes: a shuffle fetches the two bytes that hold an index, and a multiplication lifts it to the top.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub fetch: [[u8; 16]; 2],
    pub lift: [[u16; 8]; 2],
}

pub(super) static SPREAD: [Spread; 8] = {
    let mut spreads = [Spread { fetch: [[0; 16]; 2], lift: [[0; 8]; 2] }; 8];
    let mut depth = 1;
    while depth < 8 {
        let mut index = 0;
        while index < 16 {
            let (bit, parity, lane) = (index * depth, index % 2, index / 2);
            spreads[depth].fetch[parity][2 * lane] = (bit / 8) as u8;
            spreads[depth].fetch[parity][2 * lane + 1] = (bit / 8 + 1) as u8;
            spreads[depth].lift[parity][lane] = 1 << (16 - depth - bit % 8);
            index += 1;
        }
        depth += 1;
    }
    spreads
};

/// `GATHER[depth]` brings together the low `depth` bytes of each 64-bit lane.
pub(super) static GATHER: Aligned<[[u8; 64]; 8]> = Aligned({
    let mut rows = [[0; 64]; 8];
    let mut depth = 1;
    while depth < 8 {
        let mut byte = 0;
        while byte < 8 * depth {
            rows[depth][byte] = (byte / depth * 8 + byte % depth) as u8;
            byte += 1;
        }
        depth += 1;
    }
    rows
});

pub(super) const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Byte `i` holds bit `i % 8`.
pub(super) const SINGLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[cfg(target_arch = "x86_64")]
pub(super) const ONES_IN_NIBBLE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
