//! Parses many short cells of one spelling at once.
//!
//! The words around each number are copied into rows. A loop with no branch and no look-up then goes over those,
//! and the compiler makes vector code of it.

use std::array;

use super::Spelling;
use crate::model::column::cells::Span;
use crate::model::column::digits::{self, BATCH, POWERS_OF_TEN, ZEROS};
use crate::model::picked::bytes_at;

/// Marks a cell that is left to [`Spelling::parse`].
pub const UNPARSED: u8 = 0x80;

/// A prefix shares a word with the sign and the first digit.
const LONGEST_PREFIX: usize = 6;
const LONGEST_SUFFIX: usize = 8;

/// No number of so many digits overflows.
const SAFE_DIGITS: u64 = 18;

const ONES: u64 = u64::from_le_bytes([1; 8]);

pub struct BatchParser {
    /// The first word of each cell.
    heads: [u64; BATCH],
    /// The two words that end where its number does, and the one after them.
    words: [[u64; BATCH]; 3],
}

impl BatchParser {
    pub fn new() -> Self {
        Self { heads: [0; _], words: [[0; _]; _] }
    }

    /// Fills in the numbers of up to [`BATCH`] `cells`. Each of `marks` becomes 0, or else [`UNPARSED`].
    #[inline(always)]
    pub fn parse(
        &mut self,
        (spelling, places): (&Spelling, u8),
        text: &[u8],
        cells: &[Span],
        numbers: &mut [i64],
        marks: &mut [u8],
    ) {
        let (prefix, suffix) = (spelling.prefix.len(), spelling.suffix.len());
        let (shortest, longest) = cells.iter().fold((u32::MAX, 0), |(shortest, longest), cell| {
            (shortest.min(cell.end - cell.start), longest.max(cell.end - cell.start))
        });
        if prefix > LONGEST_PREFIX || suffix > LONGEST_SUFFIX || shortest as usize > prefix + 16 + suffix {
            return marks.fill(UNPARSED);
        }
        match (longest as usize <= prefix + 8 + suffix, places) {
            (true, 0) => self.parse_words::<1>(spelling, 0, text, cells, numbers, marks),
            (false, 0) => self.parse_words::<2>(spelling, 0, text, cells, numbers, marks),
            (true, _) => self.parse_words::<1>(spelling, places, text, cells, numbers, marks),
            (false, _) => self.parse_words::<2>(spelling, places, text, cells, numbers, marks),
        }
        if places > 0 {
            for (number, mark) in numbers.iter_mut().zip(marks) {
                *number = number.wrapping_mul(POWERS_OF_TEN[usize::from(*mark % 16)] as i64);
                *mark &= UNPARSED;
            }
        }
    }

    /// Leaves the point out of each number, and in its mark how many places it lacks.
    #[inline(always)]
    fn parse_words<const WORDS: usize>(
        &mut self,
        spelling: &Spelling,
        places: u8,
        text: &[u8],
        cells: &[Span],
        numbers: &mut [i64],
        marks: &mut [u8],
    ) {
        let len = cells.len().min(BATCH);
        let (cells, numbers, marks) = (&cells[..len], &mut numbers[..len], &mut marks[..len]);
        for (row, cell) in cells.iter().enumerate() {
            // At the start of the text this reads zeros, which are no digits.
            let from = (cell.end as usize).checked_sub(spelling.suffix.len() + 16).unwrap_or(text.len());
            let around: [u8; 24] = bytes_at(text, from);
            self.heads[row] = u64::from_le_bytes(bytes_at(text, cell.start as usize));
            for (words, &word) in self.words.iter_mut().zip(around.as_chunks().0).skip(2 - WORDS) {
                words[row] = u64::from_le_bytes(word);
            }
        }
        let rules = Rules::of(spelling, places);
        for row in 0..len {
            let words = array::from_fn(|word| self.words[2 - WORDS + word][row]);
            let len = u64::from(cells[row].end - cells[row].start);
            (numbers[row], marks[row]) =
                rules.parse::<WORDS>(len, self.heads[row], words, self.words[2][row]);
        }
    }
}

/// A spelling, with all in words of one width.
struct Rules {
    /// The bytes, and the mask of them.
    prefix: [u64; 2],
    suffix: [u64; 2],
    prefix_len: u64,
    affixes_len: u64,
    least_digits: u64,
    least_places: u64,
    places: u64,
    points: u64,
}

impl Rules {
    #[inline(always)]
    fn of(spelling: &Spelling, places: u8) -> Self {
        let Spelling { prefix, suffix, least_digits, least_places, point } = *spelling;
        Self {
            prefix: prefix.first_word(),
            suffix: suffix.first_word(),
            prefix_len: prefix.len() as u64,
            affixes_len: (prefix.len() + suffix.len()) as u64,
            least_digits: least_digits.into(),
            least_places: least_places.into(),
            places: places.into(),
            points: (u64::from(point) * ONES) ^ ZEROS,
        }
    }

