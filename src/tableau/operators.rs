//! The operators of `use tableau`, and taking tableau nodes apart.

use crate::formula::Vocabulary;
use crate::language::Signature;
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Clone, Copy)]
pub(crate) struct Tableau {
    pub(crate) compile: Symbol,
    /// `//` and `/`.
    pub(crate) leaf: Symbol,
    pub(crate) node: Symbol,
}

impl Tableau {
    pub(crate) fn find(signature: &Signature, store: &Store) -> Option<Tableau> {
        let symbol = |name, arity| signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity));
        Some(Tableau {
            compile: symbol("compile", 1)?,
            leaf: symbol("tableau'leaf", 2)?,
            node: symbol("tableau'node", 2)?,
        })
    }

    pub(super) fn has(self, symbol: Symbol) -> bool {
        [self.compile, self.leaf, self.node].contains(&symbol)
    }

    /// L and F of `L // F`.
    pub(crate) fn as_leaf(self, store: &Store, term: TermId) -> Option<(TermId, TermId)> {
        (store.symbol(term) == self.leaf).then(|| (store.flat_arguments(term)[0], store.flat_arguments(term)[1]))
    }

    /// L, F and the `or` of `L / F & or(T...)`.
    pub(crate) fn or_node(self, store: &Store, words: &Vocabulary, term: TermId) -> Option<(TermId, TermId, TermId)> {
        if store.symbol(term) != words.and {
            return None;
        }
        let &[a, b] = store.narrow_arguments(term)? else { return None };
        let (node, children) = if store.symbol(a) == self.node { (a, b) } else { (b, a) };
        if store.symbol(node) != self.node || store.symbol(children) != words.or {
            return None;
        }
        Some((store.flat_arguments(node)[0], store.flat_arguments(node)[1], children))
    }
}
