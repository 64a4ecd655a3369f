//! A problem as it was read, and what its names mean.

use super::scanner;
use crate::base::hash::IndexSet;

/// What `=` is called in the store. No name of TPTP ends in a single prime.
pub(crate) const EQUALITY: &str = "equal'";

/// A part of an atom in postfix order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Word {
    Variable(u32),
    /// A position in [`Syntax::names`].
    Name(u32),
}

/// The negative literals, and the positive ones.
pub(super) type Literals = [Vec<Vec<Word>>; 2];

/// A problem as it was read, before it is in any store.
#[derive(Default)]
pub(crate) struct Syntax {
    /// Each with its number of arguments.
    pub(crate) names: IndexSet<(Box<str>, u32)>,
    pub(crate) clauses: Vec<Literals>,
}

impl Syntax {
    /// Sorts the names and the clauses, so that their order in the file has no effect on a run.
    pub(super) fn sort(&mut self) {
        let names = self.names.clone();
        self.names.sort_unstable();
        let moved: Vec<_> = names.iter().filter_map(|name| self.names.get_index_of(name)).collect();
        for word in self.clauses.iter_mut().flatten().flatten().flatten() {
            if let Word::Name(name) = word {
                *name = moved[*name as usize] as u32;
            }
        }
        self.clauses.sort_unstable();
    }
}

pub(crate) fn is_distinct_object(name: &str) -> bool {
    name.starts_with(|first: char| matches!(first, '"' | '-' | '0'..='9'))
}

/// The name without quotes that it does not need.
pub(crate) fn plain_name(name: &str) -> &str {
    let inner = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inner
        .filter(|inner| inner.starts_with(char::is_lowercase) && inner.chars().all(scanner::is_in_word))
        .unwrap_or(name)
}

/// What a predicate is called in a scope.
pub(crate) fn predicate_name(name: &str) -> &str {
    if name == EQUALITY { "=" } else { plain_name(name) }
}
