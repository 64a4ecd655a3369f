//! Which rules of a file are translated together.

use super::encoder::Encoder;
use super::fidelity::{Change, Translation};
use super::rule::translate_rule;
use crate::base::error::Error;
use crate::check::input::problem::Reading;
use crate::language::{Rule, RuleSet};

/// A part of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// The `first` rules prepare the input.
    First,
    /// The strategy runs the others.
    Main,
}

impl Phase {
    /// The rules that take the steps of this phase.
    pub(crate) fn rules<'a>(self, set: &'a RuleSet, disabled: &[String]) -> Result<Vec<&'a Rule>, Error> {
        let mut rules = enabled_rules(set, disabled)?;
        rules.retain(|rule| rule.is_first == (self == Phase::First));
        Ok(rules)
    }
}

fn enabled_rules<'a>(set: &'a RuleSet, disabled: &[String]) -> Result<Vec<&'a Rule>, Error> {
    let mut is_enabled = vec![true; set.rules.len()];
    for name in disabled {
        for &id in set.group(name)? {
            is_enabled[id] = false;
        }
    }
    Ok(set.rules.iter().zip(is_enabled).filter(|&(_, is_enabled)| is_enabled).map(|(rule, _)| rule).collect())
}

/// A system with all the steps that the engine can take in one phase.
pub(crate) fn translate(set: &RuleSet, disabled: &[String], phase: Phase) -> Result<Reading<Translation>, Error> {
    let own = phase.rules(set, disabled)?;
    let all = enabled_rules(set, disabled)?;

    // The terms in a condition are rewritten by all rules, whichever phase asks.
    let mixes = all.len() > own.len() && own.iter().any(|rule| !rule.conditions.is_empty());
    let rules = if mixes { all } else { own };

    let mut translation = translate_rules(set, &rules);
    if mixes && let Ok(translation) = &mut translation {
        translation.changes.insert(Change::RulesInConditions);
    }
    Ok(translation)
}

fn translate_rules(set: &RuleSet, rules: &[&Rule]) -> Reading<Translation> {
    let mut encoder = Encoder::new(set, rules);
    for rule in rules {
        translate_rule(rule, &mut encoder)
            .map_err(|feature| format!("{feature}, in rule {} ({})", rule.name, rule.place))?;
    }
    // Last, since arithmetic may give any numeral that a rule has mentioned.
    encoder.add_primitives()?;
    Ok(encoder.finish())
}
