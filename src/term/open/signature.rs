//! Function symbols with their names, arities and laws, and terms as text.

use std::rc::Rc;

use super::term::{Fun, Term, Var};
use super::written::{Names, Written, WrittenRules};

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
    written: Rc<WrittenRules>,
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

    /// Keeps the names that a rule was written with.
    pub(crate) fn add_written(&mut self, rule: Written) {
        if let Some(top) = self.top_name(&rule.left) {
            Rc::make_mut(&mut self.written).add(&top, rule);
        }
    }

    /// Without the mark of a dependency pair.
    fn top_name(&self, term: &Term) -> Option<String> {
        let name = self.name(term.root()?);
        Some(name.strip_suffix('#').unwrap_or(name).into())
    }

    /// The label of the rule that a rule or a dependency pair comes from, as far as its sides tell.
    pub(crate) fn origin(&self, left: &Term, right: &Term) -> Option<&str> {
        Some(&self.written.origin(&self.top_name(left)?, left, Some(right))?.0.label)
    }

    /// The names that the rules give to the variables of a term, which may be the left side to a right one.
    pub(crate) fn names(&self, term: &Term, right: Option<&Term>) -> Names {
        self.written.names(term, right, &|part| self.top_name(part))
    }

    /// Prefix text, with the names that the rules give to its variables.
    #[cfg(test)]
    pub(crate) fn show(&self, term: &Term) -> String {
        self.show_named(term, &self.names(term, None))
    }

    /// Both sides of a rule or a pair, around its sign.
    pub(crate) fn show_sides(&self, left: &Term, sign: &str, right: &Term) -> String {
        let names = self.names(left, Some(right));
        format!("{} {sign} {}", self.show_named(left, &names), self.show_named(right, &names))
    }

    pub(crate) fn show_named(&self, term: &Term, names: &Names) -> String {
        let mut text = String::new();
        self.write(term, names, &mut text);
        text
    }

    /// One that has no name is `X`, `Y`, `Z`, `X3` and so on, with primes where that is taken.
    pub(crate) fn variable_name(&self, variable: Var, names: &Names) -> String {
        if let Some((_, name)) = names.iter().find(|(named, _)| *named == variable) {
            return name.clone();
        }
        let mut name = ["X", "Y", "Z"].get(variable as usize).map_or_else(|| format!("X{variable}"), |&it| it.into());
        while self.find(&name).is_some() || names.iter().any(|(_, taken)| *taken == name) {
            name.push('\'');
        }
        name
    }

    fn write(&self, term: &Term, names: &Names, text: &mut String) {
        match term {
            Term::Var(variable) => text.push_str(&self.variable_name(*variable, names)),
            Term::App(fun, arguments) => {
                text.push_str(self.name(*fun));
                for (at, argument) in arguments.iter().enumerate() {
                    text.push_str(if at == 0 { "(" } else { ", " });
                    self.write(argument, names, text);
                }
                if !arguments.is_empty() {
                    text.push(')');
                }
            }
        }
    }
}
