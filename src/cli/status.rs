//! Exit statuses, and messages on standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use linkless::{Error, Stop};

pub const DONE: u8 = 0;
pub const FAILED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const NO_RESULT: u8 = 3;
/// As shells report a process that SIGINT has ended.
pub const INTERRUPTED: u8 = 130;

/// Reports the error, and gives the exit status for it.
pub fn fail(error: &Error) -> u8 {
    let status = match error {
        // The reader has all that it wants.
        Error::Output(error) if error.kind() == ErrorKind::BrokenPipe => return DONE,
        Error::Stopped(Stop::Interrupt) => INTERRUPTED,
        Error::Stopped(_) | Error::Incomplete(_) => NO_RESULT,
        _ => BAD_INPUT,
    };
    say(error);
    status
}

/// An error of usage, or of input that the program reads by itself.
pub fn bad_input(cause: impl Display) -> Error {
    Error::Input(format!("error: {cause}"))
}

/// Writes a line to standard error. A closed one is no reason to fail.
pub fn say(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
