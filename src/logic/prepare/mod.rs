//! Preprocessing: what `simplify` does to the input's clause set, once.
//!
//! Every technique keeps the projection, and brings in no new literal. Budgets count work, not seconds, so the
//! result is the same on any machine.

mod backbone;
mod define;
mod equivalence;
mod forget;
mod set;
mod subsume;
mod vivify;

use self::set::ClauseSet;
use super::literal::{ByLit, Clauses, Lit};
use super::tune;
use crate::limits::{Limits, Stop};

pub(super) struct Prepared {
    pub(super) units: Vec<Lit>,
    /// Each has two or more literals, and no variable of a unit.
    pub(super) clauses: Clauses,
    /// A guess at a model.
    pub(super) model: Vec<Lit>,
}

/// `None` if the clauses have no model. With `negotiable`, only the count matters, and `kept` may be changed.
pub(super) fn prepare(
    clauses: &Clauses,
    kept: &mut ByLit<bool>,
    negotiable: Option<&[bool]>,
    limits: &Limits,
) -> Result<Option<Prepared>, Stop> {
    let mut set = ClauseSet::new(clauses, kept.clone());
    let budget = 1_000_000 + 100 * set.size();
    shrink(&mut set, negotiable.is_none(), budget, limits)?;
    if set.is_refuted {
        return Ok(None);
    }
    let mut solver = set.solver();
    backbone::find(&mut set, &mut solver, (budget as f32 * tune("BB", 10.0)) as u64, limits)?;
    if set.is_refuted {
        return Ok(None);
    }
    vivify::vivify(&mut set, &mut solver, (budget as f32 * tune("VIV", 1.0)) as u64, limits)?;
    shrink(&mut set, negotiable.is_none(), budget, limits)?;
    if let Some(mut negotiable) = negotiable.map(<[bool]>::to_vec) {
        if tune("EXT", 1.0) > 0.0 {
            define::keep_defined(&mut set, &mut negotiable, (budget as f32 * tune("EXT", 5.0)) as u64, limits)?;
        }
        define::forget_defined(&mut set, &negotiable, (budget as f32 * tune("DEF", 2.0)) as u64, limits)?;
        shrink(&mut set, true, budget, limits)?;
    }
    let mut clauses = Clauses::default();
    set.iter().for_each(|clause| clauses.push(clause.iter().copied()));
    *kept = set.kept;
    Ok(Some(Prepared { units: set.units, clauses, model: set.model }))
}

/// The techniques that need no solver.
fn shrink(set: &mut ClauseSet, drops_blocked: bool, budget: u64, limits: &Limits) -> Result<(), Stop> {
    const MOST_ROUNDS: usize = 4;
    for _ in 0..MOST_ROUNDS {
        let before = set.edits;
        if !set.is_refuted {
            equivalence::substitute(set);
        }
        subsume::subsume(set, budget);
        forget::forget(set, drops_blocked, budget, limits)?;
        if set.edits == before {
            break;
        }
    }
    limits.check()
}

/// The cheapest techniques alone, for a label. The result holds its units, or the empty clause, as clauses.
pub(super) fn shrink_quickly(clauses: &Clauses, kept: ByLit<bool>, limits: &Limits) -> Result<Clauses, Stop> {
    let mut set = ClauseSet::new(clauses, kept);
    let budget = 1_000 + 100 * set.size();
    subsume::subsume(&mut set, budget);
    forget::forget(&mut set, true, budget, limits)?;
    let mut shrunk = Clauses::default();
    set.iter()
        .chain(set.units.chunks(1))
        .chain(set.is_refuted.then_some(&[][..]))
        .for_each(|it| shrunk.push(it.iter().copied()));
    Ok(shrunk)
}
