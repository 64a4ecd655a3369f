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
use super::findings::Findings;
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::base::source::excerpt;
use crate::circuit::clauses::{define, first_not_entailed};
use crate::circuit::compiled::Circuit;
use crate::circuit::dag::Dag;
use crate::circuit::inspect::inspect;
use crate::circuit::models::{Models, Samples};
use crate::circuit::solver::{Answer, Solver};
use crate::circuit::table::Table;
use crate::formula::{Cnf, Literals};
use crate::sat::{Clauses, Lit};

/// How hard a comparison tries. Less effort leaves more open, and never changes a verdict.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The budget of each search.
    pub(super) work: u64,
    /// The most models of a circuit that are all extended.
    pub(super) listed_models: usize,
    /// How many are drawn if it has more.
    pub(super) drawn_models: usize,
}

impl Effort {
    /// Some seconds for each search, and more for a large circuit.
    pub(super) fn usual(dag: &Dag) -> Effort {
        Effort { work: 200_000_000 + 50 * dag.edge_count() as u64, listed_models: 20_000, drawn_models: 200 }
    }
}

pub(super) enum Outcome {
    Equivalent,
    /// With the fault.
    Different(String),
    /// With the question that is left.
    Open(String),
}

/// What has come of trying to show a fact.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fact {
    Shown,
    Refuted,
    Open,
}

pub(super) struct Comparison<'a> {
    /// A d-DNNF.
    pub(super) circuit: &'a Circuit,
    pub(super) cnf: &'a Cnf,
    pub(super) cnf_name: &'a str,
    pub(super) kept: Literals,
    pub(super) effort: Effort,
    pub(super) limits: &'a Limits,
}

