//! The checker of recurrent sets.
//!
//! The arguments of each redex are rewritten first, so each step is an innermost one. It is taken for granted that they
//! end, and that each condition does. If one does not, that refutes termination as well.

use crate::check::guarded::model::{Claim, Context, Fact, Logic};
use crate::check::guarded::proof::{Move, Recurrence};
use crate::term::open::Term;

/// The call that each move makes, if the set is one that is never left.
pub(in crate::check::guarded) fn recurs(logic: Logic<'_, '_>, found: &Recurrence) -> Option<Vec<(Term, Context)>> {
    let system = logic.system;
    let terms = &system.terms;
    let Recurrence { start, context: first, moves, .. } = found;

    // Inside a condition the engine has no choice, so the moves must be the ones that it makes.
    let enters_condition = moves.iter().any(|step| step.condition.is_some());
    let is_forced = system.steps.is_ordered && moves.iter().all(|step| !system.rules[step.rule].may_choose);
    if moves.is_empty() || system.has_other_rules || enters_condition && !is_forced || !has_example(logic, found) {
        return None;
    }

    let mut redex = start.clone();
    let mut context = first.clone();
    let mut calls = Vec::new();
    for Move { rule, way, condition, position } in moves {
        let attempt = logic.attempts(*rule, &redex, &context).ok()?.into_iter().nth(*way)?;
        let guards = condition.map_or(system.rules[*rule].guards.len(), |(number, _)| number);
        let (_, term) = logic.rewritten_terms(*rule, &attempt).into_iter().find(|(place, _)| place == condition)?;
        if !logic.passes(*rule, &redex, &attempt, guards) {
            return None;
        }
        let call = position.iter().try_fold(&term, |term, &at| term.args().get(at))?;
        context = attempt.context;
        redex = logic.with_evaluated_arguments(call, &mut context);
        calls.push((call.clone(), context.clone()));
    }

    let is_in_the_set = logic.returns(start, &redex, &context).into_iter().any(|(again, provisos)| {
        let kept = first.clauses.iter().flatten().map(|fact| fact.map(&|term| terms.instance(term, &again)));
        provisos.into_iter().chain(kept).all(|fact| logic.entails(&context, &fact))
    });
    (start.args().iter().all(|argument| first.needs_no_rule(terms, argument)) && is_in_the_set).then_some(calls)
}

/// Whether the example is a well-sorted term of the set.
fn has_example(logic: Logic<'_, '_>, Recurrence { start, context, example, .. }: &Recurrence) -> bool {
    let terms = &logic.system.terms;
    let term = terms.instance(start, example);
    let is_true = |fact: &Fact| matches!(fact.map(&|term| terms.instance(term, example)), Fact { claim: Claim::Same(a, b), holds: true } if a == b);
    term.is_ground()
        && term.args().iter().all(|argument| context.needs_no_rule(terms, argument))
        && logic.returns(start, &term, context).iter().any(|(values, provisos)| {
            provisos.is_empty() && start.variables().all(|variable| values.get(variable) == example.get(variable))
        })
        && context.clauses.iter().flatten().all(is_true)
        && terms.is_well_sorted(&term)
}
