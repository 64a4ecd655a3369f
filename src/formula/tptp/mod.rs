//! The CNF language of the TPTP library: reading problems.

mod files;
mod parser;
mod scanner;
mod syntax;

pub(crate) use files::read;
pub(crate) use syntax::{EQUALITY, Syntax, Word, is_distinct_object, plain_name, predicate_name};

use crate::base::source::Source;

/// Whether the text starts as a TPTP file does, and a formula does not. A file named `.p` need only end as one does.
pub(crate) fn is_tptp(source: &Source) -> bool {
    let text = source.text().trim();
    let mut offset = 0;
    let tokens =
        [(); 5].map(|()| scanner::scan(text, offset).inspect(|it| offset = it.span.end).map_or("", |it| it.text));
    let starts_with_statement = match tokens {
        ["include", "(", path, ..] => path.starts_with('\''),
        [language, "(", _, ",", role] if language == "cnf" || parser::OTHER_LANGUAGES.contains(&language) => {
            parser::is_role(role) || text.ends_with('.')
        }
        _ => false,
    };
    let is_named_so = source.name().ends_with(".p") && text.ends_with('.');
    text.starts_with('%') || text.starts_with("/*") || starts_with_statement || is_named_so
}

impl Source {
    /// Whether the text is meant as a TPTP problem, even if it has faults.
    pub fn is_tptp(&self) -> bool {
        is_tptp(self)
    }
}
