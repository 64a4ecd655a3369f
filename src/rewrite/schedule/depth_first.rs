//! `depth-first`: the node, then each argument to normal form, and the node again after each.
//!
//! The members of a bag count as children of the node that holds the bag, so that node is tried again after each
//! of them too. That is how a rule on `L / F & or(T...)` can fire before the next `T` is opened.

use super::guide::{Advice, Guide, Place};
use super::stepper::Stepper;
use super::zipper::Zipper;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::TermId;

/// One term on its way to normal form. A guide may pause it, and the engine may take other walks meanwhile.
pub(crate) struct Walk(Zipper);

impl Walk {
    pub(in crate::rewrite) fn new(table: u32, term: TermId) -> Walk {
        Walk(Zipper::new(table, term))
    }

    /// Appends the terms that it needs to go on.
    pub(in crate::rewrite) fn append_terms(&self, out: &mut Vec<TermId>) {
        self.0.append_terms(out);
    }

    /// The normal form, or `None` if the guide has paused the walk.
    pub(in crate::rewrite) fn advance(
        &mut self,
        machine: &mut Machine,
        code: &Code,
        rules: &Stepper,
        guide: &mut impl Guide,
    ) -> Result<Option<TermId>, Error> {
        let path = &mut self.0;
        'visit: loop {
            // Rewrite the focus while a rule applies, and then go down into it.
            if !path.is_normal(machine) && !path.recall(machine) {
                match guide.enter(&mut Place { path, machine })? {
                    Advice::Pause => return Ok(None),
                    Advice::Known(normal_form) => {
                        path.remember(Some(normal_form), &machine.store);
                        path.focus = normal_form;
                    }
                    Advice::Rewrite => {
                        let result = rules.step(machine, code, path.focus, &|marks| path.mark(marks))?;
                        path.remember(result, &machine.store);
                        if let Some(result) = result {
                            path.focus = result;
                            continue;
                        }
                        if path.descend(machine) {
                            machine.limits.check()?;
                            continue;
                        }
                    }
                }
            }

            // The focus is finished. Go up until a node is a redex again, or has an argument left.
            loop {
                if path.is_worth_holding() {
                    path.focus = guide.digest(path.focus, &mut *machine.primitives, &mut machine.store)?;
                }
                guide.leave(&mut Place { path, machine });
                path.settle(machine);
                if path.depth() == 0 {
                    return Ok(Some(path.focus));
                }
                if path.write_back() && retry_above(machine, code, rules, path)? || path.advance(machine) {
                    continue 'visit;
                }
            }
        }
    }
}

/// Tries the nodes that could notice the finished focus. If a rule applies, its result is the new focus.
fn retry_above(machine: &mut Machine, code: &Code, rules: &Stepper, path: &mut Zipper) -> Result<bool, Stop> {
    let parent = path.depth() - 1;
    let symbol = path.symbol_at(parent);
    let noticed = rules.left_sides.notices_argument(machine, symbol, path.focus);
    let holder = parent
        .checked_sub(1)
        .filter(|&it| rules.left_sides.notices_member(machine, path.symbol_at(it), symbol, path.focus));
    for depth in noticed.then_some(parent).into_iter().chain(holder) {
        // A derivation is drawn from whole redexes, so it gets no narrowed one.
        let is_narrow = |&pair: &[TermId; 2]| {
            depth < parent
                && machine.record.is_none()
                && rules.left_sides.can_narrow(machine, path.symbol_at(depth), symbol, pair)
        };
        let node = match path.pair_in_wide_parent().filter(is_narrow) {
            Some(pair) => path.narrowed_grandparent(pair, &mut machine.store),
            None => path.node_at(depth, &mut machine.store),
        };
        if let Some(result) = rules.step(machine, code, node, &|marks| path.mark(marks))? {
            path.retreat(depth, result);
            return Ok(true);
        }
    }
    Ok(false)
}
