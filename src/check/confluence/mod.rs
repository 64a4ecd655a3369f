//! Confluence of first-order systems.
//!
//! The searches for a proof and for a counterexample take turns, with more effort in each round. Whatever they find
//! goes through `verify` before it counts.

mod effort;
mod explain;
mod proof;
mod prove;
mod reducts;
mod refute;
mod verify;

use effort::{LAST_TRY, ROUNDS};
use prove::Prover;

use super::finding::Finding;
use super::trs::{Peak, Rewriter, System, critical_peaks};
use crate::base::budget::Budget;

pub(crate) fn check(system: &System, budget: &Budget<'_>) -> Finding {
    if let Some(rule) = system.rules.iter().find(|rule| !rule.is_proper()) {
        let fault =
            if rule.left.is_var() { "a variable as a left side" } else { "a variable that only a right side has" };
        return Finding::unhandled(&format!("{fault}, in rule {}", rule.label()));
    }
    let Ok(peaks) = critical_peaks(system, &budget.share(ROUNDS[2].work)) else {
        return Finding::maybe("The critical pairs are too many or too large to list.");
    };

    for effort in ROUNDS {
        let refutation = refute::refute(system, &peaks, effort, &budget.share(effort.work));
        if let Some(refutation) = refutation
            && accepted(verify::refutes(&refutation, system, budget), budget)
        {
            return explain::refutation(system, &refutation);
        }
        let proof = Prover::new(effort).prove(system, &budget.share(effort.work));
        if let Some(proof) = proof
            && accepted(verify::proves(&proof, system, budget), budget)
        {
            return explain::proof(&proof);
        }
    }

    // Large systems that compute something mostly terminate, and that is the proof worth a last long try.
    let last = Prover::new(LAST_TRY).convergent(system, &budget.share(LAST_TRY.work));
    match last {
        Some(proof) if accepted(verify::proves(&proof, system, budget), budget) => explain::proof(&proof),
        _ => open(system, &peaks),
    }
}

fn accepted(is_accepted: bool, budget: &Budget<'_>) -> bool {
    debug_assert!(is_accepted || budget.is_spent(), "the checker rejects a witness");
    is_accepted
}

/// The report is owed even after the time is up, so it has a small budget of its own.
fn open(system: &System, peaks: &[Peak]) -> Finding {
    let limits = Default::default();
    let rewriter = Rewriter::new(system);
    let unlimited = Budget::new(&limits);
    let budget = unlimited.share(ROUNDS[0].work);
    let is_open = |peak: &&Peak| {
        reducts::join(&rewriter, [&peak.left, &peak.right], ROUNDS[1].reducts, &budget.share(budget.left() / 8))
            .is_none()
    };
    explain::open(system, peaks.len(), &peaks.iter().filter(is_open).collect::<Vec<_>>())
}

/// Whether the checker accepts that `system` terminates and is confluent, and it joins the sides of each given rule.
pub(crate) fn is_convergent_for(system: &System, given: &System, budget: &Budget<'_>) -> bool {
    let rewriter = Rewriter::new(system);
    let normal_form =
        |side| rewriter.normalise(&system.signature.canonical(side), budget).ok().map(|it| it.end().clone());
    let is_convergent = |proof| verify::proves(&proof, system, budget);
    given.rules.iter().all(|rule| normal_form(&rule.left).is_some_and(|it| Some(it) == normal_form(&rule.right)))
        && Prover::new(LAST_TRY).convergent(system, budget).is_some_and(is_convergent)
}
