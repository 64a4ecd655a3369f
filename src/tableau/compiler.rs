//! The compiler, and what it can show of a finished tableau.

use std::io::Write;

use super::drawing::draw_tableau;
use super::run::{Purpose, Run};
use super::shown::Shown;
use super::stream::Stream;
use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::circuit::Circuit;
use crate::formula::{Formula, Projection};
use crate::language::{Attribute, RuleSet, Style};
use crate::rewrite::{Options, Statistics};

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
    pub(super) rules: RuleSet,
    pub(super) options: Options,
    pub(super) statistics: Statistics,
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
        self.finish(&mut run, |run| {
            run.circuit().and_then(|_| draw_tableau(&mut run.engine, run.tableau, run.words, run.term))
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

    /// The finished tableau, if the calculus is first-order.
    pub(super) fn finish_first_order(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        proofs: Proofs,
    ) -> Result<Option<Box<dyn FinishedTableau>>, Error> {
        let Some(finish) = self.first_order else { return Ok(None) };
        finish(&self.rules, &self.options, formula, projection, proofs, &mut self.statistics).map(Some)
    }

    pub(super) fn refuse_first_order(&self) -> Result<(), Error> {
        if self.first_order.is_none() {
            return Ok(());
        }
        let calculus = &self.rules.name;
        Err(Error::input(format!(
            "{calculus} gives only whole projections onto positive literals, so it neither counts nor streams"
        )))
    }

    pub(super) fn finish<T>(
        &mut self,
        run: &mut Run,
        work: impl FnOnce(&mut Run) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = work(run);
        self.statistics = run.statistics();
        outcome
    }
}
