//! What is left of the clauses under the solver's context, in connected parts.

use super::solver::Solver;
use crate::sat::{ByLit, Clauses, Lit};

const NO_PART: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Component {
    pub(super) variables: Vec<u32>,
    /// Positions among the clauses.
    clauses: Vec<u32>,
    /// A hash of both. Were two to collide, the check of the finished graph would fail.
    pub(super) key: u128,
    /// The kept variable that occurs most, if it has any.
    pub(super) busiest: Option<usize>,
}

pub(super) struct Splitter<'a> {
    clauses: &'a Clauses,
    is_kept: &'a [bool],
    /// A random number for each variable, and then one for each clause.
    keys: Vec<u128>,
    counts: ByLit<u32>,
    /// A forest in which each variable points to a smaller one of its part.
    parents: Vec<u32>,
    /// For each variable of the last component that was split, the position of its part.
    parts: Vec<u32>,
    open: Vec<u32>,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(clauses: &'a Clauses, is_kept: &'a [bool]) -> Splitter<'a> {
        let mut random = fastrand::Rng::with_seed(0);
        let variables = is_kept.len();
        Splitter {
            clauses,
            is_kept,
            keys: (0..variables + clauses.len()).map(|_| random.u128(..)).collect(),
            counts: ByLit::new(variables, 0),
            parents: vec![0; variables],
            parts: vec![NO_PART; variables],
            open: Vec::new(),
        }
    }

    pub(super) fn everything(&self) -> Component {
        let variables = (0..self.is_kept.len() as u32).collect();
        Component { variables, clauses: (0..self.clauses.len() as u32).collect(), ..Component::default() }
    }

    /// The parts that are left of `whole`. Hidden literals that are pure are first added to the context.
    pub(super) fn split(&mut self, whole: &Component, solver: &mut Solver<'_>) -> Vec<Component> {
        self.open.clone_from(&whole.clauses);
        loop {
            self.count_open(whole, solver);
            let hidden = whole.variables.iter().map(|&it| it as usize).filter(|&variable| !self.is_kept[variable]);
            let is_pure = |&literal: &Lit| self.counts[literal] > 0 && self.counts[!literal] == 0;
            let pure: Vec<_> = hidden.flat_map(Lit::both).filter(is_pure).collect();
            if pure.is_empty() {
                break;
            }
            for literal in &pure {
                solver.model[literal.variable()] = literal.is_positive();
            }
            solver.assume(&pure);
        }
        self.connect(whole, solver);
        self.share_out(whole, solver)
    }

    /// The position of a variable's part in the last split of `whole`, if it is in one.
    pub(super) fn part_of(&self, variable: usize, whole: &Component) -> Option<usize> {
        let is_in_part = self.parts[variable] != NO_PART && whole.variables.binary_search(&(variable as u32)).is_ok();
        is_in_part.then_some(self.parts[variable] as usize)
    }

    /// Drops the clauses that are satisfied, and counts the open literals of the others.
    fn count_open(&mut self, whole: &Component, solver: &Solver<'_>) {
        for literal in whole.variables.iter().flat_map(|&variable| Lit::both(variable as usize)) {
            self.counts[literal] = 0;
        }
        self.open.retain(|&position| {
            let clause = self.clauses.get(position as usize);
            let is_open = !clause.iter().any(|&literal| solver.is_true[literal]);
            if is_open {
                clause.iter().for_each(|&literal| self.counts[literal] += u32::from(!solver.is_true[!literal]));
            }
            is_open
        });
    }

    fn connect(&mut self, whole: &Component, solver: &Solver<'_>) {
        for &variable in &whole.variables {
            self.parents[variable as usize] = variable;
        }
        for &position in &self.open {
            let mut variables = open_variables(self.clauses.get(position as usize), solver);
            let mut least = root(&mut self.parents, variables.next().expect("a context has a model"));
            for variable in variables {
                let other = root(&mut self.parents, variable);
                self.parents[least.max(other)] = least.min(other) as u32;
                least = least.min(other);
            }
        }
    }

    fn share_out(&mut self, whole: &Component, solver: &Solver<'_>) -> Vec<Component> {
        let occurrences = |variable| Lit::both(variable).map(|literal| self.counts[literal]).iter().sum::<u32>();
        let mut parts: Vec<Component> = Vec::new();
        // The variables are in rising order, so a parent has its part before its children.
        for variable in whole.variables.iter().map(|&variable| variable as usize) {
            let parent = self.parents[variable] as usize;
            if occurrences(variable) == 0 {
                self.parts[variable] = NO_PART;
                continue;
            }
            if parent == variable {
                self.parts[variable] = parts.len() as u32;
                parts.push(Component::default());
            }
            self.parts[variable] = self.parts[parent];

            let part = &mut parts[self.parts[variable] as usize];
            part.variables.push(variable as u32);
            part.key ^= self.keys[variable];
            if self.is_kept[variable] && part.busiest.is_none_or(|best| occurrences(variable) > occurrences(best)) {
                part.busiest = Some(variable);
            }
        }

        for &position in &self.open {
            let variable = open_variables(self.clauses.get(position as usize), solver).next();
            let part = &mut parts[self.parts[variable.expect("a context has a model")] as usize];
            part.clauses.push(position);
            part.key ^= self.keys[self.is_kept.len() + position as usize];
        }
        parts
    }
}

fn open_variables(clause: &[Lit], solver: &Solver<'_>) -> impl Iterator<Item = usize> {
    clause.iter().filter(|&&literal| !solver.is_true[!literal]).map(|literal| literal.variable())
}

/// Halves the path on its way.
fn root(parents: &mut [u32], mut variable: usize) -> usize {
    while parents[variable] as usize != variable {
        parents[variable] = parents[parents[variable] as usize];
        variable = parents[variable] as usize;
    }
    variable
}
