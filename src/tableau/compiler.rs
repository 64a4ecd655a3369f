//! Compiling, projecting and counting.

use std::io::Write;
use std::sync::OnceLock;

use super::algebras::Counter;
use super::drawing::draw_tableau;
use super::leafy::Leafy;
use super::race::race;
use super::run::{Purpose, Run};
use super::shown::Shown;
use super::stream::Stream;
use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::circuit::{Circuit, Count, Measure, count_exactly};
use crate::formula::{Formula, Projection};
use crate::language::{Attribute, RuleSet, Style};
use crate::rewrite::{Options, Statistics};
use crate::sat::Approach;

/// Compiles and counts formulas by normalising `compile(F)` under a calculus.
///
/// ```
/// use linkless::{Compiler, Format, Formula, Options, Projection, RuleSet, Source};
///
/// let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, Options::default());
/// let formula = Formula::parse(Source::new("example", "(p -> q) & (q -> r)"))?;
/// assert_eq!(compiler.count(&formula, &Projection::default())?.to_string(), "4");
///
/// let mut text = Vec::new();
/// compiler.compile(&formula, &Projection::default())?.write(Format::Prefix, &mut text)?;
/// assert_eq!(text, b"or(and(not(p),not(q)),and(q,r))\n");
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Compiler {
    rules: RuleSet,
    options: Options,
    statistics: Statistics,
    /// Set if the rules are for first-order tableaux, whose labels are read in another way.
    first_order: Option<Finish>,
}

/// Runs a first-order calculus to its end.
type Finish =
    fn(&RuleSet, &Options, &Formula, &Projection, Proofs, &mut Statistics) -> Result<Box<dyn FinishedTableau>, Error>;

/// What becomes of closed subtableaux.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proofs {
    Kept,
    Dropped,
}

/// The result of a first-order calculus.
pub(crate) trait FinishedTableau {
    fn circuit(self: Box<Self>, rules: &RuleSet) -> Result<Circuit, Error>;
    fn shown(self: Box<Self>) -> Result<Shown, Error>;
}

impl Compiler {
    /// [`Compiler::new`] chooses `first_order` by the rules.
    pub(crate) fn with_kind(rules: RuleSet, options: Options, first_order: Option<Finish>) -> Compiler {
        Compiler { rules, options, statistics: Statistics::default(), first_order }
    }

