//! An `egg` e-graph over the store's symbols, and the way of terms into and out of it.
//!
//! The arguments of an unordered symbol stay sorted, and those of an associative one flat, so commutativity and
//! associativity need no rules and make no nodes. Nothing recurses, which is why `egg`'s extractor is not used.

use std::hash::{Hash, Hasher};

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use smallvec::SmallVec;

use crate::base::hash::IndexMap;
use crate::base::limits::{Limits, Stop};
use crate::rewrite::machine::Equalities;
use crate::term::{Fold, Marks, Store, Symbol, TermId, Theory, fold};

pub(super) type Classes = SmallVec<[Id; 3]>;

/// Whether an argument with the same symbol on top is spliced in.
pub(super) fn is_flat(theory: Theory) -> bool {
    theory.is_associative()
}

/// The nodes of a class are sorted, so those of one symbol are neighbours, and numerals come first.
#[derive(Debug, Eq, PartialOrd, Ord)]
pub(super) struct Node {
    pub(super) symbol: Symbol,
    /// The term itself if it has no arguments to show, and else `NONE`.
    pub(super) leaf: TermId,
    pub(super) is_unordered: bool,
    pub(super) children: Classes,
}

impl Node {
    #[inline]
    pub(super) fn new(store: &Store, symbol: Symbol, children: Classes) -> Node {
        Node { symbol, leaf: TermId::NONE, is_unordered: store.symbols.theory(symbol).is_unordered(), children }
    }

    /// The top of a term whose arguments are in these classes.
    pub(super) fn of(store: &Store, term: TermId, children: &[Id]) -> Node {
        Node {
            leaf: if children.is_empty() { term } else { TermId::NONE },
            ..Node::new(store, store.symbol(term), Classes::from_slice(children))
        }
    }
}

/// `egg` copies, compares and hashes nodes all the time, and the derived forms are slow on so few children.
impl Clone for Node {
    #[inline]
    fn clone(&self) -> Node {
        Node { children: Classes::from_slice(&self.children), ..*self }
    }
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Node) -> bool {
        self.matches(other) && (0..self.children.len()).all(|at| self.children[at] == other.children[at])
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.symbol.index() ^ self.leaf.index().rotate_left(16));
        for child in &self.children {
            child.hash(state);
        }
    }
}

impl Language for Node {
    type Discriminant = Symbol;

    fn discriminant(&self) -> Symbol {
        self.symbol
    }

    #[inline]
    fn matches(&self, other: &Node) -> bool {
        (self.symbol, self.leaf, self.children.len()) == (other.symbol, other.leaf, other.children.len())
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }

    /// `egg` makes every node canonical through this.
    #[inline]
    fn update_children<F: FnMut(Id) -> Id>(&mut self, mut new: F) {
        for child in self.children.iter_mut() {
            *child = new(*child);
        }
        if self.is_unordered {
            self.children.sort_unstable();
        }
    }
}

/// The analysis that folds constants. A class knows its *value*, such as a numeral, if it has one. An analysis cannot
/// reach the store, so it only notes the arithmetic that has become ready, and the run computes that.
#[derive(Default)]
pub(super) struct Constants {
    /// The symbols of arithmetic, and of the operations on strings and bits.
    pub(super) operations: Vec<Symbol>,
    /// Their nodes in which each argument has a value, with the class of each.
    pub(super) ready: Vec<(Node, Id)>,
    /// Some class has had two values, and so has not computed with all that it could.
    pub(super) has_two_values: bool,
}

impl Analysis<Node> for Constants {
    type Data = Option<TermId>;

    fn make(graph: &mut EGraph<Node, Constants>, node: &Node, class: Id) -> Option<TermId> {
        let is_operation = graph.analysis.operations.contains(&node.symbol);
        if is_operation && node.children.iter().all(|&child| graph[child].data.is_some()) {
            graph.analysis.ready.push((node.clone(), class));
        }
        node.symbol.is_literal().then_some(node.leaf)
    }

    /// Rules may make two values equal. The class then goes on with one of them.
    fn merge(&mut self, kept: &mut Option<TermId>, other: Option<TermId>) -> DidMerge {
        let before = *kept;
        *kept = before.or(other);
        self.has_two_values |= other.is_some() && *kept != other;
        DidMerge(*kept != before, *kept != other)
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) egg: EGraph<Node, Constants>,
    /// The class of each term that has been seen. These terms must be kept alive.
    pub(super) classes: IndexMap<TermId, Id>,
}

struct Adder<'a>(&'a mut Graph, &'a Store, &'a Limits);

impl Fold for Adder<'_> {
    type Node = TermId;
    type Value = Id;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if !self.0.classes.contains_key(&term) {
            self.1.append_arguments(term, out);
        }
        self.2.check()
    }

    fn combine(&mut self, term: TermId, children: &[Id]) -> Result<Id, Stop> {
        let Graph { egg, classes } = self.0;
        Ok(*classes.entry(term).or_insert_with(|| egg.add(Node::of(self.1, term, children))))
    }
}

struct Finder<'a>(&'a Graph, &'a Store);

impl Fold for Finder<'_> {
    type Node = TermId;
    type Value = Id;
    type Error = ();

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), ()> {
        self.1.append_arguments(term, out);
        Ok(())
    }

    fn combine(&mut self, term: TermId, children: &[Id]) -> Result<Id, ()> {
        self.0.egg.lookup(Node::of(self.1, term, children)).ok_or(())
    }
}

impl Equalities for Graph {
    fn are_in_one_class(&self, terms: [TermId; 2], store: &Store) -> bool {
        let class_of = |term| self.classes.get(&term).copied().or_else(|| self.find(store, term));
        matches!(terms.map(class_of), [Some(a), Some(b)] if self.egg.find(a) == self.egg.find(b))
    }

    fn mark(&self, marks: &mut Marks<'_>) {
        for &term in self.classes.keys() {
            marks.mark(term);
        }
    }
}

impl Graph {
    /// The class of the operator's unit, if it has one. The units are in the graph from the start.
    pub(super) fn unit(&self, store: &Store, symbol: Symbol) -> Option<Id> {
        Some(self.egg.find(self.classes[&store.unit(symbol)?]))
    }

    pub(super) fn add(&mut self, store: &Store, term: TermId, limits: &Limits) -> Result<Id, Stop> {
        match self.classes.get(&term) {
            Some(&class) => Ok(class),
            None => fold(&mut Adder(self, store, limits), term),
        }
    }

    pub(super) fn find(&self, store: &Store, term: TermId) -> Option<Id> {
        fold(&mut Finder(self, store), term).ok()
    }

    /// The value in each of the classes, if all have one.
    pub(super) fn values(&self, classes: &[Id]) -> Option<SmallVec<[TermId; 3]>> {
        classes.iter().map(|&class| self.egg[class].data).collect()
    }
}
