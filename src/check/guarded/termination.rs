//! The calls of a rule file, and what follows from them.

use super::confluence::peaks_with_joins;
use super::model::{Logic, System, Values};
use super::proof::{Component, Join, Reason, Recurrence, Termination};
use super::search::{Prover, find_recurrence, instances};
use super::{report, verify};
use crate::base::budget::Budget;
use crate::check::finding::Finding;
use crate::check::input::Reading;
use crate::check::linear::{Auditor, Finder};
use crate::check::question::Steps;
use crate::language::{Rule, RuleSet};

/// For the graph and its ranking functions, and again for their arithmetic.
const RANKING_WORK: u64 = 40_000_000;
const RECURRENCE_WORK: u64 = 15_000_000;
/// The graph of more calls takes too long.
const MOST_CALLS: usize = 3_000;

pub(in crate::check) struct Chains {
    /// YES or MAYBE.
    pub finding: Finding,
    /// Terms that make the calls which are still open.
    pub examples: Vec<String>,
}

/// Conditions use just these rules. Each component that no ranking function closes gets so much work for its stand-ins.
pub(in crate::check) fn chains(
    set: &RuleSet,
    rules: &[&Rule],
    steps: Steps,
    stand_in_work: u64,
    budget: &Budget<'_>,
) -> Reading<Chains> {
    let system = &System::new(set, rules, rules, steps)?;
    if let Some(rule) = system.rules.iter().find(|rule| rule.calls_primitive) {
        return Err(format!("a primitive other than arithmetic, in rule {}", rule.label()));
    }
    let solving = budget.share(RANKING_WORK);
    let finder = Finder::new(&solving);
    let logic = Logic { system, oracle: &finder, budget };
    let calls = Logic { budget: &budget.share(RANKING_WORK), ..logic }.calls().ok();
    let calls = calls.filter(|calls| calls.len() <= MOST_CALLS).ok_or("so many calls")?;

    let ranked = |values, joins| {
        let prover = Prover { logic: Logic { budget: &budget.share(RANKING_WORK), ..logic }, values };
        Termination { values, joins, components: prover.components(&calls) }
    };
    let mut proof = ranked(Values::OfNormalForms, Vec::new());
    if !proof.components.iter().all(Component::is_closed)
        && let Some(joins) = reason_for_unique_values(logic)
    {
        proof = ranked(Values::Unique, joins);
    }
    // Once one has failed there is no proof, and the others are only tried for the report.
    let mut work = stand_in_work;
    for component in proof.components.iter_mut().filter(|_| stand_in_work > 0) {
        Prover { logic, values: proof.values }.close(component, work);
        if !component.is_closed() {
            work = work.min(RANKING_WORK / 8);
        }
    }

    if proof.components.iter().all(Component::is_closed) {
        let lemmas = finder.lemmas();
        if verify::terminates(Logic { oracle: &Auditor(&lemmas), ..logic }, &proof) {
            return Ok(Chains { finding: report::termination(system, &proof), examples: Vec::new() });
        }
        debug_assert!(budget.is_spent(), "the checker refuses the ranking that the search found");
        return Err("a proof that could not be checked within the limits".into());
    }
    let examples = examples(Logic { budget: &budget.share(RANKING_WORK / 10), ..logic }, &proof);
    Ok(Chains { finding: report::open_calls(system, &proof), examples })
}

fn reason_for_unique_values(logic: Logic<'_, '_>) -> Option<Vec<Join>> {
    let system = logic.system;
    if system.is_deterministic() {
        return Some(Vec::new());
    }
    if system.steps.is_innermost || system.rules.iter().any(|rule| system.instability(rule).is_some()) {
        return None;
    }
    peaks_with_joins(logic)?.1.into_iter().collect()
}

fn examples(logic: Logic<'_, '_>, proof: &Termination) -> Vec<String> {
    let terms = &logic.system.terms;
    let open = proof.components.iter().flat_map(Component::with_rest).filter(|it| matches!(it.reason, Reason::Open));
    let mut found = Vec::new();
    for call in open.flat_map(|component| &component.calls) {
        let values = instances(logic, &call.context, 4);
        found.extend(values.iter().map(|values| report::ground(terms, &terms.instance(&call.from, values))));
    }
    found
}

/// A NO from a set of terms that is never left, if one is found. Conditions use just these rules.
pub(in crate::check) fn recurrence(
    set: &RuleSet,
    rules: &[&Rule],
    steps: Steps,
    budget: &Budget<'_>,
) -> Option<Finding> {
    // A derivation in the engine's order is one in any order, and only that can go through a condition.
    let orders = if steps.is_ordered { &[true][..] } else { &[true, false] };
    orders.iter().find_map(|&is_ordered| {
        let system = &System::new(set, rules, rules, Steps { is_ordered, ..steps }).ok()?;
        let [solving, searching] = [(); 2].map(|()| budget.share(RECURRENCE_WORK));
        let finder = Finder::new(&solving);
        let logic = Logic { system, oracle: &finder, budget: &searching };
        let found = find_recurrence(logic, &|found: &Recurrence| verify::recurs(logic, found).is_some())?;

        let lemmas = finder.lemmas();
        let redexes = verify::recurs(Logic { system, oracle: &Auditor(&lemmas), budget }, &found)?;
        Some(report::recurrence(system, &found, &redexes))
    })
}
