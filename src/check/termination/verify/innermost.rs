//! When a loop refutes termination under the innermost strategy.

use super::refine::is_locally_confluent_overlay;
use super::refusal::{Checked, Refusal, ensure};
use crate::base::budget::Budget;
use crate::check::termination::problem::Problem;
use crate::check::termination::proof::Loop;
use crate::term::open::{Substitution, Term, Var, matching, unify};

/// So many rounds of a loop are looked at one by one.
const ROUNDS: usize = 3;
const MOST_SYMBOLS: usize = 2_000;

/// For a loop that `check_loop` has accepted.
pub(in crate::check::termination) fn check_innermost_loop(
    problem: &Problem,
    witness: &Loop,
    budget: &Budget<'_>,
) -> Checked<Innermost> {
    ensure(problem.is_plain() && problem.rules.iter().all(|rule| rule.is_proper()), "the rules are not plain")?;
    if has_innermost_steps(problem, witness, budget)? {
        return Ok(Innermost::Steps);
    }
    is_locally_confluent_overlay(problem, budget).map(|()| Innermost::AsGoodAsAny)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check::termination) enum Innermost {
    /// Each step is an innermost one, in each round.
    Steps,
    /// The rules overlap only at the root and are locally confluent, so they terminate if they do so under the innermost
    /// strategy (Gramlich, 1995).
    AsGoodAsAny,
}

/// Each round makes the same steps, with the substitution applied once more. No argument of a redex may ever hold a redex
/// (Thiemann, Giesl and Schneider-Kamp, "Deciding innermost loops", 2008). This tests a sufficient condition.
fn has_innermost_steps(problem: &Problem, witness: &Loop, budget: &Budget<'_>) -> Checked<bool> {
    let last = witness.steps.last().map_or(&witness.start, |step| &step.to);
    let again =
        matching(&witness.start, last.at(&witness.position)).ok_or(Refusal::Invalid("the loop does not close"))?;

    // All that can come to stand below a redex is an instance of one of these, by some rounds of the substitution.
    let befores = std::iter::once(&witness.start).chain(witness.steps.iter().map(|step| &step.to));
    let mut terms: Vec<_> =
        befores.zip(&witness.steps).flat_map(|(term, step)| term.at(&step.position).args()).collect();
    let mut seen: Vec<Var> = Vec::new();
    let mut at = 0;
    while let Some(term) = terms.get(at) {
        for variable in term.variables() {
            if !seen.contains(&variable) {
                seen.push(variable);
                terms.extend(again.get(variable));
            }
        }
        at += 1;
    }

    for part in terms.into_iter().flat_map(Term::subterms).filter(|part| !part.is_var()) {
        if may_become_redex(problem, part, &again, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn may_become_redex(problem: &Problem, term: &Term, again: &Substitution, budget: &Budget<'_>) -> Checked<bool> {
    let lefts: Vec<_> = problem.rules.iter().map(|rule| &rule.left).filter(|left| left.root() == term.root()).collect();
    if lefts.is_empty() {
        return Ok(false);
    }
    let mut term = term.clone();
    for _ in 0..ROUNDS {
        budget.spend(term.size() * lefts.len())?;
        if term.size() > MOST_SYMBOLS || lefts.iter().any(|left| matching(left, &term).is_some()) {
            return Ok(true);
        }
        term = again.apply(&term);
    }

    // From here on, a variable that the substitution changes may be anything, and any other stays a variable.
    let is_fixed = |variable: Var| again.get(variable).is_none_or(|value| *value == Term::Var(variable));
    Ok(lefts.into_iter().any(|left| {
        let offset = left.variable_bound();
        unify(left, &term.shift(offset)).is_some_and(|unifier| {
            let mut fixed: Vec<_> = term.variables().filter(|&it| is_fixed(it)).collect();
            fixed.sort_unstable();
            fixed.dedup();
            let values: Vec<_> = fixed.into_iter().map(|it| unifier.apply(&Term::Var(it + offset))).collect();
            values.iter().enumerate().all(|(at, value)| value.is_var() && !values[..at].contains(value))
        })
    }))
}
