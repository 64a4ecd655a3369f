//! The state behind the primitives: the scopes, and the packed labels.

use super::occurrence::Occurrences;
use super::packed::Packed;
use crate::base::limits::{Limits, Stop};
use crate::formula::{Scopes, Vocabulary};
use crate::rewrite::Options;
use crate::sat::{Approach, Clauses};
use crate::term::{Store, TermId};

/// The state behind the primitives, for one task.
pub(crate) struct Logic {
    pub(crate) words: Vocabulary,
    pub(crate) scopes: Scopes,
    pub(crate) limits: Limits,
    pub(crate) approach: Approach,
    pub(super) threads: usize,
    pub(super) packed: Packed,
    pub(super) occurrences: Occurrences,
}

impl Logic {
    pub(crate) fn new(words: Vocabulary, scopes: Scopes, options: &Options) -> Logic {
        let (approach, threads) = (Approach::Usual, options.thread_count());
        let (packed, occurrences) = (Packed::new(words), Occurrences::new(words));
        Logic { words, scopes, limits: options.limits.clone(), approach, threads, packed, occurrences }
    }

    /// The task's input as a packed term. The clauses are over the scopes' variables, and none repeats a variable.
    pub(crate) fn pack_clauses(&mut self, store: &mut Store, clauses: Clauses) -> TermId {
        self.packed.set_input(store, clauses)
    }

    /// A number for the atom at this position of the scopes, close to those of the atoms that share parts with it.
    pub(crate) fn rank(&self, position: usize) -> usize {
        self.packed.rank(position)
    }

    /// The projection of a formula, or else an atom with a link outside the link scope, which stands in its way.
    pub(crate) fn project(&mut self, store: &mut Store, formula: TermId) -> Result<Result<TermId, TermId>, Stop> {
        let clean = self.clean(store, formula)?;
        match self.plain(store).linked_atom(clean)? {
            Some(atom) => Ok(Err(atom)),
            None => self.plain(store).drop_forgotten(clean).map(Ok),
        }
    }

    /// The task's input: packed if it is clausal or nearly so, and otherwise as it is.
    pub(crate) fn pack_formula(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        let clean = self.clean(store, formula)?;
        Ok(self.clausify(store, clean).map_or(formula, |clauses| self.pack_clauses(store, clauses)))
    }
}
