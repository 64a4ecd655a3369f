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
mod models;
mod packed;
mod positive;
mod primitives;
mod restart;
mod search;
mod shown;
mod tptp;
mod tuning;
mod unify;

pub(super) use models::{Goal, Listing, ModelFinder};
pub(super) use positive::Projected;
pub(super) use primitives::Hyper;
pub(super) use search::TableauSearch;
