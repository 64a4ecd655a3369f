//! A term. It is a handle into its rewriter's store, so nothing here recurses on its depth, not even to free it.

use std::io::{self, Write};
use std::sync::Arc;

use linkless::{Error, Limits, Style};
use pyo3::prelude::*;

use super::errors::{bad_input, notify};
use super::session::Session;
use super::worker::{Bounds, run};

pub struct Held {
    pub session: Arc<Session>,
    /// `None` only while it is dropped.
    term: Option<linkless::Term>,
}

impl Held {
    pub fn term(&self) -> &linkless::Term {
        self.term.as_ref().expect("it is not dropped")
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if let Some(term) = self.term.take() {
            self.session.release(term);
        }
    }
}

#[pyclass(frozen, module = "linkless._native")]
pub struct Term(pub Arc<Held>);

impl Term {
    pub fn new(session: &Arc<Session>, term: linkless::Term) -> Term {
        Term(Arc::new(Held { session: session.clone(), term: Some(term) }))
    }
}

#[pymethods]
impl Term {
    fn symbol(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.0.session.look(py, |rewriter| rewriter.name(self.0.term()).map(String::from))
    }

    fn arguments(&self, py: Python<'_>) -> PyResult<Vec<Term>> {
        let arguments = self.0.session.look(py, |rewriter| rewriter.arguments(self.0.term()))?;
        Ok(arguments.into_iter().map(|argument| Term::new(&self.0.session, argument)).collect())
    }

    fn small_integer(&self, py: Python<'_>) -> PyResult<Option<i64>> {
        self.0.session.look(py, |rewriter| rewriter.to_integer(self.0.term()))
    }

    fn string(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.0.session.look(py, |rewriter| rewriter.to_text(self.0.term()))
    }

    fn same(&self, py: Python<'_>, other: &Term) -> PyResult<bool> {
        if !Arc::ptr_eq(&self.0.session, &other.0.session) {
            return Ok(false);
        }
        let other = other.0.clone();
        self.work(py, Bounds::default(), move |rewriter, term, _| Ok(rewriter.same(term, other.term())))
    }

    fn size(&self, py: Python<'_>) -> PyResult<(usize, usize)> {
        self.work(py, Bounds::default(), |rewriter, term, _| Ok(rewriter.size(term)))
    }

    fn write(&self, py: Python<'_>, format: String) -> PyResult<Vec<u8>> {
        self.work(py, Bounds::default(), move |rewriter, term, limits| {
            let mut text = Text { bytes: Vec::new(), limits };
            match format.as_str() {
                "infix" => rewriter.write(term, Style::Infix, &mut text)?,
                "prefix" => rewriter.write(term, Style::Prefix, &mut text)?,
                "dot" => rewriter.picture(term)?.write_dot(&mut text)?,
                "html" => rewriter.picture(term)?.write_html(&mut text)?,
                _ => return Err(bad_input(format!("`{format}` is none of infix, prefix, dot and html"))),
            }
            Ok(text.bytes)
        })
    }

    fn normalise(&self, py: Python<'_>, max_steps: Option<u64>, bounds: Bounds) -> PyResult<Term> {
        let session = self.0.session.clone();
        let (result, notices) = self.work(py, bounds, move |rewriter, term, limits| {
            let input = rewriter.copy(term);
            let result = rewriter.normalise_within(input, limits, max_steps)?;
            Ok((Term::new(&session, result), rewriter.take_notices()))
        })?;
        notify(py, &notices)?;
        Ok(result)
    }
}

impl Term {
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bounds: Bounds,
        work: impl FnOnce(&mut linkless::Rewriter, &linkless::Term, &Limits) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let held = self.0.clone();
        run(py, bounds, move |limits| work(&mut *held.session.enter(limits)?, held.term(), limits))
    }
}

/// The prefix form may be exponentially longer than its term. So writing fails on Ctrl-C, and when memory runs out.
struct Text<'a> {
    bytes: Vec<u8>,
    limits: &'a Limits,
}

impl Write for Text<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.limits.check().map_err(|stop| io::Error::other(stop.to_string()))?;
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
