//! Left sides with a fixed number of elements for each `...`, so that they are first-order terms.
//!
//! With two elements, `f(g(K, X)...)` has the *shape* `f(g(K, X1), g(K, X2))`.

use super::state::{Ground, Head};
use crate::base::hash::{HashMap, IndexMap};
use crate::language::{Kind, Pattern, Rule, VariableId};
use crate::term::open::{Fun, Term, Var};
use crate::term::{Symbol, TermId, Theory};

/// The most elements of one `...`.
const LONGEST: usize = 3;
/// A rule with very many `...` gets no more shapes than this for each number of elements.
const MOST_SHAPES: usize = 300;

/// The top of an open term, in the words of the store.
#[derive(Clone, Copy)]
pub(in crate::check) enum View<'t> {
    Variable(usize),
    /// A numeral, or a term that is too large to look into.
    Whole(TermId),
    Apply(Symbol, &'t [Term]),
}

/// One shape of a left side. An associative one has variables for the arguments that it leaves over.
#[derive(Clone)]
pub(in crate::check) struct Unrolled {
    pub(in crate::check) term: Term,
    /// For each variable.
    pub(in crate::check) kinds: Vec<Vec<Kind>>,
}

impl Ground<'_> {
    fn fun(&self, head: Head) -> Fun {
        Fun(self.heads.borrow_mut().insert_full(head).0 as u32)
    }

    pub(in crate::check) fn open_application(&self, symbol: Symbol, arguments: Vec<Term>) -> Term {
        Term::app(self.fun(Head::Operator(symbol)), arguments)
    }

    /// A term of the store as an open one, in which the given constants are the variables 0, 1 and so on.
    pub(in crate::check) fn open(&self, term: TermId, variables: &[TermId]) -> Term {
        if let Some(at) = variables.iter().position(|&constant| constant == term) {
            return Term::Var(at as Var);
        }
        if self.store.symbol(term) == Symbol::INTEGER {
            return Term::app(self.fun(Head::Whole(term)), []);
        }
        let arguments = self.store.arguments(term).iter().map(|&argument| self.open(argument, variables)).collect();
        self.open_application(self.store.symbol(term), arguments)
    }

    pub(in crate::check) fn view<'t>(&self, term: &'t Term) -> View<'t> {
        match term {
            Term::Var(variable) => View::Variable(*variable as usize),
            Term::App(fun, arguments) => match self.heads.borrow()[fun.index()] {
                Head::Whole(term) => View::Whole(term),
                Head::Operator(symbol) => View::Apply(symbol, arguments),
            },
        }
    }

    pub(in crate::check) fn symbol_of(&self, fun: Fun) -> Symbol {
        match self.heads.borrow()[fun.index()] {
            Head::Whole(term) => self.store.symbol(term),
            Head::Operator(symbol) => symbol,
        }
    }

    pub(in crate::check) fn is_unordered(&self, fun: Fun) -> bool {
        self.store.symbols.theory(self.symbol_of(fun)).is_unordered()
    }

    /// The term with these values for its variables.
    pub(in crate::check) fn fill(&mut self, term: &Term, values: &[TermId]) -> TermId {
        match self.view(term) {
            View::Variable(variable) => values[variable],
            View::Whole(term) => term,
            View::Apply(symbol, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.fill(argument, values)).collect();
                self.store.make(symbol, &arguments)
            }
        }
    }

    /// The shape in which each `...` in turn has the length that the function gives.
    pub(in crate::check) fn unroll(&self, rule: &Rule, length: &mut dyn FnMut() -> usize) -> Unrolled {
        let mut unroller = Unroller {
            ground: self,
            rule,
            length,
            elements: HashMap::default(),
            lengths: HashMap::default(),
            kinds: IndexMap::default(),
        };
        let mut term = unroller.term(&rule.left);
        let mut kinds: Vec<_> = unroller.kinds.into_values().collect();

        if self.store.symbols.theory(rule.symbol()) == Theory::AssocComm {
            let mut arguments = term.args().to_vec();
            for _ in 0..length() {
                arguments.push(Term::Var(kinds.len() as Var));
                kinds.push(Vec::new());
            }
            term = self.open_application(rule.symbol(), arguments);
        }
        Unrolled { term, kinds }
    }

    /// The shapes with just so many elements in all.
    pub(in crate::check) fn shapes(&self, rule: &Rule, elements: usize) -> Vec<Unrolled> {
        let mut shapes = Vec::new();
        // An odometer. Which `...` comes next depends on the lengths before it, so it grows as it is read.
        let mut lengths = Vec::new();
        for _ in 0..MOST_SHAPES * (1 + elements) {
            let mut read = 0;
            let shape = self.unroll(rule, &mut || {
                if read == lengths.len() {
                    lengths.push(0);
                }
                read += 1;
                lengths[read - 1]
            });
            if lengths.iter().sum::<usize>() == elements {
                shapes.push(shape);
            }

            // Turn the last wheel that can still be turned.
            while lengths.last().is_some_and(|&last| last == LONGEST || lengths.iter().sum::<usize>() == elements) {
                lengths.pop();
            }
            let Some(last) = lengths.last_mut() else { break };
            *last += 1;
        }
        shapes.truncate(MOST_SHAPES);
        shapes
    }
}

/// A variable as it is written, or a part of it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Element {
    written: VariableId,
    /// Its position under each `...`.
    path: Vec<usize>,
}

struct Unroller<'a, 'b> {
    ground: &'b Ground<'a>,
    rule: &'b Rule,
    length: &'b mut dyn FnMut() -> usize,
    /// What the element variables of the `...` around the place stand for.
    elements: HashMap<VariableId, Element>,
    /// Of the sequences so far. A second `...` over one of them has the same.
    lengths: HashMap<Element, usize>,
    /// The variables of the shape, in the order of their numbers.
    kinds: IndexMap<Element, Vec<Kind>>,
}

impl Unroller<'_, '_> {
    fn element(&self, variable: VariableId) -> Element {
        self.elements.get(&variable).cloned().unwrap_or(Element { written: variable, path: Vec::new() })
    }

    fn term(&mut self, pattern: &Pattern) -> Term {
        let ground = self.ground;
        match *pattern {
            Pattern::Variable(variable) => {
                let kinds = self.rule.variables[variable].kinds.clone();
                let (number, _) = self.kinds.insert_full(self.element(variable), kinds);
                Term::Var(number as Var)
            }
            Pattern::Ground(term) if ground.size(term).is_err() => Term::app(ground.fun(Head::Whole(term)), []),
            Pattern::Ground(term) => ground.open(term, &[]),
            Pattern::Apply(symbol, ref patterns) => {
                let mut arguments = Vec::new();
                for pattern in patterns {
                    self.push_arguments(pattern, &mut arguments);
                }
                ground.open_application(symbol, arguments)
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        }
    }

    fn push_arguments(&mut self, pattern: &Pattern, arguments: &mut Vec<Term>) {
        let Pattern::Each(body, links) = pattern else {
            arguments.push(self.term(pattern));
            return;
        };
        let sequences: Vec<_> = links.iter().map(|link| self.element(link.sequence)).collect();
        let known = sequences.iter().find_map(|sequence| self.lengths.get(sequence)).copied();
        let length = known.unwrap_or_else(|| (self.length)());
        for sequence in &sequences {
            self.lengths.insert(sequence.clone(), length);
        }

        for at in 0..length {
            for (link, sequence) in links.iter().zip(&sequences) {
                let mut element = sequence.clone();
                element.path.push(at);
                self.elements.insert(link.element, element);
            }
            arguments.push(self.term(body));
        }
    }
}
