//! A translation, and how far it departs from the rule file.

use crate::base::hash::IndexSet;
use crate::check::finding::{Finding, Verdict};
use crate::check::trs::System;

/// How the steps of the system relate to those of the rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fidelity {
    Exact,
    /// The same steps, among more terms: YES carries over, and NO need not.
    Encoded,
    /// More steps: only a proof of termination carries over.
    Widened,
}

/// A way in which the system differs from the rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Change {
    Bags,
    Lists,
    ListOrder,
    Kinds,
    RepeatedSequence,
    MatchingUnderDots,
    BuildingUnderDots,
    Flattening,
    Conditions,
    Arithmetic,
    Choice,
}

impl Change {
    /// What the rule file has.
    fn feature(self) -> &'static str {
        match self {
            Change::Bags => "bags",
            Change::Lists | Change::ListOrder => "lists with `...`",
            Change::Kinds => "kinds",
            Change::RepeatedSequence => "a repeated sequence",
            Change::MatchingUnderDots | Change::BuildingUnderDots | Change::Flattening => "a pattern under `...`",
            Change::Conditions => "conditions",
            Change::Arithmetic => "primitives",
            Change::Choice => "other rules",
        }
    }

    /// What has become of it.
    fn description(self) -> &'static str {
        match self {
            Change::Bags | Change::Lists => {
                "A bag holds the AC `union` of its items; a rule has a copy for each choice of empty sequences."
            }
            Change::ListOrder => "A list is read as a bag.",
            Change::Kinds => "A variable with a kind takes any term.",
            Change::RepeatedSequence => "Sequences are compared without their order.",
            Change::MatchingUnderDots => "A pattern under `...` takes any arguments.",
            Change::BuildingUnderDots => "A function `each` builds the arguments under a `...`, one at a time.",
            Change::Flattening => "Under `... ...` an empty sequence gives `none`, which further rules take away.",
            Change::Conditions => "A rule may ignore a condition, or step to the terms that it tests.",
            Change::Choice => "A term that has other rules is read as a choice, `either`, among its reducts.",
            Change::Arithmetic => "Arithmetic may give any result.",
        }
    }

    fn fidelity(self) -> Fidelity {
        match self {
            Change::Bags | Change::Lists => Fidelity::Encoded,
            _ => Fidelity::Widened,
        }
    }
}

pub(crate) struct Translation {
    pub(crate) system: System,
    pub(super) changes: IndexSet<Change>,
}

impl Translation {
    pub(crate) fn fidelity(&self) -> Fidelity {
        self.changes.iter().map(|change| change.fidelity()).max().unwrap_or(Fidelity::Exact)
    }

    /// The features that keep it from being exact, as a list for a message.
    pub(crate) fn features(&self) -> String {
        let features: IndexSet<_> = self.changes.iter().map(|change| change.feature()).collect();
        Vec::from_iter(features).join(", ")
    }

    /// A sentence on each change.
    fn descriptions(&self) -> Vec<&'static str> {
        let descriptions: IndexSet<_> = self.changes.iter().map(|change| change.description()).collect();
        Vec::from_iter(descriptions)
    }

    /// What a finding about a translation says about the rule file. Unless the translation is exact, only YES is kept.
    pub(crate) fn carry_back(&self, mut finding: Finding) -> Finding {
        if self.fidelity() == Fidelity::Exact {
            return finding;
        }
        let changes = self.descriptions();
        if finding.verdict != Verdict::Yes {
            let features = self.features();
            let changes = changes.join("\n  ");
            let mut finding = Finding::maybe(format!(
                "The rules have {features}. No proof was found for first-order stand-ins:\n  {changes}"
            ));
            finding.witness["unhandled"] = features.into();
            return finding;
        }

        // The proof speaks of the stand-ins, so they go before it.
        let System { signature, rules } = &self.system;
        let rules: Vec<_> = rules.iter().map(|rule| format!("{}: {}", rule.name, signature.show_rule(rule))).collect();
        let heading = "These first-order rules stand in for the file's.";
        finding.text = format!("{heading}\n{}\n  {}\n\n{}", changes.join("\n"), rules.join("\n  "), finding.text);
        finding.witness["translation"] = serde_json::json!({ "changes": changes, "rules": rules });
        finding
    }
}
