//! Why the checker does not accept a step.

use crate::base::budget::Exhausted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check::termination) enum Refusal {
    /// With what is wrong.
    Invalid(&'static str),
    Unfinished,
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Refusal {
        Refusal::Unfinished
    }
}

pub(in crate::check::termination) type Checked<T = ()> = Result<T, Refusal>;

pub(super) fn ensure(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Refusal::Invalid(otherwise)) }
}
