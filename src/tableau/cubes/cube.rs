//! A cube with its place in its list, and the fingerprint that ties it to one task.

use std::fmt;
use std::str::FromStr;

use sha2::{Digest, Sha256};

use crate::base::error::Error;
use crate::base::source::excerpt;
use crate::formula::{Cnf, Literals, MAX_VARIABLES};
use crate::sat::Lit;

/// One of the parts into which a count or a compilation was split. Each can be solved on another machine.
///
/// It displays as one word, which `parse` reads back.
///
/// ```
/// use linkless::{Compiler, Count, Cube, Formula, Limits, Options, Projection, RuleSet, Source};
///
/// let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, Options::default());
/// let formula = Formula::parse(Source::new("example", "p cnf 3 2\n1 2 0\n-2 3 0\n"))?;
/// let projection = Projection::default();
///
/// let mut lines = Vec::new();
/// for cube in compiler.cubes_to_count(&formula, &projection, 3)? {
///     let received: Cube = cube.to_string().parse()?;
///     compiler.count_cube(&formula, &projection, &received, &mut lines)?;
/// }
/// let results = Source::new("results", String::from_utf8_lossy(&lines));
/// assert_eq!(Count::merge(&[results], &Limits::default())?.to_string(), "4");
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cube {
    /// Its place in the list, from 1, and the length of that.
    pub(super) job: usize,
    pub(super) jobs: usize,
    pub(super) fingerprint: u64,
    /// From the root of the decision tree down, over the file's variables.
    pub(super) literals: Vec<Lit>,
}

impl Cube {
    /// `None` unless the job is in its list, and each literal is of a variable of its own.
    pub(super) fn checked(job: usize, jobs: usize, fingerprint: &str, numbers: &[i64]) -> Option<Cube> {
        let mut variables: Vec<_> = numbers.iter().map(|number| number.unsigned_abs()).collect();
        variables.sort_unstable();
        variables.dedup();
        let are_variables = variables.iter().all(|variable| (1..=MAX_VARIABLES as u64).contains(variable));
        if !(are_variables && variables.len() == numbers.len() && (1..=jobs).contains(&job)) {
            return None;
        }
        let fingerprint = u64::from_str_radix(fingerprint, 16).ok()?;
        Some(Cube { job, jobs, fingerprint, literals: numbers.iter().copied().map(Lit::from_dimacs).collect() })
    }
}

impl fmt::Display for Cube {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}:{:016x}", self.job, self.jobs, self.fingerprint)?;
        self.literals.iter().try_for_each(|literal| write!(out, ":{}", literal.to_dimacs()))
    }
}

impl FromStr for Cube {
    type Err = Error;

    fn from_str(text: &str) -> Result<Cube, Error> {
        let read = || {
            let mut fields = text.split(':');
            let (job, jobs) = fields.next()?.split_once('/')?;
            let fingerprint = fields.next()?;
            let numbers: Vec<_> = fields.map(|number| number.parse().ok()).collect::<Option<_>>()?;
            Cube::checked(job.parse().ok()?, jobs.parse().ok()?, fingerprint, &numbers)
        };
        read().ok_or_else(|| Error::input(format!("`{}` is no cube, as `--list-jobs` writes them", excerpt(text))))
    }
}

/// What the jobs give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Count,
    Compile,
}

impl Task {
    pub(super) fn name(self) -> &'static str {
        match self {
            Task::Count => "count",
            Task::Compile => "compile",
        }
    }

    /// A hash of all that the result depends on. A file's name, comments and packing are no part of it.
    pub(super) fn fingerprint(self, cnf: &Cnf, kept: &Literals) -> u64 {
        let mut hasher = Sha256::new();
        let mut add = |numbers: &mut dyn Iterator<Item = i64>| {
            for number in numbers.chain([0]) {
                hasher.update(number.to_le_bytes());
            }
        };
        add(&mut [cnf.variables as i64, cnf.clauses.len() as i64].into_iter());
        for clause in cnf.clauses.iter() {
            add(&mut clause.iter().map(|literal| literal.to_dimacs()));
        }
        if !kept.is_everything() {
            add(&mut kept.variables(cnf.variables).map(|variable| variable as i64 + 1));
        }

        hasher.update(self.name());
        if self == Task::Count {
            for (variable, [yes, no]) in &cnf.weights {
                hasher.update(format!(";{variable} {yes} {no}"));
            }
            if let Some(factor) = &cnf.factor {
                hasher.update(format!("*{}", factor.value));
            }
        }
        u64::from_be_bytes(*hasher.finalize().first_chunk().expect("the hash has 32 bytes"))
    }
}
