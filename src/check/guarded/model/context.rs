//! Variables, and the facts that are known of their values.

use std::rc::Rc;

use super::terms::{Head, Role, Terms};
use crate::language::Kind;
use crate::term::open::{Term, Var};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::check::guarded) struct Variable {
    pub name: Rc<str>,
    /// Of a sequence, those of each element.
    pub kinds: Vec<Kind>,
    pub is_sequence: bool,
    /// It stands for a normal form, and so is its own value.
    pub is_normal: bool,
}

impl Variable {
    pub fn is_integer(&self) -> bool {
        self.kinds.contains(&Kind::Int) && !self.is_sequence
    }

    pub fn has_kind(&self, kind: Kind) -> bool {
        self.kinds.iter().any(|own| own.implies(kind))
    }
}

/// A statement about the values of terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::guarded) enum Claim {
    Same(Term, Term),
    Numeral(Term),
    /// The value has the form of a pattern, which has wildcards and no variables.
    Fits {
        pattern: Term,
        subject: Term,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::guarded) struct Fact {
    pub claim: Claim,
    pub holds: bool,
}

impl Fact {
    pub fn same(a: Term, b: Term) -> Fact {
        Fact { claim: Claim::Same(a, b), holds: true }
    }

    pub fn numeral(term: Term) -> Fact {
        Fact { claim: Claim::Numeral(term), holds: true }
    }

    pub fn negated(&self) -> Fact {
        Fact { claim: self.claim.clone(), holds: !self.holds }
    }

    pub fn map(&self, change: &impl Fn(&Term) -> Term) -> Fact {
        let claim = match &self.claim {
            Claim::Same(a, b) => Claim::Same(change(a), change(b)),
            Claim::Numeral(term) => Claim::Numeral(change(term)),
            Claim::Fits { pattern, subject } => Claim::Fits { pattern: pattern.clone(), subject: change(subject) },
        };
        Fact { claim, holds: self.holds }
    }

    /// The terms whose values it speaks of.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.claim {
            Claim::Same(a, b) => vec![a, b],
            Claim::Numeral(term) | Claim::Fits { subject: term, .. } => vec![term],
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::check::guarded) struct Context {
    pub variables: Vec<Variable>,
    /// Some fact of each is true.
    pub clauses: Vec<Vec<Fact>>,
}

impl Context {
    pub fn of(variables: Vec<Variable>) -> Context {
        Context { variables, clauses: Vec::new() }
    }

    pub fn add_variable(&mut self, variable: Variable) -> Term {
        self.variables.push(variable);
        Term::Var(self.variables.len() as Var - 1)
    }

    pub fn assume(&mut self, fact: Fact) {
        self.clauses.push(vec![fact]);
    }

    pub fn with(&self, fact: Fact) -> Context {
        let mut context = self.clone();
        context.assume(fact);
        context
    }

    pub fn map(&self, change: &impl Fn(&Term) -> Term) -> Context {
        let clauses = self.clauses.iter().map(|clause| clause.iter().map(|fact| fact.map(change)).collect());
        Context { variables: self.variables.clone(), clauses: clauses.collect() }
    }

    /// Adds the variables and facts of another context, and says how far its variables have been shifted.
    pub fn append(&mut self, other: &Context) -> Var {
        let offset = self.variables.len() as Var;
        self.variables.extend_from_slice(&other.variables);
        self.clauses.extend(other.map(&|term| term.shift(offset)).clauses);
        offset
    }

    pub fn assume_normal_variables(&mut self) {
        for variable in &mut self.variables {
            variable.is_normal = true;
        }
    }

    pub fn variable(&self, term: &Term) -> Option<&Variable> {
        if let Term::Var(variable) = term { Some(&self.variables[*variable as usize]) } else { None }
    }

    /// Whether the item stands for any number of arguments.
    pub fn is_sequence(&self, terms: &Terms<'_>, item: &Term) -> bool {
        self.variable(item).is_some_and(|it| it.is_sequence) || matches!(terms.head(item), Some(Head::Built(_)))
    }

    /// Whether arithmetic alone takes each instance to its value.
    pub fn needs_no_rule(&self, terms: &Terms<'_>, term: &Term) -> bool {
        term.subterms().all(|part| match self.variable(part) {
            Some(variable) => variable.is_normal,
            None => terms.role(part) != Role::Call,
        })
    }

    /// Whether it is made of numerals, normal variables and arithmetic. No pattern looks into such a term, so it makes
    /// no difference to a later step whether it has been replaced by its value.
    pub fn is_expression(&self, terms: &Terms<'_>, term: &Term) -> bool {
        term.subterms().all(|part| match self.variable(part) {
            Some(variable) => variable.is_normal && !variable.is_sequence,
            None => matches!(terms.role(part), Role::Numeral(_) | Role::Arithmetic(_)),
        })
    }
}
