//! Compares terms in a given order, in exact arithmetic.

use std::collections::BTreeMap;

use super::paths::PathOrder;
use super::{Checked, Refusal, ensure};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Affine, Matrix, Order, Polynomial, Polynomials, Status};
use crate::check::trs::{Fun, Term};

const OVERFLOW: Refusal = Refusal::Invalid("a number is too large");

pub(super) fn meaning<T>(meanings: &BTreeMap<Fun, T>, fun: Fun) -> Checked<&T> {
    meanings.get(&fun).ok_or(Refusal::Invalid("a symbol has no meaning"))
}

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

fn check_polynomials(polynomials: &Polynomials, arities: &BTreeMap<Fun, usize>) -> Checked {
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

#[derive(Clone, Copy)]
pub(super) struct Decrease {
    pub weak: bool,
    pub strict: bool,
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

pub(super) fn outweighs(
    polynomials: &Polynomials,
    left: &Term,
    right: &Term,
    budget: &Budget<'_>,
) -> Checked<Decrease> {
    let (above, below) = (branches(polynomials, left, budget)?, branches(polynomials, right, budget)?);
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
    let mut all = vec![Polynomial::new()];
    let mut known = vec![None; arguments.len()];
    for polynomial in meaning(polynomials, fun)? {
        let mut sums = vec![Polynomial::new()];
        for (monomial, &coefficient) in polynomial {
            let mut products = vec![Polynomial::from([(Vec::new(), coefficient)])];
            for &at in monomial {
                let argument = known[at].take().map_or_else(|| branches(polynomials, &arguments[at], budget), Ok)?;
                products = combine(&products, known[at].insert(argument), budget, multiply)?;
            }
            sums = combine(&sums, &products, budget, |a, b| collect(a.clone().into_iter().chain(b.clone()).map(Some)))?;
        }
        sums.into_iter().for_each(|sum| keep_if_greatest(&mut all, sum));
    }
    Ok(all)
}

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

fn zero(is_arctic: bool) -> Option<i64> {
    (!is_arctic).then_some(0)
}

/// The coefficient, in each row of a term's value, of each row of each variable, or under `None` of nothing.
type LinearForm = BTreeMap<(Option<(usize, usize)>, usize), Option<i64>>;

fn linear_form(
    meanings: &BTreeMap<Fun, Affine>,
    is_arctic: bool,
    term: &Term,
    budget: &Budget<'_>,
) -> Checked<LinearForm> {
    let rows = 0..meanings.values().next().map_or(1, |affine| affine.constant.len());
    let affine = match *term {
        Term::Var(it) => {
            return Ok(rows.map(|row| ((Some((it as usize, row)), row), Some(i64::from(!is_arctic)))).collect());
        }
        Term::App(fun, _) => meaning(meanings, fun)?,
    };
    let mut form: LinearForm = rows.clone().map(|row| ((None, row), affine.constant[row][0])).collect();
    for (matrix, argument) in affine.arguments.iter().zip(term.args()) {
        for ((source, column), entry) in linear_form(meanings, is_arctic, argument, budget)? {
            budget.spend(rows.len())?;
            for row in rows.clone() {
                let sum = form.entry((source, row)).or_insert(zero(is_arctic));
                let Some((a, b)) = matrix[row][column].zip(entry) else { continue };
                *sum = match is_arctic {
                    true => Some(a.checked_add(b).ok_or(OVERFLOW)?).max(*sum),
                    false => Some(a.checked_mul(b).and_then(|product| product.checked_add((*sum)?)).ok_or(OVERFLOW)?),
                };
            }
        }
    }
    Ok(form)
}
