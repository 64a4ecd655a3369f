//! Guessing an automaton with SAT, after Endrullis and Zantema, "Proving non-termination by finite automata" (2015).
//!
//! One automaton serves both ends of a suspect: each state is closed under rewriting, and the ends reach two states
//! that share no term.

use crate::base::budget::Budget;
use crate::base::hash::{HashMap, IndexMap};
use crate::check::confluence::proof::{Automaton, Head, Obstacle, Refutation, State, Suspect, Transition};
use crate::check::termination::{Bit, Gates};
use crate::check::trs::{Rule, System};
use crate::term::open::{Term, Var};

/// The solver may choose among the first so many suspects.
const SUSPECTS: usize = 12;
const ACCEPTING: [State; 2] = [0, 1];

pub(super) fn separate(
    system: &System,
    suspects: &[Suspect],
    most_states: usize,
    budget: &Budget<'_>,
) -> Option<Refutation> {
    let suspects = &suspects[..suspects.len().min(SUSPECTS)];
    (2..=most_states).take_while(|_| !suspects.is_empty()).find_map(|states| {
        let share = budget.share(if states == most_states { budget.left() } else { budget.left() / 2 });
        let mut encoder = Encoder::new(system, suspects, states, &share)?;
        let found = encoder.solve(system, suspects);
        let _ = share.spend(encoder.gates.work_done() as usize);
        found
    })
}

/// Each list of `length` states.
fn tuples(states: usize, length: usize) -> impl Iterator<Item = Vec<State>> + Clone {
    (0..states.pow(length as u32))
        .map(move |code| (0..length).map(|at| code / states.pow(at as u32) % states).collect())
}

/// The states below a symbol, and a bit for each state that they may lead to.
type Move = (Vec<State>, Vec<Bit>);

struct Encoder<'a> {
    gates: Gates,
    states: usize,
    moves: IndexMap<Head, Vec<Move>>,
    /// Whether two states may share a term.
    shared: Vec<Vec<Bit>>,
    known: HashMap<(&'a Term, Option<Vec<State>>), Vec<Bit>>,
}

