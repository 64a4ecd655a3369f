//! Finds weights, round by round, under the first scheme that removes anything.

use super::demands::Scheme;
use super::obligation::Problem;
use super::verify::Round;
use crate::base::budget::Budget;
use crate::check::linear::{Linear, scaled_solution};
use crate::term::Theory;

pub(super) fn rounds(problem: &Problem<'_>, budget: &Budget<'_>) -> Vec<Round> {
    let mut left: Vec<_> = (0..problem.obligations.len()).collect();
    let mut rounds = Vec::new();
    while !left.is_empty() {
        let takes_arguments = |symbol: &_| problem.set.store.symbols.theory(*symbol) != Theory::Free(0);
        let symbols = problem.symbols.iter().copied().filter(takes_arguments);
        let mut schemes =
            [Scheme::Plain].into_iter().chain(symbols.clone().map(Scheme::Doubling)).chain(symbols.map(Scheme::Toll));
        let Some(round) = schemes.find_map(|scheme| round(problem, &left, scheme, budget)) else { break };
        left.retain(|at| !round.removed.contains(at));
        rounds.push(round);
    }
    rounds
}

/// Weights that remove as much as any can. The sum of two solutions is one, so nothing is lost by being greedy.
fn round(problem: &Problem<'_>, left: &[usize], scheme: Scheme, budget: &Budget<'_>) -> Option<Round> {
    budget.spend(200 * (left.len() + problem.symbols.len())).ok()?;
    let mut constraints = problem.general_demands(scheme)?;
    // Each obligation gets an unknown for the least of its gains.
    let least_gain = |at: usize| Linear::unknown(problem.unknown_count() + at);
    for &at in left {
        let demands = problem.demands(problem.obligations[at], scheme)?;
        constraints.extend(demands.constraints);
        constraints.extend(demands.gains.iter().map(|gain| gain - &least_gain(at)));
        constraints.push(least_gain(at));
    }

    let mut best: Option<Round> = None;
    loop {
        let removed = best.as_ref().map_or(&[][..], |round| &round.removed);
        let others = left.iter().filter(|at| !removed.contains(at));
        let one_more = others.fold(Linear::number(-1), |sum, &at| &sum + &least_gain(at));
        let wanted = removed.iter().map(|&at| least_gain(at).plus(-1)).chain([one_more]);
        let Some(values) = scaled_solution(&constraints.iter().cloned().chain(wanted).collect::<Vec<_>>(), budget)
        else {
            return best;
        };
        let removed = left.iter().copied().filter(|&at| !least_gain(at).value_at(&values).is_zero()).collect();
        best = Some(Round { scheme, values, removed });
    }
}
