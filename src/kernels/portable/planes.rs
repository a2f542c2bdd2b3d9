//! Splitting and joining numbers one at a time, for whatever a back end's vectors leave.

use std::mem::MaybeUninit;
use std::ops::Range;

use crate::kernels::layout::{MAX_LAG, Transform};

#[inline(always)]
fn widen<const WIDTH: usize>(number: [u8; WIDTH]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..WIDTH].copy_from_slice(&number);
    u64::from_le_bytes(bytes)
}

#[inline(always)]
fn narrow<const WIDTH: usize>(number: u64) -> [u8; WIDTH] {
    std::array::from_fn(|byte| number.to_le_bytes()[byte])
}

pub fn split<const WIDTH: usize>(
    numbers: &[u8],
    transform: Transform,
    range: Range<usize>,
    planes: &mut [u8],
) {
    let numbers = numbers.as_chunks::<WIDTH>().0;
    let top_bit = |number: u64| number >> (8 * WIDTH - 1) & 1;
    for at in range {
        let number = widen(numbers[at]);
        let changed = match transform {
            Transform::AsIs => number,
            Transform::Rotate => number << 1 | top_bit(number),
            Transform::Difference(lag) => {
                let difference =
                    number.wrapping_sub(at.checked_sub(lag).map_or(0, |back| widen(numbers[back])));
                difference << 1 ^ top_bit(difference).wrapping_neg()
            }
        };
        for (plane, byte) in narrow::<WIDTH>(changed).into_iter().enumerate() {
            planes[plane * numbers.len() + at] = byte;
        }
    }
}

/// Joins the numbers from `first` on. Differences come out with their sign, but are not added up.
pub fn join<const WIDTH: usize>(
    planes: &[u8],
    transform: Transform,
    first: usize,
    numbers: &mut [MaybeUninit<u8>],
) {
    let numbers = numbers.as_chunks_mut::<WIDTH>().0;
    let count = numbers.len();
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane * count..][..count]);
    for at in first..count {
        let changed = widen(planes.map(|plane| plane[at]));
        let number = match transform {
            Transform::AsIs => changed,
            Transform::Rotate => changed >> 1 | changed << (8 * WIDTH - 1),
            Transform::Difference(_) => changed >> 1 ^ (changed & 1).wrapping_neg(),
        };
        numbers[at] = narrow(number).map(MaybeUninit::new);
    }
}

/// Turns differences into numbers. Each lag has its own loop, so that the sums stay in registers.
pub fn add_up<const WIDTH: usize>(numbers: &mut [u8], lag: usize) {
    fn with_lag<const WIDTH: usize, const LAG: usize>(numbers: &mut [[u8; WIDTH]]) {
        let mut sums = [0u64; LAG];
        let mut add_row = |row: &mut [[u8; WIDTH]]| {
            for (sum, number) in sums.iter_mut().zip(row) {
                *sum = sum.wrapping_add(widen(*number));
                *number = narrow(*sum);
            }
        };
        let (rows, rest) = numbers.as_chunks_mut::<LAG>();
        rows.iter_mut().for_each(|row| add_row(row));
        add_row(rest);
    }
    let add_up = match lag {
        0 => return,
        1 => with_lag::<WIDTH, 1>,
        2 => with_lag::<WIDTH, 2>,
        3 => with_lag::<WIDTH, 3>,
        4 => with_lag::<WIDTH, 4>,
        5 => with_lag::<WIDTH, 5>,
        6 => with_lag::<WIDTH, 6>,
        7 => with_lag::<WIDTH, 7>,
        _ => with_lag::<WIDTH, MAX_LAG>,
    };
    add_up(numbers.as_chunks_mut().0);
}
