//! Building a circuit from the leaves up.

use hashbrown::HashTable;

use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::{HashMap, hash_words, widen};
use crate::sat::Lit;

/// Folds truth constants as it goes, and makes each literal once.
pub(crate) struct Builder {
    /// It may have nodes that the root will not reach.
    dag: Dag,
    literals: HashMap<Lit, NodeId>,
    /// The conjunctions of three or more literals. They recur, so they are shared.
    cubes: HashTable<Cube>,
}

struct Cube {
    hash: u32,
    node: NodeId,
}

/// What becomes of a node in the finished circuit, by the parents that it has below the root.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Dropped,
    /// It is a conjunction whose only parent is a conjunction, which takes over its children.
    Merged,
    Kept,
}

impl Default for Builder {
    fn default() -> Builder {
        let mut dag = Dag::default();
        assert_eq!([dag.close(Gate::Or), dag.close(Gate::And)], [Builder::FALSE, Builder::TRUE]);
        Builder { dag, literals: HashMap::default(), cubes: HashTable::new() }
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

    /// The conjunction or the disjunction of the children.
    pub(crate) fn join(&mut self, gate: Gate, children: &[NodeId]) -> NodeId {
        let (neutral, absorbing) =
            if gate == Gate::And { (Self::TRUE, Self::FALSE) } else { (Self::FALSE, Self::TRUE) };
        if children.contains(&absorbing) {
            return absorbing;
        }

        // The children are put where a new gate would have them, and are taken back if none is needed.
        let start = self.dag.edges.len();
        self.dag.edges.extend(children.iter().filter(|&&child| child != neutral));
        let existing = match self.dag.edges[start..] {
            [] => neutral,
            [only] => only,
            [first, second] if first == second => first,
            ref literals if gate == Gate::And && self.is_cube(literals) => {
                let hash = hash_words(0, literals);
                let is_same = |cube: &Cube| cube.hash == hash && self.dag.children(cube.node) == literals;
                let Some(cube) = self.cubes.find(widen(hash), is_same) else {
                    let node = self.dag.close(gate);
                    self.cubes.insert_unique(widen(hash), Cube { hash, node }, |cube| widen(cube.hash));
                    return node;
                };
                cube.node
            }
            _ => return self.dag.close(gate),
        };
        self.dag.edges.truncate(start);
        existing
    }

    /// Adds a circuit, with a truth constant for each literal that has a value. Gives its root.
    pub(super) fn copy(&mut self, dag: &Dag, value: impl Fn(Lit) -> Option<bool>) -> NodeId {
        let mut new_ids = Vec::new();
        let mut parts = Vec::new();
        for (_, gate, children) in dag.iter() {
            parts.clear();
            parts.extend(children.iter().map(|&child| new_ids[child as usize]));
            new_ids.push(match gate {
                Gate::Literal(literal) => match value(literal) {
                    None => self.literal(literal),
                    Some(true) => Builder::TRUE,
                    Some(false) => Builder::FALSE,
                },
                _ => self.join(gate, &parts),
            });
        }
        new_ids[dag.root() as usize]
    }

    fn is_cube(&self, conjuncts: &[NodeId]) -> bool {
        conjuncts.len() > 2 && conjuncts.iter().all(|&node| self.dag.gate(node).literal().is_some())
    }

    /// Keeps what is below the root. A conjunction whose only parent is a conjunction is merged into it.
    pub(crate) fn finish(self, root: NodeId) -> Dag {
        let old = self.dag;

        // From the root down, so that a node has seen all its parents before it visits its children.
        let mut fates = vec![Fate::Dropped; root as usize + 1];
        fates[root as usize] = Fate::Kept;
        for node in (0..=root).rev() {
            if fates[node as usize] == Fate::Dropped {
                continue;
            }
            for &child in old.children(node) {
                let is_first_parent = fates[child as usize] == Fate::Dropped;
                let merges = is_first_parent && old.gate(node) == Gate::And && old.gate(child) == Gate::And;
                fates[child as usize] = if merges { Fate::Merged } else { Fate::Kept };
            }
        }

        let mut dag = Dag::default();
        let mut new_ids = vec![0; root as usize + 1];
        let mut pending: Vec<NodeId> = Vec::new();
        for node in (0..=root).filter(|&node| fates[node as usize] == Fate::Kept) {
            pending.extend(old.children(node).iter().rev());
            while let Some(child) = pending.pop() {
                if fates[child as usize] == Fate::Merged {
                    pending.extend(old.children(child).iter().rev());
                } else {
                    dag.edges.push(new_ids[child as usize]);
                }
            }
            new_ids[node as usize] = dag.close(old.gate(node));
        }
        dag
    }
}

impl Dag {
    /// The circuit with true in place of each literal that is not kept.
    pub(crate) fn project(&self, is_kept: impl Fn(Lit) -> bool) -> Dag {
        let mut builder = Builder::default();
        let root = builder.copy(self, |literal| (!is_kept(literal)).then_some(true));
        builder.finish(root)
    }
}
