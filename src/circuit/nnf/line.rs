//! A line of a circuit's file, read word by word.

use std::str::SplitWhitespace;

use crate::base::source::{Fault, Source, excerpt};
use crate::sat::Lit;

pub(super) const MAX_NODES: usize = 1_000_000_000;
pub(super) const MAX_EDGES: usize = 2_000_000_000;
pub(super) const CUT_SHORT: &str = "the file may be cut short";

pub(super) struct Line<'a> {
    source: &'a Source,
    /// A slice of the source's text.
    pub(super) text: &'a str,
    /// Those that have not been read.
    pub(super) words: SplitWhitespace<'a>,
}

impl<'a> Line<'a> {
    pub(super) fn new(source: &'a Source, text: &'a str) -> Line<'a> {
        Line { source, text, words: text.split_whitespace() }
    }

    pub(super) fn offset(&self) -> usize {
        self.source.span_of(self.text).start
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.source.span_of(self.text), message)
    }

    fn unexpected(&self, word: &str, expected: &str) -> Fault {
        Fault::new(self.source.span_of(word), format!("expected {expected}, found `{}`", excerpt(word).escape_debug()))
    }

    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.words.next().ok_or_else(|| self.fault(format!("expected {what}, but the line ends")).help(CUT_SHORT))
    }

    fn parse(&self, word: &str, what: &str, most: usize) -> Result<usize, Fault> {
        match word.parse() {
            Ok(number) if number <= most => Ok(number),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(self.unexpected(word, what).help(format!("the most is {most}")))
            }
            _ => Err(self.unexpected(word, what)),
        }
    }

    pub(super) fn number(&mut self, what: &str, most: usize) -> Result<usize, Fault> {
        let word = self.word(what)?;
        self.parse(word, what, most)
    }

    /// `None` for 0.
    pub(super) fn literal(&mut self, variables: usize) -> Result<Option<Lit>, Fault> {
        let word = self.word("a literal or 0")?;
        let (digits, is_positive) = match word.strip_prefix('-') {
            Some(digits) if !digits.is_empty() => (digits, false),
            _ => (word, true),
        };
        let number = self.parse(digits, "a variable", variables)?;
        Ok(number.checked_sub(1).map(|variable| Lit::new(variable, is_positive)))
    }

    pub(super) fn end(&mut self) -> Result<(), Fault> {
        match self.words.next() {
            Some(word) => Err(self.unexpected(word, "the end of the line")),
            None => Ok(()),
        }
    }

    /// One of d4's builds writes a second 0.
    pub(super) fn end_after_zeros(&mut self) -> Result<(), Fault> {
        match self.words.find(|&word| word != "0") {
            Some(word) => Err(self.unexpected(word, "the end of the line")),
            None => Ok(()),
        }
    }
}
