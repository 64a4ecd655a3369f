//! What a reader says of bad input.

use std::borrow::Cow;
use std::ops::Range;

/// The most characters of a word that a message quotes.
const LONGEST_EXCERPT: usize = 40;

/// A range of bytes in a [`Source`](crate::Source).
pub(crate) type Span = Range<usize>;

/// What is wrong at one place in a source, and what to do about it.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(super) span: Span,
    pub(super) message: String,
    pub(super) help: Option<String>,
}

impl Fault {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Fault {
        Fault { span, message: message.into(), help: None }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Fault {
        Fault { help: Some(help.into()), ..self }
    }

    /// Names the part of the input that the fault lies in.
    pub(crate) fn within(self, part: impl std::fmt::Display) -> Fault {
        Fault { message: format!("{part}: {}", self.message), ..self }
    }
}

/// The known name that is closest to a misspelt one, if any is close.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::damerau_levenshtein(&lower, &other.to_lowercase());
    let closest = known.into_iter().min_by_key(|other| distance(other))?;
    (distance(closest) <= 1 + name.len() / 2).then_some(closest)
}

/// A word of the input, short enough to quote in a message.
pub(crate) fn excerpt(word: &str) -> Cow<'_, str> {
    match word.char_indices().nth(LONGEST_EXCERPT) {
        Some((at, _)) => format!("{}...", &word[..at]).into(),
        None => word.into(),
    }
}
