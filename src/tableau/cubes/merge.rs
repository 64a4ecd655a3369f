//! Joining the results of jobs, along the decision tree that their cubes must make up.

use std::collections::BTreeMap;

use super::cube::{Cube, Task};
use super::record::Record;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::circuit::{Circuit, Count, Joiner, Number};
use crate::sat::Lit;

impl Count {
    /// Adds up the lines of [`Compiler::count_cube`](crate::Compiler::count_cube), which may come in any order and
    /// more than once. If a job is missing, the error is [`Error::Incomplete`] and gives its number. A line of another
    /// formula, scope, weights or list of cubes is bad input. See [`Cube`] for an example.
    pub fn merge(results: &[Source], limits: &Limits) -> Result<Count, Error> {
        let are_alike = |a: &Record, b: &Record| Ok(a.count()?.to_string() == b.count()?.to_string());
        let records = one_for_each_job(results, Task::Count, are_alike, limits)?;
        let leaves = records.into_iter().map(|record| Ok((record.count()?, record.cube)));
        fold_tree(leaves, |_, a, b| {
            let number = match (a.number, b.number) {
                (Number::Whole(a), Number::Whole(b)) => Number::Whole(a + b),
                (Number::Fraction(a), Number::Fraction(b)) => Number::Fraction(a + b),
                _ => return Err(Error::input("some of the results are weighted, and others are not")),
            };
            Ok(Count { number, is_satisfiable: a.is_satisfiable || b.is_satisfiable, is_projected: a.is_projected })
        })
    }
}

impl Circuit {
    /// Joins the lines of [`Compiler::compile_cube`](crate::Compiler::compile_cube), as [`Count::merge`] does those
    /// of a count. A gate that several jobs have made is kept once.
    pub fn merge(results: &[Source], limits: &Limits) -> Result<Circuit, Error> {
        // One cube has many right circuits.
        let records = one_for_each_job(results, Task::Compile, |_, _| Ok(true), limits)?;
        let mut joiner = Joiner::default();
        let mut leaves = Vec::new();
        for record in records {
            let cube = record.cube.clone();
            leaves.push(Ok((joiner.add(&record.into_circuit()?, &cube.literals, limits)?, cube)));
        }
        let root = fold_tree(leaves, |variable, yes, no| Ok(joiner.decide(variable, yes, no)))?;
        joiner.finish(root, limits)
    }
}

/// The results of one whole list of jobs, in the order of their cubes. Two for one job must be alike.
fn one_for_each_job(
    results: &[Source],
    task: Task,
    are_alike: impl Fn(&Record, &Record) -> Result<bool, Error>,
    limits: &Limits,
) -> Result<Vec<Record>, Error> {
    let mut by_job: BTreeMap<usize, Record> = BTreeMap::new();
    let mut cut_short = String::new();
    for source in results {
        for (line, number) in source.text().lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            limits.check()?;
            let place = format!("{}:{number}", source.name());
            let Some(record) = Record::read(line, place.clone(), task)? else {
                cut_short += &format!("\n{place}: this line is cut short");
                continue;
            };

            if let Some(other) = by_job.get(&record.cube.job).or(by_job.values().next()) {
                demand_one_list(&record, other)?;
                if record.cube.job == other.cube.job && !are_alike(&record, other)? {
                    return Err(record.refuse(&format!("the same job has another result at {}", other.place)));
                }
            }
            by_job.entry(record.cube.job).or_insert(record);
        }
    }

    let Some(jobs) = by_job.values().next().map(|record| record.cube.jobs) else {
        return Err(Error::Incomplete(format!("all jobs are missing{cut_short}")));
    };
    if by_job.len() < jobs {
        let missing = gaps(by_job.keys().copied(), jobs);
        let which = if by_job.len() + 1 == jobs { "job" } else { "jobs" };
        return Err(Error::Incomplete(format!(
            "missing {which} {missing} of {jobs}; job N is line N of the list, and can be run again alone{cut_short}"
        )));
    }
    let mut records: Vec<_> = by_job.into_values().collect();
    records.sort_by(|a, b| a.cube.literals.cmp(&b.cube.literals));
    Ok(records)
}

fn demand_one_list(record: &Record, other: &Record) -> Result<(), Error> {
    let (own, others) = (&record.cube, &other.cube);
    let difference = if own.fingerprint != others.fingerprint {
        "another formula, scope or weights"
    } else if own.jobs != others.jobs || own.job == others.job && own.literals != others.literals {
        "another list of jobs"
    } else {
        return Ok(());
    };
    Err(record.refuse(&format!("this result is of {difference} than that at {}", other.place)))
}

/// The numbers from 1 to `last` that are not among the rising ones that are `present`, as in `2, 5-9`.
fn gaps(present: impl Iterator<Item = usize>, last: usize) -> String {
    let mut gaps = Vec::new();
    let mut before = 0;
    for end in present.map(|number| number - 1).chain([last]) {
        if end > before {
            gaps.push(if end - before == 1 { end.to_string() } else { format!("{}-{end}", before + 1) });
        }
        before = end.saturating_add(1);
    }
    gaps.join(", ")
}

/// The value of the root. `decide` gets a variable, and the values of its positive side and of its negative one.
///
/// The leaves are in the order of their cubes, so a subtree is finished just after its sibling.
fn fold_tree<T>(
    leaves: impl IntoIterator<Item = Result<(T, Cube), Error>>,
    mut decide: impl FnMut(usize, T, T) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut finished: Vec<(T, Vec<Lit>)> = Vec::new();
    for leaf in leaves {
        let (mut value, Cube { literals: mut path, .. }) = leaf?;
        while let Some((&last, above)) = path.split_last()
            && let Some((sibling, _)) = finished.pop_if(|(_, other)| other.split_last() == Some((&!last, above)))
        {
            value = decide(last.variable(), sibling, value)?;
            path.pop();
        }
        finished.push((value, path));
    }
    match finished.pop() {
        Some((value, path)) if path.is_empty() && finished.is_empty() => Ok(value),
        _ => Err(Error::input("the cubes overlap or leave a gap, so these results are of several lists of jobs")),
    }
}
