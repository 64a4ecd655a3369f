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
const CANDIDATES: usize = 128;
/// A side of a split is taken to have at least this part of the work. The bags can be wrong by any factor, and a cube
/// that they took to be tiny would never be split again.
const LEAST_SIDE: f64 = 0.25;
/// The solver's work for a first model, and for a model of each side of a split. If that is not enough, the side is
/// taken to have one.
const FIRST_MODEL_WORK: u64 = 50_000_000;
const MODEL_WORK: u64 = 200_000;

/// They compare by their work.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    /// Its part of all the work, as the bits of that float, which order it.
    work: u64,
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
    /// The less, the better. The fourth powers let the larger side decide, unless the two are alike.
    fn score(&self) -> f64 {
        self.costs.iter().map(|cost| (cost * cost) * (cost * cost)).sum()
    }

    /// The part of the work that each side is expected to have.
    fn sides(&self) -> [f64; 2] {
        let [yes, no] = self.costs.map(|cost| cost + 1.0);
        [yes, no].map(|cost| (cost / (yes + no)).clamp(LEAST_SIDE, 1.0 - LEAST_SIDE))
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
        let mut open = BinaryHeap::from([Leaf { work: 1f64.to_bits(), cube: Vec::new(), assumed: Vec::new() }]);
        let mut closed = Vec::new();
        while open.len() + closed.len() < wanted
            && let Some(mut leaf) = open.pop()
        {
            let Some(split) = self.choose(&mut leaf.assumed)? else {
                closed.push(leaf.cube);
                continue;
            };
            for (literal, side) in Lit::both(split.variable).into_iter().zip(split.sides()) {
                let mut child = Leaf { work: (f64::from_bits(leaf.work) * side).to_bits(), ..leaf.clone() };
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
