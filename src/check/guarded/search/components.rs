//! Splits the calls into the components of their graph, and tries one method after another on each.

use super::ranking::find_ranking;
use crate::base::hash::IndexSet;
use crate::check::graph::cyclic_components;
use crate::check::guarded::model::{Call, Logic, Refinement, Values};
use crate::check::guarded::proof::{Component, Reason};
use crate::check::guarded::stand_ins::Terminating;
use crate::check::reach::rules_reached_from;

/// Refinement stops at this many calls.
const MOST_REFINED: usize = 24;
/// In operators.
const MOST_INLINED: usize = 4;

/// The refinements that are still to be tried, in order. Each is made once at most.
enum Plan<'p> {
    Fresh,
    Left(&'p [Refinement]),
}

#[derive(Clone, Copy)]
pub(in crate::check::guarded) struct Prover<'p, 'a> {
    pub logic: Logic<'p, 'a>,
    pub values: Values,
}

impl Prover<'_, '_> {
    /// By ranking functions. What they leave is open.
    pub fn components(self, calls: &[Call]) -> Vec<Component> {
        self.components_with(calls, &Plan::Fresh)
    }

    fn components_with(self, calls: &[Call], plan: &Plan<'_>) -> Vec<Component> {
        let followers =
            |call| (0..calls.len()).filter(|&at| self.logic.chained(call, &calls[at], self.values).is_some()).collect();
        let graph: Vec<_> = calls.iter().map(followers).collect();
        let component = |members: Vec<usize>| {
            let calls: Vec<_> = members.into_iter().map(|at| calls[at].clone()).collect();
            Component { reason: self.reason(&calls, plan), calls }
        };
        cyclic_components(&graph).into_iter().map(component).collect()
    }

    fn reason(self, calls: &[Call], plan: &Plan<'_>) -> Reason {
        if let Some((ranking, removed)) = find_ranking(self.logic, calls, self.values) {
            let rest = calls.iter().enumerate().filter(|(at, _)| !removed.contains(at)).map(|(_, call)| call.clone());
            let rest = self.components_with(&rest.collect::<Vec<_>>(), plan);
            return Reason::Ranking { ranking, removed, rest };
        }

        let fresh = refinements(calls);
        let refinements = if let Plan::Left(left) = plan { left } else { &fresh[..] };
        for (at, &how) in refinements.iter().enumerate().filter(|_| !self.logic.budget.is_spent()) {
            let refined = self.logic.refined(calls, how, self.values);
            if let Some(refined) = refined.filter(|refined| refined.len() <= MOST_REFINED && refined != calls) {
                let rest = self.components_with(&refined, &Plan::Left(&refinements[at + 1..]));
                if rest.iter().all(Component::is_closed) {
                    return Reason::Refined { how, rest };
                }
            }
        }
        Reason::Open
    }

    /// Hands each open component to the methods for first-order rules.
    pub fn close(self, component: &mut Component, work: u64) {
        match &mut component.reason {
            Reason::Ranking { rest, .. } => rest.iter_mut().for_each(|it| self.close(it, work)),
            Reason::Refined { .. } | Reason::StandIns(_) => {}
            Reason::Open => {
                let system = self.logic.system;
                let all: Vec<_> = system.rules.iter().map(|rule| rule.source).collect();
                let tops = component.calls.iter().flat_map(|call| &call.rules).map(|&rule| all[rule].symbol());
                let rules = rules_reached_from(system.terms.set, &all, tops);
                if let Some(terminating) = Terminating::prove(system, rules, &self.logic.budget.share(work)) {
                    component.reason = Reason::StandIns(terminating);
                }
            }
        }
    }
}

/// Those that are worth a try. Only facts can be learnt from another call, or split.
fn refinements(calls: &[Call]) -> Vec<Refinement> {
    let tops: IndexSet<_> = calls.iter().rev().filter_map(|call| call.from.root()).collect();
    let mut refinements: Vec<_> = tops.into_iter().take(MOST_INLINED).map(Refinement::Inline).collect();
    if calls.iter().any(|call| !call.context.clauses.is_empty()) {
        refinements.extend([Refinement::Signs, Refinement::Forward, Refinement::Backward]);
    }
    refinements
}
