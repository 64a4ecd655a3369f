//! Whether constraints have a solution in integers: by rounding after equations are put in, and by branch and bound.
//!
//! This is not complete. Where it gives up, the constraints count as satisfiable, which only loses a proof.

use std::cell::RefCell;
use std::collections::BTreeMap;

use dashu_base::{Abs, Sign};
use dashu_int::IBig;

use super::form::Linear;
use super::refutation::{Combination, Lemmas, Oracle, Refutation};
use super::simplex::{self, Outcome};
use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::HashSet;

/// For one system.
const WORK: u64 = 300_000;
const DEEPEST_SPLIT: usize = 12;

enum Answer {
    Solution(BTreeMap<usize, IBig>),
    Refuted(Refutation),
}

/// An oracle that solves, and keeps a lemma for each system that it refutes.
pub(in crate::check) struct Finder<'a> {
    budget: &'a Budget<'a>,
    lemmas: RefCell<Lemmas>,
    unrefuted: RefCell<HashSet<Vec<Linear>>>,
}

impl<'a> Finder<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Finder<'a> {
        Finder { budget, lemmas: RefCell::default(), unrefuted: RefCell::default() }
    }

    pub fn lemmas(&self) -> Lemmas {
        self.lemmas.borrow().clone()
    }
}

impl Oracle for Finder<'_> {
    fn refutes(&self, constraints: &[Linear]) -> bool {
        if self.lemmas.borrow().contains_key(constraints) {
            return true;
        }
        if !self.unrefuted.borrow_mut().insert(constraints.to_vec()) {
            return false;
        }
        let Ok(Answer::Refuted(refutation)) = decide(constraints, &self.budget.share(WORK)) else { return false };
        self.lemmas.borrow_mut().insert(constraints.to_vec(), refutation);
        true
    }
}

/// An unknown that is left out is zero.
pub(in crate::check) fn integer_solution(constraints: &[Linear], budget: &Budget<'_>) -> Option<BTreeMap<usize, IBig>> {
    match decide(constraints, &budget.share(WORK)).ok()? {
        Answer::Solution(values) => Some(values),
        Answer::Refuted(_) => None,
    }
}

fn decide(constraints: &[Linear], budget: &Budget<'_>) -> Result<Answer, Exhausted> {
    if let Ok(answer) = branch(constraints, 0, budget) {
        return Ok(answer);
    }
    let mut constraints = constraints.to_vec();
    let cuts = eliminate_equations(&mut constraints, budget)?;
    Ok(match branch(&constraints, DEEPEST_SPLIT, budget)? {
        Answer::Refuted(last) => {
            Answer::Refuted(cuts.into_iter().rfold(last, |rest, cut| Refutation::Cut(cut, Box::new(rest))))
        }
        solution => solution,
    })
}

/// Puts each equation that defines an unknown into the other constraints, and adds the rounded results. That shows
/// what branching never would, such as that `n = 2p` and `n = 2q + 1` clash.
fn eliminate_equations(constraints: &mut Vec<Linear>, budget: &Budget<'_>) -> Result<Vec<Combination>, Exhausted> {
    let mut cuts = Vec::new();
    // The positions of the latest form of each constraint.
    let mut current: Vec<_> = (0..constraints.len()).collect();
    while let Some((unknown, halves)) = defining_equation(constraints, &current) {
        budget.spend(current.len() * current.len())?;
        current.retain(|at| !halves.contains(at));
        for at in &mut current {
            let Some(coefficient) = constraints[*at].coefficients.get(&unknown) else { continue };
            let half = halves[usize::from(coefficient.sign() == Sign::Positive)];
            let factor = coefficient.abs();
            let sum = &constraints[*at] + &constraints[half].times(&factor);
            cuts.push(vec![(*at, IBig::ONE), (half, factor)]);
            *at = constraints.len();
            constraints.push(sum.tightened());
        }
    }
    Ok(cuts)
}

/// An unknown, and the two halves of an equation in which its coefficient is 1 and -1.
fn defining_equation(constraints: &[Linear], among: &[usize]) -> Option<(usize, [usize; 2])> {
    among.iter().find_map(|&first| {
        let (&unknown, _) = constraints[first].coefficients.iter().find(|(_, it)| it.is_one())?;
        let negated = -&constraints[first];
        Some((unknown, [first, *among.iter().find(|&&second| constraints[second] == negated)?]))
    })
}

fn branch(constraints: &[Linear], depth: usize, budget: &Budget<'_>) -> Result<Answer, Exhausted> {
    let values = match simplex::solve(constraints, budget)? {
        Outcome::Conflict(combination) => return Ok(Answer::Refuted(Refutation::Sum(combination))),
        Outcome::Solution(values) => values,
    };
    let Some((&unknown, value)) = values.iter().find(|(_, value)| !value.denominator().is_one()) else {
        return Ok(Answer::Solution(values.iter().map(|(&unknown, it)| (unknown, it.numerator().clone())).collect()));
    };

    let depth = depth.checked_sub(1).ok_or(Exhausted)?;
    let above = &Linear::unknown(unknown) - &Linear::number(value.ceil());
    let side = |added: Linear| branch(&[constraints, &[added]].concat(), depth, budget);
    let upper = side(above.clone());
    if let Ok(Answer::Solution(_)) = upper {
        return upper;
    }
    Ok(match (side(above.opposite())?, upper) {
        (Answer::Solution(values), _) => Answer::Solution(values),
        (Answer::Refuted(lower), Ok(Answer::Refuted(upper))) => {
            Answer::Refuted(Refutation::Split(above, Box::new([upper, lower])))
        }
        _ => return Err(Exhausted),
    })
}
