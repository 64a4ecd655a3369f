//! A circuit as a file has it: in any order, and perhaps with cycles and with nodes that the root does not reach.

use crate::base::hash::HashMap;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::sat::Lit;

/// Where a node stands in the file.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) number: u32,
    pub(crate) offset: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) gates: Vec<Gate>,
    pub(super) origins: Vec<Origin>,
    /// From parent to child.
    pub(super) edges: Vec<(NodeId, NodeId)>,
    literals: HashMap<Lit, NodeId>,
}

/// What is below the root, children first.
pub(super) struct Sorted {
    pub(super) dag: Dag,
    pub(super) origins: Vec<Origin>,
    pub(super) unreached: Vec<Origin>,
}

impl Graph {
    pub(super) fn add(&mut self, gate: Gate, origin: Origin) -> NodeId {
        self.gates.push(gate);
        self.origins.push(origin);
        self.gates.len() as NodeId - 1
    }

    pub(super) fn literal(&mut self, literal: Lit, origin: Origin) -> NodeId {
        self.literals.get(&literal).copied().unwrap_or_else(|| {
            let node = self.add(Gate::Literal(literal), origin);
            self.literals.insert(literal, node);
            node
        })
    }

    /// Sorts depth first, which keeps the variables of a subcircuit together. The error is a node on a cycle.
    pub(super) fn sort(mut self, root: NodeId) -> Result<Sorted, Origin> {
        const NEW: NodeId = NodeId::MAX;
        const OPEN: NodeId = NEW - 1;
        self.edges.sort_by_key(|edge| edge.0);
        let mut starts = vec![0; self.gates.len() + 1];
        self.edges.iter().for_each(|edge| starts[edge.0 as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);

        let (mut dag, mut origins, mut new_ids) = (Dag::default(), Vec::new(), vec![NEW; self.gates.len()]);
        let mut path = vec![(root as usize, starts[root as usize])];
        new_ids[root as usize] = OPEN;
        while let Some((node, next)) = path.pop() {
            if next == starts[node + 1] {
                let children = self.edges[starts[node]..next].iter().map(|edge| new_ids[edge.1 as usize]);
                new_ids[node] = dag.push(self.gates[node], children);
                origins.push(self.origins[node]);
                continue;
            }
            path.push((node, next + 1));
            let child = self.edges[next].1 as usize;
            match new_ids[child] {
                OPEN => return Err(self.origins[child]),
                NEW => {
                    new_ids[child] = OPEN;
                    path.push((child, starts[child]));
                }
                _ => {}
            }
        }
        let unreached = (0..new_ids.len()).filter(|&node| new_ids[node] == NEW);
        Ok(Sorted { dag, origins, unreached: unreached.map(|node| self.origins[node]).collect() })
    }
}
