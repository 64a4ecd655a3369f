//! The ways in which a left side matches all instances of a term that has variables of its own.
//!
//! Where the term has an expression, such as `N - 1`, the pattern may be a numeral, a constant or an integer variable.
//! The match then depends on a fact about the expression's value.

use super::context::{Context, Fact, Variable};
use super::terms::{Role, Terms};
use crate::base::budget::{Budget, Exhausted};
use crate::check::bounded::ground::is_connective;
use crate::language::Kind;
use crate::term::Theory;
use crate::term::open::{Substitution, Term, Var};

#[derive(Clone, Default)]
pub(super) struct Match {
    pub substitution: Substitution,
    /// It is a match if these hold.
    pub provisos: Vec<Fact>,
}

pub(super) struct Matcher<'m, 'a> {
    pub terms: &'m Terms<'a>,
    /// Those of the pattern.
    pub variables: &'m [Variable],
    /// Of the subject.
    pub context: &'m Context,
    pub budget: &'m Budget<'m>,
}

type Matches = Result<Vec<Match>, Exhausted>;

impl Matcher<'_, '_> {
    pub fn matches(&self, pattern: &Term, subject: &Term, mut so_far: Match) -> Matches {
        self.budget.spend(8)?;
        if self.context.is_sequence(self.terms, subject) {
            return Ok(Vec::new());
        }
        if let Term::Var(variable) = *pattern {
            return Ok(Vec::from_iter(self.bind(variable, subject, so_far)));
        }
        if pattern.root() == subject.root() {
            return match self.terms.theory(pattern) {
                Theory::Assoc | Theory::AssocComm => Ok(Vec::from_iter((pattern == subject).then_some(so_far))),
                Theory::Free(_) | Theory::List => self.in_order(pattern.args(), subject.args(), so_far),
                Theory::Commutative | Theory::Bag => self.in_any_order(pattern.args(), subject.args(), so_far),
            };
        }
        let is_value = pattern.subterms().all(|part| self.terms.is_rigid(part));
        if is_value && !self.terms.is_rigid(subject) && self.context.is_expression(self.terms, subject) {
            so_far.provisos.push(Fact::same(subject.clone(), pattern.clone()));
            return Ok(vec![so_far]);
        }
        Ok(Vec::new())
    }

    fn bind(&self, variable: Var, subject: &Term, mut so_far: Match) -> Option<Match> {
        let is_expression = |term| self.context.is_expression(self.terms, term);
        match so_far.substitution.get(variable).cloned() {
            Some(known) if known == *subject => {}
            Some(known) if is_expression(&known) && is_expression(subject) => {
                so_far.provisos.push(Fact::same(known, subject.clone()));
            }
            Some(_) => return None,
            None => {
                self.demand_kinds(variable, subject, &mut so_far)?;
                so_far.substitution.bind(variable, subject.clone());
            }
        }
        Some(so_far)
    }

    fn demand_kinds(&self, variable: Var, subject: &Term, so_far: &mut Match) -> Option<()> {
        for &kind in &self.variables[variable as usize].kinds {
            if self.has_kind(subject, kind) {
                continue;
            }
            if kind != Kind::Int || !self.context.is_expression(self.terms, subject) {
                return None;
            }
            so_far.provisos.push(Fact::numeral(subject.clone()));
        }
        Some(())
    }

    /// Whether each instance has the kind, and keeps it when its arithmetic is done.
    fn has_kind(&self, term: &Term, kind: Kind) -> bool {
        if let Some(variable) = self.context.variable(term) {
            return variable.has_kind(kind);
        }
        let Some(symbol) = self.terms.symbol(term) else { return false };
        match (self.terms.role(term), kind, term.args()) {
            (Role::Numeral(_), ..) => true,
            (Role::Arithmetic(_), ..) | (_, Kind::Int, _) => false,
            (_, Kind::Constant, arguments) => arguments.is_empty(),
            (_, Kind::Literal, [atom]) if self.terms.set.signature.symbol("not") == Some(symbol) => {
                self.has_kind(atom, Kind::Atom)
            }
            _ => !is_connective(&self.terms.store.borrow(), symbol),
        }
    }

    fn sequence(&self, pattern: &Term) -> Option<Var> {
        match *pattern {
            Term::Var(variable) if self.variables[variable as usize].is_sequence => Some(variable),
            _ => None,
        }
    }

    /// A pattern has each sequence once, so it is not bound yet.
    fn bind_run(&self, sequence: Var, items: &[Term], mut so_far: Match) -> Option<Match> {
        for item in items {
            self.demand_kinds(sequence, item, &mut so_far)?;
        }
        so_far.substitution.bind(sequence, self.terms.run(items.iter().cloned()));
        Some(so_far)
    }

    fn in_order(&self, patterns: &[Term], items: &[Term], so_far: Match) -> Matches {
        let Some((pattern, others)) = patterns.split_first() else {
            return Ok(Vec::from_iter(items.is_empty().then_some(so_far)));
        };
        let mut found = Vec::new();
        if let Some(sequence) = self.sequence(pattern) {
            for length in 0..=items.len() {
                self.budget.spend(8 + length)?;
                if let Some(way) = self.bind_run(sequence, &items[..length], so_far.clone()) {
                    found.extend(self.in_order(others, &items[length..], way)?);
                }
            }
        } else if let Some((item, rest)) = items.split_first() {
            for way in self.matches(pattern, item, so_far)? {
                found.extend(self.in_order(others, rest, way)?);
            }
        }
        Ok(found)
    }

    /// The patterns have one sequence at most, which takes what the others leave.
    fn in_any_order(&self, patterns: &[Term], items: &[Term], so_far: Match) -> Matches {
        let without = |terms: &[Term], at: usize| [&terms[..at], &terms[at + 1..]].concat();
        let Some(single) = patterns.iter().position(|pattern| self.sequence(pattern).is_none()) else {
            return self.in_order(patterns, items, so_far);
        };
        let mut found = Vec::new();
        for (at, item) in items.iter().enumerate().filter(|&(at, item)| !items[..at].contains(item)) {
            for way in self.matches(&patterns[single], item, so_far.clone())? {
                found.extend(self.in_any_order(&without(patterns, single), &without(items, at), way)?);
            }
        }
        Ok(found)
    }
}
