//! The trail: choices to backtrack to, and the chains of elements that loops gather.
//!
//! A choice is the saved registers, then their number, where to go on, and the end of the choice before it.
//! A link of a chain is an element, then the position of the link before it.

use super::Machine;
use crate::term::{Symbol, TermId};

impl Machine {
    pub(super) fn save_choice(&mut self, registers: &[TermId], resume: u32) {
        self.trail.extend_from_slice(registers);
        self.trail.extend([registers.len(), resume as usize, self.choice].map(TermId::counter));
        self.choice = self.trail.len();
    }

    /// Restores the newest choice, and gives the instruction to go on with.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, registers: &mut [TermId]) -> usize {
        let end = self.choice - 3;
        let [count, resume, before] = [0, 1, 2].map(|field| self.trail[end + field].count());
        registers[..count].copy_from_slice(&self.trail[end - count..end]);
        self.trail.truncate(end - count);
        self.choice = before;
        resume
    }

    pub(super) fn collect_chain(&mut self, mut link: TermId, symbol: Symbol) -> TermId {
        self.scratch.clear();
        while link != TermId::NONE {
            self.scratch.push(self.trail[link.count()]);
            link = self.trail[link.count() + 1];
        }
        self.scratch.reverse();
        self.store.make(symbol, &self.scratch)
    }
}
