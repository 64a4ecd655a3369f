//! Unit propagation with two watched literals (Moskewicz and others' Chaff).
//!
//! A clause can become a unit only when one of its two watched literals becomes false, so only then is it read.
//! Binary clauses have lists of their own, and go first, since they need no reading.

use super::state::{Cause, Conflict, FALSE, OPEN, Reason, Solver, TRUE, Watch};
use crate::sat::literal::Lit;

impl Solver {
    pub(super) fn propagate(&mut self) -> Option<Conflict> {
        let mut pairs_done = self.propagated;
        while let Some(&literal) = self.trail.get(self.propagated) {
            while let Some(&next) = self.trail.get(pairs_done) {
                pairs_done += 1;
                if let Some(conflict) = self.propagate_pairs(next) {
                    return Some(conflict);
                }
            }
            self.propagated += 1;
            if !self.watches[!literal].is_empty()
                && let Some(conflict) = self.propagate_watches(!literal)
            {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn propagate_pairs(&mut self, literal: Lit) -> Option<Conflict> {
        let Solver { implied, values, causes, trail, .. } = self;
        let cause = Cause { level: self.level_starts.len() as u32, reason: Reason::Pair(!literal) };
        self.work += 1 + implied[literal].len() as u64 / 4;
        for &other in &implied[literal] {
            match values[other] {
                TRUE => {}
                OPEN => {
                    values[other] = TRUE;
                    values[!other] = FALSE;
                    causes[other.variable()] = cause;
                    trail.push(other);
                }
                _ => return Some(Conflict { literal: other, reason: cause.reason }),
            }
        }
        None
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    fn propagate_watches(&mut self, falsified: Lit) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        self.work += 1 + watches.len() as u64 / 4;

        // The watches that stay are moved to the front as the list is read.
        let mut read = 0;
        let mut kept = 0;
        let mut conflict = None;
        while let Some(&watch) = watches.get(read) {
            read += 1;
            watches[kept] = watch;
            kept += 1;
            if self.values[watch.blocker] == TRUE {
                continue;
            }

            self.work += 1;
            let [first, second, rest @ ..] = self.arena.get_mut(watch.clause) else {
                unreachable!("a watched clause is long")
            };
            // The other watched literal, with no branch to mispredict.
            let other = Lit(first.0 ^ second.0 ^ falsified.0);
            watches[kept - 1].blocker = other;
            if self.values[other] == TRUE {
                continue;
            }

            *first = other;
            *second = falsified;
            if let Some(free) = rest.iter_mut().find(|literal| self.values[**literal] != FALSE) {
                std::mem::swap(second, free);
                self.watches[*second].push(Watch { blocker: other, clause: watch.clause });
                kept -= 1;
            } else if self.values[other] == OPEN {
                self.assign(other, Reason::Clause(watch.clause));
            } else {
                conflict = Some(Conflict { literal: other, reason: Reason::Clause(watch.clause) });
                break;
            }
        }
        watches.drain(kept..read);
        self.watches[falsified] = watches;
        conflict
    }
}
