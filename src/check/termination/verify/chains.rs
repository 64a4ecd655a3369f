//! Dependency pairs, their graph and their usable rules, straight from the definitions.
//!
//! Modulo the laws, this follows Yamada, Sternagel, Thiemann and Kusakari, "AC dependency pairs revisited" (2016):
//! the laws are rules and give pairs like any other, but are not counted.

use std::collections::{BTreeMap, BTreeSet};

use super::refusal::{Checked, ensure};
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::check::termination::problem::{Arrow, Goal, Problem, Role, symbols};
use crate::term::open::{Fun, Term, Var, matching, unify};

pub(super) fn check_pairs(
    problem: &Problem,
    marks: &BTreeMap<Fun, Fun>,
    rest: &[&Problem],
    budget: &Budget<'_>,
) -> Checked {
    ensure(problem.goal == Goal::Derivations || problem.is_plain(), "innermost steps are of plain rules only")?;
    let unmarked = symbols(problem.arrows());
    ensure(marks.values().all(|mark| !unmarked.contains_key(mark)), "a marked symbol is not new")?;
    let mark = |term: &Term| Some(Term::app(*marks.get(&term.root()?)?, term.args().to_vec()));
    let counted =
        |rule: &Arrow| Arrow { role: if rule.role == Role::Law { Role::Law } else { Role::Counted }, ..rule.clone() };
    let rules: Vec<_> = problem.rules.iter().map(counted).collect();

    let mut of_rules = Vec::new();
    let mut of_laws = Vec::new();
    let mut extensions = Vec::new();
    for rule in &rules {
        budget.spend(rules.len())?;
        let Some(left) = mark(&rule.left) else {
            ensure(rule.role == Role::Law, "a defined symbol is not marked")?;
            continue;
        };
        let inner: HashSet<_> = rule.left.subterms().skip(1).collect();
        let calls = rule.right.subterms().filter(|call| !inner.contains(call));
        let pairs = calls.filter_map(mark).map(|right| Arrow::new(&left, &right, rule.role));
        if rule.role == Role::Law {
            of_laws.extend(pairs);
        } else {
            of_rules.extend(pairs);
        }
        // Under an associative symbol, a rule may also apply to just some of the arguments.
        if rule.is_counted() && rules.iter().any(|law| law.associates() == rule.left.root()) {
            let root = left.root().expect("it is marked");
            extensions.push(rule.map(|side| Term::app(root, [side.clone(), Term::Var(rule.variable_bound())])));
        }
    }

    ensure(
        rest.iter().all(|next| next.goal == problem.goal.of_pairs() && *next.rules == rules),
        "the rules have changed",
    )?;
    let is_covered = |pairs: &Vec<Arrow>| {
        let needed: HashSet<_> = pairs.iter().chain(&of_laws).collect();
        pairs.is_empty() || rest.iter().any(|next| needed.is_subset(&next.pairs.iter().collect()))
    };
    ensure(is_covered(&of_rules) && is_covered(&extensions), "a dependency pair is missing")
}

/// Each cycle through a counted pair must lie in one of `rest`.
pub(super) fn check_components(problem: &Problem, rest: &[&Problem], budget: &Budget<'_>) -> Checked {
    let pairs = &problem.pairs;
    let mut after = vec![Vec::new(); pairs.len()];
    let mut before = vec![Vec::new(); pairs.len()];
    for (from, pair) in pairs.iter().enumerate() {
        for to in followers(problem, pair, budget)? {
            after[from].push(to);
            before[to].push(from);
        }
    }

    let reachable = |edges: &[Vec<usize>], start: usize| -> Checked<Vec<bool>> {
        let mut seen = vec![false; pairs.len()];
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            budget.spend(edges[node].len() / 8)?;
            for &next in &edges[node] {
                if !seen[next] {
                    seen[next] = true;
                    pending.push(next);
                }
            }
        }
        Ok(seen)
    };

    // The pairs on a cycle through `start` are those that it both reaches and is reached from.
    let mut is_done: Vec<_> = pairs.iter().map(|pair| !pair.is_counted()).collect();
    while let Some(start) = is_done.iter().position(|is_done| !is_done) {
        let later = reachable(&after, start)?;
        let earlier = reachable(&before, start)?;
        let cycle: Vec<_> = (0..pairs.len()).filter(|&at| later[at] && earlier[at]).collect();
        let is_kept = rest.iter().any(|next| cycle.iter().all(|&at| next.pairs.contains(&pairs[at])));
        ensure(cycle.is_empty() || is_kept, "a cycle is missing")?;
        for at in cycle.into_iter().chain([start]) {
            is_done[at] = true;
        }
    }
    Ok(())
}

