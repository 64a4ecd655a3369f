//! Confluence of first-order systems.
//!
//! The searches for a proof and for a counterexample take turns, with more effort in each round. Whatever they find
//! goes through `verify` before it counts.

mod explain;
mod peaks;
mod proof;
mod prove;
mod reducts;
mod refute;
mod verify;

pub(crate) use peaks::peaks_between;
use prove::Prover;

use super::finding::Finding;
use super::trs::{Rewriter, System};
use crate::base::budget::Budget;

/// How far each search goes in one round.
#[derive(Clone, Copy)]
struct Effort {
    /// The work for a proof, and for a counterexample.
    work: u64,
    /// The work for one proof of termination, one normal form, and one run of completion.
    termination: u64,
    normalising: u64,
    completion: u64,
    /// How many terms are expanded to find a join, and to find several.
    reducts: usize,
    paths: usize,
    /// How many orders completion tries, and how many systems with redundant rules are tried.
    orders: usize,
    variants: u64,
    /// How many terms of each kind may start a counterexample, and how many states a guessed automaton may have.
    starts: usize,
    states: usize,
}

#[rustfmt::skip]
const ROUNDS: [Effort; 3] = [
    Effort { work: 1_000_000, termination: 300_000, normalising: 5_000, completion: 30_000, reducts: 16, paths: 8, orders: 4, variants: 6, starts: 10, states: 3 },
    Effort { work: 12_000_000, termination: 1_500_000, normalising: 50_000, completion: 150_000, reducts: 60, paths: 30, orders: 24, variants: 40, starts: 60, states: 5 },
    Effort { work: 100_000_000, termination: 15_000_000, normalising: 1_000_000, completion: 1_500_000, reducts: 300, paths: 120, orders: 80, variants: 300, starts: 400, states: 8 },
];

const LAST_TRY: Effort = Effort { work: 200_000_000, termination: 60_000_000, ..ROUNDS[2] };

pub(crate) fn check(system: &System, budget: &Budget<'_>) -> Finding {
    if let Some(rule) = system.rules.iter().find(|rule| !rule.is_proper()) {
        let fault =
            if rule.left.is_var() { "a variable as a left side" } else { "a variable that only a right side has" };
        return Finding::unhandled(&format!("{fault}, in rule {}", rule.label()));
    }
    let Ok(peaks) = peaks::critical_peaks(system, &budget.share(ROUNDS[2].work)) else {
        return Finding::maybe("The critical pairs are too many or too large to list.");
    };
    for effort in ROUNDS {
        let refuted = || {
            let refutation = refute::refute(system, &peaks, effort, &budget.share(effort.work))?;
            accepted(verify::refutes(&refutation, system, budget), budget)
                .then(|| explain::refutation(system, &refutation))
        };
        let proved = || {
            let proof = Prover::new(effort).prove(system, &budget.share(effort.work))?;
            accepted(verify::proves(&proof, system, budget), budget).then(|| explain::proof(&proof))
        };
        if let Some(finding) = refuted().or_else(proved) {
            return finding;
        }
    }
    // Large systems that compute something mostly terminate, and that is the proof worth a last long try.
    let last = Prover::new(LAST_TRY).convergent(system, &budget.share(LAST_TRY.work));
    let last = last.filter(|proof| accepted(verify::proves(proof, system, budget), budget));
    last.map_or_else(|| open(system, &peaks), |proof| explain::proof(&proof))
}

fn accepted(is_accepted: bool, budget: &Budget<'_>) -> bool {
    debug_assert!(is_accepted || budget.is_spent(), "the checker rejects a witness");
    is_accepted
}

/// The report is owed even after the time is up, so it has a small budget of its own.
fn open(system: &System, peaks: &[peaks::Peak]) -> Finding {
    let (limits, rewriter) = (Default::default(), Rewriter::new(system));
    let unlimited = Budget::new(&limits);
    let budget = unlimited.share(ROUNDS[0].work);
    let is_open = |peak: &&peaks::Peak| {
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
