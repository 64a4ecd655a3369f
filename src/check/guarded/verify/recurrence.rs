//! The checker of recurrent sets.
//!
//! Each redex has arguments that need no rule, so once their arithmetic is done the step is an innermost one. The facts
//! take each condition to end. If one does not, that refutes termination as well.

use crate::check::guarded::model::{Claim, Context, Fact, Logic};
use crate::check::guarded::proof::{Move, Recurrence};
use crate::term::open::Term;

/// The redexes after each move, if the set is one that is never left.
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

    let mut redexes = vec![(start.clone(), first.clone())];
    for Move { rule, way, condition, position } in moves {
        let (redex, context) = redexes.last()?;
        let attempt = logic.attempts(*rule, redex, context).ok()?.into_iter().nth(*way)?;
        let guards = condition.map_or(system.rules[*rule].guards.len(), |(number, _)| number);
        let (_, term) = logic.rewritten_terms(*rule, &attempt).into_iter().find(|(place, _)| place == condition)?;
        if !logic.passes(*rule, redex, &attempt, guards) {
            return None;
        }
        let next = position.iter().try_fold(&term, |term, &at| term.args().get(at))?;
        redexes.push((next.clone(), attempt.context));
    }

    let (last, context) = redexes.last()?;
    let is_innermost = redexes.iter().flat_map(|(redex, _)| redex.args()).all(|it| context.needs_no_rule(terms, it));
    let is_in_the_set = logic.returns(start, last, context).into_iter().any(|(again, provisos)| {
        let kept = first.clauses.iter().flatten().map(|fact| fact.map(&|term| terms.instance(term, &again)));
        provisos.into_iter().chain(kept).all(|fact| logic.entails(context, &fact))
    });
    (is_innermost && is_in_the_set).then(|| redexes.split_off(1))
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
