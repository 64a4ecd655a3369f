//! Rules that sort a list by swapping neighbours, and so keep its weight.
//!
//! Let one rule swap two neighbours where the key of the first is greater, or one where it is less. Such steps copy
//! nothing, so by induction they end inside each member. From then on the keys are fixed, and each swap leaves one pair
//! fewer in the wrong order.

use std::cmp::Ordering;

use super::obligation::Obligation;
use crate::base::hash::{HashMap, HashSet};
use crate::check::reach::arithmetic;
use crate::language::{Condition, Pattern, Rule, RuleSet, VariableId};
use crate::rewrite::Arithmetic;
use crate::term::Theory;

/// Whether each is such a rule, for a list of its own.
pub(super) fn only_sort(set: &RuleSet, obligations: &[Obligation<'_>]) -> bool {
    let mut lists = HashSet::default();
    obligations.iter().all(|it| matches!(it, Obligation::Step(rule) if lists.insert(rule.symbol()) && sorts(set, rule)))
}

fn sorts(set: &RuleSet, rule: &Rule) -> bool {
    let (Pattern::Apply(list, before), Pattern::Apply(same, after)) = (&rule.left, &rule.right) else { return false };
    let ([front, first, second, back], [new_front, new_first, new_second, new_back]) = (&before[..], &after[..]) else {
        return false;
    };
    let sequence = |pattern: &Pattern| match pattern {
        Pattern::Each(body, links) if links.len() == 1 && **body == Pattern::Variable(links[0].element) => {
            Some(links[0].sequence)
        }
        _ => None,
    };
    let is_swap = list == same
        && set.store.symbols.theory(*list) == Theory::List
        && [(front, new_front), (back, new_back)]
            .iter()
            .all(|(a, b)| sequence(a).is_some() && sequence(a) == sequence(b))
        && (first, second) == (new_second, new_first);

    // The keys are one function of each neighbour: renaming the first's variables gives the second and its key.
    let mut renaming = HashMap::default();
    let are_alike = is_renamed(set, first, second, &mut renaming);
    let compares_keys = |condition: &Condition| {
        let Condition::Equal(Pattern::Apply(top, keys), Pattern::Ground(answer)) = condition else { return false };
        let is_strict = matches!(arithmetic(set, *top), Some(Arithmetic::Is(Ordering::Less | Ordering::Greater)));
        let is_true = set.store.is_constant(*answer) && set.signature.symbol("true") == Some(set.store.symbol(*answer));
        let are_keys = |a: usize, b: usize| {
            let mut extended = renaming.clone();
            is_renamed(set, &keys[a], &keys[b], &mut extended) && extended.len() == renaming.len()
        };
        is_strict && is_true && (are_keys(0, 1) || are_keys(1, 0))
    };
    is_swap && are_alike && rule.conditions.iter().any(compares_keys)
}

/// For patterns that match in one way.
fn is_renamed(set: &RuleSet, a: &Pattern, b: &Pattern, renaming: &mut HashMap<VariableId, VariableId>) -> bool {
    match (a, b) {
        (Pattern::Variable(a), Pattern::Variable(b)) => renaming.entry(*a).or_insert(*b) == b,
        (Pattern::Ground(a), Pattern::Ground(b)) => a == b,
        (Pattern::Apply(f, these), Pattern::Apply(g, those)) => {
            f == g
                && matches!(set.store.symbols.theory(*f), Theory::Free(_))
                && these.iter().zip(those).all(|(a, b)| is_renamed(set, a, b, renaming))
        }
        _ => false,
    }
}
