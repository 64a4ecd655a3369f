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
    /// The top symbol of every string.
    pub(crate) const STRING: Symbol = Symbol(4);

    /// Whether its terms are integers or strings, which have a value in the place of a name and arguments.
    pub(crate) fn is_literal(self) -> bool {
        self == Symbol::INTEGER || self == Symbol::STRING
    }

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
    /// Two or more ordered arguments, none with the same symbol on top.
    Assoc,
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

    pub(crate) fn is_associative(self) -> bool {
        matches!(self, Theory::Assoc | Theory::AssocComm)
    }

    pub(crate) fn is_variadic(self) -> bool {
        matches!(self, Theory::List | Theory::Bag)
    }

    pub(crate) fn admits(self, arguments: usize) -> bool {
        match self {
            Theory::Free(arity) => arguments == arity as usize,
            Theory::Commutative => arguments == 2,
            Theory::Assoc | Theory::AssocComm => arguments >= 2,
            Theory::List | Theory::Bag => true,
        }
    }
}

/// A free symbol may have several arities, so a symbol is its name and its theory together.
#[derive(Clone)]
pub(crate) struct Symbols {
    entries: IndexSet<Entry>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry {
    name: Box<str>,
    theory: Theory,
    /// It differs from the ordinary symbol of this name and theory.
    is_apart: bool,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let built_in = [
            ("<integer>", Theory::List),
            ("_", Theory::Free(0)),
            ("<sequence>", Theory::List),
            ("<digest>", Theory::List),
            ("<string>", Theory::List),
        ];
        let entries = built_in.map(|(name, theory)| Entry { name: name.into(), theory, is_apart: false });
        Symbols { entries: entries.into_iter().collect() }
    }
}

impl Symbols {
    /// A node's head has this much room for its symbol. The readers refuse input that could need more.
    const LIMIT: usize = 1 << 28;

    pub(crate) fn intern(&mut self, name: &str, theory: Theory) -> Symbol {
        self.add(Entry { name: name.into(), theory, is_apart: false })
    }

    /// A symbol that [`Symbols::intern`] never gives, so that no free symbol of an input can be taken for it.
    pub(crate) fn intern_apart(&mut self, name: &str, theory: Theory) -> Symbol {
        self.add(Entry { name: name.into(), theory, is_apart: true })
    }

    /// The symbol of a declaration, whether it is apart or not.
    pub(crate) fn declared(&mut self, name: &str, theory: Theory) -> Symbol {
        let apart = self.entries.get_index_of(&Entry { name: name.into(), theory, is_apart: true });
        apart.map_or_else(|| self.intern(name, theory), |index| Symbol(index as u32))
    }

    fn add(&mut self, entry: Entry) -> Symbol {
        let (index, _) = self.entries.insert_full(entry);
        assert!(index < Self::LIMIT, "the readers bound the number of names");
        Symbol(index as u32)
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// The symbols that were made since there were so many.
    pub(crate) fn since(&self, count: usize) -> impl Iterator<Item = Symbol> + use<> {
        (count as u32..self.entries.len() as u32).map(Symbol)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.entries[symbol.index()].name
    }

    /// The name without the `file.` that it has if it has given way to another. Primitives are known by this.
    pub(crate) fn bare_name(&self, symbol: Symbol) -> &str {
        let name = self.name(symbol);
        name.rsplit_once('.').map_or(name, |(_, bare)| bare)
    }

    #[inline]
    pub(crate) fn theory(&self, symbol: Symbol) -> Theory {
        self.entries[symbol.index()].theory
    }
}
