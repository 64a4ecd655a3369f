//! From files to first-order systems.

mod ari;
mod cops;
mod tokens;
mod translate;

pub(crate) use translate::{Fidelity, Translation, translate};

use super::trs::System;
use crate::base::error::Error;
use crate::base::source::Source;

/// A system, or the name of a feature that changes the question and is not handled.
pub(crate) type Reading<T = System> = Result<T, String>;

/// Whether it is in one of the competitions' formats. No rule file starts with a bracket or a semicolon.
pub(crate) fn is_problem(source: &Source) -> bool {
    source.text().trim_start().starts_with(['(', ';']) || has_suffix(source, ".ari") || has_suffix(source, ".trs")
}

fn has_suffix(source: &Source, suffix: &str) -> bool {
    source.name().to_lowercase().trim_end_matches(".gz").trim_end_matches(".xz").ends_with(suffix)
}

/// Reads ARI or the older COPS and WST format; the content decides. The rules are named by their numbers.
pub(crate) fn read_problem(source: &Source, disabled: &[String]) -> Result<Reading, Error> {
    let reading = if cops::is_cops(source) { cops::read(source) } else { ari::read(source) };
    let mut reading = reading.map_err(|fault| source.error(fault))?;
    if let Ok(system) = &mut reading {
        if let Some(name) = disabled.iter().find(|&name| system.rules.iter().all(|rule| rule.name != *name)) {
            return Err(Error::input(format!("{} has no rule `{name}`; its rules are numbered from 1", source.name())));
        }
        system.rules.retain(|rule| !disabled.contains(&rule.name));
    }
    Ok(reading)
}
