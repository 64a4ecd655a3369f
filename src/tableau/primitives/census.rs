//! The atoms of a formula, and how often its literals occur. Nothing is unpacked, and nothing is simplified.

use super::logic::{Answer, Census, Logic};
use crate::base::hash::{HashMap, HashSet};
use crate::base::limits::{Limits, Stop};
use crate::formula::{Shape, Vocabulary};
use crate::tableau::packed::Label;
use crate::tableau::plain::{Signed, signed_parts};
use crate::term::{Fold, Store, TermId, fold};

/// A heuristic asks about each literal of one formula, or of a few in turn.
const MOST_CENSUSES: usize = 4;

/// The atoms of a formula. One may be listed several times.
#[derive(Default)]
struct Atoms {
    /// The positions of those in packed labels.
    packed: Vec<usize>,
    plain: Vec<TermId>,
}

impl Logic {
    fn find_atoms(&mut self, store: &Store, formula: TermId) -> Atoms {
        let mut atoms = Atoms::default();
        let mut seen = HashSet::default();
        let mut pending = vec![formula];
        while let Some(next) = pending.pop() {
            if let Some((atom, _)) = self.words.as_literal(store, next) {
                atoms.plain.push(atom);
                continue;
            }
            if !seen.insert(next) {
                continue;
            }
            match Label::of(store, next) {
                Some(Label::Part) => atoms.packed.extend(self.labels.positions(store, next)),
                Some(_) => {
                    let clauses = self.labels.clauses(store, &self.scopes, next);
                    atoms.packed.extend(clauses.literals().iter().map(|literal| literal.variable()));
                }
                None => store.append_arguments(next, &mut pending),
            }
        }
        atoms
    }

    pub(super) fn atoms(&mut self, store: &mut Store, formula: TermId) -> TermId {
        let Atoms { packed, plain: mut atoms } = self.find_atoms(store, formula);
        atoms.extend(packed.into_iter().map(|position| self.scopes.atoms[position]));
        atoms.sort_unstable();
        atoms.dedup();
        store.bag_of_sorted(self.words.and, &atoms)
    }

    pub(super) fn first(&mut self, store: &Store, formula: TermId) -> Option<TermId> {
        let Atoms { packed, plain: mut atoms } = self.find_atoms(store, formula);
        let first_packed = packed.into_iter().min_by_key(|&position| self.order.place_at(position));
        atoms.extend(first_packed.map(|position| self.scopes.atoms[position]));
        atoms.into_iter().min_by_key(|&atom| (self.order.place(&self.scopes, store, atom), atom))
    }

    pub(super) fn index(&self, store: &mut Store, atom: TermId) -> Option<TermId> {
        let index = self.order.index(&self.scopes, store, atom)?;
        Some(store.word_integer(index.try_into().ok()?))
    }

    /// The first question about a formula counts all its literals, and each further one takes constant time.
    pub(super) fn occurrences(&mut self, store: &mut Store, formula: TermId, literal: TermId) -> Answer {
        let Some(literal) = self.words.as_literal(store, literal) else { return Ok(None) };
        let known = self.censuses.iter().position(|census| census.formula == formula);
        if known.is_none() {
            let counts = self.count_literals(store, formula)?;
            self.censuses.truncate(MOST_CENSUSES - 1);
            self.censuses.insert(0, Census { formula, counts });
        }
        let count = self.censuses[known.unwrap_or(0)].counts.get(&literal).copied().unwrap_or(0);
        // Shared subformulas can make it too large for a word, and then there is no answer.
        Ok(i64::try_from(count).ok().map(|count| store.word_integer(count)))
    }

    /// As in the formula's negation normal form, written out as a tree.
    fn count_literals(&mut self, store: &Store, formula: TermId) -> Result<HashMap<Signed, u64>, Stop> {
        let mut walk = PostOrder { words: &self.words, store, limits: &self.limits, nodes: Vec::new() };
        fold(&mut walk, (formula, true))?;
        let nodes = walk.nodes;

        // A subformula occurs once for each occurrence of a parent, and all parents come before it here.
        let mut counts = HashMap::from_iter([((formula, true), 1)]);
        let mut parts = Vec::new();
        for &(node, sign) in nodes.iter().rev() {
            if self.words.shape(store, node) == Shape::Atom {
                continue;
            }
            let times: u64 = counts.remove(&(node, sign)).expect("it has a parent");
            if store.is_packed(node) {
                let clauses = self.labels.clauses(store, &self.scopes, node);
                let literals = clauses.literals().iter();
                parts.extend(literals.map(|it| (self.scopes.atoms[it.variable()], it.is_positive() == sign)));
            } else {
                signed_parts(&self.words, store, (node, sign), &mut parts);
            }
            for part in parts.drain(..) {
                let count = counts.entry(part).or_insert(0);
                *count = count.saturating_add(times);
            }
        }
        Ok(counts)
    }
}

/// Lists each subformula after all of its own.
struct PostOrder<'a> {
    words: &'a Vocabulary,
    store: &'a Store,
    limits: &'a Limits,
    nodes: Vec<Signed>,
}

impl Fold for PostOrder<'_> {
    type Node = Signed;
    type Value = ();
    type Error = Stop;

    fn children(&mut self, node: Signed, out: &mut Vec<Signed>) -> Result<(), Stop> {
        signed_parts(self.words, self.store, node, out);
        self.limits.check()
    }

    fn combine(&mut self, node: Signed, _: &[()]) -> Result<(), Stop> {
        self.nodes.push(node);
        Ok(())
    }
}
