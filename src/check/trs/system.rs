//! Signatures, rules and systems, and their text.

use super::term::{Fun, Term, Var};

/// The equations of a binary symbol, modulo which terms are rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Laws {
    Free,
    C,
    AC,
}

#[derive(Clone, Debug)]
struct Declared {
    name: String,
    arity: usize,
    laws: Laws,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    symbols: Vec<Declared>,
}

impl Signature {
    /// A new symbol, even if the name is taken.
    pub(crate) fn add(&mut self, name: impl Into<String>, arity: usize, laws: Laws) -> Fun {
        debug_assert!(laws == Laws::Free || arity == 2);
        self.symbols.push(Declared { name: name.into(), arity, laws });
        Fun(u32::try_from(self.symbols.len() - 1).expect("the readers bound the size of a system"))
    }

    pub(crate) fn find(&self, name: &str) -> Option<Fun> {
        self.funs().find(|&fun| self.name(fun) == name)
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn funs(&self) -> impl Iterator<Item = Fun> + use<> {
        (0..self.symbols.len() as u32).map(Fun)
    }

    pub(crate) fn name(&self, fun: Fun) -> &str {
        &self.symbols[fun.index()].name
    }

    pub(crate) fn arity(&self, fun: Fun) -> usize {
        self.symbols[fun.index()].arity
    }

    pub(crate) fn laws(&self, fun: Fun) -> Laws {
        self.symbols[fun.index()].laws
    }

    pub(crate) fn set_laws(&mut self, fun: Fun, laws: Laws) {
        self.symbols[fun.index()].laws = laws;
    }

    pub(crate) fn has_laws(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.laws != Laws::Free)
    }

    /// Prefix text. Variables are `X`, `Y`, `Z`, `X3` and so on, with primes where a symbol has that name.
    pub(crate) fn show(&self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        text
    }

    pub(crate) fn show_rule(&self, rule: &Rule) -> String {
        format!("{} {} {}", self.show(&rule.left), if rule.is_relative { "->=" } else { "->" }, self.show(&rule.right))
    }

    pub(crate) fn variable_name(&self, variable: Var) -> String {
        let mut name = ["X", "Y", "Z"].get(variable as usize).map_or_else(|| format!("X{variable}"), |&it| it.into());
        while self.find(&name).is_some() {
            name.push('\'');
        }
        name
    }

    fn write(&self, term: &Term, text: &mut String) {
        match term {
            Term::Var(variable) => text.push_str(&self.variable_name(*variable)),
            Term::App(fun, arguments) => {
                text.push_str(self.name(*fun));
                for (at, argument) in arguments.iter().enumerate() {
                    text.push_str(if at == 0 { "(" } else { ", " });
                    self.write(argument, text);
                }
                text.extend((!arguments.is_empty()).then_some(')'));
            }
        }
    }
}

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
        let (left, right) = (left.renumber(&mut seen), right.renumber(&mut seen));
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

/// Each symbol in the rules has as many arguments as its arity. Only canonical forms are flat.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub(crate) signature: Signature,
    pub(crate) rules: Vec<Rule>,
}

impl System {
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
