//! Criteria on the rules that close the peaks: Hirokawa, Nagele, van Oostrom and Oyamaguchi, "Confluence by critical
//! pair analysis revisited" (2019), and Shintani and Hirokawa, "Compositional confluence criteria" (2022).

use std::collections::BTreeSet;

use super::closed::{Redexes, meet, simultaneous_steps};
use super::goal::{Fork, Goal, subsystem};
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason};
use crate::check::confluence::reducts::Node;
use crate::check::trs::{Derivation, Rewriter};

type Rules = BTreeSet<usize>;

/// How many joins of a peak are looked at, and how many sets of closing rules.
const MAX_JOINS: usize = 200;
const MAX_SETS: usize = 6;

impl Fork<'_> {
    /// The shortest first.
    fn joins(&self) -> Vec<Join> {
        let meetings = |(at, node): (usize, &Node)| self.right.find(&node.term).iter().map(move |&other| (at, other));
        let mut pairs: Vec<_> = self.left.nodes.iter().enumerate().flat_map(meetings).collect();
        pairs.sort_by_key(|&(left, right)| self.left.nodes[left].depth + self.right.nodes[right].depth);
        let join = |(left, right)| Join { left: self.left.derivation(left), right: self.right.derivation(right) };
        pairs.into_iter().take(MAX_JOINS).map(join).collect()
    }
}

/// Minimal sets of rules that join all peaks, each with those joins.
fn closing_sets(goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Vec<(Rules, Vec<Closing>)> {
    let rules = &goal.system.rules;
    let count = goal.system.rules.len();
    let joins: Vec<_> = forks.iter().map(Fork::joins).collect();
    let pick = |kept: &Rules| -> Option<Vec<&Join>> {
        let fits = |join: &&Join| budget.spend(4).is_ok() && join.rules().all(|rule| kept.contains(&rule));
        joins.iter().map(|ways| ways.iter().find(fits)).collect()
    };

    // Rules that grow a term are the likeliest to stand in the way of a proof, so they are dropped first.
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&at| rules[at].left.size() as isize - rules[at].right.size() as isize);
    let mut sets: Vec<(Rules, Vec<Closing>)> = Vec::new();
    // Each rule gets one turn at being dropped before all others.
    for first in 0..count {
        let mut kept: Rules = (0..count).collect();
        for &rule in order[first..=first].iter().chain(&order) {
            if kept.remove(&rule) && pick(&kept).is_none() {
                kept.insert(rule);
            }
        }
        let Some(picked) = pick(&kept).filter(|_| sets.len() < MAX_SETS) else { break };
        if sets.iter().all(|(known, _)| *known != kept) {
            let close = |(fork, join): (&Fork<'_>, &Join)| Closing { peak: fork.peak.clone(), join: join.clone() };
            sets.push((kept, forks.iter().zip(picked).map(close).collect()));
        }
    }
    sets.retain(|(kept, _)| kept.len() < count);
    sets
}

impl Prover {
    /// The rules that join the peaks terminate, or are confluent.
    pub(super) fn by_closers(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        for (kept, closings) in closing_sets(goal, forks, budget) {
            let budget = budget.share(budget.left() / 2);
            if let Some(proof) = self.terminating_closers(goal, &kept, &closings, &budget) {
                return Some(proof);
            }
            let closers = subsystem(goal.system, |at| kept.contains(&at));
            let duplicates = |at| kept.contains(&at) && goal.system.rules[at].is_duplicating();
            if let Some(inner) = self.directly(&closers, goal.nesting + 1, &budget)
                && let Some(termination) = self.relatively(goal.system, duplicates, &budget)
            {
                return Some(goal.proof(Reason::ConfluentClosers(inner.into(), termination), closings));
            }
        }
        None
    }

    fn terminating_closers(
        &self,
        goal: &Goal<'_>,
        kept: &Rules,
        joins: &[Closing],
        budget: &Budget<'_>,
    ) -> Option<Proof> {
        let is_kept = |at| kept.contains(&at);
        let rewriter = Rewriter::of_some(goal.system, is_kept);
        let close = |closing: &Closing| {
            let peak = &closing.peak;
            if peak.is_overlay() {
                return Some(closing.clone());
            }
            let results = simultaneous_steps(goal.system, &peak.left, &is_kept, Redexes::SideBySide, budget);
            let (result, right) = meet(&rewriter, &results, &peak.right, self.effort.reducts, budget)?;
            Some(Closing { peak: peak.clone(), join: Join { left: Derivation::at(result), right } })
        };
        let closings = joins.iter().map(close).collect::<Option<_>>()?;
        let termination = self.terminates(&subsystem(goal.system, is_kept), budget)?;
        Some(goal.proof(Reason::TerminatingClosers(termination), closings))
    }

    /// The forks are those of the parallel peaks.
    pub(super) fn by_converters(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        closing_sets(goal, forks, budget).into_iter().find_map(|(kept, closings)| {
            let part = subsystem(goal.system, |at| kept.contains(&at));
            let inner = self.directly(&part, goal.nesting + 1, &budget.share(budget.left() / 2))?;
            Some(goal.proof(Reason::ConfluentConverters(inner.into()), closings))
        })
    }
}
