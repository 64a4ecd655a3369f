//! The arguments of an associative operator, and its unit.
//!
//! Invariant: such a term has two or more arguments, and none of them is the unit or has the same symbol on top. With
//! one argument left the term is that argument, and with none it is the unit. A *run* is some neighbouring arguments.

use super::node::TermId;
use super::store::Store;
use super::symbol::Symbol;

impl Store {
    /// Makes a constant the unit of an associative operator, of which there must be no term yet.
    pub(crate) fn set_unit(&mut self, symbol: Symbol, unit: TermId) {
        self.units.resize(self.units.len().max(symbol.index() + 1), None);
        self.units[symbol.index()] = Some(self.pin(unit));
    }

    #[inline]
    pub(crate) fn unit(&self, symbol: Symbol) -> Option<TermId> {
        self.units.get(symbol.index()).copied().flatten()
    }

    pub(crate) fn units(&self) -> impl Iterator<Item = TermId> {
        self.units.iter().flatten().copied()
    }

    pub(crate) fn has_units(&self) -> bool {
        !self.units.is_empty()
    }

    /// [`Store::make`] for an operator that is associative and not commutative.
    #[inline(never)]
    pub(super) fn make_flat(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let mut flat = std::mem::take(&mut self.scratch);
        flat.clear();
        for argument in arguments {
            flat.extend_from_slice(self.as_run(symbol, argument));
        }
        let term = self.run(symbol, &flat).expect("only the unit vanishes");
        self.scratch = flat;
        term
    }

    /// The term for arguments that are flat already. `None` if there are none, and the operator has no unit.
    pub(crate) fn run(&mut self, symbol: Symbol, arguments: &[TermId]) -> Option<TermId> {
        match *arguments {
            [] => self.unit(symbol),
            [only] => Some(only),
            _ => Some(self.make_ordered(symbol, arguments)),
        }
    }

    /// The arguments that the term stands for under an operator that is associative and not commutative.
    pub(crate) fn as_run<'a>(&'a self, symbol: Symbol, term: &'a TermId) -> &'a [TermId] {
        if self.symbol(*term) == symbol {
            self.flat_arguments(*term)
        } else if self.unit(symbol) == Some(*term) {
            &[]
        } else {
            std::slice::from_ref(term)
        }
    }

    /// A node of the associative operator that has the arguments for which the term stands under it. It may have fewer
    /// than two, and is then only for being matched.
    pub(crate) fn spread(&mut self, symbol: Symbol, term: TermId) -> TermId {
        if self.symbol(term) == symbol {
            term
        } else if self.unit(symbol) == Some(term) {
            self.make_ordered(symbol, &[])
        } else {
            self.make_ordered(symbol, &[term])
        }
    }
}
