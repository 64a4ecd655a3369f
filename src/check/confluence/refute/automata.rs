//! Tree automata completion (Genet, 1998): grow an automaton for a term until it accepts all its reducts, and more.
//!
//! A repeated variable of a left side may stand at several states, as long as these may share a term.

use crate::base::budget::Budget;
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::check::confluence::proof::{Automaton, Head, Obstacle, Refutation, State, Suspect, Transition};
use crate::check::trs::{Rule, System};
use crate::term::open::{Term, Var};

/// How many states may be made for new subterms, before each place in a right side has to do with one.
const EXACT_STATES: [usize; 3] = [0, 6, 30];

pub(super) fn separate(system: &System, suspects: &[Suspect], budget: &Budget<'_>) -> Option<Refutation> {
    let mut known: HashMap<(&Term, usize), Option<Automaton>> = HashMap::default();
    for forks in suspects.iter().take_while(|_| !budget.is_spent()) {
        for exact in EXACT_STATES {
            let [Some(a), Some(b)] = forks.each_ref().map(|fork| {
                let complete = || completed(system, fork.end(), exact, &budget.share(budget.left() / 16));
                known.entry((fork.end(), exact)).or_insert_with(complete).clone()
            }) else {
                break;
            };
            if !overlaps(&a.transitions, &b.transitions, budget)?.contains(&(a.accepting, b.accepting)) {
                return Some(Refutation { forks: forks.clone(), obstacle: Obstacle::Automata([a, b]) });
            }
        }
    }
    None
}

/// The pairs of states that accept a common term.
fn overlaps(these: &[Transition], those: &[Transition], budget: &Budget<'_>) -> Option<HashSet<(State, State)>> {
    let mut pairs = HashSet::default();
    loop {
        budget.spend(these.len() * those.len() / 8 + 1).ok()?;
        let known = pairs.len();
        for a in these {
            for b in those.iter().filter(|b| a.head == b.head) {
                if a.from.iter().zip(&b.from).all(|(&p, &q)| pairs.contains(&(p, q))) {
                    pairs.insert((a.to, b.to));
                }
            }
        }
        if pairs.len() == known {
            return Some(pairs);
        }
    }
}

/// An automaton that accepts the term and is closed under rewriting. `exact` is one of [`EXACT_STATES`].
fn completed(system: &System, term: &Term, exact: usize, budget: &Budget<'_>) -> Option<Automaton> {
    let mut growing = Growing { exact_left: exact, ..Growing::default() };
    let accepting = growing.exactly(term);
    loop {
        let before: Vec<_> = growing.transitions.iter().cloned().collect();
        let shared = if system.is_left_linear() { HashSet::default() } else { overlaps(&before, &before, budget)? };
        for rule in &system.rules {
            for (to, occurrences) in runs(&before, &rule.left, rule, budget)? {
                let agree = |&(x, p): &(Var, State)| {
                    occurrences.iter().all(|&(y, q)| x != y || p == q || shared.contains(&(p, q)))
                };
                budget.spend(growing.transitions.len() * rule.right.size() / 4 + 4).ok()?;
                if occurrences.iter().all(agree) {
                    growing.admit(&rule.right, &occurrences, to);
                }
            }
        }
        if growing.transitions.len() == before.len() {
            return Some(Automaton { transitions: before, accepting });
        }
    }
}

/// The state at each occurrence of a variable that matters.
type Occurrences = Vec<(Var, State)>;

