//! Compares terms in a given weighted path order.

use std::collections::BTreeMap;

use super::decrease::{Decrease, meaning};
use super::polynomials::outweighs;
use super::refusal::Checked;
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Polynomials, Status};
use crate::term::open::{Fun, Term};

const GREATER: Decrease = Decrease { weak: true, strict: true };
const TIED: Decrease = Decrease { weak: true, strict: false };
const UNRELATED: Decrease = Decrease { weak: false, strict: false };

pub(super) struct PathOrder<'a> {
    pub weights: &'a Option<Polynomials>,
    pub statuses: &'a BTreeMap<Fun, Status>,
    pub budget: &'a Budget<'a>,
    pub known: HashMap<(Term, Term), Decrease>,
}

/// A term as the order sees it. A variable has the least precedence and no arguments.
struct View<'a> {
    term: &'a Term,
    precedence: i64,
    is_multiset: bool,
    arguments: Vec<&'a Term>,
}

impl PathOrder<'_> {
    pub fn compare(&mut self, s: &Term, t: &Term) -> Checked<Decrease> {
        self.budget.spend(5)?;
        let key = (s.clone(), t.clone());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let decrease = self.compare_views(&self.view(s)?, &self.view(t)?)?;
        self.known.insert(key, decrease);
        Ok(decrease)
    }

    fn view<'t>(&self, term: &'t Term) -> Checked<View<'t>> {
        match term.root().map(|root| meaning(self.statuses, root)).transpose()? {
            None => Ok(View { term, precedence: 0, is_multiset: false, arguments: Vec::new() }),
            Some(Status::Collapse(argument)) => self.view(&term.args()[*argument]),
            Some(&Status::Compare { precedence, ref arguments, is_multiset }) => {
                let arguments = arguments.iter().map(|&at| &term.args()[at]).collect();
                Ok(View { term, precedence, is_multiset, arguments })
            }
        }
    }

    fn compare_views(&mut self, s: &View<'_>, t: &View<'_>) -> Checked<Decrease> {
        if s.term == t.term {
            return Ok(TIED);
        }
        if let Some(weights) = self.weights {
            let weight = outweighs(weights, s.term, t.term, self.budget)?;
            if weight.strict || !weight.weak {
                return Ok(weight);
            }
        }
        for argument in &s.arguments {
            if self.compare(argument, t.term)?.weak {
                return Ok(GREATER);
            }
        }
        for argument in &t.arguments {
            if !self.compare(s.term, argument)?.strict {
                return Ok(UNRELATED);
            }
        }
        if s.term.is_var() || t.term.is_var() {
            return Ok(if !t.term.is_var() && t.precedence == 0 && t.arguments.is_empty() { TIED } else { UNRELATED });
        }
        if s.precedence != t.precedence || s.is_multiset != t.is_multiset {
            return Ok(if s.precedence > t.precedence { GREATER } else { UNRELATED });
        }
        if s.is_multiset {
            return self.compare_multisets(&s.arguments, &t.arguments, &mut Vec::new());
        }
        for (a, b) in s.arguments.iter().zip(&t.arguments) {
            let decrease = self.compare(a, b)?;
            if decrease.strict || !decrease.weak {
                return Ok(decrease);
            }
        }
        Ok(Decrease { weak: s.arguments.len() >= t.arguments.len(), strict: s.arguments.len() > t.arguments.len() })
    }

    /// Tries each way to cancel ties. What is `left_over` on the right must be below something that stays on the left.
    fn compare_multisets<'t>(
        &mut self,
        these: &[&Term],
        those: &[&'t Term],
        left_over: &mut Vec<&'t Term>,
    ) -> Checked<Decrease> {
        let Some((&first, others)) = those.split_first() else {
            for below in left_over {
                let decreases = these.iter().map(|above| self.compare(above, below)).collect::<Checked<Vec<_>>>()?;
                if !decreases.iter().any(|decrease| decrease.strict) {
                    return Ok(UNRELATED);
                }
            }
            return Ok(if these.is_empty() { TIED } else { GREATER });
        };
        left_over.push(first);
        let mut best = self.compare_multisets(these, others, left_over)?;
        left_over.pop();
        for (at, above) in these.iter().enumerate() {
            if !best.strict && self.compare(above, first)?.weak {
                let found = self.compare_multisets(&[&these[..at], &these[at + 1..]].concat(), others, left_over)?;
                best = if found.weak { found } else { best };
            }
        }
        Ok(best)
    }
}
