//! Cleaning and restricting a formula, and choosing a literal of it.

use std::cmp::Reverse;

use super::notes::{Fact, Notes};
use crate::base::hash::{HashMap, HashSet, IndexMap};
use crate::base::limits::{Limits, Stop};
use crate::formula::{Junction, Scopes, Shape, Vocabulary};
use crate::term::{Fold, Store, TermId, fold};

/// The values of some atoms.
pub(in crate::tableau) type Assignment = HashMap<TermId, bool>;

/// A subformula, and whether it stands under an even number of negations. For an atom, that is a literal.
pub(in crate::tableau) type Signed = (TermId, bool);

/// How often each literal is an argument in the DAG of a clean formula.
pub(super) type Counts = IndexMap<Signed, usize>;

pub(in crate::tableau) struct Plain<'a> {
    pub(in crate::tableau) words: &'a Vocabulary,
    pub(in crate::tableau) scopes: &'a Scopes,
    pub(in crate::tableau) limits: &'a Limits,
    pub(in crate::tableau) notes: &'a mut Notes,
    pub(in crate::tableau) store: &'a mut Store,
}

/// Appends the subformulas that make up a formula's negation normal form. `a <-> b` is `(~a | b) & (a | ~b)`.
pub(in crate::tableau) fn signed_parts(words: &Vocabulary, store: &Store, signed: Signed, out: &mut Vec<Signed>) {
    let (formula, sign) = signed;
    match words.shape(store, formula) {
        Shape::Atom => {}
        Shape::And | Shape::Or => out.extend(store.arguments(formula).iter().map(|&part| (part, sign))),
        Shape::Not(inner) => out.push((inner, !sign)),
        Shape::Implies(a, b) => out.extend([(a, !sign), (b, sign)]),
        Shape::Iff(a, b) => out.extend([(a, false), (b, sign), (a, true), (b, !sign)]),
    }
}

struct Cleaner<'a, 'b> {
    plain: &'b mut Plain<'a>,
    value_of: &'b dyn Fn(Signed) -> Option<bool>,
}

impl Fold for Cleaner<'_, '_> {
    type Node = Signed;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, signed: Signed, out: &mut Vec<Signed>) -> Result<(), Stop> {
        signed_parts(self.plain.words, self.plain.store, signed, out);
        self.plain.limits.check()
    }

    fn combine(&mut self, (formula, sign): Signed, parts: &[TermId]) -> Result<TermId, Stop> {
        let Plain { words, store, .. } = self.plain;
        if let Some(value) = (self.value_of)((formula, sign)) {
            return Ok(words.truth(value));
        }
        // A negation turns one junction into the other.
        let signed = |junction: Junction| if sign { junction } else { junction.dual() };
        Ok(match words.shape(store, formula) {
            Shape::Atom => words.literal(store, formula, sign),
            Shape::And => words.join(store, signed(Junction::And), parts),
            Shape::Or | Shape::Implies(..) => words.join(store, signed(Junction::Or), parts),
            Shape::Not(_) => parts[0],
            Shape::Iff(..) => {
                let forwards = words.join(store, Junction::Or, &parts[..2]);
                let backwards = words.join(store, Junction::Or, &parts[2..]);
                words.join(store, Junction::And, &[forwards, backwards])
            }
        })
    }
}

