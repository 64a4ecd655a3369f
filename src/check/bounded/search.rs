//! Where the terms come from that may be forks, which are terms with two normal forms. The cheapest source goes first:
//! overlaps of two left sides, all small terms, and random ones.

use std::collections::BTreeSet;

use super::fork::{Explorer, Outcome};
use super::ground::{Alphabet, Enumerator, Ground, Group, Sampler, Unrolled};
use super::overlap::{Places, Values, instances, overlaps};
use crate::base::budget::Exhausted;
use crate::base::hash::HashSet;
use crate::language::{Pattern, Rule};
use crate::term::{TermId, subterms};

/// The work of each stage, in visits to a node.
const OVERLAP_WORK: u64 = 15_000_000;
const SMALL_WORK: u64 = 60_000_000;
const RANDOM_WORK: u64 = 15_000_000;
const SHRINKING_WORK: u64 = 15_000_000;
/// For the `first` rules on one term.
const PREPARING_WORK: u64 = 100_000;

/// In the `...` of two overlapping left sides together.
const MOST_ELEMENTS: usize = 6;
/// For small terms.
pub(super) const FREE_CONSTANTS: usize = 3;
const LARGEST_SMALL: usize = 30;
const MOST_RANDOM: usize = 50_000;
/// How many reducts of a term are opened when it is an overlap or random, and when it is small or being shrunk.
const FEW_REDUCTS: usize = 3;
const MANY_REDUCTS: usize = 200;
/// The same for a term that the user has named, and the work for all terms that someone suspects.
const MOST_REDUCTS: usize = 5_000;
const SUSPECT_WORK: u64 = 20_000_000;

/// How much was tried.
#[derive(Default)]
pub(super) struct Tried {
    /// All overlaps with so many elements were.
    pub(super) elements: Option<usize>,
    pub(super) overlaps: usize,
    pub(super) small: Coverage,
    /// No term up to this size that has only the operators of this fork is one.
    pub(super) alike: Option<(TermId, usize)>,
    pub(super) random: usize,
    /// A fork whose derivations were not found again, or that the engine did not confirm.
    pub(super) unconfirmed: Option<TermId>,
}

/// Of the terms in order of size.
#[derive(Clone, Copy, Default)]
pub(super) struct Coverage {
    pub(super) terms: usize,
    /// Every term up to this size was looked at, and up to `settled_size` with all its reducts.
    pub(super) size: usize,
    pub(super) settled_size: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Fork {
    pub(super) term: TermId,
    pub(super) normal_forms: [TermId; 2],
}

pub(super) struct ForkSearch {
    pub(super) tried: Tried,
    /// The smallest so far.
    pub(super) fork: Option<Fork>,
    explorer: Explorer,
    alphabet: Alphabet,
    seen: HashSet<TermId>,
}

impl ForkSearch {
    pub(super) fn new(ground: &mut Ground<'_>) -> ForkSearch {
        ForkSearch {
            tried: Tried::default(),
            fork: None,
            explorer: Explorer::default(),
            alphabet: ground.alphabet(Group::Main),
            seen: HashSet::default(),
        }
    }

    /// Terms that there is some reason to suspect. Each gets a short look, before any gets a long one.
    pub(super) fn try_terms(&mut self, ground: &mut Ground<'_>, terms: &[TermId]) {
        ground.within(SUSPECT_WORK, |ground| {
            let prepare =
                |&term: &TermId| ground.within(PREPARING_WORK, |ground| ground.normalise(Group::First, term)).ok();
            let mut open: Vec<_> = terms.iter().filter_map(prepare).collect();
            for most in [FEW_REDUCTS, MANY_REDUCTS, MOST_REDUCTS] {
                open.retain(|&term| self.fork.is_none() && self.test(ground, term, most) == Outcome::Open);
            }
        });
    }

    /// The cheap stage, which finds most forks.
    pub(super) fn try_overlaps(&mut self, ground: &mut Ground<'_>) {
        let _ = ground.within(OVERLAP_WORK, |ground| self.overlaps(ground));
    }

