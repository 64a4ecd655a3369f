//! Shrinking a learnt clause (Fleury and Biere, "Efficient All-UIP Learned Clause Minimization", 2021).
//!
//! One true literal often makes many false, as under an at-most-one constraint. So the literals that a clause has of
//! one level are resolved with their reasons, and if that ends in a single one, it takes the place of them all.

use super::state::{Reason, Solver};
use crate::sat::literal::Lit;

impl Solver {
    /// The clause is minimised, and starts with its asserting literal. It keeps its levels.
    pub(super) fn shrink(&mut self, clause: &mut Vec<Lit>) {
        clause[1..].sort_unstable_by_key(|literal| self.causes[literal.variable()].level);
        let mut read = 1;
        let mut kept = 1;
        while let Some(first) = clause.get(read) {
            let level = self.causes[first.variable()].level;
            let length = clause[read..].iter().take_while(|it| self.causes[it.variable()].level == level).count();
            let block = read..read + length;
            read = block.end;
            if length > 1
                && let Some(point) = self.implication_point(&clause[block.clone()], level)
            {
                self.heap.bump(point.variable());
                clause[kept] = !point;
                kept += 1;
            } else {
                clause.copy_within(block, kept);
                kept += length;
            }
        }
        clause.truncate(kept);
    }

    /// The latest literal of the level that makes the whole block false, given the clause's lower levels.
    fn implication_point(&mut self, block: &[Lit], level: u32) -> Option<Lit> {
        self.analysis.block += 1;
        let mut unresolved = 0;
        for literal in block {
            unresolved += self.add_to_block(literal.variable(), level)?;
        }

        let mut at = self.level_starts[level as usize];
        loop {
            let is_in_block = |literal: &Lit| self.analysis.block_stamps[literal.variable()] == self.analysis.block;
            at = self.trail[..at].iter().rposition(is_in_block).expect("one is unresolved");
            let pivot = self.trail[at];
            unresolved -= 1;
            if unresolved == 0 {
                return Some(pivot);
            }
            match self.causes[pivot.variable()].reason {
                Reason::Assumed => return None,
                Reason::Pair(other) => unresolved += self.add_to_block(other.variable(), level)?,
                Reason::Clause(clause) => {
                    for position in 1..self.arena.get(clause).len() {
                        unresolved += self.add_to_block(self.arena.get(clause)[position].variable(), level)?;
                    }
                }
            }
        }
    }

    /// Gives 1 if the variable is of the level and new to the block. `None` if it would make the clause longer.
    #[inline]
    fn add_to_block(&mut self, variable: usize, level: u32) -> Option<usize> {
        self.work += 1;
        if self.causes[variable].level < level {
            return self.is_covered(variable, 0).then_some(0);
        }
        let stamp = std::mem::replace(&mut self.analysis.block_stamps[variable], self.analysis.block);
        Some(usize::from(stamp != self.analysis.block))
    }
}
