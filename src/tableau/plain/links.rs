//! What ties the conjuncts of a formula together: shared atoms, and links.
//!
//! A *link* is a literal in one conjunct and its complement in another.

use std::cmp::Reverse;

use super::formulas::{Counts, Plain, Signed};
use crate::base::hash::{HashMap, IndexMap};
use crate::base::limits::Stop;
use crate::formula::{Junction, Shape};
use crate::term::{Fold, TermId, fold};

/// What keeps two conjuncts in one group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tableau) enum Tie {
    SharedAtom,
    /// One outside the link scope.
    Link,
}

/// The conjuncts in which an atom occurs.
#[derive(Default)]
struct Holders {
    negative: Vec<usize>,
    positive: Vec<usize>,
}

impl Plain<'_> {
    /// The conjuncts of a clean formula in groups that nothing ties together.
    pub(in crate::tableau) fn groups(&mut self, formula: TermId, tie: Tie) -> Result<Vec<TermId>, Stop> {
        let conjuncts = self.words.conjuncts(self.store, formula);
        if conjuncts.len() < 2 {
            return Ok(conjuncts);
        }
        if self.notes.is_swept(formula) {
            return Ok(self.groups_swept(conjuncts));
        }

        let mut holders: IndexMap<TermId, Holders> = IndexMap::default();
        for (index, &conjunct) in conjuncts.iter().enumerate() {
            self.limits.check()?;
            for (atom, sign) in self.literals(conjunct) {
                let holders = holders.entry(atom).or_default();
                if sign { holders.positive.push(index) } else { holders.negative.push(index) }
            }
        }

        // A union-find forest over the conjuncts.
        let mut parents: Vec<usize> = (0..conjuncts.len()).collect();
        for (&atom, Holders { negative, positive }) in &holders {
            let is_link = !negative.is_empty() && !positive.is_empty() && !self.scopes.may_link(atom);
            if tie == Tie::SharedAtom || is_link {
                let members = negative.iter().chain(positive);
                for (&a, &b) in members.clone().zip(members.skip(1)) {
                    let root_a = root(&mut parents, a);
                    parents[root_a] = root(&mut parents, b);
                }
            }
        }

        let mut groups: IndexMap<usize, Vec<TermId>> = IndexMap::default();
        for (index, &conjunct) in conjuncts.iter().enumerate() {
            groups.entry(root(&mut parents, index)).or_default().push(conjunct);
        }
        Ok(groups.values().map(|group| self.words.join(self.store, Junction::And, group)).collect())
    }

    /// The literals of a clean formula. A clause needs no table.
    fn literals(&self, formula: TermId) -> Vec<Signed> {
        match self.as_clause(formula) {
            Some(members) => members.into_iter().filter_map(|it| self.words.as_literal(self.store, it)).collect(),
            None => self.counts(formula).into_keys().collect(),
        }
    }

    /// Whether one of the [`groups`](Plain::groups) that links tie has a link outside the link scope.
    pub(in crate::tableau) fn is_linked_group(&mut self, group: TermId) -> Result<bool, Stop> {
        if self.as_clause(group).is_some() {
            return Ok(false);
        }
        let is_tied = self.words.conjuncts(self.store, group).len() > 1 && !self.notes.is_swept(group);
        Ok(is_tied || self.linked_atom(group)?.is_some())
    }

    /// The atoms that could have a link: those with both signs, apart from disjuncts that are just literals or
    /// conjunctions of them. So a DNF has none.
    pub(super) fn suspects_of_links(&mut self, formula: TermId, counts: &Counts) -> Vec<TermId> {
        let with_both_signs = |counts: &Counts| {
            let has_both = |&(atom, sign): &(TermId, bool)| sign && counts.contains_key(&(atom, false));
            counts.keys().copied().filter(has_both).map(|(atom, _)| atom).collect()
        };
        if self.words.shape(self.store, formula) != Shape::Or {
            return with_both_signs(counts);
        }
        let is_literal = |term: &TermId| self.words.as_literal(self.store, *term).is_some();
        let mut nested = self.store.arguments(formula).into_owned();
        nested.retain(|disjunct| !is_literal(disjunct) && !self.store.all_arguments(*disjunct, &is_literal));
        let together = self.store.make(self.words.or, &nested);
        with_both_signs(&self.counts(together))
    }

    /// The most frequent atom of a clean formula that has a link outside the link scope.
    pub(in crate::tableau) fn linked_atom(&mut self, formula: TermId) -> Result<Option<TermId>, Stop> {
        let counts = self.counts(formula);
        let mut suspects = self.suspects_of_links(formula, &counts);
        suspects.retain(|&atom| !self.scopes.may_link(atom));
        suspects.sort_by_key(|&atom| (Reverse(counts[&(atom, true)] + counts[&(atom, false)]), atom));

        for atoms in suspects.chunks(u64::BITS as usize) {
            let bits = atoms.iter().zip(0..).map(|(&atom, bit)| (atom, 1 << bit)).collect();
            let linked = fold(&mut LinkFinder { plain: self, bits }, formula)?.linked;
            if linked != 0 {
                return Ok(Some(atoms[linked.trailing_zeros() as usize]));
            }
        }
        Ok(None)
    }
}

/// Halves the path on its way.
fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

/// Looks for links on up to 64 atoms at once, with a bit for each.
struct LinkFinder<'a, 'b> {
    plain: &'b Plain<'a>,
    bits: HashMap<TermId, u64>,
}

/// The atoms that a subformula has with each sign, and those that have a link in it.
#[derive(Clone, Copy, Default)]
struct Signs {
    positive: u64,
    negative: u64,
    linked: u64,
}

impl Fold for LinkFinder<'_, '_> {
    type Node = TermId;
    type Value = Signs;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.plain.append_members(formula, out);
        self.plain.limits.check()
    }

    fn combine(&mut self, formula: TermId, parts: &[Signs]) -> Result<Signs, Stop> {
        let Plain { words, store, .. } = self.plain;
        let mut all = Signs::default();
        if let Some((atom, sign)) = words.as_literal(store, formula) {
            let bit = self.bits.get(&atom).copied().unwrap_or(0);
            if sign { all.positive = bit } else { all.negative = bit }
        }
        let is_and = words.shape(store, formula) == Shape::And;
        for part in parts {
            if is_and {
                all.linked |= all.positive & part.negative | all.negative & part.positive;
            }
            all.positive |= part.positive;
            all.negative |= part.negative;
            all.linked |= part.linked;
        }
        Ok(all)
    }
}
