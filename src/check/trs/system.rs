//! Rules and systems.

use crate::term::open::{Signature, Term, Var, Written};

/// As read from a file, the left side may be a variable, and the right side may have variables of its own.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) left: Term,
    pub(crate) right: Term,
    /// Its number, in a format without names.
    pub(crate) name: String,
    /// `file:line`, or empty for a derived rule.
    pub(crate) place: String,
    /// Termination asks only whether the other rules can fire infinitely often.
    pub(crate) is_relative: bool,
}

impl Rule {
    /// Numbers the variables from 0, in the order of their first occurrence.
    pub(crate) fn new(name: impl Into<String>, left: &Term, right: &Term) -> Rule {
        let mut seen = Vec::new();
        let left = left.renumber(&mut seen);
        let right = right.renumber(&mut seen);
        Rule { left, right, name: name.into(), place: String::new(), is_relative: false }
    }

    pub(crate) fn variable_bound(&self) -> Var {
        self.left.variable_bound().max(self.right.variable_bound())
    }

    /// The left side is no variable, and has all variables of the right side.
    pub(crate) fn is_proper(&self) -> bool {
        !self.left.is_var() && self.right.variables().all(|variable| self.left.variables().any(|it| it == variable))
    }

    pub(crate) fn is_duplicating(&self) -> bool {
        let count = |term: &Term, variable| term.variables().filter(|&it| it == variable).count();
        (0..self.right.variable_bound()).any(|variable| count(&self.right, variable) > count(&self.left, variable))
    }

    /// The name, with the place if there is one.
    pub(crate) fn label(&self) -> String {
        if self.place.is_empty() { self.name.clone() } else { format!("{} ({})", self.name, self.place) }
    }
}

impl Signature {
    pub(crate) fn show_rule(&self, rule: &Rule) -> String {
        self.show_sides(&rule.left, if rule.is_relative { "->=" } else { "->" }, &rule.right)
    }
}

/// Each symbol in the rules has as many arguments as its arity. Only canonical forms are flat.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub(crate) signature: Signature,
    pub(crate) rules: Vec<Rule>,
}

impl System {
    /// Adds a rule of a file, with the names of its variables.
    pub(crate) fn add_written(&mut self, rule: Rule, variables: Vec<String>) {
        let Rule { left, right, .. } = rule.clone();
        self.signature.add_written(Written { left, right, label: rule.label(), variables });
        self.rules.push(rule);
    }

    pub(crate) fn with_rules(&self, rules: impl IntoIterator<Item = Rule>) -> System {
        System { signature: self.signature.clone(), rules: rules.into_iter().collect() }
    }

    pub(crate) fn is_left_linear(&self) -> bool {
        self.rules.iter().all(|rule| rule.left.is_linear())
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.rules.iter().all(|rule| rule.left.is_linear() && rule.right.is_linear())
    }
}
