//! The copy loop of the Ziv-Lempel decoder, and a comparison for finding matches. They need no more than
//! every processor of an architecture has, so they are not chosen at run time.

use std::ptr;

use super::{Output, prefetch};
use crate::error::Damage;

/// Some sequences, each of literals and then a match. The three slices are equally long.
#[derive(Clone, Copy)]
pub(crate) struct Sequences<'a> {
    pub runs: &'a [u32],
    pub lengths: &'a [u32],
    pub distances: &'a [u32],
}

/// Copies go in pieces of this size, and so may run over their end.
const PIECE: usize = 16;

/// Longer matches are left to `memcpy`, whose call then costs less than its wider moves save.
const LONG_MATCH: usize = 512;

const TOO_FAR: Damage = Damage("a match reaches back past the start of its chunk");

impl Sequences<'_> {
    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = [usize; 3]> {
        let triples = self.runs.iter().zip(self.lengths).zip(self.distances);
        triples.map(|((&run, &length), &distance)| [run, length, distance].map(|number| number as usize))
    }
}

impl Output<'_> {
    /// Appends the bytes that `sequences` stand for, taking their literals from the front of `literals`.
    /// Every length and distance is checked.
    #[inline(always)]
    pub fn push_sequences(&mut self, sequences: Sequences<'_>, literals: &mut &[u8]) -> Result<(), Damage> {
        // Any more, and the sums could wrap round to pass the check.
        assert!(sequences.runs.len().max(sequences.lengths.len()) <= 1 << 30);
        let sum = |numbers: &[u32]| numbers.iter().fold(0u64, |sum, &number| sum + u64::from(number));
        let (runs, lengths, piece) = (sum(sequences.runs), sum(sequences.lengths), PIECE as u64);
        if runs + piece > literals.len() as u64 || runs + lengths + 2 * piece > self.room() as u64 {
            return sequences.iter().try_for_each(|sequence| self.push_exactly(sequence, literals));
        }
        let start = self.buffer.as_mut_ptr().cast::<u8>();
        if self.filled > FAR {
            let mut at = start.wrapping_add(self.filled);
            for [run, length, distance] in sequences.iter() {
                prefetch(at.wrapping_add(run).wrapping_sub(distance));
                at = at.wrapping_add(run + length);
            }
        }
        let (mut filled, mut source) = (self.filled, literals.as_ptr());
        for [run, length, distance] in sequences.iter() {
            if distance.wrapping_sub(1) >= filled + run {
                return Err(TOO_FAR);
            }
            // SAFETY: by the sums above, the literals have a piece to spare after the last run and the
            // buffer two after the last match. The match starts within what is written.
            unsafe {
                copy_piece(source, start.add(filled));
                if run > PIECE {
                    ptr::copy_nonoverlapping(source, start.add(filled), run);
                }
                copy_match(start.add(filled + run), length, distance);
                source = source.add(run);
            }
            filled += run + length;
        }
        *literals = &literals[source.addr() - literals.as_ptr().addr()..];
        self.filled = filled;
        Ok(())
    }

    fn push_exactly(
        &mut self,
        [run, length, distance]: [usize; 3],
        literals: &mut &[u8],
    ) -> Result<(), Damage> {
        let run = literals.split_off(..run).ok_or(Damage("a block runs out of literals"))?;
        if run.len().saturating_add(length) > self.room() {
            return Err(Damage("a match runs past the end of its chunk"));
        }
        self.push(run);
        if distance.wrapping_sub(1) >= self.filled {
            return Err(TOO_FAR);
        }
        // SAFETY: the room and the distance were just checked.
        unsafe {
            copy_match_exactly(self.buffer.as_mut_ptr().cast::<u8>().add(self.filled), length, distance)
        };
        self.filled += length;
        Ok(())
    }
}

/// Until a chunk is this long, what its matches copy is still in the second-level cache.
const FAR: usize = 512 << 10;

/// # Safety
/// A piece can be read at `from` and written at `to`, and the two do not overlap.
#[inline(always)]
unsafe fn copy_piece(from: *const u8, to: *mut u8) {
    // SAFETY: the caller vouches for it.
    unsafe { ptr::copy_nonoverlapping(from, to, PIECE) }
}

/// # Safety
/// The `distance` bytes before `to` are written, and are at least one. `length` bytes and two pieces more
/// can be written at `to`.
#[inline(always)]
unsafe fn copy_match(to: *mut u8, length: usize, distance: usize) {
    // SAFETY: each piece is read from at least `PIECE` bytes back, where all has been written, and from no
    // further back than the match's source. The last one starts at most a piece after the match's end.
    unsafe {
        let mut back = distance;
        if distance < PIECE {
            // Once a piece of the pattern is there, some whole periods back is far enough.
            (0..PIECE).for_each(|at| to.add(at).write(to.add(at).sub(distance).read()));
            back = usize::from(PERIODS_OF_A_PIECE[distance]);
        } else {
            copy_piece(to.sub(back), to);
        }
        let piece_at = |at: usize| copy_piece(to.add(at).sub(back), to.add(at));
        piece_at(PIECE);
        if length > 2 * PIECE {
            if length > LONG_MATCH {
                return copy_match_exactly(to, length, distance);
            }
            let mut at = 2 * PIECE;
            while at < length {
                piece_at(at);
                piece_at(at + PIECE);
                at += 2 * PIECE;
            }
        }
    }
}

