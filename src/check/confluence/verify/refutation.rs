//! The checker of counterexamples: both derivations are replayed, and their ends shown to have no common reduct.
//!
//! Each obstacle gives two sets of terms that are closed under rewriting, hold one end each, and are disjoint.

use std::collections::BTreeSet;

use super::plain::{Direction, Plain};
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::check::confluence::proof::{Automaton, Cap, Head, Obstacle, Refutation, State};
use crate::check::trs::{Rule, System};
use crate::term::open::{Term, Var};

pub(in crate::check::confluence) fn refutes(refutation: &Refutation, system: &System, budget: &Budget<'_>) -> bool {
    let plain = Plain { system, budget };
    let [a, b] = &refutation.forks;
    let is_apart = match &refutation.obstacle {
        Obstacle::NormalForms => {
            a.end() != b.end()
                && system.rules.iter().all(|rule| [a, b].iter().all(|it| plain.reducts(it.end(), rule).is_empty()))
        }
        Obstacle::Finite(sets) => {
            let [these, those] = sets.each_ref().map(|terms| terms.iter().collect::<HashSet<_>>());
            let is_closed = |set: &HashSet<&Term>| {
                set.iter().all(|term| {
                    system.rules.iter().flat_map(|rule| plain.reducts(term, rule)).all(|it| set.contains(&it))
                })
            };
            these.contains(a.end())
                && those.contains(b.end())
                && these.is_disjoint(&those)
                && is_closed(&these)
                && is_closed(&those)
        }
        _ if system.signature.has_laws() => false,
        Obstacle::Caps([these, those]) => {
            is_cap(system, these, a.end()) && is_cap(system, those, b.end()) && !fit(these, those)
        }
        Obstacle::Automata([these, those]) => {
            let holds_reducts = |automaton: &Automaton, end: &Term| {
                states(automaton, end, None).contains(&automaton.accepting)
                    && system.rules.iter().all(|it| is_closed(automaton, it))
            };
            holds_reducts(these, a.end())
                && holds_reducts(those, b.end())
                && !sharing(these, those).contains(&(these.accepting, those.accepting))
        }
    };
    let is_fork = a.start == b.start && plain.replays(a, Direction::Forwards) && plain.replays(b, Direction::Forwards);
    system.rules.iter().all(Rule::is_proper) && is_fork && is_apart && !budget.is_spent()
}

fn fit(a: &Cap, b: &Cap) -> bool {
    let (Cap::Fixed(f, these), Cap::Fixed(g, those)) = (a, b) else { return true };
    f == g && these.iter().zip(those).all(|(a, b)| fit(a, b))
}

/// The term has this top, and no left side fits any fixed part of it.
fn is_cap(system: &System, cap: &Cap, term: &Term) -> bool {
    fn shape(pattern: &Term) -> Cap {
        if pattern.is_var() {
            Cap::Hole
        } else {
            Cap::Fixed(Head::of(pattern), pattern.args().iter().map(shape).collect())
        }
    }
    let Cap::Fixed(head, below) = cap else { return true };
    (*head, below.len()) == (Head::of(term), term.args().len())
        && system.rules.iter().all(|rule| !fit(&shape(&rule.left), cap))
        && below.iter().zip(term.args()).all(|(cap, term)| is_cap(system, cap, term))
}

/// The states that a term reaches, where each variable is at the states bound to it, or else is a constant.
fn states(automaton: &Automaton, term: &Term, bound: Option<&[(Var, State)]>) -> BTreeSet<State> {
    if let (Term::Var(variable), Some(bound)) = (term, bound) {
        return bound.iter().filter(|it| it.0 == *variable).map(|it| it.1).collect();
    }
    let below: Vec<_> = term.args().iter().map(|argument| states(automaton, argument, bound)).collect();
    let fitting = automaton.transitions.iter().filter(|it| it.head == Head::of(term));
    fitting
        .filter(|it| it.from.iter().zip(&below).all(|(state, below)| below.contains(state)))
        .map(|it| it.to)
        .collect()
}

/// The pairs of states that accept a common term.
fn sharing(a: &Automaton, b: &Automaton) -> BTreeSet<(State, State)> {
    let mut pairs = BTreeSet::new();
    loop {
        let both = a.transitions.iter().flat_map(|s| b.transitions.iter().map(move |t| (s, t)));
        let live = both
            .filter(|(s, t)| s.head == t.head && s.from.iter().zip(&t.from).all(|(&p, &q)| pairs.contains(&(p, q))));
        let next: BTreeSet<_> = live.map(|(s, t)| (s.to, t.to)).collect();
        if next.len() == pairs.len() {
            return pairs;
        }
        pairs = next;
    }
}

/// Wherever an instance of the left side reaches a state, the same instance of the right side does.
fn is_closed(automaton: &Automaton, rule: &Rule) -> bool {
    let shared = sharing(automaton, automaton);
    let includes = |large: State, small: State| {
        let into = |state| automaton.transitions.iter().filter(move |it| it.to == state).map(|it| (it.head, &it.from));
        into(small).all(|transition| into(large).any(|it| it == transition))
    };
    runs(automaton, &rule.left).into_iter().all(|(to, bound)| {
        let is_possible = bound.iter().all(|&(x, p)| bound.iter().all(|&(y, q)| x != y || shared.contains(&(p, q))));
        let reached = states(automaton, &rule.right, Some(&bound));
        !is_possible
            || reached.contains(&to)
            || (rule.right.is_var() && reached.iter().any(|&state| includes(to, state)))
    })
}

/// Each state that an instance of the pattern reaches, with the states at the occurrences of its variables.
fn runs(automaton: &Automaton, pattern: &Term) -> BTreeSet<(State, Vec<(Var, State)>)> {
    if let Term::Var(variable) = pattern {
        return automaton.transitions.iter().map(|it| (it.to, vec![(*variable, it.to)])).collect();
    }
    let below: Vec<_> = pattern.args().iter().map(|argument| runs(automaton, argument)).collect();
    let mut all = BTreeSet::new();
    for transition in automaton.transitions.iter().filter(|it| it.head == Head::of(pattern)) {
        let mut partial = vec![Vec::new()];
        for (&state, runs) in transition.from.iter().zip(&below) {
            let fitting = runs.iter().filter(|run| run.0 == state);
            partial = fitting.flat_map(|run| partial.iter().map(|so_far| [&so_far[..], &run.1].concat())).collect();
        }
        all.extend(partial.into_iter().map(|bound| (transition.to, bound)));
    }
    all
}
