//! Exact decimal weights. A list is scaled to whole numbers for the library, and scaled back for printing.

use crate::cli::report::numbers::grouped;

/// The finest weight is 10^-38, so that a scale's power of ten fits 128 bits.
const MOST_PLACES: u32 = 38;

/// `digits` times ten to the power of `exponent`, with no zero at the end of `digits`.
#[derive(Clone, Copy)]
pub struct Decimal {
    digits: u64,
    exponent: i64,
}

/// Why a text is no weight.
pub enum Refusal {
    Negative,
    NotANumber,
    TooManyDigits,
}

impl Decimal {
    /// Reads `12`, `0.25`, `.5` or `1e-3`.
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        if text.starts_with(['-', '\u{2212}']) {
            return Err(Refusal::Negative);
        }
        let text = text.strip_prefix('+').unwrap_or(text);
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(&all) || !is_digits(power.strip_prefix(['-', '+']).unwrap_or(power)) {
            return Err(Refusal::NotANumber);
        }
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self { digits: 0, exponent: 0 });
        }
        let (Ok(digits), Ok(power)) = (significant.parse(), power.parse::<i32>()) else {
            return Err(Refusal::TooManyDigits);
        };
        let exponent = i64::from(power) + whole.len() as i64 - significant.len() as i64;
        if exponent < -i64::from(MOST_PLACES) {
            return Err(Refusal::TooManyDigits);
        }
        Ok(Self { digits, exponent })
    }

    /// The coarsest scale in which this is a whole number.
    pub fn scale(self) -> Scale {
        Scale { places: (-self.exponent).try_into().unwrap_or(0) }
    }

    /// The number in the units of `scale`, if it is whole there and fits.
    pub fn units(self, scale: Scale) -> Option<u64> {
        if self.digits == 0 {
            return Some(0);
        }
        let zeros = (self.exponent + i64::from(scale.places)).try_into().ok()?;
        self.digits.checked_mul(10_u64.checked_pow(zeros)?)
    }
}

/// What one unit of weight stands for: 10^-places. The default is for counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale {
    places: u32,
}

impl Scale {
    pub fn places(self) -> usize {
        self.places as usize
    }

    /// The exact value in its shortest form, which is also a JSON number.
    pub fn plain(self, units: u128) -> String {
        let (whole, fraction) = self.split(units);
        format!("{whole}{}", fraction.trim_end_matches('0').trim_end_matches('.'))
    }

    /// The exact value for a column: with digit groups, and with every place so that the points line up.
    pub fn aligned(self, units: u128) -> String {
        let (whole, fraction) = self.split(units);
        grouped(whole) + &fraction
    }

    /// Scales back a figure that is not exact anyway.
    pub fn real(self, units: f64) -> f64 {
        units / 10_u128.pow(self.places) as f64
    }

    /// The whole part, and the point with what follows it.
    fn split(self, units: u128) -> (u128, String) {
        let (one, places) = (10_u128.pow(self.places), self.places());
        (units / one, if places == 0 { String::new() } else { format!(".{:0places$}", units % one) })
    }
}
