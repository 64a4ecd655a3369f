//! A problem of the competitions: a system, and the ways in which its question is not the plain one.

use crate::base::source::excerpt;
use crate::check::trs::System;

/// What was read, or the name of a feature that changes the question and is not handled.
pub(crate) type Reading<T> = Result<T, String>;

#[derive(Default)]
pub(crate) struct Problem {
    pub(crate) system: System,
    /// Empty if the question is about plain rewriting from all terms.
    pub(crate) variants: Vec<Variant>,
    /// How the file was read, where that was in doubt.
    pub(crate) notice: Option<&'static str>,
}

/// Something that makes it another question than the plain one.
pub(crate) struct Variant {
    /// Completes "The problem has ...".
    pub(crate) name: String,
    pub(crate) effect: Effect,
}

/// What a variant does to termination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Only some derivations count, so a proof for plain rewriting carries over.
    FewerDerivations,
    /// Only innermost steps count, which has methods of its own.
    Innermost,
    /// There are more derivations, so a loop of plain rewriting carries over.
    MoreDerivations,
    /// It asks how long derivations get, perhaps from just some terms. Termination gives no bound.
    Complexity,
    /// No answer carries over.
    Other,
}

impl Variant {
    /// The variant for a setting such as `STRATEGY INNERMOST`, in any case. `None` if the value is the plain one.
    pub(super) fn of_setting(setting: Setting, value: &str) -> Option<Variant> {
        let value = excerpt(value).to_uppercase();
        let (name, effect) = match (setting, value.as_str()) {
            (Setting::Strategy, "FULL")
            | (Setting::StartTerms, "FULL" | "ALL" | "UNRESTRICTED")
            | (Setting::Goal, "TERMINATION" | "CONFLUENCE") => return None,
            (Setting::Strategy, "CYCLE") => ("cycle rewriting".into(), Effect::MoreDerivations),
            (Setting::Strategy, _) => {
                let effect = match value.as_str() {
                    "INNERMOST" => Effect::Innermost,
                    "OUTERMOST" | "CONTEXTSENSITIVE" | "LEFTMOST" | "RIGHTMOST" => Effect::FewerDerivations,
                    _ => Effect::Other,
                };
                (format!("a strategy annotation (STRATEGY {value})"), effect)
            }
            (Setting::StartTerms, _) => {
                (format!("restricted start terms (STARTTERM {value})"), Effect::FewerDerivations)
            }
            (Setting::Goal, "COMPLEXITY") => ("a complexity goal (GOAL COMPLEXITY)".into(), Effect::Complexity),
            (Setting::Goal, _) => (format!("another goal (GOAL {value})"), Effect::Other),
        };
        Some(Variant { name, effect })
    }
}

/// A part of the question that a file may state, in a section, a form or a comment.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    Strategy,
    StartTerms,
    Goal,
}

impl Setting {
    pub(super) fn named(word: &str) -> Option<Setting> {
        match word.to_lowercase().as_str() {
            "strategy" => Some(Setting::Strategy),
            "startterm" | "startterms" | "start-term" | "start-terms" => Some(Setting::StartTerms),
            "goal" => Some(Setting::Goal),
            _ => None,
        }
    }
}
