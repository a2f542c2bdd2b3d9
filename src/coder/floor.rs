//! A quick floor under the size of a stream, by which a model can tell that it has beaten plain coding.

use super::cost::{BIT, Estimate};
use super::count::{GRAIN, count_all, count_bytes};
use super::runs::around_runs;
use crate::spread::run_starts;

/// The sample is made of words, which see every byte of a number equally often.
const WORD: usize = 8;

/// Fewer would put the floor of float32 weights below their size as planes.
const WORDS_IN_A_GRAIN: usize = 48;

/// A short stream has few grains whose errors could cancel, so its sample is denser.
const LEAST_WORDS: usize = 512;

/// About the fewest bytes that the encoder could write for `stream`: as if each grain had an ideal code of
/// its own, with no header. Small samples seem more orderly than they are, so it errs on the low side.
pub(crate) fn size_floor(stream: &[u8]) -> usize {
    let words = WORDS_IN_A_GRAIN.max(LEAST_WORDS / stream.len().div_ceil(GRAIN).max(1));
    let mut picked = [[0; WORD]; LEAST_WORDS];
    let cost = |grain: &[u8]| {
        if grain.len() <= words * WORD {
            return Estimate::of(&count_all(grain)).bits;
        }
        let all = grain.as_chunks::<WORD>().0;
        // The words are copied out first, because then their cache misses overlap.
        picked.iter_mut().zip(run_starts(all.len(), words, 1)).for_each(|(word, at)| *word = all[at]);
        let mut counts = [0; 256];
        count_bytes(picked[..words].as_flattened(), &mut counts);
        let sample = Estimate::of(&counts);
        (sample.bits + sample.overfit()) / i64::from(sample.total) * grain.len() as i64
    };
    let grains = around_runs(stream).flat_map(|(bytes, _run)| bytes.chunks(GRAIN));
    (grains.map(cost).sum::<i64>() / (8 * BIT)) as usize
}

/// The same for a stream so short that it has one code, whose header counts.
pub(crate) fn short_floor(stream: &[u8]) -> usize {
    let size = |(bytes, _run): (&[u8], &[u8])| {
        let estimate = Estimate::of(&count_all(bytes));
        bytes.len().min(((estimate.bits + i64::from(estimate.distinct) * BIT) / (8 * BIT)) as usize)
    };
    around_runs(stream).map(size).sum()
}
