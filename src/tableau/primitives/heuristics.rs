//! What the bundled heuristic is made of, for rules that want to weigh it in their own way.
//!
//! These figures belong to the database of a packed label, and are 0 where there is none. Like `branch`, they are
//! advice: activity changes as the search goes on, and no choice that rests on it can make a result wrong.

use super::logic::{Answer, Logic};
use crate::tableau::packed::{Choice, Label, Weights};
use crate::term::{Store, TermId};

impl Logic {
    /// The first part or restriction among the formula's conjuncts.
    fn label_in(&self, store: &Store, formula: TermId) -> Option<TermId> {
        let conjuncts = self.words.conjuncts(store, self.labels.repack(formula));
        conjuncts.into_iter().find(|&it| matches!(Label::of(store, it), Some(Label::Part | Label::Restriction)))
    }

    /// What `figure` says of a literal's position in a label of the formula. No answer unless it is a literal.
    fn figure_of_atom(
        &mut self,
        store: &mut Store,
        arguments: &[TermId],
        figure: fn(&mut Logic, &Store, TermId, usize) -> Option<i64>,
    ) -> Option<TermId> {
        let (atom, _) = self.words.as_literal(store, arguments[1])?;
        let value = match (self.label_in(store, arguments[0]), self.scopes.atoms.get_index_of(&atom)) {
            (Some(label), Some(position)) => figure(self, store, label, position),
            _ => None,
        };
        Some(store.word_integer(value.unwrap_or(0)))
    }

    pub(super) fn activity(&mut self, store: &mut Store, arguments: &[TermId]) -> Option<TermId> {
        self.figure_of_atom(store, arguments, |logic, store, label, position| {
            Some(logic.labels.activity(store, label, position)?.round() as i64)
        })
    }

    pub(super) fn depth(&mut self, store: &mut Store, arguments: &[TermId]) -> Option<TermId> {
        self.figure_of_atom(store, arguments, |logic, store, label, position| {
            Some(logic.labels.depth(store, label, position)?.into())
        })
    }

    pub(super) fn width(&mut self, store: &mut Store, formula: TermId) -> TermId {
        let width = self.label_in(store, formula).map_or(0, |label| self.labels.width(store, label));
        store.word_integer(width as i64)
    }

    /// The formula, and then the three weights in per cent of the usual ones. No answer unless those are numbers.
    pub(super) fn branch_by(&mut self, store: &mut Store, arguments: &[TermId]) -> Answer {
        let factor = |at: usize| arguments[at].to_small().map(|per_cent| per_cent as f32 / 100.0);
        let (Some(occurrences), Some(activity), Some(depth)) = (factor(1), factor(2), factor(3)) else {
            return Ok(None);
        };
        self.branch(store, arguments[0], Choice::Weighted(Weights { occurrences, activity, depth }))
    }
}
