//! The checker of refutations. It solves nothing.

use dashu_int::IBig;

use super::form::Linear;
use super::refutation::{Combination, Lemmas, Oracle, Refutation};

/// Refutes just those systems for which it has a lemma that it accepts.
pub(in crate::check) struct Auditor<'a>(pub &'a Lemmas);

impl Oracle for Auditor<'_> {
    fn refutes(&self, constraints: &[Linear]) -> bool {
        self.0.get(constraints).is_some_and(|refutation| is_refutation(refutation, constraints))
    }
}

pub(super) fn is_refutation(refutation: &Refutation, constraints: &[Linear]) -> bool {
    let holds_with = |added: Linear, rest| is_refutation(rest, &[constraints, &[added]].concat());
    match refutation {
        Refutation::Sum(combination) => {
            sum(combination, constraints).is_some_and(|sum| sum.coefficients.is_empty() && sum.constant < IBig::ZERO)
        }
        Refutation::Cut(combination, rest) => {
            sum(combination, constraints).is_some_and(|sum| holds_with(sum.tightened(), rest))
        }
        Refutation::Split(constraint, both) => {
            holds_with(constraint.clone(), &both[0]) && holds_with(constraint.opposite(), &both[1])
        }
    }
}

fn sum(combination: &Combination, constraints: &[Linear]) -> Option<Linear> {
    let mut sum = Linear::default();
    for (at, factor) in combination {
        if *factor < IBig::ZERO {
            return None;
        }
        sum.add_multiple(factor, constraints.get(*at)?);
    }
    Some(sum)
}
