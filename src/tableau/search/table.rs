//! The clause table: the input's clauses, and every shortened form of them that a label has held.
//!
//! Equal clauses have one id, so a label's key does not depend on which clause a shortened one came from.

use hashbrown::HashTable;

use crate::base::hash::{hash_words, widen};
use crate::sat::{Clauses, Lit};

/// A clause is known by its offset, where its length stands before its sorted literals.
pub(super) type ClauseId = u32;

pub(super) struct ClauseTable {
    words: Vec<Lit>,
    index: HashTable<ClauseId>,
    /// The input's clauses are those below this id.
    first_derived: ClauseId,
    /// The input's clauses, by their first variable.
    starting_with: Vec<Vec<ClauseId>>,
}

#[inline]
fn literals(words: &[Lit], id: ClauseId) -> &[Lit] {
    let start = id as usize + 1;
    &words[start..start + words[id as usize].0 as usize]
}

fn hash(clause: &[Lit]) -> u64 {
    widen(hash_words(0, bytemuck::cast_slice(clause)))
}

impl ClauseTable {
    /// The clauses have two or more literals, and no repeated variable.
    pub(super) fn new(variables: usize, clauses: &Clauses) -> ClauseTable {
        let starting_with = vec![Vec::new(); variables];
        let mut table = ClauseTable { words: Vec::new(), index: HashTable::new(), first_derived: 0, starting_with };
        let mut sorted: Vec<Vec<Lit>> = clauses.iter().map(<[Lit]>::to_vec).collect();
        sorted.iter_mut().for_each(|clause| clause.sort_unstable());
        // Clauses of one length together make the loops over them predictable.
        sorted.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        sorted.dedup();
        for clause in &sorted {
            let id = table.intern(clause);
            table.starting_with[clause[0].variable()].push(id);
        }
        table.first_derived = table.words.len() as ClauseId;
        table
    }

    #[inline]
    pub(super) fn get(&self, id: ClauseId) -> &[Lit] {
        literals(&self.words, id)
    }

    #[inline]
    pub(super) fn is_derived(&self, id: ClauseId) -> bool {
        id >= self.first_derived
    }

    pub(super) fn is_full(&self) -> bool {
        self.words.len() > u32::MAX as usize / 2
    }

    #[inline]
    pub(super) fn intern(&mut self, clause: &[Lit]) -> ClauseId {
        let ClauseTable { words, index, .. } = self;
        let key = hash(clause);
        if let Some(&id) = index.find(key, |&id| literals(words, id) == clause) {
            return id;
        }
        let id = words.len() as ClauseId;
        words.push(Lit(clause.len() as u32));
        words.extend_from_slice(clause);
        index.insert_unique(key, id, |&id| hash(literals(words, id)));
        id
    }

    /// The input's clauses that have only these sorted variables, in the order of their ids.
    pub(super) fn within(&self, variables: &[u32]) -> Vec<ClauseId> {
        let is_inside = |literal: &Lit| variables.binary_search(&(literal.variable() as u32)).is_ok();
        let candidates = variables.iter().flat_map(|&variable| &self.starting_with[variable as usize]);
        let mut ids: Vec<_> = candidates.copied().filter(|&id| self.get(id).iter().all(is_inside)).collect();
        ids.sort_unstable();
        ids
    }
}
