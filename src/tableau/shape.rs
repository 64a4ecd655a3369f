//! What follows from the shape of a calculus's rules, whatever they are called.

use super::operators::Tableau;
use super::primitives::SIMPLIFY_WHOLE;
use crate::base::hash::IndexSet;
use crate::formula::Vocabulary;
use crate::language::{Attribute, Pattern, Rule, RuleSet};
use crate::term::{Store, Symbol, TermId, Theory, subterms};

/// The right side and both sides of each condition.
fn evaluated(rule: &Rule) -> impl Iterator<Item = &Pattern> {
    rule.conditions.iter().flat_map(|condition| condition.sides()).chain([&rule.right])
}

fn mentions(pattern: &Pattern, store: &Store, is_sought: &dyn Fn(Symbol) -> bool) -> bool {
    let mut is_found = false;
    pattern.walk(&mut |part| match *part {
        Pattern::Apply(symbol, _) => is_found |= is_sought(symbol),
        Pattern::Ground(term) => is_found |= subterms(store, term).any(|inner| is_sought(store.symbol(inner))),
        _ => {}
    });
    is_found
}

/// All the ground terms that the rules hold. An atom of the input is among them if a rule or a parameter names it.
pub(super) fn named_terms(rules: &RuleSet) -> IndexSet<TermId> {
    let mut terms = IndexSet::default();
    for rule in &rules.rules {
        for pattern in evaluated(rule).chain([&rule.left]) {
            pattern.walk(&mut |part| {
                if let Pattern::Ground(term) = *part {
                    terms.extend(subterms(&rules.store, term));
                }
            });
        }
    }
    terms
}

/// For each rule, whether it stands in the same bundled file as a rule that starts preprocessing.
pub(super) fn bundled_preprocessing(rules: &RuleSet) -> Vec<bool> {
    let file_of = |rule: &Rule| rule.place.rsplit_once(':').map(|(file, _)| file.to_owned());
    let is_entry =
        |rule: &&Rule| rule.attributes.has(Attribute::Preprocesses) && rules.signature.is_late(rule.symbol());
    let file = rules.rules.iter().find(is_entry).and_then(file_of);
    rules.rules.iter().map(|rule| file.is_some() && file_of(rule) == file).collect()
}

/// Finds the calls of `simplify` whose result is the whole tableau, and puts `simplify whole` in their place.
///
/// They are those of the rules `compile(...) => true // simplify(...)`, as long as no rule calls `compile` again.
pub(super) fn mark_whole_input(rules: &mut RuleSet, tableau: Tableau, words: &Vocabulary) {
    let Some(simplify) = rules.signature.symbol("simplify") else { return };
    let calls_compile = |pattern| mentions(pattern, &rules.store, &|symbol| symbol == tableau.compile);
    if rules.rules.iter().flat_map(evaluated).any(calls_compile) {
        return;
    }

    let whole = rules.store.symbols.intern(SIMPLIFY_WHOLE, Theory::Free(1));
    for rule in rules.rules.iter_mut().filter(|rule| rule.symbol() == tableau.compile) {
        if let Pattern::Apply(top, labels) = &mut rule.right
            && *top == tableau.leaf
            && let [Pattern::Ground(literal), Pattern::Apply(call, _)] = labels.as_mut_slice()
            && *literal == words.truth(true)
            && *call == simplify
        {
            *call = whole;
            rules.signature.primitives.insert(whole, rule.place.clone());
        }
    }
}

/// Whether the rules do the same with a digest in the place of each finished inner node. They do if tableaux stand
/// only under `and` and `or`, and the rules on those look at no children but leaves.
pub(super) fn allows_digests(rules: &RuleSet, tableau: Tableau, words: &Vocabulary) -> bool {
    let is_junction = |symbol| symbol == words.and || symbol == words.or;
    let has_tableau = |pattern: &Pattern| mentions(pattern, &rules.store, &|symbol| tableau.has(symbol));

    rules.rules.iter().all(|rule| {
        let mut hides_tableau = false;
        rule.right.walk(&mut |part| {
            if let Pattern::Apply(top, arguments) = part {
                hides_tableau |= !is_junction(*top) && arguments.iter().any(has_tableau);
            }
        });
        let tests_tableau = rule.conditions.iter().flat_map(|condition| condition.sides()).any(has_tableau);
        let top_fits = if is_junction(rule.symbol()) {
            sees_only_leaves(rule, tableau, &rules.store)
        } else {
            tableau.has(rule.symbol()) || !has_tableau(&rule.right)
        };
        top_fits && !hides_tableau && !tests_tableau
    })
}

/// Whether the left side is `L / F` beside a bag of leaves and of variables that are never used.
fn sees_only_leaves(rule: &Rule, tableau: Tableau, store: &Store) -> bool {
    let is_label = |pattern: &Pattern| matches!(pattern, Pattern::Apply(top, _) if *top == tableau.node);
    let is_leaf_or_unused = |child: &Pattern| match *child.without_dots() {
        Pattern::Variable(variable) => rule.variables[variable].is_ignored(),
        Pattern::Apply(top, _) => top == tableau.leaf,
        Pattern::Ground(term) => store.symbol(term) == tableau.leaf,
        Pattern::Each(..) => false,
    };
    let holds_children = |pattern: &Pattern| match pattern {
        Pattern::Apply(_, children) => children.iter().all(is_leaf_or_unused),
        _ => false,
    };
    let Pattern::Apply(_, members) = &rule.left else { return false };
    let [a, b] = members.as_slice() else { return false };
    is_label(a) && holds_children(b) || is_label(b) && holds_children(a)
}
