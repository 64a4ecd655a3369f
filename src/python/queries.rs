//! Questions about a circuit or a formula. Literals come as text, which is a number or a name. Figures of any size go
//! back as text.

use std::path::PathBuf;

use linkless::{Count, Decimal, Error, Limits, Ranked, Source};
use pyo3::prelude::*;

use super::errors::{exception, notify};
use super::models::{Model, Models};
use super::worker::{Bounds, run};

/// The literals that are assumed, and the limits.
#[derive(FromPyObject)]
struct Given(Vec<String>, Bounds);

/// Weights or costs.
#[derive(FromPyObject)]
enum Table {
    File(PathBuf),
    /// A literal and its number.
    Rows(Vec<(String, String)>),
}

/// The digits of a count, and whether it is a sum of weights.
pub type Figure = (String, bool);

pub fn figure(count: &Count) -> Figure {
    (count.to_string(), count.is_weighted())
}

#[pyclass(frozen, module = "linkless._native")]
pub struct Queries(linkless::Queries);

#[pymethods]
impl Queries {
    fn variables(&self) -> Vec<i32> {
        self.0.variables().collect()
    }

    fn literal(&self, text: &str) -> PyResult<i32> {
        self.0.literal(text).map_err(exception)
    }

    fn label(&self, literal: i32) -> String {
        self.0.label(literal)
    }

    fn weighted(&self, py: Python<'_>, weights: Table) -> PyResult<Queries> {
        let queries = self.0.clone();
        let weights = run(py, Bounds::default(), move |_| match weights {
            Table::File(path) => queries.read_weights(&Source::read(path)?),
            Table::Rows(rows) => queries.weights().with(numbers(&queries, &rows)?),
        })?;
        notify(py, weights.notices())?;
        self.0.with_weights(&weights).map(Queries).map_err(exception)
    }

    fn entails(&self, py: Python<'_>, clause: Vec<String>, given: Given) -> PyResult<bool> {
        self.ask(py, given, move |queries, assumed, limits| {
            queries.entails_within(&literals(queries, &clause)?, assumed, limits)
        })
    }

    fn implied(&self, py: Python<'_>, given: Given) -> PyResult<Option<Vec<i32>>> {
        self.ask(py, given, linkless::Queries::implied)
    }

    fn explain(&self, py: Python<'_>, given: Given) -> PyResult<Option<Vec<i32>>> {
        self.ask(py, given, linkless::Queries::explain)
    }

    fn equivalent(&self, py: Python<'_>, given: Given) -> PyResult<Option<Vec<Vec<i32>>>> {
        self.ask(py, given, linkless::Queries::equivalent)
    }

    fn cover(&self, py: Python<'_>, strength: usize, given: Given) -> PyResult<Vec<Model>> {
        self.ask(py, given, move |queries, assumed, limits| queries.cover(strength, assumed, limits))
    }

    fn count(&self, py: Python<'_>, given: Given) -> PyResult<Figure> {
        self.ask(py, given, |queries, assumed, limits| Ok(figure(&queries.count_within(assumed, limits)?)))
    }

    fn marginals(&self, py: Python<'_>, given: Given) -> PyResult<Vec<(i32, Figure)>> {
        self.ask(py, given, |queries, assumed, limits| {
            let marginals = queries.marginals_within(assumed, limits)?;
            gather(marginals.map(|(variable, count)| (variable, figure(&count))), limits)
        })
    }

    fn ratios(&self, py: Python<'_>, given: Given) -> PyResult<Option<Vec<(i32, f64)>>> {
        self.ask(py, given, |queries, assumed, limits| {
            let Some(ratios) = queries.ratios(assumed, limits)? else { return Ok(None) };
            gather(ratios.into_iter().map(|(variable, ratio)| (variable, ratio.to_f64())), limits).map(Some)
        })
    }

    fn sample(&self, py: Python<'_>, count: usize, seed: u64, given: Given) -> PyResult<Vec<Model>> {
        self.ask(py, given, move |queries, assumed, limits| {
            gather(queries.samples_within(assumed, seed, limits)?.take(count), limits)
        })
    }

    fn best(&self, py: Python<'_>, top: usize, costs: Option<Table>, given: Given) -> PyResult<Vec<(String, Model)>> {
        self.ask(py, given, move |queries, assumed, limits| {
            let costs = match costs {
                None => None,
                Some(Table::File(path)) => Some(queries.read_costs(&Source::read(path)?)?),
                Some(Table::Rows(rows)) => Some(numbers(queries, &rows)?.into_iter().collect()),
            };
            let ranked = match costs {
                None => queries.best(top, assumed, limits)?,
                Some(costs) => queries.cheapest(&costs, top, assumed, limits)?,
            };
            gather(ranked.into_iter().map(|Ranked { value, model, .. }| (value.to_string(), model)), limits)
        })
    }

    fn models(&self, py: Python<'_>, given: Given) -> PyResult<Models> {
        // All that can fail or take long is done here, under the limits. The queries keep what was compiled.
        let assumed = self.ask(py, given, |queries, assumed, limits| {
            queries.models_within(assumed, limits).map(|_| assumed.to_vec())
        })?;
        let queries = self.0.clone();
        Models::start(move |emit| {
            queries.models(&assumed)?.try_for_each(emit);
            Ok(())
        })
    }
}

impl Queries {
    /// Issues the notices too.
    pub fn new(py: Python<'_>, queries: linkless::Queries) -> PyResult<Queries> {
        notify(py, queries.notices())?;
        Ok(Queries(queries))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        Given(assume, bounds): Given,
        ask: impl FnOnce(&linkless::Queries, &[i32], &Limits) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let queries = self.0.clone();
        run(py, bounds, move |limits| ask(&queries, &literals(&queries, &assume)?, limits))
    }
}

fn literals(queries: &linkless::Queries, texts: &[String]) -> Result<Vec<i32>, Error> {
    texts.iter().map(|text| queries.literal(text)).collect()
}

fn numbers(queries: &linkless::Queries, rows: &[(String, String)]) -> Result<Vec<(i32, Decimal)>, Error> {
    rows.iter().map(|(literal, number)| Ok((queries.literal(literal)?, number.parse()?))).collect()
}

/// Collects the items, and heeds the limits between them.
fn gather<T>(items: impl Iterator<Item = T>, limits: &Limits) -> Result<Vec<T>, Error> {
    items.map(|item| Ok(limits.check().map(|()| item)?)).collect()
}
