//! Holding a circuit against a CNF, over the kept variables.
//!
//! Each has a set of models. The sets are equal if two of these three facts are shown:
//!
//! - **The circuit entails the CNF.** It is held against each clause. If some clauses have hidden variables, that is
//!   not enough, and a SAT solver must extend each of its models.
//! - **They have the same count.** A plain counter counts the CNF.
//! - **The CNF entails the circuit.** A SAT solver looks for a model of the CNF that the circuit lacks.
//!
//! Each search has a budget of work. What it leaves open is reported as open.

use dashu_int::UBig;

use super::counter::count_models;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::source::excerpt;
use crate::circuit::clauses::{define, first_not_entailed};
use crate::circuit::compiled::Circuit;
use crate::circuit::dag::Dag;
use crate::circuit::inspect::inspect;
use crate::circuit::models::{Models, Samples};
use crate::circuit::solver::{Answer, Solver};
use crate::circuit::table::Table;
use crate::formula::{Cnf, Formula, Literals, Scope, Variables};
use crate::sat::{Clauses, Lit};

/// The budget of each search: about a second, and more for a large circuit.
const BASE_WORK: u64 = 200_000_000;
const WORK_PER_EDGE: u64 = 1_000;
/// The most models of a circuit that are all extended, and how many are drawn if it has more.
const LISTED_MODELS: usize = 20_000;
const DRAWN_MODELS: usize = 200;

/// What [`Circuit::verify`] has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// A line for each finding before the fault. One that starts with `not decided` says what was not established.
    pub findings: Vec<String>,
    /// The node or the clause at fault, if there is one.
    pub fault: Option<String>,
    /// Whether the circuit was shown to be equivalent to the formula. To have found no fault is less than that.
    pub is_equivalent: bool,
}

impl Circuit {
    /// Checks that the circuit is decomposable and deterministic. Given DIMACS, also checks that it is equivalent to
    /// that, over the atoms of `keep` as for [`Circuit::queries`]. Weights play no part, and nor does the compiler.
    ///
    /// ```
    /// use linkless::{Circuit, Formula, Limits, Source};
    ///
    /// let circuit = Circuit::parse(&Source::new("p", "nnf 1 0 2\nL 1\n"), &Limits::default())?;
    /// let formula = Formula::parse(Source::new("p & q", "p cnf 2 2\n1 0\n2 0\n"))?;
    /// assert!(circuit.verify(Some(&formula), None)?.fault.is_some());
    /// assert!(circuit.verify(Some(&formula), Some(&"1".parse()?))?.is_equivalent);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn verify(&self, formula: Option<&Formula>, keep: Option<&Scope>) -> Result<Verification, Error> {
        self.verify_within(formula, keep, &Limits::default())
    }

    /// [`verify`](Circuit::verify) under limits.
    pub fn verify_within(
        &self,
        formula: Option<&Formula>,
        keep: Option<&Scope>,
        limits: &Limits,
    ) -> Result<Verification, Error> {
        let cnf = formula.map(Formula::demand_cnf).transpose()?;
        let mut found = Verification { fault: self.flaw(), ..Verification::default() };
        if found.fault.is_some() {
            return Ok(found);
        }
        found.findings.push("decomposable and deterministic".into());
        let (Some(formula), Some(cnf)) = (formula, cnf) else { return Ok(found) };

        let kept = self.scope_against(formula, cnf, keep)?;
        let count = self.variables.count;
        if count > cnf.variables || count < cnf.variables && self.states_variables() && kept.is_everything() {
            let own = self.name();
            found.fault = Some(format!("{own} has {count} variables, but {} has {}", formula.name, cnf.variables));
            return Ok(found);
        }

        let comparison = Comparison { circuit: self, cnf, cnf_name: &formula.name, kept, limits };
        comparison.report(&mut found)?;
        Ok(found)
    }

    /// The atoms to compare over. `keep` may use the circuit's names or those of the CNF.
    fn scope_against(&self, formula: &Formula, cnf: &Cnf, keep: Option<&Scope>) -> Result<Literals, Error> {
        let mut kept = match (self.scope(keep), keep) {
            (Err(_), Some(scope)) if !cnf.names.is_empty() || !self.states_variables() => {
                let variables = Variables::numbered(cnf.variables, &cnf.names);
                let kept = scope.resolve(&variables, &formula.name)?;
                kept.demand_whole_atoms(&variables, "a query")?;
                kept
            }
            (by_own_names, _) => by_own_names?,
        };
        // d4 follows the file's `c p show` line, and leaves no word of that.
        let shown = Literals::shown(cnf.shown.as_ref());
        if !self.states_variables() && kept.is_everything() && self.has_only(&shown) {
            kept = shown;
        }
        kept.set_auxiliaries(cnf.auxiliaries());
        Ok(kept)
    }
}