/// The ways in which an instance of a pattern that is no variable reaches a state.
fn runs(
    transitions: &[Transition],
    pattern: &Term,
    rule: &Rule,
    budget: &Budget<'_>,
) -> Option<IndexSet<(State, Occurrences)>> {
    let below = pattern
        .args()
        .iter()
        .map(|part| if part.is_var() { Some(IndexSet::default()) } else { runs(transitions, part, rule, budget) });
    let below = below.collect::<Option<Vec<_>>>()?;
    let mut all = IndexSet::default();
    budget.spend(transitions.len() / 4 + 1).ok()?;
    for transition in transitions.iter().filter(|it| it.head == Head::of(pattern)) {
        let mut partial = vec![Occurrences::new()];
        for ((part, runs), &state) in pattern.args().iter().zip(&below).zip(&transition.from) {
            if let Term::Var(variable) = *part {
                let uses = rule.left.variables().chain(rule.right.variables()).filter(|&it| it == variable);
                if uses.count() > 1 {
                    for so_far in partial.iter_mut() {
                        so_far.push((variable, state));
                    }
                }
                continue;
            }
            let fitting: Vec<_> = runs.iter().filter(|run| run.0 == state).collect();
            budget.spend(runs.len() / 4 + 6 * partial.len() * fitting.len() + 1).ok()?;
            partial =
                partial.iter().flat_map(|so_far| fitting.iter().map(|run| [&so_far[..], &run.1].concat())).collect();
        }
        all.extend(partial.into_iter().map(|occurrences| (transition.to, occurrences)));
    }
    Some(all)
}

#[derive(Default)]
struct Growing<'a> {
    transitions: IndexSet<Transition>,
    /// The state that was made for just this symbol over just these states.
    own: HashMap<(Head, Vec<State>), State>,
    /// The state for all further instances of a part of a right side.
    merged: HashMap<&'a Term, State>,
    exact_left: usize,
}

impl<'a> Growing<'a> {
    fn own_state(&mut self, head: Head, from: Vec<State>) -> State {
        let fresh = self.own.len() + self.merged.len();
        let to = *self.own.entry((head, from.clone())).or_insert(fresh);
        self.transitions.insert(Transition { head, from, to });
        to
    }

    /// A state that just this term reaches.
    fn exactly(&mut self, term: &Term) -> State {
        let from = term.args().iter().map(|argument| self.exactly(argument)).collect();
        self.own_state(Head::of(term), from)
    }

    /// Makes the instance of a right side reach `to`.
    fn admit(&mut self, right: &'a Term, bound: &Occurrences, to: State) {
        if self.states(right, bound).contains(&to) {
            return;
        }
        if right.is_var() {
            let state = self.normalise(right, bound);
            let copies: Vec<_> =
                self.transitions.iter().filter(|it| it.to == state).map(|it| Transition { to, ..it.clone() }).collect();
            return self.transitions.extend(copies);
        }
        let from = right.args().iter().map(|part| self.normalise(part, bound)).collect();
        self.transitions.insert(Transition { head: Head::of(right), from, to });
    }

    fn states(&self, term: &Term, bound: &Occurrences) -> Vec<State> {
        if let Term::Var(variable) = term {
            return bound.iter().filter(|it| it.0 == *variable).map(|it| it.1).collect();
        }
        let below: Vec<_> = term.args().iter().map(|part| self.states(part, bound)).collect();
        let fits = |it: &&Transition| {
            it.head == Head::of(term) && it.from.iter().zip(&below).all(|(state, below)| below.contains(state))
        };
        self.transitions.iter().filter(fits).map(|it| it.to).collect()
    }

    /// A state that the instance of a part of a right side reaches, with new transitions where it needs them.
    fn normalise(&mut self, term: &'a Term, bound: &Occurrences) -> State {
        if term.is_var() {
            return self.states(term, bound)[0];
        }
        let head = Head::of(term);
        let from = term.args().iter().map(|part| self.normalise(part, bound)).collect::<Vec<_>>();
        if term.is_ground() || self.own.contains_key(&(head, from.clone())) {
            return self.own_state(head, from);
        }
        if self.exact_left > 0 {
            self.exact_left -= 1;
            return self.own_state(head, from);
        }
        let fresh = self.own.len() + self.merged.len();
        let to = *self.merged.entry(term).or_insert(fresh);
        self.transitions.insert(Transition { head, from, to });
        to
    }
}