    /// A cell has `len` bytes. It starts with `head`, and ends with some of `words` and of `tail`.
    #[inline(always)]
    fn parse<const WORDS: usize>(
        &self,
        len: u64,
        head: u64,
        mut words: [u64; WORDS],
        tail: u64,
    ) -> (i64, u8) {
        // Bits that must all be 0. Each check that fails adds some.
        let mut faults = (head ^ self.prefix[0]) & self.prefix[1] | (tail ^ self.suffix[0]) & self.suffix[1];
        let head = head >> (8 * self.prefix_len % 64);
        let sign = all_if(head & 0xff == u64::from(b'-'));
        let starts_with_zero = (head >> (sign & 8)) & 0xff == u64::from(b'0');
        let len = len.wrapping_sub(self.affixes_len).wrapping_add(sign);
        faults |= len.wrapping_sub(1) & !(8 * WORDS as u64 - 1);
        for (word, later) in words.iter_mut().rev().zip(0..) {
            let blank = (8 * (later + 1) - len as i64).clamp(0, 8) as u64;
            *word = (*word ^ ZEROS) & u64::MAX << (4 * blank) << (4 * blank);
        }
        let (mut whole_len, mut lacking) = (len, 0);
        if self.places > 0 {
            let ends_with_zero = words[WORDS - 1] >> 56 == 0;
            let (has_point, shown) = self.close_up(&mut words, &mut faults);
            faults |= has_point & all_if(shown == 0) | at_least(shown, self.least_places, ends_with_zero);
            (whole_len, lacking) =
                (len.wrapping_sub(shown).wrapping_add(has_point), self.places.wrapping_sub(shown));
            faults |= lacking & !15 | SAFE_DIGITS.wrapping_sub(whole_len).wrapping_sub(self.places) >> 63;
        }
        faults |= at_least(whole_len, self.least_digits, starts_with_zero);
        let value = words.into_iter().fold(0, |value: u64, word| {
            faults |= digits::others(word);
            u64::from(value as u32) * POWERS_OF_TEN[8] + digits::value_of(word)
        });
        faults |= sign & all_if(value == 0);
        (
            (value ^ sign).wrapping_sub(sign) as i64,
            (lacking & 15 | all_if(faults != 0) & u64::from(UNPARSED)) as u8,
        )
    }

    /// Moves the digits before the point up into its place. Returns all ones if there is a point, and how many
    /// digits follow it.
    #[inline(always)]
    fn close_up<const WORDS: usize>(&self, words: &mut [u64; WORDS], faults: &mut u64) -> (u64, u64) {
        let (mut has_point, mut kept) = (0, 0);
        for at in (0..WORDS).rev() {
            let (word, others) = (words[at], digits::others(words[at]));
            let is_here = all_if(others != 0);
            *faults |= (word ^ self.points) & (others << 1).wrapping_sub(others >> 7);
            let moved = has_point | is_here & (others ^ others.wrapping_sub(1));
            let carried = if at > 0 { words[at - 1] >> 56 } else { 0 };
            words[at] = (word << 8 | carried) & moved | word & !moved;
            (has_point, kept) = (has_point | is_here, kept + (!moved & ONES));
        }
        let shown = [32, 16, 8].into_iter().fold(kept, |sums, half| sums + (sums >> half));
        (has_point, shown & 0xff & has_point)
    }
}

#[inline(always)]
fn all_if(holds: bool) -> u64 {
    u64::from(holds).wrapping_neg()
}

/// Not 0 if there are too few digits, or if a zero stands where none is called for.
#[inline(always)]
fn at_least(count: u64, least: u64, has_outer_zero: bool) -> u64 {
    let more = count.wrapping_sub(least);
    more >> 63 | more & all_if(has_outer_zero)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A number in any of the ways that a table may have one, now and then with a byte changed or left out.
    fn cell(rng: &mut fastrand::Rng, [prefix, suffix]: [&str; 2], most_digits: usize) -> Vec<u8> {
        let mut digits = |count: usize| {
            String::from_iter((0..rng.usize(..=count)).map(|_| ['0', rng.digit(10)][rng.usize(..3).min(1)]))
        };
        let (whole, fraction) = (digits(most_digits), digits(most_digits / 2));
        let (sign, point) = (["", "", "-"][rng.usize(..3)], if fraction.is_empty() { "" } else { "." });
        let mut cell = format!("{prefix}{sign}{whole}{point}{fraction}{suffix}").into_bytes();
        match rng.usize(..=8 * cell.len()) {
            at if at >= cell.len() => {}
            at if rng.bool() => _ = cell.remove(at),
            at => cell[at] = rng.choice(*b".,-/: \0\xb0\xff").unwrap(),
        }
        cell
    }

    #[test]
    fn a_batch_gives_what_each_cell_does_alone_and_takes_all_that_are_short() {
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        for case in 0..3000 {
            let affixes =
                [["", ","], ["", ""], ["\"", "\"\r\n"], ["price=", " dollars"], ["-", "1"]][case % 5];
            let most_digits = [1, 4, 8, 12, 20][case / 5 % 5];
            let Some((spelling, own)) = Spelling::of(&cell(&mut rng, affixes, most_digits)) else { continue };
            let (places, mut text) = (own + rng.u8(..3), vec![b'7'; rng.usize(..30)]);
            let cells = Vec::from_iter((0..rng.usize(1..=BATCH)).map(|_| {
                let start = text.len();
                text.extend(cell(&mut rng, affixes, most_digits));
                Span::new(start, text.len())
            }));
            let (mut numbers, mut marks) = (vec![0; cells.len()], vec![0; cells.len()]);
            BatchParser::new().parse((&spelling, places), &text, &cells, &mut numbers, &mut marks);
            for ((&cell, number), mark) in cells.iter().zip(numbers).zip(marks) {
                let (alone, shown) =
                    (spelling.parse(&text, cell, places), String::from_utf8_lossy(cell.of(&text)));
                let is_short = (1 + spelling.prefix.len() + spelling.suffix.len()..=12).contains(&cell.len())
                    && places <= 6
                    && spelling.prefix.len() <= LONGEST_PREFIX
                    && spelling.suffix.len() <= LONGEST_SUFFIX;
                match mark {
                    0 => assert_eq!(Some(number), alone, "{shown} with {places} places"),
                    _ => assert!(
                        mark == UNPARSED && (alone.is_none() || !is_short || cell.start < 16),
                        "{shown}"
                    ),
                }
                taken += usize::from(mark == 0);
            }
        }
        assert!(taken > 10_000, "{taken}");
    }
}
