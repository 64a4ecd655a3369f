//! The numbers of atoms, and the order that `first` follows.

use crate::formula::Scopes;
use crate::term::{Store, TermId};

/// Both lists are by position in the scopes. They are empty where there is no task, as under `rewrite`.
#[derive(Clone, Default)]
pub(in crate::tableau) struct AtomOrder {
    indices: Vec<usize>,
    /// The place of each atom in the user's list, or `usize::MAX`.
    listed: Vec<usize>,
}

/// The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    listed: usize,
    index: usize,
    /// Atoms with no index come as their names were first read.
    symbol: usize,
}

impl AtomOrder {
    /// `listed` holds the positions that go before all others.
    pub(in crate::tableau) fn new(indices: Vec<usize>, listed: impl IntoIterator<Item = usize>) -> AtomOrder {
        let mut places = vec![usize::MAX; indices.len()];
        for (place, position) in listed.into_iter().enumerate() {
            places[position] = places[position].min(place);
        }
        AtomOrder { indices, listed: places }
    }

    /// The task's number for the atom, or else N for an atom `xN`.
    pub(super) fn index(&self, scopes: &Scopes, store: &Store, atom: TermId) -> Option<usize> {
        let own = scopes.atoms.get_index_of(&atom).and_then(|position| self.indices.get(position).copied());
        own.or_else(|| AtomOrder::number_in_name(store, atom))
    }

    /// N for the atom `xN`.
    pub(in crate::tableau) fn number_in_name(store: &Store, atom: TermId) -> Option<usize> {
        let digits = store.symbols.name(store.symbol(atom)).strip_prefix('x')?;
        digits.parse().ok().filter(|_| store.is_constant(atom) && !digits.starts_with('0'))
    }

    /// `None` if the task has given the position no number.
    pub(super) fn place_at(&self, position: usize) -> Option<Place> {
        Some(Place { listed: *self.listed.get(position)?, index: self.indices[position], symbol: 0 })
    }

    pub(super) fn place(&self, scopes: &Scopes, store: &Store, atom: TermId) -> Place {
        let known = scopes.atoms.get_index_of(&atom).and_then(|position| self.place_at(position));
        known.unwrap_or_else(|| Place {
            listed: usize::MAX,
            index: self.index(scopes, store, atom).unwrap_or(usize::MAX),
            symbol: store.symbol(atom).index(),
        })
    }
}
