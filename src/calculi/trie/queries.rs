//! Building, updating and asking reduced implicate tries.

use std::io::Write;
use std::sync::OnceLock;

use super::lookup::Lookup;
use super::nodes::Nodes;
use super::order::Atoms;
use super::size::TrieSize;
use super::{draw, file, input};
use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::base::source::Source;
use crate::formula::Formula;
use crate::sat::{Lit, tidy};

/// A reduced implicate trie with its variable order. A [`TrieBuilder`](crate::TrieBuilder) makes one, and has an example.
///
/// Two tries are equal if they have the same order and their formulas are equivalent.
#[derive(Clone, Debug)]
pub struct Trie {
    pub(super) atoms: Atoms,
    pub(super) nodes: Nodes,
    /// Made for the first query.
    pub(super) lookup: OnceLock<Lookup>,
}

impl PartialEq for Trie {
    fn eq(&self, other: &Trie) -> bool {
        self.atoms == other.atoms && self.nodes == other.nodes
    }
}

impl Eq for Trie {}

/// What [`Trie::query`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrieAnswers {
    /// For each clause, whether it is an implicate.
    pub implied: Vec<bool>,
    /// The variables of the clauses that the trie lacks. Its formula says nothing of them.
    pub unknown: Vec<String>,
}

impl Trie {
    pub(super) fn new(atoms: Atoms, nodes: Nodes) -> Trie {
        Trie { atoms, nodes, lookup: OnceLock::new() }
    }

    /// Reads what [`Trie::write`] wrote. A truncated, damaged or newer file is an error that says so.
    pub fn read(source: &Source) -> Result<Trie, Error> {
        file::read(source).map(|(atoms, nodes)| Trie::new(atoms, nodes))
    }

    /// Writes a trie file, with its version, order and checksum.
    pub fn write(&self, out: &mut dyn Write) -> Result<(), Error> {
        Ok(file::write(&self.atoms, &self.nodes, out)?)
    }

    /// The variables in their order. Those of DIMACS input are `x1`, `x2` and so on.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.atoms.0.iter().map(String::as_str)
    }

    /// The shared nodes, with `+`, `-` and `0` on the edges. A node shows the variables that it stands for.
    pub fn picture(&self) -> Picture {
        draw::picture(&self.atoms, &self.nodes)
    }

    /// The label-inferred nodes, with sharing.
    pub fn node_count(&self) -> usize {
        self.nodes.count()
    }

    /// Counts its nodes in the other representations too, and its branches.
    pub fn size(&self) -> TrieSize {
        self.nodes.size()
    }

    /// Asks about each clause of a DIMACS file, or of a text in which `;` separates them. The time for a clause does
    /// not depend on the number of nodes.
    pub fn query(&self, clauses: &Formula) -> Result<TrieAnswers, Error> {
        let (names, clauses) = input::queries(clauses, &self.atoms)?;
        let places: Vec<_> = names.iter().map(|name| self.atoms.0.get_index_of(name)).collect();
        let lookup = self.lookup.get_or_init(|| Lookup::new(&self.nodes));
        let mut known = Vec::new();
        let mut is_implied = |clause: &[Lit]| {
            known.clear();
            known.extend(clause.iter().filter_map(|it| Some(it.on(places[it.variable()]?))));
            !tidy(&mut known) || lookup.is_implicate(&self.nodes, &known)
        };
        Ok(TrieAnswers {
            implied: clauses.iter().map(|clause| clause.as_deref().is_none_or(&mut is_implied)).collect(),
            unknown: names.into_iter().zip(&places).filter(|(_, place)| place.is_none()).map(|it| it.0).collect(),
        })
    }
}
