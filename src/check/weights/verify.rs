//! The checker of weights.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::demands::Scheme;
use super::obligation::Problem;
use super::swaps::only_sort;
use crate::check::linear::Linear;

#[derive(Clone)]
pub(super) struct Round {
    pub scheme: Scheme,
    /// Of the unknowns.
    pub values: BTreeMap<usize, IBig>,
    /// The positions of the obligations that make a term lighter.
    pub removed: Vec<usize>,
}

/// The obligations that the rounds leave.
pub(super) struct Left {
    pub obligations: Vec<usize>,
    /// They are finite too, since they only sort lists.
    pub only_sort: bool,
}

/// `None` if a round is wrong.
pub(super) fn left_after(problem: &Problem<'_>, rounds: &[Round]) -> Option<Left> {
    let mut left: Vec<_> = (0..problem.obligations.len()).collect();
    for Round { scheme, values, removed } in rounds {
        let reach = |forms: &[Linear], least: IBig| forms.iter().all(|form| form.value_at(values) >= least);
        if !reach(&problem.general_demands(*scheme)?, IBig::ZERO) {
            return None;
        }
        for at in &left {
            let demands = problem.demands(problem.obligations[*at], *scheme)?;
            if !reach(&demands.constraints, IBig::ZERO) || !reach(&demands.gains, removed.contains(at).into()) {
                return None;
            }
        }
        left.retain(|at| !removed.contains(at));
    }
    let obligations: Vec<_> = left.iter().map(|&at| problem.obligations[at]).collect();
    let only_sort = left.is_empty() || problem.tests_are_honest && only_sort(problem.set, &obligations);
    Some(Left { obligations: left, only_sort })
}
