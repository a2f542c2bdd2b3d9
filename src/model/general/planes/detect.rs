//! Tells from a sample of its content whether a window holds numbers, and how best to split them.
//!
//! Three steps, each dearer and rarer than the last: text is let go after a glance; then data whose byte
//! positions all behave alike; and only what is left has a few layouts tried on it.

use std::array;

use crate::coder::cost::{BIT, Estimate};
use crate::coder::count::{Counts, count_all, count_words};
use crate::kernels::{Kernels, Layout, MAX_LAG, Scratch, Transform, vectorized};
use crate::matching::bytes_at;
use crate::model::picked::count;
use crate::model::sample::period::{PIECE, add_steps};
use crate::model::sample::text::{is_control, looks_like_text};
use crate::options::Width;
use crate::spread::run_starts;

const WIDTHS: [usize; 3] = [2, 4, 8];
const WIDEST: usize = 8;

/// The furthest back that a difference can reach.
const HISTORY: usize = WIDEST * MAX_LAG;

/// Every distance that some width and lag make.
const DISTANCES: [usize; 16] = [2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64];

/// The sample is this many runs spread over the window, each after its history. That gives each plane of
/// the widest numbers a thousand bytes, about the least from which noise can be told.
const RUNS: usize = 16;
const RUN: usize = HISTORY + 512;

/// Numbers must promise this much less than plain bytes, in percent: the sample does not see what cutting
/// plain bytes into segments would gain.
const PERCENT_TO_BEAT_PLAIN: i64 = 97;

/// In a shorter window, trying every width would take longer than coding it.
const SHORT_WINDOW: usize = 8 << 10;

#[derive(Clone, Copy)]
pub struct Array {
    /// How many bytes come before the first whole number.
    pub phase: usize,
    pub layout: Layout,
    /// The estimated cost of a byte.
    rate: i64,
    /// The same without planes, in one code.
    plain_rate: i64,
}

impl Array {
    /// The estimated size of `len` bytes of it.
    pub fn size(&self, len: usize) -> usize {
        (self.rate * len as i64 / (8 * BIT)) as usize
    }

    pub fn plain_size(&self, len: usize) -> usize {
        (self.plain_rate * len as i64 / (8 * BIT)) as usize
    }
}

#[derive(Default)]
pub struct Detector {
    kernels: Kernels,
    sample: Vec<u8>,
    planes: Scratch,
}

impl Detector {
    /// `previous` is what the window before held.
    pub fn detect(&mut self, window: &[u8], width: Width, previous: Option<Array>) -> Option<Array> {
        let widths = match width {
            Width::Auto if looks_like_text(window) => return None,
            Width::Auto => &WIDTHS[..],
            Width::One | Width::Three => return None,
            Width::Two => &WIDTHS[..1],
            Width::Four => &WIDTHS[1..2],
            Width::Eight => &WIDTHS[2..],
        };
        // An array that goes on as it began is taken at that.
        if let Some(array) = previous
            && (self.rate(window, array.layout) - array.rate).abs() <= array.rate / 64
        {
            return previous;
        }
        let roughness = vectorized!(self.kernels, Roughness::of(window));
        if width == Width::Auto && !roughness.has_period() {
            return None;
        }
        let only_width = (width == Width::Auto && window.len() < SHORT_WINDOW).then(|| [roughness.period()]);
        let (widths, positions) = (only_width.as_ref().map_or(widths, |only| only), Positions::of(window));
        let plain_rate = positions.rate(1);
        let to_beat = if width == Width::Auto { plain_rate * PERCENT_TO_BEAT_PLAIN / 100 } else { i64::MAX };
        let mut best: Option<Array> = None;
        for &width in widths.iter().filter(|&&width| window.len() >= 2 * width) {
            let (phase, as_is) = (roughness.phase(width), positions.rate(width));
            for transform in [Transform::AsIs, Transform::Rotate, Transform::Difference(roughness.lag(width))]
            {
                // Later layouts are slower, and the sample's noise alone should not bring them in.
                let needed = best.map_or(to_beat, |best| best.rate - best.rate / 256);
                let layout = Layout { width, transform };
                let rate = match transform {
                    Transform::AsIs => as_is,
                    // It moves one bit from each plane to the next, and hardly gains more than one a number.
                    Transform::Rotate if as_is - BIT / width as i64 > needed => continue,
                    _ => self.rate(&window[phase..], layout),
                };
                if rate < needed {
                    best = Some(Array { phase, layout, rate, plain_rate });
                }
            }
        }
        best
    }

    /// Takes the sample, and returns whether it is in runs rather than the whole of `bytes`.
    fn gather(&mut self, bytes: &[u8]) -> bool {
        self.sample.clear();
        let in_runs = bytes.len() > RUNS * RUN;
        if in_runs {
            spread_runs(bytes, RUNS, RUN).for_each(|run| self.sample.extend_from_slice(run));
        } else {
            self.sample.extend_from_slice(bytes);
        }
        in_runs
    }