/// The indices of the pairs that may come after `pair`.
fn followers(problem: &Problem, pair: &Arrow, budget: &Budget<'_>) -> Checked<Vec<usize>> {
    let offset = variable_bound(problem);
    let cap = cap_below(problem, &pair.right.shift(offset), &mut (2 * offset), budget)?;
    let left = pair.left.shift(offset);
    let mut followers = Vec::new();
    for (at, next) in problem.pairs.iter().enumerate() {
        budget.spend(1)?;
        let Some(unifier) = unify(&cap, &next.left) else { continue };
        if [&left, &next.left].iter().all(|left| may_start(problem, &unifier.apply(left)))
            && roots_allow(problem, &pair.right, &next.left)
        {
            followers.push(at);
        }
    }
    Ok(followers)
}

pub(super) fn variable_bound(problem: &Problem) -> Var {
    problem.arrows().map(Arrow::variable_bound).max().unwrap_or(0)
}

/// False only if no pair applies to an instance of this term, because it is no normal form.
pub(super) fn may_start(problem: &Problem, term: &Term) -> bool {
    let is_redex = |term: &Term| problem.rules.iter().any(|rule| matching(&rule.left, term).is_some());
    problem.goal != Goal::InnermostChains || term.size() > 1_000 || !term.subterms().any(is_redex)
}

/// False only if no instance of `from` rewrites to an instance of `to`.
fn roots_allow(problem: &Problem, from: &Term, to: &Term) -> bool {
    let mut below = from.args().iter().zip(to.args());
    if from.is_var() || to.is_var() || (from.root() == to.root() && below.all(|(a, b)| roots_allow(problem, a, b))) {
        return true;
    }
    let mut reached = BTreeSet::new();
    let mut pending = vec![from.root()];
    while let Some(root) = pending.pop() {
        for rule in problem.rules.iter() {
            if rule.left.root() == root && reached.insert(rule.right.root()) {
                pending.push(rule.right.root());
            }
        }
        // After a rule whose right side is a variable, any root may come.
        if reached.contains(&None) || reached.contains(&to.root()) {
            return true;
        }
    }
    false
}

/// Puts new variables, from `fresh` on, for the parts below the root that a step may change. The term must share no
/// variable with the rules.
pub(super) fn cap_below(problem: &Problem, term: &Term, fresh: &mut Var, budget: &Budget<'_>) -> Checked<Term> {
    let Term::App(fun, arguments) = term else { return Ok(term.clone()) };
    let mut capped = Vec::new();
    for argument in arguments.iter() {
        budget.spend(2 + problem.rules.len() / 8)?;
        let argument = cap_below(problem, argument, fresh, budget)?;
        let may_change = match argument {
            Term::Var(_) => problem.goal != Goal::InnermostChains,
            Term::App(..) => problem.rules.iter().any(|rule| unify(&argument, &rule.left).is_some()),
        };
        capped.push(if may_change { Term::Var(std::mem::replace(fresh, *fresh + 1)) } else { argument });
    }
    Ok(Term::app(*fun, capped))
}

/// The rules that may rewrite the right sides of `pairs`, in the arguments for which `regards` holds.
pub(super) fn usable<'a>(
    problem: &'a Problem,
    pairs: &[Arrow],
    regards: &dyn Fn(Fun, usize) -> bool,
    budget: &Budget<'_>,
) -> Checked<Vec<&'a Arrow>> {
    let mut usable = BTreeSet::new();
    let offset = variable_bound(problem);
    let mut pending: Vec<_> = pairs.iter().map(|pair| &pair.right).collect();
    while let Some(term) = pending.pop() {
        let Term::App(fun, arguments) = term else { continue };
        pending.extend(arguments.iter().enumerate().filter(|&(at, _)| regards(*fun, at)).map(|(_, it)| it));
        let cap = cap_below(problem, &term.shift(offset), &mut (2 * offset), budget)?;
        for (at, rule) in problem.rules.iter().enumerate() {
            if unify(&cap, &rule.left).is_some() && usable.insert(at) {
                pending.push(&rule.right);
            }
        }
    }
    Ok(usable.into_iter().map(|at| &problem.rules[at]).collect())
}
