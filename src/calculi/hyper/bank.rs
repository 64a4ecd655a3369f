//! First-order terms in the engine's store, and what is known of each without walking it.
//!
//! A variable is a constant named `X0`, `X1` and so on. Invariant: a term that has facts is pinned, so its id is
//! never given to another. Any other term counts as ground.

use super::tuning::LARGEST_SIZE;
use crate::base::limits::{Limits, Stop};
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Clone, Copy, Default)]
struct Facts {
    /// Zero if there are no facts.
    weight: u32,
    /// One more than the highest number of a variable in the term.
    span: u32,
}

/// The part of a [`Bank`] that lasts between calls.
#[derive(Default)]
pub(super) struct BankState {
    facts: Vec<Facts>,
    variables: Vec<TermId>,
    pub(super) limits: Limits,
    /// The inner steps that are left until the restart, if one is set.
    pub(super) work: Option<u64>,
}

pub(super) struct Bank<'a> {
    pub(super) store: &'a mut Store,
    pub(super) terms: &'a mut BankState,
}

impl Bank<'_> {
    /// Counts a step of an inner loop.
    #[inline]
    pub(super) fn tick(&mut self) -> Result<(), Stop> {
        if let Some(work) = &mut self.terms.work {
            *work = work.checked_sub(1).ok_or(Stop::Steps)?;
        }
        self.terms.limits.check()
    }

    #[inline]
    fn facts(&self, term: TermId) -> Facts {
        self.terms.facts.get(term.index()).copied().unwrap_or_default()
    }

    fn record(&mut self, term: TermId, facts: Facts) {
        let table = &mut self.terms.facts;
        table.resize(table.len().max(term.index() + 1), Facts::default());
        table[term.index()] = facts;
        self.store.pin(term);
    }

    pub(super) fn variable(&mut self, number: u32) -> TermId {
        for next in self.terms.variables.len() as u32..=number {
            let symbol = self.store.symbols.intern(&format!("X{next}"), Theory::Free(0));
            let term = self.store.constant(symbol);
            self.record(term, Facts { weight: 1, span: next + 1 });
            self.terms.variables.push(term);
        }
        self.terms.variables[number as usize]
    }

    pub(super) fn make(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let term = self.store.make_ordered(symbol, arguments);
        if self.facts(term).weight == 0 {
            let mut size = 1u32;
            let mut heaviest = LARGEST_SIZE;
            let mut span = 0;
            for facts in arguments.iter().map(|&argument| self.facts(argument)) {
                size = size.saturating_add(facts.weight.max(1));
                heaviest = heaviest.max(facts.weight);
                span = span.max(facts.span);
            }
            self.record(term, Facts { weight: if size > LARGEST_SIZE { heaviest + 1 } else { size }, span });
        }
        term
    }

    /// A term of the input. If it is ground it weighs as little as a constant, since proofs tend to need it.
    pub(super) fn make_input(&mut self, symbol: Symbol, arguments: &[TermId]) -> TermId {
        let term = self.make(symbol, arguments);
        if self.is_ground(term) {
            self.terms.facts[term.index()].weight = 1;
        }
        term
    }

    #[inline]
    pub(super) fn span(&self, term: TermId) -> u32 {
        self.facts(term).span
    }

    #[inline]
    pub(super) fn is_ground(&self, term: TermId) -> bool {
        self.span(term) == 0
    }

    #[inline]
    pub(super) fn as_variable(&self, term: TermId) -> Option<u32> {
        let facts = self.facts(term);
        facts.span.checked_sub(1).filter(|_| facts.weight == 1)
    }

    /// What an atom weighs above one with constants for arguments. Only finitely many atoms have any one weight.
    pub(super) fn weight(&self, atom: TermId) -> u32 {
        self.facts(atom).weight.saturating_sub(1 + self.arguments(atom).len() as u32)
    }

    /// An atom of a propositional formula may be any term. A wide bag shows no arguments.
    #[inline]
    pub(super) fn arguments(&self, term: TermId) -> &[TermId] {
        self.store.narrow_arguments(term).unwrap_or(&[])
    }

    /// The numbers of the variables in these terms, in order and once each.
    pub(super) fn variables_of(&mut self, terms: &[TermId]) -> Result<Vec<u32>, Stop> {
        let mut found = Vec::new();
        let mut pending = terms.to_vec();
        while let Some(term) = pending.pop() {
            self.tick()?;
            match self.as_variable(term) {
                Some(number) => found.push(number),
                None if self.is_ground(term) => {}
                None => pending.extend(self.arguments(term)),
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    pub(super) fn arity(&self, symbol: Symbol) -> u32 {
        if let Theory::Free(arity) = self.store.symbols.theory(symbol) { arity } else { 0 }
    }

    /// The symbol over the variables from `first` on.
    pub(super) fn most_general(&mut self, symbol: Symbol, first: u32) -> TermId {
        let variables: Vec<_> = (first..first + self.arity(symbol)).map(|number| self.variable(number)).collect();
        self.make(symbol, &variables)
    }
}
