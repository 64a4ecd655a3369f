//! A set of literals over the variables of an input. A header may announce millions, so only exceptions are listed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::names::Variables;
use super::scope::LiteralSet;
use crate::base::error::Error;
use crate::sat::{ByLit, Lit};

/// A scope over the input's variables.
#[derive(Clone, Default)]
pub(crate) struct Literals {
    /// It holds the literals that are not listed, and not those that are.
    is_complement: bool,
    listed: BTreeSet<Lit>,
    /// Variables that the user does not know of. Even a complement holds their literals only if they are listed.
    auxiliaries: Range<usize>,
}

impl Literals {
    pub(super) fn only(listed: BTreeSet<Lit>) -> Literals {
        Literals { listed, ..Literals::default() }
    }

    pub(super) fn all_but(listed: BTreeSet<Lit>) -> Literals {
        Literals { is_complement: true, ..Literals::only(listed) }
    }

    /// The variables of a file's `c p show` lines, or all if it has none.
    pub(crate) fn shown(shown: Option<&BTreeSet<usize>>) -> Literals {
        match shown {
            Some(variables) => Literals::only(variables.iter().copied().flat_map(Lit::both).collect()),
            None => Literals::all_but(BTreeSet::new()),
        }
    }

    /// Says which variables are auxiliary. They come after the input's own.
    pub(crate) fn set_auxiliaries(&mut self, auxiliaries: Range<usize>) {
        self.auxiliaries = auxiliaries;
    }

    fn holds_unlisted(&self, variable: usize) -> bool {
        self.is_complement && !self.auxiliaries.contains(&variable)
    }

    pub(crate) fn contains(&self, literal: Lit) -> bool {
        self.listed.contains(&literal) != self.holds_unlisted(literal.variable())
    }

    /// Whether it holds both literals of the variable.
    pub(crate) fn has_atom(&self, variable: usize) -> bool {
        Lit::both(variable).into_iter().all(|literal| self.contains(literal))
    }

    /// Whether it holds all that the user knows of.
    pub(crate) fn is_everything(&self) -> bool {
        self.is_complement && self.listed.is_empty()
    }

    /// Fails if some variable has one literal in the scope and one outside.
    pub(crate) fn demand_whole_atoms(&self, variables: &Variables, purpose: &str) -> Result<(), Error> {
        let Some(literal) = self.listed.iter().find(|&&literal| !self.listed.contains(&!literal)) else {
            return Ok(());
        };
        let atom = variables.atom(literal.variable());
        Err(Error::input(format!("{purpose} needs whole atoms, but only one literal of `{atom}` is kept")))
    }

    /// Takes over what the set says of the atoms that occur, given the variable of each.
    pub(crate) fn adopt(&mut self, set: &LiteralSet, numbers: &[usize]) {
        for (position, &variable) in numbers.iter().enumerate() {
            for literal in Lit::both(variable) {
                if set.members[literal.on(position)] == self.holds_unlisted(variable) {
                    self.listed.remove(&literal);
                } else {
                    self.listed.insert(literal);
                }
            }
        }
    }

    /// The variables that have a literal in the scope, in rising order. The input has `count` of its own.
    pub(crate) fn variables(&self, count: usize) -> impl Iterator<Item = usize> {
        let has_literal = |&variable: &usize| Lit::both(variable).into_iter().any(|literal| self.contains(literal));
        let unlisted_end = if self.is_complement { count } else { 0 };
        let by_default = (0..unlisted_end).filter(has_literal);

        // A variable whose two literals are listed is given for the first.
        let members = self.listed.iter().filter(|literal| !self.holds_unlisted(literal.variable()));
        let firsts = members.filter(|&&literal| literal.is_positive() || !self.listed.contains(&!literal));
        by_default.chain(firsts.map(|literal| literal.variable()))
    }

    /// The same scope over the atoms that occur, given the variable of each.
    pub(crate) fn over(&self, numbers: &[usize]) -> LiteralSet {
        let members = ByLit::from_fn(numbers.len(), |literal| self.contains(literal.on(numbers[literal.variable()])));
        LiteralSet { members, others: self.is_complement }
    }
}
