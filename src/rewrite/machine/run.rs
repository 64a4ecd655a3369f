//! The instruction loop, with the instructions that free operators need. `code` says what each does.

use super::calls::Entry;
use super::{Frame, Machine, Roots};
use crate::base::limits::Stop;
use crate::rewrite::code::{Code, Instruction, Op, ProgramId, Registers, WINDOW};
use crate::term::TermId;

/// Deeper than this, frames could not be addressed in 32 bits.
const MAX_REGISTERS: usize = 1 << 31;
/// Under a step limit, calls that nest this much deeper than the limit count as a loop.
const MAX_OPEN_CONDITIONS: u64 = 1 << 20;

/// The registers of the frame at `base`. No register number can lie outside, so indexing needs no check.
#[inline(always)]
pub(super) fn window(stack: &mut [TermId], base: usize) -> &mut Registers {
    stack[base..].first_chunk_mut().expect("the stack has room for a window above each frame")
}

impl Machine {
    /// Applies a program to a term. A stepwise one gives `NONE` where no rule applies.
    pub(in crate::rewrite) fn run(
        &mut self,
        code: &Code,
        program: ProgramId,
        term: TermId,
        roots: Roots<'_>,
    ) -> Result<TermId, Stop> {
        let mut stack = std::mem::take(&mut self.stack);
        stack[0] = term;
        let result = self.execute(code, code.programs[program as usize].start as usize, &mut stack, roots);
        self.stack = stack;
        self.stopwatch.stop(&mut self.statistics.rules);
        if result.is_err() {
            // The calls that were in progress are given up.
            self.frames = Vec::new();
            self.awaited = Vec::new();
            self.building = Vec::new();
            self.trail = Vec::new();
            self.choice = 0;
        }
        result
    }

