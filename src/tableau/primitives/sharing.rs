//! What the primitives of one thread hand to those of another.

use std::sync::Arc;

use super::logic::Logic;
use crate::base::limits::Stop;
use crate::sat::ByLit;
use crate::tableau::packed::{Exchange, Seed};
use crate::term::{Store, TermId};

/// What preprocessing and the choice of an order have come to, so that no other thread repeats them.
pub(in crate::tableau) struct Prepared {
    pub(in crate::tableau) seed: Arc<Seed>,
    kept: ByLit<bool>,
}

impl Logic {
    /// `None` until there is a database. From then on the scope stays as it is.
    pub(in crate::tableau) fn prepared(&self) -> Option<Prepared> {
        Some(Prepared { seed: self.labels.seed.clone()?, kept: self.scopes.projection.members.clone() })
    }

    /// Takes that over. This logic is of the same task, and has answered nothing yet.
    pub(in crate::tableau) fn adopt(&mut self, store: &mut Store, prepared: &Prepared) -> Result<(), Stop> {
        self.may_forget = None;
        self.scopes.projection.members.clone_from(&prepared.kept);
        self.labels.copy_database(store, &self.scopes, &prepared.seed, &self.limits)
    }

    /// Appends the words that stand for a part on every thread. `None` if it has none.
    pub(in crate::tableau) fn export(
        &self,
        exchange: &mut Exchange,
        store: &Store,
        part: TermId,
        out: &mut Vec<u32>,
    ) -> Option<()> {
        self.labels.export(exchange, store, part, out)
    }

    pub(in crate::tableau) fn import(&mut self, exchange: &Exchange, store: &mut Store, exported: &[u32]) -> TermId {
        self.labels.import(exchange, store, exported)
    }

    /// The atoms of a part, or of the part behind a restriction.
    pub(in crate::tableau) fn atoms_in(&self, store: &Store, label: TermId) -> usize {
        self.labels.positions(store, label).count()
    }
}
