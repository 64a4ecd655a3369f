//! Listing the cubes of a task, and solving one.

use std::io::Write;
use std::sync::Arc;

use super::bags::Bags;
use super::cube::{Cube, Task};
use super::lookahead::Lookahead;
use super::record;
use crate::base::error::Error;
use crate::base::hash::HashSet;
use crate::formula::{Body, Formula, Literals, Projection, Variables};
use crate::sat::Solver;
use crate::tableau::compiler::Compiler;
use crate::tableau::run::{Purpose, Run};

/// Variables in no clause are split on only when no other is left. So many give more cubes than anyone asks for.
const MOST_FREE_VARIABLES: usize = 32;

impl Compiler {
    /// Splits the count of a DIMACS file into `jobs` cubes, the costliest first. They are fewer if the formula has so
    /// few models. The same input gives the same cubes. See [`Cube`] for an example.
    pub fn cubes_to_count(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        jobs: usize,
    ) -> Result<Vec<Cube>, Error> {
        self.cubes(Task::Count, formula, projection, jobs)
    }

    /// The same for a circuit. The projection scope must have whole atoms.
    pub fn cubes_to_compile(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        jobs: usize,
    ) -> Result<Vec<Cube>, Error> {
        self.cubes(Task::Compile, formula, projection, jobs)
    }

    /// Counts the models in a cube of [`cubes_to_count`](Compiler::cubes_to_count), and writes one line of JSON for
    /// [`Count::merge`](crate::Count::merge). A cube of another formula, scope or weights is bad input.
    pub fn count_cube(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        cube: &Cube,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let count = self.count(&within(cube, Task::Count, formula, projection)?, projection)?;
        record::write_count(cube, &count, out)
    }

    /// The same for a cube of [`cubes_to_compile`](Compiler::cubes_to_compile), and for
    /// [`Circuit::merge`](crate::Circuit::merge).
    pub fn compile_cube(
        &mut self,
        formula: &Formula,
        projection: &Projection,
        cube: &Cube,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let circuit = self.compile(&within(cube, Task::Compile, formula, projection)?, projection)?;
        record::write_circuit(cube, &circuit, &self.options.limits, out)
    }

    fn cubes(
        &mut self,
        task: Task,
        formula: &Formula,
        projection: &Projection,
        jobs: usize,
    ) -> Result<Vec<Cube>, Error> {
        self.refuse_first_order()?;
        let kept = kept_atoms(formula, projection)?;
        let fingerprint = task.fingerprint(formula.demand_cnf()?, &kept);

        // The variables that a cube may have, by their positions. Some that are in no clause get one too.
        let purpose = if task == Task::Count { Purpose::Count } else { Purpose::Circuit };
        let mut run = Run::new(&self.rules, &self.options, formula, projection, purpose)?;
        let mut numbers = run.numbers.clone();
        let occurring: HashSet<_> = run.numbers.iter().copied().collect();
        let free = kept.variables(run.variables.count).filter(|variable| !occurring.contains(variable));
        numbers.extend(free.take(MOST_FREE_VARIABLES));
        let mut variables: Vec<_> = (0..numbers.len()).filter(|&position| kept.has_atom(numbers[position])).collect();

        // A job will propagate in the input's clauses, and search in what preprocessing leaves of them.
        let input = run.engine.store().flat_arguments(run.term)[0];
        let (logic, store) = run.logic_and_store();
        let given = logic.clauses_of(store, input)?.unwrap_or_default();
        let simplified = logic.simplify_whole(store, input)?;
        let prepared = logic.clauses_of(store, simplified)?.unwrap_or_default();
        let rank = |position| if position < occurring.len() { logic.rank(position) } else { usize::MAX };
        variables.sort_by_key(|&position| rank(position));

        let limits = &self.options.limits;
        let bags = Bags::new(&prepared, numbers.len(), rank, limits)?;
        let units = prepared.iter().filter(|clause| clause.len() < 2);
        let solver = Solver::new(numbers.len(), given.iter().chain(units));
        let branches = Lookahead { solver, bags, variables, limits }.cubes(jobs)?;
        self.statistics = run.statistics();

        let cubes = branches.iter().zip(1..).map(|(branch, job)| {
            let literals = branch.iter().map(|literal| literal.on(numbers[literal.variable()])).collect();
            Cube { job, jobs: branches.len(), fingerprint, literals }
        });
        Ok(cubes.collect())
    }
}

/// The projection scope of a DIMACS file. Cubes on other atoms would overlap in the projection.
fn kept_atoms(formula: &Formula, projection: &Projection) -> Result<Literals, Error> {
    let cnf = formula.demand_cnf()?;
    let variables = Variables::numbered(cnf.variables, &cnf.names);
    let (kept, _) = projection.resolve(formula, &variables)?;
    kept.demand_whole_atoms(&variables, "splitting into jobs")?;
    Ok(kept)
}

/// The formula with the cube's literals as units.
fn within(cube: &Cube, task: Task, formula: &Formula, projection: &Projection) -> Result<Formula, Error> {
    let kept = kept_atoms(formula, projection)?;
    let mut cnf = formula.demand_cnf()?.clone();
    let is_kept = |variable| variable < cnf.variables && kept.has_atom(variable);
    if cube.fingerprint != task.fingerprint(&cnf, &kept) || !cube.literals.iter().all(|it| is_kept(it.variable())) {
        let Cube { job, jobs, .. } = cube;
        return Err(Error::input(format!(
            "job {job} of {jobs} was not listed for this `{}` of {}: the clauses, the scope or the weights differ",
            task.name(),
            formula.name
        )));
    }
    for &literal in &cube.literals {
        cnf.clauses.push([literal]);
    }
    Ok(Formula { name: formula.name.clone(), body: Body::Dimacs(Arc::new(cnf)) })
}
