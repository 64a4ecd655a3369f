//! The loop of rounds, and the ways in which it ends.

use std::fmt;
use std::time::Instant;

use egg::Id;

use super::apply::Applier;
use super::backoff::{Backoff, Reach};
use super::ematch::Aim;
use super::equation::Saturation;
use super::explain::Meeting;
use super::graph::is_flat;
use super::history::History;
use super::matches::{Finder, Matches};
use super::sums::spliceable;
use crate::base::error::Error;
use crate::base::hash::{IndexMap, IndexSet};
use crate::base::limits::Stop;
use crate::language::SaturationBounds;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::rewrite::statistics::RoundStatistics;
use crate::term::TermId;

/// Many rule sets never saturate. An e-graph of this size has taken some seconds and about a gigabyte.
const MAX_NODES: usize = 2_000_000;
/// Matches take memory as nodes do. So many for each node of the bound count as reaching it.
const MATCHES_PER_NODE: usize = 4;
/// Under any bound on nodes, there is room for so many matches.
const LEAST_MATCHES: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Saturated,
    /// The two terms of `equal` are in one class.
    Met,
    Rounds(u64),
    Nodes(usize),
}

impl fmt::Display for End {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            End::Rounds(1) => out.write_str("the e-graph is not saturated after 1 round"),
            End::Rounds(rounds) => write!(out, "the e-graph is not saturated after {rounds} rounds"),
            End::Nodes(nodes) => write!(out, "the e-graph is not saturated at its limit of {nodes} nodes"),
            End::Saturated | End::Met => out.write_str("the run is complete"),
        }
    }
}

struct Run<'a> {
    applier: Applier<'a>,
    bounds: SaturationBounds,
    /// The classes that end the run when they meet.
    goal: Option<[Id; 2]>,
    /// The most arguments of any operator in the goal.
    goal_width: usize,
    /// A cyclic sum is spliced only into nodes that then have at most so many arguments. It is 0 until all else is done.
    cyclic_width: usize,
    /// The last pass has left a cyclic sum unspliced.
    has_held_back: bool,
    /// The round in progress, from 1.
    round: u64,
    /// The number of ids at which the nodes are next counted. Each new node takes an id.
    next_count: usize,
    /// How often each rule has changed the graph in this round. Only for the statistics.
    fired: IndexMap<usize, u64>,
}

/// What applying the matches of a round has come to.
enum Progress {
    Unchanged,
    Changed,
    Ended(End),
}

impl Saturation {
    /// The cheapest term that is found to be equal. The user's own bounds end the run with a notice.
    pub(in crate::rewrite) fn optimise(
        &self,
        machine: &mut Machine,
        code: &Code,
        term: TermId,
        bounds: SaturationBounds,
    ) -> Result<TermId, Error> {
        let mut run = Run::new(Applier::new(self, machine, code), bounds);
        let root = run.applier.add(term)?;
        let end = run.saturate()?;
        if end != End::Saturated && bounds == SaturationBounds::default() {
            return Err(Error::Incomplete(end.to_string()));
        }
        run.applier.find_cheapest()?;
        if end != End::Saturated {
            run.applier.machine.notices.insert(format!("{end}; the result is the cheapest term so far"));
        }
        Ok(run.applier.cheapest.of(run.applier.graph.egg.find(root)))
    }

    /// Whether the terms meet. If not, they are saturated apart.
    pub(in crate::rewrite) fn equal(
        &self,
        machine: &mut Machine,
        code: &Code,
        terms: [TermId; 2],
        bounds: SaturationBounds,
    ) -> Result<bool, Error> {
        Run::new(Applier::new(self, machine, code), bounds).meet(terms)
    }

    /// As [`Saturation::equal`], but keeps what it takes to explain how the terms have met.
    pub(in crate::rewrite) fn meeting(
        &self,
        machine: &mut Machine,
        code: &Code,
        terms: [TermId; 2],
        bounds: SaturationBounds,
    ) -> Result<Option<Meeting>, Error> {
        let mut run = Run::new(Applier::new(self, machine, code), bounds);
        run.applier.history = Some(History::default());
        let have_met = run.meet(terms)?;
        Ok(run.applier.history.filter(|_| have_met).map(|history| Meeting { history, terms }))
    }
}

