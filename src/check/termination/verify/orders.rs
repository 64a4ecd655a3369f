//! What the checker asks of a given order, whatever its family. All arithmetic is exact.

use std::collections::BTreeMap;

use super::decrease::{Decrease, meaning};
use super::matrices::{self, zero};
use super::paths::PathOrder;
use super::polynomials::{check_polynomials, outweighs};
use super::refusal::{Checked, ensure};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Order, Polynomial, Polynomials, Semiring, Status};
use crate::term::open::{Fun, Term};

/// Checks what makes the order well founded, and its weak part monotone.
pub(super) fn check_shape(order: &Order, arities: &BTreeMap<Fun, usize>, budget: &Budget<'_>) -> Checked {
    match order {
        Order::Polynomials(polynomials) => check_polynomials(polynomials, arities),
        Order::Matrices { semiring, meanings } => matrices::check_shape(meanings, *semiring, arities),
        Order::Path { weights, statuses } => check_statuses(statuses, weights.as_ref(), arities, budget),
    }
}

fn check_statuses(
    statuses: &BTreeMap<Fun, Status>,
    weights: Option<&Polynomials>,
    arities: &BTreeMap<Fun, usize>,
    budget: &Budget<'_>,
) -> Checked {
    if let Some(weights) = weights {
        check_polynomials(weights, arities)?;
    }
    for (&fun, status) in statuses {
        let arity = *meaning(arities, fun)?;
        let (kept, is_valid) = match status {
            Status::Collapse(argument) => (std::slice::from_ref(argument), weights.is_none()),
            Status::Compare { precedence, arguments, .. } => (&arguments[..], *precedence >= 0),
        };
        ensure(is_valid && kept.iter().all(|&at| at < arity), "a status is malformed")?;

        // Otherwise a term could be below its own argument.
        let Some(weights) = weights else { continue };
        let general = Term::app(fun, (0..).map(Term::Var).take(arity));
        for &at in kept {
            let is_simple = outweighs(weights, &general, &general.args()[at], budget)?.weak;
            ensure(is_simple, "a symbol weighs less than its argument")?;
        }
    }
    Ok(())
}

/// Whether a strict decrease in any argument is one of the whole.
pub(super) fn is_monotone(order: &Order, arities: &BTreeMap<Fun, usize>) -> bool {
    arities.iter().all(|(fun, &arity)| {
        (0..arity).all(|at| match order {
            Order::Polynomials(polynomials) => matches!(
                polynomials.get(fun).map(Vec::as_slice),
                Some([only]) if only.contains_key(&vec![at]) && only.values().all(|&coefficient| coefficient > 0)
            ),
            Order::Matrices { semiring, meanings } => {
                *semiring == Semiring::Natural
                    && meanings.get(fun).is_some_and(|affine| affine.arguments[at][0][0] > Some(0))
            }
            Order::Path { statuses, .. } => {
                matches!(statuses.get(fun), Some(Status::Compare { arguments, .. }) if arguments.contains(&at))
            }
        })
    })
}

/// Whether the order may depend on an argument. In doubt it does.
pub(super) fn regards(order: &Order, fun: Fun, at: usize) -> bool {
    let weighs = |polynomials: &Polynomials| {
        polynomials
            .get(&fun)
            .is_none_or(|it| it.iter().flat_map(Polynomial::keys).any(|monomial| monomial.contains(&at)))
    };
    match order {
        Order::Polynomials(polynomials) => weighs(polynomials),
        Order::Matrices { semiring, meanings } => {
            meanings.get(&fun).is_none_or(|it| it.arguments[at].iter().flatten().any(|&entry| entry != zero(*semiring)))
        }
        Order::Path { weights, statuses } => match statuses.get(&fun) {
            Some(Status::Collapse(argument)) => *argument == at,
            Some(Status::Compare { arguments, .. }) => arguments.contains(&at) || weights.as_ref().is_some_and(weighs),
            None => true,
        },
    }
}

pub(super) fn compare(order: &Order, left: &Term, right: &Term, budget: &Budget<'_>) -> Checked<Decrease> {
    match order {
        Order::Polynomials(polynomials) => outweighs(polynomials, left, right, budget),
        Order::Matrices { semiring, meanings } => matrices::compare(meanings, *semiring, left, right, budget),
        Order::Path { weights, statuses } => {
            PathOrder { weights, statuses, budget, known: HashMap::default() }.compare(left, right)
        }
    }
}