impl<'a> Encoder<'a> {
    /// None if the formula would be too large.
    fn new(system: &'a System, suspects: &'a [Suspect], states: usize, budget: &Budget<'_>) -> Option<Encoder<'a>> {
        let sides = system.rules.iter().flat_map(|rule| [&rule.left, &rule.right]).flat_map(Term::subterms);
        let ends = suspects.iter().flatten().flat_map(|fork| fork.end().subterms());
        let heads: IndexMap<_, _> =
            sides.filter(|it| !it.is_var()).chain(ends).map(|it| (Head::of(it), it.args().len())).collect();
        let power = |exponent: usize| (states as u64).saturating_pow(exponent as u32);
        let sizes = heads.values().map(|arity| power(2 * arity + 2));
        let sizes = sizes.chain(system.rules.iter().map(|rule| power(rule.left.variables().count() + 2)));
        if sizes.fold(0, u64::saturating_add) >= budget.left() / 60 {
            return None;
        }

        let mut gates = Gates::new(budget);
        let mut row = || (0..states).map(|_| gates.fresh()).collect::<Vec<_>>();
        let moves = heads
            .iter()
            .map(|(&head, &arity)| (head, tuples(states, arity).map(|from| (from, row())).collect()))
            .collect();
        let square: Vec<_> = (0..states).map(|_| row()).collect();
        let shared = (0..states).map(|p| (0..states).map(|q| square[p.min(q)][p.max(q)]).collect()).collect();
        Some(Encoder { gates, states, moves, shared, known: HashMap::default() })
    }

    fn solve(&mut self, system: &'a System, suspects: &'a [Suspect]) -> Option<Refutation> {
        self.require_sharing();
        for rule in system.rules.iter() {
            self.require_closure(rule);
        }
        let mut separated = Vec::new();
        for forks in suspects {
            let [a, b] = [0, 1].map(|side| self.reaches(forks[side].end(), None)[ACCEPTING[side]]);
            separated.push(self.gates.and(a, b));
        }
        self.gates.require(&separated);
        self.gates.solve(u64::MAX).ok()?;

        let mut transitions = Vec::new();
        for (&head, moves) in &self.moves {
            for (from, bits) in moves {
                let targets = (0..self.states).filter(|&to| self.gates.value(bits[to]));
                transitions.extend(targets.map(|to| Transition { head, from: from.clone(), to }));
            }
        }
        let forks = suspects[separated.iter().position(|&bit| self.gates.value(bit))?].clone();
        let automata = ACCEPTING.map(|accepting| Automaton { transitions: transitions.clone(), accepting });
        Some(Refutation { forks, obstacle: Obstacle::Automata(automata) })
    }

    /// If one symbol over states that share terms leads to two states, those share a term. The accepting ones do not.
    fn require_sharing(&mut self) {
        self.gates.require(&[!self.shared[ACCEPTING[0]][ACCEPTING[1]]]);
        for moves in self.moves.values() {
            for (at, (these, first)) in moves.iter().enumerate() {
                for (those, second) in &moves[at..] {
                    let below = self.gates.all(these.iter().zip(those).map(|(&p, &q)| self.shared[p][q]));
                    for (p, q) in (0..self.states).flat_map(|p| (0..self.states).map(move |q| (p, q))) {
                        self.gates.require(&[!below, !first[p], !second[q], self.shared[p][q]]);
                    }
                }
            }
        }
    }

    /// Wherever an instance of the left side arrives, so does that of the right side.
    fn require_closure(&mut self, rule: &'a Rule) {
        let variables: Vec<Var> = rule.left.variables().collect();
        for at_occurrences in tuples(self.states, variables.len()) {
            let bound: Vec<_> = variables.iter().copied().zip(at_occurrences.iter().copied()).collect();
            let first = |variable| bound.iter().find(|it| it.0 == variable).map_or(0, |it| it.1);
            let agree = self.gates.all(bound.iter().map(|&(variable, state)| self.shared[first(variable)][state]));
            let left = self.reaches(&rule.left, Some(&at_occurrences));
            let on_the_right: Vec<_> = rule.right.variables().map(first).collect();
            let right = self.reaches(&rule.right, Some(&on_the_right));
            for to in 0..self.states {
                if !rule.right.is_var() {
                    self.gates.require(&[!agree, !left[to], right[to]]);
                    continue;
                }
                // The state of the variable must be included in `to`.
                let moves = self.moves.values().flatten();
                let copied: Vec<_> = moves.map(|(_, bits)| self.gates.or(!bits[on_the_right[0]], bits[to])).collect();
                let is_included = self.gates.all(copied);
                self.gates.require(&[!agree, !left[to], is_included]);
            }
        }
    }

    /// For each state, whether the term reaches it. Its variables stand at these states, or else are constants.
    fn reaches(&mut self, term: &'a Term, occurrences: Option<&[State]>) -> Vec<Bit> {
        if let (true, Some(&[state])) = (term.is_var(), occurrences) {
            return (0..self.states).map(|to| self.gates.constant(to == state)).collect();
        }
        let key = (term, occurrences.map(<[State]>::to_vec));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let mut rest = occurrences;
        let mut below = Vec::new();
        for part in term.args() {
            let own = rest.as_mut().and_then(|rest| rest.split_off(..part.variables().count()));
            below.push(self.reaches(part, own));
        }
        let mut ways = vec![Vec::new(); self.states];
        for (from, bits) in &self.moves[&Head::of(term)] {
            let arrives = self.gates.all(from.iter().zip(&below).map(|(&state, below)| below[state]));
            for (ways, &bit) in ways.iter_mut().zip(bits) {
                ways.push(self.gates.and(arrives, bit));
            }
        }
        let bits: Vec<_> = ways.into_iter().map(|ways| self.gates.any(ways)).collect();
        self.known.insert(key, bits.clone());
        bits
    }
}
