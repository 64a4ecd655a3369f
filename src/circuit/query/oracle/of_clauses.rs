//! The oracle of a clause set. Its stack is the solver's trail, so each call only repairs the last model.

use super::questions::Oracle;
use crate::base::hash::{HashSet, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::sat::{Clauses, FALSE, Lit, Solver};

/// A search for many literals at once is repeated while it settles one in so many.
const BULK_YIELD: usize = 16;

/// Invariant: the solver's last model extends its trail.
pub(in crate::circuit::query) struct ClauseOracle {
    solver: Solver,
    /// The input's variable for each of the solver's. A header may announce far more than occur.
    variables: IndexSet<usize>,
}

impl ClauseOracle {
    pub(in crate::circuit::query) fn new(clauses: &Clauses) -> ClauseOracle {
        let mut variables = IndexSet::default();
        let mut clauses = clauses.clone();
        clauses.rename(|literal| literal.on(variables.insert_full(literal.variable()).0));
        ClauseOracle { solver: Solver::new(variables.len(), clauses.iter()), variables }
    }

    /// Empties the stack. What has been learnt stays.
    pub(in crate::circuit::query) fn reset(&mut self) {
        self.solver.backtrack(0);
    }

    /// The solver's literal for one of the input.
    fn own(&mut self, literal: Lit) -> Lit {
        let (position, is_new) = self.variables.insert_full(literal.variable());
        if is_new {
            self.solver.grow(self.variables.len());
        }
        literal.on(position)
    }

    fn push_own(&mut self, literals: &[Lit], limits: &Limits) -> Result<bool, Stop> {
        limits.check()?;
        let can_hold = self.solver.assume(literals) && self.solver.has_extension(limits)?;
        if !can_hold {
            self.pop();
        }
        Ok(can_hold)
    }

    /// Finds a model, and tries these literals of the solver first.
    fn search_towards(&mut self, literals: &[Lit], limits: &Limits) -> Result<(), Stop> {
        for &literal in literals {
            self.solver.suggest(literal);
        }
        let has_model = self.solver.has_extension(limits)?;
        debug_assert!(has_model, "the stack can hold");
        Ok(())
    }
}

impl Oracle for ClauseOracle {
    fn variables(&self) -> Vec<usize> {
        self.variables.iter().copied().collect()
    }

    fn push(&mut self, literals: &[Lit], limits: &Limits) -> Result<bool, Stop> {
        let own: Vec<Lit> = literals.iter().map(|&literal| self.own(literal)).collect();
        self.push_own(&own, limits)
    }

    fn pop(&mut self) {
        self.solver.backtrack(self.solver.level() - 1);
    }

    fn some_model(
        &mut self,
        variables: &[usize],
        random: &mut fastrand::Rng,
        limits: &Limits,
    ) -> Result<Vec<bool>, Stop> {
        let wishes: Vec<Lit> = variables.iter().map(|&variable| self.own(Lit::new(variable, random.bool()))).collect();
        let mut shuffled = wishes.clone();
        random.shuffle(&mut shuffled);
        self.search_towards(&shuffled, limits)?;
        Ok(wishes.iter().map(|wish| self.solver.in_model(Lit::new(wish.variable(), true))).collect())
    }

    fn impossible(&mut self, candidates: &[Lit], limits: &Limits) -> Result<Vec<Lit>, Stop> {
        let own: Vec<Lit> = candidates.iter().map(|&literal| self.own(literal)).collect();
        let (mut impossible, mut open): (Vec<Lit>, Vec<Lit>) =
            own.iter().partition(|&&literal| self.solver.values[literal] == FALSE);
        open.retain(|&literal| !self.solver.in_model(literal));

        // One model often has most of them.
        while open.len() > BULK_YIELD {
            let before = open.len();
            self.search_towards(&open, limits)?;
            open.retain(|&literal| !self.solver.in_model(literal));
            if (before - open.len()) * BULK_YIELD < before {
                break;
            }
        }

        // The others are tried one by one, unless a model on the way has had them.
        let mut seen: HashSet<Lit> = HashSet::default();
        for literal in open {
            if seen.contains(&literal) {
                continue;
            }
            if self.push_own(&[literal], limits)? {
                seen.extend(self.solver.flipped());
                self.pop();
            } else {
                impossible.push(literal);
            }
        }
        Ok(impossible.into_iter().map(|literal| literal.on(self.variables[literal.variable()])).collect())
    }
}
