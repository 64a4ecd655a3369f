//! From the history of a run to the steps between two terms, by `egg`'s explanations (Flatt, Coward, Willsey, Tatlock
//! and Panchekha, "Small Proofs from Congruence Closure", 2022).
//!
//! `egg` pairs the arguments of congruent nodes by position, so it cannot explain a graph that sorts them. The history
//! is therefore replayed in a second graph, where all arguments are ordered and each reordering is an equation. That
//! also spares the run itself the cost of explanations.
//!
//! `egg` recurses on terms and on proofs, so this runs on a thread whose stack is in proportion to the history.

use std::rc::Rc;

use egg::{EGraph, Id, TreeTerm};

use super::flatten::{Flattener, Link, Shorten};
use super::graph::{Classes, Node};
use super::history::{History, Reason};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::rewrite::machine::Machine;
use crate::term::TermId;

/// No recursion is deeper than there are terms. Only the part of a stack that is reached takes memory.
const STACK_PER_TERM: usize = 2 << 10;
const LEAST_STACK: usize = 8 << 20;
/// `egg`'s search for a short proof takes far more than linear time, so it gets no more terms than this.
const MOST_SHORTENED: usize = 20_000;

/// Two terms that have met, and how the run got there.
pub(in crate::rewrite) struct Meeting {
    pub(super) history: History,
    pub(super) terms: [TermId; 2],
}

impl Meeting {
    /// The terms after the first. It leaves more terms held than before.
    pub(in crate::rewrite) fn explain(
        mut self,
        machine: &mut Machine,
        shorten: &Shorten<'_>,
    ) -> Result<Vec<Link>, Error> {
        let ends = self.terms.map(|term| self.history.term(&machine.store, term));
        let history = &self.history;
        machine.held.extend(&history.terms);
        let work = move || {
            let mut replay = Replay::new(history, &machine.limits)?;
            let proof = replay.prove(ends, &machine.limits)?;
            Flattener::new(&replay.reasons, machine, shorten).path(&proof)
        };
        let stack = LEAST_STACK.saturating_add(history.nodes.len().saturating_mul(STACK_PER_TERM));
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, work);
            thread.map_err(|_| Stop::Memory)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

type Proof = Vec<Rc<TreeTerm<Node>>>;

struct Replay<'a> {
    history: &'a History,
    egg: EGraph<Node, ()>,
    /// The id of each term of the history.
    ids: Vec<Id>,
    /// `egg` knows a reason by a name, which is its position here.
    reasons: IndexSet<Reason>,
}

impl<'a> Replay<'a> {
    fn new(history: &'a History, limits: &Limits) -> Result<Replay<'a>, Stop> {
        let mut egg = EGraph::default().with_explanations_enabled();
        if history.nodes.len() > MOST_SHORTENED {
            egg = egg.without_explanation_length_optimization();
        }
        let mut replay = Replay { history, egg, ids: Vec::new(), reasons: IndexSet::default() };
        for node in &history.nodes {
            limits.check()?;
            let id = replay.add(node, replay.arguments(node));
            replay.ids.push(id);
        }
        for &(left, right, reason) in &history.equations {
            limits.check()?;
            replay.equate(replay.ids[usize::from(left)], replay.ids[usize::from(right)], reason);
        }
        Ok(replay)
    }

    fn arguments(&self, node: &Node) -> Classes {
        node.children.iter().map(|&child| self.ids[usize::from(child)]).collect()
    }

    fn add(&mut self, like: &Node, children: Classes) -> Id {
        self.egg.add_uncanonical(Node { symbol: like.symbol, leaf: like.leaf, is_unordered: false, children })
    }

    fn equate(&mut self, left: Id, right: Id, reason: Reason) {
        let (name, _) = self.reasons.insert_full(reason);
        self.egg.union_trusted(left, right, itoa::Buffer::new().format(name));
    }

    fn prove(&mut self, ends: [Id; 2], limits: &Limits) -> Result<Proof, Error> {
        let [a, b] = ends.map(|end| self.ids[usize::from(end)]);
        self.egg.rebuild();
        while self.egg.find(a) != self.egg.find(b) {
            limits.check()?;
            if !self.reorder() {
                return Err(Error::Incomplete("the terms are equal, but the steps could not be traced".into()));
            }
            self.egg.rebuild();
        }
        Ok(self.egg.explain_id_equivalence(a, b).explanation_trees)
    }

    /// Joins the unordered nodes whose arguments are equal in another order. False if there are none.
    fn reorder(&mut self) -> bool {
        let history = self.history;
        let mut firsts: HashMap<_, Id> = HashMap::default();
        let mut has_joined = false;
        for (at, node) in history.nodes.iter().enumerate().filter(|(_, node)| node.is_unordered) {
            let mut sorted = self.arguments(node);
            sorted.sort_by_key(|&argument| self.egg.find(argument));
            let classes: Classes = sorted.iter().map(|&argument| self.egg.find(argument)).collect();
            let own = self.ids[at];
            let first = *firsts.entry((node.symbol, node.leaf, classes)).or_insert(Id::from(at));
            if self.egg.find(self.ids[usize::from(first)]) == self.egg.find(own) {
                continue;
            }

            // Each of the two is equal to its sorted form, and those are congruent.
            let mut other = self.arguments(&history.nodes[usize::from(first)]);
            other.sort_by_key(|&argument| self.egg.find(argument));
            for (id, arguments) in [(own, sorted), (self.ids[usize::from(first)], other)] {
                let reordered = self.add(node, arguments);
                self.equate(id, reordered, Reason::Laws);
            }
            has_joined = true;
        }
        has_joined
    }
}
