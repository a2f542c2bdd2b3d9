//! The copy loop of the Ziv-Lempel decoder, and two helpers for finding matches. They need no more than
//! every processor of an architecture has, so they are not chosen at run time.

use std::ptr;

use super::Output;
use crate::error::Damage;

/// Some literals, then a copy of earlier bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sequence {
    pub literals: u32,
    pub length: u32,
    pub distance: u32,
}

/// Copies go in pieces of this size, and so may run over their end.
const PIECE: usize = 16;

/// Longer matches are left to `memcpy`, whose call then costs less than its wider moves save.
const LONG_MATCH: usize = 512;

const TOO_FAR: Damage = Damage("a match reaches back past the start of its chunk");

impl Output<'_> {
    /// Appends the bytes that `sequences` stand for, taking their literals from the front of `literals`.
    /// Every length and distance is checked.
    pub fn push_sequences(&mut self, sequences: &[Sequence], literals: &mut &[u8]) -> Result<(), Damage> {
        let mut rest = sequences;
        while let Some((&awkward, after)) = self.push_in_pieces(rest, literals).split_first() {
            self.push_exactly(awkward, literals)?;
            rest = after;
        }
        Ok(())
    }

    /// Goes on until a sequence is near the end of a buffer, long or wrong, and returns those from it on.
    fn push_in_pieces<'s>(&mut self, mut sequences: &'s [Sequence], literals: &mut &[u8]) -> &'s [Sequence] {
        let (start, size) = (self.buffer.as_mut_ptr().cast::<u8>(), self.buffer.len());
        let (mut filled, mut source) = (self.filled, *literals);
        while let Some((sequence, rest)) = sequences.split_first() {
            let [run, length, distance] =
                [sequence.literals, sequence.length, sequence.distance].map(u64::from);
            let match_start = filled as u64 + run;
            if run + PIECE as u64 > source.len() as u64
                || match_start + length + 2 * PIECE as u64 > size as u64
                || distance.wrapping_sub(1) >= match_start
            {
                break;
            }
            let [run, length, distance] = [run, length, distance].map(|number| number as usize);
            // SAFETY: the literals have a piece to spare and the buffer two, which covers every overrun.
            // The match starts within the buffer. Each piece of it is read from at least `PIECE` bytes
            // back, where all has been written, so the two sides of a copy never overlap.
            unsafe {
                let piece = |from: *const u8, to: *mut u8| ptr::copy_nonoverlapping(from, to, PIECE);
                let to = start.add(filled);
                piece(source.as_ptr(), to);
                if run > PIECE {
                    ptr::copy_nonoverlapping(source.as_ptr(), to, run);
                }
                let to = to.add(run);
                let mut back = distance;
                if distance < PIECE {
                    // Once a piece of the pattern is there, some whole periods back is far enough.
                    (0..PIECE).for_each(|at| to.add(at).write(to.add(at).sub(distance).read()));
                    back = usize::from(PERIODS_OF_A_PIECE[distance]);
                } else {
                    piece(to.sub(back), to);
                }
                piece(to.add(PIECE).sub(back), to.add(PIECE));
                if length > 2 * PIECE {
                    if length > LONG_MATCH {
                        break;
                    }
                    let mut at = 2 * PIECE;
                    while at < length {
                        piece(to.add(at).sub(back), to.add(at));
                        piece(to.add(at + PIECE).sub(back), to.add(at + PIECE));
                        at += 2 * PIECE;
                    }
                }
            }
            (filled, source, sequences) = (filled + run + length, &source[run..], rest);
        }
        (self.filled, *literals) = (filled, source);
        sequences
    }

    fn push_exactly(&mut self, sequence: Sequence, literals: &mut &[u8]) -> Result<(), Damage> {
        let [run, length, distance] =
            [sequence.literals, sequence.length, sequence.distance].map(|n| n as usize);
        let run = literals.split_off(..run).ok_or(Damage("a block runs out of literals"))?;
        if run.len().saturating_add(length) > self.room() {
            return Err(Damage("a match runs past the end of its chunk"));
        }
        self.push(run);
        let from = self.filled.checked_sub(distance).filter(|_| distance > 0).ok_or(TOO_FAR)?;
        let end = self.filled + length;
        // What is copied doubles each time, so a short period takes few copies.
        while self.filled < end {
            let len = (self.filled - from).min(end - self.filled);
            self.buffer.copy_within(from..from + len, self.filled);
            self.filled += len;
        }
        Ok(())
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

/// Asks for the cache line at `place`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(place: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(place.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = place;
}

#[cfg(test)]
mod tests {
    use super::super::tests::random_bytes;
    use super::*;

    fn run(sequences: &[Sequence], mut literals: &[u8], size: usize) -> Result<Vec<u8>, Damage> {
        let mut buffer = vec![0; size];
        let mut out = Output::over(&mut buffer);
        out.push_sequences(sequences, &mut literals).map(|()| out.bytes().to_vec())
    }

    #[test]
    fn every_short_distance_and_length_copies_as_a_byte_loop_does() {
        let literals = random_bytes(&mut fastrand::Rng::with_seed(1), 100);
        for (distance, length) in (1..=40).flat_map(|d| (1..100).chain([511, 513, 3000]).map(move |l| (d, l)))
        {
            let sequence = Sequence { literals: distance + length % 3, length, distance };
            let mut expected = literals[..sequence.literals as usize].to_vec();
            (0..length).for_each(|_| expected.push(expected[expected.len() - distance as usize]));
            for spare in [0, 31, 32] {
                assert_eq!(run(&[sequence], &literals, expected.len() + spare).unwrap(), expected);
            }
        }
    }

    #[test]
    fn sequences_that_leave_a_buffer_are_refused() {
        let max = u32::MAX;
        for (literals, length, distance) in [
            (4, 4, 5),
            (4, 4, 0),
            (0, 4, 1),
            (4, 4, max),
            (4, 197, 1),
            (4, max, 1),
            (101, 4, 1),
            (max, max, max),
        ] {
            assert!(run(&[Sequence { literals, length, distance }], &[7; 100], 200).is_err());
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
