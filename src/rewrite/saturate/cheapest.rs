//! The cheapest term of each class, by Knuth's generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::Id;

use super::graph::Graph;
use crate::base::limits::Stop;
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId};

/// Ends a list of uses.
const NO_USE: u32 = u32::MAX;

/// By the ids that the classes had when it was made. The graph keeps the terms alive.
#[derive(Default)]
pub(super) struct Cheapest(Vec<TermId>);

/// A node that has some class as an argument, and the use of that class before this one.
#[derive(Clone, Copy)]
struct Use {
    node: u32,
    previous: u32,
}

impl Cheapest {
    /// The graph must be rebuilt. Among equally cheap terms a numeral goes first, so that arithmetic sees it.
    /// `note` is told the operator and the arguments of each term that is built.
    pub(super) fn new(
        graph: &mut Graph,
        machine: &mut Machine,
        mut note: impl FnMut(&mut Store, Symbol, &[TermId]),
    ) -> Result<Cheapest, Stop> {
        let Machine { store, signature, limits, .. } = machine;
        let ids = graph.egg.nodes().len();
        let nodes: Vec<_> =
            graph.egg.classes().flat_map(|class| class.nodes.iter().map(|node| (class.id, node))).collect();
        let mut uses = Vec::new();
        let mut last_use = vec![NO_USE; ids];
        for (at, (_, node)) in nodes.iter().enumerate() {
            for &child in &node.children {
                let previous = std::mem::replace(&mut last_use[usize::from(child)], uses.len() as u32);
                uses.push(Use { node: at as u32, previous });
            }
        }

        // Each node's cost so far, and how many of its children have none yet.
        let own_cost = |symbol| signature.costs.get(&symbol).map_or(1, |&cost| u64::from(cost));
        let mut costs: Vec<_> = nodes.iter().map(|(_, node)| own_cost(node.symbol)).collect();
        let mut waiting: Vec<_> = nodes.iter().map(|(_, node)| node.children.len()).collect();
        let entry = |at: usize, cost| Reverse((cost, nodes[at].1.symbol, at as u32));
        let mut ready: BinaryHeap<_> =
            (0..nodes.len()).filter(|&at| waiting[at] == 0).map(|at| entry(at, costs[at])).collect();

        let mut best = Cheapest(vec![TermId::NONE; ids]);
        while let Some(Reverse((cost, _, at))) = ready.pop() {
            let (class, node) = nodes[at as usize];
            if best.of(class) != TermId::NONE {
                continue;
            }
            limits.check()?;
            let arguments = best.of_all(&node.children);
            let term = if arguments.is_empty() { node.leaf } else { store.make(node.symbol, &arguments) };
            best.0[usize::from(class)] = term;
            graph.classes.entry(term).or_insert(class);
            if !arguments.is_empty() {
                note(store, node.symbol, &arguments);
            }

            let mut next = last_use[usize::from(class)];
            while next != NO_USE {
                let parent = uses[next as usize].node as usize;
                next = uses[next as usize].previous;
                costs[parent] = costs[parent].saturating_add(cost);
                waiting[parent] -= 1;
                if waiting[parent] == 0 && best.of(nodes[parent].0) == TermId::NONE {
                    ready.push(entry(parent, costs[parent]));
                }
            }
        }
        Ok(best)
    }

    pub(super) fn of(&self, class: Id) -> TermId {
        self.0[usize::from(class)]
    }

    pub(super) fn of_all(&self, classes: &[Id]) -> smallvec::SmallVec<[TermId; 4]> {
        classes.iter().map(|&class| self.of(class)).collect()
    }
}
