//! The first half of a round: all matches in the graph as it stands, node by node and then in file order.

use std::ops::ControlFlow;
use std::time::Instant;

use egg::{EClass, Id};

use super::backoff::{Backoff, Reach};
use super::cheapest::Cheapest;
use super::ematch::{Aim, Halt, Matcher, Way};
use super::equation::Saturation;
use super::graph::{Graph, Node};
use super::plain::PlainMatcher;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::rewrite::compile::Primitive;
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId, Theory};

/// On the way to its matches at one node, a rule may always have so many partial ones.
const LEAST_PARTIAL: usize = 1 << 14;

pub(super) struct Match<'a> {
    pub(super) class: Id,
    pub(super) found: Found<'a>,
}

pub(super) enum Found<'a> {
    /// Its registers start here in [`Matches::registers`].
    Plain {
        equation: usize,
        start: usize,
    },
    General {
        equation: usize,
        way: Box<Way<'a>>,
    },
    /// A primitive that is not arithmetic, and so may have an answer for any arguments.
    Primitive(Box<Node>),
}

#[derive(Default)]
pub(super) struct Matches<'a> {
    pub(super) list: Vec<Match<'a>>,
    pub(super) registers: Vec<Id>,
}

/// What is known of one equation in this round.
struct Tally {
    /// How many more matches it is allowed. Nothing once it has had too many.
    room: Option<usize>,
    /// The classes of the ground terms of a plain left side.
    grounds: Vec<Id>,
}

/// Looks for the matches of one round.
pub(super) struct Finder<'a, 'g> {
    pub(super) plan: &'a Saturation,
    pub(super) graph: &'g Graph,
    pub(super) machine: &'g mut Machine,
    /// It is read only for left sides that are not plain.
    pub(super) cheapest: &'g Cheapest,
    pub(super) backoff: &'g mut Backoff,
    pub(super) round: u64,
    pub(super) aim: Aim,
}

