//! Where the solver keeps its clauses of three or more literals.

use crate::sat::literal::Lit;

/// The words before a clause's literals: its length, its glue, and the conflict in which it was last used.
const HEADER: usize = 3;

/// A clause is known by its offset.
pub(super) type ClauseRef = u32;

/// Invariant: a clause's first two literals are watched, and the first is the one that it implies.
/// Given clauses come before learnt ones, and never move.
#[derive(Default)]
pub(super) struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    #[inline]
    pub(super) fn get(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause as usize + HEADER;
        let length = self.words[clause as usize].0 as usize;
        &self.words[start..start + length]
    }

    #[inline]
    pub(super) fn get_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let start = clause as usize + HEADER;
        let length = self.words[clause as usize].0 as usize;
        &mut self.words[start..start + length]
    }

    /// The number of levels that the clause spanned when it was learnt. The fewer, the more useful it tends to be.
    pub(super) fn glue(&self, clause: ClauseRef) -> u32 {
        self.words[clause as usize + 1].0
    }

    pub(super) fn last_use(&self, clause: ClauseRef) -> u32 {
        self.words[clause as usize + 2].0
    }

    pub(super) fn note_use(&mut self, clause: ClauseRef, conflict: u64) {
        self.words[clause as usize + 2] = Lit(conflict as u32);
    }

    pub(super) fn add(&mut self, literals: &[Lit], glue: u32) -> ClauseRef {
        let clause = u32::try_from(self.words.len()).expect("the readers bound the size of the input");
        self.words.extend([literals.len() as u32, glue, 0].map(Lit));
        self.words.extend_from_slice(literals);
        clause
    }

    /// Moves a clause down to `target`, and gives the offset at which it now ends.
    pub(super) fn slide(&mut self, clause: ClauseRef, target: ClauseRef) -> ClauseRef {
        let size = HEADER + self.get(clause).len();
        let start = clause as usize;
        self.words.copy_within(start..start + size, target as usize);
        target + size as u32
    }

    /// Drops the clauses from this offset on.
    pub(super) fn truncate(&mut self, end: ClauseRef) {
        self.words.truncate(end as usize);
    }
}
