//! Questions about a circuit.

use dashu_int::UBig;

use super::marginals::Marginals;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::compiled::Circuit;
use crate::circuit::count::{Count, Number};
use crate::circuit::dag::Dag;
use crate::circuit::models::{Models, Samples};
use crate::circuit::table::{Assumed, Table};
use crate::formula::{Literals, Variables, literals};
use crate::sat::Lit;

/// How many forgotten variables a notice names.
const NAMED_IN_NOTICE: usize = 5;

/// A circuit that is ready for queries. Each takes time linear in the circuit.
///
/// Literals are DIMACS numbers. A query is about the circuit conjoined with the `assumed` ones, over its kept
/// variables. All but [`is_satisfiable`](Queries::is_satisfiable) and [`entails`](Queries::entails) fail unless the
/// circuit is deterministic. Those that compute with large numbers have a twin that takes limits.
///
/// ```
/// use std::time::Duration;
///
/// use linkless::{Circuit, Limits, Source};
///
/// let text = "nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n";
/// let queries = Circuit::parse(&Source::new("p | q", text), &Limits::default())?.queries(None)?;
/// assert_eq!(queries.count(&[])?.to_string(), "6");
/// assert!(queries.entails(&[2], &[-1])?);
/// assert_eq!(queries.models(&[-1, 3])?.collect::<Vec<_>>(), [[-1, 2, 3]]);
///
/// let one_minute = Limits::new(Some(Duration::from_secs(60)), None);
/// assert_eq!(queries.count_within(&[-1], &one_minute)?.to_string(), "2");
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Queries {
    name: String,
    table: Table,
    variables: Variables,
    kept: Literals,
    kept_count: usize,
    /// Why models cannot be counted.
    flaw: Option<String>,
    notices: Vec<String>,
}

impl Queries {
    /// `projected` is a d-DNNF for the circuit's projection onto `kept`, if that is not the circuit itself.
    pub(crate) fn new(circuit: &Circuit, kept: Literals, projected: Option<Dag>) -> Queries {
        Queries {
            name: circuit.name().into(),
            table: Table::new(projected.as_ref().unwrap_or(&circuit.dag)),
            variables: circuit.variables.with_numbers(),
            kept_count: kept.variables(circuit.variables.count).count(),
            flaw: if projected.is_some() { None } else { circuit.flaw() },
            notices: forgotten_notice(circuit, &kept).into_iter().collect(),
            kept,
        }
    }

    /// What makes the answers doubtful: that they are over variables which the circuit has forgotten.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Reads a list such as `3,-5`, or `bell,-basket` if the variables have names.
    pub fn literals(&self, list: &str) -> Result<Vec<i32>, Error> {
        let literals = literals(list, &self.variables, &self.name)?;
        Ok(literals.into_iter().map(|literal| literal.to_dimacs() as i32).collect())
    }

    /// Whether there is a model.
    pub fn is_satisfiable(&self, assumed: &[i32]) -> Result<bool, Error> {
        self.entails(&[], assumed).map(|is_refuted| !is_refuted)
    }

    /// Whether every model has a literal of the clause.
    pub fn entails(&self, clause: &[i32], assumed: &[i32]) -> Result<bool, Error> {
        let mut literals = self.checked(assumed)?;
        literals.extend(self.checked(clause)?.into_iter().map(|literal| !literal));
        Ok(!self.table.is_satisfiable(&self.table.assume(literals)))
    }

    /// The number of models.
    pub fn count(&self, assumed: &[i32]) -> Result<Count, Error> {
        self.count_within(assumed, &Limits::default())
    }

    /// [`count`](Queries::count) under limits.
    pub fn count_within(&self, assumed: &[i32], limits: &Limits) -> Result<Count, Error> {
        let assumed = self.for_counting(assumed)?;
        Ok(self.to_count(self.table.count(&assumed, self.kept_count, limits)?))
    }

