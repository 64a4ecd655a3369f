//! From the sample of a rule's failures to a short report.

use std::fmt;

use super::mismatch;
use super::probes::Probes;
use super::text::{Kinds, of_binding, of_condition, of_pattern, of_term};
use crate::base::error::Error;
use crate::base::hash::{IndexMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::language::Pattern;
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::machine::Machine;
use crate::rewrite::misses::Record;
use crate::rewrite::planner::Planner;
use crate::rewrite::primitives::unpack_deeply;
use crate::rewrite::rewriter::Rewriter;
use crate::term::{Symbol, TermId};

/// The most places that are shown for one rule.
const MOST_SHOWN: usize = 8;
/// Where not all can be shown, the most for one cause.
const MOST_ALIKE: usize = 3;
/// Conditions are evaluated again, and one that the run never got to may not end. They get the steps of the run, and
/// so many more.
const SPARE_STEPS: u64 = 100_000;

/// Why one rule did not fire. It displays as the report that `--why` writes. See [`Rewriter::why`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Why {
    /// The rule's name.
    pub rule: String,
    /// Its file and line.
    pub place: String,
    /// How often it was tried and did not fire.
    pub failed: u64,
    /// A few of the terms, in infix text, each with the lines of its reason. Those that are left in a result come
    /// first, and each kind of reason is among them.
    pub examples: Vec<(String, Vec<String>)>,
    summary: String,
    /// The sample had more terms than these.
    has_more: bool,
}

impl fmt::Display for Why {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "why {} ({}): {}", self.rule, self.place, self.summary)?;
        for (term, lines) in &self.examples {
            write!(out, "\n  at {term}")?;
            for line in lines {
                write!(out, "\n    {line}")?;
            }
        }
        if self.has_more {
            out.write_str("\n  and at more terms")?;
        }
        Ok(())
    }
}

/// What has stopped the rule.
#[derive(PartialEq, Eq, Hash)]
enum Cause<'a> {
    Part(&'a Pattern),
    Condition(usize),
    Other,
}

impl Rewriter {
    /// A report for each rule of [`Options::why`](crate::Options::why), on all runs so far. It can be asked for after
    /// a run that was stopped, too.
    ///
    /// ```
    /// use linkless::{Options, Rewriter, RuleSet, Source};
    ///
    /// let mut options = Options::default();
    /// options.why.push("halve".into());
    /// let rules = RuleSet::parse(&Source::new("mine", "use int  op half/1  rule halve: half(N) => div(N, 2) if N > 0"))?;
    /// let mut rewriter = Rewriter::new(rules, &options)?;
    /// let term = rewriter.read(&Source::new("input", "half(0)"))?.remove(0);
    /// rewriter.normalise(term)?;
    /// assert_eq!(rewriter.why()?[0].examples[0].1[0], "with N = 0");
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn why(&mut self) -> Result<Vec<Why>, Error> {
        let records = self.engine.machine.misses.0.clone();
        if records.is_empty() {
            return Ok(Vec::new());
        }

        let disabled = self.engine.blueprint.disabled.clone();
        let plan = |planner: &mut Planner<'_>| records.keys().map(|&id| Probes::new(planner, id)).collect();
        let reports = self.engine.aside(plan, |probes: Vec<_>, machine, code| {
            // After a stop, the reasons are still owed, and soon.
            let steps = machine.statistics.steps;
            let is_stopped = machine.limits.check().is_err() || steps >= machine.max_steps;
            let allowed = SPARE_STEPS.saturating_add(if is_stopped { 0 } else { steps });
            let limits = if machine.limits.check().is_err() { Limits::default() } else { machine.limits.clone() };

            let mut reports = Vec::new();
            for ((id, record), probes) in records.iter().zip(&probes) {
                // The case of a rule that has lost its operator to a unit is of interest only where it has failed.
                if probes.rule.is_derived && record.failed == 0 {
                    continue;
                }
                machine.set_limits(&limits, machine.statistics.steps.saturating_add(allowed));
                let mut inquiry = Inquiry { machine, code, probes };
                if disabled.contains(id) {
                    reports.push(inquiry.without_examples(record, "it is disabled".into()));
                } else {
                    reports.push(inquiry.report(record)?);
                }
            }
            Ok(reports)
        });
        reports?
    }
}

/// Those left in results, and then the first and the last failures by turns.
fn sample(record: &Record) -> IndexSet<TermId> {
    let mut terms = record.left.clone();
    for (at, &first) in record.first.iter().enumerate() {
        terms.insert(first);
        terms.extend(record.last.iter().nth_back(at));
    }
    terms
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { format!("{count} times") }
}

struct Inquiry<'a, 'm> {
    machine: &'m mut Machine,
    code: &'m Code,
    probes: &'a Probes,
}