    /// The figures of the last run. With [`Options::statistics`], also if it was stopped.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// A circuit for the projection, with only kept literals and no link outside the link scope.
    pub fn compile(&mut self, formula: &Formula, projection: &Projection) -> Result<Circuit, Error> {
        if let Some(projected) = self.finish_first_order(formula, projection, Proofs::Dropped)? {
            return projected.circuit(&self.rules);
        }
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Circuit)?;
        let (dag, properties) = self.finish(&mut run, Run::circuit)?;
        let rules = self.rules.clone();
        Ok(Circuit { dag, variables: run.variables, kept: run.kept, properties, rules, provenance: None })
    }

    /// Writes the finished tableau itself, with `//` and `/`.
    pub fn write_tableau(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        if let Some(projected) = self.finish_first_order(formula, projection, Proofs::Kept)? {
            return projected.shown()?.write(out);
        }
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Tableau)?;
        self.finish(&mut run, |run| run.circuit().and_then(|_| run.engine.write(run.term, Style::Infix, out)))?;
        Ok(writeln!(out)?)
    }

    /// A drawing of the finished tableau, in which equal subtableaux are one node.
    pub fn draw_tableau(&mut self, formula: &Formula, projection: &Projection) -> Result<Picture, Error> {
        if let Some(projected) = self.finish_first_order(formula, projection, Proofs::Kept)? {
            return projected.shown()?.draw();
        }
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Tableau)?;
        let words = run.logic().0.words;
        self.finish(&mut run, |run| {
            run.circuit().and_then(|_| draw_tableau(&mut run.engine, run.tableau, words, run.term))
        })
    }

    /// Writes a formula a line, each as soon as its branch is finished. Their disjunction is the projection.
    /// The rules that are declared `separates` and the memo are off, so memory follows the open branch.
    pub fn stream(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        style: Style,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        self.refuse_first_order()?;
        let mut options = Options { no_memo: true, ..self.options.clone() };
        options.disabled.extend(self.rules.names_with(Attribute::Separates));
        let mut run = Run::new(&self.rules, &options, formula, projection, Purpose::Circuit)?;
        if !run.engine.is_depth_first() {
            return Err(Error::input("streaming follows one branch at a time, so it needs a `depth-first` strategy"));
        }
        self.finish(&mut run, |run| run.timed("rewrite", |run| Stream::write(run, style, out)))
    }

    /// The number of models over the kept atoms, weighted if the file has weights, and times its factor.
    ///
    /// With two threads, a count that takes a while is raced by a second run that prepares the formula in another
    /// way. Not so with weights, whose last digit could then vary, nor with anything that watches or bounds one run:
    /// a trace, statistics, or a limit on steps or memory.
    pub fn count(&mut self, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        Ok(self.count_clauses(formula, projection)?.with_factor_of(formula))
    }

    fn count_clauses(&mut self, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        self.refuse_first_order()?;
        let Options { trace, statistics, max_steps, limits, .. } = &self.options;
        let is_watched = trace.is_some() || *statistics || max_steps.is_some() || limits.max_memory().is_some();
        if is_watched || formula.cnf().is_none_or(|cnf| !cnf.weights.is_empty()) || self.options.thread_count() < 2 {
            return self.count_by(Approach::Usual, formula, projection);
        }
        let first_ended = OnceLock::new();
        let count = race(limits, |approach, limits| {
            let mut own = Compiler::with_kind(self.rules.clone(), Options { limits, ..self.options.clone() }, None);
            let count = own.count_by(approach, formula, projection);
            let _ = first_ended.set(own.statistics);
            count
        });
        self.statistics = first_ended.into_inner().unwrap_or_default();
        count
    }

    fn count_by(&mut self, approach: Approach, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        let mut run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Count)?;
        run.logic().0.approach = approach;
        let is_projected = !run.kept.is_everything();
        let mut weights = formula.cnf().map(|cnf| cnf.weights.clone()).filter(|weights| !weights.is_empty());
        weights.iter_mut().for_each(|weights| weights.retain(|&variable, _| run.kept.has_atom(variable)));
        let measure = Measure::new(weights.as_ref());
        let variables = |run: &Run| run.kept.variables(run.variables.count).count();

        if let Some(measure) = measure.as_ref().filter(|_| run.digests) {
            let mut leafy = Leafy::new(Counter::new(measure, &run.numbers), run.tableau);
            let outcome = self.finish(&mut run, |run| run.fold(&mut leafy));
            if !leafy.algebra.has_given_up {
                let tally = outcome?;
                let is_satisfiable = !tally.is_false();
                let number = measure.count(tally.share, variables(&run), |variable| run.kept.has_atom(variable));
                return Ok(Count { number, is_satisfiable, is_projected });
            }
            run = Run::new(&self.rules, &self.options, formula, projection, Purpose::Count)?;
        }

        let (dag, properties) = self.finish(&mut run, Run::circuit)?;
        if !(properties.is_decomposable && properties.is_deterministic) {
            let lack = if properties.is_decomposable { "deterministic" } else { "decomposable" };
            return Err(Error::Incomplete(format!(
                "what {} gives is not {lack}, so it cannot be counted",
                self.rules.name
            )));
        }
        let (limits, is_counted) = (&self.options.limits, |variable| run.kept.has_atom(variable));
        let number = match measure {
            Some(measure) => measure.count(measure.share(&dag, limits)?, variables(&run), is_counted),
            None => count_exactly(&dag, variables(&run), is_counted, &weights.unwrap_or_default(), limits)?,
        };
        Ok(Count { number, is_satisfiable: !dag.is_false(), is_projected })
    }

    /// The finished tableau, if the calculus is first-order.
    fn finish_first_order(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        proofs: Proofs,
    ) -> Result<Option<Box<dyn FinishedTableau>>, Error> {
        let Some(finish) = self.first_order else { return Ok(None) };
        finish(&self.rules, &self.options, formula, projection, proofs, &mut self.statistics).map(Some)
    }

    fn refuse_first_order(&self) -> Result<(), Error> {
        if self.first_order.is_none() {
            return Ok(());
        }
        let calculus = &self.rules.name;
        Err(Error::input(format!(
            "{calculus} gives only whole projections onto positive literals, so it neither counts nor streams"
        )))
    }

    fn finish<T>(&mut self, run: &mut Run, work: impl FnOnce(&mut Run) -> Result<T, Error>) -> Result<T, Error> {
        let outcome = work(run);
        self.statistics = run.engine.statistics().clone();
        outcome
    }
}
