//! What a DIMACS file says.

use std::collections::BTreeSet;
use std::ops::Range;

use super::names::NameLine;
use super::weight::{Factor, Weights};
use crate::base::error::Error;
use crate::sat::{Clauses, Lit};

/// The most literals of an XOR line that is written out with no auxiliary variable. That takes 32 clauses.
pub(super) const LONGEST_PLAIN_XOR: usize = 6;

#[derive(Clone, Default)]
pub(crate) struct Cnf {
    /// As the header says. Those in no clause are free.
    pub(crate) variables: usize,
    /// Sorted, with no tautology and no repeated literal. Those that stand for XOR lines are among them.
    pub(crate) clauses: Clauses,
    /// The positions, among the file's clauses, of those that were left out.
    pub(crate) tautologies: Vec<usize>,
    /// The clauses that have a variable twice, by their positions: sorted, and with all their literals.
    pub(crate) untidy: Vec<(usize, Vec<Lit>)>,
    /// The variables of the `c p show` and `c ind` lines, if there is any such line.
    pub(crate) shown: Option<BTreeSet<usize>>,
    pub(crate) weights: Weights,
    /// From `c MUST MULTIPLY BY`.
    pub(crate) factor: Option<Factor>,
    pub(crate) names: Vec<NameLine>,
    pub(crate) xors: Xors,
    pub(crate) notices: Vec<String>,
}

/// What is left of a file's XOR lines once they are clauses.
#[derive(Clone, Default)]
pub(crate) struct Xors {
    /// How many variables were added after those of the header. The others define them, and no scope holds them.
    pub(super) auxiliaries: usize,
    /// `file:line` of the first XOR line.
    pub(super) first: Option<String>,
    /// The same for the first that needed an auxiliary variable.
    pub(super) first_long: Option<String>,
}

impl Cnf {
    /// The same header over other clauses, which have so many auxiliary variables.
    pub(crate) fn with_clauses(&self, clauses: Clauses, auxiliaries: usize) -> Cnf {
        Cnf { clauses, xors: Xors { auxiliaries, ..Xors::default() }, ..self.clone() }
    }

    /// The variables that the clauses have beyond those of the header.
    pub(crate) fn auxiliaries(&self) -> Range<usize> {
        self.variables..self.variables + self.xors.auxiliaries
    }

    /// For a task that takes every variable of the clauses to be the user's.
    pub(crate) fn refuse_auxiliaries(&self) -> Result<(), Error> {
        let Some(place) = &self.xors.first_long else { return Ok(()) };
        Err(Error::input(format!(
            "{place}: an XOR of more than {LONGEST_PLAIN_XOR} variables needs hidden variables, \
             so only `compile`, `project`, `count` and `verify` take it, and not under `hyper`"
        )))
    }

    /// The clauses as a certificate numbers them: all of the file's, with tautologies and repeated literals.
    pub(crate) fn as_written(&self) -> Result<Clauses, Error> {
        if let Some(place) = &self.xors.first {
            return Err(Error::input(format!("{place}: a certificate is about clauses, and cannot state an XOR")));
        }
        let mut tidy = self.clauses.iter();
        let mut tautologies = self.tautologies.iter().peekable();
        let mut untidy = self.untidy.iter().peekable();
        let mut written = Clauses::default();
        for position in 0..self.clauses.len() + self.tautologies.len() {
            let mut clause = if tautologies.next_if_eq(&&position).is_some() { None } else { tidy.next() };
            if let Some((_, literals)) = untidy.next_if(|(at, _)| *at == position) {
                clause = Some(literals);
            }
            written.push(clause.expect("a tautology is untidy").iter().copied());
        }
        Ok(written)
    }

    /// For a task that has an answer for each clause.
    pub(crate) fn refuse_xors(&self) -> Result<(), Error> {
        let Some(place) = &self.xors.first else { return Ok(()) };
        Err(Error::input(format!("{place}: an XOR is no clause, so it cannot be asked about")))
    }
}
