//! The parts of the rule language that no check models. A rule set that has one gets MAYBE.

use crate::language::{Condition, Rule, RuleSet};
use crate::rewrite::Data;
use crate::term::{Symbol, Theory};

/// The first such feature of the rule set, in words that follow "No proof method handles".
pub(super) fn unhandled_feature(set: &RuleSet) -> Option<String> {
    // The checks speak of all terms, so an operator counts though no rule names it. Strings come with their primitives.
    let symbols = &set.store.symbols;
    let declared = symbols.since(0).find_map(|symbol| of_declaration(set, symbol));
    declared.or_else(|| set.rules.iter().find_map(of_rule))
}

fn of_declaration(set: &RuleSet, symbol: Symbol) -> Option<String> {
    let symbols = &set.store.symbols;
    let name = symbols.name(symbol);
    let theory = symbols.theory(symbol);
    let is_data =
        matches!(theory, Theory::Free(arity) if Data::named(symbols.bare_name(symbol), arity as usize).is_some());
    if theory == Theory::Assoc {
        Some(format!("`assoc` without `comm`, as on `{name}`"))
    } else if set.store.unit(symbol).is_some() {
        Some(format!("`unit`, as on `{name}`"))
    } else if set.signature.shared_signs.contains_key(&symbol) {
        Some(format!("an operator that shares a sign with `int`, as `{name}` does"))
    } else if is_data && set.signature.primitives.contains_key(&symbol) {
        Some(format!("the primitives of `string`, `bits` and `order`, such as `{name}`"))
    } else {
        None
    }
}

fn of_rule(rule: &Rule) -> Option<String> {
    let feature = rule.conditions.iter().find_map(of_condition)?;
    Some(format!("{feature}, as in the rule `{}`", rule.name))
}

fn of_condition(condition: &Condition) -> Option<&'static str> {
    match condition {
        Condition::Same(..) => Some("`===` and `!==`"),
        Condition::By { .. } => Some("conditions with `by`"),
        Condition::Not(inner) => of_condition(inner),
        Condition::Equal(..) | Condition::Unequal(..) | Condition::Match { .. } => None,
    }
}
