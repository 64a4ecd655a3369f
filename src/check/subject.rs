//! What is checked: a rule file, or a problem in a format of the competitions.

use super::convergent::convergent;
use super::finding::Finding;
use super::input::{Fidelity, Reading, read_problem, translate};
use super::question::Question;
use super::rule_files::RuleFile;
use super::trs::System;
use super::{completion, problems, soundness};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::language::RuleSet;
use crate::rewrite::Options;

pub(crate) enum Subject {
    Rules(Box<RuleSet>),
    Problem(Source),
}

impl Subject {
    pub(crate) fn name(&self) -> &str {
        match self {
            Subject::Rules(set) => &set.name,
            Subject::Problem(source) => source.name(),
        }
    }

    pub(crate) fn confluence(&self, options: &Options, question: &Question) -> Result<Finding, Error> {
        if question.innermost {
            return Err(Error::input("confluence is about steps at any place; a strategy is for termination"));
        }
        match self {
            Subject::Rules(set) => RuleFile::new(set, options, question)?.confluence(),
            Subject::Problem(source) => problems::answer(source, options, question, problems::confluence),
        }
    }

    pub(crate) fn termination(&self, options: &Options, question: &Question) -> Result<Finding, Error> {
        match self {
            Subject::Rules(set) => RuleFile::new(set, options, question)?.termination(),
            Subject::Problem(source) => problems::answer(source, options, question, problems::termination),
        }
    }

    pub(crate) fn soundness(&self, options: &Options) -> Result<Finding, Error> {
        match self {
            Subject::Rules(set) => match RuleFile::new(set, options, &Question::default())?.unhandled_feature() {
                Some(feature) => Ok(Finding::unhandled(&feature)),
                None => soundness::check(set, options),
            },
            Subject::Problem(source) => Err(Error::input(format!(
                "{} has no formulas; soundness is for rule files that `use formula` or `use tableau`",
                source.name()
            ))),
        }
    }

    /// A convergent rule file with the same equations.
    pub(crate) fn completion(&self, options: &Options) -> Result<String, Error> {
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

    /// The system, if it is all that there is to the input.
    fn plain_system(&self, options: &Options) -> Result<Reading<System>, Error> {
        Ok(match self {
            Subject::Rules(set) if set.rules.iter().any(|rule| rule.is_first) => Err("`first` rules".into()),
            // The file that is written would have to declare them as this one does.
            Subject::Rules(set) if !set.signature.primitives.is_empty() => Err("primitives".into()),
            Subject::Rules(set) => {
                let file = RuleFile::new(set, options, &Question::default())?;
                if let Some(feature) = file.unhandled_feature() {
                    return Ok(Err(feature));
                }
                translate(set, &file.main).and_then(|translation| match translation.fidelity() {
                    Fidelity::Exact => Ok(translation.system),
                    _ => Err(translation.features()),
                })
            }
            Subject::Problem(source) => read_problem(source, &options.disabled)?.and_then(|problem| {
                match problems::beyond_plain_rewriting(&problem) {
                    Some(feature) => Err(feature.into()),
                    None => Ok(problem.system),
                }
            }),
        })
    }
}
