//! The declared operators of a rule set, and their notation.

use super::literal::Literals;
use super::origin::Scope;
use super::rule::Kind;
use super::sorts::Sorts;
use crate::base::hash::{HashMap, IndexMap, IndexSet};
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grouping {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fixity {
    Infix(Grouping),
    Prefix,
    /// Another spelling of a constant.
    Constant,
}

#[derive(Clone, Debug)]
pub(super) struct Notation {
    pub(super) token: String,
    pub(super) symbol: Symbol,
    pub(super) fixity: Fixity,
    pub(super) precedence: u32,
}

/// A notation that has given way to another, and holds only in some files.
#[derive(Clone)]
pub(super) struct LocalNotation {
    pub(super) notation: Notation,
    pub(super) files: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) symbol: Symbol,
    /// `Free(0)` for a constant that names an empty list or bag, whose symbol has another theory.
    pub(super) theory: Theory,
}

/// An operator that a bundled file has gained since the release. No other symbol is equal to its own.
#[derive(Clone, Copy)]
pub(super) struct Late {
    pub(super) declared: Declared,
    /// The user has asked for its file, so its name means it in a term to rewrite.
    pub(super) is_in_inputs: bool,
    /// The bundled file that has declared it first.
    pub(super) file: &'static str,
}

#[derive(Clone, Default)]
pub(crate) struct Signature {
    pub(super) declared: IndexMap<String, Declared>,
    pub(super) late: IndexMap<String, Late>,
    /// What may stand before the dot in a name: the names after `as`, and those of new bundled files.
    pub(super) aliases: IndexSet<String>,
    /// By file, the names that stand there for a name with a dot.
    pub(super) local_names: HashMap<usize, HashMap<String, String>>,
    pub(super) literals: Literals,
    /// The constants of `param` statements, each with its value, pinned, once loading has come that far.
    pub(super) parameters: IndexMap<Symbol, Option<TermId>>,
    /// The rules work on first-order clauses.
    pub(crate) is_first_order: bool,
    pub(super) empty_names: IndexMap<Symbol, String>,
    /// In the order of declaration. An operator's first is the one that is printed.
    pub(super) notations: Vec<Notation>,
    pub(super) local_notations: Vec<LocalNotation>,
    /// The user's operators that have taken a sign of `int`, each with the primitive that it computes on integers.
    pub(crate) shared_signs: IndexMap<Symbol, Symbol>,
    pub(crate) sorts: Sorts,
    /// For `saturate`. Any other symbol costs 1.
    pub(crate) costs: IndexMap<Symbol, u32>,
    /// The operators that Rust computes, each with its declaration as `file:line`.
    pub(crate) primitives: IndexMap<Symbol, String>,
}

impl Signature {
    /// Whether a bundled file has gained the operator since the release, so that a user's own goes before it.
    pub(crate) fn is_late(&self, symbol: Symbol) -> bool {
        self.late.values().any(|late| late.declared.symbol == symbol)
    }

