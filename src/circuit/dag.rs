//! A circuit as a list of gates, and how one is built.

use hashbrown::HashTable;

use crate::base::hash::{HashMap, hash_words, widen};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

pub(crate) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    Literal(Lit),
    And,
    Or,
}

/// Invariant: children come before their parents, the root is last, and every node is below it. Only a circuit of
/// one node holds a truth constant, which is a gate with no children.
#[derive(Clone, Default)]
pub(crate) struct Dag {
    /// Each gate, and where its children end.
    nodes: Vec<(Gate, usize)>,
    edges: Vec<NodeId>,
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
        self.nodes[node as usize].0
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> &[NodeId] {
        let start = (node as usize).checked_sub(1).map_or(0, |before| self.nodes[before].1);
        &self.edges[start..self.nodes[node as usize].1]
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, Gate, &[NodeId])> {
        (0..self.nodes.len() as NodeId).map(|node| (node, self.gate(node), self.children(node)))
    }

    pub(crate) fn literals(&self) -> impl Iterator<Item = Lit> {
        self.nodes.iter().filter_map(|node| if let Gate::Literal(literal) = node.0 { Some(literal) } else { None })
    }

    pub(crate) fn is_false(&self) -> bool {
        self.gate(self.root()) == Gate::Or && self.edges.is_empty()
    }

    /// Ends a gate whose children have been pushed.
    fn close(&mut self, gate: Gate) -> NodeId {
        self.nodes.push((gate, self.edges.len()));
        self.root()
    }

    /// Appends a gate as it is. A circuit made so may hold truth constants, which [`Dag::project`] folds.
    pub(crate) fn push(&mut self, gate: Gate, children: impl Iterator<Item = NodeId>) -> NodeId {
        self.edges.extend(children);
        self.close(gate)
    }

    /// Evaluates bottom-up. `gate` gets the values so far; each is dropped after its last use.
    pub(crate) fn evaluate<T: Default>(
        &self,
        limits: &Limits,
        mut gate: impl FnMut(NodeId, &[T]) -> T,
    ) -> Result<T, Stop> {
        let mut last_parents = vec![0; self.nodes.len()];
        self.iter()
            .for_each(|(node, _, children)| children.iter().for_each(|&child| last_parents[child as usize] = node));
        let mut values = Vec::with_capacity(self.nodes.len());
        for (node, _, children) in self.iter() {
            limits.check()?;
            values.push(gate(node, &values));
            for &child in children.iter().filter(|&&child| last_parents[child as usize] == node) {
                values[child as usize] = T::default();
            }
        }
        Ok(values.pop().expect("a circuit has a root"))
    }

    /// The circuit with true in place of each literal that is not kept.
    pub(crate) fn project(&self, is_kept: impl Fn(Lit) -> bool) -> Dag {
        let (mut builder, mut new_ids, mut parts) = (Builder::default(), Vec::new(), Vec::new());
        for (_, gate, children) in self.iter() {
            parts.clear();
            parts.extend(children.iter().map(|&child| new_ids[child as usize]));
            new_ids.push(match gate {
                Gate::Literal(literal) if is_kept(literal) => builder.literal(literal),
                Gate::Literal(_) => Builder::TRUE,
                _ => builder.join(gate, &parts),
            });
        }
        builder.finish(new_ids[self.root() as usize])
    }
}

/// Builds a circuit bottom-up, and folds truth constants as it goes.
pub(crate) struct Builder {
    dag: Dag,
    literals: HashMap<Lit, NodeId>,
    /// The conjunctions of three or more literals, each with its hash. They recur, so they are shared.
    cubes: HashTable<(u32, NodeId)>,
}

impl Default for Builder {
    fn default() -> Builder {
        Builder {
            dag: Dag { nodes: vec![(Gate::Or, 0), (Gate::And, 0)], edges: Vec::new() },
            literals: HashMap::default(),
            cubes: HashTable::new(),
        }
    }
}

impl Builder {
    pub(crate) const FALSE: NodeId = 0;
    pub(crate) const TRUE: NodeId = 1;

    pub(crate) fn literal(&mut self, literal: Lit) -> NodeId {
        *self.literals.entry(literal).or_insert_with(|| self.dag.close(Gate::Literal(literal)))
    }

    /// Node ids must fit 31 bits.
    pub(crate) fn is_full(&self) -> bool {
        self.dag.node_count() >= 1 << 30
    }

    pub(crate) fn join(&mut self, gate: Gate, children: &[NodeId]) -> NodeId {
        let (unit, zero) = if gate == Gate::And { (Self::TRUE, Self::FALSE) } else { (Self::FALSE, Self::TRUE) };
        if children.contains(&zero) {
            return zero;
        }
        let start = self.dag.edges.len();
        self.dag.edges.extend(children.iter().filter(|&&child| child != unit));
        let lone = match self.dag.edges[start..] {
            [] => unit,
            [only] => only,
            [a, b] if a == b => a,
            ref many
                if gate == Gate::And
                    && many.len() > 2
                    && many.iter().all(|&it| matches!(self.dag.gate(it), Gate::Literal(_))) =>
            {
                let hash = hash_words(0, many);
                match self.cubes.find(widen(hash), |&(other, cube)| other == hash && self.dag.children(cube) == many) {
                    Some(&(_, cube)) => cube,
                    None => {
                        return self
                            .cubes
                            .insert_unique(widen(hash), (hash, self.dag.close(gate)), |it| widen(it.0))
                            .get()
                            .1;
                    }
                }
            }
            _ => return self.dag.close(gate),
        };
        self.dag.edges.truncate(start);
        lone
    }

    /// Keeps what is below the root. A conjunction whose only parent is a conjunction is merged into it.
    pub(crate) fn finish(self, root: NodeId) -> Dag {
        const MERGED: NodeId = NodeId::MAX;
        let old = self.dag;
        // The parents of each node, and whether one of them is no conjunction.
        let mut uses = vec![(0u32, false); root as usize + 1];
        let mut new_ids = vec![0; root as usize + 1];
        uses[root as usize] = (1, true);
        for node in (0..=root).rev() {
            let ((count, must_stay), children) = (uses[node as usize], old.children(node));
            if count == 0 {
                continue;
            }
            let is_and = old.gate(node) == Gate::And;
            let merges = is_and && !must_stay && count == 1;
            new_ids[node as usize] = if merges { MERGED } else { 0 };
            for &child in children {
                uses[child as usize] = (uses[child as usize].0.saturating_add(1), uses[child as usize].1 || !is_and);
            }
        }
        let (mut dag, mut pending) = (Dag::default(), Vec::<NodeId>::new());
        for node in (0..=root).filter(|&node| uses[node as usize].0 > 0) {
            if new_ids[node as usize] == MERGED {
                continue;
            }
            pending.extend(old.children(node).iter().rev());
            while let Some(child) = pending.pop() {
                match new_ids[child as usize] {
                    MERGED => pending.extend(old.children(child).iter().rev()),
                    id => dag.edges.push(id),
                }
            }
            new_ids[node as usize] = dag.close(old.gate(node));
        }
        dag
    }
}
