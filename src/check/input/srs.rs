//! The rules of a string rewriting system, as in `(RULES a b -> b a , b b ->= )`.
//!
//! A string is a term of unary symbols over one variable: `a b` is `a(b(x))`.

use super::tokens::{Token, Tokens, measure_by_signs};
use crate::base::source::Fault;

const SIGNS: [&str; 5] = ["->=", "->", "(", ")", ","];

pub(super) fn measure(text: &str) -> usize {
    measure_by_signs(text, &SIGNS)
}

pub(super) struct StringRule<'a> {
    pub(super) left: Vec<Token<'a>>,
    pub(super) right: Vec<Token<'a>>,
    pub(super) is_relative: bool,
}

/// Reads one rule, and the comma after it.
pub(super) fn rule<'a>(tokens: &mut Tokens<'a>) -> Result<StringRule<'a>, Fault> {
    let left = string(tokens)?;
    let is_relative = tokens.eat("->=");
    if !is_relative {
        tokens.expect("->")?;
    }
    let right = string(tokens)?;
    if !tokens.eat(",") && tokens.peek().text != ")" {
        return Err(tokens
            .peek()
            .unexpected("`,` or `)`")
            .help("in a string rewriting system, commas separate the rules"));
    }
    Ok(StringRule { left, right, is_relative })
}

fn string<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Token<'a>>, Fault> {
    let mut letters = Vec::new();
    loop {
        let token = tokens.peek();
        if token.text.is_empty() || SIGNS.contains(&token.text) {
            return Ok(letters);
        }
        token.check_depth(letters.len())?;
        letters.push(tokens.take());
    }
}
