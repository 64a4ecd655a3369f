//! Fractions as people read and write them.

use std::fmt;
use std::str::FromStr;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::base::error::Error;
use crate::base::source::excerpt;
use crate::formula::parse_weight;

/// The significant digits that are shown.
const DIGITS: isize = 16;
/// The exponent of the smallest number that is written out.
const LEAST_PLAIN_EXPONENT: isize = -6;

/// A weight, a cost or a probability: a fraction of any magnitude.
///
/// It is read exactly from `0.25`, `1e-400` or `1/3`. It displays to 16 digits, with an exponent only if it is very
/// large or very small.
///
/// ```
/// use linkless::Decimal;
///
/// assert_eq!("25/2".parse::<Decimal>()?.to_string(), "12.5");
/// assert_eq!("20e-401".parse::<Decimal>()?.to_string(), "2e-400");
/// assert_eq!(Decimal::try_from(0.1)?, "1/10".parse()?);
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(pub(super) RBig);

impl Decimal {
    /// The nearest double. Beyond their range that is 0 or infinite.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Decimal, Error> {
        let help = "write a decimal, `1e-400` or `1/3`";
        parse_weight(text)
            .map(Decimal)
            .ok_or_else(|| Error::input(format!("`{}` is not a number; {help}", excerpt(text))))
    }
}

/// The shortest decimal that stands for the double, so 0.1 is a tenth. Only a finite one has that.
impl TryFrom<f64> for Decimal {
    type Error = Error;

    fn try_from(number: f64) -> Result<Decimal, Error> {
        format!("{number:e}").parse()
    }
}

impl From<i64> for Decimal {
    fn from(number: i64) -> Decimal {
        Decimal(number.into())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_zero() {
            return write!(out, "0");
        }
        let rounded = Rounded::new(&self.0, DIGITS);
        let Rounded { sign, digits, exponent } = &rounded;
        if !(LEAST_PLAIN_EXPONENT..DIGITS).contains(exponent) {
            return write!(out, "{rounded}");
        }
        if *exponent < 0 {
            return write!(out, "{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() - 1));
        }
        let places = *exponent as usize + 1;
        if digits.len() <= places {
            write!(out, "{sign}{digits:0<places$}")
        } else {
            write!(out, "{sign}{}.{}", &digits[..places], &digits[places..])
        }
    }
}

/// The first digits of a number that is not zero. It displays with an exponent, as in `1.25e+1`.
pub(super) struct Rounded {
    sign: &'static str,
    /// The last is no zero.
    digits: String,
    /// The power of ten of the first digit.
    exponent: isize,
}

impl Rounded {
    pub(super) fn new(ratio: &RBig, digits: isize) -> Rounded {
        // Move the point behind the last digit that is wanted, and round there.
        let log10 = log10_of_quotient(&ratio.numerator().unsigned_abs(), ratio.denominator());
        let mut shift = digits - 1 - log10.floor() as isize;
        let power = RBig::from(UBig::from(10u8).pow(shift.unsigned_abs()));
        let mut shifted = if shift < 0 { ratio / power } else { ratio * power };
        // Just below a power of ten the logarithm is rounded up, which would lose a digit.
        if shifted.trunc().unsigned_abs() < UBig::from(10u8).pow(digits as usize - 1) {
            shifted *= RBig::from(10u8);
            shift += 1;
        }
        let digits = shifted.round().unsigned_abs().to_string();
        Rounded {
            sign: if ratio.sign() == Sign::Negative { "-" } else { "" },
            exponent: digits.len() as isize - 1 - shift,
            digits: digits.trim_end_matches('0').into(),
        }
    }
}

impl fmt::Display for Rounded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, decimals) = self.digits.split_at(1);
        let point = if decimals.is_empty() { "" } else { "." };
        write!(out, "{}{first}{point}{decimals}e{:+}", self.sign, self.exponent)
    }
}

/// Either number may be far beyond a double, so only the first 64 bits of each are converted.
pub(super) fn log10_of_quotient(above: &UBig, below: &UBig) -> f64 {
    let dropped = |number: &UBig| number.bit_len().saturating_sub(64);
    let leading = |number: &UBig| (number >> dropped(number)).to_f64().value();
    let doublings = dropped(above) as f64 - dropped(below) as f64;
    (leading(above) / leading(below)).log10() + doublings * std::f64::consts::LOG10_2
}