    /// The other two. One that runs out of work leaves the rest to the next.
    pub(super) fn try_small_and_random_terms(&mut self, ground: &mut Ground<'_>) {
        self.tried.small = self.small_terms(ground, &self.alphabet.clone(), LARGEST_SMALL, SMALL_WORK);
        if self.fork.is_none() {
            let _ = ground.within(RANDOM_WORK, |ground| self.random_terms(ground));
        }
    }

    /// Edits the term while it stays a fork.
    pub(super) fn shrink(&mut self, ground: &mut Ground<'_>) {
        let Some(Fork { term, .. }) = self.fork else { return };
        let constants = self.alphabet.constants.clone();
        ground.within(SHRINKING_WORK, |ground| {
            ground.shrink(term, &constants, &mut |ground, edit| {
                ground.normalise(Group::First, edit) == Ok(edit)
                    && self.test(ground, edit, MANY_REDUCTS) != Outcome::Unique
                    && self.fork.is_some_and(|fork| fork.term == edit)
            })
        });
    }

    /// Looks among the smaller terms that have only the fork's operators, which are far fewer than all.
    pub(super) fn try_smaller_with_same_operators(&mut self, ground: &mut Ground<'_>) {
        let Some(Fork { term, .. }) = self.fork else { return };
        let symbols: HashSet<_> = subterms(&ground.store, term).map(|part| ground.store.symbol(part)).collect();
        let mut alphabet = self.alphabet.clone();
        alphabet.operators.retain(|operator| symbols.contains(operator));
        alphabet.constants.retain(|&constant| symbols.contains(&ground.store.symbol(constant)));
        let coverage = self.small_terms(ground, &alphabet, self.below_fork(ground), SMALL_WORK / 2);
        self.tried.alike = self.fork.map(|fork| (fork.term, coverage.settled_size));
    }

    /// Looks among all smaller terms, unless that has been done.
    pub(super) fn try_all_smaller(&mut self, ground: &mut Ground<'_>) {
        if self.tried.small.terms == 0 {
            self.tried.small =
                self.small_terms(ground, &self.alphabet.clone(), self.below_fork(ground), SMALL_WORK / 3);
        }
    }

    fn below_fork(&self, ground: &Ground<'_>) -> usize {
        self.fork.and_then(|fork| ground.size(fork.term).ok()).map_or(0, |size| LARGEST_SMALL.min(size - 1))
    }

    fn test(&mut self, ground: &mut Ground<'_>, term: TermId, most: usize) -> Outcome {
        if !ground.is_well_sorted(term) {
            return Outcome::Unique;
        }
        let outcome = self.explorer.examine(ground, term, most);
        if let Outcome::Fork(normal_forms) = outcome {
            self.fork = Some(Fork { term, normal_forms });
        }
        outcome
    }

    /// Tests the term as the `first` rule sets leave it, unless that was done before. Says whether it did.
    fn test_new(&mut self, ground: &mut Ground<'_>, term: TermId) -> Result<bool, Exhausted> {
        ground.spend(10)?;
        if self.fork.is_some() || ground.size(term).is_err() {
            return Ok(false);
        }
        let Ok(prepared) = ground.within(PREPARING_WORK, |ground| ground.normalise(Group::First, term)) else {
            return Ok(false);
        };
        if ground.size(prepared).is_err() || !self.seen.insert(prepared) {
            return Ok(false);
        }
        self.test(ground, prepared, FEW_REDUCTS);
        Ok(true)
    }

    /// Round by round, with one more element for the `...` of the two left sides together.
    fn overlaps(&mut self, ground: &mut Ground<'_>) -> Result<(), Exhausted> {
        let mut sides = Vec::new();
        for (id, rule) in ground.rules(Group::Main) {
            let sees_values = sees_values(ground, rule);
            sides.push(LeftSide { id, rule, sees_values, is_rigid: is_rigid(ground, rule), shapes: Vec::new() });
        }
        for total in 0..=MOST_ELEMENTS {
            for side in &mut sides {
                side.shapes.push(ground.shapes(side.rule, total));
            }
            for outer in &sides {
                let funs = outer.shapes.iter().flatten().flat_map(|shape| shape.term.funs());
                let symbols: BTreeSet<_> = funs.map(|fun| ground.symbol_of(fun)).collect();
                ground.spend(sides.len())?;
                for inner in sides.iter().filter(|inner| symbols.contains(&inner.rule.symbol())) {
                    self.overlaps_of_two(ground, outer, inner, total)?;
                    if self.fork.is_some() {
                        return Ok(());
                    }
                }
            }
            self.tried.elements = Some(total);
        }
        Ok(())
    }

