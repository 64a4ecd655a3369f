//! The CNF language of the TPTP library: reading problems, and writing atoms.

mod files;
mod parser;
mod scanner;

pub(crate) use files::read;

use super::bank::Bank;
use super::clause::ClauseSet;
use crate::hash::{HashMap, IndexSet};
use crate::language::Signature;
use crate::limits::Stop;
use crate::source::Source;
use crate::term::{TermId, Theory};

/// What `=` is called in the store. No name of TPTP ends in a single prime.
const EQUALITY: &str = "equal'";

/// A part of an atom in postfix order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Word {
    Variable(u32),
    /// A position in [`Syntax::names`].
    Name(u32),
}

/// The negative literals, and the positive ones.
type Literals = [Vec<Vec<Word>>; 2];

/// A problem as it was read, before it is in any store.
#[derive(Default)]
pub(crate) struct Syntax {
    /// Each with its number of arguments.
    names: IndexSet<(Box<str>, u32)>,
    clauses: Vec<Literals>,
}

impl Syntax {
    /// Sorts the names and the clauses, so that their order in the file has no effect on a run.
    fn sort(&mut self) {
        let names = self.names.clone();
        self.names.sort_unstable();
        let moved: Vec<_> = names.iter().filter_map(|name| self.names.get_index_of(name)).collect();
        for word in self.clauses.iter_mut().flatten().flatten().flatten() {
            if let Word::Name(name) = word {
                *name = moved[*name as usize] as u32;
            }
        }
        self.clauses.sort_unstable();
    }

    /// The clauses as they stand, with no axioms for equality. A name that the rules declare is put in quotes, which
    /// in TPTP makes no difference.
    pub(crate) fn load(&self, bank: &mut Bank<'_>, signature: &Signature) -> Result<ClauseSet, Stop> {
        let (mut set, mut symbols, mut built) = (ClauseSet::default(), HashMap::default(), Vec::new());
        for literals in &self.clauses {
            for &word in literals.iter().flatten().flatten() {
                bank.tick()?;
                let term = match word {
                    Word::Variable(number) => bank.variable(number),
                    Word::Name(position) => {
                        let (name, arity) = &self.names[position as usize];
                        let symbol = *symbols.entry(position).or_insert_with(|| {
                            let quoted = signature.symbol(name).map(|_| format!("'{name}'"));
                            bank.store.symbols.intern(quoted.as_deref().unwrap_or(name), Theory::Free(*arity))
                        });
                        set.equality = set.equality.or((**name == *EQUALITY).then_some(symbol));
                        let first = built.len() - *arity as usize;
                        let term = bank.make_input(symbol, &built[first..]);
                        built.truncate(first);
                        term
                    }
                };
                built.push(term);
            }
            let (body, heads) = built.split_at(literals[0].len());
            set.add_input(bank, body, heads)?;
            built.clear();
        }
        set.inhabit(bank);
        set.separate_distinct_objects(bank)?;
        Ok(set)
    }
}

/// Whether the text starts as a TPTP file does, and a formula does not. A file named `.p` need only end as one does.
pub(crate) fn is_tptp(source: &Source) -> bool {
    let (text, mut offset) = (source.text().trim(), 0);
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

pub(super) fn is_distinct_object(name: &str) -> bool {
    name.starts_with(|first: char| matches!(first, '"' | '-' | '0'..='9'))
}

/// The name without quotes that it does not need.
fn plain_name(name: &str) -> &str {
    let inner = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inner
        .filter(|inner| inner.starts_with(char::is_lowercase) && inner.chars().all(scanner::is_in_word))
        .unwrap_or(name)
}

/// What a predicate is called in a scope.
pub(crate) fn predicate_name(name: &str) -> &str {
    if name == EQUALITY { "=" } else { plain_name(name) }
}

/// A term or an atom in TPTP's syntax.
pub(crate) fn text(bank: &mut Bank<'_>, root: TermId) -> Result<String, Stop> {
    spelled(bank, root, plain_name)
}

/// The same for use in a formula, where the names that the rules declare must keep their quotes.
pub(crate) fn quoted_text(bank: &mut Bank<'_>, root: TermId) -> Result<String, Stop> {
    spelled(bank, root, |name| name)
}

fn spelled(bank: &mut Bank<'_>, root: TermId, spell: fn(&str) -> &str) -> Result<String, Stop> {
    let (mut text, mut pending) = (String::new(), vec![Ok(root)]);
    while let Some(next) = pending.pop() {
        bank.tick()?;
        let term = match next {
            Ok(term) => term,
            Err(sign) => {
                text.push_str(sign);
                continue;
            }
        };
        match (bank.store.symbols.name(bank.store.symbol(term)), bank.arguments(term)) {
            (EQUALITY, &[left, right]) => pending.extend([Ok(right), Err(" = "), Ok(left)]),
            (name, arguments) => {
                text.push_str(spell(name));
                pending.extend(arguments.first().map(|_| Err(")")));
                for (at, &argument) in arguments.iter().enumerate().rev() {
                    pending.extend([Ok(argument), Err(if at == 0 { "(" } else { "," })]);
                }
            }
        }
    }
    Ok(text)
}
