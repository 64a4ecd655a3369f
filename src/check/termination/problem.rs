//! What is left to prove at each step of a termination proof.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::check::trs::System;
use crate::term::open::{Fun, Laws, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// Must not be used infinitely often.
    Counted,
    /// May be used infinitely often.
    Relative,
    /// The same, for commutativity or associativity, and for the pairs that come of them.
    Law,
}

/// A rule or a dependency pair. Its variables are numbered in order, so variants are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Arrow {
    pub left: Term,
    pub right: Term,
    pub role: Role,
}

impl Arrow {
    pub fn new(left: &Term, right: &Term, role: Role) -> Arrow {
        let mut seen = Vec::new();
        Arrow { left: left.renumber(&mut seen), right: right.renumber(&mut seen), role }
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Arrow {
        Arrow::new(&change(&self.left), &change(&self.right), self.role)
    }

    pub fn variable_bound(&self) -> Var {
        self.left.variable_bound().max(self.right.variable_bound())
    }

    pub fn size(&self) -> usize {
        self.left.size() + self.right.size()
    }

    pub fn is_counted(&self) -> bool {
        self.role == Role::Counted
    }

    /// The left side is no variable, and has all variables of the right side.
    pub fn is_proper(&self) -> bool {
        !self.left.is_var() && self.right.variable_bound() <= self.left.variable_bound()
    }

    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.left.subterms().chain(self.right.subterms())
    }

    /// The symbol that this arrow makes associative.
    pub fn associates(&self) -> Option<Fun> {
        self.left.root().filter(|_| self.role == Role::Law && self.left.variable_bound() == 3)
    }
}

/// The kind of infinite sequence that must not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    /// Steps by the rules, infinitely many of them counted.
    Derivations,
    /// The same with innermost steps.
    InnermostDerivations,
    /// Steps by the pairs at the root, infinitely many of them counted, and between them steps by the rules. The
    /// arguments of each term terminate, modulo the laws.
    Chains,
    /// The same with innermost steps, each pair applied to a normal form.
    InnermostChains,
}

impl Goal {
    /// Whether there are no pairs yet.
    pub fn is_about_rules(self) -> bool {
        matches!(self, Goal::Derivations | Goal::InnermostDerivations)
    }

    /// What dependency pairs turn a goal about rules into.
    pub fn of_pairs(self) -> Goal {
        if self == Goal::InnermostDerivations { Goal::InnermostChains } else { Goal::Chains }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Problem {
    pub goal: Goal,
    pub rules: Rc<[Arrow]>,
    pub pairs: Vec<Arrow>,
}

impl Problem {
    /// The rules in their order, and then the laws. With commutativity, one direction of associativity gives the other.
    pub fn of(system: &System) -> Problem {
        let role = |is_relative| if is_relative { Role::Relative } else { Role::Counted };
        let mut rules: Vec<_> =
            system.rules.iter().map(|it| Arrow::new(&it.left, &it.right, role(it.is_relative))).collect();
        for fun in system.signature.funs() {
            let f = |a: &Term, b: &Term| Term::app(fun, [a.clone(), b.clone()]);
            let [x, y, z] = &[0, 1, 2].map(Term::Var);
            if system.signature.laws(fun) != Laws::Free {
                rules.push(Arrow::new(&f(x, y), &f(y, x), Role::Law));
            }
            if system.signature.laws(fun) == Laws::AC {
                rules.push(Arrow::new(&f(&f(x, y), z), &f(x, &f(y, z)), Role::Law));
            }
        }
        Problem::of_rules(rules)
    }

    pub fn of_rules(rules: impl IntoIterator<Item = Arrow>) -> Problem {
        Problem { goal: Goal::Derivations, rules: rules.into_iter().collect(), pairs: Vec::new() }
    }

    pub fn with_pairs(&self, pairs: impl IntoIterator<Item = Arrow>) -> Problem {
        let pairs: crate::base::hash::IndexSet<_> = pairs.into_iter().collect();
        Problem { goal: self.goal, rules: self.rules.clone(), pairs: pairs.into_iter().collect() }
    }

    /// The arrows whose counted uses must be finite in number.
    pub fn subject(&self) -> &[Arrow] {
        if self.goal.is_about_rules() { &self.rules } else { &self.pairs }
    }

    pub fn arrows(&self) -> impl Iterator<Item = &Arrow> {
        self.pairs.iter().chain(self.rules.iter())
    }

    pub fn is_trivial(&self) -> bool {
        !self.subject().iter().any(Arrow::is_counted)
    }

    /// Without laws and relative rules.
    pub fn is_plain(&self) -> bool {
        self.arrows().all(Arrow::is_counted)
    }
}

/// Each symbol of the arrows, with its arity.
pub(super) fn symbols<'a>(arrows: impl IntoIterator<Item = &'a Arrow>) -> BTreeMap<Fun, usize> {
    arrows.into_iter().flat_map(Arrow::subterms).filter_map(|term| Some((term.root()?, term.args().len()))).collect()
}
