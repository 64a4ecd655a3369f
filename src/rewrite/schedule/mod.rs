//! Schedulers: where in a term the rules are tried, and in which order.
//!
//! `innermost` needs none, since it is the order in which compiled right sides run.

mod cells;
mod depth_first;
mod outermost;
mod queues;
mod sight;
mod zipper;

pub(super) use sight::Sight;

use super::code::{Code, ProgramId};
use super::machine::{Machine, Roots};
use crate::limits::Stop;
use crate::term::TermId;

/// Rules that are applied one step at a time.
pub(super) struct Stepper {
    pub(super) program: ProgramId,
    pub(super) sight: Sight,
}

impl Stepper {
    /// One step at the top of the term.
    #[inline]
    pub(super) fn step(
        &self,
        machine: &mut Machine,
        code: &Code,
        term: TermId,
        roots: Roots<'_>,
    ) -> Result<Option<TermId>, Stop> {
        if !self.sight.could_fire(machine, term) {
            return Ok(None);
        }
        machine.run(code, self.program, term, roots).map(|result| Some(result).filter(|&result| result != TermId::NONE))
    }
}

/// A strategy with its rules compiled. A number beside a stepper is its memo table.
pub(super) enum Schedule {
    Innermost(ProgramId),
    DepthFirst(Stepper, u32),
    Outermost(Stepper, u32),
    Queues(Vec<Stepper>, u32),
    Random(Stepper, u32),
    Sequence(Vec<Schedule>),
    Repeat(Box<Schedule>),
}

impl Schedule {
    pub(super) fn run(&self, machine: &mut Machine, code: &Code, term: TermId) -> Result<TermId, Stop> {
        machine.limits.check()?;
        match self {
            Schedule::Innermost(program) => machine.run(code, *program, term, &|_| {}),
            Schedule::DepthFirst(stepper, table) => depth_first::normalise(machine, code, stepper, *table, term),
            Schedule::Outermost(stepper, table) => outermost::normalise(machine, code, stepper, *table, term),
            Schedule::Queues(steppers, table) => queues::normalise(machine, code, steppers, *table, false, term),
            Schedule::Random(stepper, table) => {
                queues::normalise(machine, code, std::slice::from_ref(stepper), *table, true, term)
            }
            Schedule::Sequence(parts) => parts.iter().try_fold(term, |term, part| part.run(machine, code, term)),
            Schedule::Repeat(body) => repeat(body, machine, code, term),
        }
    }
}

fn repeat(body: &Schedule, machine: &mut Machine, code: &Code, mut term: TermId) -> Result<TermId, Stop> {
    // A round that the memo answers takes no step, yet may be part of a loop that a step limit must end.
    for _ in 0..=machine.max_steps {
        // Held, or its id could be given to another term meanwhile.
        machine.held.push(term);
        let after = body.run(machine, code, term);
        machine.held.pop();
        if after? == term {
            return Ok(term);
        }
        term = after?;
    }
    Err(Stop::Steps)
}
