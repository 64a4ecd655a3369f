//! What a benchmark finds. Its JSON form is a stored format: fields may be added with defaults, and any
//! other change needs a new version and a way to read the old.

use std::io::Write;
use std::path::{Path, PathBuf};

use linkless::{Error, Source};
use serde::{Deserialize, Serialize};

use super::matrix::{Key, Matrix};
use crate::cli::status::bad_input;

/// Version 2 has parameters as axes, and the task. Results that need neither are still written as version 1.
const VERSION: u64 = 2;
/// How a result starts that stands for normal forms, and is no count.
pub const CHECKSUM: &str = "crc32";

/// Of the circuit, or of the normal forms. A shared node counts once.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Size {
    pub nodes: usize,
    pub edges: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RuleTime {
    pub name: String,
    pub fired: u64,
    pub seconds: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Figures {
    /// One for each run.
    pub seconds: Vec<f64>,
    /// The same for the time of all threads together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cpu_seconds: Vec<f64>,
    pub steps: u64,
    pub peak_nodes: usize,
    pub memo_hits: u64,
    pub peak_bytes: usize,
    /// The count, or a checksum of the normal forms. `None` for a circuit that cannot be counted.
    pub result: Option<String>,
    /// A count has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<Size>,
    /// From one more run, since timing each rule slows it.
    pub rule_times: Vec<RuleTime>,
}

fn median(numbers: &[f64]) -> Option<f64> {
    let mut sorted = numbers.to_vec();
    sorted.sort_by(f64::total_cmp);
    Some((sorted[sorted.len().checked_sub(1)? / 2] + sorted[sorted.len() / 2]) / 2.0)
}

impl Figures {
    pub fn median(&self) -> f64 {
        median(&self.seconds).unwrap_or(0.0)
    }

    pub fn cpu_median(&self) -> Option<f64> {
        median(&self.cpu_seconds)
    }

    /// The slowest run less the fastest.
    pub fn spread(&self) -> f64 {
        let slowest = self.seconds.iter().copied().fold(0.0, f64::max);
        let fastest = self.seconds.iter().copied().fold(slowest, f64::min);
        slowest - fastest
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Cell {
    #[serde(flatten)]
    pub key: Key,
    /// `ok`, or why there are no figures.
    pub status: String,
    pub figures: Option<Figures>,
}

impl Cell {
    /// The median, if it finished.
    pub fn seconds(&self) -> Option<f64> {
        self.figures.as_ref().map(Figures::median)
    }

    fn result(&self) -> Option<&str> {
        self.figures.as_ref()?.result.as_deref()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Results {
    version: u64,
    pub matrix: Matrix,
    pub cells: Vec<Cell>,
}

impl Results {
    pub fn new(matrix: Matrix, cells: Vec<Cell>) -> Results {
        Results { version: if matrix.fits_version_1() { 1 } else { VERSION }, matrix, cells }
    }

    /// Whether the cell's result is that of all others for its problem. `None` if there is nothing to compare.
    pub fn agrees(&self, cell: &Cell) -> Option<bool> {
        let own = cell.result()?;
        // A parameter may change normal forms, but never the count of an input.
        let is_comparable = |other: &Key| other.set == cell.key.set || !own.starts_with(CHECKSUM);
        let is_rival =
            |Cell { key, .. }: &&Cell| *key != cell.key && key.problem() == cell.key.problem() && is_comparable(key);
        let others: Vec<&str> = self.cells.iter().filter(is_rival).filter_map(Cell::result).collect();
        if others.is_empty() { None } else { Some(others.iter().all(|&other| other == own)) }
    }

    pub fn missing(&self) -> impl Iterator<Item = Key> {
        self.matrix.keys().into_iter().filter(|key| self.cells.iter().all(|cell| cell.key != *key))
    }

    /// One line, so that the results of jobs can be put into one file.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<(), Error> {
        serde_json::to_writer(&mut *out, self).map_err(std::io::Error::from)?;
        Ok(writeln!(out)?)
    }

    /// Of two results for one cell, the later stands.
    pub fn merge(paths: &[PathBuf]) -> Result<Results, Error> {
        let mut parts = Vec::new();
        for path in paths {
            read_parts(path, &mut parts)?;
        }
        let Some(first) = parts.first() else { return Err(bad_input("there are no results to merge")) };
        let latest = |key: &Key| parts.iter().flat_map(|part| &part.cells).rfind(|cell| cell.key == *key).cloned();
        let cells = first.matrix.keys().iter().filter_map(latest).collect();
        Ok(Results::new(first.matrix.clone(), cells))
    }
}

/// Adds each JSON document of a file to the `parts`, which must all be of one benchmark.
fn read_parts(path: &Path, parts: &mut Vec<Results>) -> Result<(), Error> {
    let source = Source::read(path)?;
    let refuse = |line: usize, why: &str| bad_input(format!("{}:{line}: {why}", source.name()));
    let mut documents = serde_json::Deserializer::from_str(source.text()).into_iter::<serde_json::Value>();
    while let Some(document) = documents.next() {
        let document = document.map_err(|why| refuse(why.line(), &format!("not JSON: {why}")))?;
        let line = || source.text()[..documents.byte_offset()].lines().count().max(1);

        if let Some(version) = document["version"].as_u64().filter(|&version| version > VERSION) {
            return Err(refuse(line(), &format!("these results have version {version}, which needs a newer linkless")));
        }
        let part: Results = serde_json::from_value(document)
            .map_err(|why| refuse(line(), &format!("not the results of `bench`: {why}")))?;
        if parts.first().is_some_and(|first| first.matrix != part.matrix) {
            return Err(refuse(line(), "these results are of another benchmark than the first"));
        }
        parts.push(part);
    }
    Ok(())
}
