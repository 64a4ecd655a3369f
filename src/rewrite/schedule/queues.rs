//! `queues` and `random`: work queues of the places where a rule might apply.
//!
//! Invariant: a cell to which a rule of some queue applies is in that queue. A cell is put there when it is new,
//! and again when something changes below it that the queue's rules can see. So when a queue is empty, none of
//! its rules applies anywhere, and the term is never scanned.

use std::collections::VecDeque;

use super::Stepper;
use super::cells::{CellId, Cells, Opener};
use crate::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::{Store, TermId};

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

pub(super) fn normalise(
    machine: &mut Machine,
    code: &Code,
    steppers: &[Stepper],
    table: u32,
    at_random: bool,
    term: TermId,
) -> Result<TermId, Stop> {
    let has_rules = |store: &Store, term| steppers.iter().any(|rules| rules.sight.has_rules(store.symbol(term)));
    // A primitive sees its arguments.
    let reach = steppers.iter().map(|rules| rules.sight.bounded_reach()).max().unwrap_or(0).max(1);
    let mut opener = Opener { machine, table, has_rules: &has_rules, opened: Vec::new() };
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
        let mut next = queues.iter_mut().zip(steppers);
        let pop = |(queue, rules): (&mut Queue, _)| Some((queue.pop(at_random.then_some(&mut machine.random))?, rules));
        let Some((cell, rules)) = next.find_map(pop) else { return Ok(cells.refresh(root, &mut machine.store)) };
        if cells.last_term(cell) == TermId::NONE {
            continue;
        }
        let redex = cells.refresh(cell, &mut machine.store);
        let Some(result) = Stepper::step(rules, machine, code, redex, &|marks| cells.mark(marks))? else { continue };
        cells.invalidate_above(cell, reach, |above, term, distance| {
            let symbol = machine.store.symbol(term);
            for (queue, Stepper { sight, .. }) in queues.iter_mut().zip(steppers) {
                if sight.reach(symbol) >= distance || distance == 1 && sight.is_primitive(symbol) {
                    queue.push(above);
                }
            }
        });
        cells.replace(cell, result, &mut opener);
    }
}