    fn rate(&mut self, numbers: &[u8], layout: Layout) -> i64 {
        let count = numbers.len() / layout.width;
        let in_runs = self.gather(&numbers[..count * layout.width]);
        let planes = self.planes.take(self.sample.len());
        self.kernels.split(&self.sample, layout, planes);
        let cost = |plane: &[u8]| {
            let mut counts = [0; 256];
            if in_runs {
                count_words(&mut counts, |add| {
                    for run in plane.chunks(RUN / layout.width) {
                        run[HISTORY / layout.width..].as_chunks().0.iter().for_each(|&word| add.word(word));
                    }
                });
            } else {
                counts = count_all(plane);
            }
            Estimate::of(&counts).with_runs_cut().scaled_to(count)
        };
        planes.chunks((planes.len() / layout.width).max(1)).map(cost).sum::<i64>() / numbers.len() as i64
    }
}

/// Up to `count` runs of `len` bytes, evenly spread, each a whole number of the widest numbers in.
fn spread_runs(bytes: &[u8], count: usize, len: usize) -> impl Iterator<Item = &[u8]> {
    let len = len.min(bytes.len());
    run_starts(bytes.len(), count, len.max(1)).map(move |start| &bytes[start / WIDEST * WIDEST..][..len])
}

/// How much of `window` is a header of text, which may start with a few bytes of magic or length.
pub(super) fn leading_text(window: &[u8]) -> usize {
    const UNIT: usize = 16;
    UNIT * (1 + window.chunks_exact(UNIT).skip(1).take_while(|piece| count(piece, is_control) == 0).count())
}

/// The counts of the sample at each position of the widest numbers. They give the rate of every width as it is.
struct Positions {
    counts: [Counts; WIDEST],
    window_len: usize,
}

impl Positions {
    fn of(window: &[u8]) -> Self {
        let mut counts = [[0; 256]; WIDEST];
        let mut add = |bytes: &[u8]| {
            for word in bytes.as_chunks::<WIDEST>().0 {
                counts.iter_mut().zip(word).for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
            }
        };
        if window.len() > RUNS * RUN {
            spread_runs(window, RUNS, RUN).for_each(|run| add(&run[HISTORY..]));
        } else {
            add(window);
        }
        Self { counts, window_len: window.len() }
    }

    fn rate(&self, width: usize) -> i64 {
        let cost = |plane: usize| {
            let mut sums = self.counts[plane];
            for counts in self.counts[plane..].iter().step_by(width).skip(1) {
                sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
            }
            let estimate = Estimate::of(&sums);
            if width > 1 { estimate.with_runs_cut() } else { estimate }.scaled_to(self.window_len / width)
        };
        (0..width).map(cost).sum::<i64>() / self.window_len as i64
    }
}

/// How much bytes differ from those some way before them: `self.0[distance / 2 - 1][position % 8]`.
struct Roughness([[u32; WIDEST]; HISTORY / 2]);

impl Roughness {
    const CAP: u8 = 15;

    #[inline(always)]
    fn of(window: &[u8]) -> Self {
        let mut sums = [[0; WIDEST]; HISTORY / 2];
        let mut runs = spread_runs(window, RUNS, HISTORY + 4 * PIECE).peekable();
        while runs.peek().is_some() {
            // Sixteen capped steps fit in a byte.
            let mut steps = [[0; PIECE]; DISTANCES.len()];
            for run in runs.by_ref().take(4) {
                for recent in run.windows(HISTORY + PIECE).step_by(PIECE) {
                    for (steps, distance) in steps.iter_mut().zip(DISTANCES) {
                        add_steps(
                            &bytes_at(recent, HISTORY),
                            &bytes_at(recent, HISTORY - distance),
                            Self::CAP,
                            steps,
                        );
                    }
                }
            }
            for (steps, distance) in steps.iter().zip(DISTANCES) {
                for eight in steps.as_chunks::<WIDEST>().0 {
                    sums[distance / 2 - 1]
                        .iter_mut()
                        .zip(eight)
                        .for_each(|(sum, &step)| *sum += u32::from(step));
                }
            }
        }
        Self(sums)
    }

    /// For each position, at the distance where it is smoothest.
    fn profile(&self) -> [u32; WIDEST] {
        array::from_fn(|position| {
            DISTANCES.into_iter().map(|distance| self.0[distance / 2 - 1][position]).fold(u32::MAX, u32::min)
        })
    }

    fn has_period(&self) -> bool {
        let profile = self.profile();
        let (least, most) =
            (profile.into_iter().fold(u32::MAX, u32::min), profile.into_iter().fold(0, u32::max));
        4 * least < 3 * most
    }

    /// The least width after which the profile about repeats.
    fn period(&self) -> usize {
        let profile = self.profile();
        let change = |shift: usize| {
            (0..WIDEST).map(|at| profile[at].abs_diff(profile[(at + shift) % WIDEST])).sum::<u32>()
        };
        WIDTHS.into_iter().find(|&width| 2 * change(width) < change(width / 2)).unwrap_or(WIDTHS[0])
    }

    /// A number starts where a rough low byte follows the smooth high byte of the one before.
    fn phase(&self, width: usize) -> usize {
        let profile = self.profile();
        let at = |phase: usize| {
            profile.iter().skip(phase % width).step_by(width).map(|&sum| i64::from(sum)).sum::<i64>()
        };
        (0..width).min_by_key(|&phase| at(phase + width - 1) - at(phase)).unwrap_or(0)
    }

    fn lag(&self, width: usize) -> usize {
        (1..=MAX_LAG).min_by_key(|lag| self.0[width * lag / 2 - 1].iter().sum::<u32>()).unwrap_or(1)
    }
}
