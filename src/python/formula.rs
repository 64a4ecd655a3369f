//! A formula as it was read.

use std::path::PathBuf;

use linkless::{Scope, Source};
use pyo3::prelude::*;

use super::errors::notify;
use super::queries::Queries;
use super::worker::{Bounds, run};

#[pyclass(frozen, module = "linkless._native")]
pub struct Formula(pub linkless::Formula);

#[pymethods]
impl Formula {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Formula> {
        Formula::new(py, run(py, Bounds::default(), |_| linkless::Formula::parse(Source::read(path)?))?)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, name: String, text: String) -> PyResult<Formula> {
        Formula::new(py, run(py, Bounds::default(), |_| linkless::Formula::parse(Source::new(name, text)))?)
    }

    fn queries(&self, py: Python<'_>, keep: Option<String>, bounds: Bounds) -> PyResult<Queries> {
        let formula = self.0.clone();
        let queries = run(py, bounds, move |limits| {
            let keep = keep.as_deref().map(str::parse::<Scope>).transpose()?;
            formula.queries_within(keep.as_ref(), limits)
        })?;
        Queries::new(py, queries)
    }

    fn assuming(&self, py: Python<'_>, literals: String) -> PyResult<Formula> {
        let formula = self.0.clone();
        run(py, Bounds::default(), move |_| formula.assuming(&literals).map(Formula))
    }

    fn is_tptp(&self) -> bool {
        self.0.is_tptp()
    }

    fn has_scope(&self) -> bool {
        self.0.shown().is_some()
    }

    fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    fn factor(&self) -> Option<&str> {
        self.0.factor()
    }
}

impl Formula {
    /// Issues the notices too.
    fn new(py: Python<'_>, formula: linkless::Formula) -> PyResult<Formula> {
        notify(py, formula.notices())?;
        Ok(Formula(formula))
    }
}
