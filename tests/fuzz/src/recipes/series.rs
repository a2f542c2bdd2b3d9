//! The integers behind one field of an array, or one column of a table.

use fastrand::Rng;

use crate::script::Script;

#[derive(Clone)]
pub struct Series {
    trend: u8,
    step: i64,
    start: i64,
    last: i64,
    last_neighbour: i64,
}

impl Series {
    pub fn read(script: &mut Script) -> Self {
        let (trend, step, start) = (script.byte(), script.byte(), script.byte());
        // Small steps are the most common, and the largest wrap.
        let step = 1 << [step % 4, step % 8, step % 16, step % 63][usize::from(step / 64)];
        let start =
            [0, -500, 1_700_000_000, i64::MAX, i64::MIN][usize::from(start % 5)] >> (start / 5 % 2 * 32);
        Self { trend, step, start, last: start, last_neighbour: 0 }
    }

    /// The value at `index`, where `neighbour` is that of the field or column before.
    pub fn next(&mut self, index: usize, neighbour: i64, rng: &mut Rng) -> i64 {
        let (noise, period) = (rng.i64(-self.step..=self.step), 5 + usize::from(self.trend));
        let (base, offset) = match self.trend % 11 {
            0 => (self.last, noise),
            1 => (self.last, self.step),
            2 => (self.start, noise),
            3 => (self.start, ((index as f64 * 9.0 / period as f64).sin() * 99.0 * self.step as f64) as i64),
            4 => (self.last, noise.wrapping_mul(period as i64)),
            5 => (self.start, Rng::with_seed(rng.u64(..period as u64)).i64(0..=self.step)),
            6 => (self.last, if rng.usize(..period) == 0 { noise } else { 0 }),
            7 => (noise / 4, Rng::with_seed((index % period) as u64).i64(0..1 << 14)),
            8 => (neighbour, noise / 2),
            9 => (self.last_neighbour, noise / 2),
            _ => (self.start, Rng::with_seed(neighbour as u64).i64(0..=self.step)),
        };
        (self.last, self.last_neighbour) = (base.wrapping_add(offset), neighbour);
        self.last
    }
}
