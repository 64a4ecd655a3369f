//! Several rules, with the primitives that they call.

use super::encoder::Encoder;
use super::fidelity::Translation;
use super::rule::translate_rule;
use crate::check::input::problem::Reading;
use crate::check::reach::called_primitives;
use crate::language::{Rule, RuleSet};

/// A system with all the steps that the engine can take by these rules, if their conditions use no others.
pub(crate) fn translate(set: &RuleSet, rules: &[&Rule]) -> Reading<Translation> {
    Ok(encoded(set, rules)?.finish())
}

/// The same, beside an operator that steps to either of its arguments.
pub(crate) fn translate_with_choice(set: &RuleSet, rules: &[&Rule]) -> Reading<Translation> {
    let mut encoder = encoded(set, rules)?;
    encoder.add_choice();
    Ok(encoder.finish())
}

fn encoded<'a>(set: &'a RuleSet, rules: &[&Rule]) -> Reading<Encoder<'a>> {
    let mut encoder = Encoder::new(set, rules);
    for rule in rules {
        translate_rule(rule, &mut encoder)
            .map_err(|feature| format!("{feature}, in rule {} ({})", rule.name, rule.place))?;
    }
    // Last, since arithmetic may give any numeral that a rule has mentioned.
    encoder.add_primitives(&called_primitives(set, rules))?;
    Ok(encoder)
}
