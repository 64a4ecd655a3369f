//! The tokens of TPTP. Comments are skipped unread, so a file's own `Status` line never counts.

use crate::base::source::{Fault, Span};
use crate::language::is_name_char;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A word that starts with a small letter, or any text in single quotes.
    Name,
    Variable,
    /// A word that starts with `$`.
    Defined,
    Number,
    /// Text in double quotes.
    Object,
    /// `!=`, or any one other character.
    Sign,
    End,
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) fn is_in_word(letter: char) -> bool {
    is_name_char(letter) && letter != '\''
}

/// The first token from this offset on.
pub(super) fn scan(text: &str, offset: usize) -> Result<Token<'_>, Fault> {
    let start = skip_layout(text, offset)?;
    let rest = &text[start..];
    let word = |from: usize| from + rest[from..].find(|it| !is_in_word(it)).unwrap_or(rest.len() - from);
    let (kind, length) = match (rest.chars().next(), rest.as_bytes().get(1)) {
        (None, _) => (Kind::End, 0),
        (Some(quote @ ('\'' | '"')), _) => {
            let unclosed = || Fault::new(start..start + 1, "this quote is not closed on its line");
            (if quote == '"' { Kind::Object } else { Kind::Name }, quoted(rest, quote).ok_or_else(unclosed)?)
        }
        (Some('$'), second) => (Kind::Defined, word(1 + usize::from(second == Some(&b'$')))),
        (Some('0'..='9'), _) | (Some('+' | '-'), Some(b'0'..=b'9')) => {
            let whole = word(1);
            let has_fraction = matches!(rest.as_bytes()[whole..], [b'.' | b'/', b'0'..=b'9', ..]);
            (Kind::Number, if has_fraction { word(whole + 1) } else { whole })
        }
        (Some(first), _) if first.is_uppercase() => (Kind::Variable, word(0)),
        (Some(first), _) if first.is_alphabetic() => (Kind::Name, word(0)),
        (Some('!'), Some(b'=')) => (Kind::Sign, 2),
        (Some(other), _) => (Kind::Sign, other.len_utf8()),
    };
    Ok(Token { kind, text: &rest[..length], span: start..start + length })
}

fn skip_layout(text: &str, offset: usize) -> Result<usize, Fault> {
    let mut rest = text[offset..].trim_start();
    loop {
        let start = text.len() - rest.len();
        rest = if rest.starts_with('%') {
            rest.split_once('\n').map_or("", |(_, after)| after)
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.split_once("*/").ok_or_else(|| Fault::new(start..start + 2, "this comment has no `*/`"))?.1
        } else {
            return Ok(start);
        }
        .trim_start();
    }
}

/// The length with both quotes. A backslash takes the next character as it is.
fn quoted(text: &str, quote: char) -> Option<usize> {
    let mut letters = text.char_indices().skip(1).take_while(|&(_, letter)| letter != '\n');
    loop {
        match letters.next()? {
            (_, '\\') => letters.next().map(drop)?,
            (at, letter) if letter == quote => return Some(at + 1),
            _ => {}
        }
    }
}
