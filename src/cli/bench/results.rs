//! What a benchmark asks and finds. Its JSON form is a stored format: fields may be added with defaults, and any
//! other change needs a new version and a way to read the old.

use std::io::Write;
use std::path::PathBuf;

use linkless::{Error, Source};
use serde::{Deserialize, Serialize};

const VERSION: u64 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub runs: u32,
    pub timeout: f64,
    pub max_memory: Option<usize>,
    pub no_memo: bool,
    pub seed: u64,
    /// Each as `NAME=TERM` or `NAME=@FILE`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Matrix {
    pub rules: Vec<String>,
    pub inputs: Vec<String>,
    pub strategies: Vec<String>,
    pub settings: Settings,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Key {
    pub rules: String,
    /// `None` for the rule file's `eval` statements.
    pub input: Option<String>,
    pub strategy: String,
}

impl Key {
    /// Cells with the same problem should have the same result.
    pub fn problem(&self) -> &str {
        self.input.as_ref().unwrap_or(&self.rules)
    }

    /// Cells with the same contender are one line in a plot.
    pub fn contender(&self) -> String {
        if self.input.is_some() { format!("{}: {}", self.rules, self.strategy) } else { self.strategy.clone() }
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "{} under {} on {}",
            self.rules,
            self.strategy,
            self.input.as_deref().unwrap_or("its `eval` statements")
        )
    }
}

impl Matrix {
    pub fn keys(&self) -> Vec<Key> {
        let inputs: Vec<_> = self.inputs.iter().map(Some).chain(self.inputs.is_empty().then_some(None)).collect();
        let mut keys = Vec::new();
        for (input, rules) in inputs.into_iter().flat_map(|input| self.rules.iter().map(move |rules| (input, rules))) {
            keys.extend(self.strategies.iter().map(|it| Key {
                rules: rules.clone(),
                input: input.cloned(),
                strategy: it.clone(),
            }));
        }
        keys
    }

    /// The command line that asks for this matrix. No name can be taken for a flag.
    pub fn arguments(&self, flags: &[&str]) -> Vec<String> {
        let Settings { runs, timeout, max_memory, no_memo, seed, .. } = self.settings;
        let mut words =
            vec!["bench".into(), format!("--runs={runs}"), format!("--timeout={timeout}"), format!("--seed={seed}")];
        words.extend(max_memory.map(|bytes| format!("--max-memory={bytes}")));
        words.extend(no_memo.then_some("--no-memo").iter().chain(flags).map(|&flag| flag.into()));
        words.extend(self.settings.set.iter().map(|parameter| format!("--set={parameter}")));
        words.extend(self.inputs.iter().map(|input| format!("--input={input}")));
        words.extend(self.strategies.iter().map(|strategy| format!("--strategy={strategy}")));
        [words, vec!["--".into()], self.rules.clone()].concat()
    }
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
        let extreme = |pick| self.seconds.iter().copied().reduce(pick).unwrap_or(0.0);
        extreme(f64::max as fn(f64, f64) -> f64) - extreme(f64::min)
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
        let result = |cell: &Cell| cell.figures.as_ref()?.result.clone();
        let others =
            self.cells.iter().filter(|other| other.key != cell.key && other.key.problem() == cell.key.problem());
        let own = result(cell)?;
        others.filter_map(result).map(|other| other == own).reduce(|all, one| all && one)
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
        let mut all: Vec<Results> = Vec::new();
        for path in paths {
            let source = Source::read(path)?;
            let mut documents = serde_json::Deserializer::from_str(source.text()).into_iter::<serde_json::Value>();
            while let Some(document) = documents.next() {
                let bad = |why: String| {
                    let line = source.text()[..documents.byte_offset()].lines().count().max(1);
                    Error::Input(format!("error: {}:{line}: {why}", source.name()))
                };
                let document = document
                    .map_err(|why| Error::Input(format!("error: {}:{}: not JSON: {why}", source.name(), why.line())))?;
                if let Some(version) = document["version"].as_u64().filter(|&version| version > VERSION) {
                    return Err(bad(format!("these results have version {version}, which needs a newer linkless")));
                }
                let results: Results = serde_json::from_value(document)
                    .map_err(|why| bad(format!("not the results of `bench`: {why}")))?;
                if all.first().is_some_and(|first| first.matrix != results.matrix) {
                    return Err(bad("these results are of another benchmark than the first".into()));
                }
                all.push(results);
            }
        }
        let matrix =
            all.first().ok_or_else(|| Error::Input("error: there are no results to merge".into()))?.matrix.clone();
        let latest = |key: &Key| all.iter().flat_map(|results| &results.cells).rfind(|cell| cell.key == *key).cloned();
        let cells = matrix.keys().iter().filter_map(latest).collect();
        Ok(Results::new(matrix, cells))
    }
}
