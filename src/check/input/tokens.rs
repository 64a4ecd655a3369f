//! The tokens of the competitions' formats.

use crate::base::source::{Fault, Span, excerpt};

/// Deeper terms are refused, since checks walk terms by recursion.
const MAX_DEPTH: usize = 2000;

/// The length of the first token of a text, where white space and these signs end a name.
pub(super) fn measure_by_signs(text: &str, signs: &[&str]) -> usize {
    let sign_at = |at: usize| signs.iter().find(|&sign| text[at..].starts_with(sign));
    if let Some(sign) = sign_at(0) {
        return sign.len();
    }
    let end = text.char_indices().find(|&(at, letter)| letter.is_whitespace() || sign_at(at).is_some());
    end.map_or(text.len(), |(at, _)| at)
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// Empty at the end of the file. The bars of a quoted name are part of it.
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl Token<'_> {
    fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub(super) fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.span(), message)
    }

    pub(super) fn unexpected(self, what: &str) -> Fault {
        match self.text {
            "" => self.fault(format!("expected {what}, but the file ends")).help("it may have been cut short"),
            text => self.fault(format!("expected {what}, found `{}`", excerpt(text))),
        }
    }

    pub(super) fn check_depth(self, depth: usize) -> Result<(), Fault> {
        if depth <= MAX_DEPTH {
            Ok(())
        } else {
            Err(self.fault(format!("a term is nested more than {MAX_DEPTH} deep")))
        }
    }

    pub(super) fn wrong_arity(self, arity: usize, given: usize) -> Fault {
        let plural = if arity == 1 { "" } else { "s" };
        self.fault(format!("`{}` takes {arity} argument{plural}, but has {given} here", excerpt(self.text)))
    }
}

/// A place in a text. It is copied to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
    /// The length of the token at the start of a text that is not empty.
    measure: fn(&str) -> usize,
    /// What starts a comment to the end of the line.
    comment: Option<char>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, measure: fn(&str) -> usize, comment: Option<char>) -> Tokens<'a> {
        Tokens { text, at: 0, measure, comment }
    }

    pub(super) fn peek(&self) -> Token<'a> {
        let mut rest = self.text[self.at..].trim_start();
        while self.comment.is_some_and(|sign| rest.starts_with(sign)) {
            rest = rest.split_once('\n').map_or("", |(_, next)| next).trim_start();
        }
        let length = if rest.is_empty() { 0 } else { (self.measure)(rest) };
        Token { text: &rest[..length], start: self.text.len() - rest.len() }
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at = token.span().end;
        token
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.peek().text == text && self.take().text == text
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.eat(text) { Ok(()) } else { Err(self.peek().unexpected(&format!("`{text}`"))) }
    }

    pub(super) fn number(&mut self, what: &str) -> Result<usize, Fault> {
        let token = self.take();
        token.text.parse().map_err(|_| token.unexpected(what))
    }

    /// Passes the bracket that closes the open one.
    pub(super) fn skip_group(&mut self) -> Result<(), Fault> {
        let mut open = 1usize;
        while open > 0 {
            let token = self.take();
            match token.text {
                "" => return Err(token.unexpected("`)`")),
                "(" => open += 1,
                ")" => open -= 1,
                _ => {}
            }
        }
        Ok(())
    }
}
