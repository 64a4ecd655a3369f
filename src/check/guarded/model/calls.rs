//! Dependency pairs with their guards, and which of them can follow which.
//!
//! A *call* says that a left side leads to a term that has rules: in its right side, or in a condition. A term that
//! never ends has a part that never ends though all its arguments do. That part takes a step or tests a condition at its
//! top, which brings up the next such part. So if no chain of calls is infinite, each term ends, with all its conditions.

use super::context::{Context, Fact, Variable};
use super::logic::Logic;
use super::rule::Callee;
use super::terms::Terms;
use crate::base::budget::Exhausted;
use crate::term::Theory;
use crate::term::open::Term;

/// Which terms keep their value from one call to the next, whatever steps are taken in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check::guarded) enum Values {
    /// Those that need no rule.
    OfNormalForms,
    /// All, since each term that ends has one normal form.
    Unique,
}

impl Values {
    pub fn is_kept(self, terms: &Terms<'_>, context: &Context, term: &Term) -> bool {
        self == Values::Unique || context.needs_no_rule(terms, term)
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(in crate::check::guarded) struct Call {
    /// Just one, unless it stands for several calls in a row.
    pub rules: Vec<usize>,
    /// What is known when the call is made.
    pub context: Context,
    pub from: Term,
    pub to: Term,
}

impl Logic<'_, '_> {
    pub fn calls(self) -> Result<Vec<Call>, Exhausted> {
        let system = self.system;
        let mut calls: Vec<Call> = Vec::new();
        for (id, rule) in system.rules.iter().enumerate() {
            let first = calls.len();
            let call = |context, to: &Term| Call { rules: vec![id], context, from: rule.left.clone(), to: to.clone() };
            for Callee { term, after_guards } in &rule.callees {
                // A part of the left side ends, as its arguments do. An earlier call of one term covers a later one.
                let is_inside = rule.roughness.is_none() && rule.left.subterms().skip(1).any(|part| part == term);
                if is_inside || calls[first..].iter().any(|earlier| earlier.to == *term) {
                    continue;
                }
                let mut context = system.context_of(id, *after_guards);
                if system.steps.is_innermost {
                    context.assume_normal_variables();
                }
                self.assume_failure(system.earlier_rules(id), &rule.left, &mut context)?;
                calls.push(call(context, term));
            }
            // The result goes back among the arguments that an associative left side has left over.
            if system.terms.theory(&rule.left) == Theory::AssocComm {
                calls.push(call(Context::of(rule.variables.clone()), &rule.left));
            }
        }
        Ok(calls)
    }

    /// The two calls in a row, as one. `None` only if no instance of the first's target becomes the source of the second,
    /// by steps below its top.
    pub fn chained(self, first: &Call, second: &Call, values: Values) -> Option<Call> {
        if first.to.root() != second.from.root() {
            return None;
        }
        let mut context = first.context.clone();
        let offset = context.append(&second.context);
        if !self.link_arguments(&first.to, &second.from.shift(offset), values, &mut context)
            || self.is_impossible(&context)
        {
            return None;
        }
        let rules = [&first.rules[..], &second.rules].concat();
        Some(Call { rules, context, from: first.from.clone(), to: second.to.shift(offset) })
    }

    /// Adds what follows if the arguments of a term rewrite to those of a pattern. False if they cannot.
    fn link_arguments(self, term: &Term, pattern: &Term, values: Values, context: &mut Context) -> bool {
        let terms = &self.system.terms;
        if !terms.has_fixed_arguments(term) {
            return true;
        }
        for (at, (argument, wanted)) in term.args().iter().zip(pattern.args()).enumerate() {
            if values.is_kept(terms, context, argument) {
                context.assume(Fact::same(argument.clone(), wanted.clone()));
            } else if self.system.is_inert(term, at) && argument.is_var() {
                let form = self.inert_form(wanted, context);
                context.assume(Fact::same(argument.clone(), form));
            } else if terms.is_rigid(argument) && !wanted.is_var() {
                if argument.root() != wanted.root() || !self.link_arguments(argument, wanted, values, context) {
                    return false;
                }
            } else if terms.is_rigid(argument) && context.variable(wanted).is_some_and(Variable::is_integer) {
                return false;
            }
        }
        true
    }

    /// For a pattern at an inert place: as much of it as a term must have had before any step.
    fn inert_form(self, pattern: &Term, context: &mut Context) -> Term {
        let terms = &self.system.terms;
        let unknown = |context: &mut Context| context.add_variable(Variable::default());
        match pattern {
            Term::App(fun, arguments) if arguments.is_empty() || terms.has_fixed_arguments(pattern) => {
                let below = |(at, argument)| match self.system.is_inert(pattern, at) {
                    true => self.inert_form(argument, context),
                    false => unknown(context),
                };
                terms.build(*fun, arguments.iter().enumerate().map(below).collect())
            }
            _ => unknown(context),
        }
    }
}
