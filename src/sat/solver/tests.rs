//! The solver on constraint problems, whose at-most-one clauses give long learnt clauses to shrink.

use super::solve::Answer;
use super::state::Solver;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::sat::literal::{Clauses, Lit};

const SLOTS: usize = 8;
const VALUES: usize = 4;

/// Each slot has exactly one value, and some values of different slots exclude each other.
fn constraints(random: &mut fastrand::Rng) -> Clauses {
    let mut clauses = Clauses::default();
    for slot in 0..SLOTS {
        clauses.push((0..VALUES).map(|value| Lit::new(slot * VALUES + value, true)));
    }
    for second in 0..SLOTS * VALUES {
        for first in (0..second).filter(|first| first / VALUES == second / VALUES || random.u8(..100) < 27) {
            clauses.push([Lit::new(first, false), Lit::new(second, false)]);
        }
    }
    clauses
}

/// A row has two bits for each slot.
fn holds(row: usize, literal: &Lit) -> bool {
    let variable = literal.variable();
    ((row >> (variable / VALUES * 2)) % VALUES == variable % VALUES) == literal.is_positive()
}

#[test]
fn answers_are_right_and_learnt_clauses_hold_in_every_model() {
    let mut random = fastrand::Rng::with_seed(1);
    let limits = Limits::default();
    let mut checked = 0;
    for _ in 0..40 {
        let clauses = constraints(&mut random);
        let satisfies = |row, clause: &[Lit]| clause.iter().any(|literal| holds(row, literal));
        let models: Vec<_> = (0..1 << (2 * SLOTS)).filter(|&row| clauses.iter().all(|it| satisfies(row, it))).collect();

        let mut solver = Solver::new(SLOTS * VALUES, clauses.iter());
        for _ in 0..60 {
            let assumed = [0; 3].map(|_| Lit::new(random.usize(..SLOTS * VALUES), random.u8(..4) == 0));
            let expected = models.iter().any(|&row| assumed.iter().all(|literal| holds(row, literal)));
            let answer = solver.solve_assuming(&assumed, &Budget::new(&limits));
            assert_eq!(answer, if expected { Answer::Satisfiable } else { Answer::Unsatisfiable });
            assert!(!expected || clauses.iter().all(|clause| clause.iter().any(|&literal| solver.in_model(literal))));
        }
        for &clause in &solver.learnt.clauses {
            assert!(models.iter().all(|&row| satisfies(row, solver.arena.get(clause))));
            checked += usize::from(!models.is_empty());
        }
    }
    assert!(checked > 100, "{checked}");
}
