//! Terms, patterns and conditions as short text.

use crate::base::hash::HashMap;
use crate::base::limits::Limits;
use crate::language::{Condition, Pattern, Printer, Rule, Style, VariableId};
use crate::rewrite::machine::Machine;
use crate::rewrite::primitives::unpack_deeply;
use crate::term::{Symbol, TermId, Theory};

/// So many symbols of a term are shown, from the top down.
const MOST_SYMBOLS: usize = 40;
/// A numeral or a name can be long by itself.
const MOST_CHARACTERS: usize = 300;

/// The term, with `…` for what is left out.
pub(super) fn of_term(machine: &mut Machine, term: TermId) -> String {
    let term = unpack_deeply(&mut *machine.primitives, &mut machine.store, term);
    let store = &mut machine.store;

    // The places that are shown, breadth first, and for each that is opened the range of its arguments among them.
    let mut places = vec![term];
    let mut opened = HashMap::default();
    let mut at = 0;
    while let Some(&place) = places.get(at) {
        let width = store.width(place);
        let is_fixed = matches!(store.theory(place), Theory::Free(_) | Theory::Commutative);
        if width > 0 && places.len() < MOST_SYMBOLS {
            let shown = if is_fixed { width } else { width.min(MOST_SYMBOLS - places.len()) };
            opened.insert(at, places.len()..places.len() + shown);
            places.extend((0..shown).filter_map(|position| store.argument(place, position)));
        }
        at += 1;
    }

    let dots = named(machine, "…");
    let store = &mut machine.store;
    for at in (0..places.len()).rev() {
        let place = places[at];
        if let Some(range) = opened.remove(&at) {
            let mut arguments = places[range].to_vec();
            arguments.extend((arguments.len() < store.width(place)).then_some(dots));
            places[at] = store.make(store.symbol(place), &arguments);
        } else if store.width(place) > 0 {
            places[at] = dots;
        }
    }
    written(machine, places[0])
}

fn written(machine: &Machine, term: TermId) -> String {
    let mut bytes = Vec::new();
    let printer = Printer { store: &machine.store, signature: &machine.signature, limits: &Limits::default() };
    printer.write(term, Style::Infix, &mut bytes).expect("infix text with no limits goes into any vector");
    let mut text = String::from_utf8_lossy(&bytes).into_owned();
    if let Some((end, _)) = text.char_indices().nth(MOST_CHARACTERS) {
        text.replace_range(end.., "…");
    }
    text
}

/// A constant that prints as this text.
fn named(machine: &mut Machine, text: &str) -> TermId {
    let symbol = machine.store.symbols.intern_apart(text, Theory::Free(0));
    machine.store.constant(symbol)
}

/// Whether kinds are written after the variables, as in `N:int`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kinds {
    Shown,
    Hidden,
}

pub(super) fn of_pattern(machine: &mut Machine, rule: &Rule, pattern: &Pattern, kinds: Kinds) -> String {
    let term = as_term(machine, rule, pattern, kinds);
    written(machine, term)
}

fn as_term(machine: &mut Machine, rule: &Rule, pattern: &Pattern, kinds: Kinds) -> TermId {
    match pattern {
        Pattern::Ground(term) => *term,
        Pattern::Variable(variable) => {
            let mut text = rule.variables[*variable].name.to_string();
            if let Some(kind) = rule.variables[*variable].kinds.first().filter(|_| kinds == Kinds::Shown) {
                text += &format!(":{kind:?}").to_lowercase();
            }
            named(machine, &text)
        }
        Pattern::Apply(symbol, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(|argument| as_term(machine, rule, argument, kinds)).collect();
            // The printer would sort the members of a bag, and the author knows them as they are written.
            let symbols = &mut machine.store.symbols;
            let mut shown = *symbol;
            if symbols.theory(shown).is_unordered() && machine.signature.token(shown).is_none() && !arguments.is_empty()
            {
                let name = symbols.name(shown).to_owned();
                shown = symbols.intern_apart(&name, Theory::List);
            }
            machine.store.make(shown, &arguments)
        }
        Pattern::Each(body, _) => {
            let text = of_pattern(machine, rule, body, kinds) + "...";
            named(machine, &text)
        }
    }
}

pub(super) fn of_condition(machine: &mut Machine, rule: &Rule, condition: &Condition) -> String {
    let truth = Pattern::Ground(machine.signature.truth(&mut machine.store, true));
    let (sign, left_kinds) = match condition {
        Condition::Not(inner) if matches!(**inner, Condition::Same(..)) => ("!==", Kinds::Hidden),
        Condition::Same(..) => ("===", Kinds::Hidden),
        Condition::By { inner, name, .. } => return format!("{} by {name}", of_condition(machine, rule, inner)),
        Condition::Not(inner) => return format!("not {}", of_condition(machine, rule, inner)),
        Condition::Equal(term, other) if *other == truth => return of_pattern(machine, rule, term, Kinds::Hidden),
        Condition::Equal(..) => ("==", Kinds::Hidden),
        Condition::Unequal(..) => ("!=", Kinds::Hidden),
        Condition::Match { .. } => (":=", Kinds::Shown),
    };
    let [left, right] = condition.sides();
    let left = of_pattern(machine, rule, left, left_kinds);
    format!("{left} {sign} {}", of_pattern(machine, rule, right, Kinds::Hidden))
}

/// As `X = f(a)`, or for a sequence `Xs = [a, b]`.
pub(super) fn of_binding(machine: &mut Machine, rule: &Rule, variable: VariableId, value: TermId) -> String {
    let mut is_sequence = false;
    for pattern in rule.patterns() {
        pattern.walk(&mut |part| {
            is_sequence |=
                matches!(part, Pattern::Each(_, links) if links.iter().any(|link| link.sequence == variable));
        });
    }
    let name = &rule.variables[variable].name;
    if !is_sequence {
        return format!("{name} = {}", of_term(machine, value));
    }

    // A sequence may be held as the rest of its bag.
    let store = &mut machine.store;
    let members = store.arguments(value).into_owned();
    let sequence = store.make(Symbol::SEQUENCE, &members);
    let opening = store.symbols.name(Symbol::SEQUENCE).to_owned();
    let text = of_term(machine, sequence).replace(&opening, "");
    format!("{name} = [{}]", text.strip_prefix('(').map_or("", |rest| rest.strip_suffix(')').unwrap_or(rest)))
}
