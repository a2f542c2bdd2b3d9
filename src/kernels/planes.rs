//! Splitting little-endian numbers into one plane for each byte position, and joining them again.
//!
//! A back end does as many whole vectors as it can. The plain code here does the rest, and is all that the
//! portable back end has. Every operation is on wrapping integers, so every bit pattern comes back.

use std::mem::MaybeUninit;
use std::ops::Range;

use super::{Kernels, Output};

/// What is done to each number before it is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transform {
    AsIs,
    /// Left by one bit, so that a float's exponent is not cut by its sign.
    Rotate,
    /// The zigzag difference from the number this many places back, 1 to [`MAX_LAG`].
    Difference(usize),
}

pub(crate) const MAX_LAG: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// 2, 4 or 8.
    pub width: usize,
    pub transform: Transform,
}

impl Layout {
    pub fn lag(self) -> usize {
        if let Transform::Difference(lag) = self.transform { lag } else { 0 }
    }
}

/// Calls a function that is generic over the width.
macro_rules! for_width {
    ($width:expr, $function:ident($($argument:expr),*)) => {
        match $width {
            2 => $function::<2>($($argument),*),
            4 => $function::<4>($($argument),*),
            8 => $function::<8>($($argument),*),
            _ => unreachable!("numbers have 2, 4 or 8 bytes"),
        }
    };
}
pub(super) use for_width;

impl Kernels {
    /// Fills `planes`, which is as long as `numbers`, with one plane after another, low byte first.
    pub fn split(self, numbers: &[u8], layout: Layout, planes: &mut [u8]) {
        assert!(planes.len() == numbers.len() && numbers.len().is_multiple_of(layout.width));
        let count = numbers.len() / layout.width;
        let head = layout.lag().min(count);
        let done = self.0.split(numbers, layout, planes).max(head);
        for range in [0..head, done..count] {
            for_width!(layout.width, split(numbers, layout.transform, range, planes));
        }
    }

    /// Appends the numbers that [`split`](Self::split) made `planes` from.
    pub fn join(self, planes: &[u8], layout: Layout, out: &mut Output<'_>) {
        assert!(planes.len().is_multiple_of(layout.width));
        let numbers = out.spare(planes.len());
        let done = self.0.join(planes, layout, numbers);
        for_width!(layout.width, join(planes, layout.transform, done, numbers));
        out.filled += planes.len();
        let numbers = out.last_mut(planes.len());
        // The last numbers that are done start the sums for the rest.
        let done = self.0.add_up(numbers, layout).saturating_sub(layout.width * layout.lag());
        for_width!(layout.width, add_up(&mut numbers[done..], layout.lag()));
    }
}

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

fn split<const WIDTH: usize>(numbers: &[u8], transform: Transform, range: Range<usize>, planes: &mut [u8]) {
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
fn join<const WIDTH: usize>(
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
fn add_up<const WIDTH: usize>(numbers: &mut [u8], lag: usize) {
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

#[cfg(test)]
mod tests {
    use super::super::tests::{each_kernel_and_length, random_bytes};
    use super::*;

    fn split_and_join(kernels: Kernels, numbers: &[u8], layout: Layout) -> Vec<u8> {
        let (mut planes, mut joined) = (vec![0; numbers.len()], vec![0; numbers.len()]);
        kernels.split(numbers, layout, &mut planes);
        kernels.join(&planes, layout, &mut Output::over(&mut joined));
        assert_eq!(joined, numbers, "{} with {layout:?}", kernels.name());
        planes
    }

    #[test]
    fn every_layout_splits_as_the_portable_kernel_does_and_joins_back() {
        let portable = Kernels::available().last().unwrap();
        each_kernel_and_length(|kernels, count, rng| {
            let differences = (1..=MAX_LAG).map(Transform::Difference);
            for transform in [Transform::AsIs, Transform::Rotate].into_iter().chain(differences) {
                for layout in [2, 4, 8].map(|width| Layout { width, transform }) {
                    let numbers = random_bytes(rng, count * layout.width);
                    assert_eq!(
                        split_and_join(kernels, &numbers, layout),
                        split_and_join(portable, &numbers, layout)
                    );
                }
            }
        });
    }

    #[test]
    fn transforms_give_the_values_of_the_format() {
        let numbers = [0x8001u16, 0x8000, 0x0000].map(u16::to_le_bytes).concat();
        for (transform, planes) in [
            (Transform::AsIs, [0x01, 0x00, 0x00, 0x80, 0x80, 0x00]),
            (Transform::Rotate, [0x03, 0x01, 0x00, 0x00, 0x00, 0x00]),
            (Transform::Difference(1), [0xfd, 0x01, 0xff, 0xff, 0x00, 0xff]),
        ] {
            assert_eq!(split_and_join(Kernels::default(), &numbers, Layout { width: 2, transform }), planes);
        }
    }
}
