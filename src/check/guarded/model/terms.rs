//! Terms with variables over the operators of a rule file.
//!
//! A list or a bag has any number of *items*, and an item may be a variable that stands for a sequence. Each term that
//! [`Terms::build`] makes is flat and sorted as the store's are, with arithmetic on numerals done.

use std::cell::RefCell;

use dashu_base::BitTest;
use dashu_int::IBig;

use crate::base::hash::{HashSet, IndexSet};
use crate::check::bounded::ground::free_names;
use crate::check::reach::arithmetic;
use crate::language::RuleSet;
use crate::rewrite::Arithmetic;
use crate::term::open::{Fun, Substitution, Term};
use crate::term::{Store, Symbol, TermId, Theory};

/// Arithmetic on a longer numeral is left undone, since a few squarings would fill the memory.
const LONGEST_NUMERAL_BITS: usize = 4_096;

/// What a function symbol stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::check::guarded) enum Head {
    Operator(Symbol),
    Numeral(IBig),
    /// The value of a sequence variable. Its arguments are spliced into the list or bag around it.
    Run,
    /// Any term, in the pattern of a [`Fact::Fits`](super::Fact::Fits).
    Wildcard,
    /// The items that one `T...` of a rule builds, as an unknown function of its variables. The number tells it apart.
    Built(usize),
}

/// What can become of a term, by its top.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::check::guarded) enum Role {
    Variable,
    Numeral(IBig),
    /// No step changes this top.
    Constructor,
    Arithmetic(Arithmetic),
    /// Rules or another primitive may rewrite it.
    Call,
}

pub(in crate::check::guarded) struct Terms<'a> {
    pub set: &'a RuleSet,
    /// For arithmetic and printing.
    pub store: RefCell<Store>,
    heads: RefCell<IndexSet<Head>>,
    /// The tops of the rules that are not disabled.
    defined: HashSet<Symbol>,
    /// `false` and `true`. [`System::new`](super::System::new) sees to it that no rule rewrites them.
    truths: [TermId; 2],
}

impl<'a> Terms<'a> {
    pub fn new(set: &'a RuleSet, defined: HashSet<Symbol>) -> Terms<'a> {
        let mut store = set.store.clone();
        let truths = [false, true].map(|value| set.signature.truth(&mut store, value));
        Terms { set, store: RefCell::new(store), heads: RefCell::default(), defined, truths }
    }

    pub fn fun(&self, head: Head) -> Fun {
        Fun(self.heads.borrow_mut().insert_full(head).0 as u32)
    }

    pub fn head(&self, term: &Term) -> Option<Head> {
        Some(self.heads.borrow()[term.root()?.index()].clone())
    }

    pub fn symbol(&self, term: &Term) -> Option<Symbol> {
        match self.head(term)? {
            Head::Operator(symbol) => Some(symbol),
            Head::Numeral(_) => Some(Symbol::INTEGER),
            Head::Run | Head::Wildcard | Head::Built(_) => None,
        }
    }

    /// All that is no operator keeps its arguments in order.
    pub fn theory(&self, term: &Term) -> Theory {
        match self.head(term) {
            Some(Head::Operator(symbol)) => self.store.borrow().symbols.theory(symbol),
            _ => Theory::List,
        }
    }

    pub fn has_fixed_arguments(&self, term: &Term) -> bool {
        matches!(self.theory(term), Theory::Free(_))
    }

    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.defined.contains(&symbol)
    }

    pub fn arithmetic(&self, symbol: Symbol) -> Option<Arithmetic> {
        arithmetic(self.set, symbol)
    }

    pub fn role(&self, term: &Term) -> Role {
        match self.head(term) {
            None => Role::Variable,
            Some(Head::Numeral(value)) => Role::Numeral(value),
            Some(Head::Operator(symbol)) if self.set.signature.primitives.contains_key(&symbol) => {
                self.arithmetic(symbol).map_or(Role::Call, Role::Arithmetic)
            }
            Some(Head::Operator(symbol)) if !self.is_defined(symbol) || self.as_truth(term).is_some() => {
                Role::Constructor
            }
            Some(_) => Role::Call,
        }
    }

    /// Whether the value of each instance has this top.
    pub fn is_rigid(&self, term: &Term) -> bool {
        matches!(self.role(term), Role::Numeral(_) | Role::Constructor)
    }

    pub fn numeral(&self, value: IBig) -> Term {
        Term::app(self.fun(Head::Numeral(value)), [])
    }

    pub fn truth(&self, value: bool) -> Term {
        let symbol = self.store.borrow().symbol(self.truths[usize::from(value)]);
        self.apply(symbol, Vec::new())
    }

