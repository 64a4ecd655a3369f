//! Counting the models of a d-DNNF, in one pass and with no smoothing.
//!
//! A node's value is its share of all assignments, so a variable that a disjunct lacks needs no care.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Sign};
use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::dag::{Dag, Gate};
use super::smooth::smooth;
use crate::limits::{Limits, Stop};
use crate::logic::Lit;

/// Bits of a weighted share. With no negative weight nothing cancels, so each operation loses at most the last
/// one, and 25 digits survive a billion of them.
const PRECISION: usize = 120;

type Float = FBig<HalfEven, 2>;

/// The weights of the positive and the negative literal, for the variables that have any.
pub(crate) type Weights = BTreeMap<usize, [RBig; 2]>;

pub(crate) enum Number {
    Whole(UBig),
    Fraction(RBig),
}

/// The number of models over so many variables, which include the circuit's.
pub(crate) fn count(dag: &Dag, variables: usize, limits: &Limits) -> Result<UBig, Stop> {
    // The share is `numerator / 2^halvings`.
    let (numerator, halvings) = dag.evaluate(limits, |node, values: &[(UBig, usize)]| {
        let parts = || dag.children(node).iter().map(|&child| &values[child as usize]);
        match dag.gate(node) {
            Gate::Literal(_) => (UBig::ONE, 1),
            Gate::And => {
                (parts().map(|part| &part.0).filter(|it| !it.is_one()).product(), parts().map(|part| part.1).sum())
            }
            Gate::Or => {
                let halvings = parts().map(|part| part.1).max().unwrap_or(0);
                let sum: UBig = parts().map(|part| &part.0 << (halvings - part.1)).sum();
                let common = sum.trailing_zeros().unwrap_or(0);
                (sum >> common, halvings - common)
            }
        }
    })?;
    Ok(numerator << (variables - halvings))
}

/// The weighted count over so many variables, which include the circuit's and those of `weights`.
pub(crate) fn weighted_count(dag: &Dag, variables: usize, weights: &Weights, limits: &Limits) -> Result<RBig, Stop> {
    if weights.values().flatten().any(|weight| weight.sign() == Sign::Negative) {
        return exact_weighted_count(dag, variables, weights, limits);
    }
    let float = |ratio: &RBig| -> Float { ratio.to_float(PRECISION).value() };
    let mut scale = float(&RBig::ONE) << (variables - weights.len()) as isize;
    for [yes, no] in weights.values() {
        limits.check()?;
        scale *= float(&(yes + no));
    }
    if scale == Float::ZERO {
        return Ok(RBig::ZERO);
    }
    let share = dag.evaluate(limits, |node, values: &[Float]| {
        let parts = dag.children(node).iter().map(|&child| &values[child as usize]);
        match dag.gate(node) {
            Gate::Literal(literal) => match weights.get(&literal.variable()) {
                Some(both) => float(&(weight(both, literal) / (&both[0] + &both[1]))),
                None => float(&RBig::ONE) >> 1,
            },
            Gate::And => parts.product(),
            Gate::Or => parts.sum(),
        }
    })?;
    Ok(RBig::try_from(share * scale).expect("the product is finite"))
}

fn weight<T>(both: &[T; 2], literal: Lit) -> &T {
    &both[usize::from(!literal.is_positive())]
}

/// Negative weights can cancel to any degree, and two can add up to nothing, so this smooths and uses integers.
fn exact_weighted_count(dag: &Dag, variables: usize, weights: &Weights, limits: &Limits) -> Result<RBig, Stop> {
    let dag = smooth(dag, weights.keys().copied(), limits)?;
    let mut occurring: Vec<_> = dag.literals().map(Lit::variable).collect();
    occurring.sort_unstable();
    occurring.dedup();
    let denominator = |[yes, no]: &[RBig; 2]| yes.denominator() * no.denominator();
    let total = dag.evaluate(limits, |node, values: &[IBig]| {
        let parts = dag.children(node).iter().map(|&child| &values[child as usize]);
        match dag.gate(node) {
            Gate::Literal(literal) => weights
                .get(&literal.variable())
                .map_or(IBig::ONE, |both| weight(both, literal).numerator() * weight(both, !literal).denominator()),
            Gate::And => parts.product(),
            Gate::Or => parts.sum(),
        }
    })?;
    Ok(RBig::from_parts(total << (variables - occurring.len()), weights.values().map(denominator).product()))
}

impl Number {
    pub(crate) fn is_negative(&self) -> bool {
        matches!(self, Number::Fraction(ratio) if ratio.sign() == Sign::Negative)
    }

    /// The decimal logarithm of the magnitude.
    pub(crate) fn log10(&self) -> f64 {
        let log10 = |number: &UBig| {
            let dropped = number.bit_len().saturating_sub(64);
            (number >> dropped).to_f64().value().log10() + dropped as f64 * std::f64::consts::LOG10_2
        };
        match self {
            Number::Whole(number) => log10(number),
            Number::Fraction(ratio) => log10(&ratio.numerator().clone().into_parts().1) - log10(ratio.denominator()),
        }
    }
}

/// A whole number in full. A fraction in scientific notation, rounded to 20 digits.
impl std::fmt::Display for Number {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const DIGITS: isize = 20;
        let ratio = match self {
            Number::Whole(number) => return write!(out, "{number}"),
            Number::Fraction(ratio) if ratio.is_zero() => return write!(out, "0"),
            Number::Fraction(ratio) => ratio,
        };
        let shift = DIGITS - 1 - self.log10().floor() as isize;
        let power = RBig::from(UBig::from(10u8).pow(shift.unsigned_abs()));
        let (sign, digits) = if shift < 0 { ratio / power } else { ratio * power }.round().into_parts();
        let (sign, digits) = (if sign == Sign::Negative { "-" } else { "" }, digits.to_string());
        let decimals = digits[1..].trim_end_matches('0');
        let point = if decimals.is_empty() { "" } else { "." };
        write!(out, "{sign}{}{point}{decimals}e{:+}", &digits[..1], digits.len() as isize - 1 - shift)
    }
}
