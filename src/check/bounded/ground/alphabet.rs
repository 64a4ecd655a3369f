//! The symbols that terms are made of in a search: those that the rules can tell apart.

use super::state::{Ground, Group, LARGEST, Primitive};
use crate::base::hash::IndexSet;
use crate::language::{Kind, Pattern};
use crate::term::{Store, Symbol, TermId, Theory, subterms};

impl Ground<'_> {
    /// What the rules of a group can tell apart: their operators, and their constants with some numerals.
    pub(in crate::check) fn alphabet(&mut self, group: Group) -> Alphabet {
        let mut operators = IndexSet::default();
        let mut constants = IndexSet::default();
        let mut has_integers = false;
        for (_, rule) in self.rules(group) {
            operators.insert(rule.symbol());
            let mut visit = |part: &Pattern| match *part {
                Pattern::Apply(symbol, _) => match self.primitives.get(&symbol) {
                    Some(primitive) => has_integers |= matches!(primitive, Primitive::Arithmetic(_)),
                    None => {
                        operators.insert(symbol);
                    }
                },
                Pattern::Ground(term) => {
                    for inner in subterms(&self.store, term).take(LARGEST) {
                        operators.insert(self.store.symbol(inner));
                        if self.store.symbol(inner) == Symbol::INTEGER {
                            constants.insert(inner);
                        }
                    }
                }
                Pattern::Variable(_) | Pattern::Each(..) => {}
            };
            let in_conditions = rule.conditions.iter().flat_map(|condition| condition.sides());
            for side in in_conditions.chain([&rule.left, &rule.right]) {
                side.walk(&mut visit);
            }

            // A kind tells apart terms that the rule need not mention.
            for &kind in rule.variables.iter().flat_map(|variable| &variable.kinds) {
                has_integers |= kind == Kind::Int;
                if kind == Kind::Literal {
                    operators.extend(self.set.signature.symbol("not"));
                }
            }
        }

        // A comparison changes its answer next to a numeral that is written.
        if operators.shift_remove(&Symbol::INTEGER) || has_integers {
            let written: Vec<_> = constants.iter().filter_map(|numeral| numeral.to_small()).collect();
            let near = written.iter().flat_map(|&value| [value - 1, value + 1]);
            constants.extend([0, 1, 2, -1].into_iter().chain(near).map(|value| self.store.word_integer(value)));
        }
        for &symbol in &operators {
            if self.store.symbols.theory(symbol).admits(0) {
                constants.insert(self.store.constant(symbol));
            }
        }
        operators.retain(|&symbol| self.store.symbols.theory(symbol) != Theory::Free(0));
        Alphabet { operators: operators.into_iter().collect(), constants: constants.into_iter().collect() }
    }
}

/// What terms are made of, beside free constants.
#[derive(Clone)]
pub(in crate::check) struct Alphabet {
    /// Each may have arguments.
    pub(in crate::check) operators: Vec<Symbol>,
    pub(in crate::check) constants: Vec<TermId>,
}

impl Alphabet {
    pub(in crate::check) fn numerals(&self, store: &Store) -> Vec<TermId> {
        self.constants.iter().copied().filter(|&constant| store.symbol(constant) == Symbol::INTEGER).collect()
    }
}
