//! The search for a step that changes the meaning: by one rule on its instances, or anywhere in a run of a calculus.
//!
//! A step is judged after the helper rules have finished its result, by comparing truth tables under one scope.

use super::instances::{Instances, Template};
use super::invariant::{ForwardLabels, Invariant};
use super::meaning::{Flaw, Judgement, Language, Scope};
use crate::base::budget::Exhausted;
use crate::base::hash::IndexMap;
use crate::check::bounded::ground::{Derivation, Ground, Group, Step};
use crate::term::{Symbol, TermId};

const LARGEST_BY_SIZE: usize = 24;
const MOST_RANDOM: usize = 50_000;
const MOST_RANDOM_ATOMS: usize = 5;
/// The tableaux that are opened in one run.
const LONGEST_RUN: usize = 25;
/// For one instance under one scope. Helper rules may loop.
const WORK_PER_CASE: u64 = 100_000;
const SHRINKING_WORK: u64 = 10_000_000;

#[derive(Clone, Copy)]
pub(super) enum Target {
    FormulaRule(usize),
    TableauRule(usize, ForwardLabels),
    /// The instances are `compile(F)`.
    Runs,
}

#[derive(Clone)]
pub(super) struct Fault {
    pub(super) derivation: Derivation,
    /// The step at fault. Those after it are by helper rules.
    pub(super) culprit: usize,
    pub(super) scope: Scope,
    pub(super) flaw: Flaw,
}

/// How much was tried.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) steps: usize,
    /// All instances up to this size were, under every scope.
    pub(super) size: usize,
    pub(super) random: usize,
    /// An operator that kept some step from being judged.
    pub(super) meaningless: Option<Symbol>,
}

pub(super) struct Trial {
    pub(super) language: Language,
    pub(super) target: Target,
    pub(super) tally: Tally,
    /// Each is smaller than the one before.
    pub(super) faults: Vec<Fault>,
}

/// A step of a run. The helper rules make the next tableau from its reduct.
#[derive(Clone, Copy)]
struct RunStep {
    before: TermId,
    reduct: TermId,
}

