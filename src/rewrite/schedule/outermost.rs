//! `outermost`: always the leftmost of the outermost redexes.
//!
//! After a step, only the nodes above that can see so far down are tried again. Where one can, it might apply to a
//! term on the way to the normal form, so the memo is not used there.

use super::stepper::Stepper;
use super::zipper::Zipper;
use crate::base::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::TermId;

struct Outermost<'a> {
    machine: &'a mut Machine,
    code: &'a Code,
    rules: &'a Stepper,
    path: Zipper,
    /// For each node on the path, the greatest depth that it or a node above it can see.
    horizons: Vec<usize>,
}

pub(super) fn normalise(
    machine: &mut Machine,
    code: &Code,
    rules: &Stepper,
    table: u32,
    term: TermId,
) -> Result<TermId, Stop> {
    let mut walk = Outermost { machine, code, rules, path: Zipper::new(table, term), horizons: Vec::new() };
    loop {
        if walk.visit()? && walk.leave()? {
            return Ok(walk.path.focus);
        }
    }
}

impl Outermost<'_> {
    fn is_watched(&self) -> bool {
        self.horizons.last().is_some_and(|&horizon| horizon >= self.path.depth())
    }

    fn step(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        self.rules.step(self.machine, self.code, term, &|marks| self.path.mark(marks))
    }

    /// Takes a step at the focus, or goes down. True if it is in normal form.
    fn visit(&mut self) -> Result<bool, Stop> {
        self.machine.limits.check()?;
        let is_watched = self.is_watched();
        if self.path.is_normal(self.machine) || !is_watched && self.path.recall(self.machine) {
            return Ok(true);
        }
        let result = self.step(self.path.focus)?;
        if !is_watched {
            self.path.remember(result, &self.machine.store);
        }
        if let Some(result) = result {
            self.path.focus = result;
            return self.retry_above().map(|()| false);
        }
        let horizon =
            self.path.depth().saturating_add(self.rules.left_sides.reach(self.machine.store.symbol(self.path.focus)));
        let has_arguments = self.path.descend(self.machine);
        if has_arguments {
            self.horizons.push(horizon.max(self.horizons.last().copied().unwrap_or(0)));
        }
        Ok(!has_arguments)
    }

    /// After a step at the focus, takes the steps that it allows above.
    fn retry_above(&mut self) -> Result<(), Stop> {
        while self.is_watched() {
            let changed = self.path.depth();
            // The outermost node that can see the change is tried first.
            let highest = self.horizons.partition_point(|&horizon| horizon < changed);
            self.path.write_back();
            self.path.node_at(highest, &mut self.machine.store);
            for depth in highest..changed {
                if self.rules.left_sides.reach(self.path.symbol_at(depth)) >= changed - depth && self.retry(depth)? {
                    break;
                }
            }
            if self.path.depth() == changed {
                break;
            }
        }
        Ok(())
    }

    fn retry(&mut self, depth: usize) -> Result<bool, Stop> {
        let Some(result) = self.step(self.path.built_at(depth))? else { return Ok(false) };
        self.path.retreat(depth, result);
        self.horizons.truncate(depth);
        Ok(true)
    }

    /// Moves on from a focus in normal form. True if it is the whole term.
    fn leave(&mut self) -> Result<bool, Stop> {
        loop {
            self.path.settle(self.machine);
            let Some(parent) = self.path.depth().checked_sub(1) else { return Ok(true) };
            // A primitive sees only normal forms, so it waits for this moment and does not hinder the memo.
            if self.path.write_back() | self.is_watched()
                && self.rules.left_sides.is_primitive(self.path.symbol_at(parent))
            {
                self.path.node_at(parent, &mut self.machine.store);
                if self.retry(parent)? {
                    return self.retry_above().map(|()| false);
                }
            }
            if self.path.advance(self.machine) {
                return Ok(false);
            }
            self.horizons.pop();
        }
    }
}
