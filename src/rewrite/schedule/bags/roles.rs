//! What a rule needs of a bag: which members, and what two of them must have in common.

use crate::base::hash::HashSet;
use crate::language::{Condition, Kind, Pattern, Rule, VariableId};
use crate::rewrite::machine::Machine;
use crate::rewrite::schedule::prefilter::Prefilter;
use crate::term::{Store, Symbol, TermId, Theory};

pub(super) enum Need {
    /// All of it, and perhaps a member that passes the filter.
    Whole(Option<Prefilter>),
    /// One member, with the others left as they are.
    One(Prefilter),
    /// Two members that have a key in common, with the others left as they are.
    Two([Role; 2]),
}

/// The part that one member plays in a match.
pub(super) struct Role {
    filter: Prefilter,
    /// With none, all members have the same key.
    key: Option<Key>,
    /// A member that is a bag can only match anew by an argument that it did not have.
    pub(super) is_monotone: bool,
}

/// One step down from an operator: to the argument at a position, or to any.
#[derive(Clone, Copy)]
struct Descent {
    symbol: Symbol,
    position: Option<usize>,
}

/// Where a member's keys are.
struct Key {
    path: Vec<Descent>,
    /// The keys are not the terms there, but their atoms.
    takes_atoms: bool,
}

impl Need {
    pub(super) fn of(rule: &Rule, arguments: &[Pattern], occurrences: &[Symbol], store: &Store) -> Need {
        let (dotted, plain): (Vec<_>, Vec<_>) = arguments.iter().partition(|it| matches!(it, Pattern::Each(..)));
        let filter = |pattern| Prefilter::of(pattern, rule, store);
        let leaves_the_rest = matches!(*dotted, [rest] if is_handed_on(rest, rule));
        match *plain {
            [one] if leaves_the_rest => Need::One(filter(one)),
            [a, b] if leaves_the_rest => {
                let [key_a, key_b] = keys([a, b], rule, occurrences, store).map_or([None, None], |it| it.map(Some));
                Need::Two([(a, key_a), (b, key_b)].map(|(pattern, key)| {
                    let is_monotone = key.as_ref().is_some_and(|key| is_monotone(pattern, key, rule, store));
                    Role { filter: filter(pattern), key, is_monotone }
                }))
            }
            _ => Need::Whole(plain.into_iter().map(filter).find(|filter| !filter.is_blind())),
        }
    }
}

/// How often the patterns name the variable.
fn uses<'a>(variable: VariableId, patterns: impl IntoIterator<Item = &'a Pattern>) -> usize {
    let mut count = 0;
    for pattern in patterns {
        pattern.outer_variables(&mut |it| count += usize::from(it == variable));
    }
    count
}

/// How often the left side and the conditions name the variable.
fn tests(variable: VariableId, rule: &Rule) -> usize {
    uses(variable, rule.conditions.iter().flat_map(Condition::sides).chain([&rule.left]))
}

/// The sequence of `B...`, if it takes any arguments and nothing looks at them.
fn untested_rest(pattern: &Pattern, rule: &Rule) -> Option<VariableId> {
    let Pattern::Each(body, links) = pattern else { return None };
    let (&Pattern::Variable(element), [link]) = (&**body, links.as_slice()) else { return None };
    (rule.variables[element].kinds.is_empty() && tests(link.sequence, rule) == 1).then_some(link.sequence)
}

/// Whether the right side is the same bag, and has the rest once and as it is.
fn is_handed_on(rest: &Pattern, rule: &Rule) -> bool {
    let (Some(sequence), Pattern::Apply(top, arguments)) = (untested_rest(rest, rule), &rule.right) else {
        return false;
    };
    let is_spliced = |argument| untested_rest(argument, rule) == Some(sequence);
    *top == rule.symbol() && uses(sequence, [&rule.right]) == 1 && arguments.iter().any(is_spliced)
}

/// The keys from a variable that both patterns hold, or else from a condition that one's atom occurs in the other.
fn keys(patterns: [&Pattern; 2], rule: &Rule, occurrences: &[Symbol], store: &Store) -> Option<[Key; 2]> {
    let between = |variables: [VariableId; 2], takes_atoms| {
        let [a, b] = [0, 1].map(|side| Some(Key { path: path(patterns[side], variables[side], store)?, takes_atoms }));
        Some([a?, b?])
    };
    // A bare condition is compared with `true`, which is the empty `and`.
    let by_condition = |condition: &Condition| match condition {
        Condition::Equal(Pattern::Apply(test, arguments), Pattern::Ground(truth))
            if occurrences.contains(test) && store.symbols.name(store.symbol(*truth)) == "and" =>
        {
            let &[Pattern::Variable(a), Pattern::Variable(b)] = arguments.as_slice() else { return None };
            between([a, b], true).or_else(|| between([b, a], true))
        }
        _ => None,
    };
    let shared = (0..rule.variables.len()).find_map(|variable| between([variable; 2], false));
    shared.or_else(|| rule.conditions.iter().find_map(by_condition))
}

