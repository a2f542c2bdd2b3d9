//! Paired timing. A machine's speed drifts, so contenders take turns and are compared round by round.

use std::time::Instant;

use anyhow::{Result, ensure};

use crate::codecs::Codec;

/// The seconds that each round took.
#[derive(Clone, Default)]
pub struct Times(Vec<f64>);

impl Times {
    pub fn record<T>(&mut self, run: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = run();
        self.0.push(start.elapsed().as_secs_f64());
        outcome
    }

    /// How many times faster than `other` this is: the median over the rounds.
    pub fn against(&self, other: &Self) -> f64 {
        median(self.0.iter().zip(&other.0).map(|(own, other)| other / own).collect())
    }

    pub fn seconds(&self) -> f64 {
        median(self.0.clone())
    }

    fn add(&mut self, other: &Self) {
        self.0.resize(other.0.len(), 0.0);
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own += other);
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// One contender's result.
#[derive(Clone, Default)]
pub struct Lap {
    pub original: usize,
    pub packed: usize,
    pub encode: Times,
    pub decode: Times,
}

impl Lap {
    pub fn percent(&self) -> f64 {
        100.0 * self.packed as f64 / self.original as f64
    }

    pub fn speeds(&self) -> [f64; 2] {
        [&self.encode, &self.decode].map(|times| self.original as f64 / times.seconds() / 1e6)
    }

    /// The speed ratios to `other`, encoding and decoding, byte for byte.
    pub fn against(&self, other: &Self) -> [f64; 2] {
        let scale = self.original as f64 / other.original as f64;
        [self.encode.against(&other.encode) * scale, self.decode.against(&other.decode) * scale]
    }

    pub fn add(&mut self, other: &Self) {
        self.original += other.original;
        self.packed += other.packed;
        self.encode.add(&other.encode);
        self.decode.add(&other.decode);
    }
}

/// A codec, and the inputs that it takes one call each.
pub type Entry<'a> = (&'a mut dyn Codec, &'a [&'a [u8]]);

/// Times every entry in turn, `rounds` times, and verifies every round trip.
pub fn race<const N: usize>(mut entries: [Entry<'_>; N], rounds: usize) -> Result<[Lap; N]> {
    // Filled once, so that no contender pays for page faults.
    let buffer = |input: &&[u8]| vec![1u8; 2 * input.len() + 4096];
    let mut packed: [Vec<Vec<u8>>; N] =
        entries.each_ref().map(|(_, inputs)| inputs.iter().map(buffer).collect());
    let mut outputs = packed.clone();
    let mut laps: [Lap; N] = std::array::from_fn(|_| Lap::default());
    // Who goes first changes each round, since each finds the caches as the one before left them.
    let turns = || (0..rounds).flat_map(|round| (0..N).map(move |turn| (round + turn) % N));
    for at in turns() {
        let (codec, inputs) = &mut entries[at];
        packed[at].iter_mut().for_each(Vec::clear);
        laps[at]
            .encode
            .record(|| inputs.iter().zip(&mut packed[at]).for_each(|(input, out)| codec.encode(input, out)));
    }
    for at in turns() {
        let (codec, inputs) = &mut entries[at];
        outputs[at].iter_mut().for_each(Vec::clear);
        let jobs = inputs.iter().zip(&packed[at]).zip(&mut outputs[at]);
        laps[at]
            .decode
            .record(|| jobs.for_each(|((input, packed), out)| codec.decode(packed, input.len(), out)));
        ensure!(outputs[at] == *inputs, "contender {at} changed the data");
    }
    for (at, lap) in laps.iter_mut().enumerate() {
        lap.original = entries[at].1.iter().map(|input| input.len()).sum();
        lap.packed = packed[at].iter().map(Vec::len).sum();
    }
    Ok(laps)
}
