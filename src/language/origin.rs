//! Which file a statement stands in, and what that means for its names.
//!
//! A name that a bundled file has gained since the release is *late*. A user's file may have had the same name first,
//! so a late name gives way: the user's files and inputs keep their meaning of it, and the bundled files keep theirs.

use crate::base::hash::HashSet;
use crate::base::source::Source;

/// Lines of the form `file: name name ...`.
const RELEASED: &str = include_str!("released.txt");

/// The file of a statement.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub(super) source: &'a Source,
    /// Its position among the files of the rule set.
    pub(super) file: usize,
    /// The name after `as`, which goes before all that it defines.
    pub(super) alias: Option<&'a str>,
    /// Its name, if it is a bundled file.
    pub(super) bundled: Option<&'static str>,
    /// It is the file that is loaded, or a user's file names it in a `use`.
    pub(super) is_asked_for: bool,
}

/// Where a name is read, which decides whether it can mean a late operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// In a bundled file, a late operator goes before the user's.
    BundledFile,
    /// In a rule of this file of the user's, the user's operator goes first.
    UserRule(usize),
    /// In a term to rewrite, only the late operators that the user has asked for count.
    Input,
    /// The same, in a test or a parameter's default of this file of the user's.
    UserInput(usize),
    /// In a formula, none does, so its atoms may have any late name.
    Formula,
}

impl Scope {
    pub(super) fn user_file(self) -> Option<usize> {
        if let Scope::UserRule(file) | Scope::UserInput(file) = self { Some(file) } else { None }
    }
}

/// For each file, itself and all that it uses, directly or not.
#[derive(Default)]
pub(super) struct Uses(pub(super) Vec<HashSet<usize>>);

impl Uses {
    pub(super) fn files(&self) -> std::ops::Range<usize> {
        0..self.0.len()
    }

    pub(super) fn reaches(&self, user: usize, used: usize) -> bool {
        self.0[user].contains(&used)
    }
}

impl Origin<'_> {
    /// What a name that this file defines is called outside it.
    pub(super) fn outer_name(self, name: &str) -> String {
        self.alias.map_or_else(|| name.to_owned(), |alias| format!("{alias}.{name}"))
    }

    pub(super) fn is(self, other: Origin<'_>) -> bool {
        std::ptr::eq(self.source, other.source)
    }

    /// Whether this file defines the name late.
    pub(super) fn is_late(self, name: &str) -> bool {
        self.bundled.is_some_and(|file| !released_names(file).any(|released| released == name))
    }

    /// Whether the user has asked for this file's late names, which no file from before the release can have done.
    pub(super) fn shows_late_names(self) -> bool {
        self.is_asked_for && self.bundled.is_some_and(|file| released_names(file).next().is_none())
    }

    /// What a late name is called once another definition has taken it.
    pub(super) fn qualified(self, name: &str) -> String {
        format!("{}.{name}", self.bundled.expect("only bundled files have late names"))
    }

    pub(super) fn scope_of_rules(self) -> Scope {
        if self.bundled.is_some() { Scope::BundledFile } else { Scope::UserRule(self.file) }
    }

    /// That of its tests and of the defaults of its parameters.
    pub(super) fn scope_of_inputs(self) -> Scope {
        if self.bundled.is_some() { Scope::BundledFile } else { Scope::UserInput(self.file) }
    }
}

fn released_names(file: &str) -> impl Iterator<Item = &'static str> {
    let lines = RELEASED.lines().filter_map(move |line| line.strip_prefix(file)?.strip_prefix(':'));
    lines.flat_map(str::split_whitespace)
}
