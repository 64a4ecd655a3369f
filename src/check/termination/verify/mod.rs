//! The checker of proofs and loops. It uses terms, matching and unification, and nothing of the search.

mod chains;
mod decrease;
mod innermost;
mod matrices;
mod orders;
mod paths;
mod polynomials;
mod refine;
mod refusal;
mod transform;

use std::collections::BTreeMap;

pub(super) use innermost::{Innermost, check_innermost_loop};
pub(super) use refusal::Refusal;
use refusal::{Checked, ensure};
pub(super) use transform::transform;

use super::problem::{Arrow, Goal, Problem, Role, symbols};
use super::proof::{Loop, Method, Order, Step};
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::term::open::{Fun, Signature, Term, matching};

pub(super) fn check_loop(problem: &Problem, witness: &Loop) -> Checked {
    let mut term = &witness.start;
    let mut has_counted_step = false;
    for step in &witness.steps {
        let rule = problem.rules.get(step.rule).ok_or(Refusal::Invalid("no such rule"))?;
        let before = part_at(term, &step.position)?;
        let after = part_at(&step.to, &step.position)?;
        // The right side is matched too, since it may have variables of its own.
        let is_instance =
            matching(&rule.left, before).is_some_and(|mut matcher| matcher.extend_to_match(&rule.right, after));
        ensure(is_instance, "a step does not follow its rule")?;
        ensure(term.replace(&step.position, after.clone()) == step.to, "a step changes more than its redex")?;
        term = &step.to;
        has_counted_step |= rule.is_counted();
    }
    ensure(has_counted_step, "the loop has no counted step")?;
    ensure(matching(&witness.start, part_at(term, &witness.position)?).is_some(), "the loop does not close")
}

fn part_at<'a>(term: &'a Term, position: &[usize]) -> Checked<&'a Term> {
    position.iter().try_fold(term, |term, &at| term.args().get(at)).ok_or(Refusal::Invalid("no such position"))
}

pub(super) fn check_proof(problem: &Problem, proof: &Step, signature: &Signature, budget: &Budget<'_>) -> Checked {
    ensure(proof.problem == *problem, "the proof is of another problem")?;
    let mut pending = vec![proof];
    while let Some(step) = pending.pop() {
        for arrow in step.problem.arrows() {
            budget.spend(arrow.size())?;
            let fits = |term: &Term| term.root().is_none_or(|root| signature.arity(root) == term.args().len());
            ensure(arrow.is_proper() && arrow.subterms().all(fits), "a rule is malformed")?;
        }
        let rest: Vec<_> = step.rest.iter().map(|next| &next.problem).collect();
        check_step(&step.problem, &step.method, &rest, budget)?;
        pending.extend(&step.rest);
    }
    Ok(())
}

fn check_step(problem: &Problem, method: &Method, rest: &[&Problem], budget: &Budget<'_>) -> Checked {
    let has_pairs = !problem.goal.is_about_rules();
    let keeps_rules = rest.iter().all(|next| next.goal == problem.goal && next.rules == problem.rules);
    match (method, rest) {
        (Method::Trivial, _) => ensure(problem.is_trivial(), "something counted is left"),
        (Method::Pairs(marks), _) if !has_pairs => chains::check_pairs(problem, marks, rest, budget),
        _ if problem.goal == Goal::InnermostDerivations => {
            Err(Refusal::Invalid("the method is not for innermost steps"))
        }
        (Method::Graph, _) if has_pairs && keeps_rules => chains::check_components(problem, rest, budget),
        (Method::Subterm(projection), [next]) if has_pairs && keeps_rules => check_subterm(problem, projection, next),
        (Method::Order(order), [next]) if next.goal == problem.goal => check_order(problem, order, next, budget),
        (Method::Transform(how), [next]) => {
            ensure(transform(problem, how, budget)? == **next, "another problem results")
        }
        _ => Err(Refusal::Invalid("the method does not fit the problem")),
    }
}

fn check_subterm(problem: &Problem, projection: &BTreeMap<Fun, usize>, next: &Problem) -> Checked {
    let project = |side: &Term| side.args().get(*projection.get(&side.root()?)?).cloned();
    for pair in &problem.pairs {
        let above = project(&pair.left).ok_or(Refusal::Invalid("no such argument"))?;
        let below = project(&pair.right).ok_or(Refusal::Invalid("no such argument"))?;
        ensure(above.subterms().any(|it| *it == below), "an argument is no subterm")?;
        ensure(above != below || next.pairs.contains(pair), "a removed pair does not shrink")?;
    }
    Ok(())
}

fn check_order(problem: &Problem, order: &Order, next: &Problem, budget: &Budget<'_>) -> Checked {
    let arities = symbols(problem.arrows());
    orders::check_shape(order, &arities, budget)?;

    // To remove a rule takes a monotone order in which no rule grows. To remove a pair, the usable rules will do.
    let rules: Vec<&Arrow> = if problem.goal == Goal::Derivations || next.rules != problem.rules {
        // Fewer rules would change what a normal form is, and more rules what terminates.
        ensure(problem.goal != Goal::InnermostChains, "a rule is removed under the innermost strategy")?;
        ensure(next.rules.iter().all(|rule| problem.rules.contains(rule)), "a rule is added")?;
        ensure(problem.rules.iter().all(|it| it.role != Role::Law || next.rules.contains(it)), "a law is removed")?;
        ensure(orders::is_monotone(order, &arities), "the order is not monotone")?;
        problem.rules.iter().collect()
    } else {
        usable_rules(problem, order, budget)?
    };

    for (arrows, kept) in [(problem.pairs.iter().collect(), &next.pairs[..]), (rules, &next.rules[..])] {
        let kept: HashSet<_> = kept.iter().collect();
        for arrow in arrows {
            let decrease = orders::compare(order, &arrow.left, &arrow.right, budget)?;
            let holds = if kept.contains(arrow) { decrease.weak } else { decrease.strict };
            ensure(holds, "a rule or a pair does not decrease")?;
        }
    }
    Ok(())
}

/// The rules that a chain may use where the order sees it.
pub(super) fn usable_rules<'a>(problem: &'a Problem, order: &Order, budget: &Budget<'_>) -> Checked<Vec<&'a Arrow>> {
    chains::usable(problem, &problem.pairs, &|fun, argument| orders::regards(order, fun, argument), budget)
}
