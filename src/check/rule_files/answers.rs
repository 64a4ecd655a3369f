//! Proofs and counterexamples in turn, and what an answer must say about the question.

use super::advice::Property;
use super::file::RuleFile;
use super::proofs::Effort;
use crate::base::error::Error;
use crate::check::bounded::Forks;
use crate::check::finding::{Finding, Verdict};
use crate::check::question::Steps;
use crate::check::reach::{called_primitives, symbols_of};
use crate::check::termination::{GroundLoopSearch, Patience};
use crate::check::trs::System;
use crate::check::{confluence, guarded, termination};
use crate::language::Strategy;
use crate::term::Symbol;
use crate::term::open::{Term, unify};

impl RuleFile<'_> {
    pub fn confluence(&self) -> Result<Finding, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Ok(Finding::unhandled(&feature));
        }
        let finding = self.with_advice(self.decide_confluence()?, Property::Confluence)?;
        let names = Vec::from_iter(self.set.rules.iter().filter(|rule| rule.is_first).map(|rule| rule.name.as_str()));
        let left_out = format!("The `first` rules only prepare an input, and are left out: {}.", names.join(", "));
        Ok(self.with_scope(finding).with_remark((!names.is_empty()).then_some(left_out)))
    }

    pub fn termination(&self) -> Result<Finding, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Ok(Finding::unhandled(&feature));
        }
        let finding = self.with_advice(self.decide_termination()?, Property::Termination)?;
        let may_go_on =
            finding.verdict == Verdict::Yes && self.set.strategies().any(|it| saturates(it, &mut Vec::new()));
        let remark = "`saturate` keeps every term that it meets, and may not end although each derivation does.";
        Ok(self.with_scope(finding).with_remark(may_go_on.then_some(remark)))
    }

    fn decide_confluence(&self) -> Result<Finding, Error> {
        let mut ground = self.ground()?;
        let mut forks = ground.as_mut().map(Forks::new);
        if let Some(found) = forks.as_mut().and_then(|forks| forks.among(&self.from)) {
            return Ok(found);
        }
        if let Some(translation) = self.exact_translation().filter(|_| self.steps == Steps::ALL) {
            let finding = confluence::check(&translation.system, &self.budget());
            if finding.verdict != Verdict::No || self.has_well_sorted_start(&finding) {
                return Ok(finding);
            }
        }

        let short = self.prove_confluence(Effort::Short);
        if short.is_proof() {
            return Ok(short.finding);
        }
        if let Some(found) = forks.as_mut().and_then(|forks| forks.at_overlaps(&short.suspects)) {
            return Ok(found);
        }
        let undecided = forks.map_or(short.finding.clone(), |mut forks| forks.anywhere(short.finding));
        Ok(self.unless_proved_at_length(undecided, |file| file.prove_confluence(Effort::Long).finding))
    }

    fn decide_termination(&self) -> Result<Finding, Error> {
        let mut ground = self.ground()?;
        let mut loops = GroundLoopSearch::default();
        if let Some(found) = ground.as_mut().and_then(|ground| loops.among(ground, &self.from, Patience::Much)) {
            return Ok(found);
        }
        let is_plain = self.steps == Steps::ALL && self.set.signature.sorts.is_empty() && self.first.is_empty();
        if let Some(translation) = self.exact_translation().filter(|_| is_plain) {
            return Ok(termination::check(&translation.system, &self.budget()));
        }

        let short = self.prove_termination(Effort::Short);
        if short.is_proof() {
            return Ok(short.finding);
        }
        if let Some(finding) = self.by_first_order_rules(Effort::Short) {
            return Ok(finding);
        }
        // A loop that comes back is plainer than a set of terms, so that is sought from the set's example.
        if let Some(set) = self.recurrence() {
            let example = Vec::from_iter(set.start().map(String::from));
            return Ok(ground
                .as_mut()
                .and_then(|ground| loops.among(ground, &example, Patience::Little))
                .unwrap_or(set));
        }
        let suspects = &short.suspects;
        let found =
            ground.as_mut().and_then(|it| loops.anywhere(it).or_else(|| loops.among(it, suspects, Patience::Much)));
        if let Some(found) = found {
            return Ok(found);
        }
        let undecided = if ground.is_some() { loops.inconclusive(short.finding) } else { short.finding };
        let at_length = |file: &Self| {
            file.by_first_order_rules(Effort::Long).unwrap_or_else(|| file.prove_termination(Effort::Long).finding)
        };
        Ok(self.unless_proved_at_length(undecided, at_length))
    }

    fn unless_proved_at_length(&self, finding: Finding, prove: impl FnOnce(&Self) -> Finding) -> Finding {
        if finding.verdict != Verdict::Maybe || self.budget().is_spent() {
            return finding;
        }
        Some(prove(self)).filter(|long| long.verdict != Verdict::Maybe).unwrap_or(finding)
    }

    /// What the methods for first-order rules can say that the proofs have not: a loop, or anything about innermost steps.
    fn by_first_order_rules(&self, effort: Effort) -> Option<Finding> {
        let translation = self.exact_translation()?;
        let check = if self.steps.is_innermost { termination::check_innermost } else { termination::check };
        let finding = check(&translation.system, &self.budget().share(effort.work()));
        match finding.verdict {
            Verdict::Yes if self.first.is_empty() => Some(finding),
            Verdict::No if self.steps.is_ordered && may_break_order(&translation.system, &finding) => None,
            Verdict::No if self.has_well_sorted_start(&finding) => Some(finding),
            _ => None,
        }
    }

    /// A `first` rule may rewrite the start, or go before the others in a condition.
    fn recurrence(&self) -> Option<Finding> {
        let is_apart = |rule: &&_| self.first.iter().all(|first| !symbols_of(self.set, rule).contains(&first.symbol()));
        if self.phases_mix() || !self.main.iter().all(is_apart) {
            return None;
        }
        guarded::recurrence(self.set, &self.main, self.steps, &self.budget())
    }

    /// Says which terms and steps the answer is about, where that is not all.
    fn with_scope(&self, mut finding: Finding) -> Finding {
        let mut scope = Vec::new();
        if self.steps.is_ordered {
            scope.push("at one place only the first rule that applies fires");
        }
        if self.steps.is_innermost {
            scope.push("only innermost steps count");
        }
        if !self.set.signature.sorts.is_empty() {
            scope.push("only well-sorted terms count");
        }
        finding.witness["ordered"] = self.steps.is_ordered.into();
        finding.witness["innermost"] = self.steps.is_innermost.into();
        let finding = finding.with_remark((!scope.is_empty()).then(|| format!("\nHere {}.", scope.join(", and "))));

        // Arithmetic in an input can only matter to rules that look at numerals or truth constants.
        let signature = &self.set.signature;
        let is_result = |it: Symbol| {
            it == Symbol::INTEGER || ["true", "false"].iter().any(|name| signature.symbol(name) == Some(it))
        };
        let may_matter = self.enabled.iter().flat_map(|rule| symbols_of(self.set, rule)).any(is_result);
        let called = called_primitives(self.set, &self.enabled);
        let is_unused = called.is_empty() && !signature.primitives.is_empty();
        let remark = "No rule calls a primitive, so terms that hold one are left out.";
        let is_due = finding.verdict == Verdict::Yes && is_unused && may_matter;
        finding.with_remark(is_due.then_some(remark))
    }
}

