//! The attributes after the name of a rule or a rule set. They are all that Rust knows of any one rule.

use super::scanner::Scanner;
use crate::base::source::{Fault, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// The rule prepares each input, and is no part of any strategy.
    First,
    /// The rule defines a function that others call: it is part of every strategy, and of every selective `use`.
    Always,
    /// The rule splits a leaf into independent parts. Streaming leaves it out.
    Separates,
    /// The rule frees a closed subtableau. A prover that is to show the tableau leaves it out.
    Prunes,
    /// The rule works on first-order clauses, so the whole file gets the primitives of hyper tableaux.
    FirstOrder,
    /// The rule starts the preprocessing of a clause set, which `simplify` runs.
    Preprocesses,
    /// The memo never pauses for the rule's operator.
    Cached,
}

const WORDS: [(&str, Attribute); 7] = [
    ("first", Attribute::First),
    ("always", Attribute::Always),
    ("separates", Attribute::Separates),
    ("prunes", Attribute::Prunes),
    ("first-order", Attribute::FirstOrder),
    ("preprocesses", Attribute::Preprocesses),
    ("cached", Attribute::Cached),
];

/// A name from which an attribute follows.
#[derive(Clone, Copy)]
pub(super) enum Cue {
    /// That of a rule or a rule set, in a file that gives no rule the attribute.
    Rule(&'static str),
    Primitive(&'static str),
}

/// Files that were written before there were such attributes rely on these names.
pub(super) const DEFAULTS: [(Cue, Attribute); 3] = [
    (Cue::Rule("And-Separate"), Attribute::Separates),
    (Cue::Rule("False-Up"), Attribute::Prunes),
    (Cue::Primitive("extension"), Attribute::FirstOrder),
];

/// A set of attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes(u8);

impl Attributes {
    pub(crate) fn has(self, attribute: Attribute) -> bool {
        self.0 & (1 << attribute as u8) != 0
    }

    pub(super) fn add(&mut self, attribute: Attribute) {
        self.0 |= 1 << attribute as u8;
    }

    /// Adds the attributes that come next. `ender` is the sign that is due after them.
    pub(super) fn read(&mut self, scanner: &mut Scanner<'_>, ender: &str) -> Result<(), Fault> {
        loop {
            let mut ahead = *scanner;
            let Ok(word) = ahead.label("") else { return Ok(()) };
            match WORDS.iter().find(|(text, _)| *text == word.text) {
                Some(&(_, attribute)) => self.add(attribute),
                None if ahead.sees(ender) => {
                    let words = WORDS.map(|(text, _)| text);
                    let help = match nearest(word.text, words) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!("a name is one word, and the attributes after it are {}", words.join(", ")),
                    };
                    return Err(word.fault(format!("unknown attribute `{}`", word.text)).help(help));
                }
                // More likely the sign is missing, which the caller reports.
                None => return Ok(()),
            }
            if self.has(Attribute::First) && self.has(Attribute::Always) {
                let message = "a rule cannot be both `first` and `always`";
                return Err(word.fault(message).help("`first` keeps it out of every strategy; remove one"));
            }
            *scanner = ahead;
        }
    }
}
