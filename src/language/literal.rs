//! Literals: strings and numerals, from their text and back.

use dashu_int::IBig;

use super::scanner::{Scanner, Word, is_name_char};
use crate::base::source::{Fault, excerpt};

/// What follows a backslash, and the letter that both stand for.
const ESCAPES: [(char, char); 4] = [('"', '"'), ('\\', '\\'), ('n', '\n'), ('t', '\t')];

/// The literals that a rule set has besides decimal numerals.
#[derive(Clone, Copy, Default)]
pub(super) struct Literals {
    /// By `use string`.
    pub(super) has_strings: bool,
    /// `0xff` and `0b101`, by `use bits`.
    pub(super) has_radixes: bool,
}

/// Reads a string. The word has its quotes.
pub(super) fn read_string<'a>(scanner: &mut Scanner<'a>) -> Result<Word<'a>, Fault> {
    let start = scanner.offset();
    let Some(length) = scanner.quoted_length() else {
        let help = "end the string with `\"`; inside it, write `\\n` for a line break and `\\\\` for a backslash";
        return Err(Fault::new(start..start + 1, "this quote is not closed on its line").help(help));
    };
    Ok(scanner.take(length))
}

/// The string that a literal stands for. `written` is the text of the word as it stood in its file.
pub(super) fn unquote(word: Word<'_>, written: &str) -> Result<String, Fault> {
    let mut text = String::new();
    let mut letters = written[1..written.len() - 1].chars();
    while let Some(letter) = letters.next() {
        if letter != '\\' {
            text.push(letter);
            continue;
        }
        let escaped = letters.next().unwrap_or(letter);
        let Some(&(_, meant)) = ESCAPES.iter().find(|escape| escape.0 == escaped) else {
            let help = "the escapes are `\\\"`, `\\\\`, `\\n` and `\\t`; any other letter is written as it is";
            return Err(word.fault(format!("`\\{escaped}` is no escape")).help(help));
        };
        text.push(meant);
    }
    Ok(text)
}

/// The literal that stands for the string.
pub(super) fn quote(text: &str) -> String {
    let mut literal = String::from('"');
    for letter in text.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == letter) {
            Some(&(escaped, _)) => literal.extend(['\\', escaped]),
            None => literal.push(letter),
        }
    }
    literal + "\""
}

pub(super) fn is_numeral(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The radix and the digits of a name that starts as `0xff` or `0b101` does.
pub(super) fn with_radix(name: &str) -> Option<(u32, &str)> {
    let (prefix, digits) = name.split_at_checked(2)?;
    match prefix {
        "0x" | "0X" => Some((16, digits)),
        "0b" | "0B" => Some((2, digits)),
        _ => None,
    }
}

/// The name after the `-` with which the text starts.
pub(super) fn negated_name(text: &str) -> Option<&str> {
    text.strip_prefix('-')?.split(|letter| !is_name_char(letter)).next().filter(|name| !name.is_empty())
}

/// The value of a word that the parser has taken for a numeral.
pub(super) fn number(word: Word<'_>) -> Result<IBig, Fault> {
    let unsigned = word.text.trim_start_matches('-');
    let (radix, digits) = with_radix(unsigned).unwrap_or((10, unsigned));
    let value = IBig::from_str_radix(digits, radix).ok().filter(|_| digits.chars().all(|it| it.is_digit(radix)));
    let Some(value) = value else {
        let help = "after `0x` stand only the digits 0 to 9 and a to f, and after `0b` only 0 and 1";
        return Err(word.fault(format!("`{}` is no numeral", excerpt(word.text))).help(help));
    };
    Ok(if word.text.starts_with('-') { -value } else { value })
}