/// Whether an earlier rule may apply where a step of the loop is taken, in any round.
fn may_break_order(system: &System, found: &Finding) -> bool {
    let may_overlap = |a: &Term, b: &Term| match system.signature.has_laws() {
        true => a.root() == b.root(),
        false => unify(a, &b.shift(a.variable_bound())).is_some(),
    };
    let has_rival =
        |at: usize| system.rules[..at].iter().any(|earlier| may_overlap(&earlier.left, &system.rules[at].left));
    // A loop under `innermost` may only show that there is another, by any rules.
    let is_used = |&at: &usize| {
        found.witness["steps_are_innermost"] == false
            || found.trails.iter().flat_map(|trail| &trail.steps).any(|(label, _)| *label == system.rules[at].label())
    };
    (0..system.rules.len()).filter(is_used).any(has_rival)
}

/// Named strategies are shared, so `seen` keeps each from being visited again.
fn saturates(strategy: &Strategy, seen: &mut Vec<*const Strategy>) -> bool {
    if seen.contains(&std::ptr::from_ref(strategy)) {
        return false;
    }
    seen.push(strategy);
    match strategy {
        Strategy::Saturate(_, bounds) => bounds.rounds.is_none() && bounds.nodes.is_none(),
        Strategy::Normalise(..) | Strategy::Queues(_) => false,
        Strategy::Sequence(parts) | Strategy::Else(parts) => parts.iter().any(|part| saturates(part, seen)),
        Strategy::Repeat(body) | Strategy::Turns(body, _) => saturates(body, seen),
    }
}