impl Trial {
    /// Half of the work goes to instances by size, and half to random ones.
    pub(super) fn run<'a>(
        &mut self,
        ground: &mut Ground<'a>,
        instances: &mut Instances<'a>,
        templates: &[Template],
        work: u64,
    ) {
        let _ = ground.within(work / 2, |ground| self.by_size(ground, instances, templates));
        if self.faults.is_empty() {
            let _ = ground.within(work / 2, |ground| self.at_random(ground, instances, templates));
            ground.within(SHRINKING_WORK, |ground| self.shrink(ground));
        }
    }

    fn by_size<'a>(
        &mut self,
        ground: &mut Ground<'a>,
        instances: &mut Instances<'a>,
        templates: &[Template],
    ) -> Result<(), Exhausted> {
        for size in 1..=LARGEST_BY_SIZE {
            for template in templates {
                if instances.each(ground, template, size, &mut |ground, term| self.fails_somewhere(ground, term))? {
                    return Ok(());
                }
            }
            self.tally.size = size;
        }
        Ok(())
    }

    fn at_random(
        &mut self,
        ground: &mut Ground<'_>,
        instances: &mut Instances<'_>,
        templates: &[Template],
    ) -> Result<(), Exhausted> {
        for template in templates.iter().cycle().take(MOST_RANDOM) {
            ground.spend(50)?;
            let count = instances.sampler.random.usize(3..=MOST_RANDOM_ATOMS);
            let Ok(term) = instances.random(ground, template, count) else { continue };
            let Some(atoms) = self.atoms(ground, term) else { continue };
            // A uniform choice would seldom keep all atoms, so every third scope does.
            let uniform = instances.sampler.random.usize(..self.scope_count(&atoms));
            let number = if self.tally.random.is_multiple_of(3) { 0 } else { uniform };
            self.tally.random += 1;
            if self.fails(ground, term, &Scope::numbered(&atoms, number))? {
                break;
            }
        }
        Ok(())
    }

    /// First under the scope that was found, which is quick, and then under any.
    fn shrink(&mut self, ground: &mut Ground<'_>) {
        let Some(Fault { derivation, scope, .. }) = self.faults.last().cloned() else { return };
        let truths = [true, false].map(|value| self.language.words.truth(value));
        let term = ground.shrink(derivation.start, &truths, &mut |ground, edit| {
            self.atoms(ground, edit).is_some() && self.fails(ground, edit, &scope) == Ok(true)
        });
        let _ = self.fails_somewhere(ground, term);
        ground.shrink(term, &truths, &mut |ground, edit| self.fails_somewhere(ground, edit) == Ok(true));
    }

    /// The atoms of a term, if it is one that the rules could meet.
    fn atoms(&self, ground: &mut Ground<'_>, term: TermId) -> Option<Vec<TermId>> {
        let needs_preparing = match self.target {
            Target::FormulaRule(id) | Target::TableauRule(id, _) => !ground.set.rules[id].is_first,
            Target::Runs if Some(ground.store.symbol(term)) == self.language.compile => true,
            Target::Runs => return None,
        };
        if needs_preparing && ground.within(WORK_PER_CASE, |ground| ground.normalise(Group::First, term)) != Ok(term) {
            return None;
        }
        let mut atoms = Vec::new();
        self.language.meaning(&ground.store, term, &mut atoms)?;
        atoms.sort_by_key(|atom| ground.atoms.iter().position(|known| known == atom));
        Some(atoms)
    }

    /// A rule on formulas must give an equivalent one, so there all is kept.
    fn scope_count(&self, atoms: &[TermId]) -> usize {
        if let Target::FormulaRule(_) = self.target { 1 } else { Scope::count(atoms.len()) }
    }

    fn fails_somewhere(&mut self, ground: &mut Ground<'_>, term: TermId) -> Result<bool, Exhausted> {
        let Some(atoms) = self.atoms(ground, term) else { return Ok(false) };
        for number in 0..self.scope_count(&atoms) {
            if self.fails(ground, term, &Scope::numbered(&atoms, number))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn fails(&mut self, ground: &mut Ground<'_>, term: TermId, scope: &Scope) -> Result<bool, Exhausted> {
        ground.size(term).and_then(|size| ground.spend(10 + size))?;
        if let Target::TableauRule(_, forward_labels) = self.target
            && !(Invariant { language: &self.language, store: &ground.store, scope, forward_labels }).holds(term)
        {
            return Ok(false);
        }
        ground.set_scopes(scope.for_primitives());
        let found = ground.within(WORK_PER_CASE, |ground| match self.target {
            Target::FormulaRule(id) | Target::TableauRule(id, _) => self.fault_of_rule(ground, id, term, scope),
            Target::Runs => self.fault_in_run(ground, term, scope),
        });
        // A case that runs out of its own work is passed over. Only the end of the whole budget ends the trial.
        ground.spend(0)?;
        let Ok(Some(fault)) = found else { return Ok(false) };
        self.faults.push(fault);
        Ok(true)
    }

    fn fault_of_rule(
        &mut self,
        ground: &mut Ground<'_>,
        id: usize,
        term: TermId,
        scope: &Scope,
    ) -> Result<Option<Fault>, Exhausted> {
        // A helper's call is no formula yet.
        if ground.normalise(Group::Helpers, term)? != term {
            return Ok(None);
        }
        for contraction in ground.contractions_by(id, term)? {
            if let (_, Some(flaw)) = self.judge(ground, term, contraction.result, scope)? {
                let mut derivation = Derivation { start: term, steps: vec![Step::at_top(contraction)] };
                ground.complete(Group::Helpers, &mut derivation)?;
                return Ok(Some(Fault { derivation, culprit: 0, scope: scope.clone(), flaw }));
            }
        }
        Ok(None)
    }

    /// Goes depth first, and judges every step that any rule could take on the way.
    fn fault_in_run(
        &mut self,
        ground: &mut Ground<'_>,
        start: TermId,
        scope: &Scope,
    ) -> Result<Option<Fault>, Exhausted> {
        let mut origins = IndexMap::from_iter([(start, None)]);
        let mut pending = vec![start];
        for _ in 0..LONGEST_RUN {
            let Some(before) = pending.pop() else { break };
            for reduct in ground.reducts(Group::Main, before)? {
                let step = RunStep { before, reduct };
                let (after, flaw) = self.judge(ground, before, reduct, scope)?;
                if let Some(flaw) = flaw {
                    let way: Vec<_> = std::iter::successors(Some(step), |step| origins[&step.before]).collect();
                    let mut derivation = Derivation { start, steps: Vec::new() };
                    let mut culprit = 0;
                    for step in way.iter().rev() {
                        culprit = derivation.steps.len();
                        derivation.steps.extend(ground.derive(Group::Main, &[step.before, step.reduct])?.steps);
                        ground.complete(Group::Helpers, &mut derivation)?;
                    }
                    return Ok(Some(Fault { derivation, culprit, scope: scope.clone(), flaw }));
                }
                if self.tally.meaningless.is_none() && !origins.contains_key(&after) {
                    origins.insert(after, Some(step));
                    pending.push(after);
                }
            }
        }
        Ok(None)
    }

    /// What the helper rules make of a step's result, and what is wrong with that.
    fn judge(
        &mut self,
        ground: &mut Ground<'_>,
        before: TermId,
        result: TermId,
        scope: &Scope,
    ) -> Result<(TermId, Option<Flaw>), Exhausted> {
        let after = ground.normalise(Group::Helpers, result)?;
        ground.size(after).and_then(|size| ground.spend(2 * size))?;
        match self.language.judge(&ground.store, before, after, scope) {
            Judgement::Broken(flaw) => return Ok((after, Some(flaw))),
            Judgement::Kept => self.tally.steps += 1,
            Judgement::Meaningless(symbol) => _ = self.tally.meaningless.get_or_insert(symbol),
            Judgement::TooManyAtoms => {}
        }
        Ok((after, None))
    }
}
