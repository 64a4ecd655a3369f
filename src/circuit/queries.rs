//! Questions about a circuit.

use dashu_int::UBig;

use super::compiled::{Circuit, Count};
use super::count::Number;
use super::dag::Dag;
use super::models::{Models, Samples};
use super::table::{Assumed, Table};
use crate::base::error::Error;
use crate::formula::{Literals, Variables, literals};
use crate::sat::Lit;

/// A circuit that is ready for queries. Each takes time linear in the circuit.
///
/// Literals are DIMACS numbers. A query is about the circuit conjoined with the `assumed` ones, over its kept
/// variables. All but [`is_satisfiable`](Queries::is_satisfiable) and [`entails`](Queries::entails) fail unless the
/// circuit is deterministic.
///
/// ```
/// use linkless::{Circuit, Limits, Source};
///
/// let text = "nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n";
/// let queries = Circuit::parse(&Source::new("p | q", text), &Limits::default())?.queries(None)?;
/// assert_eq!(queries.count(&[])?.to_string(), "6");
/// assert!(queries.entails(&[2], &[-1])?);
/// assert_eq!(queries.models(&[-1, 3])?.collect::<Vec<_>>(), [[-1, 2, 3]]);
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
}

impl Queries {
    /// `projected` is a d-DNNF for the circuit's projection onto `kept`, if that is not the circuit itself.
    pub(crate) fn new(circuit: &Circuit, kept: Literals, projected: Option<Dag>) -> Queries {
        let variables = Variables { are_numbered: true, ..circuit.variables.clone() };
        let (table, flaw) = match projected {
            Some(dag) => (Table::new(&dag, &circuit.limits), None),
            None => (Table::new(&circuit.dag, &circuit.limits), circuit.flaw()),
        };
        let kept_count = kept.variables(variables.count).count();
        Queries { name: circuit.name().into(), table, variables, kept, kept_count, flaw }
    }

    /// Reads a list such as `3,-5`, or `bell,-basket` if the variables have names.
    pub fn literals(&self, list: &str) -> Result<Vec<i32>, Error> {
        let literals = literals(list, &self.variables, &self.name)?;
        Ok(literals.into_iter().map(|literal| literal.to_dimacs() as i32).collect())
    }

    /// Whether there is a model.
    pub fn is_satisfiable(&self, assumed: &[i32]) -> Result<bool, Error> {
        Ok(self.table.is_satisfiable(&self.table.assume(self.checked(assumed)?)))
    }

    /// Whether every model has a literal of the clause.
    pub fn entails(&self, clause: &[i32], assumed: &[i32]) -> Result<bool, Error> {
        let mut literals = self.checked(assumed)?;
        literals.extend(self.checked(clause)?.into_iter().map(|literal| !literal));
        Ok(!self.table.is_satisfiable(&self.table.assume(literals)))
    }

    /// The number of models.
    pub fn count(&self, assumed: &[i32]) -> Result<Count, Error> {
        Ok(self.to_count(self.table.count(&self.for_counting(assumed)?, self.kept_count)?))
    }

    /// Each variable, with the number of models in which it is true.
    pub fn marginals(&self, assumed: &[i32]) -> Result<impl Iterator<Item = (i32, Count)> + use<'_>, Error> {
        let marginal = self.table.marginals(self.for_counting(assumed)?, self.kept_count)?;
        Ok(self.listed().map(move |variable| (variable as i32 + 1, self.to_count(marginal(variable)))))
    }

    /// Each model once, as a literal for each variable. They are found as they are asked for.
    pub fn models(&self, assumed: &[i32]) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        Ok(Models::new(&self.table, &self.for_counting(assumed)?, self.listed().collect()))
    }

    /// Models drawn uniformly and independently, without end. There are none if there is no model.
    pub fn samples(&self, assumed: &[i32], seed: u64) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        Ok(Samples::new(&self.table, &self.for_counting(assumed)?, self.listed().collect(), seed)?)
    }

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

    fn checked(&self, literals: &[i32]) -> Result<Vec<Lit>, Error> {
        let (name, count) = (&self.name, self.variables.count);
        let check = |&literal: &i32| match literal.unsigned_abs() as usize {
            number if !(1..=count).contains(&number) => {
                Err(Error::input(format!("{name} has no variable {number}; its variables are 1 to {count}")))
            }
            number if !self.kept.has_atom(number - 1) => {
                Err(Error::input(format!("the variable {number} of {name} is not kept, so nothing is known of it")))
            }
            _ => Ok(Lit::from_dimacs(literal.into())),
        };
        literals.iter().map(check).collect()
    }
}