    fn execute(
        &mut self,
        code: &Code,
        mut next: usize,
        stack: &mut Vec<TermId>,
        roots: Roots<'_>,
    ) -> Result<TermId, Stop> {
        let instructions = code.instructions.as_slice();
        let mut base = 0;
        let mut registers = window(stack, 0);
        macro_rules! at {
            ($register:expr) => {
                registers[usize::from($register)]
            };
        }
        macro_rules! leave {
            ($result:expr) => {{
                let result = $result;
                let frame = self.leave(code, result);
                next = frame.resume as usize;
                base = frame.base as usize;
                registers = window(stack, base);
                at!(frame.result) = result;
            }};
        }
        // The callee's frame is opened before its entry is looked up, so that the memo sees the right depth.
        macro_rules! open_frame {
            ($to:expr, $size:expr) => {{
                self.frames.push(Frame { resume: next as u32, base: base as u32, result: $to });
                base += usize::from($size);
                if base + WINDOW > stack.len() {
                    self.grow(stack)?;
                }
                registers = window(stack, base);
            }};
        }
        macro_rules! enter {
            ($entry:expr) => {
                match $entry {
                    Entry::At(start) => next = start as usize,
                    Entry::Done(result) => leave!(result),
                }
            };
        }
        macro_rules! poll {
            () => {{
                self.poll(&stack[..base + code.frame], roots)?;
                registers = window(stack, base);
            }};
        }
        loop {
            let Instruction { op, target } = &instructions[next];
            next += 1;
            match *op {
                Op::Set { to, term } => at!(to) = term,
                Op::Move { from, to } => at!(to) = at!(from),
                Op::Jump => next = *target as usize,

                Op::Switch { from, first, table } => {
                    let case = self.store.symbol(at!(from)).index().wrapping_sub(first as usize);
                    next = *code.list(table).get(case).unwrap_or(target) as usize;
                }
                Op::Expect { from, head, to } => match self.store.slots_if(at!(from), head) {
                    Some(slots) => [at!(to), at!(to.wrapping_add(1)), at!(to.wrapping_add(2))] = slots,
                    None => next = *target as usize,
                },
                Op::HasSymbol { from, symbol } if self.store.symbol(at!(from)) == symbol => {}
                Op::Is { from, term } if self.same(at!(from), term) => {}
                Op::Same { a, b } if self.same(at!(a), at!(b)) => {}
                Op::HasSymbol { .. } | Op::Is { .. } | Op::Same { .. } => next = *target as usize,
                Op::Load { from, to } => self.load(at!(from), &mut registers[usize::from(to)..]),

                Op::Make1 { head, a, to } => {
                    at!(to) = self.store.make_small(head, [at!(a), TermId::NONE, TermId::NONE])
                }
                Op::Make2 { head, a, b, to } => at!(to) = self.store.make_small(head, [at!(a), at!(b), TermId::NONE]),
                Op::Arithmetic { operation, a, b, to } => {
                    match operation.apply(at!(a), at!(b), &mut self.store, self.truths) {
                        Some(value) => at!(to) = value,
                        None => next = *target as usize,
                    }
                }

                Op::Call { routine, arguments: [a, b, c], to, frame } => {
                    let arguments = [at!(a), at!(b), at!(c)];
                    open_frame!(to, frame);
                    [at!(0u16), at!(1u16), at!(2u16)] = arguments;
                    enter!(self.enter_free(code, routine, *target, registers));
                }
                Op::TailCall { routine, arguments: [a, b, c] } => {
                    [at!(0u16), at!(1u16), at!(2u16)] = [at!(a), at!(b), at!(c)];
                    enter!(self.enter_free(code, routine, *target, registers));
                }
                Op::WideCall { routine, arguments, to, frame } => {
                    self.gather(registers, code.list(arguments));
                    if let Some(to) = to {
                        open_frame!(to, frame);
                    }
                    registers[..self.scratch.len()].copy_from_slice(&self.scratch);
                    enter!(self.enter_free(code, routine, *target, registers));
                }
                Op::Reduce { program, from, to, frame } => {
                    let term = at!(from);
                    open_frame!(to, frame);
                    enter!(self.enter(code, program, term, registers));
                }
                Op::TailReduce { program, from } => enter!(self.enter(code, program, at!(from), registers)),
                Op::Normalise { program, from, to, frame } => {
                    let term = at!(from);
                    if let Some(result) = self.known_normal_form(program, term) {
                        at!(to) = result;
                    } else {
                        open_frame!(to, frame);
                        enter!(self.enter_traversal(code, program, term, registers));
                    }
                }
                Op::Return { from } => leave!(at!(from)),
                Op::Halt => return Ok(at!(0u16)),

                Op::Fire { rule } => {
                    if self.statistics.steps == self.next_pause {
                        self.pause(rule)?;
                    }
                    self.statistics.steps += 1;
                    if self.wants_poll() {
                        poll!();
                    }
                }
                Op::Backtrack => next = self.backtrack(registers),
                _ => {
                    if self.wants_poll() {
                        poll!();
                    }
                    if !self.search(code, op, *target, registers)? {
                        next = *target as usize;
                    }
                }
            }
        }
    }

    /// The answers of primitives can recurse without ever firing a rule, so the limits are checked here too.
    #[cold]
    fn grow(&mut self, stack: &mut Vec<TermId>) -> Result<(), Stop> {
        self.limits.check()?;
        if stack.len() > MAX_REGISTERS {
            return Err(Stop::Memory);
        }
        // Calls nest no deeper than terms do, but for one with each step or each condition that is being tried.
        if self.frames.len() as u64 > self.max_steps.saturating_add(self.store.capacity() as u64 + MAX_OPEN_CONDITIONS)
        {
            return Err(Stop::Steps);
        }
        stack.resize(stack.len() + WINDOW, TermId::NONE);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load(&self, term: TermId, registers: &mut [TermId]) {
        match (self.store.flat_arguments(term), registers) {
            (&[a], [first, ..]) => *first = a,
            (&[a, b], [first, second, ..]) => (*first, *second) = (a, b),
            (arguments, registers) => registers[..arguments.len()].copy_from_slice(arguments),
        }
    }

    #[inline]
    pub(super) fn gather(&mut self, registers: &Registers, list: &[u32]) {
        self.scratch.clear();
        self.scratch.extend(list.iter().map(|&register| registers[usize::from(register as u16)]));
    }
}
