//! Which method answers which question about which input, and what a finding on a stand-in says about the input.

use super::convergent::convergent;
use super::finding::{Finding, Verdict};
use super::input::{Effect, Fidelity, Phase, Problem, Reading, Translation, read_problem, translate};
use super::trs::System;
use super::unhandled::unhandled_feature;
use super::{bounded, completion, confluence, soundness, termination};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::language::{RuleSet, Strategy};
use crate::rewrite::Options;

/// What is checked.
pub(crate) enum Subject {
    Rules(Box<RuleSet>),
    /// In a format of the competitions.
    Problem(Source),
}

impl Subject {
    pub(crate) fn name(&self) -> &str {
        match self {
            Subject::Rules(set) => &set.name,
            Subject::Problem(source) => source.name(),
        }
    }

    pub(crate) fn confluence(&self, options: &Options) -> Result<Finding, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Ok(Finding::unhandled(&feature));
        }
        match self {
            Subject::Rules(set) => Ok(confluence_of_rules(set, options)?.with_remark(first_rules_left_out(set))),
            Subject::Problem(source) => answer_problem(source, options, confluence_of_problem),
        }
    }

    pub(crate) fn termination(&self, options: &Options) -> Result<Finding, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Ok(Finding::unhandled(&feature));
        }
        match self {
            Subject::Rules(set) => termination_of_rules(set, options),
            Subject::Problem(source) => answer_problem(source, options, termination_of_problem),
        }
    }

    pub(crate) fn soundness(&self, options: &Options) -> Result<Finding, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Ok(Finding::unhandled(&feature));
        }
        match self {
            Subject::Rules(set) => soundness::check(set, options),
            Subject::Problem(source) => Err(Error::input(format!(
                "{} has no formulas; soundness is for rule files that `use formula` or `use tableau`",
                source.name()
            ))),
        }
    }

    /// A convergent rule file with the same equations.
    pub(crate) fn completion(&self, options: &Options) -> Result<String, Error> {
        if let Some(feature) = self.unhandled_feature() {
            return Err(Error::Incomplete(format!("completion does not handle {feature}")));
        }
        let given = self
            .plain_system(options)?
            .map_err(|feature| Error::Incomplete(format!("completion does not handle {feature}")))?;
        let Some(completed) = convergent(&given, &Budget::new(&options.limits)) else {
            options.limits.check()?;
            let reason = "under each order tried, completion went on and on, or left an equation that it could not \
                          turn into a rule";
            return Err(Error::Incomplete(reason.into()));
        };
        let operators = if let Subject::Rules(set) = self { Some(set.signature.statements()) } else { None };
        Ok(completion::rule_file(&completed, &given, self.name(), operators))
    }

    fn unhandled_feature(&self) -> Option<String> {
        if let Subject::Rules(set) = self { unhandled_feature(set) } else { None }
    }

    /// The system, if it is all that there is to the input.
    fn plain_system(&self, options: &Options) -> Result<Reading<System>, Error> {
        Ok(match self {
            Subject::Rules(set) if first_rules_left_out(set).is_some() => Err("`first` rules".into()),
            Subject::Rules(set) => translate(set, &options.disabled, Phase::Main)?.and_then(|translation| {
                if translation.fidelity() == Fidelity::Exact {
                    Ok(translation.system)
                } else {
                    Err(translation.features())
                }
            }),
            Subject::Problem(source) => {
                read_problem(source, &options.disabled)?.and_then(|problem| match beyond_plain_rewriting(&problem) {
                    Some(feature) => Err(feature.into()),
                    None => Ok(problem.system),
                })
            }
        })
    }
}

