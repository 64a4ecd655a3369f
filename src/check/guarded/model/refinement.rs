//! Ways to replace the calls of a component by special cases of them. Each infinite chain of the old calls gives one of
//! the new.

use super::calls::{Call, Values};
use super::context::{Claim, Fact};
use super::logic::Logic;
use crate::rewrite::Arithmetic;
use crate::term::open::{Fun, Term, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::check::guarded) enum Refinement {
    /// Each way into this operator and out again becomes one call. A guard may stand in one rule, and the counting in the
    /// next.
    Inline(Fun),
    /// A call learns what must hold for the next to be made.
    Forward,
    /// A call that asks for `A != B` becomes one with `A < B` and one without.
    Signs,
    /// A call learns what the one before has made sure of.
    Backward,
}

impl Logic<'_, '_> {
    /// `None` if the refinement does not apply.
    pub fn refined(self, calls: &[Call], how: Refinement, values: Values) -> Option<Vec<Call>> {
        let pairs = calls.iter().flat_map(|first| calls.iter().map(move |second| (first, second)));
        let chains = pairs.filter_map(|(first, second)| Some((first, second, self.chained(first, second, values)?)));
        match how {
            Refinement::Inline(top) => {
                let is_inside = |term: &Term| term.root() == Some(top);
                if calls.iter().any(|call| is_inside(&call.from) && is_inside(&call.to)) {
                    return None;
                }
                let through = chains.filter(|(first, ..)| is_inside(&first.to)).map(|(.., both)| both);
                let others = calls.iter().filter(|call| !is_inside(&call.from) && !is_inside(&call.to));
                Some(through.chain(others.cloned()).collect())
            }
            Refinement::Forward => {
                Some(chains.map(|(first, _, both)| Call { context: both.context, ..first.clone() }).collect())
            }
            Refinement::Backward => {
                let later = |(first, second, both): (&Call, &Call, Call)| {
                    let from = second.from.shift(first.context.variables.len() as Var);
                    Call { rules: second.rules.clone(), from, ..both }
                };
                Some(chains.map(later).collect())
            }
            Refinement::Signs => {
                Some(calls.iter().flat_map(|call| self.by_sign(call)).collect()).filter(|it: &Vec<_>| it != calls)
            }
        }
    }

    fn by_sign(self, call: &Call) -> Vec<Call> {
        let terms = &self.system.terms;
        let is_less = call.context.clauses.iter().flatten().find_map(|fact| match fact {
            Fact { claim: Claim::Same(a, b), holds: false } if terms.as_truth(b).is_none() => {
                terms.compute(Arithmetic::Is(std::cmp::Ordering::Less), vec![a.clone(), b.clone()])
            }
            _ => None,
        });
        let Some(fact) = is_less.map(|test| Fact::same(test, terms.truth(true))) else { return vec![call.clone()] };
        [fact.negated(), fact].map(|fact| Call { context: call.context.with(fact), ..call.clone() }).into()
    }
}