/// The way to the variable, if there is one past no `...` and no associative operator.
fn path(pattern: &Pattern, variable: VariableId, store: &Store) -> Option<Vec<Descent>> {
    match pattern {
        Pattern::Variable(found) if *found == variable => Some(Vec::new()),
        Pattern::Apply(symbol, arguments) if !store.symbols.theory(*symbol).is_associative() => {
            let is_free = matches!(store.symbols.theory(*symbol), Theory::Free(_));
            for (position, argument) in arguments.iter().enumerate() {
                if let Some(mut below) = path(argument, variable, store) {
                    below.insert(0, Descent { symbol: *symbol, position: is_free.then_some(position) });
                    return Some(below);
                }
            }
            None
        }
        _ => None,
    }
}

/// True of a formula that only the condition on its atoms looks at, and of `bag(P, B...)`.
fn is_monotone(pattern: &Pattern, key: &Key, rule: &Rule, store: &Store) -> bool {
    match pattern {
        Pattern::Variable(it) => key.takes_atoms && rule.variables[*it].kinds.is_empty() && tests(*it, rule) == 2,
        Pattern::Apply(symbol, arguments) => {
            let has_rest = arguments.iter().any(|it| untested_rest(it, rule).is_some());
            store.symbols.theory(*symbol) == Theory::Bag && arguments.len() == 2 && has_rest
        }
        _ => false,
    }
}

impl Role {
    /// Fills `out` with the member's keys, each once.
    #[inline]
    pub(super) fn keys(&self, member: TermId, machine: &Machine, out: &mut Vec<TermId>) {
        out.clear();
        if self.is_monotone || self.filter.passes(machine, member) {
            match &self.key {
                Some(key) => key.gather(&key.path, &[member], machine, out),
                None => out.push(TermId::NONE),
            }
        }
    }

    /// The same for the keys that a bag's new arguments bring. False if the change from `old` is of another sort.
    pub(super) fn new_keys(&self, [old, new]: [TermId; 2], machine: &Machine, out: &mut Vec<TermId>) -> bool {
        let store = &machine.store;
        let symbol = machine.store.symbol(new);
        let Some(key) = self.key.as_ref().filter(|_| self.is_monotone && old != TermId::NONE) else { return false };
        let looks_inside = match key.path.first() {
            Some(top) => top.symbol == symbol,
            None => store.theory(new) == Theory::Bag && !machine.connectives.has_kind(store, new, Kind::Atom),
        };
        if !looks_inside || store.symbol(old) != symbol {
            return false;
        }
        out.clear();
        let path = key.path.get(1..).unwrap_or(&[]);
        if let (Some(old), Some(new)) = (store.narrow_arguments(old), store.narrow_arguments(new)) {
            let added = new.iter().copied().filter(|it| old.binary_search(it).is_err());
            key.gather(path, &added.collect::<smallvec::SmallVec<[_; 8]>>(), machine, out);
        } else {
            let mut only = [Vec::new(), Vec::new()];
            store.bag_difference([old, new], &mut only);
            key.gather(path, &only[1], machine, out);
        }
        true
    }
}

impl Key {
    fn gather(&self, path: &[Descent], terms: &[TermId], machine: &Machine, out: &mut Vec<TermId>) {
        follow(path, terms, &machine.store, out);
        if self.takes_atoms {
            take_atoms(machine, out);
        }
        out.sort_unstable();
        out.dedup();
    }
}

/// It recurses on the path, which is no longer than a pattern is deep.
fn follow(path: &[Descent], terms: &[TermId], store: &Store, out: &mut Vec<TermId>) {
    let Some((&Descent { symbol, position }, below)) = path.split_first() else { return out.extend_from_slice(terms) };
    for &term in terms.iter().filter(|&&term| store.symbol(term) == symbol) {
        let arguments = store.arguments(term);
        follow(below, position.map_or(&arguments, |at| &arguments[at..=at]), store, out);
    }
}

/// Replaces the formulas by their atoms.
fn take_atoms(machine: &Machine, terms: &mut Vec<TermId>) {
    /// Past so many connectives, shared ones could make the walk exponential.
    const UNCHECKED: usize = 64;
    let mut at = 0;
    let mut opened = 0;
    let mut seen = HashSet::default();
    while let Some(&term) = terms.get(at) {
        if machine.connectives.has_kind(&machine.store, term, Kind::Atom) {
            at += 1;
            continue;
        }
        terms.swap_remove(at);
        opened += 1;
        if opened <= UNCHECKED || seen.insert(term) {
            machine.store.append_arguments(term, terms);
        }
    }
}