    /// Tests the overlaps of two rules with `total` elements, up to the first fork.
    fn overlaps_of_two(
        &mut self,
        ground: &mut Ground<'_>,
        outer: &LeftSide<'_>,
        inner: &LeftSide<'_>,
        total: usize,
    ) -> Result<(), Exhausted> {
        let places = if outer.id == inner.id && outer.is_rigid { Places::BelowTheTop } else { Places::All };
        let values = if outer.sees_values || inner.sees_values { Values::Seen } else { Values::Unseen };
        for share in 0..=total {
            for outer_shape in &outer.shapes[share] {
                for inner_shape in &inner.shapes[total - share] {
                    for overlap in overlaps(ground, outer_shape, inner_shape, places)? {
                        let mut tested = 0;
                        for term in instances(ground, &overlap, &self.alphabet, values) {
                            tested += usize::from(self.test_new(ground, term)?);
                        }
                        self.tried.overlaps += tested;
                        if self.fork.is_some() {
                            return Ok(());
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn small_terms(&mut self, ground: &mut Ground<'_>, alphabet: &Alphabet, largest: usize, work: u64) -> Coverage {
        let is_prepared = |ground: &mut Ground<'_>, term| {
            Ok(ground.is_well_sorted(term) && ground.contract(Group::First, term)?.is_none())
        };
        let mut enumerator = Enumerator::new(ground, alphabet, FREE_CONSTANTS, is_prepared);
        let mut coverage = Coverage::default();
        let mut is_settled = true;
        ground.within(work, |ground| {
            for size in 1..=largest {
                let found = enumerator.find(ground, size, &mut |ground, term| {
                    coverage.terms += 1;
                    let outcome = self.test(ground, term, MANY_REDUCTS);
                    is_settled &= outcome != Outcome::Open;
                    Ok(matches!(outcome, Outcome::Fork(_)))
                });
                if found != Ok(None) {
                    break;
                }
                coverage.size = size;
                coverage.settled_size += usize::from(is_settled);
            }
        });
        coverage
    }

    fn random_terms(&mut self, ground: &mut Ground<'_>) -> Result<(), Exhausted> {
        let mut sampler = Sampler::new(ground, &self.alphabet, Some(Group::Main));
        for _ in 0..MOST_RANDOM {
            let depth = sampler.random.usize(1..=4);
            let atoms = sampler.random.usize(2..=4);
            let term = sampler.term(ground, depth, atoms);
            self.tried.random += usize::from(self.test_new(ground, term)?);
        }
        Ok(())
    }
}

/// A rule, with what the search for overlaps needs of it.
struct LeftSide<'a> {
    id: usize,
    rule: &'a Rule,
    sees_values: bool,
    is_rigid: bool,
    /// By the number of elements.
    shapes: Vec<Vec<Unrolled>>,
}

/// Whether what the rule does depends on more than the shape of its left side.
fn sees_values(ground: &Ground<'_>, rule: &Rule) -> bool {
    let mut computes = false;
    rule.right.walk(&mut |part| {
        computes |= matches!(part, Pattern::Apply(top, _) if ground.set.signature.primitives.contains_key(top))
    });
    computes || !rule.conditions.is_empty()
}

/// Whether the rule has one result at most for a redex, so that it cannot disagree with itself at the top.
fn is_rigid(ground: &Ground<'_>, rule: &Rule) -> bool {
    let mut chooses = false;
    for pattern in rule.patterns() {
        pattern.walk(&mut |part| {
            if let Pattern::Apply(top, arguments) = part {
                let repetitions = arguments.iter().filter(|it| matches!(it, Pattern::Each(..))).count();
                chooses |= repetitions > 1 || arguments.len() > 1 && ground.store.symbols.theory(*top).is_unordered();
            }
        });
    }
    !chooses
}
