//! What queries are about, and the forms of it that they need. Each form is made when it is first asked for.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashu_int::UBig;

use super::labels::Labels;
use super::oracle::{ClauseOracle, Oracle, TableOracle};
use super::recount::Recount;
use super::uses::Uses;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::compiled::Circuit;
use crate::circuit::dag::Dag;
use crate::circuit::smooth::smooth;
use crate::circuit::table::Table;
use crate::formula::{Cnf, Formula, Literals, Projection, Variables};
use crate::sat::Lit;

pub(super) struct Subject {
    pub(super) name: String,
    /// A number always means a variable among these.
    pub(super) variables: Variables,
    pub(super) labels: Labels,
    pub(super) kept: Literals,
    pub(super) kept_count: usize,
    pub(super) notices: Vec<String>,
    /// `None` for a circuit, which is compiled from the start.
    pub(super) uncompiled: Option<Uncompiled>,
    compiled: OnceLock<Compiled>,
    /// The solver of the last query, with what it has learnt. A query takes it out, so threads never wait.
    solver: Mutex<Option<ClauseOracle>>,
}

/// A formula that queries are about.
pub(crate) struct Uncompiled {
    pub(crate) formula: Formula,
    pub(crate) projection: Projection,
    /// Its clauses, perhaps with further variables.
    pub(crate) cnf: Arc<Cnf>,
    /// Gives a d-DNNF. The compiler is built on circuits, so this module cannot name it.
    pub(crate) compile: fn(&Formula, &Projection, &Limits) -> Result<Circuit, Error>,
}

/// A DNNF that has only kept variables.
pub(super) struct Compiled {
    pub(super) dag: Dag,
    pub(super) table: Table,
    /// Why models cannot be counted.
    flaw: Option<String>,
    uses: OnceLock<Uses>,
    smooth: OnceLock<Dag>,
    has_counted: AtomicBool,
    recount: OnceLock<Recount>,
}

impl Compiled {
    pub(super) fn new(dag: Dag, flaw: Option<String>) -> Compiled {
        Compiled {
            table: Table::new(&dag),
            dag,
            flaw,
            uses: OnceLock::new(),
            smooth: OnceLock::new(),
            has_counted: AtomicBool::new(false),
            recount: OnceLock::new(),
        }
    }

    fn uses(&self) -> &Uses {
        self.uses.get_or_init(|| Uses::new(&self.table))
    }
}

impl Subject {
    pub(super) fn of_circuit(circuit: &Circuit, kept: Literals, compiled: Compiled) -> Subject {
        Subject { compiled: compiled.into(), ..Subject::new(circuit.name(), &circuit.variables, kept) }
    }

    pub(super) fn of_formula(uncompiled: Uncompiled, variables: &Variables, kept: Literals) -> Subject {
        let subject = Subject::new(&uncompiled.formula.name, variables, kept);
        Subject { uncompiled: Some(uncompiled), ..subject }
    }

    fn new(name: &str, variables: &Variables, kept: Literals) -> Subject {
        Subject {
            name: name.into(),
            variables: variables.with_numbers(),
            labels: Labels::new(variables),
            kept_count: kept.variables(variables.count).count(),
            kept,
            notices: Vec::new(),
            uncompiled: None,
            compiled: OnceLock::new(),
            solver: Mutex::new(None),
        }
    }

    /// The variables that a model lists.
    pub(super) fn listed(&self) -> impl Iterator<Item = usize> {
        self.kept.variables(self.variables.count)
    }

    pub(super) fn is_listed(&self, variable: usize) -> bool {
        variable < self.variables.count && self.kept.has_atom(variable)
    }

    /// The literals, if all are of kept variables.
    pub(super) fn checked(&self, literals: &[i32]) -> Result<Vec<Lit>, Error> {
        let name = &self.name;
        let mut checked = Vec::new();
        for &literal in literals {
            let number = literal.unsigned_abs() as usize;
            self.demand_variable(number)?;
            if !self.kept.has_atom(number - 1) {
                let message = format!("the variable {number} of {name} is not kept, so nothing is known of it");
                return Err(Error::input(message));
            }
            checked.push(Lit::from_dimacs(literal.into()));
        }
        Ok(checked)
    }

    /// The number counts from 1.
    pub(super) fn demand_variable(&self, number: usize) -> Result<(), Error> {
        let count = self.variables.count;
        if (1..=count).contains(&number) {
            return Ok(());
        }
        Err(Error::input(format!("{} has no variable {number}; its variables are 1 to {count}", self.name)))
    }

    fn compiled(&self, limits: &Limits) -> Result<&Compiled, Error> {
        once(&self.compiled, || {
            let Uncompiled { formula, projection, compile, .. } = self.uncompiled.as_ref().expect("it is no circuit");
            let circuit = compile(formula, projection, limits)?;
            let flaw = circuit.flaw();
            Ok(Compiled::new(circuit.dag, flaw))
        })
    }

    /// A d-DNNF. To get it, a formula is compiled.
    pub(super) fn deterministic(&self, limits: &Limits) -> Result<&Compiled, Error> {
        let compiled = self.compiled(limits)?;
        match &compiled.flaw {
            Some(flaw) => Err(Error::input(format!("{flaw}; so its models cannot be counted, listed or ranked"))),
            None => Ok(compiled),
        }
    }

    /// A d-DNNF in which the tree of each model has every kept variable, and each literal is one node.
    pub(super) fn smooth(&self, limits: &Limits) -> Result<&Dag, Error> {
        let compiled = self.deterministic(limits)?;
        Ok(once(&compiled.smooth, || smooth(&compiled.dag, self.listed(), limits))?)
    }

    /// The number of models. From the second count on, it pays to keep what the assumptions do not change.
    pub(super) fn count(&self, assumed: Vec<Lit>, limits: &Limits) -> Result<UBig, Error> {
        let compiled = self.deterministic(limits)?;
        let table = &compiled.table;
        let assumed = table.assume(assumed);
        if !(compiled.has_counted.swap(true, Ordering::Relaxed) && Recount::is_affordable(table)) {
            return Ok(table.count(&assumed, self.kept_count, limits)?);
        }
        limits.check()?;
        let recount = once(&compiled.recount, || Recount::new(table, limits))?;
        Ok(recount.count(table, compiled.uses(), &assumed, self.kept_count, limits)?)
    }

    pub(super) fn is_satisfiable(&self, assumed: Vec<Lit>, limits: &Limits) -> Result<bool, Error> {
        if self.uncompiled.is_some() {
            return self.with_oracle(limits, |oracle| Ok(oracle.push(&assumed, limits)?));
        }
        let table = &self.compiled(limits)?.table;
        Ok(table.is_satisfiable(&table.assume(assumed)))
    }

    /// Runs `work` on an oracle with an empty stack. That compiles nothing.
    pub(super) fn with_oracle<T>(
        &self,
        limits: &Limits,
        work: impl FnOnce(&mut dyn Oracle) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(uncompiled) = &self.uncompiled else {
            let compiled = self.compiled(limits)?;
            return work(&mut TableOracle::new(&compiled.table, compiled.uses()));
        };
        let shelf = || self.solver.lock().unwrap_or_else(PoisonError::into_inner);
        let used = shelf().take();
        let mut oracle = used.unwrap_or_else(|| ClauseOracle::new(&uncompiled.cnf.clauses));
        let answer = work(&mut oracle)?;
        oracle.reset();
        *shelf() = Some(oracle);
        Ok(answer)
    }
}

/// The value of the cell, which is made if there is none. A failure leaves it empty.
fn once<T, E>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = make()?;
    Ok(cell.get_or_init(|| value))
}
