//! A circuit: reading, reshaping, writing and verifying it.

use std::path::PathBuf;
use std::sync::Arc;

use linkless::{Format, Scope, Source};
use pyo3::prelude::*;

use super::errors::{bad_input, notify};
use super::formula::Formula;
use super::queries::Queries;
use super::worker::{Bounds, run};

#[pyclass(frozen, module = "linkless._native")]
pub struct Circuit(Arc<linkless::Circuit>);

impl Circuit {
    pub fn new(circuit: linkless::Circuit) -> Circuit {
        Circuit(Arc::new(circuit))
    }
}

#[pymethods]
impl Circuit {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, variables: Option<usize>, names: Option<&Formula>) -> PyResult<Circuit> {
        let names = names.map(|formula| formula.0.clone());
        let circuit = run(py, Bounds::default(), move |limits| {
            let mut circuit = linkless::Circuit::parse(&Source::read(path)?, limits)?;
            if let Some(count) = variables {
                circuit.set_variables(count)?;
            }
            if let Some(formula) = &names {
                circuit.name_variables(formula)?;
            }
            Ok(circuit)
        })?;
        notify(py, &circuit.notices())?;
        Ok(Circuit::new(circuit))
    }

    fn size(&self) -> (usize, usize) {
        self.0.size()
    }

    fn is_ddnnf(&self) -> bool {
        self.0.is_ddnnf()
    }

    fn queries(&self, py: Python<'_>, keep: Option<String>, bounds: Bounds) -> PyResult<Queries> {
        let circuit = self.0.clone();
        let queries = run(py, bounds, move |limits| {
            let keep = keep.as_deref().map(str::parse::<Scope>).transpose()?;
            circuit.queries_within(keep.as_ref(), limits)
        })?;
        Queries::new(py, queries)
    }

    fn formula(&self, py: Python<'_>) -> PyResult<Formula> {
        let circuit = self.0.clone();
        run(py, Bounds::default(), move |_| Ok(Formula(linkless::Circuit::clone(&circuit).into())))
    }

    fn smooth(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Circuit> {
        let original = self.0.clone();
        run(py, bounds, move |limits| {
            let mut circuit = linkless::Circuit::clone(&original);
            circuit.smooth_within(limits)?;
            Ok(Circuit::new(circuit))
        })
    }

    fn portable(&self, py: Python<'_>, bounds: Bounds) -> PyResult<Circuit> {
        let original = self.0.clone();
        run(py, bounds, move |limits| {
            let mut circuit = linkless::Circuit::clone(&original);
            circuit.make_portable(limits)?;
            Ok(Circuit::new(circuit))
        })
    }

    fn write(&self, py: Python<'_>, format: String, bounds: Bounds) -> PyResult<Vec<u8>> {
        let circuit = self.0.clone();
        let (text, new_variables) = run(py, bounds, move |limits| {
            let mut text = Vec::new();
            let mut new_variables = 0;
            match format.as_str() {
                "nnf" => circuit.write_within(Format::Nnf, &mut text, limits)?,
                "d4" => circuit.write_within(Format::D4, &mut text, limits)?,
                "cnf" => new_variables = circuit.write_cnf(&mut text, limits)?,
                "formula" => circuit.write_within(Format::Formula, &mut text, limits)?,
                "prefix" => circuit.write_within(Format::Prefix, &mut text, limits)?,
                "dot" => circuit.picture().write_dot(&mut text)?,
                "html" => circuit.picture().write_html(&mut text)?,
                _ => {
                    return Err(bad_input(format!(
                        "`{format}` is none of nnf, d4, cnf, formula, prefix, dot and html"
                    )));
                }
            }
            Ok((text, new_variables))
        })?;
        if new_variables > 0 {
            let reason = "plain clauses would be too many";
            notify(py, &[format!("{reason}, so there are {new_variables} new variables, which the kept ones define")])?;
        }
        Ok(text)
    }

    /// The findings, the fault, and whether equivalence is proved.
    fn verify(
        &self,
        py: Python<'_>,
        formula: Option<&Formula>,
        bounds: Bounds,
    ) -> PyResult<(Vec<String>, Option<String>, bool)> {
        let circuit = self.0.clone();
        let formula = formula.map(|formula| formula.0.clone());
        let found = run(py, bounds, move |limits| circuit.verify_within(formula.as_ref(), None, limits))?;
        Ok((found.findings, found.fault, found.is_equivalent))
    }
}
