//! Splitting little-endian numbers into one plane for each byte position, and joining them again.
//!
//! A back end does as many whole vectors as it can. The portable code does the rest. Every operation is on
//! wrapping integers, so every bit pattern comes back.

use super::backend::Planes;
use super::portable::planes::{add_up, join, split};
use super::{Kernels, Layout, Output};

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

impl Kernels {
    /// Fills `planes`, which is as long as `numbers`, with one plane after another, low byte first.
    pub fn split(self, numbers: &[u8], layout: Layout, planes: &mut [u8]) {
        assert!(planes.len() == numbers.len() && numbers.len().is_multiple_of(layout.width));
        let count = numbers.len() / layout.width;
        let head = layout.lag().min(count);
        // SAFETY: the processor has the back end's instructions.
        let done = unsafe { (self.planes(layout).split)(numbers, layout, planes) }.max(head);
        for range in [0..head, done..count] {
            for_width!(layout.width, split(numbers, layout.transform, range, planes));
        }
    }

    /// Appends the numbers that [`split`](Self::split) made `planes` from.
    pub fn join(self, planes: &[u8], layout: Layout, out: &mut Output<'_>) {
        assert!(planes.len().is_multiple_of(layout.width));
        let numbers = out.spare(planes.len());
        // SAFETY: `numbers` is as long as `planes`. The back end writes the first `done` and the portable code
        // the rest, so all that is added to `filled` is written.
        let done = unsafe { (self.planes(layout).join)(planes, layout, numbers) };
        for_width!(layout.width, join(planes, layout.transform, done, numbers));
        out.filled += planes.len();
        let numbers = out.last_mut(planes.len());
        // SAFETY: the processor has the back end's instructions.
        let done = unsafe { (self.planes(layout).add_up)(numbers, layout.lag()) };
        // The last numbers that are done start the sums for the rest.
        let done = done.saturating_sub(layout.width * layout.lag());
        for_width!(layout.width, add_up(&mut numbers[done..], layout.lag()));
    }

    fn planes(self, layout: Layout) -> &'static Planes {
        &self.0.planes[layout.width.ilog2() as usize - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{each_kernel_and_length, random_bytes};
    use super::super::{MAX_LAG, Transform};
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
