//! What an oracle can be asked.

use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

/// A formula with a stack of assumptions. Literals are over the input's variables, also those that do not occur.
///
/// The first call is a [`push`](Oracle::push). From then on the formula has a model in which the whole stack holds.
/// An oracle that was stopped is of no further use.
pub(in crate::circuit::query) trait Oracle {
    /// All the variables that the formula may constrain, in no order.
    fn variables(&self) -> Vec<usize>;

    /// Puts the literals on the stack as one level, if they can hold with those below. If not, nothing changes.
    fn push(&mut self, literals: &[Lit], limits: &Limits) -> Result<bool, Stop>;

    /// Takes the top level off.
    fn pop(&mut self);

    /// The values of these variables in some model. Calls tend to give different ones, with no promise of how.
    fn some_model(
        &mut self,
        variables: &[usize],
        random: &mut fastrand::Rng,
        limits: &Limits,
    ) -> Result<Vec<bool>, Stop>;

    /// Those of the candidates that hold in no model, in no order.
    fn impossible(&mut self, candidates: &[Lit], limits: &Limits) -> Result<Vec<Lit>, Stop>;
}
