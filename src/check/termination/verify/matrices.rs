//! Compares terms in a given matrix interpretation.

use std::collections::BTreeMap;

use super::decrease::{OVERFLOW, meaning};
use super::refusal::Checked;
use crate::base::budget::Budget;
use crate::check::termination::proof::Affine;
use crate::term::open::{Fun, Term};

pub(super) fn zero(is_arctic: bool) -> Option<i64> {
    (!is_arctic).then_some(0)
}

/// The coefficient, in each row of a term's value, of each row of each variable, or under `None` of nothing.
pub(super) type LinearForm = BTreeMap<(Option<(usize, usize)>, usize), Option<i64>>;

pub(super) fn linear_form(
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
