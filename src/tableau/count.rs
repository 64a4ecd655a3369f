//! Counting: with no circuit where the rules allow that, and on two threads where it takes a while.

use std::sync::OnceLock;
use std::time::Duration;

use super::algebras::Counter;
use super::compiler::Compiler;
use super::leafy::Leafy;
use super::race::{HEAD_START, race};
use super::run::{Purpose, Run};
use super::threads::{Pace, share_leaves};
use crate::base::error::Error;
use crate::circuit::{Count, Measure, count_exactly};
use crate::formula::{Formula, Projection, Weights};
use crate::rewrite::Options;
use crate::sat::Approach;

impl Compiler {
    /// The number of models over the kept atoms, weighted if the file has weights, and times its factor.
    ///
    /// With two threads, a count that takes a while is raced by a second run that prepares the formula in another
    /// way. Not so with weights, whose last digit could then vary, nor with anything that watches or bounds one run:
    /// a trace, statistics, or a limit on steps or memory.
    pub fn count(&mut self, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        self.refuse_first_order()?;
        let Options { trace, statistics, max_steps, limits, .. } = &self.options;
        let is_watched = trace.is_some() || *statistics || max_steps.is_some() || limits.max_memory().is_some();
        let is_unweighted_cnf = formula.cnf().is_some_and(|cnf| cnf.weights.is_empty());

        let count = if is_unweighted_cnf && !is_watched && self.options.thread_count() >= 2 {
            self.count_in_race(HEAD_START, formula, projection)?
        } else {
            self.count_by(Approach::Usual, formula, projection)?
        };
        Ok(count.with_factor_of(formula))
    }

    pub(super) fn count_in_race(
        &mut self,
        head_start: Duration,
        formula: &Formula,
        projection: &Projection,
    ) -> Result<Count, Error> {
        let first_ended = OnceLock::new();
        let count = race(&self.options.limits, head_start, |approach, limits| {
            let mut own = Compiler::with_kind(self.rules.clone(), Options { limits, ..self.options.clone() }, None);
            let count = own.count_by(approach, formula, projection);
            let _ = first_ended.set(own.statistics);
            count
        });
        self.statistics = first_ended.into_inner().unwrap_or_default();
        count
    }

    pub(super) fn count_by(
        &mut self,
        approach: Approach,
        formula: &Formula,
        projection: &Projection,
    ) -> Result<Count, Error> {
        self.count_at(Pace::of(&self.options), Purpose::Count(approach), formula, projection)
    }

    /// With a `pace`, threads share the leaves of a count that needs no circuit.
    pub(super) fn count_at(
        &mut self,
        pace: Option<Pace>,
        purpose: Purpose,
        formula: &Formula,
        projection: &Projection,
    ) -> Result<Count, Error> {
        let mut run = Run::new(&self.rules, &self.options, formula, projection, purpose)?;
        let is_projected = !run.kept.is_everything();
        let weights = kept_weights(formula, &run);
        // There is none for weights that can cancel, which need exact numbers and so a circuit.
        let measure = Measure::new(weights.as_ref());

        if run.digests
            && let Some(measure) = &measure
        {
            let mut leafy = Leafy::new(Counter::new(measure, &run.numbers), run.tableau);
            let new_run = || Run::new(&self.rules, &self.options, formula, projection, purpose);
            let shared = match pace.filter(|_| run.engine.is_depth_first()) {
                Some(pace) => run.timed("rewrite", |run| share_leaves(run, &mut leafy, &new_run, pace)),
                None => Ok(()),
            };
            let outcome = self.finish(&mut run, |run| shared.and_then(|()| run.fold(&mut leafy)));
            if !leafy.algebra.has_given_up {
                let tally = outcome?;
                let is_satisfiable = !tally.is_false();
                let number = measure.count(tally.share, kept_count(&run), |variable| run.kept.has_atom(variable));
                return Ok(Count { number, is_satisfiable, is_projected });
            }
            run = Run::new(&self.rules, &self.options, formula, projection, purpose)?;
        }

        let (dag, properties) = self.finish(&mut run, Run::circuit)?;
        if !(properties.is_decomposable && properties.is_deterministic) {
            let lack = if properties.is_decomposable { "deterministic" } else { "decomposable" };
            let calculus = &self.rules.name;
            return Err(Error::Incomplete(format!("what {calculus} gives is not {lack}, so it cannot be counted")));
        }
        let limits = &self.options.limits;
        let is_counted = |variable| run.kept.has_atom(variable);
        let number = match measure {
            Some(measure) => measure.count(measure.share(&dag, limits)?, kept_count(&run), is_counted),
            None => count_exactly(&dag, kept_count(&run), is_counted, &weights.unwrap_or_default(), limits)?,
        };
        Ok(Count { number, is_satisfiable: !dag.is_false(), is_projected })
    }
}

/// `None` if the file has no weights. Only kept variables weigh.
fn kept_weights(formula: &Formula, run: &Run) -> Option<Weights> {
    let mut weights = formula.cnf().filter(|cnf| !cnf.weights.is_empty())?.weights.clone();
    weights.retain(|&variable, _| run.kept.has_atom(variable));
    Some(weights)
}

/// The variables of the scope that the run has ended with.
fn kept_count(run: &Run) -> usize {
    run.kept.variables(run.variables.count).count()
}
