//! An `egg` e-graph over the store's symbols, and the way of terms into and out of it.
//!
//! The arguments of an unordered symbol stay sorted, and those of an associative one flat, so commutativity and
//! associativity need no rules and make no nodes. Nothing recurses, which is why `egg`'s extractor is not used.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::{Id, Language};
use smallvec::SmallVec;

use crate::base::hash::{HashMap, IndexMap};
use crate::base::limits::{Limits, Stop};
use crate::term::{Fold, Store, Symbol, TermId, fold};

pub(super) type Classes = SmallVec<[Id; 3]>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    pub(super) symbol: Symbol,
    /// The term itself if it has no arguments to show, and else `NONE`.
    pub(super) leaf: TermId,
    is_unordered: bool,
    pub(super) children: Classes,
}

impl Node {
    pub(super) fn new(store: &Store, symbol: Symbol, children: Classes) -> Node {
        Node { symbol, leaf: TermId::NONE, is_unordered: store.symbols.theory(symbol).is_unordered(), children }
    }

    fn of(store: &Store, term: TermId, children: &[Id]) -> Node {
        Node {
            leaf: if children.is_empty() { term } else { TermId::NONE },
            ..Node::new(store, store.symbol(term), children.into())
        }
    }
}

impl Language for Node {
    type Discriminant = Symbol;

    fn discriminant(&self) -> Symbol {
        self.symbol
    }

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
    fn update_children<F: FnMut(Id) -> Id>(&mut self, mut new: F) {
        for child in self.children.iter_mut() {
            *child = new(*child);
        }
        if self.is_unordered {
            self.children.sort_unstable();
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) egg: egg::EGraph<Node, ()>,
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

impl Graph {
    pub(super) fn add(&mut self, store: &Store, term: TermId, limits: &Limits) -> Result<Id, Stop> {
        fold(&mut Adder(self, store, limits), term)
    }

    pub(super) fn find(&self, store: &Store, term: TermId) -> Option<Id> {
        fold(&mut Finder(self, store), term).ok()
    }

    /// The cheapest term of each class, by Knuth's generalisation of Dijkstra's algorithm. Among equally cheap
    /// ones a numeral goes first, so that arithmetic sees it.
    pub(super) fn cheapest(
        &mut self,
        store: &mut Store,
        cost_of: impl Fn(Symbol) -> u64,
        limits: &Limits,
    ) -> Result<HashMap<Id, TermId>, Stop> {
        let nodes: Vec<_> =
            self.egg.classes().flat_map(|class| class.nodes.iter().map(|node| (class.id, node))).collect();
        let mut parents: HashMap<Id, Vec<usize>> = HashMap::default();
        for (at, (_, node)) in nodes.iter().enumerate() {
            for &it in node.children.iter() {
                parents.entry(it).or_default().push(at);
            }
        }
        // Each node's cost so far, and how many of its children have none yet.
        let mut sums: Vec<_> = nodes.iter().map(|(_, node)| (cost_of(node.symbol), node.children.len())).collect();
        let entry = |at: usize, cost| Reverse((cost, nodes[at].1.symbol, at));
        let mut ready: BinaryHeap<_> =
            (0..nodes.len()).filter(|&at| sums[at].1 == 0).map(|at| entry(at, sums[at].0)).collect();
        let mut best: HashMap<Id, TermId> = HashMap::default();
        while let Some(Reverse((cost, _, at))) = ready.pop() {
            let (class, node) = nodes[at];
            if best.contains_key(&class) {
                continue;
            }
            limits.check()?;
            let arguments: Vec<_> = node.children.iter().map(|child| best[child]).collect();
            let term = if arguments.is_empty() { node.leaf } else { store.make(node.symbol, &arguments) };
            best.insert(class, term);
            self.classes.entry(term).or_insert(class);
            for &parent in parents.get(&class).into_iter().flatten() {
                sums[parent] = (sums[parent].0.saturating_add(cost), sums[parent].1 - 1);
                if sums[parent].1 == 0 {
                    ready.push(entry(parent, sums[parent].0));
                }
            }
        }
        Ok(best)
    }
}