    /// Each variable, with the number of models in which it is true.
    pub fn marginals(&self, assumed: &[i32]) -> Result<impl Iterator<Item = (i32, Count)> + use<'_>, Error> {
        self.marginals_within(assumed, &Limits::default())
    }

    /// [`marginals`](Queries::marginals) under limits. They hold for this call, which does nearly all the work.
    pub fn marginals_within<'a>(
        &'a self,
        assumed: &[i32],
        limits: &Limits,
    ) -> Result<impl Iterator<Item = (i32, Count)> + use<'a>, Error> {
        let marginals = Marginals::new(&self.table, self.for_counting(assumed)?, self.kept_count, limits)?;
        Ok(self.listed().map(move |variable| (variable as i32 + 1, self.to_count(marginals.of(variable)))))
    }

    /// Each model once, as a literal for each variable. They are found as they are asked for.
    pub fn models(&self, assumed: &[i32]) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        Ok(Models::new(&self.table, &self.for_counting(assumed)?, self.listed().collect()))
    }

    /// Models drawn uniformly and independently, without end. There are none if there is no model.
    pub fn samples(&self, assumed: &[i32], seed: u64) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        self.samples_within(assumed, seed, &Limits::default())
    }

    /// [`samples`](Queries::samples) under limits. They hold for this call, which counts, and not for each draw.
    pub fn samples_within<'a>(
        &'a self,
        assumed: &[i32],
        seed: u64,
        limits: &Limits,
    ) -> Result<impl Iterator<Item = Vec<i32>> + use<'a>, Error> {
        Ok(Samples::new(&self.table, &self.for_counting(assumed)?, self.listed().collect(), seed, limits)?)
    }

    /// The variables that a model lists.
    fn listed(&self) -> impl Iterator<Item = usize> {
        self.kept.variables(self.variables.count)
    }

    fn to_count(&self, number: UBig) -> Count {
        Count {
            is_satisfiable: !number.is_zero(),
            number: Number::Whole(number),
            is_projected: !self.kept.is_everything(),
        }
    }

    fn for_counting(&self, assumed: &[i32]) -> Result<Assumed, Error> {
        match &self.flaw {
            Some(flaw) => Err(Error::input(format!("{flaw}; only `sat` and `entails` can be answered"))),
            None => Ok(self.table.assume(self.checked(assumed)?)),
        }
    }

    /// The literals, if all are of kept variables.
    fn checked(&self, literals: &[i32]) -> Result<Vec<Lit>, Error> {
        let name = &self.name;
        let count = self.variables.count;
        let mut checked = Vec::new();
        for &literal in literals {
            let number = literal.unsigned_abs() as usize;
            if !(1..=count).contains(&number) {
                return Err(Error::input(format!("{name} has no variable {number}; its variables are 1 to {count}")));
            }
            if !self.kept.has_atom(number - 1) {
                let message = format!("the variable {number} of {name} is not kept, so nothing is known of it");
                return Err(Error::input(message));
            }
            checked.push(Lit::from_dimacs(literal.into()));
        }
        Ok(checked)
    }
}

/// A variable that was forgotten when the circuit was made looks free in it, whatever the formula said.
fn forgotten_notice(circuit: &Circuit, kept: &Literals) -> Option<String> {
    let mut forgotten = kept.variables(circuit.variables.count).filter(|&variable| !circuit.kept.has_atom(variable));
    let named: Vec<_> = forgotten.by_ref().take(NAMED_IN_NOTICE).map(|variable| (variable + 1).to_string()).collect();
    let which = match (named.as_slice(), forgotten.count()) {
        ([], _) => return None,
        ([one], _) => format!("the variable {one}"),
        (_, 0) => format!("the variables {}", named.join(", ")),
        (_, others) => format!("the variables {} and {others} more", named.join(", ")),
    };
    let name = circuit.name();
    Some(format!("the `c p show` line of {name} leaves out {which}; what was forgotten is taken as free"))
}