impl<'a> Run<'a> {
    fn new(applier: Applier<'a>, bounds: SaturationBounds) -> Run<'a> {
        Run {
            applier,
            bounds,
            goal: None,
            goal_width: 0,
            cyclic_width: 0,
            has_held_back: false,
            round: 0,
            next_count: 0,
            fired: IndexMap::default(),
        }
    }

    fn meet(&mut self, [a, b]: [TermId; 2]) -> Result<bool, Error> {
        self.goal = Some([self.applier.add(a)?, self.applier.add(b)?]);
        let widths = self.applier.graph.egg.nodes().iter().map(|node| node.children.len());
        self.goal_width = widths.max().unwrap_or(0);
        match self.saturate()? {
            End::Met => Ok(true),
            End::Saturated => self.what_is_missing().map_or(Ok(false), |reason| Err(Error::Incomplete(reason.into()))),
            bound => Err(Error::Incomplete(bound.to_string())),
        }
    }

    /// Why a graph that no longer grows may still lack an equality.
    fn what_is_missing(&self) -> Option<&'static str> {
        if self.has_held_back {
            return Some(
                "the e-graph is not saturated, since a sum that is equal to one of its own parts has no end of forms",
            );
        }
        let has_two_values = self.applier.graph.egg.analysis.has_two_values;
        has_two_values.then_some("the e-graph is not saturated, since the rules make two numerals or strings equal")
    }

    fn has_met(&self) -> bool {
        self.goal.is_some_and(|[a, b]| self.applier.graph.egg.find(a) == self.applier.graph.egg.find(b))
    }

    fn max_nodes(&self) -> usize {
        self.bounds.nodes.unwrap_or(MAX_NODES)
    }

    fn max_matches(&self) -> usize {
        self.max_nodes().saturating_mul(MATCHES_PER_NODE).max(LEAST_MATCHES)
    }

    /// It leaves the graph rebuilt.
    fn saturate(&mut self) -> Result<End, Stop> {
        self.applier.rebuild()?;
        let plan = self.applier.plan;
        let mut backoff = Backoff::new(plan.equations.len(), self.applier.graph.egg.total_size());
        let mut end = self.count_nodes();
        loop {
            if self.has_met() {
                return Ok(End::Met);
            }
            if let Some(end) = end {
                return Ok(end);
            }
            if Some(self.round) == self.bounds.rounds {
                return Ok(End::Rounds(self.round));
            }

            self.round += 1;
            let start = Instant::now();
            end = self.one_round(&mut backoff)?;
            self.applier.rebuild()?;
            end = end.or_else(|| self.count_nodes());
            if plan.with_statistics {
                self.report(&backoff, start);
            }
        }
    }

    /// If the rules that take part change nothing, those that rest are called back within the same round.
    fn one_round(&mut self, backoff: &mut Backoff) -> Result<Option<End>, Stop> {
        loop {
            match self.match_and_apply(backoff)? {
                Progress::Changed => return Ok(None),
                Progress::Ended(end) => return Ok(Some(end)),
                Progress::Unchanged => {}
            }
            match backoff.wake(self.round) {
                // One term of the goal may be the other with a cyclic sum written out.
                None if self.cyclic_width < self.goal_width && !self.applier.sums.is_empty() => {
                    self.cyclic_width = self.goal_width;
                    self.applier.rebuild()?;
                }
                None => return Ok(Some(End::Saturated)),
                Some(allowed) if allowed > self.max_matches() => return Ok(Some(End::Nodes(self.max_nodes()))),
                Some(_) => self.applier.rebuild()?,
            }
        }
    }

