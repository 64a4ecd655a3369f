//! A rule set: loading it, making its terms, and checking it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use linkless::{Checker, Error, Limits, Options, Parameter, Question, Rewriter, RuleSet, Source};
use pyo3::prelude::*;

use super::errors::{bad_input, exception, notify};
use super::session::Session;
use super::term::Term;
use super::worker::{Bounds, run};

/// The strategy, the disabled rules, the values of parameters, and the seed.
#[derive(FromPyObject)]
struct Settings(Option<String>, Vec<String>, Vec<(String, String)>, u64);

/// The property, whether rules are ordered, whether steps are innermost, and terms to try first.
#[derive(FromPyObject)]
pub struct Check(String, bool, bool, Vec<String>);

#[pyclass(frozen, module = "linkless._native")]
pub struct Rules {
    pub set: RuleSet,
    pub options: Options,
    /// Made when the first term is. A calculus that only compiles needs none.
    session: OnceLock<Arc<Session>>,
}

#[pymethods]
impl Rules {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Rules> {
        Rules::new(py, settings, |parameters| RuleSet::load_with(path, parameters))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String, settings: Settings) -> PyResult<Rules> {
        Rules::new(py, settings, |parameters| RuleSet::parse_with(&Source::new("<rules>", text), parameters))
    }

    fn read(&self, py: Python<'_>, text: String) -> PyResult<Term> {
        let session = self.session(py)?;
        let (terms, notices) = run(py, Bounds::default(), move |limits| {
            let mut rewriter = session.enter(limits)?;
            let terms = rewriter.read(&Source::new("<term>", text))?;
            let terms: Vec<Term> = terms.into_iter().map(|term| Term::new(&session, term)).collect();
            Ok((terms, rewriter.take_notices()))
        })?;
        notify(py, &notices)?;
        let count = terms.len();
        let [term] = terms.try_into().map_err(|_| exception(bad_input(format!("expected one term, found {count}"))))?;
        Ok(term)
    }

    fn small_integer(&self, py: Python<'_>, number: i64) -> PyResult<Term> {
        let session = self.session(py)?;
        Ok(Term::new(&session, session.look(py, |rewriter| rewriter.integer(number))?))
    }

    fn string(&self, py: Python<'_>, text: String) -> PyResult<Term> {
        let session = self.session(py)?;
        Ok(Term::new(&session, session.look(py, |rewriter| rewriter.string(&text))?))
    }

    fn apply(&self, py: Python<'_>, symbol: String, arguments: Vec<Py<Term>>) -> PyResult<Term> {
        if !arguments.iter().all(|argument| self.owns(argument.get())) {
            return Err(exception(bad_input("an argument is a term of other rules")));
        }
        let session = self.session(py)?;
        let arguments = arguments.iter().map(|argument| argument.get().0.term());
        let term = session.look(py, |rewriter| rewriter.apply(&symbol, arguments))?.map_err(exception)?;
        Ok(Term::new(&session, term))
    }

    fn owns(&self, term: &Term) -> bool {
        self.session.get().is_some_and(|session| Arc::ptr_eq(session, &term.0.session))
    }

    /// A line for each `test` statement that fails.
    fn test(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Vec<String>> {
        self.work(py, bounds, |set, options| {
            let mut lines = Vec::new();
            for failure in Rewriter::new(set, options)?.run_tests()?.into_iter().filter_map(Result::err) {
                let linkless::TestFailure { place, input, expected, found, .. } = failure;
                let sign = if failure.is_equation { "==" } else { "=>" };
                lines.push(format!("{place}: expected {input} {sign} {expected}, but found {found}"));
            }
            Ok(lines)
        })
    }

    /// The report, as JSON.
    fn check(&self, py: Python<'_>, check: Check, bounds: Bounds) -> PyResult<String> {
        self.work(py, bounds, |set, options| check.ask(Checker::new(set, options)))
    }

    fn complete(&self, py: Python<'_>, bounds: Bounds) -> PyResult<String> {
        self.work(py, bounds, |set, options| Checker::new(set, options).complete())
    }
}

impl Rules {
    fn new(
        py: Python<'_>,
        Settings(strategy, disabled, parameters, seed): Settings,
        load: impl FnOnce(&[Parameter]) -> Result<RuleSet, Error> + Send + 'static,
    ) -> PyResult<Rules> {
        let mut options = Options::default();
        options.strategy = strategy;
        options.disabled = disabled;
        options.seed = seed;
        let (rules, warnings) = run(py, Bounds::default(), move |limits| {
            let parameters: Vec<_> = parameters.into_iter().map(|(name, value)| Parameter::new(name, value)).collect();
            let set = load(&parameters)?;
            let warnings = set.warnings(&within(&options, limits));
            Ok((Rules { set, options, session: OnceLock::new() }, warnings))
        })?;
        notify(py, &warnings)?;
        Ok(rules)
    }

    fn session(&self, py: Python<'_>) -> PyResult<Arc<Session>> {
        if let Some(session) = self.session.get() {
            return Ok(session.clone());
        }
        // It must not get the limits of this call, as it would keep them.
        let set = self.set.clone();
        let options = self.options.clone();
        let rewriter = run(py, Bounds::default(), move |_| Rewriter::new(set, &options))?;
        Ok(self.session.get_or_init(|| Arc::new(Session::new(rewriter))).clone())
    }

    /// Runs `work` on a copy of the rules.
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bounds: Bounds,
        work: impl FnOnce(RuleSet, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let set = self.set.clone();
        let options = self.options.clone();
        run(py, bounds, move |limits| work(set, &within(&options, limits)))
    }
}

fn within(options: &Options, limits: &Limits) -> Options {
    let mut options = options.clone();
    options.limits = limits.clone();
    options
}

impl Check {
    fn ask(self, checker: Checker) -> Result<String, Error> {
        let Check(property, ordered, innermost, from) = self;
        let is_narrowed = ordered || innermost || !from.is_empty();
        let mut question = Question::default();
        question.ordered = ordered;
        question.innermost = innermost;
        question.from = from;

        let checker = checker.asking(question);
        let report = match property.as_str() {
            "confluence" if innermost => return Err(bad_input("`innermost` is only for termination")),
            "soundness" if is_narrowed => {
                return Err(bad_input("soundness is about each rule, and cannot be narrowed"));
            }
            "confluence" => checker.confluence()?,
            "termination" => checker.termination()?,
            "soundness" => checker.soundness()?,
            _ => return Err(bad_input(format!("`{property}` is none of confluence, termination and soundness"))),
        };
        Ok(report.to_json())
    }
}

/// The report on a file in any format that the checks read, as JSON.
#[pyfunction]
pub fn check_file(py: Python<'_>, path: PathBuf, check: Check, bounds: Bounds) -> PyResult<String> {
    run(py, bounds, |limits| check.ask(Checker::load(path, &within(&Options::default(), limits))?))
}

/// The name and the text of each bundled rule file.
#[pyfunction]
pub fn bundled() -> Vec<(&'static str, &'static str)> {
    linkless::bundled().collect()
}
