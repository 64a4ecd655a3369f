//! Clauses under a partial assignment: unit propagation, and the components of what is left.
//!
//! This is a twin of the compiler's search, written plainly so that it can check it. It has no watched literals and
//! learns nothing.

use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::IndexSet;
use crate::circuit::solver::{Answer, Solver};
use crate::sat::{ByLit, Clauses, Lit};

/// Open variables that open clauses connect.
///
/// The clauses that are left over these variables are the `shortened` ones, and all that have no other variable. So
/// equal components are equal formulas, whatever the assignment.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Component {
    /// Sorted.
    pub(super) variables: Vec<u32>,
    /// The clauses that have lost a literal, sorted.
    shortened: Vec<u32>,
}

/// Variables have numbers of their own here, from 0 up, since a header may announce far more than occur.
pub(super) struct Residual<'a> {
    /// The file's number of each variable.
    pub(super) numbers: IndexSet<usize>,
    clauses: Clauses,
    occurrences: ByLit<Vec<u32>>,
    is_true: ByLit<bool>,
    /// The true literals, in the order in which they were set.
    trail: Vec<Lit>,
    /// The number of the last walk, and of the last one that met each variable and each clause.
    walk: u64,
    variable_met: Vec<u64>,
    clause_met: Vec<u64>,
    /// For each variable, its open clauses when its component was found.
    pub(super) degrees: Vec<u32>,
    pub(super) budget: &'a Budget<'a>,
}

impl<'a> Residual<'a> {
    pub(super) fn new(clauses: &Clauses, budget: &'a Budget<'a>) -> Residual<'a> {
        let numbers: IndexSet<usize> = clauses.literals().iter().map(|literal| literal.variable()).collect();
        let mut clauses = clauses.clone();
        clauses.rename(|literal| literal.on(numbers.get_index_of(&literal.variable()).expect("listed above")));
        let mut occurrences = ByLit::new(numbers.len(), Vec::new());
        for (id, clause) in (0..).zip(clauses.iter()) {
            for &literal in clause {
                occurrences[literal].push(id);
            }
        }
        Residual {
            occurrences,
            is_true: ByLit::new(numbers.len(), false),
            trail: Vec::new(),
            walk: 0,
            variable_met: vec![0; numbers.len()],
            clause_met: vec![0; clauses.len()],
            degrees: vec![0; numbers.len()],
            budget,
            numbers,
            clauses,
        }
    }

    pub(super) fn all_variables(&self) -> Vec<u32> {
        (0..self.numbers.len() as u32).collect()
    }

    pub(super) fn is_open(&self, variable: usize) -> bool {
        Lit::both(variable).into_iter().all(|literal| !self.is_true[literal])
    }

    /// A mark to go back to with [`undo`](Residual::undo).
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for literal in self.trail.drain(mark..) {
            self.is_true[literal] = false;
        }
    }

    /// Sets the literals of the unit clauses. False if that refutes the clauses.
    pub(super) fn assign_units(&mut self) -> Result<bool, Exhausted> {
        let mut units = Vec::new();
        for clause in self.clauses.iter() {
            match *clause {
                [] => return Ok(false),
                [unit] => units.push(unit),
                _ => {}
            }
        }
        for unit in units {
            if !self.assign(unit)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Sets a literal and all that unit propagation gives. False at a conflict, which must then be undone.
    pub(super) fn assign(&mut self, literal: Lit) -> Result<bool, Exhausted> {
        if !self.is_open(literal.variable()) {
            return Ok(self.is_true[literal]);
        }
        let mut next = self.trail.len();
        self.is_true[literal] = true;
        self.trail.push(literal);
        while let Some(&literal) = self.trail.get(next) {
            next += 1;
            let mut work = 1;
            for &id in &self.occurrences[!literal] {
                let clause = self.clauses.get(id as usize);
                work += clause.len();
                let mut not_false = clause.iter().filter(|&&literal| !self.is_true[!literal]);
                match (not_false.next(), not_false.next()) {
                    (None, _) => return Ok(false),
                    (Some(&unit), None) if !self.is_true[unit] => {
                        self.is_true[unit] = true;
                        self.trail.push(unit);
                    }
                    _ => {}
                }
            }
            self.budget.spend(work)?;
        }
        Ok(true)
    }

    /// The components that hold the open ones of these variables. A variable in no open clause is one by itself.
    pub(super) fn components(&mut self, variables: &[u32]) -> Result<Vec<Component>, Exhausted> {
        self.walk += 1;
        let mut components = Vec::new();
        for &variable in variables {
            if self.is_open(variable as usize) && self.variable_met[variable as usize] != self.walk {
                components.push(self.component_of(variable)?);
            }
        }
        Ok(components)
    }

    /// A breadth-first walk, whose queue is the list of variables.
    fn component_of(&mut self, first: u32) -> Result<Component, Exhausted> {
        let mut component = Component { variables: vec![first], shortened: Vec::new() };
        self.variable_met[first as usize] = self.walk;
        self.degrees[first as usize] = 0;
        let mut work = 0;
        let mut next = 0;
        while let Some(&variable) = component.variables.get(next) {
            next += 1;
            for &id in Lit::both(variable as usize).into_iter().flat_map(|literal| &self.occurrences[literal]) {
                work += 1;
                if std::mem::replace(&mut self.clause_met[id as usize], self.walk) == self.walk {
                    continue;
                }
                let clause = self.clauses.get(id as usize);
                work += clause.len();
                if clause.iter().any(|&literal| self.is_true[literal]) {
                    continue;
                }
                if clause.iter().any(|&literal| self.is_true[!literal]) {
                    component.shortened.push(id);
                }
                for literal in clause.iter().filter(|&&literal| !self.is_true[!literal]) {
                    if std::mem::replace(&mut self.variable_met[literal.variable()], self.walk) != self.walk {
                        component.variables.push(literal.variable() as u32);
                        self.degrees[literal.variable()] = 0;
                    }
                    self.degrees[literal.variable()] += 1;
                }
            }
        }
        component.variables.sort_unstable();
        component.shortened.sort_unstable();
        self.budget.spend(work + 4 * component.variables.len())?;
        Ok(component)
    }

    /// A SAT solver that has what is left of the clauses over a component's variables.
    pub(super) fn solver(&mut self, component: &Component) -> Result<Solver<'a>, Exhausted> {
        const LITERAL_WORK: usize = 10;
        self.walk += 1;
        let mut open_clauses = Vec::new();
        let mut work = 0;
        for literal in component.variables.iter().flat_map(|&variable| Lit::both(variable as usize)) {
            for &id in &self.occurrences[literal] {
                let clause = self.clauses.get(id as usize);
                let is_new = std::mem::replace(&mut self.clause_met[id as usize], self.walk) != self.walk;
                if is_new && !clause.iter().any(|&literal| self.is_true[literal]) {
                    open_clauses.push(clause);
                    work += LITERAL_WORK * clause.len();
                }
            }
        }
        self.budget.spend(work)?;

        let mut solver = Solver::new(self.budget.share(u64::MAX));
        for clause in open_clauses {
            solver.add_clause(clause.iter().copied().filter(|&literal| !self.is_true[!literal]));
        }
        Ok(solver)
    }

    pub(super) fn is_satisfiable(&mut self, component: &Component) -> Result<bool, Exhausted> {
        match self.solver(component)?.solve(&[]) {
            Ok(Answer::Satisfiable) => Ok(true),
            Ok(Answer::Unsatisfiable) => Ok(false),
            Ok(Answer::Unknown) | Err(_) => Err(Exhausted),
        }
    }
}
