//! A model count, and how it is written.

use std::fmt;
use std::io::Write;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::decimal::{Decimal, Rounded, log10_of_quotient};
use crate::base::error::Error;
use crate::formula::Formula;

/// The significant digits of a weighted count.
const DIGITS: isize = 20;
/// The decimals of the logarithm. A double has no more for a count of a thousand digits.
const LOG_DECIMALS: usize = 12;

/// A model count. It displays as the number alone: a whole one in full, and a weighted one to 20 digits.
pub struct Count {
    pub(crate) number: Number,
    pub(crate) is_satisfiable: bool,
    pub(crate) is_projected: bool,
}

pub(crate) enum Number {
    Whole(UBig),
    /// A weighted count, even if it happens to be whole.
    Fraction(RBig),
}

impl Count {
    /// Whether it is a sum of weights, and not a number of models.
    pub fn is_weighted(&self) -> bool {
        matches!(self.number, Number::Fraction(_))
    }

    /// Its value, which displays to 16 digits and converts to a double.
    pub fn to_decimal(&self) -> Decimal {
        Decimal(match &self.number {
            Number::Whole(number) => number.clone().into(),
            Number::Fraction(ratio) => ratio.clone(),
        })
    }

    /// Writes the four lines of the Model Counting Competition's form.
    pub fn write_report(&self, out: &mut dyn Write) -> Result<(), Error> {
        let status = if self.is_satisfiable { "SATISFIABLE" } else { "UNSATISFIABLE" };
        let projected = if self.is_projected { "p" } else { "" };
        let (kind, notation) = match self.number {
            Number::Whole(_) => ("mc", "int"),
            Number::Fraction(_) => ("wmc", "float"),
        };
        let negative = if self.number.is_negative() { "neg" } else { "" };
        let mut log10 = format!("{:.LOG_DECIMALS$}", self.number.log10());
        if log10.parse() == Ok(0.0) {
            log10.retain(|letter| letter != '-');
        }

        // In one piece, so that a run that is stopped has written all or nothing.
        let report = format!(
            "s {status}\n\
             c s type {projected}{kind}\n\
             c s {negative}log10-estimate {log10}\n\
             c s exact arb {notation} {self}\n"
        );
        Ok(out.write_all(report.as_bytes())?)
    }

    /// The count of a formula, from that of its clauses: times the factor of its `c MUST MULTIPLY BY` line.
    pub(crate) fn with_factor_of(mut self, formula: &Formula) -> Count {
        let Some(factor) = formula.cnf().and_then(|cnf| cnf.factor.as_ref()) else { return self };
        self.number = match (self.number, factor.whole()) {
            (Number::Whole(number), Some(whole)) => {
                self.is_satisfiable &= !whole.is_zero();
                Number::Whole(number * whole)
            }
            (Number::Whole(number), None) => Number::Fraction(RBig::from(number) * &factor.value),
            (Number::Fraction(ratio), _) => Number::Fraction(ratio * &factor.value),
        };
        self
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.number {
            Number::Whole(number) => write!(out, "{number}"),
            Number::Fraction(ratio) if ratio.is_zero() => write!(out, "0"),
            Number::Fraction(ratio) => write!(out, "{}", Rounded::new(ratio, DIGITS)),
        }
    }
}

impl Number {
    fn is_negative(&self) -> bool {
        matches!(self, Number::Fraction(ratio) if ratio.sign() == Sign::Negative)
    }

    /// The decimal logarithm of the magnitude.
    fn log10(&self) -> f64 {
        match self {
            Number::Whole(number) => log10_of_quotient(number, &UBig::ONE),
            Number::Fraction(ratio) => log10_of_quotient(&ratio.numerator().unsigned_abs(), ratio.denominator()),
        }
    }
}
