//! First-order clauses, and the primitives of hyper tableaux (Baumgartner, Furbach and Niemelä, 1996).
//!
//! `rules/hyper.rules` builds and closes the tableau. The code here answers its questions about one branch: which
//! clause instance is to extend it, and whether a closed subtableau from elsewhere closes it too. An atom on a branch
//! is universal: it stands for all its instances.

mod bank;
mod branch;
mod clause;
mod eliminate;
mod equality;
mod finite;
mod formula;
mod packed;
mod primitives;
pub(crate) mod tptp;
mod tuning;
mod unify;

pub(crate) use branch::{Budget, Demands};
pub(crate) use clause::ClauseSet;
pub(crate) use eliminate::Kept;
pub(crate) use finite::FiniteModel;
pub(crate) use primitives::{Hyper, ProblemId};
pub(crate) use tuning::{FIRST_BUDGET, GROWTH};
pub(crate) use unify::Bindings;
