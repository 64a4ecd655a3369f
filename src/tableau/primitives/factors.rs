//! Seeing a formula as a conjunction of *factors* with no atom in common: packed labels, and one ordinary formula.
//!
//! A primitive asks the databases about the first, and `plain` about the second. A formula in which packed labels
//! stand in any other way is unpacked, which costs their size and gives as good an answer.

use super::logic::Logic;
use crate::base::hash::HashSet;
use crate::base::limits::Stop;
use crate::formula::atoms_of;
use crate::rewrite::unpack_deeply;
use crate::tableau::packed::Label;
use crate::tableau::plain::Fact;
use crate::term::{Store, TermId};

pub(super) struct Factors {
    /// Parts, and restrictions if the question allows.
    pub(super) labels: Vec<TermId>,
    /// Clean.
    pub(super) plain: TermId,
}

/// What a restriction holds is not known without opening it, which also simplifies it. So it stays packed only for a
/// question that may be answered of the simplified formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Restrictions {
    StayPacked,
    AreUnpacked,
}

impl Logic {
    /// The formula in negation normal form, with nothing packed.
    pub(crate) fn clean(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        if self.is_clean(formula) {
            return Ok(formula);
        }
        let unpacked = unpack_deeply(self, store, formula);
        self.plain(store).replace(unpacked, &|_| None)
    }

    fn is_clean(&self, formula: TermId) -> bool {
        self.words.is_truth(formula) || self.notes.knows(formula, Fact::Clean) || self.notes.is_swept(formula)
    }

    pub(super) fn factors(
        &mut self,
        store: &mut Store,
        formula: TermId,
        restrictions: Restrictions,
    ) -> Result<Factors, Stop> {
        if self.is_clean(formula) {
            return Ok(Factors { labels: Vec::new(), plain: formula });
        }
        let stays_packed = |&conjunct: &TermId| match Label::of(store, conjunct) {
            Some(Label::Part) => true,
            Some(Label::Restriction) => restrictions == Restrictions::StayPacked,
            Some(Label::Draft(_)) | None => false,
        };
        let conjuncts = self.words.conjuncts(store, formula);
        let (labels, others): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(stays_packed);
        if others.is_empty() && labels.len() == 1 {
            return Ok(Factors { labels, plain: self.words.truth(true) });
        }

        if !labels.is_empty() {
            let rest = store.make(self.words.and, &others);
            let plain = self.clean(store, rest)?;
            if self.are_apart(store, &labels, plain) {
                if self.are_settled(store, &labels, &others, plain) {
                    self.notes.add(formula, Fact::Settled);
                }
                return Ok(Factors { labels, plain });
            }
        }
        Ok(Factors { labels: Vec::new(), plain: self.clean(store, formula)? })
    }

    /// Whether no two of the labels and the formula have an atom in common.
    fn are_apart(&self, store: &Store, labels: &[TermId], plain: TermId) -> bool {
        let atoms = atoms_of(&self.words, store, plain);
        let mut seen: HashSet<usize> = atoms.iter().filter_map(|atom| self.scopes.atoms.get_index_of(atom)).collect();
        labels.iter().all(|&label| self.labels.positions(store, label).all(|position| seen.insert(position)))
    }

    /// Whether these are parts and different kept literals. `plain` is the clean form of the `others`.
    fn are_settled(&self, store: &Store, labels: &[TermId], others: &[TermId], plain: TermId) -> bool {
        let has_lost_none =
            plain != self.words.truth(false) && self.words.conjuncts(store, plain).len() == others.len();
        has_lost_none
            && others.iter().all(|&other| self.is_kept(store, other))
            && labels.iter().all(|&label| Label::of(store, label) == Some(Label::Part))
    }

    /// Whether the term is a literal in the projection scope.
    pub(super) fn is_kept(&self, store: &Store, literal: TermId) -> bool {
        self.words.as_literal(store, literal).is_some_and(|literal| self.scopes.is_kept(literal))
    }
}