fn answer_problem(
    source: &Source,
    options: &Options,
    answer: fn(&Problem, &Budget<'_>) -> Finding,
) -> Result<Finding, Error> {
    Ok(match read_problem(source, &options.disabled)? {
        Ok(problem) => answer(&problem, &Budget::new(&options.limits)).with_remark(problem.notice),
        Err(feature) => Finding::unhandled(&feature),
    })
}

/// The first feature that confluence and completion have no method for.
fn beyond_plain_rewriting(problem: &Problem) -> Option<&str> {
    if let Some(variant) = problem.variants.first() {
        return Some(&variant.name);
    }
    problem.system.rules.iter().any(|rule| rule.is_relative).then_some("relative rules")
}

fn confluence_of_problem(problem: &Problem, budget: &Budget<'_>) -> Finding {
    match beyond_plain_rewriting(problem) {
        Some(feature) => Finding::unhandled(feature),
        None => confluence::check(&problem.system, budget),
    }
}

/// Answers for plain rewriting, and keeps that answer if it carries over to each variant of the problem.
fn termination_of_problem(problem: &Problem, budget: &Budget<'_>) -> Finding {
    if let Some(variant) = problem.variants.iter().find(|variant| variant.effect == Effect::Other) {
        return Finding::unhandled(&variant.name);
    }
    let mut plain = termination::check(&problem.system, budget);
    if problem.variants.is_empty() {
        return plain;
    }

    let names: Vec<_> = problem.variants.iter().map(|variant| variant.name.as_str()).collect();
    let listed = names.join(" and ");
    let has = |effect| problem.variants.iter().any(|variant| variant.effect == effect);
    let carried_over = match plain.verdict {
        Verdict::Yes if has(Effect::MoreDerivations) => None,
        Verdict::Yes if has(Effect::Complexity) => {
            Some("This proof is for all strategies and start terms. It shows termination, and gives no bound.")
        }
        Verdict::Yes => Some("This proof is for all strategies and start terms, so it carries over."),
        Verdict::No if has(Effect::FewerDerivations) || has(Effect::Complexity) => None,
        Verdict::No => {
            Some("This loop is one of plain rewriting, whose steps are steps there too, so it carries over.")
        }
        Verdict::Maybe => None,
    };
    if let Some(reason) = carried_over {
        plain.text = format!("The problem has {listed}.\n{reason}\n\n{}", plain.text);
        plain.witness["carries_over_to"] = names.into();
        return plain;
    }

    let outcome = match plain.verdict {
        Verdict::Yes => "Plain rewriting terminates, which does not carry over.",
        Verdict::No => "Plain rewriting has a loop, which does not carry over.",
        Verdict::Maybe => "Plain rewriting was not decided either.",
    };
    Finding::unhandled(&listed).with_remark(Some(outcome))
}

fn confluence_of_rules(set: &RuleSet, options: &Options) -> Result<Finding, Error> {
    let budget = Budget::new(&options.limits);
    match &translate(set, &options.disabled, Phase::Main)? {
        Err(feature) => bounded::confluence(set, options, || Finding::unhandled(feature)),
        Ok(translation) => match translation.fidelity() {
            Fidelity::Exact => Ok(confluence::check(&translation.system, &budget)),
            Fidelity::Encoded => bounded::confluence(set, options, || {
                carry_back(translation, confluence::check(&translation.system, &budget))
            }),
            Fidelity::Widened => bounded::confluence(set, options, || Finding::unhandled(&translation.features())),
        },
    }
}

/// A run ends if both of its phases do.
fn termination_of_rules(set: &RuleSet, options: &Options) -> Result<Finding, Error> {
    let budget = Budget::new(&options.limits);
    let main = translate(set, &options.disabled, Phase::Main)?;
    let mut finding = match &main {
        Ok(translation) if translation.fidelity() == Fidelity::Exact => termination_of_phase(&main, &budget),
        _ => termination::prove_or_refute(set, options, &|budget| termination_of_phase(&main, budget))?,
    };

    let has_first_phase = !Phase::First.rules(set, &options.disabled)?.is_empty();
    let covers_first_phase = main.as_ref().is_ok_and(Translation::has_both_phases);
    if finding.verdict == Verdict::Yes && has_first_phase && !covers_first_phase {
        let first = termination_of_phase(&translate(set, &options.disabled, Phase::First)?, &budget);
        finding = with_first_phase(finding, first);
    }

    if finding.verdict == Verdict::Yes && set.strategies().any(|strategy| saturates(strategy, &mut Vec::new())) {
        finding = finding.with_remark(Some(
            "`saturate` keeps every term that it meets, and may not end although each derivation does.",
        ));
    }
    Ok(finding)
}

fn termination_of_phase(reading: &Reading<Translation>, budget: &Budget<'_>) -> Finding {
    match reading {
        Ok(translation) => carry_back(translation, termination::check(&translation.system, budget)),
        Err(feature) => Finding::unhandled(feature),
    }
}

/// Adds the finding on the `first` rules to a proof for the others. They run only under `innermost`, so a loop of
/// theirs need not be one of a run.
fn with_first_phase(main: Finding, first: Finding) -> Finding {
    let (mut finding, heading) = if first.verdict == Verdict::Yes {
        (main, "\nThe `first` rules, which prepare each input, terminate too.")
    } else {
        let reason = "The `first` rules, which prepare each input, were not shown to terminate. The others do.";
        (Finding::maybe(reason), "")
    };
    finding.text = format!("{}\n{heading}\n{}", finding.text.trim_end(), first.text);
    finding.witness["first_rules"] = first.witness;
    finding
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
        Strategy::Repeat(body) => saturates(body, seen),
    }
}

fn first_rules_left_out(set: &RuleSet) -> Option<String> {
    let names: Vec<_> = set.rules.iter().filter(|rule| rule.is_first).map(|rule| rule.name.as_str()).collect();
    if names.is_empty() {
        return None;
    }
    Some(format!("The `first` rules only prepare an input, and are left out: {}.", names.join(", ")))
}

/// What a finding about a translation says about the rule file. Unless the translation is exact, only YES is kept.
fn carry_back(translation: &Translation, mut finding: Finding) -> Finding {
    if translation.fidelity() == Fidelity::Exact {
        return finding;
    }
    let changes = translation.descriptions();
    if finding.verdict != Verdict::Yes {
        let features = translation.features();
        let changes = changes.join("\n  ");
        let mut finding = Finding::maybe(format!(
            "The rules have {features}. No proof was found for first-order stand-ins:\n  {changes}"
        ));
        finding.witness["unhandled"] = features.into();
        return finding;
    }

    // The proof speaks of the stand-ins, so they go before it.
    let System { signature, rules } = &translation.system;
    let rules: Vec<_> = rules.iter().map(|rule| format!("{}: {}", rule.name, signature.show_rule(rule))).collect();
    let heading = "These first-order rules stand in for the file's.";
    finding.text = format!("{heading}\n{}\n  {}\n\n{}", changes.join("\n"), rules.join("\n  "), finding.text);
    finding.witness["translation"] = serde_json::json!({ "changes": changes, "rules": rules });
    finding
}