/// # Safety
/// The `distance` bytes before `to` are written, and are at least one. `length` bytes can be written at `to`.
#[cold]
unsafe fn copy_match_exactly(to: *mut u8, length: usize, distance: usize) {
    // What is copied doubles each time, so a short period takes few copies.
    let mut done = 0;
    while done < length {
        let len = (distance + done).min(length - done);
        // SAFETY: the source ends where the target starts, or before, and all up to there is written.
        unsafe { ptr::copy_nonoverlapping(to.sub(distance), to.add(done), len) };
        done += len;
    }
}

/// For each short distance, its least multiple that is a piece or more.
const PERIODS_OF_A_PIECE: [u8; PIECE] = [0, 16, 16, 18, 16, 20, 18, 21, 16, 18, 20, 22, 24, 26, 28, 30];

/// Bit `i` is set where `tags[i]` is `tag`.
#[inline(always)]
pub(crate) fn equal_tags(tags: &[u8; 16], tag: u8) -> u16 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and the array has the 16 bytes that are read.
    return unsafe {
        use std::arch::x86_64::*;
        _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(tags.as_ptr().cast()), _mm_set1_epi8(tag as i8)))
            as u16
    };
    #[cfg(not(target_arch = "x86_64"))]
    tags.as_chunks().0.iter().rfold(0, |mask, &half| {
        const LOW_SEVEN: u64 = u64::from_ne_bytes([0x7f; 8]);
        let differences = u64::from_le_bytes(half) ^ u64::from_ne_bytes([tag; 8]);
        let top_bit_if_zero = !(((differences & LOW_SEVEN) + LOW_SEVEN) | differences | LOW_SEVEN);
        mask << 8 | (top_bit_if_zero.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u16
    })
}

/// How many bytes agree before the first that differs.
#[inline(always)]
pub(crate) fn equal_prefix(one: &[u8; 16], other: &[u8; 16]) -> usize {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and each array has the 16 bytes that are read.
    return unsafe {
        use std::arch::x86_64::*;
        let equal =
            _mm_cmpeq_epi8(_mm_loadu_si128(one.as_ptr().cast()), _mm_loadu_si128(other.as_ptr().cast()));
        _mm_movemask_epi8(equal).trailing_ones() as usize
    };
    #[cfg(not(target_arch = "x86_64"))]
    return (u128::from_le_bytes(*one) ^ u128::from_le_bytes(*other)).trailing_zeros() as usize / 8;
}

#[cfg(test)]
mod tests {
    use super::super::tests::random_bytes;
    use super::*;

    fn copy([run, length, distance]: [u32; 3], mut literals: &[u8], size: usize) -> Result<Vec<u8>, Damage> {
        let mut buffer = vec![0; size];
        let mut out = Output::over(&mut buffer);
        let sequences = Sequences { runs: &[run], lengths: &[length], distances: &[distance] };
        out.push_sequences(sequences, &mut literals).map(|()| out.bytes().to_vec())
    }

    #[test]
    fn every_short_distance_and_length_copies_as_a_byte_loop_does() {
        let literals = random_bytes(&mut fastrand::Rng::with_seed(1), 100);
        for (distance, length) in (1..=40).flat_map(|d| (1..100).chain([511, 513, 3000]).map(move |l| (d, l)))
        {
            let run = distance + length % 3;
            let mut expected = literals[..run as usize].to_vec();
            (0..length).for_each(|_| expected.push(expected[expected.len() - distance as usize]));
            for spare in [0, 31, 32] {
                assert_eq!(
                    copy([run, length, distance], &literals, expected.len() + spare).unwrap(),
                    expected
                );
            }
        }
    }

    #[test]
    fn sequences_that_leave_a_buffer_are_refused() {
        let max = u32::MAX;
        for sequence in
            [[4, 4, 5], [4, 4, 0], [0, 4, 1], [4, 4, max], [4, 197, 1], [4, max, 1], [101, 4, 1], [max; 3]]
        {
            assert!(copy(sequence, &[7; 100], 200).is_err(), "{sequence:?}");
            assert!(copy(sequence, &[7; 4], 8).is_err(), "{sequence:?} with no room to spare");
        }
    }

    #[test]
    fn equal_prefix_stops_at_the_first_difference() {
        for len in 0..=16 {
            let other = std::array::from_fn(|at| if at == len || at == len + 3 { 0x87 } else { 7 });
            assert_eq!(equal_prefix(&[7; 16], &other), len);
        }
    }

    #[test]
    fn equal_tags_marks_exactly_the_equal_ones() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let values = [0, 1, 0x7f, 0x80, 0xff];
            let (tags, tag) = (std::array::from_fn(|_| values[rng.usize(..5)]), values[rng.usize(..5)]);
            assert_eq!(
                equal_tags(&tags, tag),
                tags.iter().rfold(0, |mask, &own| mask << 1 | u16::from(own == tag))
            );
        }
    }
}
