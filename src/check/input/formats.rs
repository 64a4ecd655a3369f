//! Which of the competitions' formats a file is in. The content decides where it can, and else the extension.

use super::foreign::{extension, refusal, refusal_of_lookalike};
use super::problem::{Problem, Reading};
use super::{ari, cops, metadata};
use crate::base::error::Error;
use crate::base::source::{Fault, Source};

/// Whether it is in one of these formats. No rule file starts with a bracket or a semicolon.
pub(crate) fn is_problem(source: &Source) -> bool {
    let text = source.text().trim_start();
    let is_named_so = ["ari", "trs", "srs"].contains(&extension(source).as_str());
    text.starts_with(['(', ';']) || is_named_so
}

/// Reads ARI, or the older formats of COPS and the termination competition. The rules are named by their numbers.
pub(crate) fn read_problem(source: &Source, disabled: &[String]) -> Result<Reading<Problem>, Error> {
    if let Some(error) = refusal_of_lookalike(source) {
        return Err(error);
    }
    let reading = if is_ari(source) { ari::read(source) } else { read_sections(source) };
    let mut problem = match reading {
        Ok(Ok(problem)) => problem,
        Ok(Err(feature)) => return Ok(Err(feature)),
        Err(fault) => return Err(refusal(source).unwrap_or_else(|| source.error(fault))),
    };
    problem.variants.extend(metadata::variants(source, &problem.system));

    let rules = &mut problem.system.rules;
    if let Some(name) = disabled.iter().find(|&name| rules.iter().all(|rule| rule.name != *name)) {
        return Err(Error::input(format!("{} has no rule `{name}`; its rules are numbered from 1", source.name())));
    }
    rules.retain(|rule| !disabled.contains(&rule.name));
    Ok(Ok(problem))
}

/// The sections of the older formats have names in capitals, and the forms of ARI do not.
fn is_ari(source: &Source) -> bool {
    let text = source.text().trim_start();
    let first = text.strip_prefix('(').unwrap_or(text).trim_start();
    if [";", "format", "meta-info"].iter().any(|start| first.starts_with(start)) {
        return true;
    }
    !first.starts_with(char::is_uppercase) && !["trs", "srs"].contains(&extension(source).as_str())
}

/// `.trs` and `.srs` files have the same sections, and differ in their rules.
fn read_sections(source: &Source) -> Result<Reading<Problem>, Fault> {
    match extension(source).as_str() {
        "trs" => cops::read(source, cops::Sides::Terms),
        "srs" => {
            let as_terms = |fault| cops::read(source, cops::Sides::Terms).map_err(|_| fault);
            let has_variables = source.text().contains("(VAR");
            cops::read(source, cops::Sides::Strings)
                .or_else(|fault| if has_variables { as_terms(fault) } else { Err(fault) })
        }
        // Rules that can be read in both ways have one symbol on each side, and then the two readings agree.
        _ => cops::read(source, cops::Sides::Terms).or_else(|fault| {
            let Ok(Ok(problem)) = cops::read(source, cops::Sides::Strings) else { return Err(fault) };
            Ok(Ok(Problem {
                notice: Some("The sides of the rules were read as strings, as in a .srs file."),
                ..problem
            }))
        }),
    }
}
