//! The switch to innermost chains, and the replacement of a pair by its special cases. Both follow Giesl, Thiemann,
//! Schneider-Kamp and Falke, "Mechanizing and improving dependency pairs" (2006).

use super::chains::{cap_below, may_start, usable, variable_bound};
use super::refusal::{Checked, Refusal, ensure};
use crate::base::budget::Budget;
use crate::check::termination::problem::{Arrow, Goal, Problem};
use crate::check::termination::proof::Refinement;
use crate::term::open::{Substitution, Term, Var, matching, unify};

/// No pair or critical pair grows larger.
const MAX_SIZE: usize = 200;
const MAX_JOINING_STEPS: usize = 20;

/// With locally confluent rules that overlap no pair, the variables of a chain may as well be normalised.
pub(super) fn innermost(problem: &Problem, budget: &Budget<'_>) -> Checked<Problem> {
    let offset = variable_bound(problem);
    for pair in &problem.pairs {
        ensure(narrowings(problem, &pair.left.shift(offset), budget)?.is_empty(), "a rule overlaps a pair")?;
    }
    is_locally_confluent(problem, budget)?;
    Ok(Problem { goal: Goal::InnermostChains, ..problem.clone() })
}

pub(super) fn is_locally_confluent_overlay(problem: &Problem, budget: &Budget<'_>) -> Checked {
    let offset = variable_bound(problem);
    for argument in problem.rules.iter().flat_map(|rule| rule.left.args()) {
        ensure(narrowings(problem, &argument.shift(offset), budget)?.is_empty(), "rules overlap below the root")?;
    }
    is_locally_confluent(problem, budget)
}

fn is_locally_confluent(problem: &Problem, budget: &Budget<'_>) -> Checked {
    for (a, b) in critical_pairs(problem, budget)? {
        let reducts = |term| std::iter::successors(Some(term), |term| step(problem, term)).take(MAX_JOINING_STEPS);
        budget.spend(MAX_JOINING_STEPS * problem.rules.len())?;
        let from_a: Vec<_> = reducts(a).filter_map(|term| bounded(term).ok()).collect();
        ensure(reducts(b).any(|term| from_a.contains(&term)), "a critical pair is not joined")?;
    }
    Ok(())
}

/// Replaces the pair at this index by its special cases.
pub(super) fn replace(problem: &Problem, how: Refinement, index: usize, budget: &Budget<'_>) -> Checked<Problem> {
    let pair = problem.pairs.get(index).ok_or(Refusal::Invalid("no such pair"))?;
    let offset = variable_bound(problem);
    let is_innermost = problem.goal == Goal::InnermostChains;
    let left = pair.left.shift(offset);
    let right = pair.right.shift(offset);
    let instance = |a: &Term, b: &Term| unify(a, b).map(|unifier| (unifier, right.clone()));

    // Each case is a substitution, and the right side to apply it to.
    let mut cases = Vec::new();
    match how {
        Refinement::Narrow => {
            // Steps inside a variable can then be made before the pair is applied.
            ensure(is_innermost || right.is_linear(), "the right side is not linear")?;
            cases = narrowings(problem, &right, budget)?;
            cases.extend(problem.pairs.iter().filter_map(|next| instance(&right, &next.left)));
        }
        Refinement::Instantiate => {
            for earlier in &problem.pairs {
                let cap = cap_below(problem, &earlier.right.shift(2 * offset), &mut (3 * offset), budget)?;
                cases.extend(instance(&cap, &left));
            }
        }
        Refinement::InstantiateForward => {
            let rules = if is_innermost {
                usable(problem, std::slice::from_ref(pair), &|_, _| true, budget)?
            } else {
                problem.rules.iter().collect()
            };
            for next in &problem.pairs {
                budget.spend(next.left.size() * rules.len())?;
                let fresh = &mut (2 * offset);
                cases.extend(instance(&next.left.map_args(|argument| origin(&rules, argument, fresh)), &right));
            }
        }
        Refinement::Rewrite => {
            // Without overlaps, a term that terminates innermost does so in every way, and has one normal form.
            let reduct = step(problem, &right).ok_or(Refusal::Invalid("no rule applies"))?;
            ensure(is_innermost && critical_pairs(problem, budget)?.is_empty(), "the rules overlap")?;
            cases.push((Substitution::default(), reduct));
        }
    }

    let mut new = Vec::new();
    for (unifier, right) in cases {
        budget.spend(50 + 4 * problem.rules.len())?;
        let left = bounded(unifier.apply(&left))?;
        let right = bounded(unifier.apply(&bounded(right)?))?;
        if may_start(problem, &left) {
            new.push(Arrow::new(&left, &right, pair.role));
        }
    }
    let before = &problem.pairs[..index];
    let after = &problem.pairs[index + 1..];
    Ok(problem.with_pairs(before.iter().chain(&new).chain(after).cloned()))
}

fn bounded(term: Term) -> Checked<Term> {
    ensure(term.size() <= MAX_SIZE, "a term is too large").map(|()| term)
}

/// A pattern for all terms that rewrite to an instance of `term`.
fn origin(rules: &[&Arrow], term: &Term, fresh: &mut Var) -> Term {
    let term = term.map_args(|argument| origin(rules, argument, fresh));
    let may_be_new = term.is_var() || rules.iter().any(|rule| unify(&rule.right, &term).is_some());
    if may_be_new { Term::Var(std::mem::replace(fresh, *fresh + 1)) } else { term }
}

/// Each unifier of a subterm with a left side, and the term with the right side there. The term must share no
/// variable with the rules.
fn narrowings(problem: &Problem, term: &Term, budget: &Budget<'_>) -> Checked<Vec<(Substitution, Term)>> {
    let mut all = Vec::new();
    for (position, subterm) in bounded(term.clone())?.positions() {
        budget.spend(problem.rules.len())?;
        let narrow = |rule: &Arrow| Some((unify(&rule.left, subterm)?, term.replace(&position, rule.right.clone())));
        all.extend(problem.rules.iter().filter_map(narrow));
    }
    Ok(all)
}

/// Without the overlap of each rule with itself at the root.
fn critical_pairs(problem: &Problem, budget: &Budget<'_>) -> Checked<Vec<(Term, Term)>> {
    let offset = variable_bound(problem);
    let mut all = Vec::new();
    for (index, rule) in problem.rules.iter().enumerate() {
        let left = rule.left.shift(offset);
        let right = rule.right.shift(offset);
        let mut overlaps = narrowings(problem, &left, budget)?;
        // Those at the root come first, in the order of the rules.
        overlaps.remove(problem.rules[..index].iter().filter(|other| unify(&other.left, &left).is_some()).count());
        for (unifier, inner) in overlaps {
            budget.spend(100)?;
            all.push((bounded(unifier.apply(&inner))?, bounded(unifier.apply(&right))?));
        }
    }
    Ok(all)
}

/// The leftmost outermost step.
fn step(problem: &Problem, term: &Term) -> Option<Term> {
    bounded(term.clone()).ok()?.positions().into_iter().find_map(|(position, subterm)| {
        let reduct = problem.rules.iter().find_map(|rule| Some(matching(&rule.left, subterm)?.apply(&rule.right)))?;
        Some(term.replace(&position, reduct))
    })
}
