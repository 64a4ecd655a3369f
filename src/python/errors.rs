//! The library's errors and notices as Python's exceptions and warnings, which `python/linkless/_errors.py` defines.

use linkless::{Error, Stop};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(linkless._errors, InputError);
import_exception!(linkless._errors, LimitError);
import_exception!(linkless._errors, IncompleteError);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(ref report) => {
            let first = error.diagnostics().into_iter().next().unwrap_or_default();
            let message = report.strip_prefix("error: ").unwrap_or(report).trim_end();
            InputError::new_err((message.to_owned(), first.file, first.line))
        }
        Error::Stopped(Stop::Interrupt) => PyKeyboardInterrupt::new_err(()),
        Error::Stopped(stop) => LimitError::new_err(stop.to_string()),
        Error::Output(error) => error.into(),
        other => IncompleteError::new_err(other.to_string()),
    }
}

/// An error of input that the bindings find by themselves.
pub fn bad_input(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("error: {cause}"))
}

/// Issues a warning for each notice. That fails if the user has made warnings errors.
pub fn notify(py: Python<'_>, notices: &[String]) -> PyResult<()> {
    for notice in notices {
        py.import("linkless._errors")?.call_method1("notify", (notice,))?;
    }
    Ok(())
}
