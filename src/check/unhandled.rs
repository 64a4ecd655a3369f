//! The parts of the rule language that no check models. Rules that reach one get MAYBE.

use super::reach::{arithmetic, is_primitive_named, symbols_of};
use crate::base::hash::IndexSet;
use crate::language::{Condition, Kind, Rule, RuleSet};
use crate::rewrite::{Arithmetic, Data};
use crate::term::{Symbol, Theory};

/// The first such feature that the rules reach, in words that follow "No proof method handles".
pub(super) fn unhandled_feature(set: &RuleSet, rules: &[&Rule]) -> Option<String> {
    let symbols: IndexSet<_> = rules.iter().flat_map(|rule| symbols_of(set, rule)).collect();
    let of_symbols = symbols.iter().find_map(|&symbol| of_declaration(set, symbol));

    // Where there are strings, `<` compares those too.
    let has_strings = set.signature.primitives.keys().any(|&symbol| is_primitive_named(set, symbol, "concat"));
    let compares = |&symbol: &Symbol| matches!(arithmetic(set, symbol), Some(Arithmetic::Is(_) | Arithmetic::IsNot(_)));
    let sees_strings = symbols.contains(&Symbol::STRING)
        || has_strings && symbols.iter().any(compares)
        || rules.iter().flat_map(|rule| &rule.variables).any(|variable| variable.kinds.contains(&Kind::String));
    of_symbols.or_else(|| rules.iter().find_map(|rule| of_rule(rule))).or(sees_strings.then(|| "strings".into()))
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
