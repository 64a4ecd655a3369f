//! The clauses of a formula that is clausal, or nearly so. There are no new atoms.

use super::logic::Logic;
use crate::formula::Shape;
use crate::sat::{Clauses, Lit, tidy};
use crate::term::{Store, TermId};

/// At least this share of the conjuncts must be clauses already. Otherwise the structure is worth keeping.
const CLAUSAL_SHARE: (usize, usize) = (3, 4);
/// A conjunct that is no clause may be this deep, and may multiply out to this many clauses.
const MOST_DEPTH: usize = 6;
const MOST_CLAUSES: usize = 64;

impl Logic {
    /// The formula is clean, and has only the scopes' atoms.
    pub(super) fn clausify(&self, store: &mut Store, formula: TermId) -> Option<Clauses> {
        let conjuncts = self.words.conjuncts(store, formula);
        let clausal = conjuncts.iter().filter(|&&conjunct| self.plain(store).as_clause(conjunct).is_some()).count();
        if clausal * CLAUSAL_SHARE.1 < conjuncts.len() * CLAUSAL_SHARE.0 {
            return None;
        }
        let mut clauses = Clauses::default();
        for conjunct in conjuncts {
            for mut clause in self.multiply_out(store, conjunct, MOST_DEPTH)? {
                if tidy(&mut clause) {
                    clauses.push(clause);
                }
            }
        }
        Some(clauses)
    }

    fn multiply_out(&self, store: &Store, formula: TermId, depth: usize) -> Option<Vec<Vec<Lit>>> {
        if let Some(literal) = self.words.as_literal(store, formula) {
            return Some(vec![vec![self.scopes.numbered(literal)?]]);
        }
        let is_and = self.words.shape(store, formula) == Shape::And;
        let mut clauses = if is_and { Vec::new() } else { vec![Vec::new()] };
        for &part in store.arguments(formula).iter() {
            match self.multiply_out(store, part, depth.checked_sub(1)?)? {
                more if is_and => clauses.extend(more),
                more if more.len() == 1 => clauses.iter_mut().for_each(|clause| clause.extend(&more[0])),
                more => {
                    clauses =
                        clauses.iter().flat_map(|a| more.iter().map(move |b| [a.as_slice(), b].concat())).collect()
                }
            }
            if clauses.len() > MOST_CLAUSES {
                return None;
            }
        }
        Some(clauses)
    }
}
