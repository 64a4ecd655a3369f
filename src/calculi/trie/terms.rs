//! Tries as the terms of `rules/ri-trie.rules`, and back.

use super::nodes::{ABSENT, FIRST_INNER, LEAF, NodeId, Nodes};
use crate::language::Signature;
use crate::sat::{Clauses, Lit};
use crate::term::{Store, Symbol, TermId, Theory};

/// The operators that tries and lists are made of.
#[derive(Clone, Copy)]
pub(super) struct Constructors {
    node: Symbol,
    cons: Symbol,
    /// Pinned, as are the next two.
    absent: TermId,
    leaf: TermId,
    end: TermId,
}

impl Constructors {
    /// `None` unless they are declared as the bundled file declares them.
    pub(super) fn find(signature: &Signature, store: &mut Store) -> Option<Constructors> {
        let symbol = |name, arity| signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity));
        let node = symbol("t", 3)?;
        let cons = symbol("trie'cons", 2)?;
        let [absent, leaf, end] = [symbol("absent", 0)?, symbol("leaf", 0)?, symbol("end", 0)?].map(|symbol| {
            let constant = store.constant(symbol);
            store.pin(constant)
        });
        Some(Constructors { node, cons, absent, leaf, end })
    }

    pub(super) fn list(&self, store: &mut Store, members: &[TermId]) -> TermId {
        members.iter().rfold(self.end, |rest, &member| store.make_ordered(self.cons, &[member, rest]))
    }

    pub(super) fn trie(&self, store: &mut Store, nodes: &Nodes) -> TermId {
        nodes.fold(self.absent, self.leaf, |children| store.make_ordered(self.node, &children))
    }

    /// The trie whose branches are just these clauses. Each is sorted, and a variable is its place in the order.
    pub(super) fn clauses(&self, store: &mut Store, clauses: &Clauses) -> TermId {
        /// The clauses that share a prefix, whose later branches are already in `built`.
        struct Fork {
            /// The literal that ends the prefix.
            label: Option<Lit>,
            /// The children of the node for the variable `level`. Those for earlier variables are still to come.
            built: [TermId; 3],
            level: Option<usize>,
        }
        let fork = |label| Fork { label, built: [self.absent; 3], level: None };
        // The trie for the variables from `level` on.
        let lift = |store: &mut Store, fork: &Fork, level: usize| match fork.level {
            Some(last) if fork.built[2] != self.leaf => {
                let bottom = store.make_ordered(self.node, &fork.built);
                (level..last).fold(bottom, |rest, _| store.make_ordered(self.node, &[self.absent, self.absent, rest]))
            }
            _ => fork.built[2],
        };
        let close = |store: &mut Store, path: &mut Vec<Fork>| {
            let done = path.pop().expect("the root is never closed");
            let label = done.label.expect("only the root has no label");
            let below = lift(store, &done, label.variable() + 1);
            let parent = path.last_mut().expect("the root is never closed");
            if parent.level != Some(label.variable()) {
                parent.built = [self.absent, self.absent, lift(store, parent, label.variable() + 1)];
                parent.level = Some(label.variable());
            }
            parent.built[usize::from(!label.is_positive())] = below;
        };

        let mut sorted: Vec<&[Lit]> = clauses.iter().collect();
        sorted.sort_unstable();
        let mut path = vec![fork(None)];
        // From the last, so that each fork grows upwards, and a clause comes after those that it is a prefix of.
        for clause in sorted.into_iter().rev() {
            let shared = path[1..].iter().zip(clause).take_while(|(fork, it)| fork.label == Some(**it)).count();
            for _ in shared + 1..path.len() {
                close(store, &mut path);
            }
            path.extend(clause[shared..].iter().map(|&literal| fork(Some(literal))));
            path[clause.len()].built[2] = self.leaf;
        }
        for _ in 1..path.len() {
            close(store, &mut path);
        }
        lift(store, &path[0], 0)
    }

    /// The trie that a term is, or else a subterm that is none.
    pub(super) fn nodes(&self, store: &Store, root: TermId) -> Result<Nodes, TermId> {
        const UNSEEN: NodeId = NodeId::MAX;
        let mut ids = vec![UNSEEN; store.capacity()];
        ids[self.absent.index()] = ABSENT;
        ids[self.leaf.index()] = LEAF;
        let id = |ids: &[NodeId], term: TermId| ids.get(term.index()).copied().unwrap_or(UNSEEN);
        let mut inner = Vec::new();
        let mut path = vec![root];
        while let Some(&term) = path.last().filter(|_| id(&ids, root) == UNSEEN) {
            if store.symbol(term) != self.node {
                return Err(term);
            }
            let children = store.flat_arguments(term);
            if let Some(&unseen) = children.iter().find(|&&child| id(&ids, child) == UNSEEN) {
                path.push(unseen);
            } else {
                ids[term.index()] = FIRST_INNER + inner.len() as NodeId;
                inner.push([0, 1, 2].map(|at| id(&ids, children[at])));
                path.pop();
            }
        }
        Ok(Nodes { inner, root: id(&ids, root) })
    }
}
