//! The input of a compiler or a prover, as it was read.

use std::borrow::Cow;
use std::sync::Arc;

use super::cnf::Cnf;
use super::foreign::name_format;
use super::gates::Gates;
use super::list::literals;
use super::names::Variables;
use super::tptp::Syntax;
use super::{dimacs, tptp};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Source;

/// A DIMACS CNF file, a circuit in c2d's or d4's format, a TPTP problem in CNF, or a formula in the syntax of
/// `use formula`. The content decides.
///
/// ```
/// use linkless::{Formula, Source};
///
/// assert!(Formula::parse(Source::new("a", "p cnf 2 1\n1 -2 0")).unwrap().is_dimacs());
/// assert!(!Formula::parse(Source::new("b", "p | ~q")).unwrap().is_dimacs());
/// ```
#[derive(Clone)]
pub struct Formula {
    pub(crate) name: String,
    pub(crate) body: Body,
}

#[derive(Clone)]
pub(crate) enum Body {
    Dimacs(Arc<Cnf>),
    Circuit(Arc<dyn Gates>),
    Tptp(Arc<Syntax>),
    /// Read when the calculus is known, since that may add notation.
    Text(Source),
}

impl Formula {
    pub(crate) fn parse_other_than_circuit(source: Source) -> Result<Formula, Error> {
        let name = source.name().to_owned();
        let body = if dimacs::is_dimacs(&source) {
            Body::Dimacs(Arc::new(dimacs::parse(&source)?))
        } else if tptp::is_tptp(&source) {
            Body::Tptp(Arc::new(tptp::read(&source)?))
        } else {
            Body::Text(source)
        };
        Ok(Formula { name, body })
    }

    /// Whether it is DIMACS.
    pub fn is_dimacs(&self) -> bool {
        self.cnf().is_some()
    }

    /// Whether it is a circuit.
    pub fn is_circuit(&self) -> bool {
        matches!(self.body, Body::Circuit(_))
    }

    /// Whether it is a TPTP problem.
    pub fn is_tptp(&self) -> bool {
        matches!(self.body, Body::Tptp(_))
    }

    pub(crate) fn not_propositional(&self) -> Error {
        let name = &self.name;
        Error::input(format!("{name} is a first-order problem, which only `prove` and `project` take, under `hyper`"))
    }

    /// The number of variables that the file's `c p show` and `c ind` lines keep, if it has such lines.
    pub fn shown(&self) -> Option<usize> {
        Some(self.header()?.shown.as_ref()?.len())
    }

    /// Whether the file gives weights to literals. Only counts and queries use them.
    pub fn is_weighted(&self) -> bool {
        self.cnf().is_some_and(|cnf| !cnf.weights.is_empty())
    }

    /// The factor of the file's `c MUST MULTIPLY BY` line, as it is written there. Only counts and queries use it.
    pub fn factor(&self) -> Option<&str> {
        Some(&self.cnf()?.factor.as_ref()?.text)
    }

    /// Reads a list such as `3,-5` or `bell,-basket` by the numbers and names of a DIMACS file or a circuit.
    pub fn literals(&self, list: &str) -> Result<Vec<i32>, Error> {
        let cnf = self.header().map_or_else(|| self.demand_cnf(), Ok)?;
        let literals = literals(list, &Variables::numbered(cnf.variables, &cnf.names), &self.name)?;
        Ok(literals.into_iter().map(|literal| literal.to_dimacs() as i32).collect())
    }

    /// What was odd about the file, but could be read.
    pub fn notices(&self) -> &[String] {
        self.header().map_or(&[], |cnf| &cnf.notices)
    }

    pub(crate) fn cnf(&self) -> Option<&Cnf> {
        if let Body::Dimacs(cnf) = &self.body { Some(cnf) } else { None }
    }

    /// The variables, names and scope of a DIMACS file or a circuit. It need not hold the clauses.
    pub(crate) fn header(&self) -> Option<&Cnf> {
        if let Body::Circuit(gates) = &self.body { Some(gates.header()) } else { self.cnf() }
    }

    /// The same formula, but DIMACS in the place of a circuit.
    pub(crate) fn without_gates(&self, limits: &Limits) -> Result<Cow<'_, Formula>, Error> {
        let Body::Circuit(gates) = &self.body else { return Ok(Cow::Borrowed(self)) };
        Ok(Cow::Owned(Formula { name: self.name.clone(), body: Body::Dimacs(gates.clauses(limits)?.clone()) }))
    }

    /// For a task that takes only clauses. Those of a circuit may have auxiliary variables.
    pub(crate) fn demand_cnf(&self) -> Result<&Cnf, Error> {
        let help = "its first line that is no comment must be `p cnf VARIABLES CLAUSES`";
        let error = || Error::input(format!("{} is not DIMACS: {help}", self.name));
        match &self.body {
            Body::Dimacs(cnf) => Ok(cnf),
            Body::Circuit(gates) => Ok(gates.clauses(&Limits::default())?),
            Body::Tptp(_) => Err(error()),
            Body::Text(source) => Err(name_format(source, error())),
        }
    }

    /// For a task that takes every variable of the loaded formula to be the user's.
    pub(crate) fn refuse_auxiliaries(&self) -> Result<(), Error> {
        self.cnf().map_or(Ok(()), Cnf::refuse_auxiliaries)
    }
}
