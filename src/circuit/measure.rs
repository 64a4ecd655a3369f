//! Counting the models of a d-DNNF, by number or by weight.
//!
//! Conjuncts share no variable, so their counts multiply. Disjuncts share no model, so theirs add up (Darwiche and
//! Marquis, *A Knowledge Compilation Map*, 2002). One pass from the leaves to the root is enough.

use dashu_base::Sign;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::count::Number;
use super::dag::{Dag, Gate};
use super::share::{Precision, Share};
use super::smooth::smooth;
use crate::base::hash::HashSet;
use crate::base::limits::{Limits, Stop};
use crate::formula::Weights;
use crate::sat::Lit;

/// How much each literal counts, where no weight is negative.
#[derive(Clone)]
pub(crate) struct Measure {
    weights: Weights,
    precision: Precision,
}

impl Measure {
    /// Each model counts 1.
    pub(super) const PLAIN: Measure = Measure { weights: Weights::new(), precision: Precision::EXACT };

    /// Counts by weight if there are `weights`. `None` if one of them is negative.
    pub(crate) fn new(weights: Option<&Weights>) -> Option<Measure> {
        let Some(weights) = weights else { return Some(Measure::PLAIN) };
        if weights.values().flatten().any(|weight| weight.sign() == Sign::Negative) {
            return None;
        }
        Some(Measure { weights: weights.clone(), precision: Precision::WEIGHTED })
    }

    /// The literal's part of its variable's whole weight.
    pub(crate) fn literal(&self, literal: Lit) -> Share {
        match self.weights.get(&literal.variable()) {
            Some(both @ [yes, no]) if yes != no => Share::near(&(weight(both, literal) / (yes + no))),
            _ => Share::power_of_two(-1),
        }
    }

    pub(crate) fn join<'a>(&self, gate: Gate, parts: impl Iterator<Item = &'a Share>) -> Share {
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
            if is_counted(variable) {
                // Its two weights take the place of the factor 2 that it has got above.
                total = total.times(&Share::near(&(yes + no)), self.precision);
                total = total.times(&Share::power_of_two(-1), self.precision);
            } else {
                total = total.times(&Share::near(yes), self.precision);
            }
        }
        match self.precision {
            Precision::EXACT => Number::Whole(total.to_ratio().into_parts().0.into_parts().1),
            _ => Number::Fraction(total.without_errors().to_ratio()),
        }
    }
}

fn weight(both: &[RBig; 2], literal: Lit) -> &RBig {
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
    let weighted = weights.keys().copied().filter(|&variable| is_counted(variable));
    let dag = smooth(dag, weighted, limits)?;

    // The two weights of a variable are brought to one denominator, which is left out for now.
    let numerator = |literal: Lit| match weights.get(&literal.variable()) {
        Some(both) => weight(both, literal).numerator() * weight(both, !literal).denominator(),
        None => IBig::ONE,
    };
    let sum = dag.evaluate(limits, |node, values: &[IBig]| {
        let parts = dag.children(node).iter().map(|&child| &values[child as usize]);
        match dag.gate(node) {
            Gate::Literal(literal) => numerator(literal),
            Gate::And => parts.product(),
            Gate::Or => parts.sum(),
        }
    })?;

    let occurring: HashSet<usize> = dag.literals().map(Lit::variable).collect();
    let mut total = RBig::from(sum << (variables - occurring.len()));
    for (&variable, [yes, no]) in weights {
        total = if is_counted(variable) { total / (yes.denominator() * no.denominator()) } else { total * yes };
    }
    Ok(Number::Fraction(total))
}
