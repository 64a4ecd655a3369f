//! Counting: with no circuit where the rules allow that.

use super::algebras::Counter;
use super::compiler::Compiler;
use super::given::Remainder;
use super::leafy::Leafy;
use super::primitives::Counting;
use super::run::{Purpose, Run};
use super::threads::{Pace, share_leaves};
use super::turns::{Results, Shares};
use crate::base::error::Error;
use crate::circuit::{Count, GivenCircuit, Measure, count_exactly};
use crate::formula::{Formula, Links, Projection, Weights};

impl Compiler {
    /// The number of models over the kept atoms, weighted if the file has weights, and times its factor.
    ///
    /// Under the strategy `turns`, other calculi take turns with this one once it has worked for a while.
    pub fn count(&mut self, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        self.refuse_first_order()?;
        if let Some(given) = GivenCircuit::of(formula) {
            return self.count_given(formula, given, projection);
        }
        let attempt = |compiler: &mut Compiler| compiler.count_at(Pace::of(&compiler.options), formula, projection);
        Ok(self.in_turns(formula, Shares::usual(formula), Results::Same, attempt)?.with_factor_of(formula))
    }

    /// A d-DNNF is counted as it stands, under any calculus.
    fn count_given(
        &mut self,
        formula: &Formula,
        given: &GivenCircuit,
        projection: &Projection,
    ) -> Result<Count, Error> {
        let (kept, _) = projection.resolve(formula, &given.variables.with_numbers())?;
        kept.demand_whole_atoms(&given.variables, "a count")?;
        let unlinked = Projection { links: Links::None, ..projection.clone() };
        match self.remainder(formula, given, &unlinked)? {
            Remainder::Nothing(circuit) => {
                Ok(circuit.count_within(&self.options.limits)?.expect("it is a d-DNNF over whole atoms"))
            }
            Remainder::Clauses(clauses) => self.count(&clauses, projection),
        }
    }

    /// With a `pace`, threads share the leaves of a count that needs no circuit.
    pub(super) fn count_at(
        &mut self,
        pace: Option<Pace>,
        formula: &Formula,
        projection: &Projection,
    ) -> Result<Count, Error> {
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Count)?;
        let is_projected = !run.kept.is_everything();
        let weights = kept_weights(formula, &run);
        // There is none for weights that can cancel, which need exact numbers and so a circuit.
        let measure = Measure::new(weights.as_ref());

        if (run.digests || run.computes_shares)
            && let Some(measure) = &measure
        {
            if run.computes_shares {
                run.logic_and_store().0.counting = Some(Counting::new(measure.clone(), &run.numbers));
            }
            let mut leafy = Leafy::new(Counter::new(measure, &run.numbers), run.tableau);
            let new_run = || Run::new(&self.rules, &self.options, formula, projection, Purpose::Count);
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
            run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Count)?;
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