/// What has come of trying to show a fact.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fact {
    Shown,
    Refuted,
    Open,
}

struct Comparison<'a> {
    circuit: &'a Circuit,
    cnf: &'a Cnf,
    cnf_name: &'a str,
    kept: Literals,
    limits: &'a Limits,
}

impl Comparison<'_> {
    fn report(&self, found: &mut Verification) -> Result<(), Stop> {
        if self.circuit.has_only(&self.kept) {
            return self.compare(&self.circuit.dag, Fact::Shown, found);
        }

        // Forgetting keeps a circuit decomposable, but disjuncts may come to overlap.
        let projected = self.circuit.dag.project(|literal| self.kept.contains(literal));
        let is_deterministic = inspect(&projected, |_| true, self.limits)?.is_deterministic;
        let mut direct = found.clone();
        self.compare(&projected, if is_deterministic { Fact::Shown } else { Fact::Open }, &mut direct)?;
        if direct.is_equivalent || direct.fault.is_some() || !self.is_equivalent_before_forgetting()? {
            *found = direct;
        } else {
            found.findings.push(format!("equivalent to {} over its own variables", self.cnf_name));
            self.conclude(found);
        }
        Ok(())
    }

    /// Whether the circuit was right over its own scope. Then it is right over each part of that.
    fn is_equivalent_before_forgetting(&self) -> Result<bool, Stop> {
        let mut own = self.circuit.kept.clone();
        own.set_auxiliaries(self.cnf.auxiliaries());
        let is_wider = self.kept.variables(self.cnf.variables).all(|variable| own.has_atom(variable));
        let is_whole = own.demand_whole_atoms(&self.circuit.variables, "a query").is_ok();
        if !(is_wider && is_whole && self.circuit.has_only(&own)) {
            return Ok(false);
        }
        let mut found = Verification::default();
        Comparison { kept: own, ..*self }.report(&mut found)?;
        Ok(found.is_equivalent)
    }

    /// `dag` is decomposable, and has only kept variables.
    fn compare(&self, dag: &Dag, determinism: Fact, found: &mut Verification) -> Result<(), Stop> {
        let own = self.circuit.name();
        let name = self.cnf_name;
        let table = Table::new(dag);

        let is_kept = |clause: &&[Lit]| clause.iter().all(|&literal| self.kept.contains(literal));
        let clauses: Vec<&[Lit]> = self.cnf.clauses.iter().filter(is_kept).collect();
        if let Some(at) = first_not_entailed(dag, &clauses, self.limits)? {
            let clause: String = clauses[at].iter().map(|literal| format!("{} ", literal.to_dimacs())).collect();
            found.fault = Some(format!("{own} does not entail the clause `{clause}0` of {name}"));
            return Ok(());
        }
        let has_hidden = clauses.len() < self.cnf.clauses.len();
        found.findings.push(format!("entails each clause{}", if has_hidden { " over the kept variables" } else { "" }));

        let mut same_count = Fact::Open;
        if let Some(count) = self.count_circuit(dag, &table, determinism)?
            && let Some(expected) = self.count_clauses(&self.cnf.clauses, &self.kept, dag)?
        {
            if count != expected {
                let [count, expected] = [count, expected].map(|number| excerpt(&number.to_string()).into_owned());
                found.fault = Some(format!("{own} has {count} models, but {name} has {expected}"));
                return Ok(());
            }
            found.findings.push(format!("has the same count: {count}"));
            same_count = Fact::Shown;
        }
        if !has_hidden && same_count == Fact::Shown {
            self.conclude(found);
            return Ok(());
        }

        let lacks_no_model = self.is_entailed(dag)?;
        if lacks_no_model == Fact::Refuted {
            found.fault = Some(format!("{name} has a model that {own} lacks"));
            return Ok(());
        }
        if lacks_no_model == Fact::Shown && same_count == Fact::Shown {
            self.conclude(found);
            return Ok(());
        }

        let adds_no_model = if has_hidden { self.extend_models(dag, &table)? } else { Fact::Shown };
        match (adds_no_model, lacks_no_model) {
            (Fact::Refuted, _) => found.fault = Some(format!("{own} has a model that {name} lacks")),
            (Fact::Shown, Fact::Shown) => {
                found.findings.push(format!("has each model of {name}"));
                self.conclude(found);
            }
            (Fact::Shown, _) if same_count == Fact::Shown => self.conclude(found),
            (Fact::Shown, _) => found.findings.push(format!("not decided: whether it has each model of {name}")),
            (Fact::Open, Fact::Shown) => {
                found.findings.push(format!("has each model of {name}"));
                found.findings.push(format!("not decided: whether it has a model that {name} lacks"));
            }
            (Fact::Open, _) => {
                found.findings.push(format!("not decided: whether it has each model of {name}, and no other"));
            }
        }
        Ok(())
    }

    fn conclude(&self, found: &mut Verification) {
        let part = if self.kept.is_everything() { "" } else { "the projection of " };
        found.findings.push(format!("equivalent to {part}{}", self.cnf_name));
        found.is_equivalent = true;
    }

    /// Runs a search with the budget that goes with a circuit of this size.
    fn search<T>(&self, dag: &Dag, search: impl FnOnce(Budget<'_>) -> T) -> Result<T, Stop> {
        let whole = Budget::new(self.limits);
        let outcome = search(whole.share(BASE_WORK + WORK_PER_EDGE * dag.edge_count() as u64));
        self.limits.check()?;
        Ok(outcome)
    }

    fn kept_count(&self) -> usize {
        self.kept.variables(self.cnf.variables).count()
    }

    fn count_clauses(&self, clauses: &Clauses, kept: &Literals, guide: &Dag) -> Result<Option<UBig>, Stop> {
        self.search(guide, |budget| count_models(clauses, kept, self.kept_count(), guide, &budget).ok())
    }

    /// A circuit that may not be deterministic is counted as clauses are.
    fn count_circuit(&self, dag: &Dag, table: &Table, determinism: Fact) -> Result<Option<UBig>, Stop> {
        if determinism == Fact::Shown {
            return table.count(&table.assume(Vec::new()), self.kept_count(), self.limits).map(Some);
        }
        let first_gate = self.cnf.variables;
        let mut kept = self.kept.clone();
        kept.set_auxiliaries(first_gate..first_gate + dag.node_count());
        self.count_clauses(&define(dag, first_gate), &kept, dag)
    }

    fn solver<'b>(&self, budget: Budget<'b>) -> Solver<'b> {
        let mut solver = Solver::new(budget);
        for clause in self.cnf.clauses.iter() {
            solver.add_clause(clause.iter().copied());
        }
        solver
    }

    /// Whether every model of the CNF is one of the circuit.
    fn is_entailed(&self, dag: &Dag) -> Result<Fact, Stop> {
        self.search(dag, |budget| {
            let mut solver = self.solver(budget);
            let root = solver.node(dag, dag.root());
            Ok(match solver.solve(&[!root])? {
                Answer::Unsatisfiable => Fact::Shown,
                Answer::Satisfiable => Fact::Refuted,
                Answer::Unknown => Fact::Open,
            })
        })?
    }

    /// Whether every model of the circuit extends to one of the CNF. Of many models, only some can be tried.
    fn extend_models(&self, dag: &Dag, table: &Table) -> Result<Fact, Stop> {
        let occurring = self.cnf.clauses.literals().iter().copied().chain(dag.literals());
        let mut listed: Vec<usize> = occurring.filter(|&it| self.kept.contains(it)).map(Lit::variable).collect();
        listed.sort_unstable();
        listed.dedup();

        let nothing = table.assume(Vec::new());
        if table.count(&nothing, listed.len(), self.limits)? <= UBig::from(LISTED_MODELS) {
            return self.extend_each(dag, Models::new(table, &nothing, listed));
        }
        let drawn = Samples::new(table, &nothing, listed, 0, self.limits)?.take(DRAWN_MODELS);
        Ok(if self.extend_each(dag, drawn)? == Fact::Refuted { Fact::Refuted } else { Fact::Open })
    }

    fn extend_each(&self, dag: &Dag, models: impl Iterator<Item = Vec<i32>>) -> Result<Fact, Stop> {
        self.search(dag, |budget| {
            let mut solver = self.solver(budget);
            for model in models {
                let assumed: Vec<_> = model.iter().map(|&it| solver.literal(Lit::from_dimacs(it.into()))).collect();
                match solver.solve(&assumed)? {
                    Answer::Satisfiable => {}
                    Answer::Unsatisfiable => return Ok(Fact::Refuted),
                    Answer::Unknown => return Ok(Fact::Open),
                }
            }
            Ok(Fact::Shown)
        })?
    }
}
