//! The leafy formula of a tableau, as a circuit: `L / F` gives `L`, and `L // F` gives `L & F`.

use crate::circuit::{Builder, Dag, Gate, NodeId};
use crate::error::Error;
use crate::language::Signature;
use crate::limits::Limits;
use crate::logic::{Lit, Logic, Shape};
use crate::term::{Store, Symbol, TermId, Theory};

const UNSEEN: NodeId = NodeId::MAX;

/// The operators of `use tableau`.
#[derive(Clone, Copy)]
pub(super) struct Tableau {
    pub(super) compile: Symbol,
    pub(super) leaf: Symbol,
    pub(super) node: Symbol,
}

impl Tableau {
    pub(super) fn find(signature: &Signature, store: &Store) -> Option<Tableau> {
        let symbol = |name, arity| signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity));
        Some(Tableau {
            compile: symbol("compile", 1)?,
            leaf: symbol("tableau'leaf", 2)?,
            node: symbol("tableau'node", 2)?,
        })
    }
}

pub(super) struct Leafy<'a> {
    pub(super) tableau: Tableau,
    pub(super) logic: &'a mut Logic,
    pub(super) store: &'a mut Store,
    /// The variable of each of the scopes' atoms.
    pub(super) numbers: &'a [usize],
    pub(super) limits: &'a Limits,
}

impl Leafy<'_> {
    /// Tableaux have millions of nodes, so this keeps its results in a dense table and not in `fold`'s map.
    pub(super) fn circuit(&mut self, root: TermId) -> Result<Dag, Error> {
        let mut builder = Builder::default();
        let mut known = vec![UNSEEN; self.store.capacity()];
        // Each open term with its gate, and where its parts start in `parts` and their nodes in `nodes`.
        let mut open = vec![(TermId::NONE, Gate::And, 0, 0)];
        let (mut parts, mut nodes) = (vec![root], Vec::new());
        while let Some(&(term, gate, first_part, first_node)) = open.last() {
            if let Some(&part) = parts.get(first_part + nodes.len() - first_node) {
                match known.get(part.index()) {
                    Some(&node) if node != UNSEEN => nodes.push(node),
                    _ => {
                        let first = parts.len();
                        open.push((part, self.open(part, &mut parts)?, first, nodes.len()));
                    }
                }
                continue;
            }
            let node = if let Gate::Literal(literal) = gate {
                builder.literal(literal)
            } else {
                builder.join(gate, &nodes[first_node..])
            };
            known.resize(self.store.capacity(), UNSEEN);
            known[term.index()] = node;
            parts.truncate(first_part);
            nodes.truncate(first_node);
            nodes.push(node);
            open.pop();
        }
        Ok(builder.finish(nodes[0]))
    }

    /// The gate that a term gives. Appends the terms that give its children.
    fn open(&mut self, term: TermId, parts: &mut Vec<TermId>) -> Result<Gate, Error> {
        self.limits.check()?;
        let (words, symbol) = (self.logic.words, self.store.symbol(term));
        if symbol == self.tableau.leaf || symbol == self.tableau.node {
            parts.extend(&self.store.flat_arguments(term)[..if symbol == self.tableau.leaf { 2 } else { 1 }]);
            return Ok(Gate::And);
        }
        match words.shape(self.store, term) {
            shape @ (Shape::And | Shape::Or) if !self.store.is_packed(term) => {
                let first = parts.len();
                self.store.append_arguments(term, parts);
                // A node's label goes first, so that a reader finds the decision at once.
                if let Some(at) =
                    parts[first..].iter().take(2).position(|&part| self.store.symbol(part) == self.tableau.node)
                {
                    parts.swap(first, first + at);
                }
                Ok(if shape == Shape::And { Gate::And } else { Gate::Or })
            }
            _ => match words.as_literal(self.store, term) {
                Some((atom, is_positive)) => Ok(Gate::Literal(Lit::new(self.variable(atom)?, is_positive))),
                None => {
                    parts.push(self.logic.clean(self.store, term)?);
                    Ok(Gate::And)
                }
            },
        }
    }

    fn variable(&self, atom: TermId) -> Result<usize, Error> {
        self.logic
            .scopes
            .atoms
            .get_index_of(&atom)
            .map(|position| self.numbers[position])
            .ok_or_else(|| stray(self.store, atom))
    }
}

pub(super) fn stray(store: &Store, term: TermId) -> Error {
    let (name, arguments) =
        (store.symbols.name(store.symbol(term)), if store.is_constant(term) { "" } else { "(...)" });
    Error::Incomplete(format!(
        "the rules left `{name}{arguments}`, which is neither a tableau nor an atom of the input"
    ))
}
