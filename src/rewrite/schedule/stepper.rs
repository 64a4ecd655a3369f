//! One step at a time, for the schedulers.

use super::left_sides::LeftSides;
use crate::base::limits::Stop;
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::machine::{Machine, Roots};
use crate::term::TermId;

/// Rules that are applied one step at a time.
pub(in crate::rewrite) struct Stepper {
    pub(in crate::rewrite) program: ProgramId,
    pub(in crate::rewrite) left_sides: LeftSides,
}

impl Stepper {
    /// One step at the top of the term.
    #[inline]
    pub(in crate::rewrite) fn step(
        &self,
        machine: &mut Machine,
        code: &Code,
        term: TermId,
        roots: Roots<'_>,
    ) -> Result<Option<TermId>, Stop> {
        if !self.left_sides.could_fire(machine, term) {
            return Ok(None);
        }
        machine.run(code, self.program, term, roots).map(|result| Some(result).filter(|&result| result != TermId::NONE))
    }
}
