//! What a check has found, for people and for scripts.

use std::fmt;

use serde_json::Value;

/// The answer of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The property is proved.
    Yes,
    /// There is a counterexample.
    No,
    /// Neither was found.
    Maybe,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Verdict::Yes => "YES",
            Verdict::No => "NO",
            Verdict::Maybe => "MAYBE",
        })
    }
}

/// Terms and the steps between them, as a counterexample's picture shows them.
#[derive(Clone, Debug)]
pub(crate) struct Trail {
    pub(crate) start: String,
    /// The rule of each step, and the term after it.
    pub(crate) steps: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) verdict: Verdict,
    /// The proof, the counterexample or what is still open. Never empty, and without the verdict.
    pub(crate) text: String,
    /// The same as an object, whose `method` names the criterion.
    pub(crate) witness: Value,
    /// The derivations of a counterexample, which all start at one term.
    pub(crate) trails: Vec<Trail>,
}

impl Finding {
    pub(crate) fn new(verdict: Verdict, text: impl Into<String>, witness: Value) -> Finding {
        Finding { verdict, text: text.into(), witness, trails: Vec::new() }
    }

    pub(crate) fn maybe(reason: impl Into<String>) -> Finding {
        let reason = reason.into();
        let witness = serde_json::json!({ "method": "none", "reason": reason });
        Finding::new(Verdict::Maybe, reason, witness)
    }

    /// Adds a line to the text, if there is one to add.
    pub(crate) fn with_remark(mut self, remark: Option<impl fmt::Display>) -> Finding {
        if let Some(remark) = remark {
            self.text = format!("{}\n{remark}", self.text.trim_end());
        }
        self
    }

    /// Adds another finding, indented under a heading.
    pub(crate) fn with_part(mut self, key: &str, heading: &str, part: Finding) -> Finding {
        let lines = part.text.lines().map(|line| format!("  {line}").trim_end().to_owned());
        self.text = format!("{}\n\n{heading}\n{}", self.text.trim_end(), Vec::from_iter(lines).join("\n"));
        self.witness[key] = part.witness;
        self
    }

    /// The term that a counterexample starts at.
    pub(crate) fn start(&self) -> Option<&str> {
        self.trails.first().map(|trail| trail.start.as_str())
    }

    pub(crate) fn unhandled(feature: &str) -> Finding {
        let mut finding = Finding::maybe(format!("No proof method handles {feature}."));
        finding.witness["unhandled"] = feature.into();
        finding
    }
}
