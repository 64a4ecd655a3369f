//! What a run did, and where its time went.

use std::time::{Duration, Instant};

use super::code::Event;

/// Figures of a run. The rows for rules and rounds are filled only if [`Options::statistics`](super::Options) is set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Applications of rules, those in conditions too. Primitives are no steps.
    pub steps: u64,
    /// How often the memo knew a normal form.
    pub memo_hits: u64,
    /// The most nodes that the store held at one time.
    pub peak_nodes: usize,
    /// How often unreachable terms were collected.
    pub collections: u64,
    /// A row for each rule, in file order.
    pub rules: Vec<RuleStatistics>,
    /// A row for each rule that `simplify` has tried in preprocessing. Those are no steps, and their time is also
    /// part of that of the rule which called it.
    pub preprocessing: Vec<RuleStatistics>,
    /// A row for each round of saturation. Each run numbers its own from 1.
    pub rounds: Vec<RoundStatistics>,
    /// The time of each phase, in the order in which they ran.
    pub phases: Vec<(&'static str, Duration)>,
    /// The nodes of the results, counting a shared one once.
    pub result_nodes: usize,
    /// The edges between those nodes.
    pub result_edges: usize,
}

/// Figures of one rule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// The rule's name.
    pub name: String,
    /// How often the automaton of its operator offered it a term.
    pub tried: u64,
    /// How often it applied.
    pub fired: u64,
    /// Time in matching, primitives and building, without that of the rules it leads to.
    pub time: Duration,
    /// An estimate of `fired` that every run keeps.
    pub(super) sampled: u64,
}

/// Figures of one round of saturation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RoundStatistics {
    /// From 1.
    pub number: u64,
    /// The nodes of the e-graph after the round.
    pub nodes: usize,
    /// Its classes after the round.
    pub classes: usize,
    /// The rules that have changed the e-graph, in file order, each with how often it did.
    pub fired: Vec<(String, u64)>,
    /// The rules that were held back, since they had too many matches in this round or not long before.
    pub resting: Vec<String>,
    /// How long it took.
    pub time: Duration,
}

impl RuleStatistics {
    /// Adds what another engine has counted for the same rule.
    pub(crate) fn add(&mut self, other: &RuleStatistics) {
        self.name.clone_from(&other.name);
        self.tried += other.tried;
        self.fired += other.fired;
        self.time += other.time;
    }
}

impl Statistics {
    /// The rules that have fired, the busiest first, each with its share of the steps. Every run has these. In a
    /// long one they are estimated from a sample.
    pub fn busiest_rules(&self) -> Vec<(&str, f64)> {
        let mut rules: Vec<_> = self.rules.iter().filter(|rule| rule.sampled > 0).collect();
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.sampled));
        let total: u64 = rules.iter().map(|rule| rule.sampled).sum();
        rules.into_iter().map(|rule| (rule.name.as_str(), rule.sampled as f64 / total as f64)).collect()
    }

    /// Adds the time since `start` to a phase.
    pub(crate) fn add_phase(&mut self, name: &'static str, start: Instant) {
        match self.phases.iter_mut().find(|phase| phase.0 == name) {
            Some(phase) => phase.1 += start.elapsed(),
            None => self.phases.push((name, start.elapsed())),
        }
    }
}

/// Charges time to the rule that is running.
#[derive(Default)]
pub(super) struct Stopwatch {
    running: Option<(usize, Instant)>,
}

impl Stopwatch {
    pub(super) fn note(&mut self, rules: &mut [RuleStatistics], rule: usize, event: Event) {
        self.running = Some((rule, self.stop(rules).unwrap_or_else(Instant::now)));
        match event {
            Event::Tried => rules[rule].tried += 1,
            Event::Fired => rules[rule].fired += 1,
            Event::Resumed => {}
        }
    }

    #[inline]
    pub(super) fn stop(&mut self, rules: &mut [RuleStatistics]) -> Option<Instant> {
        let (rule, start) = self.running.take()?;
        let now = Instant::now();
        rules[rule].time += now - start;
        Some(now)
    }
}
