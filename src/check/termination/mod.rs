//! Termination: a proof by dependency pairs and orders, or a loop.
//!
//! A *dependency pair* (Arts and Giesl, 2000) says that a left side calls a defined symbol of its right side. An
//! infinite derivation gives an infinite *chain* of such calls. So a proof is a tree of steps, each of which turns a
//! problem into simpler ones, until no rule or pair is left that could recur.
//!
//! [`search`] proposes a [`proof`] with the help of [`encode`], [`verify`] checks it, and [`report`] words it. Nothing
//! leaves this module as an answer unless `verify` has accepted it.

mod chase;
mod encode;
mod estimate;
mod native;
mod problem;
mod proof;
mod report;
mod search;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use encode::{Bit, Gates};
pub(super) use native::{GroundLoopSearch, Patience};
use problem::{Goal, Problem};
use search::{Loops, Outcome};
use verify::{Innermost, Refusal};

use crate::base::budget::Budget;
use crate::check::finding::{Finding, Verdict};
use crate::check::trs::System;

/// In units of work.
const SHORT_TRY: u64 = 20_000_000;
const LONG_TRY: u64 = 1_000_000_000;

/// Whether the rules that are not relative can fire infinitely often, modulo the laws of the signature.
pub(crate) fn check(system: &System, budget: &Budget<'_>) -> Finding {
    decide(system, Goal::Derivations, Loops::Sought, budget)
}

/// The same for innermost steps. A proof for all steps is one for these, and may be easier to find, so each gets a short
/// try before either gets a long one.
pub(crate) fn check_innermost(system: &System, budget: &Budget<'_>) -> Finding {
    let is_plain =
        !system.signature.has_laws() && system.rules.iter().all(|rule| rule.is_proper() && !rule.is_relative);
    let mut open =
        Finding::unhandled("innermost steps together with laws, relative rules or a rule that is not proper");
    for work in [SHORT_TRY, u64::MAX] {
        if is_plain {
            open = decide(system, Goal::InnermostDerivations, Loops::Sought, &budget.share(work.min(LONG_TRY)));
            if open.verdict != Verdict::Maybe {
                break;
            }
        }
        if let Some(mut proof) = prove(system, &budget.share(work)) {
            proof.text = format!("This proof is for all strategies, so it carries over.\n\n{}", proof.text);
            return proof;
        }
    }
    open
}

/// The YES of [`check`], with no work spent on loops that are hard to find. Most proofs take under five million units
/// of work, and a small budget goes to the cheapest methods.
pub(crate) fn prove(system: &System, budget: &Budget<'_>) -> Option<Finding> {
    Some(decide(system, Goal::Derivations, Loops::OnlyEasyOnes, budget))
        .filter(|finding| finding.verdict == Verdict::Yes)
}

fn decide(system: &System, goal: Goal, loops: Loops, budget: &Budget<'_>) -> Finding {
    let problem = Problem { goal, ..Problem::of(system) };
    let outcome = search::decide(&problem, &system.signature, loops, budget);
    // What was found within the budget is worth checking and wording, so only the limits end these.
    let unbounded = &Budget::new(budget.limits());
    let checked = match outcome {
        Outcome::Proof(proof, signature) => verify::check_proof(&problem, &proof, &signature, unbounded)
            .and_then(|()| report::proof(&proof, &signature, unbounded)),
        Outcome::Loop(found) => verify::check_loop(&problem, &found).and_then(|()| {
            let mut finding = report::found_loop(system, &problem, &found);
            if goal == Goal::Derivations {
                return Ok(finding);
            }
            let kind = verify::check_innermost_loop(&problem, &found, unbounded)?;
            finding.witness["steps_are_innermost"] = (kind == Innermost::Steps).into();
            Ok(finding.with_remark(Some(match kind {
                Innermost::Steps => "Each step is an innermost one, in every round.",
                Innermost::AsGoodAsAny => {
                    "The rules overlap only at the top and are locally confluent, so innermost steps can go on for ever too."
                }
            })))
        }),
        Outcome::Open(open, signature) => Ok(report::open(&open, &signature, budget.limits().check().err())),
    };
    checked.unwrap_or_else(|refusal| match refusal {
        Refusal::Unfinished => Finding::maybe("A proof was found, but a limit was reached before it was checked."),
        Refusal::Invalid(why) => {
            debug_assert!(false, "the checker refuses what the search found: {why}");
            Finding::maybe(format!("The checker refused what the search found: {why}. This is a fault of linkless."))
        }
    })
}
