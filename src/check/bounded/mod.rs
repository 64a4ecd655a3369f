//! The search for a term with two normal forms, for rules with bags, `...`, kinds, conditions or primitives.
//!
//! It is bounded, so it can say NO and never YES. `ground` and `replay` serve the check of soundness too.

mod fork;
pub(super) mod ground;
mod overlap;
pub(super) mod replay;
mod report;
mod search;
mod unreachable;

use self::ground::{Derivation, Ground};
use self::replay::Replay;
use self::search::{Fork, ForkSearch};
use super::finding::Finding;

/// For the steps to two normal forms that are known to exist.
const DERIVATION_WORK: u64 = 50_000_000;

/// The search, stage by stage. Each gives a NO with a checked counterexample, or nothing.
pub(super) struct Forks<'g, 'a> {
    ground: &'g mut Ground<'a>,
    search: ForkSearch,
}

impl<'g, 'a> Forks<'g, 'a> {
    pub(super) fn new(ground: &'g mut Ground<'a>) -> Forks<'g, 'a> {
        Forks { search: ForkSearch::new(ground), ground }
    }

    /// One of these terms, as it is.
    pub(super) fn among(&mut self, terms: &[String]) -> Option<Finding> {
        self.try_terms(terms);
        let derivations = checked(self.ground, self.search.fork.take()?)?;
        Some(report::counterexample(self.ground, &derivations, None))
    }

    /// From overlaps of two left sides, or else from these terms.
    pub(super) fn at_overlaps(&mut self, suspects: &[String]) -> Option<Finding> {
        self.search.try_overlaps(self.ground);
        self.try_terms(suspects);
        counterexample(self.ground, &mut self.search)
    }

    /// From small and random terms. If there is none, the MAYBE is told how much was tried.
    pub(super) fn anywhere(&mut self, undecided: Finding) -> Finding {
        self.search.try_small_and_random_terms(self.ground);
        let found = counterexample(self.ground, &mut self.search);
        found.unwrap_or_else(|| report::inconclusive(self.ground, &self.search, undecided))
    }

    fn try_terms(&mut self, texts: &[String]) {
        let terms: Vec<_> = texts.iter().filter_map(|text| self.ground.read(text)).collect();
        self.search.try_terms(self.ground, &terms);
    }
}

/// Makes the fork as small as it can, if there is one. Each improvement is checked at once, so that a limit which ends
/// the next still leaves an answer.
fn counterexample(ground: &mut Ground<'_>, search: &mut ForkSearch) -> Option<Finding> {
    let first = search.fork?;
    let Some(mut best) = checked(ground, first) else {
        search.fork = None;
        search.tried.unconfirmed = Some(first.term);
        return None;
    };
    for improve in [ForkSearch::shrink, ForkSearch::try_smaller_with_same_operators, ForkSearch::try_all_smaller] {
        improve(search, ground);
        if let Some(smaller) = search.fork.filter(|fork| fork.term != best[0].start)
            && let Some(derivations) = checked(ground, smaller)
        {
            best = derivations;
        }
    }
    Some(report::counterexample(ground, &best, Some(&search.tried)))
}

/// The derivations to the two normal forms, the shorter first, if the engine confirms them.
fn checked(ground: &mut Ground<'_>, Fork { term, normal_forms }: Fork) -> Option<[Derivation; 2]> {
    let [a, b] =
        normal_forms.map(|end| ground.within(DERIVATION_WORK, |ground| fork::derivation(ground, term, end)).ok());
    let mut both = [a?, b?];
    both.sort_by_key(|derivation| derivation.steps.len());

    let replay = Replay::of(ground);
    let is_sound = |derivation: &Derivation| {
        derivation.start == term && replay.is_derivation(derivation) && replay.is_normal(derivation.end())
    };
    (ground.is_well_sorted(term) && both[0].end() != both[1].end() && both.iter().all(is_sound)).then_some(both)
}

#[cfg(test)]
mod tests {
    use super::ground::Group;
    use super::*;
    use crate::base::source::Source;
    use crate::language::{RuleSet, read_term};
    use crate::rewrite::Options;
    use crate::term::{Symbol, TermId};

    #[test]
    fn the_checker_rejects_each_kind_of_forged_derivation() {
        let text = "use int  op pick/1, bag/* comm  rule pick: pick(bag(X:int, _...)) => X + 1 if X > 0  rule other: pick(0) => 0";
        let set = RuleSet::parse(&Source::new("rules", text)).unwrap();
        let options = Options::default();
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let mut term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [start, end, zero, wrong] = ["f(pick(bag(0, 1)))", "f(2)", "0", "f(1)"].map(&mut term);
        let honest = ground.derive(Group::Main, &[start, end]).unwrap();
        let replay = Replay::of(&ground);
        assert!(replay.is_derivation(&honest) && replay.is_normal(end) && !replay.is_normal(start));
        assert!(!Replay { disabled: &["pick".into()], ..replay }.is_derivation(&honest));

        let is_accepted = |forge: &dyn Fn(&mut ground::Step)| {
            let mut forged = honest.clone();
            forge(&mut forged.steps[0]);
            replay.is_derivation(&forged)
        };
        assert!(!is_accepted(&|step| step.after = wrong));
        assert!(!is_accepted(&|step| step.path.clear()));
        assert!(!is_accepted(&|step| step.contraction.rule = Some(1)));
        assert!(!is_accepted(&|step| step.contraction.rule = None));
        assert!(!is_accepted(&|step| (step.contraction.bindings[0], step.after) = (zero, wrong)));
    }

    #[test]
    fn a_fork_needs_two_different_normal_forms_and_values_of_the_right_kind() {
        let text = "op pick/1, bag/* comm  rule pick: pick(bag(X:constant, _...)) => X";
        let set = RuleSet::parse(&Source::new("rules", text)).unwrap();
        let options = Options::default();
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [term, a, b, compound] = ["pick(bag(a, b, f(a)))", "a", "b", "f(a)"].map(term);
        assert!(checked(&mut ground, Fork { term, normal_forms: [a, b] }).is_some());
        assert!(checked(&mut ground, Fork { term, normal_forms: [a, a] }).is_none());

        let mut forged = ground.derive(Group::Main, &[term, a]).unwrap();
        let step = &mut forged.steps[0];
        step.after = compound;
        for value in step.contraction.bindings.iter_mut().filter(|value| **value != TermId::NONE) {
            if *value == a {
                *value = compound;
            } else if ground.store.symbol(*value) == Symbol::SEQUENCE {
                *value = ground.store.make_ordered(Symbol::SEQUENCE, &[a, b]);
            }
        }
        assert!(!Replay::of(&ground).is_derivation(&forged));
    }
}
