//! The three sources of terms, cheapest first: overlaps, all small terms, and random ones.

use std::collections::{BTreeMap, BTreeSet};

use super::fork::{Explorer, Outcome};
use super::ground::{Alphabet, Enumerator, Ground, Group, Sampler};
use super::overlap::{instances, overlaps};
use crate::base::budget::Exhausted;
use crate::base::hash::HashSet;
use crate::language::{Pattern, Rule};
use crate::term::{TermId, subterms};

/// The work of each stage, in visits to a node.
const OVERLAP_WORK: u64 = 15_000_000;
const SMALL_WORK: u64 = 60_000_000;
const RANDOM_WORK: u64 = 15_000_000;
const SHRINKING_WORK: u64 = 15_000_000;

/// In the `...` of two overlapping left sides together.
const MOST_ELEMENTS: usize = 6;
/// For small terms.
pub(super) const FREE_CONSTANTS: usize = 3;
const LARGEST_SMALL: usize = 30;
const MOST_RANDOM: usize = 50_000;
/// How many reducts of a term are opened when it is an overlap or random, and when it is small or being shrunk.
const GLANCE: usize = 3;
const LONG_LOOK: usize = 200;

/// How much was tried.
#[derive(Default)]
pub(super) struct Tried {
    /// All overlaps with so many elements were.
    pub(super) elements: Option<usize>,
    /// The rules that overlap, with the number of terms for each pair.
    pub(super) pairs: BTreeMap<[usize; 2], usize>,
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

pub(super) struct Search {
    pub(super) tried: Tried,
    /// The smallest term so far, with two of its normal forms.
    pub(super) fork: Option<(TermId, [TermId; 2])>,
    explorer: Explorer,
    alphabet: Alphabet,
    seen: HashSet<TermId>,
}

impl Search {
    pub(super) fn new(ground: &mut Ground<'_>) -> Search {
        let (tried, explorer, seen) = Default::default();
        Search { tried, fork: None, explorer, alphabet: ground.alphabet(Group::Main), seen }
    }

    /// The cheap stage, which finds most forks.
    pub(super) fn glance(&mut self, ground: &mut Ground<'_>) {
        let _ = ground.within(OVERLAP_WORK, |ground| self.overlaps(ground));
    }

    /// The other two. One that runs out of work leaves the rest to the next.
    pub(super) fn scan(&mut self, ground: &mut Ground<'_>) {
        self.tried.small = self.small_terms(ground, &self.alphabet.clone(), LARGEST_SMALL, SMALL_WORK);
        if self.fork.is_none() {
            let _ = ground.within(RANDOM_WORK, |ground| self.random_terms(ground));
        }
    }

    /// Edits the term while it stays a fork.
    pub(super) fn shrink(&mut self, ground: &mut Ground<'_>) {
        let (Some((term, _)), constants) = (self.fork, self.alphabet.constants.clone()) else { return };
        ground.within(SHRINKING_WORK, |ground| {
            ground.shrink(term, &constants, &mut |ground, edit| {
                ground.normalise(Group::First, edit) == Ok(edit)
                    && self.test(ground, edit, LONG_LOOK) != Outcome::Unique
                    && self.fork.is_some_and(|it| it.0 == edit)
            })
        });
    }

    /// Looks among the smaller terms that have only the fork's operators, which are far fewer than all.
    pub(super) fn undercut_alike(&mut self, ground: &mut Ground<'_>) {
        let Some((term, _)) = self.fork else { return };
        let symbols: HashSet<_> = subterms(&ground.store, term).map(|part| ground.store.symbol(part)).collect();
        let mut alphabet = self.alphabet.clone();
        alphabet.operators.retain(|operator| symbols.contains(operator));
        alphabet.constants.retain(|&constant| symbols.contains(&ground.store.symbol(constant)));
        let coverage = self.small_terms(ground, &alphabet, self.below_fork(ground), SMALL_WORK / 2);
        self.tried.alike = self.fork.map(|(term, _)| (term, coverage.settled_size));
    }

