//! Unification modulo C and AC, after Stickel (1981) and Fages (1987).
//!
//! An equation between two sums becomes a linear equation over the naturals. Each of its minimal solutions stands for a
//! fresh variable, and each subset of them that gives every summand a value is one way to go on.

use super::signature::{Laws, Signature};
use super::substitution::Substitution;
use super::term::{Fun, MAX_SIZE, Term, Var};
use crate::base::budget::{Budget, Exhausted};

/// A complete set of idempotent unifiers, not always a minimal one. New variables are numbered from `fresh` on, which
/// must be above all that the caller has in use. The values of a unifier may be flat, and need not be canonical.
pub(crate) fn unifiers(
    signature: &Signature,
    a: &Term,
    b: &Term,
    fresh: Var,
    budget: &Budget<'_>,
) -> Result<Vec<Substitution>, Exhausted> {
    let mut found = Vec::new();
    let mut open = vec![Problem { equations: vec![(a.clone(), b.clone())], solved: Substitution::default(), fresh }];
    while let Some(mut problem) = open.pop() {
        let Some((a, b)) = problem.equations.pop() else {
            found.push(problem.solved);
            continue;
        };
        let a = problem.solved.apply(&a);
        let b = problem.solved.apply(&b);
        budget.spend(4 * (a.size() + b.size()) + problem.fresh as usize)?;
        if a.size().max(b.size()) > MAX_SIZE {
            return Err(Exhausted);
        }
        match (signature.canonical(&a), signature.canonical(&b)) {
            (a, b) if a == b => open.push(problem),
            (Term::Var(variable), term) | (term, Term::Var(variable)) => {
                if problem.solved.eliminate(variable, &term) {
                    open.push(problem);
                }
            }
            (Term::App(f, _), Term::App(g, _)) if f != g => {}
            (Term::App(fun, these), Term::App(_, those)) => match signature.laws(fun) {
                Laws::AC => Sums::new(fun, &these, &those).split(&problem, &mut open, budget)?,
                laws => {
                    if laws == Laws::C {
                        open.push(problem.clone().and(these.iter().cloned().zip(those.iter().rev().cloned())));
                    }
                    open.push(problem.and(these.iter().cloned().zip(those.iter().cloned())));
                }
            },
        }
    }
    Ok(found)
}

#[derive(Clone)]
struct Problem {
    /// The last is solved first.
    equations: Vec<(Term, Term)>,
    solved: Substitution,
    fresh: Var,
}

impl Problem {
    fn and(mut self, equations: impl IntoIterator<Item = (Term, Term)>) -> Problem {
        self.equations.extend(equations);
        self
    }
}

/// An equation between sums, as the weight of each distinct summand: how much more often it is on the left.
struct Sums {
    fun: Fun,
    summands: Vec<(Term, isize)>,
}

/// A subset of the basis, while it is chosen.
struct Subset<'a> {
    /// How many vectors have been taken or left.
    decided: usize,
    used: Vec<&'a Vec<usize>>,
    /// The sum of those that are taken.
    totals: Vec<usize>,
}

impl Sums {
    fn new(fun: Fun, left: &[Term], right: &[Term]) -> Sums {
        let mut weights = std::collections::BTreeMap::new();
        for (term, sign) in left.iter().map(|term| (term, 1)).chain(right.iter().map(|term| (term, -1))) {
            *weights.entry(term.clone()).or_insert(0) += sign;
        }
        Sums { fun, summands: weights.into_iter().filter(|&(_, weight)| weight != 0).collect() }
    }

    /// The minimal solutions in which each summand that is no variable occurs at most once, and all those share a root.
    fn basis(&self, budget: &Budget<'_>) -> Result<Vec<Vec<usize>>, Exhausted> {
        let width = self.summands.len();
        let mut basis: Vec<Vec<usize>> = Vec::new();
        // The vectors of one size, each with how far its left side is ahead.
        let mut level = vec![(vec![0; width], 0)];
        // Fortenbacher's search: grow a vector only on the side that is short.
        while !level.is_empty() {
            let mut next = Vec::new();
            for (vector, defect) in &level {
                let root = self.summands.iter().zip(vector).find_map(|((term, _), &n)| term.root().filter(|_| n > 0));
                for (at, (term, weight)) in self.summands.iter().enumerate() {
                    let fits = term.is_var() || (vector[at] == 0 && root.is_none_or(|root| term.root() == Some(root)));
                    if fits && (*weight < 0) == (*defect > 0) {
                        budget.spend(width + basis.len())?;
                        let mut grown = vector.clone();
                        grown[at] += 1;
                        if !basis.iter().any(|known| known.iter().zip(&grown).all(|(a, b)| a <= b)) {
                            next.push((grown, defect + weight));
                        }
                    }
                }
            }
            next.sort_unstable();
            next.dedup();
            basis.extend(next.extract_if(.., |(_, defect)| *defect == 0).map(|(vector, _)| vector));
            level = next;
        }
        Ok(basis)
    }

    /// Adds a problem for each subset of the basis that gives every summand a value.
    fn split(&self, problem: &Problem, open: &mut Vec<Problem>, budget: &Budget<'_>) -> Result<(), Exhausted> {
        let basis = self.basis(budget)?;
        let mut pending = vec![Subset { decided: 0, used: Vec::new(), totals: vec![0; self.summands.len()] }];
        while let Some(Subset { decided, used, totals }) = pending.pop() {
            budget.spend(2 * totals.len() + basis.len())?;
            // Each summand needs a part, and one that is no variable can have only one.
            let is_viable = |(at, (term, _)): (usize, &(Term, isize))| match totals[at] {
                0 => basis[decided..].iter().any(|vector| vector[at] > 0),
                total => total == 1 || term.is_var(),
            };
            if !self.summands.iter().enumerate().all(is_viable) {
                continue;
            }

            if let Some(vector) = basis.get(decided) {
                let more = totals.iter().zip(vector).map(|(a, b)| a + b).collect();
                pending.push(Subset { decided: decided + 1, used: [&used[..], &[vector]].concat(), totals: more });
                pending.push(Subset { decided: decided + 1, used, totals });
                continue;
            }

            budget.spend(20 * self.summands.len() + problem.fresh as usize)?;
            let mut next = Problem { fresh: problem.fresh + used.len() as Var, ..problem.clone() };
            // Backwards, so that the variables are bound before the other summands meet.
            for (at, (term, _)) in self.summands.iter().enumerate().rev() {
                let mut parts = Vec::new();
                for (vector, fresh) in used.iter().zip(problem.fresh..) {
                    parts.extend(std::iter::repeat_n(Term::Var(fresh), vector[at]));
                }
                let sum = if parts.len() == 1 { parts.remove(0) } else { Term::app(self.fun, parts) };
                next.equations.push((sum, term.clone()));
            }
            open.push(next);
        }
        Ok(())
    }
}
