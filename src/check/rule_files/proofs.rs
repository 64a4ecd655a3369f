//! The proofs of termination and confluence, each tried after the other with one amount of work.

use super::file::RuleFile;
use crate::check::finding::{Finding, Verdict};
use crate::check::guarded::{self, Overlaps};
use crate::check::input::{Fidelity, Translation, translate};
use crate::check::question::Steps;
use crate::check::reach::conditions_may_use;
use crate::check::{confluence, termination, weights};
use crate::language::Rule;

/// For each search among first-order rules. Most proofs take under five million units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Short,
    Long,
}

impl Effort {
    pub fn work(self) -> u64 {
        match self {
            Effort::Short => 10_000_000,
            Effort::Long => 4_000_000_000,
        }
    }
}

const WEIGHING_WORK: u64 = 30_000_000;

/// YES or MAYBE.
pub(super) struct Attempt {
    pub finding: Finding,
    /// For a MAYBE: terms that may be counterexamples.
    pub suspects: Vec<String>,
}

impl Attempt {
    fn of(finding: Finding) -> Attempt {
        Attempt { finding, suspects: Vec::new() }
    }

    pub fn is_proof(&self) -> bool {
        self.finding.verdict == Verdict::Yes
    }
}

impl RuleFile<'_> {
    /// The main rules, if they are a first-order system just as they stand.
    pub(super) fn exact_translation(&self) -> Option<Translation> {
        translate(self.set, &self.main).ok().filter(|translation| translation.fidelity() == Fidelity::Exact)
    }

    /// A run ends if both of its phases do.
    pub(super) fn prove_termination(&self, effort: Effort) -> Attempt {
        if self.phases_mix() {
            let mut attempt = self.prove_termination_of(&self.enabled, Steps::ALL, effort);
            let remark = "This is about the `first` rules and the others together, since conditions use both.";
            attempt.finding = attempt.finding.with_remark(Some(remark));
            return attempt;
        }
        let main = self.prove_termination_of(&self.main, self.steps, effort);
        if !main.is_proof() || self.first.is_empty() {
            return main;
        }

        // They run only under `innermost`, so a loop of theirs need not be one of a run.
        let first = self.prove_termination_of(&self.first, Steps::ALL, effort).finding;
        let (mut finding, heading) = if first.verdict == Verdict::Yes {
            (main.finding, "\nThe `first` rules, which prepare each input, terminate too.")
        } else {
            let reason = "The `first` rules, which prepare each input, were not shown to terminate. The others do.";
            (Finding::maybe(reason), "")
        };
        finding.text = format!("{}\n{heading}\n{}", finding.text.trim_end(), first.text);
        finding.witness["first_rules"] = first.witness;
        Attempt::of(finding)
    }

    /// For rules whose conditions use no others.
    fn prove_termination_of(&self, rules: &[&Rule], steps: Steps, effort: Effort) -> Attempt {
        let budget = self.budget();
        let translation = translate(self.set, rules);
        let by_stand_ins = |work| {
            let translation = translation.as_ref().ok()?;
            Some(Attempt::of(translation.carry_back(termination::prove(&translation.system, &budget.share(work))?)))
        };
        let is_exact = translation.as_ref().is_ok_and(|translation| translation.fidelity() == Fidelity::Exact);
        if is_exact && let Some(proof) = by_stand_ins(Effort::Short.work()) {
            return proof;
        }

        // The proofs that keep to the file's own rules are the easiest to read, so they go first.
        let by_chains = |steps, work| guarded::chains(self.set, rules, steps, work, &budget);
        let is_proof = |chains: &guarded::Chains| chains.finding.verdict == Verdict::Yes;
        let mut chains = by_chains(steps, 0);
        if !chains.as_ref().is_ok_and(is_proof) && steps.is_innermost && !steps.is_ordered {
            chains = by_chains(Steps::ALL, 0).ok().filter(is_proof).map_or(chains, Ok);
        }
        let mut weighed = None;
        if !chains.as_ref().is_ok_and(is_proof) {
            weighed = weights::prove(self.set, rules, &budget.share(WEIGHING_WORK));
            if let Some(proof) = weighed.take_if(|finding| finding.verdict == Verdict::Yes) {
                return Attempt::of(proof);
            }
            chains = by_chains(steps, effort.work());
        }
        if !chains.as_ref().is_ok_and(is_proof)
            && let Some(proof) = by_stand_ins(effort.work())
        {
            return proof;
        }

        match (chains, weighed) {
            (Ok(chains), _) => Attempt { finding: chains.finding, suspects: chains.examples },
            (Err(_), Some(weighed)) => Attempt::of(weighed),
            (Err(feature), None) => Attempt::of(Finding::unhandled(&feature)),
        }
    }

    pub(super) fn prove_confluence(&self, effort: Effort) -> Attempt {
        let budget = self.budget();
        let may_use_first = self.main.iter().any(|rule| conditions_may_use(self.set, rule, &self.first));
        let enabled = if may_use_first { &self.enabled } else { &self.main };
        let open = match guarded::overlaps(self.set, enabled, &self.main, self.steps, &budget) {
            Ok(Overlaps::Confluent(proof)) => return Attempt::of(proof),
            Ok(Overlaps::LocallyConfluent(joins, obstacles)) => {
                let ends = self.prove_termination_of(&self.main, self.steps, effort);
                if ends.is_proof() {
                    return Attempt::of(joins.with_part("termination", "The rules terminate:", ends.finding));
                }
                let reason = "All critical pairs join, or have conditions that cannot hold together. But that is a proof only for\n\
                              rules that terminate.";
                let open = Finding::maybe(reason).with_remark(obstacles);
                Attempt::of(open.with_part("termination", "Termination was not proved:", ends.finding))
            }
            Ok(Overlaps::Open(finding, suspects)) => Attempt { finding, suspects },
            Err(feature) => Attempt::of(Finding::unhandled(&feature)),
        };
        self.prove_confluence_of_stand_ins(effort).map_or(open, Attempt::of)
    }

    fn prove_confluence_of_stand_ins(&self, effort: Effort) -> Option<Finding> {
        let budget = self.budget();
        let translation = translate(self.set, &self.main).ok().filter(|it| it.fidelity() != Fidelity::Widened)?;
        // In order there are fewer steps, but the same normal forms. So it is enough that each term has just one.
        let ends = self.steps.is_ordered.then(|| self.prove_termination_of(&self.main, self.steps, effort).finding);
        if ends.as_ref().is_some_and(|ends| ends.verdict != Verdict::Yes) {
            return None;
        }
        let mut proof = translation.carry_back(confluence::check(&translation.system, &budget.share(effort.work())));
        if let Some(ends) = ends {
            let heading = "This holds for the rules in any order. It carries over, since they terminate:";
            proof = proof.with_part("termination_in_order", heading, ends);
        }
        Some(proof).filter(|proof| proof.verdict == Verdict::Yes)
    }
}
