//! Seeded random terms that are rich in redexes.

use super::alphabet::Alphabet;
use super::state::{Ground, Group};
use crate::language::{Kind, Rule};
use crate::term::{TermId, Theory};

/// How often a value is drawn again if it has the wrong kind.
const ATTEMPTS: usize = 8;

pub(in crate::check) struct Sampler<'a> {
    pub(in crate::check) random: fastrand::Rng,
    alphabet: Alphabet,
    rules: Vec<&'a Rule>,
    numerals: Vec<TermId>,
}

impl<'a> Sampler<'a> {
    /// Its terms are often instances of the left sides of the group, if one is given.
    pub(in crate::check) fn new(ground: &Ground<'a>, alphabet: &Alphabet, group: Option<Group>) -> Sampler<'a> {
        Sampler {
            random: fastrand::Rng::with_seed(ground.options.seed),
            alphabet: alphabet.clone(),
            rules: group.into_iter().flat_map(|group| ground.rules(group)).map(|(_, rule)| rule).collect(),
            numerals: alphabet.numerals(&ground.store),
        }
    }

    /// A term of at most that depth, counting a left side as one level, over so many free constants.
    pub(in crate::check) fn term(&mut self, ground: &mut Ground<'_>, depth: usize, atoms: usize) -> TermId {
        let term = self.any_term(ground, depth, atoms);
        if ground.set.signature.sorts.is_empty() { term } else { self.well_sorted(ground, term, atoms) }
    }

    /// The term with a leaf that fits in the place of each argument that does not.
    fn well_sorted(&mut self, ground: &mut Ground<'_>, term: TermId, atoms: usize) -> TermId {
        let sorts = &ground.set.signature.sorts;
        let symbol = ground.store.symbol(term);
        let mut arguments = ground.store.arguments(term).into_owned();
        for (at, argument) in arguments.iter_mut().enumerate() {
            *argument = self.well_sorted(ground, *argument, atoms);
            let wanted = sorts.argument(symbol, at);
            while wanted.is_some() && sorts.result(ground.store.symbol(*argument)).is_some_and(|it| Some(it) != wanted)
            {
                *argument = self.leaf(ground, atoms);
            }
        }
        if arguments.is_empty() { term } else { ground.store.make(symbol, &arguments) }
    }

    fn any_term(&mut self, ground: &mut Ground<'_>, depth: usize, atoms: usize) -> TermId {
        if depth == 0 || self.alphabet.operators.is_empty() {
            return self.leaf(ground, atoms);
        }
        if let Some(rule) = self.random.choice(&self.rules).filter(|_| self.random.bool()) {
            let shape = ground.unroll(rule, &mut || self.random.usize(..5) / 2);
            let values: Vec<_> = shape.kinds.iter().map(|kinds| self.value(ground, kinds, depth - 1, atoms)).collect();
            return ground.fill(&shape.term, &values);
        }
        let symbol = self.alphabet.operators[self.random.usize(..self.alphabet.operators.len())];
        let width = match ground.store.symbols.theory(symbol) {
            Theory::Free(arity) => arity as usize,
            Theory::Commutative => 2,
            Theory::Assoc | Theory::AssocComm => self.random.usize(2..=3),
            Theory::List | Theory::Bag => [1, 2, 2, 2, 3, 3, 4][self.random.usize(..7)],
        };
        let arguments: Vec<_> = (0..width).map(|_| self.value(ground, &[], depth - 1, atoms)).collect();
        ground.store.make(symbol, &arguments)
    }

    /// A term for a variable of these kinds. If none is found it has the wrong kind, which only wastes an attempt.
    pub(in crate::check) fn value(
        &mut self,
        ground: &mut Ground<'_>,
        kinds: &[Kind],
        depth: usize,
        atoms: usize,
    ) -> TermId {
        if let Some(&numeral) = self.random.choice(&self.numerals).filter(|_| kinds.contains(&Kind::Int)) {
            return numeral;
        }
        let depth = if kinds.is_empty() && self.random.usize(..3) > 0 { depth } else { 0 };
        for _ in 0..ATTEMPTS {
            let term = self.term(ground, depth, atoms);
            if ground.has_kinds(term, kinds) {
                return term;
            }
        }
        ground.atoms[0]
    }

    fn leaf(&mut self, ground: &mut Ground<'_>, atoms: usize) -> TermId {
        let constants_in_ten = if ground.words.is_some() { 1 } else { 6 };
        if let Some(&constant) = self.random.choice(&self.alphabet.constants)
            && self.random.usize(..10) < constants_in_ten
        {
            return constant;
        }
        let atom = ground.atoms[self.random.usize(..atoms)];
        ground.negated(atom).filter(|_| self.random.bool()).unwrap_or(atom)
    }
}
