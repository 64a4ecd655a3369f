//! What a benchmark asks: its axes, and the cells that they span. These types are part of the stored JSON.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a calculus does with an input.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    #[default]
    Compile,
    Count,
}

impl Task {
    fn is_default(&self) -> bool {
        *self == Task::default()
    }
}

/// What is the same for all cells.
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
    #[serde(default, skip_serializing_if = "Task::is_default")]
    pub task: Task,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Matrix {
    pub rules: Vec<String>,
    pub inputs: Vec<String>,
    pub strategies: Vec<String>,
    /// Each is one more way to run a rule file, beside that with all its rules. Commas join what goes together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disabled: Vec<String>,
    /// For each parameter that is given several values, those as in [`Settings::set`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub axes: Vec<Vec<String>>,
    pub settings: Settings,
}

/// One cell of the matrix.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Key {
    pub rules: String,
    /// `None` for the rule file's `eval` statements.
    pub input: Option<String>,
    pub strategy: String,
    /// The rules that are left out, with commas between them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub disabled: Option<String>,
    /// One value from each of [`Matrix::axes`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<String>,
}

/// Parts the values of `--set` into those of the parameters that have one, and an axis for each other parameter.
pub fn settings_and_axes(given: &[String]) -> (Vec<String>, Vec<Vec<String>>) {
    fn name(text: &str) -> &str {
        text.split_once('=').map_or(text, |(name, _)| name.trim())
    }
    let mut by_name: Vec<Vec<String>> = Vec::new();
    for text in given {
        match by_name.iter_mut().find(|values| name(&values[0]) == name(text)) {
            Some(values) if values.contains(text) => {}
            Some(values) => values.push(text.clone()),
            None => by_name.push(vec![text.clone()]),
        }
    }
    let (single, axes): (Vec<_>, Vec<_>) = by_name.into_iter().partition(|values| values.len() == 1);
    (single.concat(), axes)
}

impl Key {
    /// Cells with the same problem should have the same result.
    pub fn problem(&self) -> &str {
        self.input.as_ref().unwrap_or(&self.rules)
    }

    /// The rule file, with its values and what is left out of it.
    pub fn variant(&self) -> String {
        self.rules.clone() + &self.changes()
    }

    /// Cells with the same contender are one line in a plot.
    pub fn contender(&self) -> String {
        match self.input {
            Some(_) => format!("{}: {}", self.variant(), self.strategy),
            None => self.strategy.clone() + &self.changes(),
        }
    }

    fn changes(&self) -> String {
        let mut text = String::new();
        if !self.set.is_empty() {
            text += &format!(" with {}", self.set.join(", "));
        }
        if let Some(rules) = &self.disabled {
            text += &format!(" without {rules}");
        }
        text
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let input = self.input.as_deref().unwrap_or("its `eval` statements");
        write!(out, "{} under {} on {input}", self.variant(), self.strategy)
    }
}

impl Matrix {
    /// The least matrix whose last cell is this one.
    pub fn ending_in(key: Key, settings: Settings) -> Matrix {
        Matrix {
            rules: vec![key.rules],
            inputs: key.input.into_iter().collect(),
            strategies: vec![key.strategy],
            disabled: key.disabled.into_iter().collect(),
            axes: key.set.into_iter().map(|value| vec![value]).collect(),
            settings,
        }
    }

    /// Whether it asks for nothing that version 1 of the results lacks.
    pub fn fits_version_1(&self) -> bool {
        self.axes.is_empty() && self.settings.task.is_default()
    }

    /// Each way to take one value from every axis.
    fn assignments(&self) -> Vec<Vec<String>> {
        let mut all = vec![Vec::new()];
        for axis in &self.axes {
            let longer = |start: &Vec<String>, value: &String| [start.as_slice(), std::slice::from_ref(value)].concat();
            all = all.iter().flat_map(|start| axis.iter().map(move |value| longer(start, value))).collect();
        }
        all
    }

    pub fn keys(&self) -> Vec<Key> {
        let mut inputs: Vec<Option<String>> = self.inputs.iter().cloned().map(Some).collect();
        if inputs.is_empty() {
            inputs.push(None);
        }
        let mut omissions = vec![None];
        omissions.extend(self.disabled.iter().cloned().map(Some));

        let assignments = self.assignments();

        let mut keys = Vec::new();
        for input in &inputs {
            for rules in &self.rules {
                for strategy in &self.strategies {
                    for set in &assignments {
                        keys.extend(omissions.iter().map(|disabled| Key {
                            rules: rules.clone(),
                            input: input.clone(),
                            strategy: strategy.clone(),
                            disabled: disabled.clone(),
                            set: set.clone(),
                        }));
                    }
                }
            }
        }
        keys
    }

    /// The command line that asks for this matrix. No name can be taken for a flag.
    pub fn arguments(&self, flags: &[&str]) -> Vec<String> {
        let Settings { runs, timeout, max_memory, no_memo, seed, set, task } = &self.settings;
        let mut words =
            vec!["bench".into(), format!("--runs={runs}"), format!("--timeout={timeout}"), format!("--seed={seed}")];
        if let Some(bytes) = max_memory {
            words.push(format!("--max-memory={bytes}"));
        }
        if *no_memo {
            words.push("--no-memo".into());
        }
        if *task == Task::Count {
            words.push("--task=count".into());
        }
        words.extend(flags.iter().map(|&flag| flag.into()));
        words.extend(set.iter().chain(self.axes.iter().flatten()).map(|parameter| format!("--set={parameter}")));
        words.extend(self.inputs.iter().map(|input| format!("--input={input}")));
        words.extend(self.strategies.iter().map(|strategy| format!("--strategy={strategy}")));
        words.extend(self.disabled.iter().map(|rules| format!("--disable={rules}")));
        words.push("--".into());
        words.extend_from_slice(&self.rules);
        words
    }
}
