//! Telling DIMACS from a formula or a term.

use super::words::is_number;
use crate::base::source::Source;

/// Whether the text is meant as DIMACS. Two words never follow each other in a formula. Where the content has
/// nothing of either kind, the name says which error to give.
pub(crate) fn is_dimacs(source: &Source) -> bool {
    let text = source.text();
    for line in text.lines() {
        if is_header(line) || is_clause(line) {
            return true;
        }
        let line = line.trim_start();
        if !line.is_empty() && !line.starts_with(['c', 'C']) && !line.starts_with("w ") {
            break;
        }
    }

    let name = source.name().to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".xz");
    let is_named_so = name.ends_with(".cnf") || name.ends_with(".dimacs");
    is_named_so && (text.contains("p cnf") || !text.contains(['&', '|', '~', '∧', '∨', '¬', '(']))
}

/// Whether the text starts with a `c` that stands alone and is not all there is, as comments do and few terms.
pub(crate) fn starts_with_comment(source: &Source) -> bool {
    let Some(rest) = source.text().trim_start().strip_prefix(['c', 'C']) else { return false };
    rest.starts_with(char::is_whitespace) && !rest.trim_end_matches(';').trim().is_empty()
}

fn is_header(line: &str) -> bool {
    let mut words = line.split_whitespace();
    matches!(words.next(), Some("p" | "P")) && words.next().is_some_and(|word| word.starts_with(char::is_alphanumeric))
}

/// Whether the line starts with numbers that make no sum: `8 -3` is a term, and `8 -3 0` is not.
fn is_clause(line: &str) -> bool {
    let numbers = line.split_whitespace().take_while(|word| is_number(word));
    numbers.skip(1).any(|number| !number.starts_with(['-', '+']))
}
