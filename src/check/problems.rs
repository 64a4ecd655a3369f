//! Problems of the competitions: which method answers, and whether that answer carries over to the question asked.

use super::finding::{Finding, Verdict};
use super::input::{Effect, Problem, Variant, read_problem};
use super::question::Question;
use super::{confluence, termination};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::rewrite::Options;

pub(super) fn answer(
    source: &Source,
    options: &Options,
    question: &Question,
    answer: fn(&Problem, &Budget<'_>) -> Finding,
) -> Result<Finding, Error> {
    if !question.from.is_empty() {
        let name = source.name();
        return Err(Error::input(format!("{name} is in a format of the competitions, and `--from` is for rule files")));
    }
    let mut problem = match read_problem(source, &options.disabled)? {
        Ok(problem) => problem,
        Err(feature) => return Ok(Finding::unhandled(&feature)),
    };
    if question.ordered {
        problem.variants.push(Variant { name: "rules in order (--ordered)".into(), effect: Effect::FewerDerivations });
    }
    if question.innermost {
        problem.variants.push(Variant { name: "innermost steps (--strategy)".into(), effect: Effect::Innermost });
    }
    Ok(answer(&problem, &Budget::new(&options.limits)).with_remark(problem.notice))
}

/// The first feature that confluence and completion have no method for.
pub(super) fn beyond_plain_rewriting(problem: &Problem) -> Option<&str> {
    if let Some(variant) = problem.variants.first() {
        return Some(&variant.name);
    }
    problem.system.rules.iter().any(|rule| rule.is_relative).then_some("relative rules")
}

pub(super) fn confluence(problem: &Problem, budget: &Budget<'_>) -> Finding {
    match beyond_plain_rewriting(problem) {
        Some(feature) => Finding::unhandled(feature),
        None => confluence::check(&problem.system, budget),
    }
}

/// Answers for plain or innermost rewriting, and keeps that answer if it carries over to each other variant.
pub(super) fn termination(problem: &Problem, budget: &Budget<'_>) -> Finding {
    if let Some(variant) = problem.variants.iter().find(|variant| variant.effect == Effect::Other) {
        return Finding::unhandled(&variant.name);
    }
    if problem.variants.is_empty() {
        return termination::check(&problem.system, budget);
    }

    let names: Vec<_> = problem.variants.iter().map(|variant| variant.name.as_str()).collect();
    let listed = names.join(" and ");
    let has = |effect| problem.variants.iter().any(|variant| variant.effect == effect);
    // Another strategy may change which steps are innermost, as a context-sensitive one does.
    if has(Effect::Innermost) && !has(Effect::FewerDerivations) && !has(Effect::MoreDerivations) {
        let mut finding = termination::check_innermost(&problem.system, budget);
        if finding.verdict == Verdict::No && has(Effect::Complexity) {
            return Finding::unhandled(&listed)
                .with_remark(Some("There is an innermost loop, which does not carry over."));
        }
        let no_bound = has(Effect::Complexity) && finding.verdict == Verdict::Yes;
        let remark = if no_bound { "\nThis shows termination, and gives no bound." } else { "" };
        finding.text = format!("The problem has {listed}.{remark}\n\n{}", finding.text);
        finding.witness["carries_over_to"] = names.into();
        return finding;
    }

    let mut plain = termination::check(&problem.system, budget);
    let carried_over = match plain.verdict {
        Verdict::Yes if has(Effect::MoreDerivations) => None,
        Verdict::Yes if has(Effect::Complexity) => {
            Some("This proof is for all strategies and start terms. It shows termination, and gives no bound.")
        }
        Verdict::Yes => Some("This proof is for all strategies and start terms, so it carries over."),
        Verdict::No if problem.variants.iter().any(|variant| variant.effect != Effect::MoreDerivations) => None,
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
