//! Growing the decision tree: the costliest leaf is split next, on the variable that looks best one step ahead.
//!
//! To look ahead is to make a literal true, propagate, and ask [`Bags`] what is left. No split has a side that is known
//! to have no model, as that job would take nothing from the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bags::Bags;
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::sat::{Answer, Lit, OPEN, Solver};

/// So many variables, those in the costliest bags, are looked at for each split.
const CANDIDATES: usize = 48;
/// The solver's work for a first model, and for a model of each side of a split. If that is not enough, the side is
/// taken to have one.
const FIRST_MODEL_WORK: u64 = 50_000_000;
const MODEL_WORK: u64 = 200_000;

/// They compare by their cost. Of equals, the shorter cube is the greater.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    /// The bits of a float that is not negative, which order it.
    cost: u64,
    depth: Reverse<usize>,
    cube: Vec<Lit>,
    /// The cube, and what is known to follow from it.
    assumed: Vec<Lit>,
}

/// A variable, with the cost that is left on its positive side and on its negative one.
struct Split {
    variable: usize,
    costs: [f64; 2],
}

impl Split {
    /// The squares make it least where the sides are both small and alike.
    fn score(&self) -> f64 {
        self.costs.iter().map(|cost| cost * cost).sum()
    }
}

pub(super) struct Lookahead<'a> {
    pub(super) solver: Solver,
    pub(super) bags: Bags,
    /// The variables that a cube may have. Of two that are as good, the earlier is taken.
    pub(super) variables: Vec<usize>,
    pub(super) limits: &'a Limits,
}

impl Lookahead<'_> {
    /// The branches of a decision tree, the costliest first. They are fewer than `wanted` only if no leaf can be split.
    pub(super) fn cubes(mut self, wanted: usize) -> Result<Vec<Vec<Lit>>, Stop> {
        self.solver.solve_assuming(&[], &Budget::new(self.limits).share(FIRST_MODEL_WORK));
        let mut open = BinaryHeap::from([Leaf::default()]);
        let mut closed = Vec::new();
        while open.len() + closed.len() < wanted
            && let Some(mut leaf) = open.pop()
        {
            let Some(Split { variable, costs }) = self.choose(&mut leaf.assumed)? else {
                closed.push(leaf.cube);
                continue;
            };
            for (literal, cost) in Lit::both(variable).into_iter().zip(costs) {
                let mut child = Leaf { cost: cost.to_bits(), depth: Reverse(leaf.cube.len() + 1), ..leaf.clone() };
                child.cube.push(literal);
                child.assumed.push(literal);
                open.push(child);
            }
        }
        Ok(open.into_sorted_vec().into_iter().rev().map(|leaf| leaf.cube).chain(closed).collect())
    }

    /// The best split below the `assumed` literals, if there is any. Adds those that it finds to follow from them.
    fn choose(&mut self, assumed: &mut Vec<Lit>) -> Result<Option<Split>, Stop> {
        loop {
            self.limits.check()?;
            self.solver.backtrack(0);
            if !self.solver.assume(assumed) {
                return Ok(None);
            }

            let known = assumed.len();
            let mut splits = Vec::new();
            for variable in self.candidates() {
                match Lit::both(variable).map(|literal| self.cost_below(literal)) {
                    [Some(yes), Some(no)] => splits.push(Split { variable, costs: [yes, no] }),
                    [yes, _] => assumed.push(Lit::new(variable, yes.is_some())),
                }
            }
            splits.sort_by(|a, b| a.score().total_cmp(&b.score()));

            for split in splits {
                match Lit::both(split.variable).into_iter().find(|&literal| self.is_refuted(literal)) {
                    Some(refuted) => assumed.push(!refuted),
                    None => return Ok(Some(split)),
                }
            }
            if assumed.len() == known {
                return Ok(None);
            }
        }
    }

    fn candidates(&self) -> Vec<usize> {
        let costs = self.bags.costs(self.solver.trail());
        let mut open = self.variables.clone();
        open.retain(|&variable| self.solver.values[Lit::new(variable, true)] == OPEN);
        open.sort_by_cached_key(|&variable| Reverse(self.bags.cost_with(variable, &costs).to_bits()));
        open.truncate(CANDIDATES);
        open
    }

    /// `None` if propagation refutes the literal.
    fn cost_below(&mut self, literal: Lit) -> Option<f64> {
        let level = self.solver.level();
        let is_consistent = self.solver.assume(&[literal]);
        let cost = is_consistent.then(|| self.bags.costs(self.solver.trail()).iter().fold(0.0, |sum, it| sum + it));
        self.solver.backtrack(level);
        cost
    }

    fn is_refuted(&mut self, literal: Lit) -> bool {
        self.solver.solve_assuming(&[literal], &Budget::new(self.limits).share(MODEL_WORK)) == Answer::Unsatisfiable
    }
}
