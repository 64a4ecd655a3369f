//! Compares terms in a given order, in exact arithmetic.

use std::collections::BTreeMap;

use super::decrease::{Decrease, meaning};
use super::matrices::{linear_form, zero};
use super::paths::PathOrder;
use super::polynomials::{check_polynomials, outweighs};
use super::refusal::{Checked, ensure};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Affine, Matrix, Order, Polynomial, Polynomials, Status};
use crate::term::open::{Fun, Term};

/// Checks what makes the order well founded, and its weak part monotone.
pub(super) fn check_shape(order: &Order, arities: &BTreeMap<Fun, usize>, budget: &Budget<'_>) -> Checked {
    match order {
        Order::Polynomials(polynomials) => check_polynomials(polynomials, arities),
        Order::Matrices { is_arctic, meanings } => {
            let size = meanings.values().next().map_or(1, |affine| affine.constant.len());
            let is_entry = |entry: &Option<i64>| entry.map_or(*is_arctic, |value| value >= 0);
            let fits = |matrix: &Matrix, columns| {
                matrix.len() == size && matrix.iter().all(|row| row.len() == columns && row.iter().all(is_entry))
            };
            for (&fun, Affine { arguments, constant }) in meanings {
                let is_square = arguments.len() == *meaning(arities, fun)? && arguments.iter().all(|it| fits(it, size));
                ensure(size > 0 && is_square && fits(constant, 1), "a matrix is malformed")?;
                ensure(arguments.iter().chain([constant]).any(|it| it[0][0].is_some()), "a meaning is nowhere finite")?;
            }
            Ok(())
        }
        Order::Path { weights, statuses } => {
            weights.iter().try_for_each(|weights| check_polynomials(weights, arities))?;
            for (&fun, status) in statuses {
                let general = Term::app(fun, (0..).map(Term::Var).take(*meaning(arities, fun)?));
                let (kept, is_valid) = match status {
                    Status::Collapse(argument) => (std::slice::from_ref(argument), weights.is_none()),
                    Status::Compare { precedence, arguments, .. } => (&arguments[..], *precedence >= 0),
                };
                ensure(is_valid && kept.iter().all(|&at| at < general.args().len()), "a status is malformed")?;
                for (weights, &at) in weights.iter().flat_map(|weights| kept.iter().map(move |at| (weights, at))) {
                    let is_simple = outweighs(weights, &general, &general.args()[at], budget)?.weak;
                    ensure(is_simple, "a symbol weighs less than its argument")?;
                }
            }
            Ok(())
        }
    }
}

/// Whether a strict decrease in any argument is one of the whole.
pub(super) fn is_monotone(order: &Order, arities: &BTreeMap<Fun, usize>) -> bool {
    arities.iter().all(|(fun, &arity)| {
        (0..arity).all(|at| match order {
            Order::Polynomials(polynomials) => matches!(
                polynomials.get(fun).map(Vec::as_slice),
                Some([only]) if only.contains_key(&vec![at]) && only.values().all(|&coefficient| coefficient > 0)
            ),
            Order::Matrices { is_arctic, meanings } => {
                !is_arctic && meanings.get(fun).is_some_and(|affine| affine.arguments[at][0][0] > Some(0))
            }
            Order::Path { statuses, .. } => {
                matches!(statuses.get(fun), Some(Status::Compare { arguments, .. }) if arguments.contains(&at))
            }
        })
    })
}

pub(super) fn regards(order: &Order, fun: Fun, at: usize) -> bool {
    let weighs = |polynomials: &Polynomials| {
        polynomials
            .get(&fun)
            .is_none_or(|it| it.iter().flat_map(Polynomial::keys).any(|monomial| monomial.contains(&at)))
    };
    match order {
        Order::Polynomials(polynomials) => weighs(polynomials),
        Order::Matrices { is_arctic, meanings } => meanings
            .get(&fun)
            .is_none_or(|it| it.arguments[at].iter().flatten().any(|&entry| entry != zero(*is_arctic))),
        Order::Path { weights, statuses } => match statuses.get(&fun) {
            Some(Status::Collapse(argument)) => *argument == at,
            Some(Status::Compare { arguments, .. }) => arguments.contains(&at) || weights.as_ref().is_some_and(weighs),
            None => true,
        },
    }
}

pub(super) fn decreases(
    order: &Order,
    left: &Term,
    right: &Term,
    strictly: bool,
    budget: &Budget<'_>,
) -> Checked<bool> {
    let decrease = match order {
        Order::Polynomials(polynomials) => outweighs(polynomials, left, right, budget)?,
        &Order::Matrices { is_arctic, ref meanings } => {
            let [above, below] = [left, right].map(|term| linear_form(meanings, is_arctic, term, budget));
            let (above, below) = (above?, below?);
            let entries = below.iter().map(|(key, &b)| (above.get(key).copied().unwrap_or(zero(is_arctic)), b));
            let weak = entries.clone().all(|(a, b)| a >= b);
            let strict = match is_arctic {
                true => entries.clone().all(|(a, b)| a > b || b.is_none()),
                false => weak && above.get(&(None, 0)).unwrap_or(&Some(0)) > below.get(&(None, 0)).unwrap_or(&Some(0)),
            };
            Decrease { weak, strict }
        }
        Order::Path { weights, statuses } => {
            PathOrder { weights, statuses, budget, known: HashMap::default() }.compare(left, right)?
        }
    };
    Ok(if strictly { decrease.strict } else { decrease.weak })
}
