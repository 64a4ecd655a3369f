//! A CDCL solver (Marques-Silva and Sakallah's GRASP, in the manner of Eén and Sörensson's MiniSat) whose trail
//! belongs to its caller.
//!
//! The caller opens levels with [`Solver::assume`]. [`Solver::solve`] searches above them and never undoes them.
//! A clause learnt there that would assert its literal lower down asserts it at the caller's top level instead.
//! After backtracking, that implication may be missed, which loses propagation but never a model or a conflict.

mod analyse;
mod arena;
mod heap;
mod learnt;
mod propagate;
mod shrink;
mod solve;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use solve::Answer;
pub(crate) use state::{FALSE, OPEN, Solver, TRUE};
