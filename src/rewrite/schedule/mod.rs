//! Schedulers: where in a term the rules are tried, and in which order.
//!
//! `innermost` needs none, since it is the order in which compiled right sides run.

mod bags;
mod cells;
mod depth_first;
mod outermost;
mod probe;
mod queues;
mod sight;
mod zipper;

pub(super) use bags::BagRules;
pub(super) use queues::Queues;
pub(super) use sight::Sight;

use super::code::{Code, ProgramId};
use super::machine::{Machine, Roots};
use super::primitives::Primitives;
use super::saturate::Saturation;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::term::{Store, TermId};

/// Gives a term to stand for a normal form that `depth-first` has reached by rewriting. No rule may apply to that
/// term, or tell it from the normal form.
pub(crate) type Digest<'a> = &'a mut dyn FnMut(TermId, &mut dyn Primitives, &mut Store) -> Result<TermId, Error>;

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
    Queues(Queues),
    Saturate(Saturation),
    Sequence(Vec<Schedule>),
    Repeat(Box<Schedule>),
}

impl Schedule {
    /// Only a strategy that is `depth-first` alone uses the digest.
    pub(super) fn run(
        &self,
        machine: &mut Machine,
        code: &Code,
        term: TermId,
        digest: Option<Digest<'_>>,
    ) -> Result<TermId, Error> {
        machine.limits.check()?;
        Ok(match self {
            Schedule::Innermost(program) => machine.run(code, *program, term, &|_| {})?,
            Schedule::DepthFirst(stepper, table) => {
                depth_first::normalise(machine, code, stepper, *table, term, digest)?
            }
            Schedule::Outermost(stepper, table) => outermost::normalise(machine, code, stepper, *table, term)?,
            Schedule::Queues(queues) => queues.normalise(machine, code, term)?,
            Schedule::Saturate(saturation) => saturation.run(machine, code, term)?,
            Schedule::Sequence(parts) => {
                parts.iter().try_fold(term, |term, part| part.run(machine, code, term, None))?
            }
            Schedule::Repeat(body) => repeat(body, machine, code, term)?,
        })
    }
}

fn repeat(body: &Schedule, machine: &mut Machine, code: &Code, mut term: TermId) -> Result<TermId, Error> {
    // A round that the memo answers takes no step, yet may be part of a loop that a step limit must end.
    for _ in 0..=machine.max_steps {
        // Held, or its id could be given to another term meanwhile.
        machine.held.push(term);
        let after = body.run(machine, code, term, None);
        machine.held.pop();
        if std::mem::replace(&mut term, after?) == term {
            return Ok(term);
        }
    }
    Err(Stop::Steps.into())
}
