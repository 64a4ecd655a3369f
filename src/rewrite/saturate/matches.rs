//! The first half of a round: all matches in the graph as it stands, node by node and then in file order.

use std::ops::ControlFlow;
use std::time::Instant;

use egg::Id;

use super::backoff::Backoff;
use super::cheapest::Cheapest;
use super::ematch::{Aim, Halt, Matcher, Way};
use super::equation::Saturation;
use super::graph::{Graph, Node};
use super::plain::PlainMatcher;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::rewrite::compile::Primitive;
use crate::rewrite::machine::Machine;
use crate::term::{Symbol, Theory};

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

impl<'a> Matches<'a> {
    /// Leaves out the rules that rest, and sends those to rest that flood. `cheapest` is read only for left sides that
    /// are not plain.
    pub(super) fn find(
        plan: &'a Saturation,
        graph: &Graph,
        machine: &mut Machine,
        cheapest: &Cheapest,
        backoff: &mut Backoff,
        round: u64,
        aim: Aim,
    ) -> Result<Matches<'a>, Stop> {
        let Machine { store, connectives, limits, statistics, .. } = machine;
        let mut tallies = Vec::new();
        let mut by_top: HashMap<Option<Symbol>, Vec<usize>> = HashMap::default();
        for (at, equation) in plan.equations.iter().enumerate() {
            let grounds = equation.plain.as_ref().map_or(Some(Vec::new()), |plain| plain.grounds_in(graph, store));
            if grounds.is_some() && !backoff.is_resting(at, round) {
                by_top.entry(equation.top()).or_default().push(at);
            }
            tallies.push(Tally { room: Some(backoff.allowed(at)), grounds: grounds.unwrap_or_default() });
        }
        let with_top = |top| by_top.get(&top).map_or(&[][..], Vec::as_slice);

        let members = graph.members();
        let mut plain_matcher = PlainMatcher::new(&members, store, connectives);
        let mut matches = Matches::default();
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
                let partial = backoff.allowed(at).max(LEAST_PARTIAL);
                match (Matcher { graph, store, connectives, cheapest, rule, limits, aim, most: partial })
                    .at(class, node)
                {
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
            for nodes in class.nodes.chunk_by(|a, b| a.symbol == b.symbol) {
                let equations = with_top(Some(nodes[0].symbol));
                let is_offered = match plan.primitives.get(&nodes[0].symbol) {
                    // A user's `+` may have an answer though only some of its arguments are integers.
                    Some(Primitive::Arithmetic(_)) => store.symbols.theory(nodes[0].symbol) != Theory::Free(2),
                    primitive => matches!(primitive, Some(Primitive::Offered(..))),
                };
                for node in nodes {
                    limits.check()?;
                    if is_offered {
                        matches.list.push(Match { class: class.id, found: Found::Primitive(Box::new(node.clone())) });
                    }
                    for &at in equations {
                        try_equation(&mut matches, at, class.id, node)?;
                    }
                }
            }
            for &at in with_top(None) {
                try_equation(&mut matches, at, class.id, &class.nodes[0])?;
            }
        }

        for (at, _) in tallies.iter().enumerate().filter(|(_, tally)| tally.room.is_none()) {
            backoff.rest(at, round);
        }
        matches.list.retain(|it| it.equation().is_none_or(|at| tallies[at].room.is_some()));
        Ok(matches)
    }
}

impl Match<'_> {
    pub(super) fn equation(&self) -> Option<usize> {
        match self.found {
            Found::Plain { equation, .. } | Found::General { equation, .. } => Some(equation),
            Found::Primitive(_) => None,
        }
    }
}
