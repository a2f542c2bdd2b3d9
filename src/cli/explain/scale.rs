//! Weights are whole numbers for the library. A scale turns them back into what the user gave.

use num_integer::gcd;

use crate::cli::report::numbers::grouped;

/// The finest decimal place whose power of ten fits 128 bits.
pub const MOST_PLACES: u32 = 38;
/// Above this a fraction tells a reader less than a rounded decimal does.
const LARGEST_SHOWN_DENOMINATOR: u128 = 1_000_000_000;
/// The places of such a decimal.
const ROUNDED_PLACES: usize = 9;

/// What one unit of weight stands for. The default is for counts.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The units in a weight of 1.
    one: u128,
    /// The decimal places in which every weight is exact, if there are any.
    places: Option<u32>,
    /// Whether the user wrote fractions, and so expects them.
    has_fractions: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self::new(1, false)
    }
}

impl Scale {
    pub fn new(one: u128, has_fractions: bool) -> Self {
        let places = (0..=MOST_PLACES).find(|&places| 10_u128.pow(places).is_multiple_of(one));
        Self { one, places, has_fractions }
    }

    /// The scale in which `total` units are 1.
    pub fn of_shares(self, total: u128) -> Self {
        Self::new(total.max(1), self.has_fractions)
    }

    /// The decimal places of [`aligned`](Self::aligned), unless it writes fractions.
    pub fn places(self) -> Option<usize> {
        self.places.filter(|_| !self.has_fractions).map(|places| places as usize)
    }

    /// A JSON number, with every digit if they come to an end.
    pub fn number(self, units: u128) -> String {
        let divisor = gcd(units, self.one);
        match Self::new(self.one / divisor, false).split(units / divisor) {
            Some((whole, fraction)) => format!("{whole}{fraction}"),
            None => self.real(units as f64).to_string(),
        }
    }

    /// The value in its shortest form.
    pub fn plain(self, units: u128) -> String {
        if self.places().is_some() {
            return grouped(self.number(units));
        }
        let divisor = gcd(units, self.one);
        match (units / divisor, self.one / divisor) {
            (whole, 1) => grouped(whole),
            (above, below @ ..=LARGEST_SHOWN_DENOMINATOR) => format!("{above}/{below}"),
            _ => grouped(format!("{:.ROUNDED_PLACES$}", self.real(units as f64))),
        }
    }

    /// The value for a column: a decimal has every place, so that the points line up.
    pub fn aligned(self, units: u128) -> String {
        match self.places().and_then(|_| self.split(units)) {
            Some((whole, fraction)) => grouped(whole) + &fraction,
            None => self.plain(units),
        }
    }

    /// Scales back a figure that is not exact anyway.
    pub fn real(self, units: f64) -> f64 {
        units / self.one as f64
    }

    /// The whole part, and the point with what follows it.
    fn split(self, units: u128) -> Option<(u128, String)> {
        let places = self.places?;
        let digits = units % self.one * (10_u128.pow(places) / self.one);
        let fraction = if places == 0 { String::new() } else { format!(".{digits:00$}", places as usize) };
        Some((units / self.one, fraction))
    }
}
