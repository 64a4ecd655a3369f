//! The leafy formula of a tableau (Wernhard 2007): `L / F` gives `L`, and `L // F` gives `L & F`.
//!
//! It is not built as a term. It is folded into a circuit or a count, and where the rules cannot tell, each
//! subtableau is folded as soon as it is finished. A small *digest* then stands in its place.

use super::operators::Tableau;
use super::primitives::Logic;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::circuit::Gate;
use crate::formula::Shape;
use crate::sat::Lit;
use crate::term::{Store, Symbol, TermId};

/// A subtableau with digests for children has fewer terms than this, and is not worth a table of those seen.
const SMALL_WALK: usize = 200;

/// What a leafy formula is folded into.
pub(super) trait Algebra {
    type Value: Clone;

    /// The literal is over the positions of the logic's atoms.
    fn literal(&mut self, literal: Lit, logic: &Logic) -> Result<Self::Value, Error>;
    fn join(&mut self, gate: Gate, parts: &[Self::Value]) -> Result<Self::Value, Error>;
    /// A packed term or one with no arguments but integers, with [`Symbol::DIGEST`] on top.
    fn digest(&mut self, value: &Self::Value, store: &mut Store) -> TermId;
    fn recall(&self, digest: TermId, store: &Store) -> Self::Value;
}

/// A term whose parts are being folded.
#[derive(Clone, Copy)]
struct Open {
    term: TermId,
    gate: Gate,
    /// Where its parts start in `parts`, and their values in `values`.
    first_part: usize,
    first_value: usize,
}

/// This runs for every decision of a compiler, so it keeps its stacks and does not use the general `fold`.
pub(super) struct Leafy<A: Algebra> {
    pub(super) algebra: A,
    tableau: Tableau,
    open: Vec<Open>,
    parts: Vec<TermId>,
    values: Vec<A::Value>,
}

impl<A: Algebra> Leafy<A> {
    pub(super) fn new(algebra: A, tableau: Tableau) -> Leafy<A> {
        Leafy { algebra, tableau, open: Vec::new(), parts: Vec::new(), values: Vec::new() }
    }

    /// Makes it fit for use again after an error.
    pub(super) fn reset(&mut self) {
        self.open.clear();
        self.parts.clear();
        self.values.clear();
    }

    /// The digest of a finished inner node. Any other term stays.
    pub(super) fn digest(&mut self, term: TermId, logic: &mut Logic, store: &mut Store) -> Result<TermId, Error> {
        let is_pair = store.symbol(term) == logic.words.and && store.width(term) == 2;
        if !(is_pair && store.flat_arguments(term).iter().any(|&member| store.symbol(member) == self.tableau.node)) {
            return Ok(term);
        }
        let value = self.fold(term, SMALL_WALK, logic, store)?;
        Ok(self.algebra.digest(&value, store))
    }

    /// The value of the finished tableau. Equal subtableaux are folded once, and so are one node of a circuit.
    pub(super) fn fold_whole(&mut self, root: TermId, logic: &mut Logic, store: &mut Store) -> Result<A::Value, Error> {
        self.fold(root, 0, logic, store)
    }

    /// The values of terms are noted once more than `unnoted` have been opened.
    fn fold(&mut self, root: TermId, unnoted: usize, logic: &mut Logic, store: &mut Store) -> Result<A::Value, Error> {
        let mut known: HashMap<TermId, A::Value> = HashMap::default();
        let mut opened = 0;
        self.parts.push(root);
        self.open.push(Open { term: TermId::NONE, gate: Gate::And, first_part: 0, first_value: 0 });

        while let Some(&open) = self.open.last() {
            let done = self.values.len() - open.first_value;
            let Some(&part) = self.parts.get(open.first_part + done) else {
                self.close(open)?;
                if opened > unnoted {
                    known.insert(open.term, self.values[open.first_value].clone());
                }
                continue;
            };

            let symbol = store.symbol(part);
            let part = if symbol == self.tableau.node { store.flat_arguments(part)[0] } else { part };
            if symbol == Symbol::DIGEST {
                self.values.push(self.algebra.recall(part, store));
            } else if let Some(literal) = self.as_literal(part, logic, store)? {
                self.values.push(self.algebra.literal(literal, logic)?);
            } else if opened > unnoted
                && let Some(value) = known.get(&part)
            {
                self.values.push(value.clone());
            } else {
                opened += 1;
                let first_part = self.parts.len();
                let gate = self.push_parts(part, logic, store)?;
                self.open.push(Open { term: part, gate, first_part, first_value: self.values.len() });
            }
        }
        Ok(self.values.pop().expect("the root has a value"))
    }

    /// Leaves the value of the newest open term in the place of those of its parts.
    #[inline]
    fn close(&mut self, open: Open) -> Result<(), Error> {
        if self.values.len() != open.first_value + 1 {
            let value = self.algebra.join(open.gate, &self.values[open.first_value..])?;
            self.values.truncate(open.first_value);
            self.values.push(value);
        }
        self.parts.truncate(open.first_part);
        self.open.pop();
        Ok(())
    }

    #[inline]
    fn as_literal(&self, term: TermId, logic: &Logic, store: &Store) -> Result<Option<Lit>, Error> {
        if [self.tableau.leaf, self.tableau.node].contains(&store.symbol(term)) {
            return Ok(None);
        }
        let Some((atom, is_positive)) = logic.words.as_literal(store, term) else { return Ok(None) };
        let position = logic.scopes.atoms.get_index_of(&atom).ok_or_else(|| stray(store, atom))?;
        Ok(Some(Lit::new(position, is_positive)))
    }

    /// Appends the terms that give the children of a term's gate, and gives that gate.
    fn push_parts(&mut self, term: TermId, logic: &mut Logic, store: &mut Store) -> Result<Gate, Error> {
        logic.limits.check()?;
        let truth = logic.words.truth(true);
        match logic.words.shape(store, term) {
            shape @ (Shape::And | Shape::Or) if !store.is_packed(term) => {
                let first = self.parts.len();
                store.append_arguments(term, &mut self.parts);

                // A node's label goes first, so that its decision is found at once.
                let is_label = |&part: &TermId| store.symbol(part) == self.tableau.node;
                if let Some(at) = self.parts[first..].iter().take(2).position(is_label) {
                    self.parts.swap(first, first + at);
                    if store.flat_arguments(self.parts[first])[0] == truth && shape == Shape::And {
                        self.parts.swap_remove(first);
                    }
                }
                return Ok(if shape == Shape::And { Gate::And } else { Gate::Or });
            }
            Shape::Atom if store.symbol(term) == self.tableau.leaf => {
                self.parts.extend(store.flat_arguments(term).iter().filter(|&&label| label != truth));
            }
            Shape::Atom => return Err(stray(store, term)),
            _ => self.parts.push(logic.clean(store, term)?),
        }
        Ok(Gate::And)
    }
}

pub(super) fn stray(store: &Store, term: TermId) -> Error {
    let name = store.symbols.name(store.symbol(term));
    let arguments = if store.is_constant(term) { "" } else { "(...)" };
    Error::Incomplete(format!(
        "the rules left `{name}{arguments}`, which is neither a tableau nor an atom of the input"
    ))
}
