//! Which method answers which question about which input.

use super::finding::{Finding, Verdict};
use super::input::{Fidelity, Reading, Translation, read_problem, translate};
use super::{bounded, completion, confluence, soundness, termination};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::language::RuleSet;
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
        let budget = Budget::new(&options.limits);
        let reading = self.system(options)?;
        let prove = || match &reading {
            Ok(it) if it.system.rules.iter().any(|rule| rule.is_relative) => Finding::unhandled("relative rules"),
            Ok(it) if it.fidelity == Fidelity::Exact => confluence::check(&it.system, &budget),
            Ok(it) if it.fidelity == Fidelity::Encoded => carry_back(it, confluence::check(&it.system, &budget)),
            Ok(it) => Finding::unhandled(&features(it)),
            Err(feature) => Finding::unhandled(feature),
        };
        match self {
            Subject::Rules(set) if !reading.as_ref().is_ok_and(|it| it.fidelity == Fidelity::Exact) => {
                bounded::confluence(set, options, prove)
            }
            _ => Ok(prove()),
        }
    }

    pub(crate) fn termination(&self, options: &Options) -> Result<Finding, Error> {
        let budget = Budget::new(&options.limits);
        let system = self.system(options)?;
        let prove = |budget: &Budget<'_>| match &system {
            Ok(it) => carry_back(it, termination::check(&it.system, budget)),
            Err(feature) => Finding::unhandled(feature),
        };
        match self {
            Subject::Rules(set) if !system.as_ref().is_ok_and(|it| it.fidelity == Fidelity::Exact) => {
                termination::prove_or_refute(set, options, &prove)
            }
            _ => Ok(prove(&budget)),
        }
    }

    pub(crate) fn soundness(&self, options: &Options) -> Result<Finding, Error> {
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
        let unhandled = |feature: &str| Error::Incomplete(format!("completion does not handle {feature}"));
        let given = match self.system(options)? {
            _ if self.caveat().is_some() => return Err(unhandled("`first` rules")),
            Ok(it) if it.system.rules.iter().any(|rule| rule.is_relative) => return Err(unhandled("relative rules")),
            Ok(it) if it.fidelity == Fidelity::Exact => it.system,
            Ok(it) => return Err(unhandled(&features(&it))),
            Err(feature) => return Err(unhandled(&feature)),
        };
        let completed = completion::convergent(&given, &Budget::new(&options.limits));
        options.limits.check().or_else(|stop| if completed.is_some() { Ok(()) } else { Err(stop) })?;
        let failure =
            "under each order tried, completion went on and on, or left an equation that it could not turn into a rule";
        let completed = completed.ok_or_else(|| Error::Incomplete(failure.into()))?;
        let operators = if let Subject::Rules(set) = self { Some(set.signature.statements()) } else { None };
        Ok(completion::rule_file(&completed, &given, self.name(), operators))
    }

    /// What the question leaves out, though the file has it.
    pub(crate) fn caveat(&self) -> Option<String> {
        let Subject::Rules(set) = self else { return None };
        let first: Vec<_> = set.rules.iter().filter(|rule| rule.is_first).map(|rule| rule.name.as_str()).collect();
        (!first.is_empty())
            .then(|| format!("The `first` rules only prepare an input, and are left out: {}.", first.join(", ")))
    }

    fn system(&self, options: &Options) -> Result<Reading<Translation>, Error> {
        match self {
            Subject::Problem(source) => Ok(read_problem(source, &options.disabled)?.map(Translation::exact)),
            Subject::Rules(set) => {
                let disabled = options.disabled.iter().map(|name| set.group(name)).collect::<Result<Vec<_>, _>>()?;
                let enabled = (0..set.rules.len())
                    .filter(|id| !set.rules[*id].is_first && !disabled.iter().any(|group| group.contains(id)));
                Ok(translate(set, &enabled.map(|id| &set.rules[id]).collect::<Vec<_>>()))
            }
        }
    }
}

fn features(translation: &Translation) -> String {
    let mut names: Vec<_> = translation.changes.iter().map(|&(feature, _)| feature).collect();
    names.dedup();
    names.join(", ")
}

/// What a finding about a translation says about the rule file.
fn carry_back(translation: &Translation, finding: Finding) -> Finding {
    if translation.fidelity == Fidelity::Exact || finding.verdict == Verdict::Yes {
        return with_translation(translation, finding);
    }
    let features = features(translation);
    let changes: String = translation.changes.iter().map(|(_, change)| format!("\n  {change}")).collect();
    let mut finding =
        Finding::maybe(format!("The rules have {features}. No proof was found for first-order stand-ins:{changes}"));
    finding.witness["unhandled"] = features.into();
    finding
}

/// Puts the rules that the finding speaks of before it.
fn with_translation(translation: &Translation, mut finding: Finding) -> Finding {
    if translation.fidelity != Fidelity::Exact {
        let changes: Vec<_> = translation.changes.iter().map(|&(_, change)| change).collect();
        let Translation { system, .. } = translation;
        let rules: Vec<_> =
            system.rules.iter().map(|it| format!("{}: {}", it.name, system.signature.show_rule(it))).collect();
        let heading = "These first-order rules stand in for the file's.";
        finding.text = format!("{heading}\n{}\n  {}\n\n{}", changes.join("\n"), rules.join("\n  "), finding.text);
        finding.witness["translation"] = serde_json::json!({ "changes": changes, "rules": rules });
    }
    finding
}
