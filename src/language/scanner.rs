//! A cursor over source text.
//!
//! There is no token stream: which signs are tokens depends on the declarations, and whether `-` is part of a name
//! depends on the place. Invariant: the cursor rests on a token or at the end, never on space or a comment.

use unicode_normalization::char::is_combining_mark;

use crate::base::source::{Fault, Span, excerpt};

/// A piece of the source, with its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl Word<'_> {
    pub(super) fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub(super) fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.span(), message)
    }
}

pub(crate) fn is_name_char(letter: char) -> bool {
    let is_variant = matches!(letter, '\u{fe00}'..='\u{fe0f}');
    // Many scripts cannot be written without marks that combine with a letter, or without the two joiners.
    let joins = || is_combining_mark(letter) && !is_variant || matches!(letter, '\u{200c}' | '\u{200d}');
    letter.is_alphanumeric() || matches!(letter, '_' | '\'') || !letter.is_ascii() && joins()
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Scanner<'a> {
        let mut scanner = Scanner { text, at: 0 };
        scanner.take(0);
        scanner
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn at_end(&self) -> bool {
        self.at == self.text.len()
    }

    /// Consumes so many bytes, and the space and comments after them.
    pub(super) fn take(&mut self, length: usize) -> Word<'a> {
        let word = Word { text: &self.rest()[..length], start: self.at };
        let mut rest = self.rest()[length..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, next)| next).trim_start();
        }
        self.at = self.text.len() - rest.len();
        word
    }

    /// Whether the token comes next. One that ends like a name must not be the start of a longer name.
    pub(super) fn sees(&self, token: &str) -> bool {
        self.rest()
            .strip_prefix(token)
            .is_some_and(|after| !(token.ends_with(is_name_char) && after.starts_with(is_name_char)))
    }

    pub(super) fn eat(&mut self, token: &str) -> Option<Word<'a>> {
        self.sees(token).then(|| self.take(token.len()))
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<Word<'a>, Fault> {
        self.eat(token).ok_or_else(|| self.unexpected(&format!("`{token}`")))
    }

    pub(super) fn take_while(&mut self, accept: impl Fn(char) -> bool) -> Option<Word<'a>> {
        let length = self.rest().find(|letter| !accept(letter)).unwrap_or(self.rest().len());
        (length > 0).then(|| self.take(length))
    }

    /// The name of an operator or a variable, or a numeral.
    pub(super) fn name(&mut self) -> Option<Word<'a>> {
        self.take_while(is_name_char)
    }

    /// The name of a rule, a rule set, a strategy or a bundled file.
    pub(super) fn label(&mut self, of_what: &str) -> Result<Word<'a>, Fault> {
        let rest = self.rest();
        let end_of_word = |start: usize| {
            rest[start..].find(|letter| !is_name_char(letter) && letter != '-').map_or(rest.len(), |end| start + end)
        };
        // One of a file that is used with `as` has that name and a dot before it.
        let mut length = end_of_word(0);
        if length > 0 && rest[length..].starts_with('.') && end_of_word(length + 1) > length + 1 {
            length = end_of_word(length + 1);
        }
        (length > 0).then(|| self.take(length)).ok_or_else(|| self.unexpected(&format!("the name of {of_what}")))
    }

    pub(super) fn number(&mut self, what: &str) -> Result<u32, Fault> {
        let digits = self.take_while(|letter| letter.is_ascii_digit()).ok_or_else(|| self.unexpected(what))?;
        let number = digits.text.parse().ok().filter(|&number| number <= 1_000_000);
        number.ok_or_else(|| digits.fault("this number is too large").help("the most is 1000000"))
    }

    /// The text between double quotes.
    pub(super) fn string(&mut self) -> Result<Word<'a>, Fault> {
        let inside = self.rest().strip_prefix('"').ok_or_else(|| self.unexpected("text in double quotes"))?;
        match inside.find(['"', '\n']).filter(|&end| inside[end..].starts_with('"')) {
            Some(end) => Ok(Word { text: &inside[..end], start: self.take(end + 2).start + 1 }),
            None => Err(Fault::new(self.at..self.at + 1, "this quote is not closed on its line")),
        }
    }

    /// The length of the string that comes next, with its quotes, if it is closed on its line.
    pub(super) fn quoted_length(&self) -> Option<usize> {
        let mut is_escaped = false;
        for (at, byte) in self.rest().strip_prefix('"')?.bytes().enumerate() {
            match byte {
                b'\n' => return None,
                b'"' if !is_escaped => return Some(at + 2),
                _ => is_escaped = byte == b'\\' && !is_escaped,
            }
        }
        None
    }

    /// Consumes a name, a quoted text or one character.
    pub(super) fn skip_token(&mut self) -> Word<'a> {
        let one_char = self.rest().chars().next().map_or(0, char::len_utf8);
        let quoted = self.quoted_length().map(|length| self.take(length));
        let quoted = quoted.map(|word| Word { text: &word.text[1..word.text.len() - 1], start: word.start + 1 });
        quoted.or_else(|| self.name()).unwrap_or_else(|| self.take(one_char))
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        if self.at_end() {
            return Fault::new(self.at..self.at, format!("expected {wanted}, but the text ends"));
        }
        let found = { *self }.skip_token();
        found.fault(format!("expected {wanted}, found `{}`", excerpt(found.text).escape_debug()))
    }
}
