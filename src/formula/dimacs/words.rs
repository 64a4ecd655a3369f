//! The words of a DIMACS file, and messages that point at them. Each word is a slice of the file's text.

use crate::base::source::{Fault, Source, excerpt};
use crate::sat::Lit;

pub(super) fn is_number(word: &str) -> bool {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub(super) source: &'a Source,
    /// As the header says.
    pub(super) variables: usize,
}

impl Words<'_> {
    pub(super) fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::new(self.source.span_of(part), message)
    }

    /// `file:line`.
    pub(super) fn place(&self, part: &str) -> String {
        self.source.place(self.source.span_of(part).start)
    }

    /// `None` for 0.
    #[inline]
    pub(super) fn literal(&self, word: &str) -> Result<Option<Lit>, Fault> {
        match word.parse::<i64>() {
            Ok(0) => Ok(None),
            Ok(number) if number.unsigned_abs() <= self.variables as u64 => Ok(Some(Lit::from_dimacs(number))),
            _ => Err(self.no_literal(word)),
        }
    }

    pub(super) fn no_literal(&self, word: &str) -> Fault {
        if is_number(word) {
            let message = format!("the literal {} is beyond the header's {} variables", excerpt(word), self.variables);
            self.fault(word, message).help("correct the literal, or raise the first number of the header")
        } else {
            let message = format!("expected a literal or 0, found `{}`", excerpt(word).escape_debug());
            self.fault(word, message).help("a comment is a line that starts with `c`")
        }
    }
}
