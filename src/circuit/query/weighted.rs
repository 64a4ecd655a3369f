//! Marginals and samples by weight, on a smooth d-DNNF.
//!
//! In a smooth circuit each model has a literal of every variable in its tree. So a marginal is the derivative of the
//! count by one literal, times its weight (Darwiche, *A Differential Approach to Inference in Bayesian Networks*, 2003).
//! That takes no subtraction, so where no weight is negative, even a tiny marginal keeps its digits in floating point.
//! Negative weights can cancel to any degree, and get integers.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::weights::Weights;
use crate::base::limits::{Limits, Stop};
use crate::circuit::dag::{Dag, Gate};
use crate::circuit::share::{Precision, Share};
use crate::sat::Lit;

/// A kind of number. Its default is zero.
trait Value: Clone + Default {
    const ONE: Self;
    fn plus(self, other: &Self) -> Self;
    fn times(self, other: &Self) -> Self;
}

impl Value for Share {
    const ONE: Share = Share::ONE;

    fn plus(self, other: &Share) -> Share {
        self.plus(other, Precision::WEIGHTED)
    }

    fn times(self, other: &Share) -> Share {
        self.times(other, Precision::WEIGHTED)
    }
}

impl Value for IBig {
    const ONE: IBig = IBig::ONE;

    fn plus(self, other: &IBig) -> IBig {
        self + other
    }

    fn times(self, other: &IBig) -> IBig {
        self * other
    }
}

/// The weight of the models in which a variable is true, in the order of the variables. It leaves out those that are
/// true in none.
pub(super) fn marginals(dag: &Dag, weights: &Weights, limits: &Limits) -> Result<Vec<(usize, RBig)>, Stop> {
    let mut marginals = Vec::new();
    if weights.first_negative().is_none() {
        for (variable, share) in differentiate(dag, |literal| Share::near(weights.of(literal)), limits)? {
            limits.check()?;
            marginals.push((variable, share.to_ratio()));
        }
    } else {
        // The two weights of a variable are brought to one denominator, which is left out until the end.
        let numerator = |literal: Lit| weights.of(literal).numerator() * weights.of(!literal).denominator();
        let denominator: UBig = weights.pairs.values().flatten().map(RBig::denominator).product();
        for (variable, sum) in differentiate(dag, numerator, limits)? {
            limits.check()?;
            marginals.push((variable, RBig::from_parts(sum, denominator.clone())));
        }
    }
    marginals.sort_unstable_by_key(|&(variable, _)| variable);
    Ok(marginals)
}

/// The weighted count of each node.
fn evaluate<V: Value>(dag: &Dag, weight: impl Fn(Lit) -> V, limits: &Limits) -> Result<Vec<V>, Stop> {
    let mut values: Vec<V> = Vec::with_capacity(dag.node_count());
    for (_, gate, children) in dag.iter() {
        limits.check()?;
        let parts = children.iter().map(|&child| &values[child as usize]);
        values.push(match gate {
            Gate::Literal(literal) => weight(literal),
            Gate::And => parts.fold(V::ONE, V::times),
            Gate::Or => parts.fold(V::default(), V::plus),
        });
    }
    Ok(values)
}

/// For each positive literal, which has one node, the weight of the models whose tree has it.
fn differentiate<V: Value>(dag: &Dag, weight: impl Fn(Lit) -> V, limits: &Limits) -> Result<Vec<(usize, V)>, Stop> {
    let values = evaluate(dag, weight, limits)?;
    // For each node, the weight of all that goes with it in some tree.
    let mut contexts = vec![V::default(); values.len()];
    contexts[dag.root() as usize] = V::ONE;
    let add = |sum: &mut V, part: &V| *sum = std::mem::take(sum).plus(part);

    let mut marginals = Vec::new();
    let mut suffixes = Vec::new();
    for (node, gate, children) in dag.iter().rev() {
        limits.check()?;
        let context = std::mem::take(&mut contexts[node as usize]);
        match gate {
            Gate::Literal(literal) if literal.is_positive() => {
                marginals.push((literal.variable(), context.times(&values[node as usize])));
            }
            Gate::Literal(_) => {}
            Gate::Or => children.iter().for_each(|&child| add(&mut contexts[child as usize], &context)),
            Gate::And => {
                // A conjunct goes with its siblings: the product of those before it, times that of those after it.
                let mut suffix = V::ONE;
                for &child in children.iter().rev() {
                    suffixes.push(suffix.clone());
                    suffix = suffix.times(&values[child as usize]);
                }
                let mut prefix = context;
                for &child in children {
                    let suffix = suffixes.pop().expect("one for each child");
                    add(&mut contexts[child as usize], &suffix.times(&prefix));
                    prefix = prefix.times(&values[child as usize]);
                }
            }
        }
    }
    Ok(marginals)
}

/// Models, each drawn with a chance in proportion to its weight. Endless, unless all weigh nothing.
pub(super) struct WeightedSamples<'a> {
    dag: &'a Dag,
    values: Vec<Share>,
    random: fastrand::Rng,
}

impl<'a> WeightedSamples<'a> {
    /// No weight is negative.
    pub(super) fn new(dag: &'a Dag, weights: &Weights, seed: u64, limits: &Limits) -> Result<Self, Stop> {
        let values = evaluate(dag, |literal| Share::near(weights.of(literal)), limits)?;
        Ok(WeightedSamples { dag, values, random: fastrand::Rng::with_seed(seed) })
    }
}

impl Iterator for WeightedSamples<'_> {
    type Item = Vec<i32>;

    fn next(&mut self) -> Option<Vec<i32>> {
        if self.values[self.dag.root() as usize].is_zero() {
            return None;
        }
        let mut model = Vec::new();
        let mut pending = vec![self.dag.root()];
        while let Some(node) = pending.pop() {
            let children = self.dag.children(node);
            match self.dag.gate(node) {
                Gate::Literal(literal) => model.push(literal.to_dimacs() as i32),
                Gate::And => pending.extend(children),
                Gate::Or => {
                    let shares = children.iter().map(|&child| &self.values[child as usize]);
                    pending.push(children[Share::draw(shares, &mut self.random)]);
                }
            }
        }
        model.sort_unstable_by_key(|literal| literal.abs());
        Some(model)
    }
}
