//! Reads and prints decimal digits eight at a time, as the bytes of one word. The first digit is the lowest.

use crate::kernels::equal_tags;
use crate::model::picked::bytes_at;

pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

pub(super) static POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; _], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// The digits at the start of `word`: their value and their count.
#[inline(always)]
fn leading_digits(word: u64) -> (u64, usize) {
    let digits = word ^ ZEROS;
    let count = others(digits).trailing_zeros() / 8;
    (value_of(digits.unbounded_shl(64 - 8 * count)), count as usize)
}

/// The value of eight digits, each from 0 to 9.
#[inline(always)]
pub(super) fn value_of(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours & 0xffff) * 10_000 + (fours >> 32)
}

/// The top bit of each byte that is above 9. Those after the first such may be set by a carry from it.
#[inline(always)]
pub(super) fn others(digits: u64) -> u64 {
    (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080
}

/// The digits from `at` on, up to 24 of them: their value, which wraps past 19 digits, and their count.
#[inline(always)]
pub(super) fn read(text: &[u8], at: usize) -> (u64, usize) {
    let (mut value, mut count) = leading_digits(u64::from_le_bytes(bytes_at(text, at)));
    for whole in [8, 16] {
        if count < whole {
            break;
        }
        let (more, added) = leading_digits(u64::from_le_bytes(bytes_at(text, at + whole)));
        (value, count) = (value.wrapping_mul(POWERS_OF_TEN[added]).wrapping_add(more), count + added);
    }
    (value, count)
}

/// Values that are printed or parsed together.
pub(super) const BATCH: usize = 128;

/// The digits of some values, each padded with zeros to `WIDTH`, which is 8, 16 or 24.
pub(super) struct Batch<const WIDTH: usize> {
    /// One more than is used, so that a whole piece can be read from any digit.
    digits: [[u8; WIDTH]; BATCH + 1],
    /// The values, cut into numbers of eight digits.
    eights: [u32; 3 * BATCH],
}

impl<const WIDTH: usize> Batch<WIDTH> {
    pub fn new() -> Self {
        Self { digits: [[0; WIDTH]; _], eights: [0; _] }
    }

    /// Takes the absolute values of up to [`BATCH`] `values`, which must fit.
    #[inline(always)]
    pub fn fill(&mut self, values: &[i64]) {
        for (eights, value) in self.eights.chunks_exact_mut(WIDTH / 8).zip(values) {
            let mut left = value.unsigned_abs();
            for eight in eights[1..].iter_mut().rev() {
                (*eight, left) = ((left % 100_000_000) as u32, left / 100_000_000);
            }
            eights[0] = left as u32;
        }
        // These two loops become vector code. Each step halves every number, by a multiplication that stands
        // for a division.
        let text = self.digits[..values.len()].as_flattened_mut();
        for (fours, &eight) in text.as_chunks_mut::<8>().0.iter_mut().zip(&self.eights) {
            let high = (u64::from(eight) * 3_518_437_209) >> 45;
            *fours = (u64::from(eight - high as u32 * 10_000) << 32 | high).to_le_bytes();
        }
        for digits in text.as_chunks_mut::<4>().0 {
            *digits = four(u32::from_le_bytes(*digits));
        }
    }

    /// The digits of one value, and what follows them.
    #[inline(always)]
    pub fn get(&self, number: usize) -> Digits<'_, WIDTH> {
        Digits(&self.digits[number % BATCH..][..2])
    }
}

/// The digits of `value`, which is below 10,000.
#[inline(always)]
pub(super) fn four(value: u32) -> [u8; 4] {
    let high = value.wrapping_mul(5243) >> 19;
    let pairs = (value << 16).wrapping_sub(high.wrapping_mul((100 << 16) - 1));
    let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f;
    ((pairs << 8).wrapping_sub(tens.wrapping_mul((10 << 8) - 1)) | ZEROS as u32).to_le_bytes()
}

#[derive(Clone, Copy)]
pub(super) struct Digits<'a, const WIDTH: usize>(&'a [[u8; WIDTH]]);

impl<const WIDTH: usize> Digits<'_, WIDTH> {
    /// A bit for each digit, set unless that is 0.
    #[inline(always)]
    pub fn not_zeros(self) -> u32 {
        let sixteens = self.0.as_flattened()[..WIDTH.next_multiple_of(16)].as_chunks().0.iter();
        !sixteens.rfold(0, |mask, sixteen| mask << 16 | u32::from(equal_tags(sixteen, b'0'))) % (1 << WIDTH)
    }

    /// The digits from `start` on, and then anything.
    #[inline(always)]
    pub fn from(self, start: usize) -> [u8; WIDTH] {
        self.0.as_flattened()[start.min(WIDTH)..].first_chunk().copied().unwrap_or([0; WIDTH])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_printed_and_read_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = POWERS_OF_TEN.iter().flat_map(|&power| [power - 1, power]);
        for value in (0..20_000).chain(edges).chain((0..20_000).map(|_| rng.u64(..) >> rng.u32(..64))) {
            let (mut batch, size) = (Batch::<24>::new(), (value as i64).unsigned_abs());
            batch.fill(&[0, value as i64]);
            assert_eq!(batch.get(1).from(0), format!("{size:024}").as_bytes());
            let printed = value.to_string();
            for after in [&b""[..], b"/1", b":9", b"\xb0\xff", b"\0"] {
                assert_eq!(read(&[printed.as_bytes(), after].concat(), 0), (value, printed.len()));
            }
        }
    }
}
