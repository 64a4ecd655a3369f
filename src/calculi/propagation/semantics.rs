//! Support sets, facts and sizes of formulas in negation normal form.
//!
//! They are those of Roy-Chowdhury and Dalal, "Model-Theoretic Semantics and Tractable Algorithm for CNF-BCP", 1997. The
//! support set of a formula is its CNF as a set of sets: a conjunction unites, and a disjunction multiplies out.

use std::collections::BTreeSet;

use crate::base::error::Error;
use crate::formula::{Shape, Vocabulary};
use crate::term::{Fold, Store, TermId, fold};

/// The most literals in all sets of a support set, whose size may be exponential.
const MAX_SUPPORT: usize = 1 << 22;

/// A literal or a truth constant.
pub(crate) type Literal = TermId;

type Support = BTreeSet<BTreeSet<Literal>>;

type Combine<'a, V> = &'a dyn Fn(TermId, &[V]) -> Result<V, Error>;

/// A function of formulas, given by its values on a junction's arguments. A literal has none.
struct OnJunctions<'a, V> {
    words: &'a Vocabulary,
    store: &'a Store,
    combine: Combine<'a, V>,
}

impl<V: Clone> Fold for OnJunctions<'_, V> {
    type Node = TermId;
    type Value = V;
    type Error = Error;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Error> {
        if matches!(self.words.shape(self.store, term), Shape::And | Shape::Or) {
            self.store.append_arguments(term, out);
        }
        Ok(())
    }

    fn combine(&mut self, term: TermId, values: &[V]) -> Result<V, Error> {
        (self.combine)(term, values)
    }
}

pub(crate) fn support_set(words: &Vocabulary, store: &Store, formula: TermId) -> Result<Support, Error> {
    let literals = |support: &Support| support.iter().map(BTreeSet::len).sum::<usize>();
    let within = |count: usize| {
        if count <= MAX_SUPPORT {
            Ok(())
        } else {
            Err(Error::Incomplete(format!("the support set could have more than {MAX_SUPPORT} literals")))
        }
    };
    let combine = |term, parts: &[Support]| match store.symbol(term) {
        symbol if symbol == words.or && !parts.is_empty() => {
            parts.iter().try_fold(Support::from([BTreeSet::new()]), |sets, part| {
                within(literals(&sets) * part.len() + literals(part) * sets.len())?;
                Ok(sets.iter().flat_map(|set| part.iter().map(move |other| set | other)).collect())
            })
        }
        symbol if symbol == words.theory || !parts.is_empty() => {
            within(parts.iter().map(literals).sum())?;
            Ok(parts.iter().flatten().cloned().collect())
        }
        _ => Ok(Support::from([BTreeSet::from([term])])),
    };
    fold(&mut OnJunctions { words, store, combine: &combine }, formula)
}

/// The occurrences of literals and truth constants.
pub(crate) fn size(words: &Vocabulary, store: &Store, formula: TermId) -> u64 {
    let sum = |_, sizes: &[u64]| Ok(sizes.iter().fold(0, |sum: u64, &size| sum.saturating_add(size)).max(1));
    fold(&mut OnJunctions { words, store, combine: &sum }, formula).expect("a sum cannot fail")
}

/// The members that are literals or clauses of one literal. `None` if one is `false`.
pub(crate) fn facts(words: &Vocabulary, store: &Store, formula: TermId) -> Option<Vec<Literal>> {
    let is_theory = store.symbol(formula) == words.theory;
    let members = if is_theory { store.arguments(formula).into_owned() } else { words.conjuncts(store, formula) };
    let bare = |member| match store.narrow_arguments(member) {
        Some(&[only]) if store.symbol(member) == words.or => only,
        _ => member,
    };
    let members: Vec<_> = members.into_iter().map(bare).collect();
    let is_consistent = !members.contains(&words.truth(false));
    is_consistent.then(|| members.into_iter().filter(|&it| words.as_literal(store, it).is_some()).collect())
}
