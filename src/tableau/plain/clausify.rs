//! The clauses of a formula that is clausal, or nearly so. There are no new atoms.

use super::formulas::{Counts, Plain};
use crate::formula::Shape;
use crate::sat::{Clauses, Lit, tidy};
use crate::term::TermId;

/// Of a few conjuncts, at most one in so many may be no clause. Otherwise the structure is worth keeping.
const CONJUNCTS_PER_OTHER: usize = 4;
/// From so many conjuncts on, the speed of a packed label is worth more, if it has at most so many clauses for each.
const MANY_CONJUNCTS: usize = 64;
const CLAUSES_PER_CONJUNCT: usize = 16;
/// A conjunct that is no clause may be this deep, and may multiply out to this many clauses.
const MOST_DEPTH: usize = 6;
const MOST_CLAUSES: usize = 64;

impl Plain<'_> {
    /// Over the positions of the scopes. The formula is clean. `None` too if it has any other atom.
    pub(in crate::tableau) fn clausify(&self, formula: TermId) -> Option<Clauses> {
        let conjuncts = self.words.conjuncts(self.store, formula);
        let others = conjuncts.iter().filter(|&&conjunct| self.as_clause(conjunct).is_none()).count();
        let is_nearly_clausal = others * CONJUNCTS_PER_OTHER <= conjuncts.len();
        if !is_nearly_clausal && conjuncts.len() < MANY_CONJUNCTS {
            return None;
        }

        let mut clauses = Clauses::default();
        for &conjunct in &conjuncts {
            for mut clause in self.multiply_out(conjunct, MOST_DEPTH)? {
                if tidy(&mut clause) {
                    clauses.push(clause);
                }
            }
        }
        (is_nearly_clausal || clauses.len() <= CLAUSES_PER_CONJUNCT * conjuncts.len()).then_some(clauses)
    }

    /// If the formula is many clauses and a few conjuncts that do not multiply out, the literals of those.
    pub(super) fn obstacles_to_packing(&mut self, formula: TermId) -> Counts {
        let mut obstacles = self.words.conjuncts(self.store, formula);
        let conjuncts = obstacles.len();
        if conjuncts < MANY_CONJUNCTS {
            return Counts::default();
        }
        obstacles.retain(|&conjunct| self.multiply_out(conjunct, MOST_DEPTH).is_none());
        if obstacles.len() * MANY_CONJUNCTS > conjuncts {
            return Counts::default();
        }
        let together = self.store.make(self.words.and, &obstacles);
        self.counts(together)
    }

    fn multiply_out(&self, formula: TermId, depth: usize) -> Option<Vec<Vec<Lit>>> {
        if let Some(literal) = self.words.as_literal(self.store, formula) {
            return Some(vec![vec![self.scopes.numbered(literal)?]]);
        }
        let is_and = self.words.shape(self.store, formula) == Shape::And;
        let mut clauses = if is_and { Vec::new() } else { vec![Vec::new()] };
        for &part in self.store.arguments(formula).iter() {
            let more = self.multiply_out(part, depth.checked_sub(1)?)?;
            if is_and {
                clauses.extend(more);
            } else if let [only] = more.as_slice() {
                for clause in &mut clauses {
                    clause.extend(only);
                }
            } else {
                let mut products = Vec::new();
                for clause in &clauses {
                    products.extend(more.iter().map(|other| [clause.as_slice(), other].concat()));
                }
                clauses = products;
            }
            if clauses.len() > MOST_CLAUSES {
                return None;
            }
        }
        Some(clauses)
    }
}
