//! Weights and factors as exact fractions.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::bounds::MAX_VARIABLES;

/// The weights of the positive and the negative literal, for the variables that have any.
pub(crate) type Weights = BTreeMap<usize, [RBig; 2]>;

/// The power of ten in a weight is built in full, so it has a bound.
const MAX_EXPONENT: usize = 100_000;

/// What a preprocessor has taken out of a formula's count.
#[derive(Clone)]
pub(crate) struct Factor {
    pub(crate) value: RBig,
    /// As the file has it.
    pub(super) text: String,
}

impl Factor {
    /// Reads a weight, or a power such as `2**5` or `2^5`.
    pub(super) fn parse(text: &str) -> Option<Factor> {
        let value = match text.split_once("**").or_else(|| text.split_once('^')) {
            Some((base, exponent)) => power(base.parse().ok()?, exponent.parse().ok()?)?.into(),
            None => parse(text)?,
        };
        Some(Factor { value, text: text.into() })
    }

    /// Its value, if a count without weights can have that.
    pub(crate) fn whole(&self) -> Option<UBig> {
        if self.value.denominator().is_one() { self.value.numerator().clone().try_into().ok() } else { None }
    }
}

/// `None` if it is far beyond the count of any file that is read.
fn power(base: UBig, exponent: usize) -> Option<UBig> {
    let bits = base.bit_len().max(1).checked_mul(exponent)?;
    (bits <= 2 * MAX_VARIABLES).then(|| base.pow(exponent))
}

/// Reads `0.25`, `1e-400` or `1/3`.
pub(crate) fn parse(text: &str) -> Option<RBig> {
    let Some((above, below)) = text.split_once('/') else { return decimal(text) };
    let below = decimal(below)?;
    if below.is_zero() { None } else { Some(decimal(above)? / below) }
}

fn decimal(text: &str) -> Option<RBig> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let unsigned = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    if !unsigned.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent: isize = exponent.parse().ok()?;
    if exponent.unsigned_abs() > MAX_EXPONENT {
        return None;
    }

    // Without its point, the mantissa is too large by a power of ten for each decimal.
    let digits = RBig::from(format!("{whole}{fraction}").parse::<IBig>().ok()?);
    let exponent = exponent - fraction.len() as isize;
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs()));
    Some(if exponent < 0 { digits / power } else { digits * power })
}
