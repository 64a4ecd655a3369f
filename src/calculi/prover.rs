//! Proving: analytic tableaux for formulas, and hyper tableaux for clauses.

use super::analytic;
use super::decision::{Decision, Model, Status};
use super::hyper::{Goal, Listing, ModelFinder, TableauSearch};
use crate::base::error::Error;
use crate::formula::Formula;
use crate::language::RuleSet;
use crate::rewrite::{Options, Statistics};
use crate::tableau::Proofs;

/// Decides whether a formula is valid under the rules `analytic`, or whether clauses have a model under `hyper`.
///
/// ```
/// use linkless::{Formula, Options, Prover, RuleSet, Source, Status};
///
/// let text = "cnf(a, axiom, bird(tweety)). cnf(b, axiom, ~bird(X) | flies(X)).";
/// let problem = Formula::parse(Source::new("birds", text))?;
/// let decision = Prover::new(RuleSet::load("hyper")?, Options::default()).decide(&problem)?;
/// assert_eq!(decision.status(), Status::Satisfiable);
/// assert_eq!(decision.model().unwrap().lines(), ["bird(tweety)", "flies(tweety)"]);
///
/// let formula = Formula::parse(Source::new("example", "p -> p | q"))?;
/// assert_eq!(Prover::new(RuleSet::load("analytic")?, Options::default()).decide(&formula)?.status(), Status::Valid);
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Prover {
    rules: RuleSet,
    options: Options,
    proofs: Proofs,
    statistics: Statistics,
}

impl Prover {
    /// The rules must be `analytic`, `hyper`, or a file like one of them.
    pub fn new(rules: RuleSet, options: Options) -> Prover {
        Prover { rules, options, proofs: Proofs::Dropped, statistics: Statistics::default() }
    }

    /// Keeps closed subtableaux, which takes memory, so that a [`Decision`] can show them.
    pub fn keep_tableau(&mut self) {
        self.proofs = Proofs::Kept;
    }

    /// Whether the rules are for hyper tableaux, and so look for models and not for countermodels.
    pub fn finds_models(&self) -> bool {
        self.rules.signature.is_first_order
    }

    /// The figures of the last run, also if it was stopped.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Runs the rules to a closed tableau, or to the first model. Clauses with functions may have neither.
    pub fn decide(&mut self, formula: &Formula) -> Result<Decision, Error> {
        if !self.finds_models() {
            return analytic::decide(&self.rules, &self.options, formula, self.proofs, &mut self.statistics);
        }
        let mut search = TableauSearch::new(&self.rules, &self.options, self.proofs)?;
        let outcome = ModelFinder::new(&mut search, formula, Goal::Decide).and_then(|mut finder| finder.decide());
        self.statistics = search.engine.statistics().clone();
        let model = outcome?;
        let status = if model.is_some() { Status::Satisfiable } else { Status::Unsatisfiable };
        let shown = if self.proofs == Proofs::Kept { Some(search.into_shown()?) } else { None };
        Ok(Decision { status, model, shown })
    }

    /// Gives Herbrand models to `visit` as they are found, until it returns `false` or none is left. Every minimal
    /// model is among them, and if `only_minimal`, no other.
    pub fn list_models(
        &mut self,
        formula: &Formula,
        only_minimal: bool,
        mut visit: impl FnMut(Model) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        if !self.finds_models() {
            return Err(Error::input(format!("{} lists no models; `--rules hyper` does", self.rules.name)));
        }
        let mut search = TableauSearch::new(&self.rules, &self.options, Proofs::Dropped)?;
        let listing = if only_minimal { Listing::Minimal } else { Listing::All };
        let outcome =
            ModelFinder::new(&mut search, formula, Goal::List).and_then(|mut finder| finder.list(listing, &mut visit));
        self.statistics = search.engine.statistics().clone();
        outcome
    }
}
