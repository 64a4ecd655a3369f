//! The packed terms of hyper tableaux. Rules cannot make one, so each is true of its problem.
//!
//! A *label* is a clause set, or a label deferred with atoms that have been added to the branch.

use super::bank::Bank;
use super::branch::Atom;
use super::clause::ClauseSet;
use crate::formula::Vocabulary;
use crate::term::{Store, TermId};

#[derive(Clone, Copy)]
pub(super) enum Packed<'a> {
    /// The clauses of the problem. The edition changes with them, and with each attempt.
    Clauses { edition: u32 },
    /// The clauses imply that one of the heads holds where all the body does. Each atom is universal by itself.
    Extension { body: &'a [Atom], heads: &'a [Atom] },
    /// The clauses imply that these atoms, which are sorted, do not all hold.
    Lemma(&'a [Atom]),
}

impl Packed<'_> {
    pub(super) fn pack(self, store: &mut Store, words: &Vocabulary, problem: u32) -> TermId {
        let content = match self {
            Packed::Clauses { edition } => vec![problem, 0, edition],
            Packed::Extension { body, heads } => [&[problem, 1, body.len() as u32], body, heads].concat(),
            Packed::Lemma(atoms) => [&[problem, 2], atoms].concat(),
        };
        store.pack(words.and, &content)
    }

    /// With the number of its problem.
    pub(super) fn of(store: &Store, term: TermId) -> Option<(u32, Packed<'_>)> {
        match *store.packed_words(term)? {
            [problem, 0, edition] => Some((problem, Packed::Clauses { edition })),
            [problem, 1, length, ref atoms @ ..] => {
                let (body, heads) = atoms.split_at(length as usize);
                Some((problem, Packed::Extension { body, heads }))
            }
            [problem, 2, ref atoms @ ..] => Some((problem, Packed::Lemma(atoms))),
            _ => None,
        }
    }
}

/// The disjunction of the heads and the negated body, or the one literal that there is.
pub(super) fn clause_term(store: &mut Store, words: &Vocabulary, body: &[TermId], heads: &[TermId]) -> TermId {
    let mut literals = heads.to_vec();
    literals.extend(body.iter().map(|&atom| words.literal(store, atom, false)));
    if let [only] = literals[..] { only } else { store.make(words.or, &literals) }
}

impl ClauseSet {
    pub(super) fn terms(&self, bank: &mut Bank<'_>, words: &Vocabulary) -> Vec<TermId> {
        self.clauses.iter().map(|clause| clause_term(bank.store, words, &clause.body, &clause.heads)).collect()
    }
}
