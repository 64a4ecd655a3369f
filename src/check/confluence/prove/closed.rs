//! Criteria on the shape of the joins: Knuth and Bendix (1970), Huet (1980), van Oostrom (1997).

use super::goal::Goal;
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason};
use crate::check::confluence::reducts::{Manner, Reducts, join};
use crate::check::trs::{Derivation, Peak, Rewriter, System};
use crate::term::open::{Substitution, Term, matching};

/// No more results of one parallel step or multistep are kept.
const MAX_LEAPS: usize = 2000;

impl Prover {
    /// A join for each peak. Without them no criterion holds.
    pub(super) fn joins(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Vec<Closing>> {
        let close = |peak: &Peak| {
            let search = |most| join(&goal.rewriter, [&peak.left, &peak.right], most, budget);
            let normal_forms = || {
                let budget = budget.share(self.effort.normalising);
                let [left, right] = [&peak.left, &peak.right].map(|it| goal.rewriter.normalise(it, &budget).ok());
                left.zip(right)
                    .filter(|(left, right)| left.end() == right.end())
                    .map(|(left, right)| Join { left, right })
            };
            let first = if goal.system.signature.has_laws() { None } else { search(3) };
            let join = first.or_else(normal_forms).or_else(|| search(self.effort.reducts))?;
            Some(Closing { peak: peak.clone(), join })
        };
        goal.peaks.iter().map(close).collect()
    }

    pub(super) fn knuth_bendix(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let closings = self.joins(goal, budget)?;
        Some(goal.proof(Reason::KnuthBendix(self.terminates(goal.system, budget)?), closings))
    }

    pub(super) fn development_closed(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let close = |peak: &Peak| {
            let most = if peak.is_overlay() { self.effort.reducts } else { 0 };
            let leaps = leaps(goal.system, &peak.left, &|_| true, true, budget);
            let (leap, right) = meet(&goal.rewriter, &leaps, &peak.right, most, budget)?;
            Some(Closing { peak: peak.clone(), join: Join { left: Derivation::at(leap), right } })
        };
        let closings = goal.system.is_left_linear().then(|| goal.peaks.iter().map(close).collect::<Option<_>>())??;
        Some(goal.proof(Reason::DevelopmentClosed, closings))
    }

    pub(super) fn strongly_closed(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        // At most one step from `near`, and any number from `far`.
        let meet = |near: &Term, far: &Term| {
            let steps = Reducts::explore(&goal.rewriter, near, Manner::Nearest, 1, budget);
            let targets = steps.nodes.iter().map(|node| node.term.clone()).collect();
            let (target, long) = meet(&goal.rewriter, &targets, far, self.effort.reducts, budget)?;
            Some((steps.derivation(steps.find(target)[0]), long))
        };
        goal.system.is_linear().then_some(())?;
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
    let (mut reducts, mut compared) = (Reducts::new(from, Manner::Nearest), 0);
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

/// Results of one multistep, or if redexes may not be nested, of one parallel step. The term itself comes first.
pub(super) fn leaps(
    system: &System,
    term: &Term,
    is_used: &dyn Fn(usize) -> bool,
    is_nested: bool,
    budget: &Budget<'_>,
) -> IndexSet<Term> {
    let mut results = IndexSet::from_iter([term.clone()]);
    let Some(root) = term.root().filter(|_| budget.spend(system.rules.len()).is_ok()) else { return results };
    let below = |part: &Term| leaps(system, part, is_used, is_nested, budget);
    results.extend(choices(term.args().iter().map(below), budget).into_iter().map(|it| Term::app(root, it)));
    for (_, rule) in system.rules.iter().enumerate().filter(|&(at, _)| is_used(at)) {
        let Some(matcher) = matching(&rule.left, term) else { continue };
        let values =
            |(_, value): (_, &Term)| if is_nested { below(value) } else { IndexSet::from_iter([value.clone()]) };
        for choice in choices(matcher.bindings().map(values), budget) {
            let mut developed = Substitution::default();
            matcher.bindings().zip(choice).for_each(|((variable, _), value)| developed.bind(variable, value));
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
        longer.take(MAX_LEAPS).take_while(|_| budget.spend(10).is_ok()).collect()
    })
}