    /// The operator of this name, unless it is a late one.
    pub(crate) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.declared.get(name).map(|declared| declared.symbol)
    }

    /// The operator that the name stands for in a scope.
    pub(super) fn lookup(&self, name: &str, scope: Scope) -> Option<Declared> {
        let local = scope.user_file().and_then(|file| self.local_names.get(&file)?.get(name));
        let name = local.map_or(name, String::as_str);
        let early = self.declared.get(name).copied();
        let Some(late) = self.late.get(name) else { return early.or_else(|| self.late_by_file(name)) };
        match scope {
            Scope::BundledFile => Some(late.declared),
            Scope::UserRule(_) => early.or(Some(late.declared)),
            Scope::Input | Scope::UserInput(_) if late.is_in_inputs => early.or(Some(late.declared)),
            Scope::Input | Scope::UserInput(_) | Scope::Formula => early,
        }
    }

    /// The late operator of a name such as `string.length`.
    fn late_by_file(&self, name: &str) -> Option<Declared> {
        if self.aliases.is_empty() {
            return None;
        }
        let (file, own) = name.split_once('.')?;
        self.late.get(own).filter(|late| late.file == file).map(|late| late.declared)
    }

    /// Whether the name has a dot, and stands for an operator.
    pub(crate) fn is_qualified(&self, name: &str) -> bool {
        name.contains('.') && self.lookup(name, Scope::Input).is_some()
    }

    /// They need no declaration, but may have one.
    pub(super) fn declare_truths(&mut self, store: &mut Store) {
        for (name, theory) in [("true", Theory::Free(0)), ("false", Theory::Free(0))] {
            self.declared.entry(name.into()).or_insert(Declared { symbol: store.symbols.intern(name, theory), theory });
        }
    }

    /// `true` or `false`, whichever operator they stand for here.
    pub(crate) fn truth(&self, store: &mut Store, value: bool) -> TermId {
        let symbol =
            self.symbol(if value { "true" } else { "false" }).expect("the truth constants are always declared");
        store.constant(symbol)
    }

    /// The term that the name of a constant stands for in an input.
    pub(crate) fn constant(&self, store: &mut Store, name: &str) -> Option<TermId> {
        let symbol = match self.declared.get(name) {
            Some(declared) => declared.theory.admits(0).then_some(declared.symbol)?,
            None => store.symbols.intern(name, Theory::Free(0)),
        };
        Some(store.constant(symbol))
    }

    /// The term `name(arguments)` as an input would have it. `None` if the name takes another number of arguments.
    pub(crate) fn apply(&self, store: &mut Store, name: &str, arguments: &[TermId]) -> Option<TermId> {
        let symbol = match self.lookup(name, Scope::Input) {
            Some(declared) if declared.theory.admits(arguments.len()) => declared.symbol,
            Some(_) => return None,
            None => store.symbols.intern(name, Theory::Free(arguments.len() as u32)),
        };
        Some(self.value_of(symbol).unwrap_or_else(|| store.make(symbol, arguments)))
    }

    /// Says what is wrong if `name(arguments)` would be ill-sorted in an input.
    pub(crate) fn check_sorts(&self, store: &Store, name: &str, arguments: &[TermId]) -> Result<(), String> {
        let Some(declared) = self.lookup(name, Scope::Input) else { return Ok(()) };
        self.sorts.check_application(store, declared.symbol, arguments)
    }

    /// The value of a parameter.
    pub(super) fn value_of(&self, symbol: Symbol) -> Option<TermId> {
        self.parameters.get(&symbol).copied().flatten()
    }

    /// Those of the declared operators.
    pub(crate) fn theories(&self) -> impl Iterator<Item = Theory> {
        self.declared.values().map(|declared| declared.theory)
    }

    pub(crate) fn connectives(&self) -> Connectives {
        let names = ["and", "or", "theory", "not", "implies", "iff", "true", "false"];
        let symbols: Vec<_> = names.iter().filter_map(|name| self.symbol(name)).map(Symbol::index).collect();
        let mut is_connective = vec![false; symbols.iter().max().map_or(0, |last| last + 1)];
        for symbol in symbols {
            is_connective[symbol] = true;
        }
        Connectives { is_connective, not: self.symbol("not") }
    }
}

/// What the kinds `atom` and `literal` need to know.
#[derive(Clone)]
pub(crate) struct Connectives {
    /// By symbol, as far as there are any.
    is_connective: Vec<bool>,
    not: Option<Symbol>,
}

impl Connectives {
    #[inline]
    pub(super) fn is_connective(&self, symbol: Symbol) -> bool {
        self.is_connective.get(symbol.index()) == Some(&true)
    }

    #[inline]
    pub(crate) fn has_kind(&self, store: &Store, term: TermId, kind: Kind) -> bool {
        let is_atom = |term| !self.is_connective(store.symbol(term));
        match kind {
            Kind::Int => store.symbol(term) == Symbol::INTEGER,
            Kind::String => store.symbol(term) == Symbol::STRING,
            Kind::Constant => store.is_constant(term),
            Kind::Atom => is_atom(term),
            Kind::Literal if Some(store.symbol(term)) == self.not => {
                store.width(term) == 1 && is_atom(store.flat_arguments(term)[0])
            }
            Kind::Literal => is_atom(term),
        }
    }
}
