//! Entering and leaving routines, and what the memo has to do with that.

use super::{Awaited, Frame, Machine};
use crate::rewrite::code::{Code, ProgramId, Registers, Routine, RoutineId};
use crate::rewrite::memo::Strength;
use crate::term::{Symbol, TermId};

/// How a call goes on.
pub(super) enum Entry {
    /// The result is known.
    Done(TermId),
    /// The arguments are in place, and the code starts here.
    At(u32),
}

impl Machine {
    /// Whether to look this call up.
    #[inline(always)]
    fn consults_memo(&mut self, routine: RoutineId) -> bool {
        self.memo.is_enabled && self.payoffs[routine as usize].is_on() && !self.is_awaited()
    }

    /// Whether the newest frame has a key. A chain of tail calls has only that of its first.
    #[inline(always)]
    fn is_awaited(&self) -> bool {
        self.awaited.last().is_some_and(|call| call.depth == self.frames.len())
    }

    fn look_up(&mut self, code: &Code, routine: RoutineId, key: TermId) -> Entry {
        let described = &code.routines[routine as usize];
        if let Some(result) = self.memo.get(described.program, key) {
            // To learn that a term is normal saves one attempt at each rule, which for a bag is one for each member.
            let saved = if result == key { self.store.width(key) as u64 } else { self.memo.save(key) };
            self.payoffs[routine as usize].hit(saved);
            return Entry::Done(result);
        }
        self.await_result(routine, key);
        Entry::At(described.start)
    }

    /// The steps so far, with those that the memo has saved.
    fn work(&self) -> u64 {
        self.statistics.steps.wrapping_add(self.memo.saved)
    }

    fn await_result(&mut self, routine: RoutineId, key: TermId) {
        self.awaited.push(Awaited { depth: self.frames.len(), key, routine, steps_before: self.work() });
    }

    /// Enters the routine of a free symbol whose arguments are in place.
    #[inline(always)]
    pub(super) fn enter_free(&mut self, code: &Code, routine: RoutineId, start: u32, registers: &Registers) -> Entry {
        if self.consults_memo(routine) { self.look_up_free(code, routine, registers) } else { Entry::At(start) }
    }

    #[inline(never)]
    fn look_up_free(&mut self, code: &Code, routine: RoutineId, registers: &Registers) -> Entry {
        let Routine { symbol, arity, .. } = code.routines[routine as usize];
        let key = self.store.make_ordered(symbol, &registers[..arity.unwrap_or(0) as usize]);
        self.look_up(code, routine, key)
    }

    /// Enters the routine of the term's symbol.
    #[inline(never)]
    pub(super) fn enter(&mut self, code: &Code, program: ProgramId, term: TermId, registers: &mut Registers) -> Entry {
        let program = &code.programs[program as usize];
        let Some(routine) = program.routine(self.store.symbol(term)).filter(|_| !self.store.is_packed(term)) else {
            return Entry::Done(if program.is_stepwise { TermId::NONE } else { term });
        };
        let described = &code.routines[routine as usize];
        if described.arity.is_some() {
            self.load(term, registers)
        } else {
            registers[0] = term
        }
        if !program.is_stepwise && self.consults_memo(routine) {
            self.look_up(code, routine, term)
        } else {
            Entry::At(described.start)
        }
    }

    #[inline(always)]
    pub(super) fn known_normal_form(&mut self, program: ProgramId, term: TermId) -> Option<TermId> {
        self.memo.get(program, term).or_else(|| self.store.is_packed(term).then_some(term))
    }

    /// Starts on a term of which nothing is known.
    #[inline(never)]
    pub(super) fn enter_traversal(
        &mut self,
        code: &Code,
        program: ProgramId,
        term: TermId,
        registers: &mut Registers,
    ) -> Entry {
        let traversal = code.programs[program as usize].traversal;
        let entry = match self.arguments_to_visit(program, term) {
            None => self.enter(code, program, term, registers),
            Some(visited) => {
                registers[0] = term;
                registers[1] = visited;
                Entry::At(code.routines[traversal as usize].start)
            }
        };
        if !self.is_awaited() {
            self.await_result(traversal, term);
        }
        entry
    }

    /// A term whose arguments are those of `term` that are still to be rewritten: `term` itself, or for a wide bag a
    /// sequence. `None` if all are known to be normal.
    #[inline(always)]
    fn arguments_to_visit(&mut self, program: ProgramId, term: TermId) -> Option<TermId> {
        let Some(arguments) = self.store.narrow_arguments(term) else {
            self.scratch.clear();
            self.memo.unsettled_members(program, term, &self.store, &mut self.scratch);
            return (!self.scratch.is_empty()).then(|| self.store.make_ordered(Symbol::SEQUENCE, &self.scratch));
        };
        let is_normal = |&argument: &TermId| self.memo.is_normal(program, argument) || self.store.is_packed(argument);
        if arguments.iter().all(is_normal) { None } else { Some(term) }
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, code: &Code, result: TermId) -> Frame {
        if self.is_awaited() {
            self.record(code, result);
        }
        self.frames.pop().expect("only a routine returns")
    }

    #[inline(never)]
    fn record(&mut self, code: &Code, result: TermId) {
        let call = self.awaited.pop().expect("the frame is awaited");
        let steps = self.work().wrapping_sub(call.steps_before);
        let pays = self.payoffs[call.routine as usize].miss() && steps > 0;
        let strength = if pays { Strength::Held } else { Strength::Weak };
        self.memo.set_cost(call.key, steps);
        self.memo.record(code.routines[call.routine as usize].program, call.key, result, strength);
    }
}
