//! The checker of proofs that no chain of calls is infinite.

use super::joins::is_locally_confluent;
use crate::check::guarded::model::{Call, Logic, Values};
use crate::check::guarded::proof::{Component, Ranking, Reason, Termination};
use crate::check::linear::Linear;
use crate::check::reach::symbols_of;

pub(in crate::check::guarded) fn terminates(logic: Logic<'_, '_>, proof: &Termination) -> bool {
    let system = logic.system;
    // What such a primitive builds is not known, so its calls are not either.
    if system.has_other_rules || system.rules.iter().any(|rule| rule.calls_primitive) {
        return false;
    }
    if proof.values == Values::Unique && !system.is_deterministic() && !is_locally_confluent(logic, &proof.joins) {
        return false;
    }
    logic.calls().is_ok_and(|calls| Checker { logic, values: proof.values }.are_finite(&calls, &proof.components))
}

#[derive(Clone, Copy)]
struct Checker<'c, 'a> {
    logic: Logic<'c, 'a>,
    values: Values,
}

impl Checker<'_, '_> {
    /// An infinite chain ends up in calls that all reach each other. Each such set must lie in a component.
    fn are_finite(self, calls: &[Call], components: &[Component]) -> bool {
        let may_follow =
            |first| (0..calls.len()).filter(move |&at| self.logic.chained(first, &calls[at], self.values).is_some());
        let followers: Vec<Vec<_>> = calls.iter().map(|call| may_follow(call).collect()).collect();
        let reached_from = |start: usize| {
            let mut is_reached = vec![false; calls.len()];
            let mut pending = followers[start].clone();
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut is_reached[next], true) {
                    pending.extend(&followers[next]);
                }
            }
            is_reached
        };
        let reaches: Vec<_> = (0..calls.len()).map(reached_from).collect();

        let is_covered = |start: usize| {
            let cycle: Vec<_> = (0..calls.len()).filter(|&at| reaches[start][at] && reaches[at][start]).collect();
            cycle.first() != Some(&start)
                || components.iter().any(|it| cycle.iter().all(|&at| it.calls.contains(&calls[at])))
        };
        (0..calls.len()).all(is_covered) && components.iter().all(|component| self.is_finite(component))
    }

    fn is_finite(self, Component { calls, reason }: &Component) -> bool {
        match reason {
            Reason::Ranking { ranking, removed, rest } => {
                let kept = calls.iter().enumerate().filter(|(at, _)| !removed.contains(at)).map(|(_, it)| it.clone());
                calls.iter().enumerate().all(|(at, call)| self.falls(call, ranking, removed.contains(&at)))
                    && self.are_finite(&kept.collect::<Vec<_>>(), rest)
            }
            Reason::Refined { how, rest } => {
                self.logic.refined(calls, *how, self.values).is_some_and(|refined| self.are_finite(&refined, rest))
            }
            Reason::StandIns(terminating) => self.are_all_needed(terminating.rules(), calls),
            Reason::Open => false,
        }
    }

    fn falls(self, call: &Call, ranking: &Ranking, is_removed: bool) -> bool {
        let Some(ranks) = ranking.ranks(call) else { return false };
        let Ok(cases) = self.logic.transitions(call, ranks.map(|rank| &rank.measures[..]), self.values) else {
            return false;
        };
        cases.iter().all(|case| {
            let holds =
                |claim: Linear| self.logic.oracle.refutes(&[&case.constraints[..], &[claim.opposite()]].concat());
            let [before, after] = Ranking::values(ranks, case);
            if is_removed { holds((&before - &after).plus(-1)) && holds(before) } else { holds(&before - &after) }
        })
    }

    /// Whether the rules include those of the calls, and all those of each operator that they mention.
    fn are_all_needed(self, rules: &[usize], calls: &[Call]) -> bool {
        let system = self.logic.system;
        let mentioned: Vec<_> =
            rules.iter().flat_map(|&rule| symbols_of(system.terms.set, system.rules[rule].source)).collect();
        let is_needed = |&rule: &usize| mentioned.contains(&system.rules[rule].source.symbol());
        (0..system.rules.len())
            .filter(is_needed)
            .chain(calls.iter().flat_map(|call| call.rules.clone()))
            .all(|it| rules.contains(&it))
    }
}
