//! A finding while it is written: terms, derivations and peaks, as text and as JSON.

use std::cell::RefCell;

use serde_json::{Value, json};

use crate::check::confluence::proof::{Join, Termination};
use crate::check::finding::{Finding, Verdict};
use crate::check::trs::{Derivation, Peak, System};
use crate::term::open::{Names, Term};

/// The text lists no more peaks or terms in one place. JSON has them all.
pub(super) const MAX_LISTED: usize = 60;

pub(super) struct Page<'a> {
    pub(super) system: &'a System,
    pub(super) text: String,
    pub(super) witness: Value,
    /// Of the variables in what is being written.
    pub(super) names: RefCell<Names>,
}

impl<'a> Page<'a> {
    pub(super) fn new(system: &'a System) -> Page<'a> {
        Page { system, text: String::new(), witness: json!({}), names: RefCell::default() }
    }

    pub(super) fn finish(self, verdict: Verdict) -> Finding {
        Finding::new(verdict, self.text, self.witness)
    }

    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    pub(super) fn method(&mut self, name: &str, claim: &str) {
        self.witness["method"] = name.into();
        self.line(claim);
    }

    pub(super) fn show(&self, term: &Term) -> String {
        self.system.signature.show_named(term, &self.names.borrow())
    }

    /// From now on, variables have the names that the rules give them in this term.
    pub(super) fn name_after(&self, term: &Term) {
        self.names.replace(self.system.signature.names(term, None));
    }

    /// Another finding, indented under a heading.
    pub(super) fn nest(&mut self, heading: &str, finding: &Finding) -> Value {
        self.line(format!("\n{heading}"));
        for line in finding.text.lines() {
            self.line(format!("  {line}").trim_end());
        }
        finding.witness.clone()
    }

    pub(super) fn termination(&mut self, heading: &str, termination: Option<&Termination>) {
        if let Some(termination) = termination {
            self.witness["termination"] = self.nest(heading, termination.finding());
        }
    }

    pub(super) fn rules(&mut self, system: &System) -> Value {
        for rule in system.rules.iter() {
            self.line(format!("  {}: {}", rule.name, system.signature.show_rule(rule)));
        }
        system
            .rules
            .iter()
            .inspect(|it| self.name_after(&it.left))
            .map(|it| json!({"name": it.name, "left": self.show(&it.left), "right": self.show(&it.right)}))
            .collect()
    }

    /// Prints a derivation by the rules of `system`, a step a line.
    pub(super) fn steps(&mut self, system: &System, derivation: &Derivation) {
        self.line(format!("       {}", self.show(&derivation.start)));
        for step in &derivation.steps {
            self.line(format!("    -> {}    by {}", self.show(&step.to), system.rules[step.rule].label()));
        }
    }

    pub(super) fn steps_value(&self, system: &System, derivation: &Derivation) -> Value {
        let steps = derivation.steps.iter().map(|step| {
            let rule = &system.rules[step.rule];
            json!({"rule": rule.name, "place": Some(&rule.place).filter(|it| !it.is_empty()), "to": self.show(&step.to)})
        });
        json!({"start": self.show(&derivation.start), "steps": steps.collect::<Value>()})
    }

    /// On one line, with the rules in the arrows.
    pub(super) fn chain(&self, system: &System, derivation: &Derivation) -> String {
        let steps = derivation
            .steps
            .iter()
            .map(|step| format!(" -[{}]-> {}", system.rules[step.rule].name, self.show(&step.to)));
        self.show(&derivation.start) + &steps.collect::<String>()
    }

    pub(super) fn peak(&mut self, peak: &Peak) {
        self.name_after(&peak.source);
        let rules = &self.system.rules;
        let inner: Vec<_> = peak.inner.iter().map(|step| rules[step.rule].name.as_str()).collect();
        let [left, source, right] = [&peak.left, &peak.source, &peak.right].map(|term| self.show(term));
        self.line(format!("  {left} <-[{}]- {source} -[{}]-> {right}", inner.join(", "), rules[peak.outer].name));
    }

    pub(super) fn peak_value(&self, peak: &Peak) -> Value {
        self.name_after(&peak.source);
        let inner: Value = peak.inner.iter().map(|step| self.system.rules[step.rule].name.as_str()).collect();
        let [left, source, right] = [&peak.left, &peak.source, &peak.right].map(|term| self.show(term));
        json!({"source": source, "left": left, "right": right, "inner": inner, "outer": self.system.rules[peak.outer].name})
    }

    pub(super) fn join(&mut self, system: &System, join: &Join) {
        for side in [&join.left, &join.right].into_iter().filter(|side| !side.steps.is_empty()) {
            self.line(format!("      {}", self.chain(system, side)));
        }
    }

    pub(super) fn join_value(&self, system: &System, join: &Join) -> Value {
        json!([self.steps_value(system, &join.left), self.steps_value(system, &join.right)])
    }
}
