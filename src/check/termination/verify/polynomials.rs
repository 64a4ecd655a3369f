//! Compares terms in a given polynomial interpretation.
//!
//! The value of a term is the greatest of some polynomials, its *branches*. One term is at least another if each
//! branch of the other is dominated, coefficient by coefficient, by one of its own.

use std::collections::BTreeMap;

use super::decrease::{Decrease, OVERFLOW, meaning};
use super::refusal::{Checked, ensure};
use crate::base::budget::Budget;
use crate::check::termination::proof::{Polynomial, Polynomials};
use crate::term::open::{Fun, Term};

pub(super) fn check_polynomials(polynomials: &Polynomials, arities: &BTreeMap<Fun, usize>) -> Checked {
    let monomials = || polynomials.values().flatten().flatten();
    // Products of branches are monotone only where no branch is negative.
    let is_linear = monomials().all(|(monomial, _)| monomial.len() <= 1);
    ensure(
        monomials().all(|(monomial, &it)| it > 0 || (monomial.is_empty() && is_linear)),
        "a coefficient is negative",
    )?;
    polynomials.iter().try_for_each(|(&fun, branches)| {
        let arity = *meaning(arities, fun)?;
        ensure(branches.iter().flat_map(Polynomial::keys).flatten().all(|&at| at < arity), "no such argument")
    })
}

pub(super) fn outweighs(
    polynomials: &Polynomials,
    left: &Term,
    right: &Term,
    budget: &Budget<'_>,
) -> Checked<Decrease> {
    let above = branches(polynomials, left, budget)?;
    let below = branches(polynomials, right, budget)?;
    let holds = |margin| below.iter().all(|b| above.iter().any(|a| dominates(a, b, margin)));
    Ok(Decrease { weak: holds(0), strict: holds(1) })
}

/// Whether `a >= b + margin`, coefficient by coefficient.
fn dominates(a: &Polynomial, b: &Polynomial, margin: i64) -> bool {
    let at = |polynomial: &Polynomial, monomial: &[usize]| i128::from(polynomial.get(monomial).copied().unwrap_or(0));
    at(a, &[]) >= at(b, &[]) + i128::from(margin) && b.keys().all(|monomial| at(a, monomial) >= at(b, monomial))
}

/// Polynomials whose maximum is exactly the value of the term.
fn branches(polynomials: &Polynomials, term: &Term, budget: &Budget<'_>) -> Checked<Vec<Polynomial>> {
    let (fun, arguments) = match term {
        Term::Var(variable) => return Ok(vec![[(vec![*variable as usize], 1)].into()]),
        Term::App(fun, arguments) => (*fun, arguments),
    };
    // No value is below zero, which is the empty polynomial.
    let mut all = vec![Polynomial::new()];
    let mut known = vec![None; arguments.len()];
    for polynomial in meaning(polynomials, fun)? {
        let mut sums = vec![Polynomial::new()];
        for (monomial, &coefficient) in polynomial {
            let mut products = vec![Polynomial::from([(Vec::new(), coefficient)])];
            for &at in monomial {
                let argument = match &mut known[at] {
                    Some(argument) => argument,
                    unknown => unknown.insert(branches(polynomials, &arguments[at], budget)?),
                };
                products = combine(&products, argument, budget, multiply)?;
            }
            sums = combine(&sums, &products, budget, |a, b| collect(a.clone().into_iter().chain(b.clone()).map(Some)))?;
        }
        for sum in sums {
            keep_if_greatest(&mut all, sum);
        }
    }
    Ok(all)
}

/// The greatest results of the operation on one polynomial of each list.
fn combine(
    these: &[Polynomial],
    those: &[Polynomial],
    budget: &Budget<'_>,
    operation: fn(&Polynomial, &Polynomial) -> Checked<Polynomial>,
) -> Checked<Vec<Polynomial>> {
    let mut results = Vec::new();
    for (a, b) in these.iter().flat_map(|a| those.iter().map(move |b| (a, b))) {
        budget.spend(5 + a.len() * b.len() + results.len())?;
        keep_if_greatest(&mut results, operation(a, b)?);
    }
    Ok(results)
}

fn keep_if_greatest(branches: &mut Vec<Polynomial>, new: Polynomial) {
    if !branches.iter().any(|known| dominates(known, &new, 0)) {
        branches.retain(|known| !dominates(&new, known, 0));
        branches.push(new);
    }
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Checked<Polynomial> {
    let pairs = a.iter().flat_map(|first| b.iter().map(move |second| (first, second)));
    collect(pairs.map(|((these, x), (those, y))| Some(([&these[..], those].concat(), x.checked_mul(*y)?))))
}

/// Adds up monomials, of which `None` is one that overflowed.
fn collect(monomials: impl Iterator<Item = Option<(Vec<usize>, i64)>>) -> Checked<Polynomial> {
    let mut sum = Polynomial::new();
    for monomial in monomials {
        let (mut variables, coefficient) = monomial.ok_or(OVERFLOW)?;
        variables.sort_unstable();
        let total = sum.entry(variables).or_insert(0);
        *total = total.checked_add(coefficient).ok_or(OVERFLOW)?;
    }
    Ok(sum)
}
