//! The one error type of the library.

use std::{fmt, io};

use super::diagnostic::{Diagnostic, read_reports};
use super::limits::Stop;

/// Why a call has no result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Bad input. The text is a whole report: it starts with `error:`, and names the file, the line and the cause.
    /// [`Error::diagnostics`] gives those as data.
    Input(String),
    /// A limit was reached.
    Stopped(Stop),
    /// The rules ran to their end, but what they left is not what was asked for. The text says what is missing.
    Incomplete(String),
    /// The result could not be written.
    Output(io::Error),
}

impl Error {
    /// Each fault of bad input, with its file, place and cause. A rule file may have several. Other errors have none.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        match self {
            Error::Input(report) => read_reports(report),
            _ => Vec::new(),
        }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Error {
        Error::Input(format!("error: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(report) => out.write_str(report),
            Error::Stopped(stop) => write!(out, "stopped: {stop}"),
            Error::Incomplete(reason) => write!(out, "no result: {reason}"),
            Error::Output(error) => write!(out, "error: cannot write the result: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Output(error)
    }
}
