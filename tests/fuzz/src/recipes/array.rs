//! Records of integers and floats.

use fastrand::Rng;

use super::series::Series;
use crate::script::Script;

/// Makes about `len` bytes. Now and then a field holds an odd bit pattern, or one from the script.
pub fn make(script: &mut Script, len: usize) -> Vec<u8> {
    let (shape, seed) = (script.byte(), script.byte());
    let (mut rng, big, oddness) =
        (Rng::with_seed(seed.into()), shape & 1 == 1, [0, 0, 1, 20][usize::from(seed % 4)]);
    let mut fields = Vec::from_iter((0..1 + shape / 2 % 4).map(|_| (script.byte(), Series::read(script))));
    let channels = [1, 1, 1, 1, 2, 3, 8, 17][usize::from(shape / 8 % 8)];
    fields = Vec::from_iter(fields.iter().cycle().take(channels * fields.len()).cloned());
    let scripted = script.number(8) as u64;

    let (mut bytes, mut index, mut value) = (Vec::new(), 0, 0);
    while bytes.len() < len {
        for (sort, series) in &mut fields {
            value = series.next(index, value, &mut rng);
            let (width, mut bits) = number(*sort, value);
            if rng.u8(..) < oddness {
                let odd = odd_bits(width, scripted);
                bits = odd[rng.usize(..odd.len())];
            }
            let start = bytes.len();
            bytes.extend_from_slice(&bits.to_le_bytes()[..width]);
            if big {
                bytes[start..].reverse();
            }
        }
        index += 1;
    }
    bytes
}

/// The width and the bits of `value` in a field of this sort.
fn number(sort: u8, value: i64) -> (usize, u64) {
    let denominator =
        [1.0, 10.0, 100.0, 1e6, 255.0, 32_768.0, 1e15, std::f64::consts::PI][usize::from(sort / 32)];
    match sort % 9 {
        5 => (4, ((value as f64 / denominator) as f32).to_bits().into()),
        6 => (8, (value as f64 / denominator).to_bits()),
        7 => (8, (value as f64 * denominator.recip()).to_bits()),
        8 => (8, f64::from(value as f32 / denominator as f32).to_bits()),
        integer => ([1, 2, 3, 4, 8][usize::from(integer)], value as u64),
    }
}

/// As floats: both zeros, denormals, infinities, the largest, and NaNs with payloads.
fn odd_bits(width: usize, scripted: u64) -> [u64; 10] {
    let sign = 1 << (8 * width - 1);
    let infinity = if width == 8 { f64::INFINITY.to_bits() } else { f32::INFINITY.to_bits().into() };
    [0, sign, 1, sign + 1, infinity, sign | infinity, infinity - 1, infinity + 1, u64::MAX, scripted]
}
