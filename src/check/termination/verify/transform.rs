//! The steps whose result follows from their parameters. This is their definition: the search chooses parameters only.

use std::collections::BTreeMap;

use super::refine;
use super::refusal::{Checked, Refusal, ensure};
use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::check::termination::problem::{Arrow, Goal, Problem, Role, symbols};
use crate::check::termination::proof::{Labelling, Transformation, tuples};
use crate::term::open::{Fun, Term, Var};

/// A problem that has an infinite sequence if this one has.
pub(in crate::check::termination) fn transform(
    problem: &Problem,
    how: &Transformation,
    budget: &Budget<'_>,
) -> Checked<Problem> {
    ensure(problem.is_plain(), "there are laws or relative rules")?;
    match (how, problem.goal) {
        (Transformation::Innermost, Goal::Chains) => refine::innermost(problem, budget),
        (&Transformation::Refine(how, pair), Goal::Chains | Goal::InnermostChains) => {
            refine::replace(problem, how, pair, budget)
        }
        (Transformation::Uncurry { apply, head, next }, Goal::Derivations) => uncurry(problem, *apply, *head, next),
        (Transformation::Reverse, Goal::Derivations) => reverse(problem),
        (Transformation::Contexts, Goal::Derivations) => close_under_contexts(problem, budget),
        (Transformation::Label(labelling), Goal::Derivations | Goal::Chains) => label(problem, labelling, budget),
        _ => Err(Refusal::Invalid("the transformation does not fit the problem")),
    }
}

/// Hirokawa, Middeldorp and Zankl, "Uncurrying for termination" (2008).
fn uncurry(problem: &Problem, apply: Fun, head: usize, next: &BTreeMap<Fun, Fun>) -> Checked<Problem> {
    let mut arities = symbols(problem.arrows());
    ensure(head < 2 && arities.get(&apply) == Some(&2) && !next.contains_key(&apply), "no application symbol")?;
    ensure(next.iter().all(|(fun, longer)| fun < longer && !arities.contains_key(longer)), "a symbol is not new")?;
    let mut lefts = problem.rules.iter().flat_map(|rule| rule.left.subterms());
    ensure(!lefts.any(|it| it.root() == Some(apply) && it.args()[head].is_var()), "a left side applies a variable")?;

    let applied = |function: &Term, argument: Var| {
        Term::app(apply, [Term::Var(argument), Term::Var(argument)]).with_argument(head, function.clone())
    };
    let mut rules = Vec::new();
    for rule in problem.rules.iter() {
        rules.push(rule.map(|side| flatten(side, apply, head, next)));
        // A left side that can take one more argument is also needed with it.
        while let Some(last) = rules.last().filter(|it| it.left.root().is_some_and(|root| next.contains_key(&root))) {
            rules.push(last.map(|side| flatten(&applied(side, last.variable_bound()), apply, head, next)));
        }
    }

    // The rules that do the folding.
    for (&fun, &longer) in next {
        let arity = *arities.get(&fun).ok_or(Refusal::Invalid("no such symbol"))?;
        arities.insert(longer, arity + 1);
        let left = applied(&Term::app(fun, (0..).map(Term::Var).take(arity)), arity as Var);
        rules.push(Arrow::new(&left, &flatten(&left, apply, head, next), Role::Counted));
    }
    Ok(Problem::of_rules(rules))
}

/// The term with each application of a known symbol folded into a symbol with one more argument.
fn flatten(term: &Term, apply: Fun, head: usize, next: &BTreeMap<Fun, Fun>) -> Term {
    let term = term.map_args(|argument| flatten(argument, apply, head, next));
    if term.root() == Some(apply)
        && let Term::App(function, earlier) = &term.args()[head]
        && let Some(&longer) = next.get(function)
    {
        return Term::app(longer, earlier.iter().chain([&term.args()[1 - head]]).cloned());
    }
    term
}

fn reverse(problem: &Problem) -> Checked<Problem> {
    ensure(symbols(problem.arrows()).values().all(|&arity| arity == 1), "a symbol is not unary")?;
    let reversed = |word: &Term| word.funs().fold(Term::Var(0), |inner, fun| Term::app(fun, [inner]));
    Ok(Problem::of_rules(problem.rules.iter().map(|rule| rule.map(reversed))))
}

/// Afterwards no rule changes the root, which root labelling needs.
fn close_under_contexts(problem: &Problem, budget: &Budget<'_>) -> Checked<Problem> {
    let arities = symbols(problem.arrows());
    ensure(arities.values().any(|&arity| arity > 0), "there is no context")?;
    let (mut rules, changing): (Vec<_>, Vec<_>) =
        problem.rules.iter().cloned().partition(|rule| rule.left.root() == rule.right.root());
    for rule in changing {
        for (&fun, &arity) in &arities {
            budget.spend(10 * arity * (arity + rule.size()))?;
            let context = Term::app(fun, (rule.variable_bound()..).map(Term::Var).take(arity));
            rules.extend((0..arity).map(|hole| rule.map(|side| context.with_argument(hole, side.clone()))));
        }
    }
    Ok(Problem::of_rules(rules))
}

/// Zantema, "Termination of term rewriting by semantic labelling" (1995): each arrow has a copy for each value of its
/// variables in a model of the rules, in which each symbol is labelled with the values of its arguments.
fn label(problem: &Problem, labelling: &Labelling, budget: &Budget<'_>) -> Checked<Problem> {
    let mut origins = BTreeMap::new();
    for (&(fun, _), &(value, labelled)) in &labelling.table {
        ensure(value < labelling.size && *origins.entry(labelled).or_insert(fun) == fun, "a label is malformed")?;
    }
    ensure(labelling.size > 0, "the model is empty")?;

    let mut rules = IndexSet::default();
    for rule in problem.rules.iter() {
        for (labelled, [before, after]) in labelled_copies(rule, labelling, budget)? {
            ensure(before == after, "a rule does not hold in the model")?;
            rules.insert(labelled);
        }
    }
    let mut pairs = IndexSet::default();
    for pair in &problem.pairs {
        pairs.extend(labelled_copies(pair, labelling, budget)?.into_iter().map(|(labelled, _)| labelled));
    }
    Ok(Problem { goal: problem.goal, rules: rules.into_iter().collect(), pairs: pairs.into_iter().collect() })
}

/// Each with the values of its two sides.
fn labelled_copies(arrow: &Arrow, labelling: &Labelling, budget: &Budget<'_>) -> Checked<Vec<(Arrow, [usize; 2])>> {
    let mut copies = Vec::new();
    for values in tuples(labelling.size, arrow.variable_bound() as usize) {
        budget.spend(20 * arrow.size())?;
        let (before, left) = evaluate(&arrow.left, &values, labelling)?;
        let (after, right) = evaluate(&arrow.right, &values, labelling)?;
        copies.push((Arrow { left, right, role: arrow.role }, [before, after]));
    }
    Ok(copies)
}

/// The value of a term in the model, and its labelled form.
fn evaluate(term: &Term, values: &[usize], labelling: &Labelling) -> Checked<(usize, Term)> {
    let (fun, arguments) = match term {
        Term::Var(variable) => return Ok((values[*variable as usize], term.clone())),
        Term::App(fun, arguments) => (*fun, arguments),
    };
    let (below, arguments): (Vec<_>, Vec<_>) =
        arguments.iter().map(|argument| evaluate(argument, values, labelling)).collect::<Checked<_>>()?;
    let &(value, labelled) = labelling.table.get(&(fun, below)).ok_or(Refusal::Invalid("the model is incomplete"))?;
    Ok((value, Term::app(labelled, arguments)))
}
