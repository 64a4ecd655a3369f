//! Subformulas that are true or false by their form alone: `F | ~F`, `F & ~F`, `F -> F` and `F <-> F`.
//!
//! In negation normal form `~F` no longer looks like F, and a calculus would have to search to see that they are
//! opposite. So they are taken out of an input first.

use std::convert::Infallible;

use crate::formula::{Shape, Vocabulary};
use crate::term::{Fold, Store, TermId, fold};

/// An equivalent formula, with a truth constant for each such subformula.
pub(super) fn without_opposites(words: &Vocabulary, store: &mut Store, formula: TermId) -> TermId {
    let Ok(result) = fold(&mut Opposites { words, store }, formula);
    result
}

struct Opposites<'a> {
    words: &'a Vocabulary,
    store: &'a mut Store,
}

impl Fold for Opposites<'_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Infallible;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Infallible> {
        if self.words.shape(self.store, formula) != Shape::Atom {
            self.store.append_arguments(formula, out);
        }
        Ok(())
    }

    fn combine(&mut self, formula: TermId, parts: &[TermId]) -> Result<TermId, Infallible> {
        if parts.is_empty() {
            return Ok(formula);
        }
        let rebuilt = self.store.make(self.store.symbol(formula), parts);
        let negates_another = |&part: &TermId| match self.words.shape(self.store, part) {
            Shape::Not(other) => self.store.multiplicity(rebuilt, other) > 0,
            _ => false,
        };
        Ok(match self.words.shape(self.store, rebuilt) {
            Shape::And if parts.iter().any(negates_another) => self.words.truth(false),
            Shape::Or if parts.iter().any(negates_another) => self.words.truth(true),
            Shape::Implies(left, right) | Shape::Iff(left, right) if left == right => self.words.truth(true),
            _ => rebuilt,
        })
    }
}
