//! Canonical forms and matching modulo C and AC.
//!
//! In a canonical form, the arguments of a C or AC symbol are sorted, and those of an AC symbol are flat: two or more,
//! none with that symbol on top. Two terms are equal modulo the laws just if their canonical forms are the same.

use super::signature::{Laws, Signature};
use super::substitution::Substitution;
use super::term::{Fun, Term, Var};
use crate::base::budget::{Budget, Exhausted};

impl Signature {
    pub(crate) fn canonical(&self, term: &Term) -> Term {
        match term {
            Term::App(fun, arguments) if !arguments.is_empty() => {
                self.build(*fun, arguments.iter().map(|argument| self.canonical(argument)).collect())
            }
            _ => term.clone(),
        }
    }

    /// The canonical form over canonical arguments. An AC symbol over one argument is that argument.
    pub(crate) fn build(&self, fun: Fun, mut arguments: Vec<Term>) -> Term {
        if self.laws(fun) == Laws::AC {
            if arguments.iter().any(|argument| argument.root() == Some(fun)) {
                arguments = arguments.iter().flat_map(|argument| summands(fun, argument)).cloned().collect();
            }
            if arguments.len() == 1 {
                return arguments.remove(0);
            }
        }
        if self.laws(fun) != Laws::Free {
            arguments.sort_unstable();
        }
        Term::app(fun, arguments)
    }

    /// Nests the arguments of each AC symbol to the right, so that it has two.
    pub(crate) fn binary(&self, term: &Term) -> Term {
        match term {
            Term::App(fun, arguments) if self.laws(*fun) == Laws::AC => {
                let arguments = arguments.iter().rev().map(|argument| self.binary(argument));
                arguments.reduce(|right, left| Term::app(*fun, [left, right])).expect("two or more")
            }
            _ => term.map_args(|argument| self.binary(argument)),
        }
    }

    /// The canonical form of an instance, if the values of the variables are canonical.
    pub(crate) fn instance(&self, term: &Term, substitution: &Substitution) -> Term {
        match term {
            Term::Var(_) => substitution.apply(term),
            Term::App(_, arguments) if arguments.is_empty() => term.clone(),
            Term::App(fun, arguments) => {
                self.build(*fun, arguments.iter().map(|argument| self.instance(argument, substitution)).collect())
            }
        }
    }
}

/// What a canonical term adds to the arguments of the AC symbol `fun`.
pub(super) fn summands(fun: Fun, term: &Term) -> &[Term] {
    if term.root() == Some(fun) { term.args() } else { std::slice::from_ref(term) }
}

/// Up to `most` of the substitutions that make one canonical term the other. The subject's variables are constants.
pub(crate) fn matchers(
    signature: &Signature,
    pattern: &Term,
    subject: &Term,
    most: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Substitution>, Exhausted> {
    let mut found = Vec::new();
    let mut keep = |substitution: &mut Substitution| {
        found.push(substitution.clone());
        Ok(found.len() >= most)
    };
    Matcher { signature, budget }.term(pattern, subject, &mut Substitution::default(), &mut keep)?;
    Ok(found)
}

/// Whether to stop the search.
type Outcome = Result<bool, Exhausted>;
/// Called with each way to match what came before.
type Next<'a> = &'a mut dyn FnMut(&mut Substitution) -> Outcome;

#[derive(Clone, Copy)]
struct Matcher<'a> {
    signature: &'a Signature,
    budget: &'a Budget<'a>,
}

