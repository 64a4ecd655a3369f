//! Exploring what a term rewrites to, and finding where two terms meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::proof::Join;
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::trs::{Derivation, Rewriter, Step};
use crate::term::open::{MAX_SIZE, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Traversal {
    /// Breadth first, so each term has a shortest derivation.
    Nearest,
    /// Small terms first, which reaches much further.
    Smallest,
    /// Breadth first, with a node for each of a few derivations of one term that differ in their rules.
    Paths,
}

const PATHS_TO_A_TERM: usize = 4;

/// The step that leads to a node.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    rule: usize,
}

pub(super) struct Node {
    pub(super) term: Term,
    pub(super) depth: usize,
    parent: Option<Edge>,
    /// All of them, once the node is expanded.
    pub(super) successors: Option<Vec<usize>>,
}

pub(super) struct Reducts {
    pub(super) nodes: Vec<Node>,
    traversal: Traversal,
    index: HashMap<Term, SmallVec<[usize; 2]>>,
    /// The rank and the number of each node that is still to be expanded.
    frontier: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Reducts {
    pub(super) fn new(start: &Term, traversal: Traversal) -> Reducts {
        let mut reducts =
            Reducts { nodes: Vec::new(), traversal, index: HashMap::default(), frontier: BinaryHeap::new() };
        reducts.add(start.clone(), None);
        reducts
    }

    /// Expands up to `most` nodes.
    pub(super) fn explore(
        rewriter: &Rewriter<'_>,
        start: &Term,
        traversal: Traversal,
        most: usize,
        budget: &Budget<'_>,
    ) -> Self {
        let mut reducts = Reducts::new(start, traversal);
        for _ in 0..most {
            if !reducts.expand(rewriter, budget) {
                break;
            }
        }
        reducts
    }

    /// False if no node is left, or no budget.
    pub(super) fn expand(&mut self, rewriter: &Rewriter<'_>, budget: &Budget<'_>) -> bool {
        let Some(Reverse((_, at))) = self.frontier.pop() else { return false };
        let Ok(steps) = rewriter.steps(&self.nodes[at].term, budget) else { return false };
        let is_affordable = budget.spend(6 * steps.len()).is_ok();
        self.nodes[at].successors =
            Some(steps.into_iter().map(|step| self.add(step.to, Some(Edge { from: at, rule: step.rule }))).collect());
        is_affordable
    }

    /// The node of the term: a new one, or the first that it has.
    fn add(&mut self, term: Term, parent: Option<Edge>) -> usize {
        if let Some(known) = self.index.get(&term) {
            let Edge { from, rule } = parent.expect("the start is added first");
            let rules = |at| self.ancestors(at).filter_map(|it| Some(self.nodes[it].parent?.rule));
            let is_another_way = self.traversal == Traversal::Paths
                && known.len() < PATHS_TO_A_TERM
                && self.ancestors(from).all(|it| !known.contains(&it))
                && known.iter().all(|&it| !rules(it).eq(std::iter::once(rule).chain(rules(from))));
            if !is_another_way {
                return known[0];
            }
        }
        let at = self.nodes.len();
        let depth = parent.map_or(0, |edge| self.nodes[edge.from].depth + 1);
        let rank = if self.traversal == Traversal::Smallest { depth + 3 * term.size() } else { depth };
        if term.size() <= MAX_SIZE {
            self.frontier.push(Reverse((rank, at)));
        }
        self.index.entry(term.clone()).or_default().push(at);
        self.nodes.push(Node { term, depth, parent, successors: None });
        at
    }

    fn ancestors(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&it| Some(self.nodes[it].parent?.from))
    }

    /// The nodes of a term, the nearest first.
    pub(super) fn find(&self, term: &Term) -> &[usize] {
        self.index.get(term).map_or(&[], |nodes| nodes)
    }

    pub(super) fn derivation(&self, at: usize) -> Derivation {
        let step = |it: usize| Some(Step { rule: self.nodes[it].parent?.rule, to: self.nodes[it].term.clone() });
        let mut steps: Vec<_> = self.ancestors(at).filter_map(step).collect();
        steps.reverse();
        Derivation { start: self.nodes[0].term.clone(), steps }
    }
}

/// Expands up to `most` nodes on each side.
pub(super) fn join(rewriter: &Rewriter<'_>, [a, b]: [&Term; 2], most: usize, budget: &Budget<'_>) -> Option<Join> {
    let mut sides = [a, b].map(|start| Reducts::new(start, Traversal::Smallest));
    // The sides take turns, and each looks its new terms up among those of the other.
    let mut compared = [0; 2];
    let mut is_open = [true; 2];
    for turn in 0..2 * most {
        let own = turn % 2;
        is_open[own] = is_open[own] && sides[own].expand(rewriter, budget);
        for at in compared[own]..sides[own].nodes.len() {
            if let Some(&other) = sides[1 - own].find(&sides[own].nodes[at].term).first() {
                let [left, right] = if own == 0 { [at, other] } else { [other, at] };
                return Some(Join { left: sides[0].derivation(left), right: sides[1].derivation(right) });
            }
        }
        compared[own] = sides[own].nodes.len();
        if is_open == [false; 2] {
            break;
        }
    }
    None
}

/// A derivation between two terms, within `most` expansions.
pub(super) fn reach(
    rewriter: &Rewriter<'_>,
    [from, to]: [&Term; 2],
    most: usize,
    budget: &Budget<'_>,
) -> Option<Derivation> {
    [Traversal::Smallest, Traversal::Nearest].into_iter().find_map(|traversal| {
        let mut reducts = Reducts::new(from, traversal);
        for _ in 0..most {
            if !reducts.find(to).is_empty() || !reducts.expand(rewriter, budget) {
                break;
            }
        }
        reducts.find(to).first().map(|&at| reducts.derivation(at))
    })
}