impl<'a> Inquiry<'a, '_> {
    fn without_examples(&self, record: &Record, summary: String) -> Why {
        let (rule, place) = (self.probes.rule.name.clone(), self.probes.rule.place.clone());
        Why { rule, place, failed: record.failed, examples: Vec::new(), summary, has_more: false }
    }

    fn report(&mut self, record: &Record) -> Result<Why, Stop> {
        // Each example with its rank among those of its cause, so that a common cause does not crowd out a rare one.
        let mut counts: IndexMap<Cause<'a>, usize> = IndexMap::default();
        let mut examples = Vec::new();
        for term in sample(record) {
            let (cause, lines) = match self.reason(term) {
                Err(Stop::Steps) => (Cause::Other, vec!["its conditions take too many steps to try again".into()]),
                outcome => outcome?,
            };
            let rank = counts.entry(cause).or_default();
            examples.push((*rank, examples.len(), term, lines));
            *rank += 1;
        }
        let has_more = examples.len() > MOST_SHOWN;
        examples.sort_by_key(|&(rank, position, ..)| (rank, position));
        examples.retain(|&(rank, ..)| !has_more || rank < MOST_ALIKE);
        examples.truncate(MOST_SHOWN);
        examples.sort_by_key(|&(_, position, ..)| position);

        let summary = self.summary(record);
        let examples = examples.into_iter().map(|(_, _, term, lines)| (of_term(self.machine, term), lines)).collect();
        Ok(Why { examples, has_more, ..self.without_examples(record, summary) })
    }

    fn summary(&mut self, record: &Record) -> String {
        let mut summary = match (record.tried, record.failed) {
            (0, _) if record.offered == 0 && record.left.is_empty() => {
                let left = of_pattern(self.machine, &self.probes.rule, &self.probes.rule.left, Kinds::Shown);
                format!("the strategy gave it no term that is like {left}")
            }
            (0, _) => "it was never tried".into(),
            (tried, 0) => format!("it was tried {}, and never failed", times(tried)),
            (tried, failed) => format!("it was tried {}, and failed {}", times(tried), times(failed)),
        };
        if record.offered > record.tried {
            summary += &format!("; an earlier rule fired first {}", times(record.offered - record.tried));
        }
        summary
    }

    fn ask(&mut self, probe: ProgramId, term: TermId) -> Result<Option<TermId>, Stop> {
        let result = self.machine.run(self.code, probe, term, &|_| {})?;
        Ok(Some(result).filter(|&result| result != TermId::NONE))
    }

    /// The members of the sequence that a probe gives, which are held from now on.
    fn values(&mut self, probe: ProgramId, term: TermId) -> Result<Option<Vec<TermId>>, Stop> {
        let Some(result) = self.ask(probe, term)? else { return Ok(None) };
        self.machine.held.push(result);
        // An associative left side puts it among the arguments that it has left over.
        let store = &self.machine.store;
        let mut candidates = std::iter::once(result).chain(store.arguments(result).into_owned());
        let sequence = candidates.find(|&it| store.symbol(it) == Symbol::SEQUENCE);
        Ok(sequence.map(|sequence| store.arguments(sequence).into_owned()))
    }

    /// Of several ways of matching, it tells of the first that gets furthest.
    fn reason(&mut self, term: TermId) -> Result<(Cause<'a>, Vec<String>), Stop> {
        let term = unpack_deeply(&mut *self.machine.primitives, &mut self.machine.store, term);
        self.machine.held.push(term);
        let Probes { rule, prefixes, whole, .. } = self.probes;
        let mut furthest = None;
        for (count, prefix) in prefixes.iter().enumerate() {
            let Some(values) = self.values(prefix.values, term)? else { break };
            furthest = Some((count, values));
        }
        let Some((count, mut values)) = furthest else {
            let found = mismatch::find(self.machine, self.code, self.probes, term)?;
            return Ok((Cause::Part(found.part), vec![found.text]));
        };

        let prefix = &prefixes[count];
        if let Some(probe) = prefix.with_terms {
            values = self.values(probe, term)?.unwrap_or(values);
        }
        let terms = values.split_off(prefix.variables.len());
        let bindings = prefix.variables.iter().zip(values);
        let bindings: Vec<_> = bindings.map(|(&it, value)| of_binding(self.machine, rule, it, value)).collect();
        let mut lines = Vec::from_iter((!bindings.is_empty()).then(|| format!("with {}", bindings.join(", "))));

        let Some(condition) = rule.conditions.get(count) else {
            lines.push(match self.ask(*whole, term)? {
                Some(_) => "it applies here, but the strategy has kept this term".into(),
                None => "the sequences that run together on the right side differ in length".into(),
            });
            return Ok((Cause::Other, lines));
        };
        lines.push(format!("this condition fails: {}", of_condition(self.machine, rule, condition)));
        if terms.is_empty() {
            lines.push("the sequences that run together in it differ in length".into());
        }
        for (written, term) in prefix.terms.iter().zip(terms) {
            // With `===`, the bindings say it all.
            let Some(evaluator) = prefix.evaluator else { break };
            let normal = self.machine.run(self.code, evaluator, term, &|_| {})?;
            let is_plain = matches!(written, Pattern::Ground(_) | Pattern::Variable(_));
            if is_plain && normal == term {
                continue;
            }
            let written = of_pattern(self.machine, rule, written, Kinds::Hidden);
            let is_unanswered = self.code.strict.contains(&self.machine.store.symbol(normal));
            let remark = if is_unanswered { ", for which the primitive has no answer" } else { "" };
            lines.push(format!("{written} has the normal form {}{remark}", of_term(self.machine, normal)));
        }
        Ok((Cause::Condition(count), lines))
    }
}
