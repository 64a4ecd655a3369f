//! What a problem says about its question outside of its grammar.
//!
//! The Termination Problem Database has a folder for each kind of question, such as `TRS_Innermost`. Its ARI files
//! have no form for most kinds. They only name the file that they were made from, in a comment:
//!
//! ```text
//! ; @xtcfilename "./TRS_Outermost/Family/name.xml"
//! ```

use super::problem::{Effect, Setting, Variant};
use crate::base::source::Source;
use crate::check::trs::System;

/// A word in the name of a category, what it means, and what that does.
const CATEGORIES: [(&str, &str, Effect); 9] = [
    ("innermost", "innermost rewriting", Effect::Innermost),
    ("outermost", "outermost rewriting", Effect::FewerDerivations),
    ("contextsensitive", "context-sensitive rewriting", Effect::FewerDerivations),
    ("relative", "relative rules that it does not mark", Effect::FewerDerivations),
    ("cycle", "cycle rewriting", Effect::MoreDerivations),
    ("complexity", "a complexity goal", Effect::Complexity),
    ("conditional", "conditional rules", Effect::Other),
    ("integer", "built-in integers", Effect::Other),
    ("ptrs", "probabilistic rules", Effect::Other),
];

/// The variants that the comments of a file state, or else its path.
pub(super) fn variants(source: &Source, system: &System) -> Vec<Variant> {
    let mut variants = Vec::new();
    for line in source.text().lines() {
        // As in `; @strategy innermost`.
        let mut words = line.split([' ', '\t', ';', '"']).filter(|word| !word.is_empty());
        if line.trim_start().starts_with(';')
            && let Some(setting) = words.next().and_then(|word| Setting::named(word.strip_prefix('@')?))
        {
            variants.extend(Variant::of_setting(setting, words.next().unwrap_or("")));
        }
    }

    let stated = ["xtcfilename", "origtpdbfilename"].into_iter().filter_map(|key| {
        let (_, after) = source.text().split_once(key)?;
        after.lines().next()
    });
    let Some(category) = stated.chain([source.name()]).find_map(category) else { return variants };
    let words = category.to_lowercase().replace(['_', '-'], "");
    let marks_relative_rules = system.rules.iter().any(|rule| rule.is_relative);
    for (word, meaning, effect) in CATEGORIES {
        if words.contains(word) && !(word == "relative" && marks_relative_rules) {
            variants.push(Variant { name: format!("{meaning} (category {category})"), effect });
        }
    }
    variants
}

/// The first folder of a path that is named like a category of the database. Families below it, such as
/// `Strategy_removed`, tell where a problem came from and not what it asks.
fn category(path: &str) -> Option<&str> {
    let (folders, _) = path.rsplit_once(['/', '\\'])?;
    folders.split(['/', '\\', '"', ' ']).find(|folder| {
        let starts = ["TRS_", "SRS_", "PTRS_", "Integer_", "Runtime_Complexity", "Derivational_Complexity"];
        starts.iter().any(|start| folder.starts_with(start))
    })
}
