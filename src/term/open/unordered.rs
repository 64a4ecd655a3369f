//! Unification where some symbols take their arguments in any order.
//!
//! Such a symbol may have any number of arguments, and a variable stands for just one of them. So it is enough to try
//! each way to pair the arguments, and to unify syntactically otherwise.

use super::substitution::Substitution;
use super::term::{Fun, Term};
use crate::base::budget::{Budget, Exhausted};

#[derive(Clone)]
enum Goal {
    Equal(Term, Term),
    /// Two lists of one length, to be paired in some order.
    Paired(Vec<Term>, Vec<Term>),
}

/// Up to `most` unifiers. If there are fewer, each unifier is an instance of one of them.
pub(crate) fn unifiers_up_to_order(
    a: &Term,
    b: &Term,
    is_unordered: &dyn Fn(Fun) -> bool,
    most: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Substitution>, Exhausted> {
    let mut found = Vec::new();
    // Depth first. Each branch has its goals, of which the last is solved first.
    let mut branches = vec![(vec![Goal::Equal(a.clone(), b.clone())], Substitution::default())];
    while found.len() < most
        && let Some((mut goals, mut solved)) = branches.pop()
    {
        budget.spend(3)?;
        match goals.pop() {
            None => found.push(solved),
            Some(Goal::Equal(a, b)) => {
                if reduce(&a, &b, is_unordered, &mut goals, &mut solved) {
                    branches.push((goals, solved));
                }
            }
            Some(Goal::Paired(these, those)) => {
                // Backwards, so that the first partner is tried first.
                for at in (0..those.len()).rev() {
                    let mut others = those.clone();
                    let partner = others.remove(at);
                    let mut goals = goals.clone();
                    if !others.is_empty() {
                        goals.push(Goal::Paired(these[1..].to_vec(), others));
                    }
                    goals.push(Goal::Equal(these[0].clone(), partner));
                    branches.push((goals, solved.clone()));
                }
            }
        }
    }
    Ok(found)
}

/// Solves `a = b` by a binding, or replaces it by goals for the arguments. False if it has no solution.
fn reduce(
    a: &Term,
    b: &Term,
    is_unordered: &dyn Fn(Fun) -> bool,
    goals: &mut Vec<Goal>,
    solved: &mut Substitution,
) -> bool {
    let [a, b] = [a, b].map(|term| if term.is_var() { solved.apply(term) } else { term.clone() });
    let (Term::App(f, these), Term::App(g, those)) = (&a, &b) else {
        return solved.extend_to_unify(&a, &b);
    };
    if f != g || these.len() != those.len() {
        return false;
    }
    if these.len() > 1 && is_unordered(*f) {
        goals.push(Goal::Paired(these.to_vec(), those.to_vec()));
    } else {
        let pairs = these.iter().zip(those.iter());
        goals.extend(pairs.rev().map(|(a, b)| Goal::Equal(a.clone(), b.clone())));
    }
    true
}
