//! Function symbols with their names, arities and laws, and terms as text.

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
                if !arguments.is_empty() {
                    text.push(')');
                }
            }
        }
    }
}
