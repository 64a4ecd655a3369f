//! Schedulers: where in a term the rules are tried, and in which order.
//!
//! `innermost` needs none, since it is the order in which compiled right sides run.

mod bags;
mod cells;
mod depth_first;
mod guide;
mod left_sides;
mod once;
mod outermost;
mod prefilter;
mod queues;
mod stepper;
mod zipper;

pub(super) use bags::BagRules;
pub(crate) use depth_first::Walk;
pub(crate) use guide::{Address, Advice, Guide, Place};
pub(super) use left_sides::LeftSides;
pub(super) use queues::{Discipline, Queues};
pub(super) use stepper::Stepper;

use super::code::{Code, ProgramId};
use super::machine::Machine;
use super::places::Computing;
use super::saturate::Saturation;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::language::SaturationBounds;
use crate::term::TermId;

/// A strategy with its rules compiled. A number beside a stepper is its memo table.
pub(super) enum Schedule {
    Innermost(ProgramId),
    DepthFirst(Stepper, u32),
    Outermost(Stepper, u32),
    Queues(Queues),
    Once(ProgramId, Computing),
    Saturate(Saturation, SaturationBounds),
    Sequence(Vec<Schedule>),
    Else(Box<[Schedule; 2]>),
    Repeat(Box<Schedule>),
}

impl Schedule {
    pub(super) fn run(&self, machine: &mut Machine, code: &Code, term: TermId) -> Result<TermId, Error> {
        machine.limits.check()?;
        Ok(match self {
            Schedule::Innermost(program) => machine.run(code, *program, term, &|_| {})?,
            Schedule::DepthFirst(stepper, table) => {
                Walk::new(*table, term).advance(machine, code, stepper, &mut ())?.expect("only a guide pauses a walk")
            }
            Schedule::Outermost(stepper, table) => outermost::normalise(machine, code, stepper, *table, term)?,
            Schedule::Queues(queues) => queues.normalise(machine, code, term)?,
            Schedule::Once(program, computing) => once::step(machine, code, *program, computing, term)?,
            Schedule::Saturate(saturation, bounds) => saturation.optimise(machine, code, term, *bounds)?,
            Schedule::Sequence(parts) => parts.iter().try_fold(term, |term, part| part.run(machine, code, term))?,
            Schedule::Else(both) => match changed_by(&both[0], machine, code, term)? {
                Some(result) => result,
                None => both[1].run(machine, code, term)?,
            },
            Schedule::Repeat(body) => repeat(body, machine, code, term)?,
        })
    }
}

/// The result, unless it is the term itself.
fn changed_by(schedule: &Schedule, machine: &mut Machine, code: &Code, term: TermId) -> Result<Option<TermId>, Error> {
    // Held, or its id could be given to another term meanwhile.
    machine.held.push(term);
    let result = schedule.run(machine, code, term);
    machine.held.pop();
    Ok(Some(result?).filter(|&result| result != term))
}

fn repeat(body: &Schedule, machine: &mut Machine, code: &Code, mut term: TermId) -> Result<TermId, Error> {
    // A round that the memo answers takes no step, yet may be part of a loop that a step limit must end.
    for _ in 0..=machine.max_steps {
        match changed_by(body, machine, code, term)? {
            Some(result) => term = result,
            None => return Ok(term),
        }
    }
    Err(Stop::Steps.into())
}
