//! Criteria on the shape of the joins: Knuth and Bendix (1970), Huet (1980), van Oostrom (1997).

use super::goal::Goal;
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason};
use crate::check::confluence::reducts::{Reducts, Traversal, join};
use crate::check::trs::{Derivation, Peak, Rewriter, System};
use crate::term::open::{Substitution, Term, matching};

/// No more results of one parallel step or multistep are kept.
const MAX_RESULTS: usize = 2000;

impl Prover {
    /// A join for each peak. Without them no criterion holds.
    pub(super) fn joins(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Vec<Closing>> {
        let mut closings = Vec::new();
        for peak in &goal.peaks {
            // The cheapest first: a glance at the nearest reducts, the normal forms, and then a longer search.
            let search = |most| join(&goal.rewriter, [&peak.left, &peak.right], most, budget);
            let near = if goal.system.signature.has_laws() { None } else { search(3) };
            let join = near
                .or_else(|| self.join_by_normal_forms(goal, peak, budget))
                .or_else(|| search(self.effort.reducts))?;
            closings.push(Closing { peak: peak.clone(), join });
        }
        Some(closings)
    }

    fn join_by_normal_forms(&self, goal: &Goal<'_>, peak: &Peak, budget: &Budget<'_>) -> Option<Join> {
        let budget = budget.share(self.effort.normalising);
        let [left, right] = [&peak.left, &peak.right].map(|side| goal.rewriter.normalise(side, &budget).ok());
        let join = Join { left: left?, right: right? };
        (join.left.end() == join.right.end()).then_some(join)
    }

    pub(super) fn knuth_bendix(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let closings = self.joins(goal, budget)?;
        Some(goal.proof(Reason::KnuthBendix(self.terminates(goal.system, budget)?), closings))
    }

    /// One multistep leads from the inner side of each peak to the other, or for an overlay to a reduct of that.
    pub(super) fn development_closed(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        if !goal.system.is_left_linear() {
            return None;
        }
        let mut closings = Vec::new();
        for peak in &goal.peaks {
            let most = if peak.is_overlay() { self.effort.reducts } else { 0 };
            let results = simultaneous_steps(goal.system, &peak.left, &|_| true, Redexes::Nested, budget);
            let (result, right) = meet(&goal.rewriter, &results, &peak.right, most, budget)?;
            closings.push(Closing { peak: peak.clone(), join: Join { left: Derivation::at(result), right } });
        }
        Some(goal.proof(Reason::DevelopmentClosed, closings))
    }

    /// Each peak has a join with at most one step from the left, and one with at most one from the right.
    pub(super) fn strongly_closed(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        // At most one step from `near`, and any number from `far`.
        let meet = |near: &Term, far: &Term| {
            let steps = Reducts::explore(&goal.rewriter, near, Traversal::Nearest, 1, budget);
            let targets = steps.nodes.iter().map(|node| node.term.clone()).collect();
            let (target, long) = meet(&goal.rewriter, &targets, far, self.effort.reducts, budget)?;
            Some((steps.derivation(steps.find(target)[0]), long))
        };
        if !goal.system.is_linear() {
            return None;
        }
        let mut closings = Vec::new();
        for peak in &goal.peaks {
            let (left, right) = meet(&peak.left, &peak.right)?;
            let is_enough = right.steps.len() <= 1;
            closings.push(Closing { peak: peak.clone(), join: Join { left, right } });
            if !is_enough {
                let (right, left) = meet(&peak.right, &peak.left)?;
                closings.push(Closing { peak: peak.clone(), join: Join { left, right } });
            }
        }
        Some(goal.proof(Reason::StronglyClosed, closings))
    }
}

/// One of the `targets`, and a derivation to it.
pub(super) fn meet<'t>(
    rewriter: &Rewriter<'_>,
    targets: &'t IndexSet<Term>,
    from: &Term,
    most: usize,
    budget: &Budget<'_>,
) -> Option<(&'t Term, Derivation)> {
    let mut reducts = Reducts::new(from, Traversal::Nearest);
    let mut compared = 0;
    for expanded in 0.. {
        let mut new = compared..reducts.nodes.len();
        if let Some((target, at)) = new.find_map(|at| Some((targets.get(&reducts.nodes[at].term)?, at))) {
            return Some((target, reducts.derivation(at)));
        }
        compared = reducts.nodes.len();
        if expanded == most || !reducts.expand(rewriter, budget) {
            break;
        }
    }
    None
}

/// Which redexes may be contracted at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Redexes {
    /// A parallel step.
    SideBySide,
    /// A multistep: also those inside the variables of another.
    Nested,
}

/// Results of one parallel step or multistep. The term itself comes first.
pub(super) fn simultaneous_steps(
    system: &System,
    term: &Term,
    is_used: &dyn Fn(usize) -> bool,
    redexes: Redexes,
    budget: &Budget<'_>,
) -> IndexSet<Term> {
    let mut results = IndexSet::from_iter([term.clone()]);
    let Some(root) = term.root() else { return results };
    if budget.spend(system.rules.len()).is_err() {
        return results;
    }

    // With no step at the root.
    let below = |part: &Term| simultaneous_steps(system, part, is_used, redexes, budget);
    for arguments in choices(term.args().iter().map(below), budget) {
        results.insert(Term::app(root, arguments));
    }

    // With one there.
    for (_, rule) in system.rules.iter().enumerate().filter(|&(at, _)| is_used(at)) {
        let Some(matcher) = matching(&rule.left, term) else { continue };
        let values = matcher.bindings().map(|(_, value)| match redexes {
            Redexes::Nested => below(value),
            Redexes::SideBySide => IndexSet::from_iter([value.clone()]),
        });
        for choice in choices(values, budget) {
            let mut developed = Substitution::default();
            for ((variable, _), value) in matcher.bindings().zip(choice) {
                developed.bind(variable, value);
            }
            results.insert(developed.apply(&rule.right));
        }
    }
    results
}

/// Ways to take one term from each set.
fn choices(sets: impl Iterator<Item = IndexSet<Term>>, budget: &Budget<'_>) -> Vec<Vec<Term>> {
    sets.fold(vec![Vec::new()], |so_far, set| {
        let longer =
            so_far.iter().flat_map(|start| set.iter().map(move |it| [start, std::slice::from_ref(it)].concat()));
        longer.take(MAX_RESULTS).take_while(|_| budget.spend(10).is_ok()).collect()
    })
}
