//! Linear forms with integer coefficients.

use std::collections::BTreeMap;
use std::ops::{Add, Neg, Sub};

use dashu_base::{DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A sum of numbered unknowns, each times a coefficient that is not zero, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::check) struct Linear {
    pub coefficients: BTreeMap<usize, IBig>,
    pub constant: IBig,
}

impl Linear {
    pub fn number(value: impl Into<IBig>) -> Linear {
        Linear { coefficients: BTreeMap::new(), constant: value.into() }
    }

    pub fn unknown(unknown: usize) -> Linear {
        Linear { coefficients: BTreeMap::from([(unknown, IBig::ONE)]), constant: IBig::ZERO }
    }

    pub fn add_multiple(&mut self, factor: &IBig, other: &Linear) {
        self.constant += factor * &other.constant;
        for (&unknown, coefficient) in &other.coefficients {
            let sum = self.coefficients.remove(&unknown).unwrap_or_default() + factor * coefficient;
            if !sum.is_zero() {
                self.coefficients.insert(unknown, sum);
            }
        }
    }

    pub fn times(&self, factor: &IBig) -> Linear {
        let mut product = Linear::default();
        product.add_multiple(factor, self);
        product
    }

    pub fn plus(mut self, constant: i64) -> Linear {
        self.constant += constant;
        self
    }

    /// Over the integers, the constraint that holds just where this one does not.
    pub fn opposite(&self) -> Linear {
        (-self).plus(-1)
    }

    /// The same constraint over the integers, with no common divisor: `2x - 1 >= 0` becomes `x - 1 >= 0`.
    pub fn tightened(&self) -> Linear {
        let magnitudes = self.coefficients.values().map(UnsignedAbs::unsigned_abs);
        let divisor = IBig::from(magnitudes.reduce(|a, b| a.gcd(b)).unwrap_or(UBig::ONE));
        Linear {
            coefficients: self.coefficients.iter().map(|(&unknown, it)| (unknown, it / &divisor)).collect(),
            constant: (&self.constant).div_euclid(&divisor),
        }
    }

    /// An unknown that has no value is zero.
    pub fn value_at(&self, values: &BTreeMap<usize, IBig>) -> IBig {
        let products = self.coefficients.iter().filter_map(|(unknown, it)| Some(it * values.get(unknown)?));
        products.sum::<IBig>() + &self.constant
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: &Linear) -> Linear {
        let mut sum = self.clone();
        sum.add_multiple(&IBig::ONE, other);
        sum
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: &Linear) -> Linear {
        let mut difference = self.clone();
        difference.add_multiple(&IBig::NEG_ONE, other);
        difference
    }
}

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self.times(&IBig::NEG_ONE)
    }
}