impl Plain<'_> {
    /// The clean form of a formula that holds nothing packed, with a truth constant for each subformula that the
    /// function has a value for.
    pub(in crate::tableau) fn replace(
        &mut self,
        formula: TermId,
        value_of: &dyn Fn(Signed) -> Option<bool>,
    ) -> Result<TermId, Stop> {
        let clean = fold(&mut Cleaner { plain: self, value_of }, (formula, true))?;
        self.notes.add(clean, Fact::Clean);
        Ok(clean)
    }

    /// The same, with these atoms replaced by their values.
    pub(in crate::tableau) fn restrict(&mut self, formula: TermId, values: &Assignment) -> Result<TermId, Stop> {
        if self.notes.is_swept(formula) {
            return self.restrict_swept(formula, values);
        }
        self.replace(formula, &|(atom, sign)| values.get(&atom).map(|&value| value == sign))
    }

    /// The clean form, with true in place of each literal that is not kept and whose atom is not `spared`.
    pub(in crate::tableau) fn drop_forgotten(&mut self, formula: TermId, spared: &[TermId]) -> Result<TermId, Stop> {
        let spared: HashSet<_> = spared.iter().collect();
        let mut forgotten: HashSet<_> = self.counts(formula).into_keys().collect();
        forgotten.retain(|&literal| !self.scopes.is_kept(literal) && !spared.contains(&literal.0));
        if forgotten.is_empty() {
            return Ok(formula);
        }
        self.replace(formula, &|literal| forgotten.contains(&literal).then_some(true))
    }

    /// Appends the members of a junction in a clean formula. A literal has none.
    pub(super) fn append_members(&self, formula: TermId, out: &mut Vec<TermId>) {
        if self.words.as_literal(self.store, formula).is_none() {
            self.store.append_arguments(formula, out);
        }
    }

    pub(super) fn counts(&self, formula: TermId) -> Counts {
        let mut counts = Counts::default();
        let mut seen = HashSet::default();
        let mut pending = vec![formula];
        while let Some(next) = pending.pop() {
            if let Some(literal) = self.words.as_literal(self.store, next) {
                *counts.entry(literal).or_insert(0) += 1;
            } else if seen.insert(next) {
                self.store.append_arguments(next, &mut pending);
            }
        }
        counts
    }

    /// The literals that are conjuncts of a clean formula.
    pub(super) fn units(&self, formula: TermId) -> Vec<Signed> {
        let conjuncts = self.words.conjuncts(self.store, formula);
        conjuncts.into_iter().filter_map(|conjunct| self.words.as_literal(self.store, conjunct)).collect()
    }

    /// The literals of a clause.
    pub(in crate::tableau) fn as_clause(&self, formula: TermId) -> Option<Vec<TermId>> {
        let is_or = self.words.shape(self.store, formula) == Shape::Or;
        let members = if is_or { self.store.arguments(formula).into_owned() } else { vec![formula] };
        members.iter().all(|&member| self.words.as_literal(self.store, member).is_some()).then_some(members)
    }

    /// A literal of a clean formula to split on.
    pub(in crate::tableau) fn branch(&mut self, formula: TermId) -> Result<Option<TermId>, Stop> {
        /// Compared field by field, and the greatest wins.
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Merit {
            is_kept: bool,
            is_unit: bool,
            /// It is in one of a few conjuncts that keep a large clause set from being packed.
            blocks_packing: bool,
            has_both_signs: bool,
            occurrences: usize,
            atom: Reverse<TermId>,
            sign: bool,
        }

        if self.notes.is_swept(formula) {
            return Ok(self.first_swept(formula));
        }
        let counts = self.counts(formula);
        if self.start_sweep(formula, &counts)? {
            return Ok(self.first_swept(formula));
        }

        let units: HashSet<_> = self.units(formula).into_iter().collect();
        let obstacles = self.obstacles_to_packing(formula);
        let merit = |(&(atom, sign), &count): (&Signed, &usize)| {
            let opposite = counts.get(&(atom, !sign)).copied().unwrap_or(0);
            Merit {
                is_kept: self.scopes.is_kept((atom, sign)),
                is_unit: units.contains(&(atom, sign)),
                blocks_packing: obstacles.contains_key(&(atom, sign)),
                has_both_signs: opposite > 0,
                occurrences: count + opposite,
                atom: Reverse(atom),
                sign,
            }
        };
        let best = counts.iter().map(merit).max();
        Ok(best.map(|best| self.words.literal(self.store, best.atom.0, best.sign)))
    }
}
