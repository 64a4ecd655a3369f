//! Clauses from a formula of the rule language.

use super::bank::Bank;
use super::clause::ClauseSet;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Stop;
use crate::formula::{Shape, Vocabulary};
use crate::term::{Fold, Symbol, TermId, Theory, fold};

impl ClauseSet {
    /// The clauses of a formula in negation normal form, whose atoms are pinned and are not looked into. A
    /// conjunction inside a clause gets a new atom that implies it, which keeps the projection onto the old ones.
    pub(super) fn of_propositions(bank: &mut Bank<'_>, words: &Vocabulary, formula: TermId) -> Result<ClauseSet, Stop> {
        let mut set = ClauseSet::default();
        let mut named = IndexSet::default();
        let namer = bank.store.symbols.intern("<part>", Theory::Free(1));
        let mut pending: Vec<_> = words.conjuncts(bank.store, formula).into_iter().map(|it| (None, it)).collect();
        while let Some((guard, clause)) = pending.pop() {
            bank.tick()?;
            let mut body = Vec::from_iter(guard);
            let mut heads = Vec::new();
            for member in disjuncts(bank, words, clause) {
                if let Some((atom, is_positive)) = words.as_literal(bank.store, member) {
                    let side = if is_positive { &mut heads } else { &mut body };
                    side.push(atom);
                    continue;
                }
                let (number, is_new) = named.insert_full(member);
                let name = bank.store.word_integer(number as i64);
                let name = bank.make_input(namer, &[name]);
                heads.push(name);
                if is_new {
                    pending.extend(words.conjuncts(bank.store, member).into_iter().map(|part| (Some(name), part)));
                }
            }
            set.add(bank, &body, &heads)?;
        }
        Ok(set)
    }

    /// The clauses of a formula in negation normal form, in which an argument that starts with a capital is a
    /// variable. `None` unless it is a conjunction of clauses over free symbols.
    pub(super) fn of_clauses(
        bank: &mut Bank<'_>,
        words: &Vocabulary,
        formula: TermId,
    ) -> Result<Option<ClauseSet>, Stop> {
        let mut set = ClauseSet::default();
        for clause in words.conjuncts(bank.store, formula) {
            let members = disjuncts(bank, words, clause);
            let mut body = Vec::new();
            let mut heads = Vec::new();
            let mut adopter = Adopter { bank, variables: HashMap::default() };
            for member in members {
                let Some((atom, is_positive)) = words.as_literal(adopter.bank.store, member) else { return Ok(None) };
                match fold(&mut adopter, atom) {
                    Ok(atom) if adopter.bank.as_variable(atom).is_none() => {
                        let side = if is_positive { &mut heads } else { &mut body };
                        side.push(atom);
                    }
                    _ => return Ok(None),
                }
            }
            set.add_input(bank, &body, &heads)?;
        }
        set.inhabit(bank);
        Ok(Some(set))
    }
}

fn disjuncts(bank: &Bank<'_>, words: &Vocabulary, clause: TermId) -> Vec<TermId> {
    if words.shape(bank.store, clause) == Shape::Or { bank.store.arguments(clause).into_owned() } else { vec![clause] }
}

/// Copies an atom into the bank. It fails on a symbol that is not free.
struct Adopter<'a, 'b> {
    bank: &'a mut Bank<'b>,
    variables: HashMap<Symbol, u32>,
}

impl Fold for Adopter<'_, '_> {
    type Node = TermId;
    type Value = TermId;
    type Error = ();

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), ()> {
        out.extend(self.bank.arguments(term));
        matches!(self.bank.store.theory(term), Theory::Free(_)).then_some(()).ok_or(())
    }

    fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, ()> {
        let symbol = self.bank.store.symbol(term);
        if arguments.is_empty() && self.bank.store.symbols.name(symbol).starts_with(char::is_uppercase) {
            let next = self.variables.len() as u32;
            return Ok(self.bank.variable(*self.variables.entry(symbol).or_insert(next)));
        }
        Ok(self.bank.make_input(symbol, arguments))
    }
}
