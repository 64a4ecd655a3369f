//! Proving: analytic tableaux for formulas, and hyper tableaux for clauses.

use std::io::Write;

use super::analytic;
use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::calculi::hyper::{Finder, Search};
use crate::formula::{Formula, Vocabulary};
use crate::language::RuleSet;
use crate::rewrite::{Options, Statistics};
use crate::tableau::{Shown, Tableau};
use crate::term::{Symbol, Theory};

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
    pub(super) rules: RuleSet,
    pub(super) options: Options,
    pub(super) keeps_tableau: bool,
    pub(super) statistics: Statistics,
}

/// What a [`Prover`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The formula is true in every interpretation.
    Valid,
    /// The formula has a countermodel.
    NotValid,
    /// The clauses have no model.
    Unsatisfiable,
    /// The clauses have a model.
    Satisfiable,
}

/// A model of clauses, or a countermodel of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(super) lines: Vec<String>,
    pub(super) domain_size: Option<usize>,
}

impl Model {
    /// Of a countermodel, literals that make the formula false whatever the other atoms are. Of a Herbrand model, the
    /// true atoms, where one with variables stands for all its instances. Of a finite model, the value of each
    /// function and then the true atoms.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The number of elements of a finite model. `None` for any other.
    pub fn domain_size(&self) -> Option<usize> {
        self.domain_size
    }
}

/// A status, with what shows it. See [`Prover`] for an example.
pub struct Decision {
    pub(super) status: Status,
    pub(super) model: Option<Model>,
    pub(super) shown: Option<Shown>,
}

impl Decision {
    /// The answer.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The model or countermodel, if the status says that there is one.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Writes the tableau with `//` and `/`, ending in a line break. That needs [`Prover::keep_tableau`].
    pub fn write_tableau(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.shown()?.write(out)
    }

    /// A drawing of the tableau. That needs [`Prover::keep_tableau`].
    pub fn draw_tableau(&mut self) -> Result<Picture, Error> {
        self.shown()?.draw()
    }

    fn shown(&mut self) -> Result<&mut Shown, Error> {
        self.shown.as_mut().ok_or_else(|| Error::Incomplete("the prover was not told to keep the tableau".into()))
    }
}

impl Prover {
    /// The rules must be `analytic`, `hyper`, or a file like one of them.
    pub fn new(rules: RuleSet, options: Options) -> Prover {
        Prover { rules, options, keeps_tableau: false, statistics: Statistics::default() }
    }

    /// Keeps closed subtableaux, which takes memory, so that a [`Decision`] can show them.
    pub fn keep_tableau(&mut self) {
        self.keeps_tableau = true;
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
            return analytic::decide(self, formula);
        }
        let mut search = Search::new(&self.rules, &self.options, self.keeps_tableau)?;
        let outcome = Finder::new(&mut search, formula, false).and_then(|mut finder| finder.decide());
        self.statistics = search.engine.statistics().clone();
        let model = outcome?;
        let status = if model.is_some() { Status::Satisfiable } else { Status::Unsatisfiable };
        Ok(Decision { status, model, shown: self.keeps_tableau.then(|| search.into_shown()).transpose()? })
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
        let mut search = Search::new(&self.rules, &self.options, false)?;
        let outcome = Finder::new(&mut search, formula, true).and_then(|mut it| it.list(only_minimal, &mut visit));
        self.statistics = search.engine.statistics().clone();
        outcome
    }
}

/// The connectives and the operators of tableaux.
pub(super) fn vocabulary(rules: &mut RuleSet) -> Result<(Vocabulary, Tableau), Error> {
    let words = Vocabulary::find(&rules.signature, &mut rules.store);
    let lacking = || Error::input(format!("{} is no calculus: it lacks `use tableau`", rules.name));
    words.zip(Tableau::find(&rules.signature, &rules.store)).ok_or_else(lacking)
}

/// An operator that the prover reads or writes.
pub(super) fn operator(rules: &RuleSet, name: &str, arity: u32) -> Result<Symbol, Error> {
    let symbol = rules.signature.symbol(name);
    let lacking = || Error::input(format!("{} cannot be used to prove: it lacks `op {name}/{arity}`", rules.name));
    symbol.filter(|&it| rules.store.symbols.theory(it) == Theory::Free(arity)).ok_or_else(lacking)
}

pub(super) fn unfinished(calculus: &str) -> Error {
    Error::Incomplete(format!("the calculus {calculus} has left a branch that is neither closed nor finished"))
}
