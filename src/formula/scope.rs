//! The atoms of a task, and its two scopes.

use super::vocabulary::Vocabulary;
use crate::base::hash::IndexSet;
use crate::sat::{ByLit, Lit};
use crate::term::{Store, TermId};

/// A set of literals.
#[derive(Clone)]
pub(crate) struct LiteralSet {
    /// Over the atoms of the input.
    pub(crate) members: ByLit<bool>,
    /// Whether it holds the literals of any other atom.
    pub(crate) others: bool,
}

impl LiteralSet {
    pub(crate) fn uniform(variables: usize, holds: bool) -> LiteralSet {
        LiteralSet { members: ByLit::new(variables, holds), others: holds }
    }
}

/// Invariant: the link scope is part of the projection scope.
pub(crate) struct Scopes {
    /// Pinned. An atom's position is its variable.
    pub(crate) atoms: IndexSet<TermId>,
    /// The literals whose meaning must be kept.
    pub(crate) projection: LiteralSet,
    /// A link may stay on an atom that has both its literals in here.
    pub(crate) link: LiteralSet,
}

impl Scopes {
    /// Keeps everything, and allows no link.
    pub(crate) fn plain(atoms: IndexSet<TermId>) -> Scopes {
        Scopes {
            projection: LiteralSet::uniform(atoms.len(), true),
            link: LiteralSet::uniform(atoms.len(), false),
            atoms,
        }
    }

    pub(crate) fn numbered(&self, (atom, is_positive): (TermId, bool)) -> Option<Lit> {
        self.atoms.get_index_of(&atom).map(|variable| Lit::new(variable, is_positive))
    }

    /// The term of a literal over positions.
    pub(crate) fn term(&self, words: &Vocabulary, store: &mut Store, literal: Lit) -> TermId {
        words.literal(store, self.atoms[literal.variable()], literal.is_positive())
    }

    fn holds(&self, set: &LiteralSet, literal: (TermId, bool)) -> bool {
        self.numbered(literal).map_or(set.others, |literal| set.members[literal])
    }

    pub(crate) fn is_kept(&self, literal: (TermId, bool)) -> bool {
        self.holds(&self.projection, literal)
    }

    pub(crate) fn may_link(&self, atom: TermId) -> bool {
        self.holds(&self.link, (atom, true)) && self.holds(&self.link, (atom, false))
    }
}
