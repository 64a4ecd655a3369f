//! Hands a part of the rules to the methods for first-order rules.
//!
//! In a shortest infinite chain all arguments end. To the rules that the chain can reach, a term with any other top is
//! then no more than a choice among its finitely many reducts. So it is enough that those rules terminate beside an
//! operator that steps to either of its arguments (Gramlich, 1994; Urbain, 2004).

use super::model::System;
use crate::base::budget::Budget;
use crate::check::finding::Finding;
use crate::check::input::translate_with_choice;
use crate::check::termination;

/// Rules that terminate among any terms that do. Only a proof that the checker has accepted makes one.
#[derive(Clone)]
pub(super) struct Terminating {
    rules: Vec<usize>,
    finding: Finding,
}

impl Terminating {
    pub fn prove(system: &System<'_>, rules: Vec<usize>, budget: &Budget<'_>) -> Option<Terminating> {
        let sources: Vec<_> = rules.iter().map(|&rule| system.rules[rule].source).collect();
        let translation = translate_with_choice(system.terms.set, &sources).ok()?;
        let finding = translation.carry_back(termination::prove(&translation.system, budget)?);
        Some(Terminating { rules, finding })
    }

    pub fn rules(&self) -> &[usize] {
        &self.rules
    }

    pub fn finding(&self) -> &Finding {
        &self.finding
    }
}
