//! Which rules and primitives a rule can bring into play. The others do not matter to it.

use crate::base::hash::IndexSet;
use crate::language::{Kind, Pattern, Rule, RuleSet, VariableId};
use crate::rewrite::Arithmetic;
use crate::term::{Symbol, Theory, subterms};

impl Rule {
    /// Whether its left side matches a term with no arguments.
    pub(super) fn may_rewrite_constant(&self) -> bool {
        let Pattern::Apply(_, arguments) = &self.left else { return true };
        arguments.iter().all(|argument| matches!(argument, Pattern::Each(..)))
    }

    /// For each variable, the one that is written: an element's is its sequence.
    pub(super) fn written_variables(&self) -> Vec<VariableId> {
        let mut written: Vec<_> = (0..self.variables.len()).collect();
        let in_conditions = self.conditions.iter().flat_map(|condition| condition.sides());
        for side in in_conditions.chain([&self.left, &self.right]) {
            // An outer `...` is met before those inside it.
            side.walk(&mut |part| {
                if let Pattern::Each(_, links) = part {
                    links.iter().for_each(|link| written[link.element] = written[link.sequence]);
                }
            });
        }
        written
    }
}

/// The operation, if the symbol is a primitive of `use int`.
pub(super) fn arithmetic(set: &RuleSet, symbol: Symbol) -> Option<Arithmetic> {
    let symbols = &set.store.symbols;
    let is_binary_primitive =
        set.signature.primitives.contains_key(&symbol) && symbols.theory(symbol) == Theory::Free(2);
    is_binary_primitive.then(|| Arithmetic::named(symbols.bare_name(symbol))).flatten()
}

pub(super) fn symbols_in<'a>(set: &RuleSet, patterns: impl IntoIterator<Item = &'a Pattern>) -> IndexSet<Symbol> {
    let mut symbols = IndexSet::default();
    for pattern in patterns {
        pattern.walk(&mut |part| match *part {
            Pattern::Apply(symbol, _) => _ = symbols.insert(symbol),
            Pattern::Ground(term) => symbols.extend(subterms(&set.store, term).map(|it| set.store.symbol(it))),
            Pattern::Variable(_) | Pattern::Each(..) => {}
        });
    }
    symbols
}

/// All that the rule mentions.
pub(super) fn symbols_of(set: &RuleSet, rule: &Rule) -> IndexSet<Symbol> {
    let in_conditions = rule.conditions.iter().flat_map(|condition| condition.sides());
    symbols_in(set, [&rule.left].into_iter().chain(in_conditions).chain([&rule.right]))
}

/// The primitives that the rules mention, in the order of their declarations.
pub(super) fn called_primitives(set: &RuleSet, rules: &[&Rule]) -> Vec<Symbol> {
    let mentioned: IndexSet<_> = rules.iter().flat_map(|rule| symbols_of(set, rule)).collect();
    set.signature.primitives.keys().copied().filter(|primitive| mentioned.contains(primitive)).collect()
}

/// The positions of the rules of these operators, of the operators that those mention, and so on.
pub(super) fn rules_reached_from(set: &RuleSet, rules: &[&Rule], tops: impl Iterator<Item = Symbol>) -> Vec<usize> {
    let mut symbols: IndexSet<_> = tops.collect();
    let mut reached = Vec::new();
    let mut done = 0;
    while let Some(&symbol) = symbols.get_index(done) {
        done += 1;
        for (at, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.symbol() == symbol) {
            reached.push(at);
            symbols.extend(symbols_of(set, rule));
        }
    }
    reached.sort_unstable();
    reached
}

/// Whether one of the rules `among` may take a step while the conditions of `rule` are tested.
pub(super) fn conditions_may_use(set: &RuleSet, rule: &Rule, among: &[&Rule]) -> bool {
    let is_defined = |symbol: &Symbol| among.iter().any(|other| other.symbol() == *symbol);
    let mut terms = rule.conditions.iter().flat_map(|condition| condition.terms());
    let may_use = |term: &Pattern| {
        // This primitive takes its arguments as they stand, and gives a truth constant.
        if let Pattern::Apply(top, _) = term
            && is_primitive_named(set, *top, "mentions")
        {
            return false;
        }
        let mut may_hold_anything = false;
        term.walk(&mut |part| match *part {
            Pattern::Variable(variable) => may_hold_anything |= !rule.variables[variable].kinds.contains(&Kind::Int),
            Pattern::Apply(top, _) => {
                may_hold_anything |= set.signature.primitives.contains_key(&top) && arithmetic(set, top).is_none();
            }
            Pattern::Ground(_) | Pattern::Each(..) => {}
        });
        may_hold_anything || symbols_in(set, [term]).iter().any(is_defined)
    };
    let truths = ["true", "false"].into_iter().filter_map(|truth| set.signature.symbol(truth));
    let mut results = truths.chain([Symbol::INTEGER]);
    !among.is_empty() && !rule.conditions.is_empty() && (terms.any(may_use) || results.any(|it| is_defined(&it)))
}

pub(super) fn is_primitive_named(set: &RuleSet, symbol: Symbol, name: &str) -> bool {
    set.signature.primitives.contains_key(&symbol) && set.store.symbols.bare_name(symbol) == name
}
