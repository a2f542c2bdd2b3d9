//! Exact weights: integers, decimals, percentages and fractions, and their common unit.

use num_integer::gcd;

use crate::cli::explain::scale::{MOST_PLACES, Scale};

/// A decimal of this many digits is what a program prints of a float, so its last digits mean nothing.
const FLOAT_DIGITS: usize = 15;

/// The fractions that books print as one character.
const PRINTED_FRACTIONS: [(&str, &str); 18] = [
    ("½", "1/2"),
    ("⅓", "1/3"),
    ("⅔", "2/3"),
    ("¼", "1/4"),
    ("¾", "3/4"),
    ("⅕", "1/5"),
    ("⅖", "2/5"),
    ("⅗", "3/5"),
    ("⅘", "4/5"),
    ("⅙", "1/6"),
    ("⅚", "5/6"),
    ("⅐", "1/7"),
    ("⅛", "1/8"),
    ("⅜", "3/8"),
    ("⅝", "5/8"),
    ("⅞", "7/8"),
    ("⅑", "1/9"),
    ("⅒", "1/10"),
];

#[derive(Clone, Copy)]
pub struct Weight {
    numerator: u128,
    denominator: u128,
    form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Decimal,
    /// A decimal that has been rounded already, and may be again.
    Float,
    Fraction,
}

/// Why a text is no weight.
pub enum Refusal {
    Negative,
    NotANumber,
    ZeroDenominator,
    TooManyDigits,
}

/// Whether a text is meant as a number, though it may be a bad one, or have commas.
pub fn is_numeric(text: &str) -> bool {
    let is_mark = |character| "+-\u{2212}.,/\u{2044}%'".contains(character) || char::is_whitespace(character);
    let text = text.trim_matches(is_mark);
    text.starts_with(char::is_numeric)
        && text.ends_with(char::is_numeric)
        && text.chars().all(|next| next.is_numeric() || is_mark(next) || matches!(next, 'e' | 'E'))
}

impl Weight {
    /// Reads `12`, `0.25`, `.5`, `1e-3`, `45%` or `1/3`.
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        let text = PRINTED_FRACTIONS.iter().find(|pair| pair.0 == text).map_or(text, |pair| pair.1);
        if let Some(percentage) = text.strip_suffix('%') {
            return Self::decimal(percentage.trim_end(), -2);
        }
        let Some((above, below)) = text.split_once(['/', '\u{2044}']) else { return Self::decimal(text, 0) };
        let (above, below) = (Self::decimal(above.trim_end(), 0)?, Self::decimal(below.trim_start(), 0)?);
        let product = |one: u128, other| one.checked_mul(other).ok_or(Refusal::TooManyDigits);
        let numerator = product(above.numerator, below.denominator)?;
        let denominator = product(above.denominator, below.numerator)?;
        if denominator == 0 {
            return Err(Refusal::ZeroDenominator);
        }
        let divisor = gcd(numerator, denominator);
        Ok(Self { numerator: numerator / divisor, denominator: denominator / divisor, form: Form::Fraction })
    }

    /// The decimal in `text`, times ten to the power of `shift`.
    fn decimal(text: &str, shift: i64) -> Result<Self, Refusal> {
        if text.starts_with(['-', '\u{2212}']) && is_numeric(text) {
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
            return Ok(Self { numerator: 0, denominator: 1, form: Form::Decimal });
        }
        let is_long = significant.trim_start_matches('0').len() >= FLOAT_DIGITS;
        let exact = || {
            let places = significant.len() as i64 - whole.len() as i64;
            let exponent = i64::from(power.parse::<i32>().ok()?) + shift - places;
            let ten_to = |exponent: i64| 10_u128.checked_pow(exponent.max(0).try_into().ok()?);
            Some(Self {
                numerator: significant.parse::<u128>().ok()?.checked_mul(ten_to(exponent)?)?,
                denominator: ten_to(-exponent)?,
                form: if is_long && exponent < 0 { Form::Float } else { Form::Decimal },
            })
        };
        exact().ok_or(Refusal::TooManyDigits)
    }

    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// The weight in units of which `one` make 1, if it is whole there, or a float, and fits.
    fn units(self, one: u128) -> Option<u64> {
        let units = if one.is_multiple_of(self.denominator) {
            self.numerator.checked_mul(one / self.denominator)?
        } else {
            let unit = (self.form == Form::Float).then(|| self.denominator / one)?;
            Some(self.numerator.checked_add(unit / 2)? / unit).filter(|&units| units > 0)?
        };
        units.try_into().ok()
    }
}

/// A weight that does not fit 64 bits in the unit that the list needs.
pub struct Overflow {
    pub index: usize,
    /// That unit, if it could be found.
    pub scale: Option<Scale>,
}

/// The weights as whole numbers of one unit. Floats lose their last digits if nothing else fits.
pub fn in_common_units(weights: &[Weight]) -> Result<(Vec<u64>, Scale), Overflow> {
    let one = weights.iter().enumerate().try_fold(1, |one: u128, (index, weight)| {
        (one / gcd(one, weight.denominator))
            .checked_mul(weight.denominator)
            .ok_or(Overflow { index, scale: None })
    })?;
    let has_fractions = weights.iter().any(|weight| weight.form == Form::Fraction);
    let counted_in = |one| {
        let scale = Scale::new(one, has_fractions);
        let units =
            |(index, weight): (_, &Weight)| weight.units(one).ok_or(Overflow { index, scale: Some(scale) });
        Ok((weights.iter().enumerate().map(units).collect::<Result<_, _>>()?, scale))
    };
    counted_in(one).or_else(|overflow| {
        let mut coarser = (0..MOST_PLACES).rev().map(|places| 10_u128.pow(places));
        coarser.find_map(|one| counted_in(one).ok()).ok_or(overflow)
    })
}
