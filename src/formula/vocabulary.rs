//! The connectives of `use formula`, and building formulas from them.

use crate::language::Signature;
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Atom,
    /// `and` or `theory`. With no arguments, `true`.
    And,
    /// With no arguments, `false`.
    Or,
    Not(TermId),
    Implies(TermId, TermId),
    Iff(TermId, TermId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Junction {
    And,
    Or,
}

impl Junction {
    /// The one that a negation turns it into.
    pub(crate) fn dual(self) -> Junction {
        if self == Junction::And { Junction::Or } else { Junction::And }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Vocabulary {
    pub(crate) and: Symbol,
    pub(crate) or: Symbol,
    pub(crate) theory: Symbol,
    not: Symbol,
    implies: Symbol,
    iff: Symbol,
    /// `false` and `true`, pinned.
    truths: [TermId; 2],
}

impl Vocabulary {
    /// `None` unless the connectives are declared as `use formula` declares them.
    pub(crate) fn find(signature: &Signature, store: &mut Store) -> Option<Vocabulary> {
        let symbol = |name, theory| signature.symbol(name).filter(|&symbol| store.symbols.theory(symbol) == theory);
        let and = symbol("and", Theory::Bag)?;
        let or = symbol("or", Theory::Bag)?;
        let theory = symbol("theory", Theory::Bag)?;
        let not = symbol("not", Theory::Free(1))?;
        let implies = symbol("implies", Theory::Free(2))?;
        let iff = symbol("iff", Theory::Free(2))?;

        let truths = [or, and].map(|symbol| {
            let constant = store.constant(symbol);
            store.pin(constant)
        });
        let is_named = [false, true].map(|value| signature.truth(store, value)) == truths;
        is_named.then_some(Vocabulary { and, or, theory, not, implies, iff, truths })
    }

    pub(crate) fn truth(&self, value: bool) -> TermId {
        self.truths[usize::from(value)]
    }

    pub(crate) fn is_truth(&self, term: TermId) -> bool {
        self.truths.contains(&term)
    }

    #[inline]
    pub(crate) fn shape(&self, store: &Store, term: TermId) -> Shape {
        let argument = |position: usize| store.flat_arguments(term)[position];
        match store.symbol(term) {
            symbol if symbol == self.and || symbol == self.theory => Shape::And,
            symbol if symbol == self.or => Shape::Or,
            symbol if symbol == self.not => Shape::Not(argument(0)),
            symbol if symbol == self.implies => Shape::Implies(argument(0), argument(1)),
            symbol if symbol == self.iff => Shape::Iff(argument(0), argument(1)),
            _ => Shape::Atom,
        }
    }

    /// The atom of a literal, and whether it is positive.
    #[inline]
    pub(crate) fn as_literal(&self, store: &Store, term: TermId) -> Option<(TermId, bool)> {
        match self.shape(store, term) {
            Shape::Atom => Some((term, true)),
            Shape::Not(atom) if self.shape(store, atom) == Shape::Atom => Some((atom, false)),
            _ => None,
        }
    }

    pub(crate) fn literal(&self, store: &mut Store, atom: TermId, is_positive: bool) -> TermId {
        if is_positive { atom } else { store.make_ordered(self.not, &[atom]) }
    }

    #[inline]
    pub(crate) fn negates(&self, store: &Store, term: TermId, atom: TermId) -> bool {
        store.symbol(term) == self.not && store.flat_arguments(term) == [atom]
    }

    /// The atom's negation, if any term holds it.
    pub(crate) fn known_negation(&self, store: &Store, atom: TermId) -> Option<TermId> {
        store.find_unary(self.not, atom)
    }

    /// The arguments of a plain conjunction, or else the formula alone.
    pub(crate) fn conjuncts(&self, store: &Store, formula: TermId) -> Vec<TermId> {
        let is_conjunction = store.symbol(formula) == self.and && !store.is_packed(formula);
        if is_conjunction { store.arguments(formula).into_owned() } else { vec![formula] }
    }

    /// The disjunction of the literals, or a lone one by itself.
    pub(crate) fn clause(&self, store: &mut Store, literals: &[TermId]) -> TermId {
        if let [unit] = *literals { unit } else { store.make(self.or, literals) }
    }

    /// The junction of the parts: flat, and with no truth constant, repeat or pair of opposite literals among its
    /// arguments.
    pub(crate) fn join(&self, store: &mut Store, junction: Junction, parts: &[TermId]) -> TermId {
        let is_and = junction == Junction::And;
        let symbol = if is_and { self.and } else { self.or };
        let neutral = self.truth(is_and);
        let absorbing = self.truth(!is_and);

        // The widest is added to, not copied, so that a long chain of binary joins is not quadratic.
        let is_nested = |part: TermId| store.symbol(part) == symbol && !store.is_packed(part);
        let widest = parts.iter().copied().filter(|&part| is_nested(part)).max_by_key(|&part| store.width(part));
        let base = widest.unwrap_or(neutral);
        let mut added = Vec::new();
        for &part in parts.iter().filter(|&&part| part != base) {
            if is_nested(part) { store.append_arguments(part, &mut added) } else { added.push(part) }
        }
        added.sort_unstable();
        added.dedup();
        added.retain(|&part| store.multiplicity(base, part) == 0);
        let joined = store.bag_with(base, &added);

        // The base has no opposite literals, so of any such pair one is new.
        let holds = |part: TermId| store.multiplicity(joined, part) > 0;
        let absorbs = |&part: &TermId| match self.shape(store, part) {
            Shape::Not(atom) => holds(atom),
            Shape::Atom => store.width(base) > 0 && self.known_negation(store, part).is_some_and(holds),
            _ => part == absorbing,
        };
        if added.iter().any(absorbs) {
            return absorbing;
        }
        if store.width(joined) == 1 { store.flat_arguments(joined)[0] } else { joined }
    }
}
