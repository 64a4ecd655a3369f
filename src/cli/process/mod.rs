//! The ways in which the process can end in the middle of a run: a signal, memory that runs out, or the supervisor.
//!
//! Each must remove a half-written file, and print what the command owes a reader who gets no result. Off Unix, only
//! the supervisor does so.

#[cfg(not(unix))]
mod portable;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use portable::{abandon, own_descriptor, prepare, set_no_result_text, set_unfinished};
#[cfg(unix)]
pub use unix::{abandon, own_descriptor, prepare, set_no_result_text, set_unfinished};
