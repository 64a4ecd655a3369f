//! What a benchmark finds. Its JSON form is a stored format: fields may be added with defaults, and any
//! other change needs a new version and a way to read the old.

use std::io::Write;
use std::path::{Path, PathBuf};

use linkless::{Error, Source};
use serde::{Deserialize, Serialize};

use super::matrix::{Key, Matrix};
use crate::cli::status::bad_input;

const VERSION: u64 = 1;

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
    pub steps: u64,
    pub peak_nodes: usize,
    pub memo_hits: u64,
    pub peak_bytes: usize,
    /// The count, or a checksum of the normal forms. `None` for a circuit that cannot be counted.
    pub result: Option<String>,
    /// From one more run, since timing each rule slows it.
    pub rule_times: Vec<RuleTime>,
}

impl Figures {
    pub fn median(&self) -> f64 {
        let mut sorted = self.seconds.clone();
        sorted.sort_by(f64::total_cmp);
        let at = |index: usize| sorted.get(index).copied().unwrap_or(0.0);
        (at(sorted.len().saturating_sub(1) / 2) + at(sorted.len() / 2)) / 2.0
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
        Results { version: VERSION, matrix, cells }
    }

    /// Whether the cell's result is that of all others for its problem. `None` if there is nothing to compare.
    pub fn agrees(&self, cell: &Cell) -> Option<bool> {
        let own = cell.result()?;
        let is_rival = |other: &&Cell| other.key != cell.key && other.key.problem() == cell.key.problem();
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
