//! The order in which the criteria are tried, and what is remembered between them.

use std::cell::RefCell;

use super::goal::Goal;
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::confluence::effort::Effort;
use crate::check::confluence::proof::{Proof, Reason, Shape, Termination};
use crate::check::confluence::verify::has_shape;
use crate::check::trs::{System, parallel_peaks};
use crate::term::open::{Laws, Term};

/// How often one criterion may hand a smaller or equivalent system to the others.
pub(super) const MAX_NESTING: usize = 3;
/// With more parallel peaks than this, the criteria that need them are left out.
pub(super) const MAX_PARALLEL_PEAKS: usize = 300;

pub(super) type Key = (Vec<(Term, Term, bool, String)>, Vec<Laws>);

pub(super) fn key(system: &System) -> Key {
    let rules =
        system.rules.iter().map(|rule| (rule.left.clone(), rule.right.clone(), rule.is_relative, rule.name.clone()));
    (rules.collect(), system.signature.funs().map(|fun| system.signature.laws(fun)).collect())
}

pub(in crate::check::confluence) struct Prover {
    pub(super) effort: Effort,
    /// The same questions come up along many routes.
    pub(super) terminations: RefCell<HashMap<Key, Option<Termination>>>,
    pub(super) proofs: RefCell<HashMap<Key, Option<Proof>>>,
}

impl Prover {
    pub(in crate::check::confluence) fn new(effort: Effort) -> Prover {
        Prover { effort, terminations: RefCell::default(), proofs: RefCell::default() }
    }

    pub(in crate::check::confluence) fn prove(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        let direct = self.directly(system, 0, &budget.share(budget.left() / 3));
        direct.or_else(|| self.by_equivalents(system, budget))
    }

    /// A proof by termination and joinable critical pairs.
    pub(in crate::check::confluence) fn convergent(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        self.knuth_bendix(&Goal::new(system, 0, budget)?, budget)
    }

    /// A criterion that holds for the system as it is.
    pub(super) fn directly(&self, system: &System, nesting: usize, budget: &Budget<'_>) -> Option<Proof> {
        let key = key(system);
        if let Some(known) = self.proofs.borrow().get(&key) {
            return known.clone();
        }
        if budget.spend(200).is_err() || nesting > MAX_NESTING {
            return None;
        }
        let proof = self.criteria(&Goal::new(system, nesting, budget)?, budget);
        self.proofs.borrow_mut().insert(key, proof.clone());
        proof
    }

    pub(super) fn criteria(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let part = |parts| budget.share(budget.left() / parts);
        if goal.system.signature.has_laws() {
            return self.knuth_bendix(goal, budget);
        }
        let is_left_linear = goal.system.is_left_linear();
        if is_left_linear && goal.peaks.is_empty() {
            return Some(goal.proof(Reason::DevelopmentClosed, Vec::new()));
        }
        if let Some(proof) = self.by_shape(goal) {
            return Some(proof);
        }

        // Each of the others needs every peak to be joinable.
        let joins = self.joins(goal, &part(2))?;
        let knuth_bendix = || {
            let termination = self.terminates(goal.system, &part(2))?;
            Some(goal.proof(Reason::KnuthBendix(termination), joins.clone()))
        };
        let attempts: [&dyn Fn() -> Option<Proof>; 5] = [
            &|| self.development_closed(goal, &part(6)),
            &|| self.strongly_closed(goal, &part(6)),
            &knuth_bendix,
            &|| self.by_sorts(goal, &part(2)),
            &|| if is_left_linear { self.left_linear(goal, budget) } else { self.apart(goal, &joins, budget) },
        ];
        attempts.iter().find_map(|attempt| attempt())
    }

    pub(super) fn by_shape(&self, goal: &Goal<'_>) -> Option<Proof> {
        let shapes = [Shape::SimplyRightLinear, Shape::DepthPreserving, Shape::WeaklyShallow];
        let shape = shapes.into_iter().find(|&shape| goal.peaks.is_empty() && has_shape(goal.system, shape))?;
        Some(goal.proof(Reason::Shaped(shape), Vec::new()))
    }

    pub(super) fn left_linear(&self, goal: &Goal<'_>, budget: &Budget<'_>) -> Option<Proof> {
        let part = |parts| budget.share(budget.left() / parts);
        let forks = goal.forks(&goal.peaks, self.effort.paths, &part(3))?;
        let plain = self.labelled(goal, &forks, &part(3));
        plain.or_else(|| self.by_closers(goal, &forks, &part(2))).or_else(|| {
            let peaks = parallel_peaks(goal.system, &part(4)).ok().filter(|peaks| peaks.len() <= MAX_PARALLEL_PEAKS)?;
            let forks = goal.forks(&peaks, self.effort.paths, &part(3))?;
            let labelled = self.parallel_labelled(goal, &forks, &part(2));
            labelled.or_else(|| self.by_converters(goal, &forks, budget))
        })
    }

    pub(super) fn terminates(&self, system: &System, budget: &Budget<'_>) -> Option<Termination> {
        let mut known = self.terminations.borrow_mut();
        let prove = || Termination::prove(system, &budget.share(self.effort.termination));
        known.entry(key(system)).or_insert_with(prove).clone()
    }

    /// The rules that `is_strict` picks terminate relative to the others. There is nothing to prove if it picks none.
    pub(super) fn relatively(
        &self,
        system: &System,
        is_strict: impl Fn(usize) -> bool,
        budget: &Budget<'_>,
    ) -> Option<Option<Termination>> {
        let mut relative = system.clone();
        for (at, rule) in relative.rules.iter_mut().enumerate() {
            rule.is_relative = !is_strict(at);
        }
        if relative.rules.iter().all(|rule| rule.is_relative) {
            Some(None)
        } else {
            self.terminates(&relative, budget).map(Some)
        }
    }
}
