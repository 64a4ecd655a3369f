//! Left sides that lose their top operator to its unit.
//!
//! With `unit nil`, the left side `a ++ Rest` also matches a lone `a`, which has another symbol on top. The engine
//! finds rules by that symbol. So such a rule is followed by a second of the same name, in which `Rest` is `nil`.
//!
//! No rule is made whose left side would be a bare variable, or just the unit. It would apply to its own results.

use super::rule::{Condition, Pattern, Rule, RuleIds, VariableId};
use super::set::RuleSet;
use super::signature::Connectives;
use crate::term::{Store, TermId};

/// Adds those rules, and moves the positions that names and conditions hold. Strategies must not be resolved yet.
pub(super) fn add_collapsed_rules(set: &mut RuleSet) {
    if !set.store.has_units() {
        return;
    }
    let connectives = set.signature.connectives();
    let mut moved = Vec::new();
    for rule in std::mem::take(&mut set.rules) {
        let first = set.rules.len();
        let forwards = collapsed_forms(&rule, &set.store, &connectives);
        let backwards = rule.reverse.iter().flat_map(|reverse| collapsed_forms(reverse, &set.store, &connectives));
        // A reverse stands only beside a rule, so each of these gets a copy of the written one, which adds no step.
        let carriers: Vec<_> =
            backwards.map(|it| Rule { reverse: Some(Box::new(it)), is_derived: true, ..rule.clone() }).collect();
        set.rules.push(rule);
        set.rules.extend(forwards.into_iter().chain(carriers));
        moved.push(first..set.rules.len());
    }

    let mut renumber = |ids: &mut RuleIds| *ids = ids.iter().flat_map(|&id| moved[id].clone()).collect();
    set.names.groups.values_mut().for_each(&mut renumber);
    renumber(&mut set.names.always);
    set.names.rule_count = set.rules.len();
    for rule in &mut set.rules {
        let reversed = rule.reverse.iter_mut().flat_map(|reverse| &mut reverse.conditions);
        for condition in rule.conditions.iter_mut().chain(reversed) {
            each_group(condition, &mut renumber);
        }
    }
}

fn each_group(condition: &mut Condition, visit: &mut impl FnMut(&mut RuleIds)) {
    match condition {
        Condition::By { inner, rules, .. } => {
            visit(rules);
            each_group(inner, visit);
        }
        Condition::Not(inner) => each_group(inner, visit),
        _ => {}
    }
}

/// What is left of a left side may have an operator with a unit on top in its turn.
fn collapsed_forms(rule: &Rule, store: &Store, connectives: &Connectives) -> Vec<Rule> {
    let collapse = |rule: &Rule| collapsed(rule, store, connectives);
    std::iter::successors(collapse(rule), collapse).collect()
}

/// The rule for the case that all arguments of its left side but one are variables that take nothing.
fn collapsed(rule: &Rule, store: &Store, connectives: &Connectives) -> Option<Rule> {
    let Pattern::Apply(symbol, arguments) = &rule.left else { return None };
    let unit = store.unit(*symbol)?;
    let mut vanishing = Vec::new();
    let mut staying = Vec::new();
    for argument in arguments {
        match *argument {
            Pattern::Variable(variable) => vanishing.push(variable),
            _ => staying.push(argument),
        }
    }
    let may_vanish = |&variable: &VariableId| {
        let described = &rule.variables[variable];
        !described.takes_one() && described.kinds.iter().all(|&kind| connectives.has_kind(store, unit, kind))
    };
    let [only] = *staying else { return None };
    if !vanishing.iter().all(may_vanish) {
        return None;
    }

    let substitution = Substitution { store, variables: &vanishing, unit };
    let left = substitution.pattern(only).opened(store);
    if matches!(left, Pattern::Variable(_)) {
        return None;
    }
    Some(Rule {
        top_of_literal: left.top_of_literal(store),
        left,
        conditions: rule.conditions.iter().map(|condition| substitution.condition(condition)).collect(),
        right: substitution.pattern(&rule.right),
        reverse: None,
        is_derived: true,
        ..rule.clone()
    })
}

/// Puts the unit in the place of some variables.
struct Substitution<'a> {
    store: &'a Store,
    variables: &'a [VariableId],
    unit: TermId,
}

impl Substitution<'_> {
    fn pattern(&self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Variable(variable) if self.variables.contains(variable) => Pattern::Ground(self.unit),
            Pattern::Variable(_) | Pattern::Ground(_) => pattern.clone(),
            Pattern::Apply(symbol, arguments) => {
                Pattern::application(*symbol, arguments.iter().map(|it| self.pattern(it)).collect(), self.store)
            }
            Pattern::Each(body, links) => Pattern::Each(Box::new(self.pattern(body)), links.clone()),
        }
    }

    fn condition(&self, condition: &Condition) -> Condition {
        match condition {
            Condition::Equal(a, b) => Condition::Equal(self.pattern(a), self.pattern(b)),
            Condition::Unequal(a, b) => Condition::Unequal(self.pattern(a), self.pattern(b)),
            Condition::Same(a, b) => Condition::Same(self.pattern(a), self.pattern(b)),
            Condition::Match { pattern, subject } => {
                Condition::Match { pattern: self.pattern(pattern), subject: self.pattern(subject) }
            }
            Condition::Not(inner) => Condition::Not(Box::new(self.condition(inner))),
            Condition::By { inner, name, rules } => {
                Condition::By { inner: Box::new(self.condition(inner)), name: name.clone(), rules: rules.clone() }
            }
        }
    }
}
