//! A discrimination tree of the atoms with variables, to find those of which another atom is an instance.
//!
//! An atom stays in it when it leaves the branch. A path ignores which variable is which, so what it finds is matched.
//!
//! See McCune, "Experiments with Discrimination-Tree Indexing and Path Indexing for Term Retrieval", 1992.

use smallvec::SmallVec;

use super::atom::Atom;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::term::{Symbol, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Variable,
    Ground(TermId),
    Into(Symbol),
}

/// The end of a list of terms, and the root of the tree.
const NIL: u32 = 0;

#[derive(Default)]
pub(super) struct Generalisations {
    /// The n-th edge leads to node n.
    edges: HashMap<(u32, Step), u32>,
    leaves: HashMap<u32, SmallVec<[Atom; 2]>>,
    /// Lists of the terms that a search has yet to pass, as a term and the rest. They count from 1.
    cells: Vec<(TermId, u32)>,
    pending: Vec<(u32, u32)>,
}

impl Generalisations {
    pub(super) fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    pub(super) fn insert(&mut self, bank: &mut Bank<'_>, term: TermId, atom: Atom) -> Result<(), Stop> {
        let mut node = NIL;
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            bank.tick()?;
            let step = match bank.as_variable(term) {
                Some(_) => Step::Variable,
                None if bank.is_ground(term) => Step::Ground(term),
                None => {
                    pending.extend(bank.arguments(term).iter().rev());
                    Step::Into(bank.store.symbol(term))
                }
            };
            let new = self.edges.len() as u32 + 1;
            node = *self.edges.entry((node, step)).or_insert(new);
        }
        let atoms = self.leaves.entry(node).or_default();
        if !atoms.contains(&atom) {
            atoms.push(atom);
        }
        Ok(())
    }

    /// The first atom that may be more general than the term, and passes the test.
    pub(super) fn find(
        &mut self,
        bank: &mut Bank<'_>,
        term: TermId,
        mut test: impl FnMut(&mut Bank<'_>, Atom) -> Result<bool, Stop>,
    ) -> Result<Option<Atom>, Stop> {
        self.cells.clear();
        self.cells.push((term, NIL));
        self.pending.clear();
        self.pending.push((NIL, 1));
        while let Some((node, list)) = self.pending.pop() {
            bank.tick()?;
            if list == NIL {
                for &atom in self.leaves.get(&node).into_iter().flatten() {
                    if test(bank, atom)? {
                        return Ok(Some(atom));
                    }
                }
                continue;
            }
            let (term, rest) = self.cells[list as usize - 1];
            let child = |step| self.edges.get(&(node, step)).copied();
            if let Some(inner) = child(Step::Into(bank.store.symbol(term))) {
                let list = bank.arguments(term).iter().rev().fold(rest, |rest, &argument| {
                    self.cells.push((argument, rest));
                    self.cells.len() as u32
                });
                self.pending.push((inner, list));
            }
            let steps = bank.is_ground(term).then_some(Step::Ground(term)).into_iter().chain([Step::Variable]);
            self.pending.extend(steps.filter_map(child).map(|next| (next, rest)));
        }
        Ok(None)
    }
}
