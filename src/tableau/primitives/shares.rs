//! The primitives that compute with shares, for rules that count as they go. They answer only in a count.
//!
//! It is for the rules to multiply only the shares of formulas with no atom in common.

use super::counting::{share_to_term, term_to_share};
use super::logic::Logic;
use crate::circuit::{Gate, Share};
use crate::term::{Store, TermId};

impl Logic {
    pub(super) fn share(&self, store: &mut Store, literal: TermId) -> Option<TermId> {
        let literal = self.scopes.numbered(self.words.as_literal(store, literal)?)?;
        Some(share_to_term(&self.counting.as_ref()?.literals[literal], store))
    }

    pub(super) fn share_of_both(&self, store: &mut Store, arguments: &[TermId]) -> Option<TermId> {
        let measure = &self.counting.as_ref()?.measure;
        let parts = [self.as_share(store, arguments[0])?, self.as_share(store, arguments[1])?];
        if arguments.contains(&self.words.truth(false)) {
            return Some(self.words.truth(false));
        }
        Some(share_to_term(&measure.join(Gate::And, parts.iter()), store))
    }

    /// The shares of an atom's two literals, and then those of the formulas that hold below them.
    pub(super) fn share_of_decision(&self, store: &mut Store, arguments: &[TermId]) -> Option<TermId> {
        let measure = &self.counting.as_ref()?.measure;
        let branch = |at: usize| {
            let parts = [self.as_share(store, arguments[at])?, self.as_share(store, arguments[at + 2])?];
            Some(measure.join(Gate::And, parts.iter()))
        };
        let branches = [branch(0)?, branch(1)?];
        if arguments[2..] == [self.words.truth(false); 2] {
            return Some(self.words.truth(false));
        }
        Some(share_to_term(&measure.join(Gate::Or, branches.iter()), store))
    }

    fn as_share(&self, store: &Store, term: TermId) -> Option<Share> {
        if self.words.is_truth(term) {
            return Some(if term == self.words.truth(true) { Share::ONE } else { Share::ZERO });
        }
        term_to_share(term, store)
    }
}
