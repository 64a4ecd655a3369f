//! What a benchmark asks: its axes, and the cells that they span. These types are part of the stored JSON.

use std::fmt;

use serde::{Deserialize, Serialize};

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
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Matrix {
    pub rules: Vec<String>,
    pub inputs: Vec<String>,
    pub strategies: Vec<String>,
    /// Each is one more way to run a rule file, beside that with all its rules. Commas join what goes together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disabled: Vec<String>,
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
}

impl Key {
    /// Cells with the same problem should have the same result.
    pub fn problem(&self) -> &str {
        self.input.as_ref().unwrap_or(&self.rules)
    }

    /// The rule file, and what is left out of it.
    pub fn variant(&self) -> String {
        self.rules.clone() + &self.without()
    }

    /// Cells with the same contender are one line in a plot.
    pub fn contender(&self) -> String {
        match self.input {
            Some(_) => format!("{}: {}", self.variant(), self.strategy),
            None => self.strategy.clone() + &self.without(),
        }
    }

    fn without(&self) -> String {
        self.disabled.as_ref().map_or(String::new(), |rules| format!(" without {rules}"))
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
            settings,
        }
    }

    pub fn keys(&self) -> Vec<Key> {
        let mut inputs: Vec<Option<String>> = self.inputs.iter().cloned().map(Some).collect();
        if inputs.is_empty() {
            inputs.push(None);
        }
        let mut omissions = vec![None];
        omissions.extend(self.disabled.iter().cloned().map(Some));

        let mut keys = Vec::new();
        for input in &inputs {
            for rules in &self.rules {
                for strategy in &self.strategies {
                    keys.extend(omissions.iter().map(|disabled| Key {
                        rules: rules.clone(),
                        input: input.clone(),
                        strategy: strategy.clone(),
                        disabled: disabled.clone(),
                    }));
                }
            }
        }
        keys
    }

    /// The command line that asks for this matrix. No name can be taken for a flag.
    pub fn arguments(&self, flags: &[&str]) -> Vec<String> {
        let Settings { runs, timeout, max_memory, no_memo, seed, set } = &self.settings;
        let mut words =
            vec!["bench".into(), format!("--runs={runs}"), format!("--timeout={timeout}"), format!("--seed={seed}")];
        if let Some(bytes) = max_memory {
            words.push(format!("--max-memory={bytes}"));
        }
        if *no_memo {
            words.push("--no-memo".into());
        }
        words.extend(flags.iter().map(|&flag| flag.into()));
        words.extend(set.iter().map(|parameter| format!("--set={parameter}")));
        words.extend(self.inputs.iter().map(|input| format!("--input={input}")));
        words.extend(self.strategies.iter().map(|strategy| format!("--strategy={strategy}")));
        words.extend(self.disabled.iter().map(|rules| format!("--disable={rules}")));
        words.push("--".into());
        words.extend_from_slice(&self.rules);
        words
    }
}