impl Comparison<'_> {
    pub(super) fn outcome(&self, findings: &mut Findings<'_>) -> Result<Outcome, Stop> {
        let count = self.circuit.variables.count;
        let expected = self.cnf.variables;
        let must_have_all = self.circuit.states_variables() && self.kept.is_everything();
        if count > expected || (count < expected && must_have_all) {
            let own = self.circuit.name();
            return Ok(Outcome::Different(format!(
                "{own} has {count} variables, but {} has {expected}",
                self.cnf_name
            )));
        }
        if self.circuit.has_only(&self.kept) {
            return self.compare(&self.circuit.dag, Fact::Shown, findings);
        }

        // Forgetting keeps a circuit decomposable, but disjuncts may come to overlap.
        let projected = self.circuit.dag.project(|literal| self.kept.contains(literal));
        let is_deterministic = inspect(&projected, |_| true, self.limits)?.is_deterministic;
        let outcome = self.compare(&projected, if is_deterministic { Fact::Shown } else { Fact::Open }, findings)?;
        if matches!(outcome, Outcome::Open(_)) && self.is_equivalent_before_forgetting()? {
            findings.add("is right over its own variables, which include the kept ones");
            return Ok(Outcome::Equivalent);
        }
        Ok(outcome)
    }

    /// Whether the circuit is right over its own scope. Then it is right over each part of that.
    fn is_equivalent_before_forgetting(&self) -> Result<bool, Stop> {
        let mut own = self.circuit.kept.clone();
        own.set_auxiliaries(self.cnf.auxiliaries());
        let is_wider = self.kept.variables(self.cnf.variables).all(|variable| own.has_atom(variable));
        let is_whole = own.demand_whole_atoms(&self.circuit.variables, "a query").is_ok();
        if !(is_wider && is_whole && self.circuit.has_only(&own)) {
            return Ok(false);
        }
        let outcome = Comparison { kept: own, ..*self }.outcome(&mut Findings::new(&mut |_| {}))?;
        Ok(matches!(outcome, Outcome::Equivalent))
    }

    /// `dag` is decomposable, and has only kept variables.
    fn compare(&self, dag: &Dag, determinism: Fact, findings: &mut Findings<'_>) -> Result<Outcome, Stop> {
        let own = self.circuit.name();
        let name = self.cnf_name;
        let table = Table::new(dag);

        // The clauses.
        let is_kept = |clause: &&[Lit]| clause.iter().all(|&literal| self.kept.contains(literal));
        let clauses: Vec<&[Lit]> = self.cnf.clauses.iter().filter(is_kept).collect();
        if let Some(at) = first_not_entailed(dag, &clauses, self.limits)? {
            let clause: String = clauses[at].iter().map(|literal| format!("{} ", literal.to_dimacs())).collect();
            return Ok(Outcome::Different(format!("{own} does not entail the clause `{clause}0` of {name}")));
        }
        let has_hidden = clauses.len() < self.cnf.clauses.len();
        findings.add(format!("entails each clause{}", if has_hidden { " over the kept variables" } else { "" }));

        // The counts.
        let mut has_same_count = false;
        if let Some(count) = self.count_circuit(dag, &table, determinism)?
            && let Some(expected) = self.count_clauses(&self.cnf.clauses, &self.kept, dag)?
        {
            if count != expected {
                let [count, expected] = [count, expected].map(|number| excerpt(&number.to_string()).into_owned());
                return Ok(Outcome::Different(format!("{own} has {count} models, but {name} has {expected}")));
            }
            findings.add(format!("has the same count: {count}"));
            has_same_count = true;
        }
        if has_same_count && !has_hidden {
            return Ok(Outcome::Equivalent);
        }

        // The models of the CNF.
        let lacks_no_model = self.is_entailed(dag)?;
        match lacks_no_model {
            Fact::Refuted => return Ok(Outcome::Different(format!("{name} has a model that {own} lacks"))),
            Fact::Shown if has_same_count => return Ok(Outcome::Equivalent),
            Fact::Shown => findings.add(format!("has each model of {name}")),
            Fact::Open => {}
        }

        // The models of the circuit.
        let adds_no_model = if has_hidden { self.extend_models(dag, &table)? } else { Fact::Shown };
        Ok(match (adds_no_model, lacks_no_model) {
            (Fact::Refuted, _) => Outcome::Different(format!("{own} has a model that {name} lacks")),
            (Fact::Shown, Fact::Shown) => Outcome::Equivalent,
            (Fact::Shown, _) if has_same_count => Outcome::Equivalent,
            (Fact::Shown, _) => Outcome::Open(format!("whether it has each model of {name}")),
            (Fact::Open, Fact::Shown) => Outcome::Open(format!("whether it has a model that {name} lacks")),
            (Fact::Open, _) => Outcome::Open(format!("whether it has each model of {name}, and no other")),
        })
    }

    /// Runs a search with a budget of its own. A limit is an error, and is not mistaken for a budget that is spent.
    fn search<T>(&self, search: impl FnOnce(Budget<'_>) -> T) -> Result<T, Stop> {
        let whole = Budget::new(self.limits);
        let outcome = search(whole.share(self.effort.work));
        self.limits.check()?;
        Ok(outcome)
    }

    fn kept_count(&self) -> usize {
        self.kept.variables(self.cnf.variables).count()
    }

    fn count_clauses(&self, clauses: &Clauses, kept: &Literals, guide: &Dag) -> Result<Option<UBig>, Stop> {
        self.search(|budget| count_models(clauses, kept, self.kept_count(), guide, &budget).ok())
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
        self.search(|budget| {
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
        if table.count(&nothing, listed.len(), self.limits)? <= UBig::from(self.effort.listed_models) {
            return self.extend_each(Models::new(table, &nothing, listed));
        }
        let drawn = Samples::new(table, &nothing, listed, 0, self.limits)?.take(self.effort.drawn_models);
        Ok(if self.extend_each(drawn)? == Fact::Refuted { Fact::Refuted } else { Fact::Open })
    }

    fn extend_each(&self, models: impl Iterator<Item = Vec<i32>>) -> Result<Fact, Stop> {
        self.search(|budget| {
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