    /// Looks among all smaller terms, unless that has been done.
    pub(super) fn undercut(&mut self, ground: &mut Ground<'_>) {
        if self.tried.small.terms == 0 {
            self.tried.small =
                self.small_terms(ground, &self.alphabet.clone(), self.below_fork(ground), SMALL_WORK / 3);
        }
    }

    fn below_fork(&self, ground: &Ground<'_>) -> usize {
        self.fork.and_then(|(term, _)| ground.size(term).ok()).map_or(0, |size| LARGEST_SMALL.min(size - 1))
    }

    fn test(&mut self, ground: &mut Ground<'_>, term: TermId, most: usize) -> Outcome {
        let outcome = self.explorer.examine(ground, term, most);
        if let Outcome::Fork(normal_forms) = outcome {
            self.fork = Some((term, normal_forms));
        }
        outcome
    }

    /// Tests the term as the `first` rule sets leave it, unless that was done before. Says whether it did.
    fn test_new(&mut self, ground: &mut Ground<'_>, term: TermId) -> Result<bool, Exhausted> {
        ground.spend(10)?;
        let prepared = ground.size(term).and_then(|_| ground.within(100_000, |it| it.normalise(Group::First, term)));
        let fresh = prepared.ok().filter(|&it| self.fork.is_none() && ground.size(it).is_ok() && self.seen.insert(it));
        Ok(fresh.map(|term| self.test(ground, term, GLANCE)).is_some())
    }

    fn overlaps(&mut self, ground: &mut Ground<'_>) -> Result<(), Exhausted> {
        let rules = ground.rules(Group::Main);
        let sees_values: Vec<_> = rules.iter().map(|(_, rule)| sees_values(ground, rule)).collect();
        let mut shapes = Vec::new();
        for total in 0..=MOST_ELEMENTS {
            shapes.push(rules.iter().map(|(_, rule)| ground.shapes(rule, total)).collect::<Vec<_>>());
            for (outer, &(outer_id, rule)) in rules.iter().enumerate() {
                let mut symbols = BTreeSet::new();
                shapes
                    .iter()
                    .flat_map(|it| &it[outer])
                    .for_each(|shape| shape.term.walk(&mut |it| symbols.extend(it.symbol(ground))));
                ground.spend(rules.len())?;
                for (inner, &(inner_id, _)) in
                    rules.iter().enumerate().filter(|(_, it)| symbols.contains(&it.1.symbol()))
                {
                    let pair = [outer_id.min(inner_id), outer_id.max(inner_id)];
                    for (ours, theirs) in
                        (0..=total).map(|share| (&shapes[share][outer], &shapes[total - share][inner]))
                    {
                        for (a, b) in ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))) {
                            for overlap in overlaps(ground, a, b, outer == inner && is_rigid(ground, rule))? {
                                let terms = instances(
                                    ground,
                                    &overlap,
                                    &self.alphabet,
                                    sees_values[outer] || sees_values[inner],
                                );
                                let tested = terms
                                    .into_iter()
                                    .try_fold(0, |count, it| Ok(count + usize::from(self.test_new(ground, it)?)));
                                *self.tried.pairs.entry(pair).or_default() += tested?;
                                if self.fork.is_some() {
                                    return Ok(());
                                }
                            }
                        }
                    }
                }
            }
            self.tried.elements = Some(total);
        }
        Ok(())
    }

    fn small_terms(&mut self, ground: &mut Ground<'_>, alphabet: &Alphabet, largest: usize, work: u64) -> Coverage {
        let is_prepared = |ground: &mut Ground<'_>, term| Ok(ground.contract(Group::First, term)?.is_none());
        let mut enumerator = Enumerator::new(ground, alphabet, FREE_CONSTANTS, is_prepared);
        let (mut coverage, mut is_settled) = (Coverage::default(), true);
        ground.within(work, |ground| {
            for size in 1..=largest {
                let found = enumerator.find(ground, size, &mut |ground, term| {
                    coverage.terms += 1;
                    let outcome = self.test(ground, term, LONG_LOOK);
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
            let (depth, atoms) = (sampler.random.usize(1..=4), sampler.random.usize(2..=4));
            let term = sampler.term(ground, depth, atoms);
            self.tried.random += usize::from(self.test_new(ground, term)?);
        }
        Ok(())
    }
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
