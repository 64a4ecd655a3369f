//! Whether facts can hold together.
//!
//! One fact is chosen from each clause, and then one alternative of each arithmetic constraint. A choice is given up as
//! soon as it clashes, or the oracle refutes it. What is left are the *cases*. They cover all ways in which the facts
//! can hold, and some may be empty.

use super::context::{Context, Fact};
use super::numbers::{Alternatives, Situation};
use super::system::System;
use crate::base::budget::{Budget, Exhausted};
use crate::check::linear::{Linear, Oracle};

/// For one question. It is not a share of the budget, so that a checker gets as far as the search did.
const MOST_CHOICES: usize = 2_000;

/// The reasoning about one system, with arithmetic by one oracle.
#[derive(Clone, Copy)]
pub(in crate::check::guarded) struct Logic<'l, 'a> {
    pub system: &'l System<'a>,
    pub oracle: &'l dyn Oracle,
    pub budget: &'l Budget<'l>,
}

/// Takes a case, and says whether to go on.
pub(in crate::check::guarded) type Visit<'v> = &'v mut dyn FnMut(&Situation<'_, '_>, &[Linear]) -> bool;

struct Walk<'w, 'l, 'a> {
    logic: Logic<'l, 'a>,
    context: &'w Context,
    choices: usize,
}

impl Logic<'_, '_> {
    /// False also where it cannot tell.
    pub fn is_impossible(self, context: &Context) -> bool {
        self.each_case(context, &mut |_, _| false) == Ok(true)
    }

    pub fn entails(self, context: &Context, fact: &Fact) -> bool {
        self.is_impossible(&context.with(fact.negated()))
    }

    /// Says whether it came to the end.
    pub fn each_case(self, context: &Context, visit: Visit<'_>) -> Result<bool, Exhausted> {
        let (units, choices): (Vec<_>, Vec<_>) = context.clauses.iter().partition(|clause| clause.len() == 1);
        let mut facts = units.into_iter().flatten().collect();
        Walk { logic: self, context, choices: 0 }.choose_facts(&mut facts, &choices, visit)
    }
}

impl<'w> Walk<'w, '_, '_> {
    fn count_choice(&mut self, work: usize) -> Result<(), Exhausted> {
        self.choices += 1;
        if self.choices > MOST_CHOICES {
            return Err(Exhausted);
        }
        self.logic.budget.spend(work)
    }

    fn choose_facts(
        &mut self,
        facts: &mut Vec<&'w Fact>,
        clauses: &[&'w Vec<Fact>],
        visit: Visit<'_>,
    ) -> Result<bool, Exhausted> {
        self.count_choice(100 + 40 * facts.iter().flat_map(|fact| fact.terms()).map(|it| it.size()).sum::<usize>())?;
        let Ok(situation) = Situation::new(&self.logic.system.terms, self.context, facts) else { return Ok(true) };
        if situation.constraints.iter().any(Vec::is_empty) {
            return Ok(true);
        }
        let (sure, open): (Vec<_>, Vec<_>) = situation.constraints.iter().partition(|it| it.len() == 1);
        let sure: Vec<_> = sure.into_iter().flatten().flatten().map(Linear::tightened).collect();
        let Some((clause, others)) = clauses.split_first() else {
            return self.choose_constraints(&situation, &sure, &open, visit);
        };
        if self.logic.oracle.refutes(&sure) {
            return Ok(true);
        }

        for fact in *clause {
            facts.push(fact);
            let goes_on = self.choose_facts(facts, others, visit)?;
            facts.pop();
            if !goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn choose_constraints(
        &mut self,
        situation: &Situation<'_, '_>,
        chosen: &[Linear],
        open: &[&Alternatives],
        visit: Visit<'_>,
    ) -> Result<bool, Exhausted> {
        self.count_choice(20 + 10 * chosen.len())?;
        if self.logic.oracle.refutes(chosen) {
            return Ok(true);
        }
        let Some((alternatives, others)) = open.split_first() else { return Ok(visit(situation, chosen)) };
        for alternative in *alternatives {
            let more: Vec<_> = chosen.iter().cloned().chain(alternative.iter().map(Linear::tightened)).collect();
            if !self.choose_constraints(situation, &more, others, visit)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
