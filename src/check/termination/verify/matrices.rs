//! Compares terms in a given matrix interpretation.
//!
//! The value of a term is a linear function of its variables' vectors. One term is at least another if each
//! coefficient is. `None` is minus infinity, which `Option` orders below all numbers.

use std::collections::BTreeMap;

use super::decrease::{Decrease, OVERFLOW, meaning};
use super::refusal::{Checked, ensure};
use crate::base::budget::Budget;
use crate::check::termination::proof::{Affine, Matrix, Semiring};
use crate::term::open::{Fun, Term, Var};

type Meanings = BTreeMap<Fun, Affine>;

/// What a coefficient is multiplied by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    One,
    Entry { variable: Var, row: usize },
}

/// The coefficient of each factor in each row of a term's value.
type LinearForm = BTreeMap<(Factor, usize), Option<i64>>;

pub(super) fn zero(semiring: Semiring) -> Option<i64> {
    match semiring {
        Semiring::Natural => Some(0),
        Semiring::Arctic => None,
    }
}

fn one(semiring: Semiring) -> Option<i64> {
    match semiring {
        Semiring::Natural => Some(1),
        Semiring::Arctic => Some(0),
    }
}

fn dimension(meanings: &Meanings) -> usize {
    meanings.values().next().map_or(1, |affine| affine.constant.len())
}

pub(super) fn check_shape(meanings: &Meanings, semiring: Semiring, arities: &BTreeMap<Fun, usize>) -> Checked {
    let size = dimension(meanings);
    let is_entry = |entry: &Option<i64>| entry.map_or(semiring == Semiring::Arctic, |value| value >= 0);
    let fits = |matrix: &Matrix, columns: usize| {
        matrix.len() == size && matrix.iter().all(|row| row.len() == columns && row.iter().all(is_entry))
    };
    for (&fun, Affine { arguments, constant }) in meanings {
        let are_square =
            arguments.len() == *meaning(arities, fun)? && arguments.iter().all(|matrix| fits(matrix, size));
        ensure(size > 0 && are_square && fits(constant, 1), "a matrix is malformed")?;
        // The first entry of each value must be finite, since minus infinity is above itself.
        let is_finite = arguments.iter().chain([constant]).any(|matrix| matrix[0][0].is_some());
        ensure(is_finite, "a meaning is nowhere finite")?;
    }
    Ok(())
}

pub(super) fn compare(
    meanings: &Meanings,
    semiring: Semiring,
    left: &Term,
    right: &Term,
    budget: &Budget<'_>,
) -> Checked<Decrease> {
    let above = linear_form(meanings, semiring, left, budget)?;
    let below = linear_form(meanings, semiring, right, budget)?;
    let coefficient = |form: &LinearForm, key| form.get(&key).copied().unwrap_or(zero(semiring));

    let weak = below.iter().all(|(&key, &entry)| coefficient(&above, key) >= entry);
    let strict = match semiring {
        Semiring::Natural => weak && coefficient(&above, (Factor::One, 0)) > coefficient(&below, (Factor::One, 0)),
        Semiring::Arctic => below.iter().all(|(&key, &entry)| entry.is_none() || coefficient(&above, key) > entry),
    };
    Ok(Decrease { weak, strict })
}

fn linear_form(meanings: &Meanings, semiring: Semiring, term: &Term, budget: &Budget<'_>) -> Checked<LinearForm> {
    let rows = 0..dimension(meanings);
    let affine = match *term {
        Term::Var(variable) => {
            return Ok(rows.map(|row| ((Factor::Entry { variable, row }, row), one(semiring))).collect());
        }
        Term::App(fun, _) => meaning(meanings, fun)?,
    };
    let mut form: LinearForm = rows.clone().map(|row| ((Factor::One, row), affine.constant[row][0])).collect();
    for (matrix, argument) in affine.arguments.iter().zip(term.args()) {
        for ((factor, column), entry) in linear_form(meanings, semiring, argument, budget)? {
            budget.spend(rows.len())?;
            for row in rows.clone() {
                let sum = form.entry((factor, row)).or_insert(zero(semiring));
                let Some((a, b)) = matrix[row][column].zip(entry) else { continue };
                *sum = match semiring {
                    Semiring::Arctic => Some(a.checked_add(b).ok_or(OVERFLOW)?).max(*sum),
                    Semiring::Natural => {
                        Some(a.checked_mul(b).and_then(|product| product.checked_add((*sum)?)).ok_or(OVERFLOW)?)
                    }
                };
            }
        }
    }
    Ok(form)
}
