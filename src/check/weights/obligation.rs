//! What must not happen infinitely often.

use crate::base::hash::IndexSet;
use crate::check::reach::{arithmetic, called_primitives, is_primitive_named, symbols_in, symbols_of};
use crate::language::{Pattern, Rule, RuleSet};
use crate::term::Symbol;

#[derive(Clone, Copy)]
pub(super) enum Obligation<'a> {
    Step(&'a Rule),
    /// The way from a redex to a term of a condition that has rules.
    Test(&'a Rule, &'a Pattern),
    /// A step of arithmetic, `mentions` or `assign`.
    Primitive(Symbol),
}

pub(super) struct Problem<'a> {
    pub set: &'a RuleSet,
    pub obligations: Vec<Obligation<'a>>,
    /// Each has a weight of its own, and all others share one.
    pub symbols: IndexSet<Symbol>,
    /// No rule rewrites a call of a primitive or its answer. Otherwise `X > Y` may hold where X is less.
    pub tests_are_honest: bool,
}

impl<'a> Problem<'a> {
    pub fn new(set: &'a RuleSet, rules: &[&'a Rule]) -> Option<Problem<'a>> {
        let primitives = called_primitives(set, rules);
        let is_known = |&symbol: &Symbol| {
            arithmetic(set, symbol).is_some()
                || ["mentions", "assign"].iter().any(|it| is_primitive_named(set, symbol, it))
        };
        if !primitives.iter().all(is_known) {
            return None;
        }

        let tops: IndexSet<_> = rules.iter().map(|rule| rule.symbol()).collect();
        let truths = ["true", "false"].into_iter().filter_map(|truth| set.signature.symbol(truth));
        let results: Vec<_> = truths.chain([Symbol::INTEGER]).collect();
        // What a primitive gives is rewritten too, if some rule takes it.
        let takes_results = rules.iter().any(|rule| results.contains(&rule.symbol()) && rule.may_rewrite_constant());
        let is_rewritten = |symbol: &Symbol| tops.contains(symbol) || takes_results && primitives.contains(symbol);
        let mut obligations = Vec::new();
        for &rule in rules {
            obligations.push(Obligation::Step(rule));
            let tested = rule.conditions.iter().flat_map(|condition| condition.terms());
            let is_plain_result = |term: &Pattern| matches!(*term, Pattern::Ground(it) if set.store.is_constant(it) && results.contains(&set.store.symbol(it)));
            let tested = tested.filter(|term| takes_results || !is_plain_result(term));
            let tested = tested.filter(|term| symbols_in(set, [*term]).iter().any(is_rewritten));
            obligations.extend(tested.map(|term| Obligation::Test(rule, term)));
        }
        obligations.extend(primitives.iter().copied().map(Obligation::Primitive));

        let mut symbols: IndexSet<_> = rules.iter().flat_map(|rule| symbols_of(set, rule)).collect();
        symbols.extend(results);
        let tests_are_honest = !takes_results && !primitives.iter().any(|primitive| tops.contains(primitive));
        Some(Problem { set, obligations, symbols, tests_are_honest })
    }
}
