//! A circuit as a list of gates.

use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

pub(crate) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    Literal(Lit),
    And,
    Or,
}

impl Gate {
    pub(super) fn literal(self) -> Option<Lit> {
        if let Gate::Literal(literal) = self { Some(literal) } else { None }
    }
}

#[derive(Clone, Copy)]
struct Node {
    gate: Gate,
    /// Where its children end among the edges. They start where those of the node before it end.
    end: usize,
}

/// Invariant: children come before their parents, the root is last, and every node is below it. Only a circuit of
/// one node holds a truth constant, which is a gate with no children.
#[derive(Clone, Default)]
pub(crate) struct Dag {
    nodes: Vec<Node>,
    /// The children of each node in turn. Those after the last node's belong to the gate that is being built.
    pub(super) edges: Vec<NodeId>,
}

impl Dag {
    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn root(&self) -> NodeId {
        self.nodes.len() as NodeId - 1
    }

    #[inline]
    pub(crate) fn gate(&self, node: NodeId) -> Gate {
        self.nodes[node as usize].gate
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> &[NodeId] {
        let node = node as usize;
        let start = if node == 0 { 0 } else { self.nodes[node - 1].end };
        &self.edges[start..self.nodes[node].end]
    }

    /// Each node with its gate and its children, from the leaves up.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, Gate, &[NodeId])> {
        (0..self.nodes.len() as NodeId).map(|node| (node, self.gate(node), self.children(node)))
    }

    pub(crate) fn literals(&self) -> impl Iterator<Item = Lit> {
        self.nodes.iter().filter_map(|node| node.gate.literal())
    }

    pub(crate) fn is_false(&self) -> bool {
        self.gate(self.root()) == Gate::Or && self.edges.is_empty()
    }

    /// Ends a gate whose children have been pushed onto the edges.
    pub(super) fn close(&mut self, gate: Gate) -> NodeId {
        self.nodes.push(Node { gate, end: self.edges.len() });
        self.root()
    }

    /// Appends a gate as it is. A circuit made so may hold truth constants, which [`Dag::project`] folds.
    pub(crate) fn push(&mut self, gate: Gate, children: impl Iterator<Item = NodeId>) -> NodeId {
        self.edges.extend(children);
        self.close(gate)
    }

    /// Gives each variable a new number. No two may get the same.
    pub(super) fn renumber(&mut self, new_number: impl Fn(usize) -> usize) {
        for node in &mut self.nodes {
            if let Gate::Literal(literal) = &mut node.gate {
                *literal = literal.on(new_number(literal.variable()));
            }
        }
    }

    /// Evaluates bottom-up. `value` gets a node and the values so far; each is dropped after its last use.
    pub(crate) fn evaluate<T: Default>(
        &self,
        limits: &Limits,
        mut value: impl FnMut(NodeId, &[T]) -> T,
    ) -> Result<T, Stop> {
        let mut last_parents = vec![0; self.nodes.len()];
        for (node, _, children) in self.iter() {
            for &child in children {
                last_parents[child as usize] = node;
            }
        }

        let mut values = Vec::with_capacity(self.nodes.len());
        for (node, _, children) in self.iter() {
            limits.check()?;
            values.push(value(node, &values));
            for &child in children {
                if last_parents[child as usize] == node {
                    values[child as usize] = T::default();
                }
            }
        }
        Ok(values.pop().expect("a circuit has a root"))
    }
}
