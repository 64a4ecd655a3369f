//! Function symbols, and the laws that their arguments obey.

use crate::base::hash::IndexSet;

/// An operator or a free symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub(super) u32);

impl Symbol {
    /// The top symbol of every integer.
    pub(crate) const INTEGER: Symbol = Symbol(0);
    /// `_`: stands where a term has been left out.
    pub(crate) const HOLE: Symbol = Symbol(1);
    /// Holds the value of a sequence variable.
    pub(crate) const SEQUENCE: Symbol = Symbol(2);

    /// Holds the digest of a finished subterm.
    pub(crate) const DIGEST: Symbol = Symbol(3);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a symbol's arguments are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Theory {
    /// So many ordered arguments.
    Free(u32),
    /// Two arguments in no order.
    Commutative,
    /// Two or more arguments in no order, none with the same symbol on top.
    AssocComm,
    /// Any number of ordered arguments.
    List,
    /// Any number of arguments in no order.
    Bag,
}

impl Theory {
    pub(crate) fn is_unordered(self) -> bool {
        matches!(self, Theory::Commutative | Theory::AssocComm | Theory::Bag)
    }

    pub(crate) fn is_variadic(self) -> bool {
        matches!(self, Theory::List | Theory::Bag)
    }

    pub(crate) fn admits(self, arguments: usize) -> bool {
        match self {
            Theory::Free(arity) => arguments == arity as usize,
            Theory::Commutative => arguments == 2,
            Theory::AssocComm => arguments >= 2,
            Theory::List | Theory::Bag => true,
        }
    }
}

/// A free symbol may have several arities, so a symbol is its name and its theory together.
#[derive(Clone)]
pub(crate) struct Symbols {
    names: IndexSet<(Box<str>, Theory)>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let built_in = [
            ("<integer>", Theory::List),
            ("_", Theory::Free(0)),
            ("<sequence>", Theory::List),
            ("<digest>", Theory::List),
        ];
        Symbols { names: built_in.into_iter().map(|(name, theory)| (name.into(), theory)).collect() }
    }
}

impl Symbols {
    /// A node's head has this much room for its symbol. The readers refuse input that could need more.
    const LIMIT: usize = 1 << 28;

    pub(crate) fn intern(&mut self, name: &str, theory: Theory) -> Symbol {
        let (index, _) = self.names.insert_full((name.into(), theory));
        assert!(index < Self::LIMIT, "the readers bound the number of names");
        Symbol(index as u32)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()].0
    }

    #[inline]
    pub(crate) fn theory(&self, symbol: Symbol) -> Theory {
        self.names[symbol.index()].1
    }
}