    fn match_and_apply(&mut self, backoff: &mut Backoff) -> Result<Progress, Stop> {
        // The cheapest terms cost as much as the matching, and many rounds can do without.
        let applier = &mut self.applier;
        let plan = applier.plan;
        let needs_terms = applier.history.is_some() || plan.equations.iter().any(|equation| equation.plain.is_none());
        if needs_terms {
            applier.find_cheapest()?;
        }
        let aim = if self.goal.is_some() { Aim::Equality } else { Aim::Cheapest };
        let Applier { graph, machine, cheapest, .. } = applier;
        let Matches { list, registers } =
            Finder { plan, graph, machine, cheapest, backoff, round: self.round, aim }.find()?;
        if !needs_terms && list.iter().any(|found| applier.needs_terms(found)) {
            applier.find_cheapest()?;
        }
        let constants = applier.constants(&list, &registers);

        let mut progress = self.splice_sums()?;
        let mut constants = constants.as_slice();
        for found in &list {
            if let Progress::Ended(_) = progress {
                break;
            }
            self.applier.machine.limits.check()?;
            if self.applier.apply(found, &registers, &mut constants)? {
                if let Some(equation) = found.equation().filter(|_| plan.with_statistics) {
                    *self.fired.entry(plan.equations[equation].id).or_default() += 1;
                }
                progress = self.after_change()?;
            }
            if self.applier.jobs.len() > self.max_matches() {
                progress = Progress::Ended(End::Nodes(self.max_nodes()));
            }
        }
        Ok(progress)
    }

    fn splice_sums(&mut self) -> Result<Progress, Stop> {
        let Applier { graph, machine, sums, .. } = &mut self.applier;
        let mut progress = Progress::Unchanged;
        self.has_held_back = false;
        if sums.is_empty() && !machine.store.has_units() {
            return Ok(progress);
        }
        let nodes = graph.egg.classes().flat_map(|class| class.nodes.iter().map(|node| (class.id, node)));
        let flat = nodes.filter(|(_, node)| is_flat(machine.store.symbols.theory(node.symbol)));
        let nodes: Vec<_> = flat.map(|(class, node)| (class, node.clone())).collect();
        let sums = spliceable(sums, graph, &machine.store, &machine.limits)?;
        for (class, node) in &nodes {
            if self.applier.drop_units(*class, node) {
                progress = self.after_change()?;
            }
            if let Progress::Ended(_) = progress {
                break;
            }
            for (at, &child) in node.children.iter().enumerate() {
                for sum in sums.get(&(child, node.symbol)).into_iter().flatten() {
                    self.applier.machine.limits.check()?;
                    if sum.is_cyclic && node.children.len() - 1 + sum.members.len() > self.cyclic_width {
                        self.has_held_back = true;
                        continue;
                    }
                    if self.applier.splice(*class, node, at, sum) {
                        progress = self.after_change()?;
                    }
                    if let Progress::Ended(_) = progress {
                        return Ok(progress);
                    }
                }
            }
        }
        Ok(progress)
    }

    fn after_change(&mut self) -> Result<Progress, Stop> {
        if self.has_met() {
            return Ok(Progress::Ended(End::Met));
        }
        // Some new nodes turn out to be the same as old ones, so only a rebuilt graph can be over its bound.
        if self.applier.graph.egg.nodes().len() >= self.next_count {
            self.applier.rebuild()?;
            return Ok(self.count_nodes().map_or(Progress::Changed, Progress::Ended));
        }
        Ok(Progress::Changed)
    }

    /// The graph must be rebuilt. A count costs as much as the graph, so close to the bound it is not made for each node.
    fn count_nodes(&mut self) -> Option<End> {
        let egg = &self.applier.graph.egg;
        let Some(room) = self.max_nodes().checked_sub(egg.total_number_of_nodes()) else {
            return Some(End::Nodes(self.max_nodes()));
        };
        self.next_count = egg.nodes().len().saturating_add(room.max(self.max_nodes() / 32)).saturating_add(1);
        None
    }

    fn report(&mut self, backoff: &Backoff, start: Instant) {
        let Applier { plan, graph, machine, .. } = &mut self.applier;
        let name = |rule: usize| machine.statistics.rules[rule].name.clone();
        self.fired.sort_keys();
        let fired = self.fired.drain(..).map(|(rule, count)| (name(rule), count)).collect();
        let resting = (0..plan.equations.len()).filter(|&at| backoff.reach(at, self.round) != Some(Reach::All));
        let resting: IndexSet<_> = resting.map(|at| plan.equations[at].id).collect();
        let resting = resting.into_iter().map(name).collect();
        machine.statistics.rounds.push(RoundStatistics {
            number: self.round,
            nodes: graph.egg.total_number_of_nodes(),
            classes: graph.egg.number_of_classes(),
            fired,
            resting,
            time: start.elapsed(),
        });
    }
}
