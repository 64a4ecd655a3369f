//! Counting the models of a d-DNNF, and writing the count.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::dag::{Dag, Gate};
use super::share::{Precision, Share};
use super::smooth::smooth;
use crate::base::hash::HashSet;
use crate::base::limits::{Limits, Stop};
use crate::formula::Weights;
use crate::sat::Lit;

pub(crate) enum Number {
    Whole(UBig),
    Fraction(RBig),
}

/// How much each literal counts, where no weight is negative.
pub(crate) struct Measure {
    weights: Weights,
    precision: Precision,
}

impl Measure {
    /// Counts by weight if there are `weights`. `None` if one of them is negative.
    pub(crate) fn new(weights: Option<&Weights>) -> Option<Measure> {
        let precision = if weights.is_some() { Precision::WEIGHTED } else { Precision::EXACT };
        let weights = weights.cloned().unwrap_or_default();
        weights
            .values()
            .flatten()
            .all(|weight| weight.sign() == Sign::Positive)
            .then_some(Measure { weights, precision })
    }

    pub(crate) fn literal(&self, literal: Lit) -> Share {
        match self.weights.get(&literal.variable()).filter(|[yes, no]| yes != no) {
            Some(both) => Share::near(&(weight(both, literal) / (&both[0] + &both[1]))),
            None => Share::power_of_two(-1),
        }
    }

    pub(super) fn join<'a>(&self, gate: Gate, parts: impl Iterator<Item = &'a Share>) -> Share {
        match gate {
            Gate::And => parts.fold(Share::ONE, |product, part| product.times(part, self.precision)),
            _ => parts.fold(Share::ZERO, |sum, part| sum.plus(part, self.precision)),
        }
    }

    /// The share of a d-DNNF, in one pass.
    pub(crate) fn share(&self, dag: &Dag, limits: &Limits) -> Result<Share, Stop> {
        dag.evaluate(limits, |node, values: &[Share]| match dag.gate(node) {
            Gate::Literal(literal) => self.literal(literal),
            gate => self.join(gate, dag.children(node).iter().map(|&child| &values[child as usize])),
        })
    }

    /// The count that a share comes to over so many variables. A variable with weights that is not among them is
    /// defined by the others and has equal weights, so it gives each model that one.
    pub(crate) fn count(&self, share: Share, variables: usize, is_counted: impl Fn(usize) -> bool) -> Number {
        let mut total = share.times(&Share::power_of_two(variables as i64), self.precision);
        for (&variable, [yes, no]) in &self.weights {
            let (weight, halvings) = if is_counted(variable) { (yes + no, -1) } else { (yes.clone(), 0) };
            total = total
                .times(&Share::near(&weight), self.precision)
                .times(&Share::power_of_two(halvings), self.precision);
        }
        match self.precision {
            Precision::EXACT => Number::Whole(total.to_ratio().into_parts().0.into_parts().1),
            _ => Number::Fraction(total.to_ratio()),
        }
    }
}

fn weight<T>(both: &[T; 2], literal: Lit) -> &T {
    &both[usize::from(!literal.is_positive())]
}

/// As [`Measure::count`], for any weights. Negative ones can cancel to any degree, and two can add up to nothing,
/// so this smooths and computes with integers.
pub(crate) fn count_exactly(
    dag: &Dag,
    variables: usize,
    is_counted: impl Fn(usize) -> bool,
    weights: &Weights,
    limits: &Limits,
) -> Result<Number, Stop> {
    let dag = smooth(dag, weights.keys().copied().filter(|&variable| is_counted(variable)), limits)?;
    let occurring: HashSet<_> = dag.literals().map(Lit::variable).collect();
    let scaled = |both, literal: Lit| weight::<RBig>(both, literal).numerator() * weight(both, !literal).denominator();
    let total = dag.evaluate(limits, |node, values: &[IBig]| {
        let parts = dag.children(node).iter().map(|&child| &values[child as usize]);
        match dag.gate(node) {
            Gate::Literal(literal) => weights.get(&literal.variable()).map_or(IBig::ONE, |both| scaled(both, literal)),
            Gate::And => parts.product(),
            Gate::Or => parts.sum(),
        }
    })?;
    let scale = |total: RBig, (&variable, [yes, no]): (&usize, &[RBig; 2])| match is_counted(variable) {
        true => total / (yes.denominator() * no.denominator()),
        false => total * yes,
    };
    Ok(Number::Fraction(weights.iter().fold((total << (variables - occurring.len())).into(), scale)))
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
