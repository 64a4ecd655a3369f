//! Where the solver keeps clauses of three or more literals, and how it forgets learnt ones.

use super::{Reason, Solver, TRUE};
use crate::sat::literal::Lit;

/// Learnt clauses that span no more levels than this are kept for good.
const CORE_GLUE: u32 = 2;
/// How many others there may be at first, and how many more after each reduction.
const FIRST_LIMIT: usize = 500;
const LIMIT_STEP: usize = 30;

/// The words before a clause's literals: its length, its glue, and the conflict in which it was last used.
const HEADER: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub(super) blocker: Lit,
    pub(super) clause: u32,
}

/// A clause is known by its offset. Given clauses come first and never move.
/// Invariant: a clause's first two literals are watched, and the first is the one that it implies.
#[derive(Default)]
pub(super) struct Arena {
    words: Vec<Lit>,
    learnt: Vec<u32>,
    forgettable: usize,
    reductions: usize,
}

impl Arena {
    #[inline]
    pub(super) fn get(&self, clause: u32) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.words[start..start + self.words[clause as usize].0 as usize]
    }

    #[inline]
    pub(super) fn get_mut(&mut self, clause: u32) -> &mut [Lit] {
        let (start, length) = (clause as usize + HEADER, self.words[clause as usize].0 as usize);
        &mut self.words[start..start + length]
    }

    fn glue(&self, clause: u32) -> u32 {
        self.words[clause as usize + 1].0
    }

    fn last_use(&self, clause: u32) -> u32 {
        self.words[clause as usize + 2].0
    }

    pub(super) fn note_use(&mut self, clause: u32, conflict: u64) {
        self.words[clause as usize + 2] = Lit(conflict as u32);
    }

    fn add(&mut self, literals: &[Lit], glue: u32) -> u32 {
        let clause = u32::try_from(self.words.len()).expect("the readers bound the size of the input");
        self.words.extend([literals.len() as u32, glue, 0].map(Lit));
        self.words.extend_from_slice(literals);
        clause
    }
}

impl Solver {
    /// Attaches a clause of two or more literals, and gives the reason that it is for its first.
    fn attach(&mut self, literals: &[Lit], glue: u32) -> Reason {
        let [first, second] = [literals[0], literals[1]];
        if literals.len() == 2 {
            self.implied[!first].push(second);
            self.implied[!second].push(first);
            return Reason::Pair(second);
        }
        let clause = self.arena.add(literals, glue);
        self.watches[first].push(Watch { blocker: second, clause });
        self.watches[second].push(Watch { blocker: first, clause });
        Reason::Clause(clause)
    }

    pub(super) fn add_given(&mut self, literals: &[Lit]) {
        if let Reason::Clause(clause) = self.attach(literals, 0) {
            literals.iter().for_each(|&literal| self.occurrences[literal].push(clause));
        }
    }

    pub(super) fn add_learnt(&mut self, literals: &[Lit], glue: u32) -> Reason {
        let reason = self.attach(literals, glue);
        if let Reason::Clause(clause) = reason {
            self.arena.note_use(clause, self.conflicts);
            self.arena.learnt.push(clause);
            self.arena.forgettable += usize::from(glue > CORE_GLUE);
        }
        reason
    }

    /// When there are too many, forgets the half of the learnt clauses that has gone unused longest.
    pub(super) fn reduce_if_due(&mut self) {
        if self.arena.forgettable < FIRST_LIMIT + LIMIT_STEP * self.arena.reductions {
            return;
        }
        let arena = &self.arena;
        let age = |clause| (self.conflicts as u32).wrapping_sub(arena.last_use(clause));
        let badness = |clause| u64::from(age(clause) + 100) * u64::from(arena.glue(clause));
        let mut ranks: Vec<_> =
            arena.learnt.iter().filter(|&&it| arena.glue(it) > CORE_GLUE).map(|&it| badness(it)).collect();
        let middle = ranks.len() / 2;
        let worst_kept = *ranks.select_nth_unstable(middle).1;
        let is_reason = |clause| {
            let first = arena.get(clause)[0];
            self.values[first] == TRUE && self.causes[first.variable()].reason == Reason::Clause(clause)
        };
        let is_kept = |clause| arena.glue(clause) <= CORE_GLUE || badness(clause) < worst_kept || is_reason(clause);
        let kept: Vec<_> =
            arena.learnt.iter().filter(|&&clause| is_kept(clause)).map(|&it| (it, is_reason(it))).collect();
        self.keep_only(&kept);
        self.arena.reductions += 1;
    }

    /// Slides the kept learnt clauses down, given whether each is a reason.
    fn keep_only(&mut self, kept: &[(u32, bool)]) {
        let mut end = self.arena.learnt[0];
        self.watches.values_mut().iter_mut().for_each(|watches| watches.retain(|watch| watch.clause < end));
        self.arena.learnt.clear();
        self.arena.forgettable = 0;
        for &(old, is_reason) in kept {
            let size = HEADER + self.arena.get(old).len();
            self.arena.words.copy_within(old as usize..old as usize + size, end as usize);
            let (first, second) = (self.arena.get(end)[0], self.arena.get(end)[1]);
            self.watches[first].push(Watch { blocker: second, clause: end });
            self.watches[second].push(Watch { blocker: first, clause: end });
            if is_reason {
                self.causes[first.variable()].reason = Reason::Clause(end);
            }
            self.arena.learnt.push(end);
            self.arena.forgettable += usize::from(self.arena.glue(end) > CORE_GLUE);
            end += size as u32;
        }
        self.arena.words.truncate(end as usize);
    }
}
