//! Rule files: which method answers which question, and in what order they are tried.
//!
//! A proof gets a short try, then the searches for a counterexample get theirs, and then the proof gets a long one.

mod advice;
mod answers;
mod file;
mod proofs;
#[cfg(test)]
mod tests;

pub(super) use file::RuleFile;