impl Matcher<'_> {
    fn term(self, pattern: &Term, subject: &Term, bound: &mut Substitution, next: Next<'_>) -> Outcome {
        self.budget.spend(1)?;
        match pattern {
            Term::Var(variable) => match bound.get(*variable) {
                Some(value) => Ok(value == subject && next(bound)?),
                None => with_binding(bound, *variable, subject.clone(), next),
            },
            _ if pattern.root() != subject.root() || pattern.size() > subject.size() => Ok(false),
            Term::App(fun, patterns) => match (self.signature.laws(*fun), subject.args()) {
                (Laws::AC, subjects) => self.sum(*fun, patterns, subjects, bound, next),
                (Laws::C, [a, b]) if a != b => Ok(self.list(patterns, subject.args(), bound, next)?
                    || self.list(patterns, &[b.clone(), a.clone()], bound, next)?),
                (_, subjects) => self.list(patterns, subjects, bound, next),
            },
        }
    }

    fn list(self, patterns: &[Term], subjects: &[Term], bound: &mut Substitution, next: Next<'_>) -> Outcome {
        let Some((first, rest)) = patterns.split_first() else { return next(bound) };
        self.term(first, &subjects[0], bound, &mut |bound| self.list(rest, &subjects[1..], bound, next))
    }

    /// Deals the arguments of an AC symbol out to the patterns. Variables sort first, so taking patterns from the end
    /// leaves them for last.
    fn sum(self, fun: Fun, patterns: &[Term], subjects: &[Term], bound: &mut Substitution, next: Next<'_>) -> Outcome {
        self.budget.spend(subjects.len() + 1)?;
        let Some((last, rest)) = patterns.split_last() else { return Ok(subjects.is_empty() && next(bound)?) };
        if patterns.len() > subjects.len() {
            return Ok(false);
        }

        // A pattern that is no variable takes one argument.
        if !last.is_var() {
            for (at, subject) in subjects.iter().enumerate() {
                if at > 0 && subjects[at - 1] == *subject {
                    continue;
                }
                let others = || [&subjects[..at], &subjects[at + 1..]].concat();
                if self.term(last, subject, bound, &mut |bound| self.sum(fun, rest, &others(), bound, next))? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }

        // A variable that is bound takes the summands of its value.
        let is_bound = |pattern: &Term| matches!(pattern, Term::Var(variable) if bound.get(*variable).is_some());
        if let Some(at) = patterns.iter().position(is_bound) {
            let Some(left) = without(subjects, summands(fun, &bound.apply(&patterns[at]))) else { return Ok(false) };
            return self.sum(fun, &[&patterns[..at], &patterns[at + 1..]].concat(), &left, bound, next);
        }
        self.bind_some_variable(fun, patterns, subjects, bound, next)
    }

    /// Tries each value for one of the patterns, which are all unbound variables.
    fn bind_some_variable(
        self,
        fun: Fun,
        patterns: &[Term],
        subjects: &[Term],
        bound: &mut Substitution,
        next: Next<'_>,
    ) -> Outcome {
        // A repeated variable has the fewest choices.
        let copies_of = |pattern: &Term| patterns.iter().filter(|&other| other == pattern).count();
        let Some(chosen @ &Term::Var(variable)) = patterns.iter().max_by_key(|&pattern| copies_of(pattern)) else {
            unreachable!("only variables are left")
        };
        let copies = copies_of(chosen);
        let takes_all = copies == patterns.len();

        // How many of each distinct argument the value has.
        let groups: Vec<_> = subjects.chunk_by(|a, b| a == b).collect();
        let mut counts: Vec<_> = groups.iter().map(|group| if takes_all { group.len() / copies } else { 0 }).collect();
        while takes_all || advance(&mut counts, |at| groups[at].len() / copies) {
            let value: Vec<_> =
                groups.iter().zip(&counts).flat_map(|(group, &count)| &group[..count]).cloned().collect();
            if value.is_empty() {
                break;
            }
            let value = self.signature.build(fun, value);
            let stop =
                with_binding(bound, variable, value, &mut |bound| self.sum(fun, patterns, subjects, bound, next))?;
            if stop || takes_all {
                return Ok(stop);
            }
        }
        Ok(false)
    }
}

fn with_binding(bound: &mut Substitution, variable: Var, value: Term, next: Next<'_>) -> Outcome {
    bound.bind(variable, value);
    let outcome = next(bound);
    bound.unbind(variable);
    outcome
}

/// Counts up like an odometer whose wheels end at `most`. False when it is back at zero.
pub(crate) fn advance(counts: &mut [usize], most: impl Fn(usize) -> usize) -> bool {
    for (at, count) in counts.iter_mut().enumerate() {
        if *count < most(at) {
            *count += 1;
            return true;
        }
        *count = 0;
    }
    false
}

/// Takes one sorted list out of another.
fn without(whole: &[Term], part: &[Term]) -> Option<Vec<Term>> {
    let mut wanted = part.iter().peekable();
    let left = whole.iter().filter(|term| wanted.next_if_eq(term).is_none()).cloned().collect();
    wanted.peek().is_none().then_some(left)
}
