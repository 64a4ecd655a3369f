//! A circuit as a file has it: in any order, and perhaps with cycles and with nodes that the root does not reach.

use super::line::CUT_SHORT;
use crate::base::hash::HashMap;
use crate::base::source::Fault;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::Lit;

/// Where a node stands in the file.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) number: u32,
    /// Of the start of its line.
    pub(crate) offset: usize,
}

impl Origin {
    /// It marks the node's whole line.
    pub(super) fn fault(self, predicate: &str) -> Fault {
        Fault::new(self.offset..usize::MAX, format!("node {} {predicate}", self.number))
    }

    pub(super) fn unreached(self) -> Fault {
        self.fault("is not below the root").help(CUT_SHORT)
    }
}

#[derive(Clone, Copy)]
struct Edge {
    parent: NodeId,
    child: NodeId,
}

#[derive(Default)]
pub(super) struct Graph {
    gates: Vec<Gate>,
    origins: Vec<Origin>,
    edges: Vec<Edge>,
    literals: HashMap<Lit, NodeId>,
}

/// What is below the root, children first.
pub(super) struct Sorted {
    pub(super) dag: Dag,
    pub(super) origins: Vec<Origin>,
    pub(super) unreached: Vec<Origin>,
}

/// A node on the path from the root.
struct Visit {
    node: usize,
    next_edge: usize,
}

impl Graph {
    pub(super) fn node_count(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn origin(&self, node: NodeId) -> Origin {
        self.origins[node as usize]
    }

    pub(super) fn add(&mut self, gate: Gate, origin: Origin) -> NodeId {
        self.gates.push(gate);
        self.origins.push(origin);
        self.gates.len() as NodeId - 1
    }

    /// The one node of a literal.
    pub(super) fn literal(&mut self, literal: Lit, origin: Origin) -> NodeId {
        if let Some(&node) = self.literals.get(&literal) {
            return node;
        }
        let node = self.add(Gate::Literal(literal), origin);
        self.literals.insert(literal, node);
        node
    }

    pub(super) fn connect(&mut self, parent: NodeId, child: NodeId) {
        self.edges.push(Edge { parent, child });
    }

    /// Sorts depth first, which keeps the variables of a subcircuit together. A cycle is a fault.
    pub(super) fn sort(mut self, root: NodeId) -> Result<Sorted, Fault> {
        // In place of a node's new id.
        const UNSEEN: NodeId = NodeId::MAX;
        const ON_PATH: NodeId = UNSEEN - 1;

        // The edges of node `n` are those from `starts[n]` up to `starts[n + 1]`.
        self.edges.sort_by_key(|edge| edge.parent);
        let mut starts = vec![0; self.gates.len() + 1];
        for edge in &self.edges {
            starts[edge.parent as usize + 1] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }

        let mut sorted = Sorted { dag: Dag::default(), origins: Vec::new(), unreached: Vec::new() };
        let mut new_ids = vec![UNSEEN; self.gates.len()];
        new_ids[root as usize] = ON_PATH;
        let mut path = vec![Visit { node: root as usize, next_edge: starts[root as usize] }];
        while let Some(Visit { node, next_edge }) = path.pop() {
            if next_edge == starts[node + 1] {
                let children = self.edges[starts[node]..next_edge].iter().map(|edge| new_ids[edge.child as usize]);
                new_ids[node] = sorted.dag.push(self.gates[node], children);
                sorted.origins.push(self.origins[node]);
                continue;
            }
            path.push(Visit { node, next_edge: next_edge + 1 });
            let child = self.edges[next_edge].child as usize;
            if new_ids[child] == ON_PATH {
                return Err(self.origins[child].fault("lies on a cycle"));
            }
            if new_ids[child] == UNSEEN {
                new_ids[child] = ON_PATH;
                path.push(Visit { node: child, next_edge: starts[child] });
            }
        }

        for (&new_id, &origin) in new_ids.iter().zip(&self.origins) {
            if new_id == UNSEEN {
                sorted.unreached.push(origin);
            }
        }
        Ok(sorted)
    }
}
