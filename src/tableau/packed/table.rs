//! A database's clause table: the clauses that it started with, and every other that a label has held.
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
    /// The database's own clauses are those below this id.
    first_derived: ClauseId,
    /// Its own clauses, by their first variable.
    starting_with: Vec<Vec<ClauseId>>,
    /// All false between calls of [`ClauseTable::within`].
    is_inside: Vec<bool>,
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
        let mut sorted: Vec<Vec<Lit>> = clauses.iter().map(<[Lit]>::to_vec).collect();
        for clause in &mut sorted {
            clause.sort_unstable();
        }
        // Clauses of one length together make the loops over them predictable.
        sorted.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        sorted.dedup();

        let mut table = ClauseTable {
            words: Vec::new(),
            index: HashTable::new(),
            first_derived: 0,
            starting_with: Vec::new(),
            is_inside: Vec::new(),
        };
        table.grow(variables);
        for clause in &sorted {
            let id = table.intern(clause);
            table.starting_with[clause[0].variable()].push(id);
        }
        table.first_derived = table.words.len() as ClauseId;
        table
    }

    pub(super) fn grow(&mut self, variables: usize) {
        self.starting_with.resize(variables, Vec::new());
        self.is_inside.resize(variables, false);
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

    /// The clause is sorted.
    pub(super) fn contains(&self, clause: &[Lit]) -> bool {
        self.index.find(hash(clause), |&id| self.get(id) == clause).is_some()
    }

    /// The clause is sorted.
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

    /// The database's own clauses that have only these variables, in the order of their ids.
    pub(super) fn within(&mut self, variables: &[u32]) -> Vec<ClauseId> {
        for &variable in variables {
            self.is_inside[variable as usize] = true;
        }
        let mut ids = Vec::new();
        for &variable in variables {
            for &id in &self.starting_with[variable as usize] {
                if self.get(id).iter().all(|literal| self.is_inside[literal.variable()]) {
                    ids.push(id);
                }
            }
        }
        for &variable in variables {
            self.is_inside[variable as usize] = false;
        }
        ids.sort_unstable();
        ids
    }
}
