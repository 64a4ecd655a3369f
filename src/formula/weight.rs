//! Weights as exact fractions.

use std::collections::BTreeMap;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The weights of the positive and the negative literal, for the variables that have any.
pub(crate) type Weights = BTreeMap<usize, [RBig; 2]>;

/// The power of ten in a weight is built in full, so it has a bound.
const MAX_EXPONENT: usize = 100_000;

/// Reads `0.25`, `1e-400` or `1/3`.
pub(super) fn parse(text: &str) -> Option<RBig> {
    match text.split_once('/') {
        Some((above, below)) => Some(decimal(above)? / decimal(below).filter(|below| !below.is_zero())?),
        None => decimal(text),
    }
}

fn decimal(text: &str) -> Option<RBig> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let unsigned = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    if !unsigned.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits = RBig::from(format!("{whole}{fraction}").parse::<IBig>().ok()?);
    let exponent =
        exponent.parse::<isize>().ok().filter(|it| it.unsigned_abs() <= MAX_EXPONENT)? - fraction.len() as isize;
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs()));
    Some(if exponent < 0 { digits / power } else { digits * power })
}
