//! Large formulas that are taken apart from one end, at a cost for each split that does not grow with their size.
//!
//! A DNF of n terms needs n splits, each of which changes one term. Walking the whole formula for each would be
//! quadratic. So its atoms are put in order once, and each subformula notes its *span*: its first atom and its last.
//! So does each half of a wide junction. A restriction then visits only the parts whose span holds its atom, and the
//! split is always on the first atom.
//!
//! Invariant: a formula that has a span of the latest sweep is *swept*. It is in negation normal form, all its
//! literals are kept, and all its subformulas are swept.

use super::formulas::{Assignment, Counts, Plain};
use super::notes::Span;
use crate::base::limits::Stop;
use crate::formula::Junction;
use crate::term::{Fold, TermId, fold};

/// With fewer atoms, choosing by frequency costs little and chooses better.
const LEAST_ATOMS: usize = 256;

impl Plain<'_> {
    /// Makes a clean formula swept, if it is large and has a narrow order.
    pub(super) fn start_sweep(&mut self, formula: TermId, counts: &Counts) -> Result<bool, Stop> {
        let is_fit = |&(atom, sign): &(TermId, bool)| !atom.is_small() && self.scopes.is_kept((atom, sign));
        if counts.len() < LEAST_ATOMS || !counts.keys().all(is_fit) {
            return Ok(false);
        }
        let Some(order) = self.narrow_order(formula, LEAST_ATOMS)? else { return Ok(false) };

        self.notes.sweeps += 1;
        for (atom, place) in order.into_iter().zip(0..) {
            self.notes.spans.set(atom, Span { sweep: self.notes.sweeps, first: place, last: place });
        }
        self.add_spans(formula);
        Ok(true)
    }

    /// Gives a span to each part of the formula that lacks one. Its atoms have theirs.
    fn add_spans(&mut self, formula: TermId) {
        let mut pending = vec![formula];
        while let Some(&term) = pending.last() {
            if self.notes.is_swept(term) || self.words.is_truth(term) {
                pending.pop();
                continue;
            }
            let halves = self.store.halves(term);
            let parts = halves.as_ref().map_or_else(|| self.store.flat_arguments(term), |halves| halves.as_slice());
            let waiting = pending.len();
            let mut whole = Span { sweep: self.notes.sweeps, first: u32::MAX, last: 0 };
            for &part in parts {
                match self.notes.span(part) {
                    Some(span) => {
                        whole.first = whole.first.min(span.first);
                        whole.last = whole.last.max(span.last);
                    }
                    None => pending.push(part),
                }
            }
            if pending.len() == waiting {
                self.notes.spans.set(term, whole);
            }
        }
    }

    fn span_of(&self, term: TermId) -> Span {
        self.notes.span(term).expect("the parts of a swept formula are swept")
    }

    /// Appends the members of a junction whose spans hold one of the sorted places. It recurses on the tree of one
    /// bag, which is at most 64 deep.
    fn members_at(&self, junction: TermId, places: &[u32], out: &mut Vec<TermId>) {
        let is_hit = |term: TermId| {
            let span = self.span_of(term);
            places.get(places.partition_point(|&place| place < span.first)).is_some_and(|&place| place <= span.last)
        };
        let Some(halves) = self.store.halves(junction) else {
            return out.extend(self.store.flat_arguments(junction).iter().filter(|&&member| is_hit(member)));
        };
        for half in halves {
            if is_hit(half) {
                self.members_at(half, places, out);
            }
        }
    }

    /// A literal of the first atom of a swept formula.
    pub(super) fn first_swept(&self, formula: TermId) -> Option<TermId> {
        let first = self.span_of(formula).first;
        let mut term = formula;
        let mut members = Vec::new();
        while self.words.as_literal(self.store, term).is_none() {
            members.clear();
            self.members_at(term, &[first], &mut members);
            term = *members.first()?;
        }
        Some(term)
    }

    pub(super) fn restrict_swept(&mut self, formula: TermId, values: &Assignment) -> Result<TermId, Stop> {
        let mut places: Vec<_> = values.keys().filter_map(|&atom| Some(self.notes.span(atom)?.first)).collect();
        places.sort_unstable();
        let result = fold(&mut Restrictor { plain: self, values, places }, formula)?;
        self.add_spans(result);
        Ok(result)
    }

    /// Conjuncts whose spans do not overlap have no atom in common.
    pub(super) fn groups_swept(&mut self, mut conjuncts: Vec<TermId>) -> Vec<TermId> {
        conjuncts.sort_by_key(|&conjunct| self.span_of(conjunct).first);
        let mut groups = Vec::new();
        let mut start = 0;
        let mut reach = 0;
        for at in 0..conjuncts.len() {
            reach = reach.max(self.span_of(conjuncts[at]).last);
            if conjuncts.get(at + 1).is_none_or(|&next| self.span_of(next).first > reach) {
                let group = self.words.join(self.store, Junction::And, &conjuncts[start..=at]);
                self.add_spans(group);
                groups.push(group);
                start = at + 1;
            }
        }
        groups
    }
}

struct Restrictor<'a, 'b> {
    plain: &'b mut Plain<'a>,
    values: &'b Assignment,
    /// The places of those atoms, sorted.
    places: Vec<u32>,
}

impl Fold for Restrictor<'_, '_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if self.plain.words.as_literal(self.plain.store, formula).is_none() {
            self.plain.members_at(formula, &self.places, out);
        }
        self.plain.limits.check()
    }

    fn combine(&mut self, formula: TermId, results: &[TermId]) -> Result<TermId, Stop> {
        let words = self.plain.words;
        if let Some((atom, sign)) = words.as_literal(self.plain.store, formula) {
            return Ok(self.values.get(&atom).map_or(formula, |&value| words.truth(value == sign)));
        }
        let mut members = Vec::new();
        self.plain.members_at(formula, &self.places, &mut members);
        if members == results {
            return Ok(formula);
        }

        let store = &mut *self.plain.store;
        let junction = if store.symbol(formula) == words.and { Junction::And } else { Junction::Or };
        let untouched = store.bag_without(formula, &members);
        Ok(words.join(store, junction, &[&[untouched], results].concat()))
    }
}
