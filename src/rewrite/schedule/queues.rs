//! `queues` and `random`: work queues of the places where a rule might apply.
//!
//! Invariant: a cell to which a rule of some queue applies is in that queue. A cell is put there when it is new,
//! and again when something changes below it that the queue's rules can see. So when a queue is empty, none of
//! its rules applies anywhere, and the term is never scanned.

use std::collections::VecDeque;

use super::bags::{BagRules, Step};
use super::cells::{CellId, Cells, Opener};
use super::stepper::Stepper;
use crate::base::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::TermId;

/// The cells that wait in each queue.
struct Agenda {
    queues: Vec<VecDeque<u32>>,
    /// By cell, and then by queue.
    is_waiting: Vec<bool>,
}

impl Agenda {
    #[inline]
    fn push(&mut self, queue: usize, cell: CellId) {
        let place = cell * self.queues.len() + queue;
        if self.is_waiting.len() <= place {
            self.is_waiting.resize(2 * place + 1, false);
        }
        if !std::mem::replace(&mut self.is_waiting[place], true) {
            self.queues[queue].push_back(cell as u32);
        }
    }

    /// The first queue that is not empty, with its oldest cell, or with a generator, any.
    #[inline]
    fn pop(&mut self, random: Option<&mut fastrand::Rng>) -> Option<(usize, CellId)> {
        let queue = self.queues.iter().position(|waiting| !waiting.is_empty())?;
        let waiting = &mut self.queues[queue];
        let cell = match random {
            Some(random) => waiting.swap_remove_front(random.u64(..waiting.len() as u64) as usize),
            None => waiting.pop_front(),
        }? as CellId;
        self.is_waiting[cell * self.queues.len() + queue] = false;
        Some((queue, cell))
    }
}

/// Which of the cells in a queue comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rewrite) enum Discipline {
    OldestFirst,
    Random,
}

pub(in crate::rewrite) struct Queues {
    /// One for each queue.
    pub(in crate::rewrite) steppers: Vec<Stepper>,
    pub(in crate::rewrite) bags: BagRules,
    pub(in crate::rewrite) table: u32,
    pub(in crate::rewrite) discipline: Discipline,
}

impl Queues {
    pub(super) fn normalise(&self, machine: &mut Machine, code: &Code, term: TermId) -> Result<TermId, Stop> {
        // The indexes of a wide bag cannot see into a packed term.
        let no_rules = BagRules::default();
        let bags = if machine.store.has_packed() { &no_rules } else { &self.bags };
        let mut opener = Opener { machine, steppers: &self.steppers, bags, opened: Vec::new() };
        let mut cells = Cells::new(self.table);
        let root = cells.open_root(term, &mut opener);
        let result = self.empty_queues(&mut cells, &mut opener, code).map(|()| cells.refresh(root, machine));
        cells.close(machine);
        result
    }

    fn empty_queues(&self, cells: &mut Cells, opener: &mut Opener<'_>, code: &Code) -> Result<(), Stop> {
        let steppers = &self.steppers;
        // A primitive sees its arguments.
        let reach = steppers.iter().map(|rules| rules.left_sides.bounded_reach()).max().unwrap_or(0).max(1);
        let mut agenda = Agenda { queues: vec![VecDeque::new(); steppers.len()], is_waiting: Vec::new() };
        loop {
            let machine = &mut *opener.machine;
            machine.limits.check()?;

            // Queue the cells that the last step has made.
            for cell in opener.opened.drain(..) {
                let term = cells.last_term(cell);
                let is_wide = cells.is_wide(cell);
                for (queue, Stepper { left_sides, .. }) in steppers.iter().enumerate() {
                    // The last term of a wide bag may be stale.
                    if is_wide && left_sides.has_rules(machine.store.symbol(term))
                        || left_sides.could_fire(machine, term)
                    {
                        agenda.push(queue, cell);
                    }
                }
            }

            // Take one step, if the next cell allows it.
            let random = (self.discipline == Discipline::Random).then_some(&mut machine.random);
            let Some((queue, cell)) = agenda.pop(random) else { return Ok(()) };
            let Some(Step { window, result }) = self.step(machine, code, cells, cell, queue)? else { continue };

            // Queue the cells above whose rules can see so far down, and put the result in.
            cells.invalidate_above(cell, reach, machine, |above, symbol, distance| {
                for (queue, Stepper { left_sides, .. }) in steppers.iter().enumerate() {
                    if left_sides.reach(symbol) >= distance || distance == 1 && left_sides.is_primitive(symbol) {
                        agenda.push(queue, above);
                    }
                }
            });
            if window.is_empty() {
                cells.replace(cell, result, opener)
            } else {
                cells.exchange(cell, &window, result, opener)
            }
        }
    }

    fn step(
        &self,
        machine: &mut Machine,
        code: &Code,
        cells: &mut Cells,
        cell: CellId,
        queue: usize,
    ) -> Result<Option<Step>, Stop> {
        if cells.last_term(cell) == TermId::NONE {
            return Ok(None);
        }
        if cells.is_wide(cell) && !machine.store.has_packed() {
            return self.bags.step(machine, code, cells, cell, queue);
        }
        let redex = cells.refresh(cell, machine);
        let result = self.steppers[queue].step(machine, code, redex, &|marks| cells.mark(marks))?;
        Ok(result.map(|result| Step { window: Default::default(), result }))
    }
}
