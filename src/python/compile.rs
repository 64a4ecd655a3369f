//! Running a calculus on a formula.

use std::num::NonZeroUsize;

use linkless::{Compiler, Error, Links, Projection, Scope};
use pyo3::prelude::*;

use super::circuit::Circuit;
use super::formula::Formula;
use super::queries::{Figure, figure};
use super::rules::Rules;
use super::worker::{Bounds, run};

/// A formula, a calculus and the scopes, which are written as on the command line.
#[pyclass(frozen, module = "linkless._native")]
pub struct Task {
    formula: Py<Formula>,
    rules: Py<Rules>,
    keep: Option<String>,
    forget: Option<String>,
    order: Option<String>,
    threads: Option<NonZeroUsize>,
}

#[pymethods]
impl Task {
    #[new]
    fn new(
        formula: Py<Formula>,
        rules: Py<Rules>,
        keep: Option<String>,
        forget: Option<String>,
        order: Option<String>,
        threads: Option<NonZeroUsize>,
    ) -> Task {
        Task { formula, rules, keep, forget, order, threads }
    }

    fn compile(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Circuit> {
        self.run(py, Links::None, bounds, Compiler::compile).map(Circuit::new)
    }

    fn project(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Circuit> {
        self.run(py, Links::Kept, bounds, Compiler::compile).map(Circuit::new)
    }

    fn count(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Figure> {
        self.run(py, Links::None, bounds, |compiler, formula, projection| {
            Ok(figure(&compiler.count(formula, projection)?))
        })
    }
}

impl Task {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        links: Links,
        bounds: Bounds,
        work: impl FnOnce(&mut Compiler, &linkless::Formula, &Projection) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let formula = self.formula.get().0.clone();
        let rules = self.rules.get().set.clone();
        let mut options = self.rules.get().options.clone();
        options.threads = self.threads;
        let [keep, forget, order] = [&self.keep, &self.forget, &self.order].map(Option::clone);

        run(py, bounds, move |limits| {
            let scope = |text: Option<String>| text.as_deref().map(str::parse::<Scope>).transpose();
            let mut projection = Projection::default();
            projection.keep = scope(keep)?.or(scope(forget)?.map(Scope::complement));
            projection.order = scope(order)?;
            projection.links = links;

            options.limits = limits.clone();
            work(&mut Compiler::new(rules, options), &formula, &projection)
        })
    }
}