    pub fn as_truth(&self, term: &Term) -> Option<bool> {
        let symbol = self.symbol(term).filter(|_| term.args().is_empty())?;
        self.truths.iter().position(|&truth| self.store.borrow().symbol(truth) == symbol).map(|at| at == 1)
    }

    pub fn run(&self, items: impl IntoIterator<Item = Term>) -> Term {
        Term::app(self.fun(Head::Run), items)
    }

    pub fn apply(&self, symbol: Symbol, arguments: Vec<Term>) -> Term {
        self.build(self.fun(Head::Operator(symbol)), arguments)
    }

    /// `None` if the file lacks the operator.
    pub fn compute(&self, operation: Arithmetic, operands: Vec<Term>) -> Option<Term> {
        let mut primitives = self.set.signature.primitives.keys();
        Some(self.apply(*primitives.find(|&&symbol| self.arithmetic(symbol) == Some(operation))?, operands))
    }

    /// Constants that the rules do not mention.
    pub fn free_constants(&self) -> impl Iterator<Item = Term> {
        let names = free_names(self.set, "abcdeuvw");
        names
            .map(|name| self.store.borrow_mut().symbols.intern(&name, Theory::Free(0)))
            .map(|it| self.apply(it, Vec::new()))
    }

    /// The term in the store. `name` gives the text for each part that is no operator and no numeral.
    pub fn stored(&self, term: &Term, name: &dyn Fn(&Term) -> String) -> TermId {
        match self.head(term) {
            Some(Head::Numeral(value)) => self.store.borrow_mut().integer(&value),
            Some(Head::Operator(symbol)) => {
                let arguments: Vec<_> = term.args().iter().map(|argument| self.stored(argument, name)).collect();
                self.store.borrow_mut().make(symbol, &arguments)
            }
            _ => {
                let name = name(term);
                let mut store = self.store.borrow_mut();
                let symbol = store.symbols.intern(&name, Theory::Free(0));
                store.constant(symbol)
            }
        }
    }

    pub fn is_well_sorted(&self, ground: &Term) -> bool {
        let term = self.stored(ground, &|_| String::new());
        self.set.signature.sorts.is_well_sorted(&self.store.borrow(), term)
    }

    pub fn build(&self, fun: Fun, arguments: Vec<Term>) -> Term {
        let plain = Term::app(fun, arguments);
        let theory = self.theory(&plain);
        if let Theory::Free(_) = theory {
            return self.computed(&plain).unwrap_or(plain);
        }
        let mut items = Vec::new();
        for argument in plain.args() {
            let is_nested = theory == Theory::AssocComm && argument.root() == Some(fun);
            if is_nested || self.head(argument) == Some(Head::Run) {
                items.extend_from_slice(argument.args());
            } else {
                items.push(argument.clone());
            }
        }
        if theory.is_unordered() {
            items.sort_unstable();
        }
        Term::app(fun, items)
    }

    fn computed(&self, term: &Term) -> Option<Term> {
        let Role::Arithmetic(operation) = self.role(term) else { return None };
        let operand = |at: usize| match self.role(&term.args()[at]) {
            Role::Numeral(value) if value.bit_len() <= LONGEST_NUMERAL_BITS => {
                Some(self.store.borrow_mut().integer(&value))
            }
            _ => None,
        };
        let [a, b] = [operand(0)?, operand(1)?];
        let result = operation.apply(a, b, &mut self.store.borrow_mut(), self.truths)?;
        let value = self.store.borrow().to_integer(result);
        Some(value.map_or_else(|| self.truth(result == self.truths[1]), |value| self.numeral(value)))
    }

    /// The same top over other arguments.
    pub fn map_arguments(&self, term: &Term, change: impl FnMut(&Term) -> Term) -> Term {
        match term {
            Term::App(fun, arguments) if !arguments.is_empty() => {
                self.build(*fun, arguments.iter().map(change).collect())
            }
            _ => term.clone(),
        }
    }

    pub fn instance(&self, term: &Term, substitution: &Substitution) -> Term {
        match term {
            Term::Var(_) => substitution.apply(term),
            _ if term.is_ground() => term.clone(),
            _ => self.map_arguments(term, |argument| self.instance(argument, substitution)),
        }
    }

    pub fn replace(&self, term: &Term, position: &[usize], new: Term) -> Term {
        let Some((&at, below)) = position.split_first() else { return new };
        let mut arguments = term.args().to_vec();
        arguments[at] = self.replace(&arguments[at], below, new);
        self.build(term.root().expect("it has an argument"), arguments)
    }
}
