//! Which file a statement stands in, and what that means for its names.
//!
//! A name that a bundled file has gained since the release is *late*. A user's file may have had the same name first,
//! so a late name gives way: the user's files and inputs keep their meaning of it, and the bundled files keep theirs.

use crate::base::source::Source;

/// Lines of the form `file: name name ...`.
const RELEASED: &str = include_str!("released.txt");

/// The file of a statement.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub(super) source: &'a Source,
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
    /// In a user's rule, the user's operator goes first.
    UserRule,
    /// In a term to rewrite, only the late operators that the user has asked for count.
    Input,
    /// In a formula, none does, so its atoms may have any late name.
    Formula,
}

impl Origin<'_> {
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
        if self.bundled.is_some() { Scope::BundledFile } else { Scope::UserRule }
    }

    /// That of its tests and of the defaults of its parameters.
    pub(super) fn scope_of_inputs(self) -> Scope {
        if self.bundled.is_some() { Scope::BundledFile } else { Scope::Input }
    }
}

fn released_names(file: &str) -> impl Iterator<Item = &'static str> {
    let lines = RELEASED.lines().filter_map(move |line| line.strip_prefix(file)?.strip_prefix(':'));
    lines.flat_map(str::split_whitespace)
}
