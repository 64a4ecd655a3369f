//! Making an explanation shorter.
//!
//! Saturation applies rules to the cheapest term of each class, so its proofs spend most of their steps on the way to
//! those terms and back. Here a search starts from all terms of the path at once. Where the steps from two of them
//! meet, that is a shortcut. A shorter path leaves more of the budget to each of its terms, so this is repeated.

use super::moves::{Move, Moves};
use crate::base::hash::IndexMap;
use crate::base::limits::Stop;
use crate::language::{Pattern, Rule};
use crate::rewrite::code::Code;
use crate::rewrite::compile::Primitive;
use crate::rewrite::machine::Machine;
use crate::rewrite::places::Places;
use crate::rewrite::planner::Planner;
use crate::rewrite::saturate::{Link, Reason};
use crate::term::{Marks, Symbol, TermId, subterms};

const MOST_SEARCHES: usize = 8;

/// What is being shortened. An explanation has many parts, so each gets less.
#[derive(Clone, Copy)]
pub(in crate::rewrite) enum Effort {
    Part,
    Whole,
}

impl Effort {
    /// The work of one search, as steps times the size of the terms that take them.
    fn work(self) -> usize {
        match self {
            Effort::Part => 1 << 14,
            Effort::Whole => 1 << 20,
        }
    }
}

pub(in crate::rewrite) struct Shortcuts {
    moves: Moves,
    /// What explains a step that only computes.
    arithmetic: Option<Reason>,
    /// The primitives that are no arithmetic. A step would compute them on the way, so terms with one take none.
    others: Vec<Symbol>,
}

/// For each term that was reached, its neighbours by position, in either direction.
type Neighbours = IndexMap<TermId, Vec<(usize, Reason)>>;

fn join(graph: &mut Neighbours, from: usize, to: TermId, reason: Reason) {
    let entry = graph.entry(to);
    let position = entry.index();
    entry.or_default().push((from, reason));
    graph[from].push((position, reason));
}

impl Shortcuts {
    /// It uses only the rules that need nothing evaluated: on terms that saturation never met, that might not end. A
    /// bare variable on the left would only repeat the other direction.
    pub(in crate::rewrite) fn new(planner: &mut Planner<'_>) -> Shortcuts {
        let primitives = planner.primitives;
        let is_arithmetic = |primitive: &Primitive| matches!(primitive, Primitive::Arithmetic(_));
        let others: Vec<_> = primitives.iter().filter(|it| !is_arithmetic(it.1)).map(|(&symbol, _)| symbol).collect();
        let store = &planner.rules.store;
        let is_cheap = |rule: &Rule| {
            let mut is_plain = rule.conditions.is_empty() && !matches!(rule.left, Pattern::Variable(_));
            rule.right.walk(&mut |part| match *part {
                Pattern::Apply(symbol, _) => is_plain &= !others.contains(&symbol),
                Pattern::Ground(term) => {
                    is_plain &= !subterms(store, term).any(|it| others.contains(&store.symbol(it)))
                }
                _ => {}
            });
            is_plain
        };
        let arithmetic = primitives.iter().find(|it| is_arithmetic(it.1)).map(|(&symbol, _)| Reason::Primitive(symbol));
        Shortcuts { moves: Moves::of_some(planner, is_cheap), arithmetic, others }
    }

    /// A path with the same ends that is no longer. It changes the step limit.
    pub(in crate::rewrite) fn shorten(
        &self,
        (machine, code): (&mut Machine, &Code),
        start: TermId,
        mut path: Vec<Link>,
        effort: Effort,
    ) -> Result<Vec<Link>, Stop> {
        for _ in 0..MOST_SEARCHES {
            let Some(&(end, _)) = path.last().filter(|_| path.len() > 2) else { break };
            let mut graph = Neighbours::from_iter([(start, Vec::new())]);
            // No term is on a path twice, so each follows the one before it.
            for (at, &(term, reason)) in path.iter().enumerate() {
                join(&mut graph, at, term, reason);
            }
            match self.explore(machine, code, &mut graph, effort.work()) {
                Ok(()) | Err(Stop::Steps) => {}
                Err(stop) => return Err(stop),
            }
            let shorter = shortest(&graph, graph.get_index_of(&end).expect("it is on the path"));
            if shorter.len() == path.len() {
                break;
            }
            path = shorter;
        }
        Ok(path)
    }

    /// Adds the steps of the terms, breadth first, until the work is done.
    fn explore(&self, machine: &mut Machine, code: &Code, graph: &mut Neighbours, mut work: usize) -> Result<(), Stop> {
        let mut places = Places::default();
        let mut found = Vec::new();
        for at in 0.. {
            let Some((&term, _)) = graph.get_index(at) else { break };
            let mut size = 0;
            let mut has_other_primitive = false;
            for part in subterms(&machine.store, term) {
                size += 1;
                has_other_primitive |= self.others.contains(&machine.store.symbol(part));
            }
            let Some(left) = work.checked_sub(size) else { break };
            work = left;
            if has_other_primitive {
                continue;
            }

            // A wide sum may have exponentially many steps, so the machine has to stop too.
            let limits = machine.limits.clone();
            machine.set_limits(&limits, machine.statistics.steps + (work / size) as u64);
            let roots = |marks: &mut Marks<'_>| graph.keys().for_each(|&term| marks.mark(term));
            let computed = self.moves.computing.run(machine, code, term, &roots)?;
            if let Some(reason) = self.arithmetic.filter(|_| computed != term) {
                join(graph, at, computed, reason);
                continue;
            }
            self.moves.of(term, (machine, code), &mut places, &mut found, &roots)?;
            work = work.saturating_sub(size * found.len());
            for &Move { rule, result, .. } in &found {
                join(graph, at, result, Reason::Rule(rule));
            }
        }
        Ok(())
    }
}

/// From the first term to the one at `end`.
fn shortest(graph: &Neighbours, end: usize) -> Vec<Link> {
    // Searched from the end, each term learns its next step.
    let mut next: IndexMap<usize, (usize, Reason)> = IndexMap::from_iter([(end, (end, Reason::Laws))]);
    let mut done = 0;
    while !next.contains_key(&0) {
        let near = next.keys()[done];
        for &(neighbour, reason) in &graph[near] {
            next.entry(neighbour).or_insert((near, reason));
        }
        done += 1;
    }
    let mut path = Vec::new();
    let mut at = 0;
    while at != end {
        let (to, reason) = next[&at];
        path.push((graph.keys()[to], reason));
        at = to;
    }
    path
}