impl<'a> Finder<'a, '_> {
    /// Leaves out the rules that rest, and sends those to rest that flood.
    pub(super) fn find(mut self) -> Result<Matches<'a>, Stop> {
        let mut matches = Matches::default();
        for reach in [Reach::All, Reach::Pruned] {
            let equations = 0..self.plan.equations.len();
            let equations: Vec<_> = equations.filter(|&at| self.backoff.reach(at, self.round) == Some(reach)).collect();
            let is_prunable = |class: &EClass<Node, Option<TermId>>| class.data.is_some() && class.len() > 1;
            if reach == Reach::All || !equations.is_empty() && self.graph.egg.classes().any(is_prunable) {
                self.pass(&equations, reach, &mut matches)?;
            } else {
                // With nothing to prune, they would only flood again.
                equations.into_iter().for_each(|at| self.backoff.rest(at, reach, self.round));
            }
        }
        Ok(matches)
    }

    /// Adds the matches of these equations, unless they flood.
    fn pass(&mut self, equations: &[usize], reach: Reach, matches: &mut Matches<'a>) -> Result<(), Stop> {
        let Finder { plan, graph, cheapest, aim, .. } = *self;
        let Machine { store, connectives, limits, statistics, .. } = &mut *self.machine;
        let mut tallies = Vec::from_iter(plan.equations.iter().map(|_| Tally { room: Some(0), grounds: Vec::new() }));
        let mut by_top: HashMap<Option<Symbol>, Vec<usize>> = HashMap::default();
        for &at in equations {
            let equation = &plan.equations[at];
            let grounds = equation.plain.as_ref().map_or(Some(Vec::new()), |plain| plain.grounds_in(graph, store));
            if let Some(grounds) = grounds {
                by_top.entry(equation.top()).or_default().push(at);
                tallies[at] = Tally { room: Some(self.backoff.allowed(at, reach)), grounds };
            }
        }
        let with_top = |top| by_top.get(&top).map_or(&[][..], Vec::as_slice);

        let members = members(graph, reach);
        let mut plain_matcher = PlainMatcher::new(&members, store, connectives);
        let first_new = matches.list.len();
        let mut try_equation = |matches: &mut Matches<'a>, at: usize, class: Id, node: &Node| {
            let equation = &plan.equations[at];
            let Tally { room, grounds } = &mut tallies[at];
            let Some(most) = *room else { return Ok(()) };
            let start = plan.with_statistics.then(Instant::now);
            if let Some(plain) = &equation.plain {
                let first = if equation.top().is_some() { node.children.as_slice() } else { &[class] };
                plain_matcher.search(plain, grounds, first, &mut |registers| {
                    *room = room.and_then(|room| room.checked_sub(1));
                    let found = Found::Plain { equation: at, start: matches.registers.len() };
                    matches.list.push(Match { class, found });
                    matches.registers.extend_from_slice(registers);
                    if room.is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                });
            } else {
                let rule = &equation.rule;
                let partial = self.backoff.allowed(at, reach).max(LEAST_PARTIAL);
                let matcher = Matcher { graph, store, connectives, cheapest, rule, limits, aim, most: partial };
                match matcher.at(class, node) {
                    Err(Halt::Stopped(stop)) => return Err(stop),
                    Err(Halt::Flood) => *room = None,
                    Ok(ways) => {
                        *room = most.checked_sub(ways.len());
                        let found = ways.into_iter().map(|way| Found::General { equation: at, way: Box::new(way) });
                        matches.list.extend(found.map(|found| Match { class, found }));
                    }
                }
            }
            if let Some(start) = start {
                statistics.rules[equation.id].time += start.elapsed();
            }
            Ok(())
        };

        for class in graph.egg.classes() {
            for nodes in members[usize::from(class.id)].chunk_by(|a, b| a.symbol == b.symbol) {
                let equations = with_top(Some(nodes[0].symbol));
                let is_asked = reach == Reach::All && is_asked_each_round(nodes[0].symbol, plan, store);
                for node in nodes {
                    limits.check()?;
                    if is_asked {
                        matches.list.push(Match { class: class.id, found: Found::Primitive(Box::new(node.clone())) });
                    }
                    for &at in equations {
                        try_equation(matches, at, class.id, node)?;
                    }
                }
            }
            for &at in with_top(None) {
                try_equation(matches, at, class.id, &class.nodes[0])?;
            }
        }

        for (at, _) in tallies.iter().enumerate().filter(|(_, tally)| tally.room.is_none()) {
            self.backoff.rest(at, reach, self.round);
        }
        let mut found = matches.list.split_off(first_new);
        found.retain(|it| it.equation().is_none_or(|at| tallies[at].room.is_some()));
        matches.list.append(&mut found);
        Ok(())
    }
}

/// Whether it is a primitive that the analysis of constants does not cover.
fn is_asked_each_round(symbol: Symbol, plan: &Saturation, store: &Store) -> bool {
    match plan.primitives.get(&symbol) {
        // A user's `+` may have an answer though only some of its arguments are integers.
        Some(Primitive::Arithmetic(_)) => store.symbols.theory(symbol) != Theory::Free(2),
        primitive => matches!(primitive, Some(Primitive::Offered(..))),
    }
}

/// The nodes of each class by its id, which is quicker than asking `egg` each time. The graph must be rebuilt.
fn members(graph: &Graph, reach: Reach) -> Vec<&[Node]> {
    let mut members = vec![&[][..]; graph.egg.nodes().len()];
    for class in graph.egg.classes() {
        let is_pruned = reach == Reach::Pruned && class.data.is_some();
        // Values sort before all operators.
        let values = || class.nodes.iter().take_while(|node| node.symbol.is_literal()).count();
        members[usize::from(class.id)] = if is_pruned { &class.nodes[..values()] } else { &class.nodes };
    }
    members
}

impl Match<'_> {
    pub(super) fn equation(&self) -> Option<usize> {
        match self.found {
            Found::Plain { equation, .. } | Found::General { equation, .. } => Some(equation),
            Found::Primitive(_) => None,
        }
    }
}
