//! `queues` and `random`: work queues of the places where a rule might apply.
//!
//! Invariant: a cell to which a rule of some queue applies is in that queue. A cell is put there when it is new,
//! and again when something changes below it that the queue's rules can see. So when a queue is empty, none of
//! its rules applies anywhere, and the term is never scanned.

use std::collections::VecDeque;

use super::Stepper;
use super::bags::{BagRules, Step};
use super::cells::{CellId, Cells, Opener};
use crate::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::TermId;

#[derive(Clone, Default)]
struct Queue {
    waiting: VecDeque<CellId>,
    /// By cell.
    is_waiting: Vec<bool>,
}

impl Queue {
    fn push(&mut self, cell: CellId) {
        if self.is_waiting.len() <= cell {
            self.is_waiting.resize(cell + 1, false);
        }
        if !std::mem::replace(&mut self.is_waiting[cell], true) {
            self.waiting.push_back(cell);
        }
    }

    /// The oldest, or with a generator, any.
    fn pop(&mut self, random: Option<&mut fastrand::Rng>) -> Option<CellId> {
        let count = self.waiting.len() as u64;
        let at = random.filter(|_| count > 0).map_or(0, |random| random.u64(..count));
        self.waiting.swap_remove_front(at as usize).inspect(|&cell| self.is_waiting[cell] = false)
    }
}

pub(in crate::rewrite) struct Queues {
    /// One for each queue.
    pub(in crate::rewrite) steppers: Vec<Stepper>,
    pub(in crate::rewrite) bags: BagRules,
    pub(in crate::rewrite) table: u32,
    pub(in crate::rewrite) at_random: bool,
}

impl Queues {
    pub(super) fn normalise(&self, machine: &mut Machine, code: &Code, term: TermId) -> Result<TermId, Stop> {
        let Queues { steppers, table, at_random, .. } = self;
        // The indexes of a wide bag cannot see into a packed term.
        let no_rules = BagRules::default();
        let bags = if machine.store.has_packed() { &no_rules } else { &self.bags };
        // A primitive sees its arguments.
        let reach = steppers.iter().map(|rules| rules.sight.bounded_reach()).max().unwrap_or(0).max(1);
        let mut opener = Opener { machine, table: *table, steppers, bags, opened: Vec::new() };
        let mut queues = vec![Queue::default(); steppers.len()];
        let mut cells = Cells::default();
        let root = cells.open_root(term, &mut opener);
        loop {
            let machine = &mut *opener.machine;
            machine.limits.check()?;
            for cell in opener.opened.drain(..) {
                let symbol = machine.store.symbol(cells.last_term(cell));
                let interested = queues.iter_mut().zip(steppers).filter(|(_, rules)| rules.sight.has_rules(symbol));
                interested.for_each(|(queue, _)| queue.push(cell));
            }
            let pop =
                |(number, queue): (_, &mut Queue)| Some((queue.pop(at_random.then_some(&mut machine.random))?, number));
            let Some((cell, number)) = queues.iter_mut().enumerate().find_map(pop) else {
                return Ok(cells.refresh(root, &mut machine.store));
            };
            let step = if cells.last_term(cell) == TermId::NONE {
                None
            } else if cells.is_wide(cell) && !machine.store.has_packed() {
                bags.step(machine, code, &mut cells, cell, number)?
            } else {
                let redex = cells.refresh(cell, &mut machine.store);
                let result = steppers[number].step(machine, code, redex, &|marks| cells.mark(marks))?;
                result.map(|result| Step { window: Default::default(), result })
            };
            let Some(Step { window, result }) = step else { continue };
            cells.invalidate_above(cell, reach, |above, term, distance| {
                let symbol = machine.store.symbol(term);
                for (queue, Stepper { sight, .. }) in queues.iter_mut().zip(steppers) {
                    if sight.reach(symbol) >= distance || distance == 1 && sight.is_primitive(symbol) {
                        queue.push(above);
                    }
                }
            });
            match window.is_empty() {
                true => cells.replace(cell, result, &mut opener),
                false => cells.exchange(cell, &window, result, &mut opener),
            }
        }
    }
}
