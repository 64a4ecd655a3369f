//! What a run has done, kept for `explain`: for each merge of two classes, an equation between two terms.
//!
//! The store keeps its terms flat and sorted, and an e-node may be neither. So the history has terms of its own, each
//! just as it was written down. Each is tied by an equation to the store's form of it.
//!
//! Invariant: terms that are in one class of the graph are equal by these equations, congruence, and the reordering
//! of unordered arguments.

use std::convert::Infallible;

use egg::Id;

use super::cheapest::Cheapest;
use super::ematch::Way;
use super::graph::{Classes, Node, is_flat};
use crate::base::hash::{HashMap, IndexSet};
use crate::language::{Pattern, VariableId};
use crate::term::{Fold, Store, Symbol, TermId, fold};

/// The number of equations from which on only those are kept that are needed.
const MOST_WITH_ALTERNATIVES: usize = 50_000;

/// Why two terms are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::rewrite) enum Reason {
    /// One step of the rule at this position of the file.
    Rule(usize),
    Primitive(Symbol),
    /// They differ only by the laws of their operators, so they are one term of the store.
    Laws,
}

#[derive(Default)]
pub(super) struct History {
    /// A term is its position here, and comes after its arguments.
    pub(super) nodes: IndexSet<Node>,
    /// The store's form of each. These must be kept alive.
    pub(super) terms: Vec<TermId>,
    pub(super) equations: Vec<(Id, Id, Reason)>,
    known: HashMap<TermId, Id>,
}

struct Copier<'a>(&'a mut History, &'a Store);

impl Fold for Copier<'_> {
    type Node = TermId;
    type Value = Id;
    type Error = Infallible;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Infallible> {
        if !self.0.known.contains_key(&term) {
            self.1.append_arguments(term, out);
        }
        Ok(())
    }

    fn combine(&mut self, term: TermId, children: &[Id]) -> Result<Id, Infallible> {
        if let Some(&known) = self.0.known.get(&term) {
            return Ok(known);
        }
        let id = self.0.insert(Node::of(self.1, term, children), term);
        self.0.known.insert(term, id);
        Ok(id)
    }
}

impl History {
    /// A step between terms that are equal already is not needed, but may make a proof shorter.
    pub(super) fn wants_alternatives(&self) -> bool {
        self.equations.len() < MOST_WITH_ALTERNATIVES
    }

    fn insert(&mut self, node: Node, term: TermId) -> Id {
        let (position, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.terms.push(term);
        }
        position.into()
    }

    /// The term as the store has it.
    pub(super) fn term(&mut self, store: &Store, term: TermId) -> Id {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let Ok(id) = fold(&mut Copier(self, store), term);
        id
    }

    /// The term with these arguments in this order, with nothing flattened.
    pub(super) fn node(&mut self, store: &mut Store, symbol: Symbol, children: Classes) -> Id {
        let arguments: Vec<_> = children.iter().map(|&child| self.terms[usize::from(child)]).collect();
        let term = store.make(symbol, &arguments);
        let stored = self.term(store, term);
        if children.is_empty() {
            return stored;
        }
        let before = self.nodes.len();
        let id = self.insert(Node::new(store, symbol, children), term);
        if self.nodes.len() > before {
            self.equations.push((id, stored, Reason::Laws));
        }
        id
    }

    pub(super) fn over_terms(&mut self, store: &mut Store, symbol: Symbol, arguments: &[TermId]) -> Id {
        let children = arguments.iter().map(|&argument| self.term(store, argument)).collect();
        self.node(store, symbol, children)
    }

    /// A side of a rule, with the terms that the variables stand for.
    pub(super) fn instance(&mut self, store: &mut Store, side: &Pattern, value: &dyn Fn(VariableId) -> TermId) -> Id {
        match *side {
            Pattern::Variable(variable) => self.term(store, value(variable)),
            Pattern::Ground(term) => self.term(store, term),
            Pattern::Apply(symbol, ref arguments) => {
                let mut children = Classes::new();
                for argument in arguments {
                    let Pattern::Each(_, links) = argument else {
                        children.push(self.instance(store, argument, value));
                        continue;
                    };
                    children.extend(store.arguments(value(links[0].sequence)).iter().map(|&it| self.term(store, it)));
                }
                self.node(store, symbol, children)
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        }
    }

    /// Ties each associative node that a left side has matched to the grouping of its arguments by the pattern.
    pub(super) fn regroup(&mut self, store: &mut Store, left: &Pattern, way: &Way<'_>, cheapest: &Cheapest) {
        let mut flat_parts = Vec::new();
        left.walk(&mut |part| match part {
            Pattern::Apply(symbol, arguments) if is_flat(store.symbols.theory(*symbol)) => {
                flat_parts.push((*symbol, arguments, std::ptr::eq(part, left)));
            }
            _ => {}
        });
        for (symbol, arguments, is_top) in flat_parts {
            let mut members = Vec::new();
            let mut groups = Classes::new();
            for argument in arguments {
                let taken = way.groups.iter().filter(|(pattern, _)| std::ptr::eq(*pattern, argument));
                let taken: Vec<_> = taken.flat_map(|(_, classes)| cheapest.of_all(classes)).collect();
                groups.push(match *taken {
                    [only] => self.term(store, only),
                    _ => self.over_terms(store, symbol, &taken),
                });
                members.extend(taken);
            }
            let grouped = self.node(store, symbol, groups);
            if is_top {
                let [before, rest] = [&way.before, &way.rest].map(|classes| cheapest.of_all(classes));
                self.beside(store, symbol, &before, grouped, &rest);
                members = [&before, members.as_slice(), &rest].concat();
            }
            self.over_terms(store, symbol, &members);
        }
    }

    /// A part of an associative term, among the arguments that a match has left over.
    pub(super) fn beside(
        &mut self,
        store: &mut Store,
        symbol: Symbol,
        before: &[TermId],
        part: Id,
        rest: &[TermId],
    ) -> Id {
        if before.is_empty() && rest.is_empty() {
            return part;
        }
        let mut children: Classes = before.iter().chain(rest).map(|&other| self.term(store, other)).collect();
        children.insert(before.len(), part);
        self.node(store, symbol, children)
    }
}
