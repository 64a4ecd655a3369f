//! A translation, and how far it departs from the rule file.

use crate::base::hash::IndexSet;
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
    RulesInConditions,
    Arithmetic,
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
            Change::Conditions | Change::RulesInConditions => "conditions",
            Change::Arithmetic => "primitives",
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
            Change::RulesInConditions => "The `first` rules and the others may mix, as they do in conditions.",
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

    /// Whether it has the rules of both phases, so that a proof of termination holds for both.
    pub(crate) fn has_both_phases(&self) -> bool {
        self.changes.contains(&Change::RulesInConditions)
    }

    /// The features that keep it from being exact, as a list for a message.
    pub(crate) fn features(&self) -> String {
        let features: IndexSet<_> = self.changes.iter().map(|change| change.feature()).collect();
        Vec::from_iter(features).join(", ")
    }

    /// A sentence on each change.
    pub(crate) fn descriptions(&self) -> Vec<&'static str> {
        let descriptions: IndexSet<_> = self.changes.iter().map(|change| change.description()).collect();
        Vec::from_iter(descriptions)
    }
}
