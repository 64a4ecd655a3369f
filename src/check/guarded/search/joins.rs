//! Joins the two sides of a critical peak: by steps while there are any, and then by cases on what held a step back.

use crate::check::guarded::model::{Fact, Logic, Peak, Sides};
use crate::check::guarded::proof::{Join, Step};
use crate::term::open::{Term, Var};

/// For one peak.
const WORK: u64 = 3_000_000;
/// In one case.
const MOST_STEPS: usize = 60;
const MOST_NESTED_CASES: usize = 4;
const MOST_SYMBOLS: usize = 500;

pub(in crate::check::guarded) fn find_join(logic: Logic<'_, '_>, peak: &Peak) -> Option<Join> {
    let budget = logic.budget.share(WORK);
    let logic = Logic { budget: &budget, ..logic };
    if logic.is_impossible(&peak.sides.context) {
        return Some(Join::Impossible);
    }
    if logic.is_trivial(&peak.sides) {
        return Some(Join::Trivial);
    }
    join(logic, &peak.sides.with_normal_variables(), MOST_NESTED_CASES)
}

fn join(logic: Logic<'_, '_>, sides: &Sides, cases: usize) -> Option<Join> {
    let mut sides = sides.evaluated(logic);
    let mut steps = Vec::new();
    let last = loop {
        if sides.have_met(logic) {
            break Join::Met;
        }
        if steps.len() == MOST_STEPS || sides.terms.iter().map(Term::size).sum::<usize>() > MOST_SYMBOLS {
            return None;
        }
        let candidates = candidates(logic, &sides);
        let taken =
            candidates.iter().find_map(|it| Some((it, sides.after(logic, it.side, &it.position, it.rule, it.way)?)));
        let Some((step, next)) = taken else { break by_cases(logic, &sides, &candidates, cases.checked_sub(1)?)? };
        steps.push(step.clone());
        sides = next.evaluated(logic);
    };
    Some(steps.into_iter().rfold(last, |rest, step| Join::Step(step, Box::new(rest))))
}

/// Each match of a left side, the innermost first.
fn candidates(logic: Logic<'_, '_>, sides: &Sides) -> Vec<Step> {
    let mut steps = Vec::new();
    for (side, term) in sides.terms.iter().enumerate() {
        for (position, part) in term.positions().into_iter().rev() {
            for &rule in logic.system.rules_for(part) {
                let ways = logic.attempts(rule, part, &sides.context).map_or(0, |attempts| attempts.len());
                steps.extend((0..ways).map(|way| Step { side, position: position.clone(), rule, way }));
            }
        }
    }
    steps
}

fn by_cases(logic: Logic<'_, '_>, sides: &Sides, candidates: &[Step], cases: usize) -> Option<Join> {
    let both = |[a, b]: [Sides; 2]| Some(Box::new([join(logic, &a, cases)?, join(logic, &b, cases)?]));
    if let Some(fact) = candidates.iter().find_map(|step| undecided_requirement(logic, sides, step))
        && let Some(halves) = both([sides.assuming(fact.clone()), sides.assuming(fact.negated())])
    {
        return Some(Join::Cases(fact, halves));
    }

    // A rule may wait for one more item.
    let lists = sides.terms.iter().flat_map(Term::subterms).filter(|part| !logic.system.rules_for(part).is_empty());
    let items = lists.flat_map(|list| list.args().iter().flat_map(|item| std::iter::once(item).chain(item.args())));
    let mut sequences: Vec<Var> = Vec::new();
    for item in items {
        if let Term::Var(variable) = *item
            && sides.context.variables[variable as usize].is_sequence
            && !sequences.contains(&variable)
        {
            sequences.push(variable);
        }
    }
    // The last cases are left to conditions, since each sequence multiplies the work.
    let sequences = sequences.into_iter().filter(|_| cases >= MOST_NESTED_CASES - 2);
    sequences.into_iter().find_map(|it| Some(Join::Length(it, both(sides.by_length(logic, it)?)?)))
}

/// The first thing that the step needs and that may or may not hold.
fn undecided_requirement(logic: Logic<'_, '_>, sides: &Sides, step: &Step) -> Option<Fact> {
    let redex = sides.terms[step.side].at(&step.position);
    let attempt = logic.attempts(step.rule, redex, &sides.context).ok()?.into_iter().nth(step.way)?;
    let fact = attempt.requirements.into_iter().find(|fact| !logic.entails(&attempt.context, fact))?;
    let is_known_here = |term: &&Term| term.variable_bound() as usize <= sides.context.variables.len();
    (fact.terms().iter().all(is_known_here) && !logic.entails(&sides.context, &fact.negated())).then_some(fact)
}
